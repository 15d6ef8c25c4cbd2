//! The parts into which a count cuts the search tree.

use std::ops::ControlFlow;

use super::backtrack::{Backtracker, Task, Visitor};
use super::plan::Plan;
use super::watch::Watch;
use crate::Result;

/// Subtrees of one depth, each as the colours that lead to it.
#[derive(Clone)]
pub(super) struct Subtrees {
    /// At least 1.
    pub(super) depth: usize,
    pub(super) prefixes: Vec<u8>,
}

impl Subtrees {
    pub(super) fn new(plan: &Plan) -> Self {
        Self { depth: 1, prefixes: (0..plan.colors() as u8).collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.prefixes.len() / self.depth
    }

    /// Splits them, a step at a time, until there are `wanted` or each is a single solution.
    pub(super) fn split(mut self, plan: &Plan, wanted: usize, watch: &Watch<'_>) -> Result<Self> {
        let mut backtracker = Backtracker::new(plan);
        while (1..wanted).contains(&self.len()) && self.depth < plan.steps.len() {
            let (goal, mut longer) = (self.depth + 1, Collector(Vec::new()));
            for prefix in self.prefixes.chunks(self.depth) {
                if watch.is_over() {
                    return Err(watch.unreached("at least 0 packings, with no subtrees done"));
                }
                backtracker.run(Task { prefix, goal, seed: 0, budget: u64::MAX }, &mut longer);
            }
            self = Self { depth: goal, prefixes: longer.0 };
        }
        Ok(self)
    }

    /// Every `parts`th one, from number `part` on, counted from 1.
    pub(super) fn deal(self, part: u32, parts: u32) -> Self {
        let own = self.prefixes.chunks(self.depth).skip(part as usize - 1).step_by(parts as usize);
        Self { depth: self.depth, prefixes: own.flatten().copied().collect() }
    }
}

/// How far a count got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tally {
    pub(super) solutions: u64,
    /// The subtrees that are done, and all of them.
    pub(super) subtrees: [usize; 2],
}

/// Gathers the prefixes of one depth. Its few nodes are no part of any shard, and go unreported.
struct Collector(Vec<u8>);

impl Visitor for Collector {
    fn solution(&mut self, colors: &[u8]) -> ControlFlow<()> {
        self.0.extend_from_slice(colors);
        ControlFlow::Continue(())
    }

    fn go_on(&mut self, _: u64) -> bool {
        true
    }
}
