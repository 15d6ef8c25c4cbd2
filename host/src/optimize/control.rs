//! Counting iterations, and deciding when a method has to stop.

use super::OptimizeOptions;
use crate::job::Deadline;
use crate::{Error, Progress, Stop};

/// The caller's limits and progress hook.
pub(super) struct Control<'a> {
    pub(super) progress: &'a dyn Progress,
    deadline: Deadline,
    requested: Option<u32>,
    planned: u32,
    done: u32,
    stop: Option<Stop>,
}

impl<'a> Control<'a> {
    pub(super) fn new(options: &OptimizeOptions<'_>, progress: &'a dyn Progress) -> Self {
        let deadline = Deadline::after(options.time_limit);
        Self { progress, deadline, requested: options.iterations, planned: 0, done: 0, stop: None }
    }

    /// Begins a run of `usual` iterations, or of as many as the caller asked for.
    pub(super) fn run_for(&mut self, usual: u32) {
        self.planned = self.requested.unwrap_or(usual);
        self.progress.start("iterations", Some(self.planned.into()));
    }

    /// Begins a run that ends at a target, or after `most` iterations or the caller's number.
    pub(super) fn run_at_most(&mut self, most: u32) {
        self.planned = self.requested.unwrap_or(most);
        self.progress.start("iterations", None);
    }

    /// Whether the caller chose the number of iterations.
    pub(super) fn has_request(&self) -> bool {
        self.requested.is_some()
    }

    /// Takes up to `wanted` more iterations, and returns how many, or `None` at the end.
    pub(super) fn take(&mut self, wanted: u32) -> Option<u32> {
        let taken = wanted.min(self.planned - self.done);
        if taken == 0 || self.must_stop() {
            return None;
        }
        self.done += taken;
        self.progress.advance(taken.into());
        Some(taken)
    }

    /// Takes one more iteration, if there is one.
    pub(super) fn next(&mut self) -> bool {
        self.take(1).is_some()
    }

    pub(super) fn must_stop(&mut self) -> bool {
        self.stop = Stop::due(self.progress, self.deadline).or(self.stop);
        self.stop.is_some()
    }

    /// Whether the method should stop. Unlike [`must_stop`](Self::must_stop), any thread can ask.
    pub(super) fn is_due(&self) -> bool {
        Stop::due(self.progress, self.deadline).is_some()
    }

    /// Takes back `iterations` that a stop kept from being done.
    pub(super) fn abandon(&mut self, iterations: u32) {
        self.done -= iterations;
        self.must_stop();
    }

    /// The error of a `stage` that leaves no result, which says so if the time ran out.
    pub(super) fn explain(&self, error: Error, stage: &str) -> Error {
        match error {
            Error::Cancelled if !self.progress.is_cancelled() => Error::Unreached(format!(
                "out of time while {stage}, so there is no result; give a longer `time_limit`"
            )),
            error => error,
        }
    }

    pub(super) fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// The share of the planned iterations that is still to come.
    pub(super) fn share_left(&self) -> f64 {
        1.0 - f64::from(self.done) / f64::from(self.planned)
    }

    pub(super) fn iterations(&self) -> u32 {
        self.done
    }
}
