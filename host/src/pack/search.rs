//! Finding one packing by many short searches.
//!
//! How long a search takes varies wildly with its luck and its symmetry, so the work is a fixed,
//! endless list of attempts. They take turns among the symmetries, with lengths in the sequence of
//! Luby, Sinclair and Zuckerman (1993). The result is that of the first attempt in the list that
//! succeeds, whichever thread gets there first.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use super::backtrack::{Backtracker, Outcome, Task};
use super::beam::Beam;
use super::layout::{Layout, Torus};
use super::plan::Plan;
use super::watch::{Reporter, Watch};
use super::{PackOptions, SetKind, Symmetry};
use crate::backend::Device;
use crate::job::Random;
use crate::tiling::{Colors, CornerGrid};
use crate::{Error, Progress, Result};

/// The nodes for each step of the plan in the shortest backtracking attempt.
const BUDGET: u64 = 128;

/// The width of the narrowest beam.
const WIDTH: u64 = 128;

/// One way to look for the packing: a symmetry, or an inner packing to grow from.
pub(super) struct Approach {
    layout: Box<dyn Fn() -> Layout + Sync>,
    /// Built when it first has a turn.
    plan: OnceLock<(Plan, Option<Beam>)>,
    /// The colours of the first steps.
    pub(super) prefix: Vec<u8>,
    exhausted: AtomicBool,
    deepest: AtomicUsize,
}

impl Approach {
    fn new(prefix: Vec<u8>, layout: impl Fn() -> Layout + Sync + 'static) -> Self {
        let (exhausted, deepest) = Default::default();
        Self { layout: Box::new(layout), plan: OnceLock::new(), prefix, exhausted, deepest }
    }

    fn prepared(&self) -> &(Plan, Option<Beam>) {
        self.plan.get_or_init(|| {
            let plan = Plan::new((self.layout)());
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

    fn is_exhausted(&self) -> bool {
        self.exhausted.load(Relaxed)
    }

    /// The most corners that an attempt has coloured.
    fn reached(&self) -> usize {
        let Some((Plan { layout, steps, .. }, _)) = self.plan.get() else { return 0 };
        self.deepest.load(Relaxed)
            * (layout.torus.size.iter().product::<u32>() as usize / steps.len())
    }
}

/// An entry in the list of attempts.
pub(super) struct Attempt<'a> {
    /// Its place in the list.
    number: usize,
    pub(super) approach: &'a Approach,
    /// Its length, in multiples of the shortest.
    length: u64,
    pub(super) random: Random,
}

impl Attempt<'_> {
    /// The most nodes of backtracking.
    pub(super) fn budget(&self) -> u64 {
        self.length * BUDGET * self.approach.plan().steps.len() as u64
    }

    /// Backtracks, and then runs a beam if there is one for this set.
    fn run_on_cpu(mut self, watch: &Watch<'_>, wanted: &dyn Fn() -> bool) -> Option<Vec<u8>> {
        let (approach, mut found) = (self.approach, None);
        let ((plan, beam), prefix) = (approach.prepared(), &approach.prefix[..]);
        let mut reporter = Reporter::new(watch, wanted, |solution: &[u8]| {
            found = Some(solution.to_vec());
            ControlFlow::Break(())
        });
        let (goal, seed) = (plan.steps.len(), self.random.word() as u32);
        let task = Task { prefix, goal, seed, budget: self.budget() };
        let outcome = Backtracker::new(plan).run(task, &mut reporter);
        approach.record(outcome);
        if let Some(beam) = beam.as_ref().filter(|_| outcome.deepest < goal && !outcome.exhausted) {
            approach.record(beam.run(prefix, self.length * WIDTH, self.random, &mut reporter));
        }
        drop(reporter);
        found
    }
}

/// 1, 1, 2, 1, 1, 2, 4, 1, …, from index 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

/// The attempts of up to `rounds` rounds. The approach of rank r has a turn in every rth.
///
/// The last approach includes all others, so the list ends when that is exhausted. Attempts that are
/// left out for exhaustion keep their numbers, and could not have succeeded.
fn attempts(
    approaches: &[Approach],
    rounds: u64,
    seed: u64,
) -> impl Iterator<Item = Attempt<'_>> + Send {
    let turns = (1..=rounds).flat_map(move |round| {
        let due = (1..).zip(approaches).filter(move |(rank, _)| round.is_multiple_of(*rank));
        due.map(move |(rank, approach)| (approach, luby(round / rank)))
    });
    turns
        .enumerate()
        .take_while(|_| approaches.last().is_some_and(|last| !last.is_exhausted()))
        .filter(|(_, (approach, _))| !approach.is_exhausted())
        .map(move |(number, (approach, length))| Attempt {
            number,
            approach,
            length,
            random: Random::new(seed, number as u64),
        })
}

/// An approach and the solution that it led to.
pub(super) type Found<'a> = (&'a Approach, Vec<u8>);

