//! The bytes of an input after a look at its start.

use std::io::Read;
use std::path::PathBuf;

use crate::Error;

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

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(&self.name, cause)
    }
}
