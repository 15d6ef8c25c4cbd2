//! The hook through which a long job reports, and learns that it should stop.

/// Receives a job's progress and notes, and can cancel it. Any thread may call it.
///
/// Every method does nothing by default. Pass [`Silent`] to ignore a job until it ends.
pub trait Progress: Sync {
    /// A stage of `total` steps begins, or of an unknown number. `unit` says what a step is, in the
    /// plural: "points", "sweeps", "nodes".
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

    /// Whether to stop. An iterative job then returns its best result so far, and any other
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// The [`Progress`] that shows nothing and never cancels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Progress for Silent {}
