//! `--time-limit`, which counts from the start of the command.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use bluetile::{Error, Progress, Result};

use crate::terminal::{STOPPED, report};

/// How far past the limit a stage may go whose end would leave nothing to write.
const GRACE: Duration = Duration::from_millis(600);

/// How much later the process ends if such a stage cannot notice, as while it waits for input.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Clone, Copy)]
pub(crate) struct TimeLimit(Option<Instant>);

impl TimeLimit {
    pub(crate) fn from_now(limit: Option<Duration>) -> Self {
        Self(limit.map(|limit| Instant::now() + limit))
    }

    /// The time that is left for the job itself.
    pub(crate) fn left(self) -> Option<Duration> {
        self.0.map(|end| end.saturating_duration_since(Instant::now()))
    }

    /// `progress`, but cancelled too once the time is up.
    pub(crate) fn watch(self, progress: &dyn Progress) -> Limited<'_> {
        Limited { progress, limit: self }
    }

    /// Runs a `stage` that comes before the job, such as "reading the points", within the limit.
    pub(crate) fn during<T>(
        self,
        stage: &str,
        progress: &dyn Progress,
        run: impl FnOnce(&dyn Progress) -> Result<T>,
    ) -> Result<T> {
        let message =
            format!("out of time while {stage}, so there is no result; give a longer --time-limit");
        let (_running, ended) = mpsc::channel::<()>();
        if let Some(left) = self.left() {
            let message = message.clone();
            std::thread::Builder::new().spawn(move || {
                if ended.recv_timeout(left + GRACE + PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    report("stopped", message);
                    std::process::exit(STOPPED.into());
                }
            })?;
        }
        match run(&Self(self.0.map(|end| end + GRACE)).watch(progress)) {
            Err(Error::Cancelled) if !progress.is_cancelled() => Err(Error::Unreached(message)),
            result => result,
        }
    }
}

pub(crate) struct Limited<'a> {
    progress: &'a dyn Progress,
    limit: TimeLimit,
}

impl Progress for Limited<'_> {
    fn start(&self, unit: &str, total: Option<u64>) {
        self.progress.start(unit, total);
    }

    fn advance(&self, steps: u64) {
        self.progress.advance(steps);
    }

    fn note(&self, message: &str) {
        self.progress.note(message);
    }

    fn is_cancelled(&self) -> bool {
        self.progress.is_cancelled() || self.limit.left() == Some(Duration::ZERO)
    }
}
