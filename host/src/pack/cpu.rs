//! Runs attempts and counts on the CPU's threads.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::attempt::{Attempt, Attempts, Found};
use super::backtrack::{Backtracker, Task};
use super::plan::Plan;
use super::subtrees::{Subtrees, Tally};
use super::watch::{Reporter, Watch};

/// The width of the narrowest beam.
const BEAM_WIDTH: u64 = 128;

/// The first solution of `attempts`.
pub(super) fn first<'a>(attempts: Attempts<'a>, watch: &Watch<'_>) -> Option<Found<'a>> {
    let (attempts, winner) = (Mutex::new(attempts), AtomicUsize::new(usize::MAX));
    let next = || attempts.lock().ok()?.next().filter(|a| a.number < winner.load(Relaxed));
    let results = rayon::broadcast(|_| {
        while let Some(attempt) = next().filter(|_| !watch.is_over()) {
            let (number, approach) = (attempt.number, attempt.approach);
            let wanted = || number < winner.load(Relaxed) && !approach.is_exhausted();
            if let Some(solution) = run(attempt, watch, &wanted) {
                winner.fetch_min(number, Relaxed);
                return Some((number, (approach, solution)));
            }
        }
        None
    });
    results.into_iter().flatten().min_by_key(|(number, _)| *number).map(|(_, found)| found)
}

/// Backtracks, and then runs a beam if there is one for this set.
fn run(mut attempt: Attempt<'_>, watch: &Watch<'_>, wanted: &dyn Fn() -> bool) -> Option<Vec<u8>> {
    let (approach, mut found) = (attempt.approach, None);
    let ((plan, beam), prefix) = (approach.prepared(), &approach.prefix[..]);
    let mut reporter = Reporter::new(watch, wanted, |solution: &[u8]| {
        found = Some(solution.to_vec());
        ControlFlow::Break(())
    });
    let (goal, seed) = (plan.steps.len(), attempt.random.word() as u32);
    let task = Task { prefix, goal, seed, budget: attempt.budget() };
    let outcome = Backtracker::new(plan).run(task, &mut reporter);
    approach.record(outcome);
    if let Some(beam) = beam.as_ref().filter(|_| outcome.deepest < goal && !outcome.exhausted) {
        approach.record(beam.run(
            prefix,
            attempt.length * BEAM_WIDTH,
            attempt.random,
            &mut reporter,
        ));
    }
    drop(reporter);
    found
}

pub(super) fn count(plan: &Plan, subtrees: &Subtrees, watch: &Watch<'_>) -> Tally {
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
