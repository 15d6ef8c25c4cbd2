//! Counting all packings, by splitting the search tree into subtrees.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::backtrack::{Backtracker, Task};
use super::layout::Layout;
use super::plan::Plan;
use super::watch::{Reporter, Watch};
use super::{PackOptions, Symmetry};
use crate::{Error, Progress, Result};

/// The least number of subtrees to deal out among shards, and then among threads.
const SUBTREES: usize = 4096;

/// One of several parts of a count, which add up to the whole.
///
/// The parts depend only on the problem and their number, so they can run on different machines and
/// back ends, given one version of this crate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    part: u32,
    parts: u32,
}

impl Shard {
    /// The whole count.
    pub const ALL: Self = Self { part: 1, parts: 1 };

    /// The most parts.
    pub const MAX_PARTS: u32 = 1 << 16;

    /// Part `part` of `parts`, counted from 1.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ `part` ≤ `parts` ≤ [`MAX_PARTS`](Self::MAX_PARTS).
    pub fn new(part: u32, parts: u32) -> Result<Self> {
        if part == 0 || part > parts || parts > Self::MAX_PARTS {
            return Err(Error::Argument(format!(
                "there is no shard {part}/{parts}: shards run from 1/N to N/N, with N up to {}",
                Self::MAX_PARTS
            )));
        }
        Ok(Self { part, parts })
    }
}

/// Subtrees of one depth, each as the colours that lead to it.
pub(super) struct Subtrees {
    /// At least 1.
    pub(super) depth: usize,
    pub(super) prefixes: Vec<u8>,
}

impl Subtrees {
    fn new(plan: &Plan) -> Self {
        Self { depth: 1, prefixes: (0..plan.colors() as u8).collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.prefixes.len() / self.depth
    }

    /// Splits them, a step at a time, until there are `wanted` or each is a single solution.
    pub(super) fn split(mut self, plan: &Plan, wanted: usize) -> Self {
        // Not the job's watch: these few nodes are no part of any shard, and must all be visited.
        let (mut backtracker, unwatched) =
            (Backtracker::new(plan), Watch::start(None, &crate::Silent));
        while (1..wanted).contains(&self.len()) && self.depth < plan.steps.len() {
            let (goal, mut prefixes) = (self.depth + 1, Vec::new());
            let mut collect = Reporter::new(&unwatched, &|| true, |longer: &[u8]| {
                prefixes.extend_from_slice(longer);
                ControlFlow::Continue(())
            });
            for prefix in self.prefixes.chunks(self.depth) {
                backtracker.run(Task { prefix, goal, seed: 0, budget: u64::MAX }, &mut collect);
            }
            drop(collect);
            self = Self { depth: goal, prefixes };
        }
        self
    }

    fn deal(self, Shard { part, parts }: Shard) -> Self {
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

/// The number of distinct corner grids that are packings as `options` describe, shifted copies
/// included, or one [`Shard`]'s share of that number.
///
/// ```
/// use bluetile::pack::{PackOptions, Shard, count};
///
/// let options = PackOptions::new(bluetile::tiling::Colors::new(2)?);
/// assert_eq!(count(&options, Shard::ALL, &bluetile::Silent)?, 32);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// As for [`pack`](super::pack), but no packing at all is a count of 0. A count that is out of time
/// or cancelled gives a lower bound in its [`Error::Unreached`].
pub fn count(options: &PackOptions, shard: Shard, progress: &dyn Progress) -> Result<u128> {
    if options.recursive {
        return Err(Error::Argument(
            "recursive packings cannot be counted; leave out --recursive".into(),
        ));
    }
    let shift = match options.symmetry {
        Symmetry::Shift(shift) => Some(shift),
        Symmetry::Auto | Symmetry::None => None,
    };
    let plan = Plan::new(Layout::new(options.torus()?, shift));
    let device = options.backend.device(plan.steps.len() > 30, progress)?;
    let watch = Watch::start(options.time_limit, progress);
    let own = Subtrees::new(&plan).split(&plan, SUBTREES.max(4 * shard.parts as usize)).deal(shard);
    let Tally { solutions, subtrees: [done, all] } = match &device {
        #[cfg(feature = "gpu")]
        Some(device) => super::gpu::count(device, &plan, own, &watch)?,
        _ => count_on_cpu(&plan, &own.split(&plan, SUBTREES / 2), &watch),
    };
    let packings = u128::from(solutions) * u128::from(plan.multiplicity);
    if done < all {
        let reached = format!("at least {packings} packings, with {done} of {all} subtrees done");
        return Err(watch.unreached(&reached));
    }
    progress.note(&format!("counted after {}", watch.effort()));
    Ok(packings)
}

pub(super) fn count_on_cpu(plan: &Plan, subtrees: &Subtrees, watch: &Watch<'_>) -> Tally {
    let (taken, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let next = || subtrees.prefixes.chunks(subtrees.depth).nth(taken.fetch_add(1, Relaxed));
    let solutions = rayon::broadcast(|_| {
        let (mut backtracker, mut solutions) = (Backtracker::new(plan), 0);
        let mut reporter = Reporter::new(watch, &|| true, |_: &[u8]| {
            solutions += 1;
            ControlFlow::Continue(())
        });
        while let Some(prefix) = next().filter(|_| !watch.is_over()) {
            let task = Task { prefix, goal: plan.steps.len(), seed: 0, budget: u64::MAX };
            done.fetch_add(backtracker.run(task, &mut reporter).exhausted.into(), Relaxed);
        }
        drop(reporter);
        solutions
    });
    Tally { solutions: solutions.iter().sum(), subtrees: [done.into_inner(), subtrees.len()] }
}
