//! The bytes of an input after a look at its start.

use std::io::Read;
use std::path::PathBuf;

use crate::job::check_cancelled;
use crate::{Error, Progress, Result};

/// The longest file that is read into memory whole.
const MAX_WHOLE_BYTES: u64 = 1 << 31;

/// Puts a file's `name` into a complaint about its content.
pub(super) fn naming(name: &str, error: Error) -> Error {
    match error {
        Error::Input { line, cause, .. } => Error::Input { name: name.into(), line, cause },
        error => error,
    }
}

pub(super) struct Source<'a> {
    pub(super) name: String,
    pub(super) bytes: Box<dyn Read + 'a>,
    /// The path and the length, if it is an ordinary file.
    pub(super) file: Option<(PathBuf, u64)>,
}

impl<'a> Source<'a> {
    pub(super) fn new(name: &str, bytes: impl Read + 'a) -> Self {
        Self { name: name.to_owned(), bytes: Box::new(bytes), file: None }
    }

    pub(super) fn read_whole(&mut self, progress: &dyn Progress) -> Result<Vec<u8>> {
        let (mut bytes, length) = (Vec::new(), self.file.as_ref().map_or(0, |file| file.1));
        while length.max(bytes.len() as u64) <= MAX_WHOLE_BYTES {
            check_cancelled(progress)?;
            if self.bytes.by_ref().take(1 << 24).read_to_end(&mut bytes)? == 0 {
                return Ok(bytes);
            }
        }
        Err(Error::Limit(format!("{} is over the limit of 2 GiB for its format", self.name)))
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(&self.name, cause)
    }
}
