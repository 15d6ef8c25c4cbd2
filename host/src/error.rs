//! The library's one error type.

use std::fmt::Display;
use std::io;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job failed. The message names the input, the cause and, where there is one, the way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is out of range, or two do not go together.
    #[error("{0}")]
    Argument(String),
    /// The job is past one of the [`limits`](crate::limits).
    #[error("{0}")]
    Limit(String),
    /// Input data is damaged, ambiguous or unfit for the job.
    #[error("{name}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file, or a description of the data.
        name: String,
        /// The line, counted from 1, if the cause has one.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// There is no usable GPU, or it failed.
    #[error("{0}")]
    Device(String),
    /// The job ended short of its target. The message says what it reached.
    #[error("{0}")]
    Unreached(String),
    /// [`Progress::is_cancelled`](crate::Progress::is_cancelled) stopped a job that has no
    /// partial result.
    #[error("interrupted before the result was complete")]
    Cancelled,
}

impl Error {
    /// A fault in the input called `name` as a whole.
    pub fn input(name: impl Display, cause: impl Display) -> Self {
        Self::Input { name: name.to_string(), line: None, cause: cause.to_string() }
    }
}

impl From<bluetile_core::Error> for Error {
    fn from(error: bluetile_core::Error) -> Self {
        Self::Argument(error.to_string())
    }
}

/// A number of things, for a message.
pub(crate) fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// Puts the action and the file into an I/O error's message, and keeps its kind.
pub(crate) fn io_context(action: &str, name: impl Display, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot {action} {name}: {error}"))
}