fn first_on_cpu<'a>(
    attempts: impl Iterator<Item = Attempt<'a>> + Send,
    watch: &Watch<'_>,
) -> Option<Found<'a>> {
    let (attempts, winner) = (Mutex::new(attempts), AtomicUsize::new(usize::MAX));
    let next = || attempts.lock().ok()?.next().filter(|a| a.number < winner.load(Relaxed));
    let results = rayon::broadcast(|_| {
        while let Some(attempt) = next().filter(|_| !watch.is_over()) {
            let (number, approach) = (attempt.number, attempt.approach);
            let wanted = || number < winner.load(Relaxed) && !approach.is_exhausted();
            if let Some(solution) = attempt.run_on_cpu(watch, &wanted) {
                winner.fetch_min(number, Relaxed);
                return Some((number, (approach, solution)));
            }
        }
        None
    });
    results.into_iter().flatten().min_by_key(|(number, _)| *number).map(|(_, found)| found)
}

/// What all the levels of a search share.
struct Search<'a> {
    watch: Watch<'a>,
    device: Option<Device>,
}

pub(super) fn search(options: &PackOptions, progress: &dyn Progress) -> Result<CornerGrid> {
    let torus = options.torus()?;
    // For complete sets the CPU's beam gains more than any number of lanes would.
    let large = options.set == SetKind::Compact && options.colors.get() > 9;
    let device = options.backend.device(large, progress)?;
    let search = Search { watch: Watch::start(options.time_limit, progress), device };
    let (grid, shift) = match options.recursive {
        true => (search.recursive(options.colors, options.seed)?, None),
        false => search.plain(torus, options)?,
    };
    let symmetry = shift.map_or("none".into(), |[dx, dy]| format!("{dx},{dy}"));
    progress.note(&format!("found after {}, with symmetry {symmetry}", search.watch.effort()));
    Ok(grid)
}

impl Search<'_> {
    /// The first solution of `rounds` rounds, or `None` if they end without one.
    fn first<'a>(
        &self,
        approaches: &'a [Approach],
        rounds: u64,
        seed: u64,
    ) -> Result<Option<Found<'a>>> {
        let attempts = attempts(approaches, rounds, seed);
        let found = match &self.device {
            #[cfg(feature = "gpu")]
            Some(device) => super::gpu::first(device, attempts, &self.watch)?,
            _ => first_on_cpu(attempts, &self.watch),
        };
        if found.is_none() && self.watch.is_over() {
            let Torus { colors, size: [width, height], .. } = approaches[0].plan().layout.torus;
            let reached = approaches.iter().map(Approach::reached).max().unwrap_or(0);
            return Err(self.watch.unreached(&format!(
                "the best attempt at {} colours placed {reached} of {} corners",
                colors.get(),
                width * height
            )));
        }
        Ok(found)
    }

    fn plain(&self, torus: Torus, options: &PackOptions) -> Result<(CornerGrid, Option<[i32; 2]>)> {
        let shifts = match options.symmetry {
            Symmetry::Auto => torus.shifts().into_iter().map(Some).chain([None]).collect(),
            Symmetry::None => vec![None],
            Symmetry::Shift(shift) => vec![Some(shift)],
        };
        let approach = |shift| Approach::new(Vec::new(), move || Layout::new(torus, shift));
        let approaches: Vec<_> = shifts.into_iter().map(approach).collect();
        let Some((approach, solution)) = self.first(&approaches, u64::MAX, options.seed)? else {
            let ([width, height], effort) = (torus.size, self.watch.effort());
            let advice = match options.symmetry {
                Symmetry::Shift([dx, dy]) => {
                    format!(" with symmetry {dx},{dy}; try another, or auto")
                }
                _ => "; try another size".into(),
            };
            return Err(Error::Unreached(format!(
                "the search is exhausted after {effort}: there is no {width}x{height} packing{advice}"
            )));
        };
        // Every solution has the same corners at the origin, so move that.
        let (layout, mut random) = (&approach.plan().layout, Random::new(options.seed, u64::MAX));
        let origin = torus.size.map(|side| random.below(side as usize) as u32);
        Ok((layout.grid(&solution, origin), layout.shift))
    }

    /// Grows a packing round one with a colour less. Some inner packings lead nowhere, so each gets
    /// a limited number of rounds.
    fn recursive(&self, colors: Colors, seed: u64) -> Result<CornerGrid> {
        let torus = Torus { colors, set: SetKind::Complete, size: [colors.get().pow(2); 2] };
        let side = (colors.get() - 1).pow(2);
        let mut turn = 0;
        loop {
            turn += 1;
            let mut random = Random::new(seed, turn);
            // With one colour the inner packing is the tile 0000, which every plan starts with.
            let mut prefix = Vec::new();
            if let Ok(fewer) = Colors::new(colors.get() - 1) {
                let inner = self.recursive(fewer, random.word())?;
                let corners = (0..=side).flat_map(|y| (0..=side).map(move |x| [x, y]));
                prefix.extend(corners.filter_map(|corner| inner.color(corner)));
            }
            let approach = [Approach::new(prefix, move || Layout::around(torus, side))];
            if let Some((approach, solution)) =
                self.first(&approach, 64 * luby(turn) - 1, random.word())?
            {
                return Ok(approach.plan().layout.grid(&solution, [0; 2]));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn luby_s_sequence() {
        assert!((1..=15).map(super::luby).eq([1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]));
    }
}
