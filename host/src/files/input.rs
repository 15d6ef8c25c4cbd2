//! Where data comes from: a file, standard input or any reader.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::Result;
use crate::error::io_context;

/// A source of bytes whose errors name it.
///
/// ```
/// use bluetile::files::{Image, Input};
///
/// let error = Image::read(Input::new("the upload", &b"no picture"[..])).unwrap_err();
/// assert!(error.to_string().starts_with("the upload: "));
/// # Ok::<(), bluetile::Error>(())
/// ```
pub struct Input<'a> {
    name: String,
    source: Box<dyn Read + Send + 'a>,
    /// The path and the length of an ordinary file, which can be read a second time.
    file: Option<(PathBuf, u64)>,
}

impl<'a> Input<'a> {
    /// The file at `path`.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| io_context("read", path.display(), error))?;
        let length = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        let input = Self::new(path.display().to_string(), file);
        Ok(Self { file: length.map(|length| (path.to_owned(), length)), ..input })
    }

    /// Standard input.
    pub fn stdin() -> Self {
        Self::new("standard input", io::stdin())
    }

    /// Any reader, with the name that messages should call it.
    pub fn new(name: impl Into<String>, source: impl Read + Send + 'a) -> Self {
        Self { name: name.into(), source: Box::new(source), file: None }
    }

    /// What messages call it: for a file, its path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path and the length, if it is an ordinary file.
    pub(super) fn file(&self) -> Option<(PathBuf, u64)> {
        self.file.clone()
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.read(buffer).map_err(|error| io_context("read", &self.name, error))
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}
