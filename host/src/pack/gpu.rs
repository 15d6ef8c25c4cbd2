//! Runs attempts and counts on the GPU's search kernel.

use std::cell::RefCell;

use bluetile_gpu::device::{Device, Error::Failed};
use bluetile_gpu::search::{self as kernel, Problem, Report, Searcher, Tasks};

use super::attempt::{Attempts, Found};
use super::backtrack::Outcome;
use super::plan::{Plan, Term};
use super::subtrees::{Subtrees, Tally};
use super::watch::Watch;
use crate::Result;

/// With several subtrees to a lane, few lanes wait for the last.
const SUBTREES_PER_LANE: usize = 4;

/// A plan in the kernel's form.
struct Program<'a> {
    plan: &'a Plan,
    steps: Vec<kernel::Step>,
    terms: Vec<kernel::Term>,
}

impl<'a> Program<'a> {
    fn new(plan: &'a Plan) -> Self {
        let (mut steps, mut terms) = (Vec::new(), Vec::new());
        for step in &plan.steps {
            let (first_term, leads) = (terms.len() as u32, step.leads.iter().flatten());
            terms.extend(leads.clone().chain(&step.checks).map(|term| {
                let Term { first_row, capacity, anchor, cells } = *term;
                let cells = cells.map(|cell| 16 * cell.variable + cell.offset);
                kernel::Term { first_row, capacity, anchor, cells }
            }));
            let (terms, leads) = (terms.len() as u32 - first_term, leads.count() as u32);
            steps.push(kernel::Step { first_term, terms, leads, allowed: step.allowed });
        }
        Self { plan, steps, terms }
    }

    fn problem(&self) -> Problem<'_> {
        let Plan { rows, counted_rows, .. } = *self.plan;
        Problem {
            colors: self.plan.colors(),
            steps: &self.steps,
            terms: &self.terms,
            rows,
            counted_rows,
        }
    }

    fn run(&self, searcher: &mut Searcher, tasks: Tasks<'_>, watch: &Watch<'_>) -> Result<Report> {
        let mut reported = 0;
        Ok(searcher.run(&self.problem(), tasks, |report| {
            watch.advance(report.nodes - std::mem::replace(&mut reported, report.nodes))
        })?)
    }
}

/// The kernel, compiled once for all the levels of a search.
pub(super) struct Finder(RefCell<Searcher>);

impl Finder {
    pub(super) fn new(device: &Device) -> Self {
        Self(RefCell::new(Searcher::new(device.clone())))
    }

    /// The first solution of `attempts`, each of which here is one search on every lane.
    pub(super) fn first<'a>(
        &self,
        attempts: Attempts<'a>,
        watch: &Watch<'_>,
    ) -> Result<Option<Found<'a>>> {
        let mut searcher = self.0.borrow_mut();
        for mut attempt in attempts.take_while(|_| !watch.is_over()) {
            let (approach, budget) =
                (attempt.approach, attempt.budget().try_into().unwrap_or(u32::MAX));
            let seed = attempt.random.word() as u32;
            let tasks = Tasks::Find { prefix: &approach.prefix, seed, budget };
            let report = Program::new(approach.plan()).run(&mut searcher, tasks, watch)?;
            approach.record(Outcome {
                exhausted: report.exhausted > 0,
                deepest: report.deepest as usize,
            });
            if let Some(solution) = report.solution {
                return Ok(Some((approach, solution)));
            }
        }
        Ok(None)
    }
}

