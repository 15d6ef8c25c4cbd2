//! The clock and the tally of a search, which all of its threads share.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::backtrack::Visitor;
use crate::job::Deadline;
use crate::{Error, Progress, Stop};

pub(super) struct Watch<'a> {
    pub(super) progress: &'a dyn Progress,
    started: Instant,
    deadline: Deadline,
    nodes: AtomicU64,
}

impl<'a> Watch<'a> {
    pub(super) fn start(time_limit: Option<Duration>, progress: &'a dyn Progress) -> Self {
        progress.start("nodes", None);
        let deadline = Deadline::after(time_limit);
        Self { progress, started: Instant::now(), deadline, nodes: AtomicU64::new(0) }
    }

    /// Counts `nodes` more, and says whether to go on.
    pub(super) fn advance(&self, nodes: u64) -> bool {
        self.nodes.fetch_add(nodes, Relaxed);
        self.progress.advance(nodes);
        !self.is_over()
    }

    /// Whether the job is cancelled or out of time.
    pub(super) fn is_over(&self) -> bool {
        Stop::due(self.progress, self.deadline).is_some()
    }

    /// The work so far, for a message.
    pub(super) fn effort(&self) -> String {
        let seconds = self.started.elapsed().as_secs_f64();
        format!("{} nodes in {seconds:.2} s", self.nodes.load(Relaxed))
    }

    /// The error of a job that [`is_over`](Self::is_over), having `reached` so much.
    pub(super) fn unreached(&self, reached: &str) -> Error {
        let cause = if self.progress.is_cancelled() { "interrupted" } else { "time limit reached" };
        Error::Unreached(format!("{cause} after {}; {reached}", self.effort()))
    }
}

/// A [`Visitor`] that reports to a [`Watch`] in batches, since most searches are very short.
pub(super) struct Reporter<'a, F> {
    watch: &'a Watch<'a>,
    unreported: u64,
    on_solution: F,
    /// Whether the search's result still matters.
    wanted: &'a dyn Fn() -> bool,
}

impl<'a, F: FnMut(&[u8]) -> ControlFlow<()>> Reporter<'a, F> {
    pub(super) fn new(watch: &'a Watch<'a>, wanted: &'a dyn Fn() -> bool, on_solution: F) -> Self {
        Self { watch, unreported: 0, on_solution, wanted }
    }
}

impl<F: FnMut(&[u8]) -> ControlFlow<()>> Visitor for Reporter<'_, F> {
    fn solution(&mut self, colors: &[u8]) -> ControlFlow<()> {
        (self.on_solution)(colors)
    }

    fn go_on(&mut self, nodes: u64) -> bool {
        const BATCH: u64 = 1 << 12;
        self.unreported += nodes;
        (self.unreported < BATCH || self.watch.advance(std::mem::take(&mut self.unreported)))
            && (self.wanted)()
    }
}

impl<F> Drop for Reporter<'_, F> {
    fn drop(&mut self) {
        self.watch.advance(self.unreported);
    }
}
