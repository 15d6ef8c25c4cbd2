//! Where data comes from: a file, standard input or any reader.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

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
        Ok(Self::new(path.display().to_string(), file))
    }

    /// Standard input.
    pub fn stdin() -> Self {
        Self::new("standard input", io::stdin())
    }

    /// Any reader, with the name that messages should call it.
    pub fn new(name: impl Into<String>, source: impl Read + Send + 'a) -> Self {
        Self { name: name.into(), source: Box::new(source) }
    }

    /// What messages call it: for a file, its path.
    pub fn name(&self) -> &str {
        &self.name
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