pub(super) fn count(
    device: &Device,
    plan: &Plan,
    subtrees: Subtrees,
    watch: &Watch<'_>,
) -> Result<Tally> {
    let (program, mut searcher) = (Program::new(plan), Searcher::new(device.clone()));
    let wanted = SUBTREES_PER_LANE * searcher.lanes(&program.problem()) as usize;
    let subtrees = subtrees.split(plan, wanted, watch)?;
    let tasks = Tasks::Count { prefixes: &subtrees.prefixes, length: subtrees.depth };
    let report = program.run(&mut searcher, tasks, watch)?;
    let [done, all] = [report.exhausted as usize, subtrees.len()];
    if done != all && !watch.is_over() {
        return Err(Failed(format!("it finished {done} of {all} searches")).into());
    }
    Ok(Tally { solutions: report.solutions, subtrees: [done, all] })
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use bluetile_gpu::device::Pace;

    use super::super::backtrack::{Backtracker, Task, Visitor};
    use super::super::variables::{Torus, Variables};
    use super::*;
    use crate::pack::SetKind;
    use crate::tiling::Colors;

    #[derive(Default)]
    struct Log {
        nodes: u64,
        solutions: Vec<Vec<u8>>,
    }

    impl Visitor for Log {
        fn solution(&mut self, colors: &[u8]) -> ControlFlow<()> {
            self.solutions.push(colors.to_vec());
            ControlFlow::Break(())
        }

        fn go_on(&mut self, nodes: u64) -> bool {
            self.nodes += nodes;
            true
        }
    }

    #[test]
    fn the_twins_visit_the_same_nodes() {
        let Some(device) = bluetile_gpu::device::for_test("the search twins") else { return };
        let (mut searcher, mut solved) = (Searcher::new(device), 0);
        for (colors, set, size, shift) in [
            (2, SetKind::Complete, [4, 4], None),
            (3, SetKind::Complete, [9, 9], Some([3, 6])),
            (3, SetKind::Compact, [9, 6], None),
            (4, SetKind::Compact, [16, 8], Some([0, 2])),
            (16, SetKind::Compact, [128, 64], Some([8, 0])),
        ] {
            let torus = Torus { colors: Colors::new(colors).unwrap(), set, size };
            let plan = Plan::new(Variables::new(torus, shift));
            let program = Program::new(&plan);
            // Few enough nodes that every lane ends within the first round.
            let (prefix, seed, budget) = (&[0][..], 7, 150);
            let tasks = Tasks::Find { prefix, seed, budget };
            let report = searcher.run(&program.problem(), tasks, |_| true).unwrap();

            let (mut log, mut backtracker, mut deepest) =
                (Log::default(), Backtracker::new(&plan), 0);
            for seed in seed..seed + searcher.lanes(&program.problem()) {
                let task = Task { prefix, goal: plan.steps.len(), seed, budget: budget.into() };
                deepest = deepest.max(backtracker.run(task, &mut log).deepest as u32);
            }
            assert_eq!((report.nodes, report.deepest), (log.nodes, deepest), "{torus:?}");
            assert_eq!(report.solutions, log.solutions.len() as u64);
            assert_eq!(report.solution.as_ref(), log.solutions.first());
            solved += usize::from(report.solution.is_some());
        }
        assert!(solved > 0);
    }

    /// The smaller pace cuts each round by moves and by lanes.
    #[test]
    fn the_pace_changes_neither_the_winner_nor_a_count() {
        let Some(device) = bluetile_gpu::device::for_test("the search's pace") else { return };
        let mut searcher = Searcher::new(device);
        let torus = Torus { colors: Colors::new(3).unwrap(), set: SetKind::Compact, size: [9, 6] };
        let plan = Plan::new(Variables::new(torus, Some([3, 0])));
        let (program, watch) = (Program::new(&plan), Watch::start(None, &crate::Silent));
        let Subtrees { depth, prefixes } = Subtrees::new(&plan).split(&plan, 150, &watch).unwrap();
        let find = Tasks::Find { prefix: &[], seed: 3, budget: 400 };
        for tasks in [find, Tasks::Count { prefixes: &prefixes, length: depth }] {
            let [whole, cut] = [u64::MAX >> 8, 100_000].map(|allowance| {
                searcher.pace = Pace::fixed(allowance);
                let mut submissions = 0;
                let count = |_: &Report| {
                    submissions += 1;
                    true
                };
                (searcher.run(&program.problem(), tasks, count).unwrap(), submissions)
            });
            assert!(whole.0.solutions > 0 && cut.1 > 10 * whole.1, "{whole:?}, {cut:?}");
            assert_eq!(whole.0, cut.0);
        }
    }
}
