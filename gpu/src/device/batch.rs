//! Dispatches of any size, gathered and cut into submissions of the size that a [`Pace`] allows.

use std::ops::Range;

use super::submission::Command;
use super::{Device, Error, Kernel, Pace, Result, Span};

/// The bytes that a device clears for one unit of work.
const CLEARED_BYTES: u64 = 16;

/// Commands that run in order. They are submitted when they fill the allowance or a result is read,
/// so a small job costs one wait, and a large one has no long submission.
///
/// A call that submits fails with [`Error::Stopped`] instead if `must_stop` says so.
pub(crate) struct Batch<'a> {
    device: &'a Device,
    pace: &'a mut Pace,
    must_stop: &'a dyn Fn() -> bool,
    commands: Vec<Command<'a>>,
    /// The work in `commands`.
    work: u64,
}

impl<'a> Batch<'a> {
    pub(crate) fn new(
        device: &'a Device,
        pace: &'a mut Pace,
        must_stop: &'a dyn Fn() -> bool,
    ) -> Self {
        Self { device, pace, must_stop, commands: Vec::new(), work: 0 }
    }

    /// The work that the next submission still has room for.
    pub(crate) fn room(&self) -> u64 {
        self.pace.allowance().saturating_sub(self.work)
    }

    /// Sets every byte of `span` to zero.
    pub(crate) fn clear(&mut self, span: Span<'a>) {
        self.work += span.len() / CLEARED_BYTES;
        self.commands.push(Command::Clear(span));
    }

    /// Runs `groups` workgroups, which must not depend on each other. The first n of them together
    /// do `work_of_first(n)`.
    pub(crate) fn run(
        &mut self,
        kernel: &'a Kernel,
        groups: u32,
        work_of_first: &dyn Fn(u32) -> u64,
    ) -> Result<()> {
        let mut start = 0;
        while start < groups {
            let work_to = |end: u32| work_of_first(end) - work_of_first(start);
            let fitting = last_where(start..groups + 1, |end| work_to(end) <= self.room());
            let end = if self.commands.is_empty() { fitting.max(start + 1) } else { fitting };
            self.push(kernel, start..end, work_to(end));
            if end < groups {
                self.read(&[])?;
            }
            start = end;
        }
        Ok(())
    }

    /// Adds some workgroups to the next submission, whether or not their `work` fits.
    pub(crate) fn push(&mut self, kernel: &'a Kernel, groups: Range<u32>, work: u64) {
        if !groups.is_empty() {
            self.work += work;
            self.commands.push(Command::Run(kernel, groups));
        }
    }

    /// Submits the commands, and returns the words that `spans` then hold, one after another.
    pub(crate) fn read(&mut self, spans: &[Span<'_>]) -> Result<Vec<u32>> {
        self.read_metered(spans, |_| 0)
    }

    /// [`read`](Self::read) after a kernel that counts its own work, which `metered` finds in the words.
    pub(crate) fn read_metered(
        &mut self,
        spans: &[Span<'_>],
        metered: fn(&[u32]) -> u64,
    ) -> Result<Vec<u32>> {
        if (self.must_stop)() {
            return Err(Error::Stopped);
        }
        let (words, time) = self.device.submit(&std::mem::take(&mut self.commands), spans)?;
        self.pace.record(std::mem::take(&mut self.work) + metered(&words), time);
        Ok(words)
    }
}

/// Zero, and then the sum of `works` up to each: the table for the argument of [`Batch::run`].
pub(crate) fn running_totals(works: impl Iterator<Item = u64>) -> Vec<u64> {
    let mut total = 0;
    let add = |work| {
        total += work;
        total
    };
    [0].into_iter().chain(works).map(add).collect()
}

/// The last number in `range` for which `holds`, which is true of the first and of none after that last.
fn last_where(Range { mut start, mut end }: Range<u32>, holds: impl Fn(u32) -> bool) -> u32 {
    while end - start > 1 {
        let middle = start.midpoint(end);
        (start, end) = if holds(middle) { (middle, end) } else { (start, middle) };
    }
    start
}
