//! How an iterative job ended short of its target.

use std::fmt;

use crate::job::Deadline;
use crate::{Error, Progress};

/// Why a job ended short of its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// [`Progress::is_cancelled`] asked for it.
    Cancelled,
    /// The time limit ran out.
    OutOfTime,
    /// The method used up its iterations, or came no nearer.
    Missed,
}

impl Stop {
    /// Why a job has to stop now, if it does.
    pub(crate) fn due(progress: &dyn Progress, deadline: Deadline) -> Option<Self> {
        let late = || deadline.has_passed().then_some(Self::OutOfTime);
        progress.is_cancelled().then_some(Self::Cancelled).or_else(late)
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cancelled => "interrupted",
            Self::OutOfTime => "out of time",
            Self::Missed => "short of the target",
        })
    }
}

/// What comes with a result that is only the best found. It displays as one line, which says what
/// was reached.
///
/// ```
/// use bluetile::optimize::{Method, OptimizeOptions, optimize};
/// use bluetile::{Amount, Silent, Stop, Window};
///
/// let mut options = OptimizeOptions::from(Method::Fpo);
/// options.conflict_radius = Some(0.99);
/// let result = optimize(Window::UNIT, Amount::Count(100), &options, &Silent)?;
/// assert_eq!(result.shortfall.map(|shortfall| shortfall.reason()), Some(Stop::Missed));
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Shortfall {
    pub(crate) reason: Stop,
    pub(crate) message: String,
}

impl Shortfall {
    /// Why the job ended.
    pub fn reason(&self) -> Stop {
        self.reason
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// For a caller to whom only the target will do.
impl From<Shortfall> for Error {
    fn from(shortfall: Shortfall) -> Self {
        Self::Unreached(shortfall.message)
    }
}
