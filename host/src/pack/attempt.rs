//! The short searches by which one packing is found.
//!
//! How long a search takes varies wildly with its luck and its symmetry, so the work is a fixed,
//! endless list of attempts. They take turns among the symmetries, with lengths in the sequence of
//! Luby, Sinclair and Zuckerman (1993). The result is that of the first attempt in the list that
//! succeeds, whichever thread gets there first.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::backtrack::Outcome;
use super::beam::Beam;
use super::plan::Plan;
use super::variables::Variables;
use crate::job::Random;

/// The nodes for each step of the plan in the shortest backtracking attempt.
const BUDGET: u64 = 128;

/// One way to look for the packing: a symmetry, or an inner packing to grow from.
pub(super) struct Approach {
    variables: Box<dyn Fn() -> Variables + Sync>,
    /// Built when it first has a turn.
    plan: OnceLock<(Plan, Option<Beam>)>,
    /// The colours of the first steps.
    pub(super) prefix: Vec<u8>,
    exhausted: AtomicBool,
    deepest: AtomicUsize,
}

impl Approach {
    pub(super) fn new(prefix: Vec<u8>, variables: impl Fn() -> Variables + Sync + 'static) -> Self {
        let (exhausted, deepest) = Default::default();
        Self { variables: Box::new(variables), plan: OnceLock::new(), prefix, exhausted, deepest }
    }

    pub(super) fn prepared(&self) -> &(Plan, Option<Beam>) {
        self.plan.get_or_init(|| {
            let plan = Plan::new((self.variables)());
            let beam = Beam::new(&plan);
            (plan, beam)
        })
    }

    pub(super) fn plan(&self) -> &Plan {
        &self.prepared().0
    }

    pub(super) fn record(&self, outcome: Outcome) {
        self.exhausted.fetch_or(outcome.exhausted, Relaxed);
        self.deepest.fetch_max(outcome.deepest, Relaxed);
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.exhausted.load(Relaxed)
    }

    /// The most corners that an attempt has coloured.
    pub(super) fn reached(&self) -> usize {
        let Some((Plan { variables, steps, .. }, _)) = self.plan.get() else { return 0 };
        self.deepest.load(Relaxed)
            * (variables.torus.size.iter().product::<u32>() as usize / steps.len())
    }
}

/// An entry in the list of attempts.
pub(super) struct Attempt<'a> {
    /// Its place in the list.
    pub(super) number: usize,
    pub(super) approach: &'a Approach,
    /// Its length, in multiples of the shortest.
    pub(super) length: u64,
    pub(super) random: Random,
}

impl Attempt<'_> {
    /// The most nodes of backtracking.
    pub(super) fn budget(&self) -> u64 {
        self.length * BUDGET * self.approach.plan().steps.len() as u64
    }
}

/// 1, 1, 2, 1, 1, 2, 4, 1, …, from index 1.
pub(super) fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

/// A list of attempts, in order.
pub(super) type Attempts<'a> = Box<dyn Iterator<Item = Attempt<'a>> + Send + 'a>;

/// The attempts of up to `rounds` rounds. The approach of rank r has a turn in every rth.
///
/// The last approach includes all others, so the list ends when that is exhausted. Attempts that are
/// left out for exhaustion keep their numbers, and could not have succeeded.
pub(super) fn attempts(approaches: &[Approach], rounds: u64, seed: u64) -> Attempts<'_> {
    let turns = (1..=rounds).flat_map(move |round| {
        let due = (1..).zip(approaches).filter(move |(rank, _)| round.is_multiple_of(*rank));
        due.map(move |(rank, approach)| (approach, luby(round / rank)))
    });
    let attempts = turns
        .enumerate()
        .take_while(|_| approaches.last().is_some_and(|last| !last.is_exhausted()))
        .filter(|(_, (approach, _))| !approach.is_exhausted())
        .map(move |(number, (approach, length))| Attempt {
            number,
            approach,
            length,
            random: Random::new(seed, number as u64),
        });
    Box::new(attempts)
}

/// An approach and the solution that it led to.
pub(super) type Found<'a> = (&'a Approach, Vec<u8>);

#[cfg(test)]
mod tests {
    #[test]
    fn luby_s_sequence() {
        assert!((1..=15).map(super::luby).eq([1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]));
    }
}
