//! The hook through which a long job reports, and learns that it should stop.

use std::time::{Duration, Instant};

use crate::{Error, Result};

/// Receives a job's progress and notes, and can cancel it. Any thread may call it.
///
/// Every method does nothing by default. Pass [`Silent`] to ignore a job until it ends.
///
/// ```
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// struct StopButton(AtomicBool);
///
/// impl bluetile::Progress for StopButton {
///     fn is_cancelled(&self) -> bool {
///         self.0.load(Ordering::Relaxed)
///     }
/// }
/// ```
pub trait Progress: Sync {
    /// A stage of `total` steps begins, or of an unknown number. `unit` says what a step is, in the
    /// plural: "points", "iterations", "nodes".
    fn start(&self, unit: &str, total: Option<u64>) {
        let _ = (unit, total);
    }

    /// So many more steps are done.
    fn advance(&self, steps: u64) {
        let _ = steps;
    }

    /// Something that the user should know and that is no error, as one line.
    fn note(&self, message: &str) {
        let _ = message;
    }

    /// Whether to stop. An iterative job then returns its best result so far, a search for packings
    /// [`Error::Unreached`], and any other [`Error::Cancelled`].
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// The [`Progress`] that shows nothing and never cancels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Progress for Silent {}

/// Ends a job that has no partial result, if it is cancelled.
#[inline]
pub(crate) fn check_cancelled(progress: &dyn Progress) -> Result<()> {
    if progress.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
}

/// When a job's time is up, if ever.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    /// `limit` from now. One too long for the clock is no limit.
    pub(crate) fn after(limit: Option<Duration>) -> Self {
        Self(limit.and_then(|limit| Instant::now().checked_add(limit)))
    }

    pub(crate) fn has_passed(self) -> bool {
        self.0.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
