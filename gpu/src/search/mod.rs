//! Backtracking search for tile packings: many independent searches, one to an invocation.
//!
//! The kernel knows nothing of tiles. It gives one variable a colour in each [`Step`], and each
//! [`Term`] that this completes uses up one entry of a table. Every search keeps its state in a
//! buffer, so a dispatch can stop after a few moves and the next can go on.
//!
//! The searches advance in *rounds* of a fixed number of moves, and the lowest one that has a
//! solution after a round wins. How a round is cut into submissions, by moves and by searches,
//! depends on the clock and changes nothing else.

use std::mem::offset_of;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::device::{
    AdapterKind, Buffer, Command, Device, Error, Kernel, MAX_LOOP_STEPS, Pace, Result,
};

/// The invocations in a workgroup, as in the shader.
const GROUP_SIZE: u32 = 64;

/// The words of a search's state that come before its colours, as in the shader.
const HEADER_WORDS: u32 = 4;

/// The searches that keep a software device busy, and those that keep a large GPU busy.
const SOFTWARE_LANES: u64 = 512;
const HARDWARE_LANES: u64 = 32_768;

/// The most memory for the states of all searches: what every device can bind.
const MEMORY_BYTES: u64 = 128 << 20;

/// The work of one move, for a [`Pace`].
const MOVE_WORK: u64 = 64;

/// The fewest moves that are worth loading and storing a search's state. If not all searches can make
/// so many in one submission, they take turns.
const LEAST_MOVES: u64 = 16;

/// The choice of one colour. Step i colours variable i + 1; variable 0 is always 0.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Step {
    /// Where this step's terms start.
    pub first_term: u32,
    /// How many it has.
    pub terms: u32,
    /// How many of them, from the first, hold this step's variable only in their last cell. These
    /// rule out colours before they are tried.
    pub leads: u32,
    /// The set of colours that the variable may have.
    pub allowed: u32,
}

/// A pattern of colours that may occur only so often.
///
/// Each cell gives the digit (variable + offset − anchor) modulo the number of colours. The first
/// three digits pick a row of a table, and the last an entry.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Term {
    /// The table's first row.
    pub first_row: u32,
    /// How often each entry may be used.
    pub capacity: u32,
    /// The variable that the others are measured from.
    pub anchor: u32,
    /// For each digit, 16 times the variable plus the offset.
    pub cells: [u32; 4],
}

/// What to search.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// From 2 to 16.
    pub colors: u32,
    /// The steps, in order.
    pub steps: &'a [Step],
    /// The terms of all steps.
    pub terms: &'a [Term],
    /// The rows of all tables.
    pub rows: u32,
    /// The rows of the tables with a capacity above one, which come first.
    pub counted_rows: u32,
}

/// The searches of one run.
#[derive(Clone, Copy, Debug)]
pub enum Tasks<'a> {
    /// As many searches as the device runs at once, each in another order of colours. The run ends
    /// with the first solution.
    Find {
        /// The colours of the first steps.
        prefix: &'a [u8],
        /// Search i orders its colours by `seed + i`.
        seed: u32,
        /// The most nodes in one search.
        budget: u32,
    },
    /// One search to the end from each prefix, counting solutions.
    Count {
        /// The colours of the first steps, prefix after prefix.
        prefixes: &'a [u8],
        /// The length of each, at least 1.
        length: usize,
    },
}

/// What a run has done so far.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The colours tried.
    pub nodes: u64,
    /// The solutions met.
    pub solutions: u64,
    /// The searches that have been through their whole tree.
    pub exhausted: u64,
    /// The most steps that any search has made.
    pub deepest: u32,
    /// The colour of each step, once [`Tasks::Find`] has a solution.
    pub solution: Option<Vec<u8>>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Parameters {
    colors: u32,
    steps: u32,
    terms: u32,
    rows: u32,
    counted_rows: u32,
    lanes: u32,
    tasks: u32,
    prefix_length: u32,
    prefix_stride: u32,
    seed: u32,
    budget: u32,
    moves: u32,
}

/// What one dispatch did. The fields from `winner` on carry over to the next.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Totals {
    moves: u32,
    nodes: u32,
    solutions: u32,
    exhausted: u32,
    deepest: u32,
    unfinished: u32,
    /// The lanes that left their loop when they meant to.
    returned: u32,
    /// The complement of the lowest lane that holds a solution, or 0.
    winner: u32,
    queued: u32,
}

/// The search kernel on one device.
#[derive(Debug)]
pub struct Searcher {
    device: Device,
    kernel: Option<Kernel>,
    /// How much of a round goes into one submission.
    pub pace: Pace,
}

impl Searcher {
    /// The kernel is compiled when it is first needed.
    pub fn new(device: Device) -> Self {
        Self { device, kernel: None, pace: Pace::default() }
    }

    /// How many searches of `problem` run at once.
    pub fn lanes(&self, problem: &Problem<'_>) -> u32 {
        let software = self.device.adapter().kind == AdapterKind::Software;
        let busy = if software { SOFTWARE_LANES } else { HARDWARE_LANES };
        let bytes = self.device.limits().buffer_bytes.min(MEMORY_BYTES);
        (bytes / (4 * problem.state_words() as u64)).clamp(1, busy) as u32
    }

    /// Runs `tasks` until they are done or `go_on`, which is called after every submission, says no.
    pub fn run(
        &mut self,
        problem: &Problem<'_>,
        tasks: Tasks<'_>,
        mut go_on: impl FnMut(&Report) -> bool,
    ) -> Result<Report> {
        let (parameters, prefixes) = self.parameters(problem, tasks);
        let (device, lanes) = (&self.device, parameters.lanes as usize);
        let uniform = device.upload(&[parameters])?;
        let (steps, terms) = (device.upload(problem.steps)?, device.upload(problem.terms)?);
        let prefixes = device.upload(&prefixes.iter().map(|&c| c.into()).collect::<Vec<u32>>())?;
        let state = device.zeroed::<u32>(lanes * problem.state_words())?;
        let totals = device.zeroed::<u32>(size_of::<Totals>() / size_of::<u32>())?;
        let bindings = [
            uniform.uniform(),
            steps.read_only(),
            terms.read_only(),
            prefixes.read_only(),
            state.read_write(),
            totals.read_write(),
        ];
        let kernel = match &self.kernel {
            Some(kernel) => kernel.rebind(&bindings)?,
            None => device.kernel(include_str!("search.wgsl"), "main", &bindings)?,
        };
        self.kernel = Some(kernel.clone());

        let (mut report, mut moves_left) = (Report::default(), parameters.moves);
        loop {
            let fitting = self.pace.allowance() / MOVE_WORK / lanes as u64;
            let moves = fitting.max(LEAST_MOVES).min(moves_left.into()) as u32;
            uniform.write(0, &[Parameters { moves, ..parameters }])?;
            let (mut first, mut unfinished, mut winner) = (0, 0, 0);
            while first < parameters.lanes {
                let groups = self.pace.allowance() / MOVE_WORK / u64::from(moves * GROUP_SIZE);
                let end = u64::from(first) + (groups + 1) * u64::from(GROUP_SIZE);
                let end = end.min(lanes as u64) as u32;
                let done = self.advance(&kernel, &totals, first..end, moves)?;
                report.add(done);
                if !go_on(&report) {
                    return Ok(report);
                }
                (first, unfinished, winner) = (end, unfinished + done.unfinished, done.winner);
            }
            moves_left -= moves;
            if moves_left > 0 && unfinished > 0 {
                continue;
            }
            if winner != 0 {
                let first = (HEADER_WORDS as usize + 1) * lanes;
                let words = state.read_range(first..first + problem.steps.len() * lanes)?;
                let colors = words.iter().skip(!winner as usize).step_by(lanes);
                report.solution = Some(colors.map(|&color| color as u8).collect());
            }
            if winner != 0 || unfinished == 0 {
                return Ok(report);
            }
            moves_left = parameters.moves;
        }
    }

    /// Has `lanes`, which start at a whole workgroup, make their `moves` in one submission.
    fn advance(
        &mut self,
        kernel: &Kernel,
        totals: &Buffer<u32>,
        lanes: Range<u32>,
        moves: u32,
    ) -> Result<Totals> {
        let commands = [
            Command::Clear(totals.span(0..offset_of!(Totals, winner) / size_of::<u32>())),
            Command::Run(kernel, lanes.start / GROUP_SIZE..lanes.end.div_ceil(GROUP_SIZE)),
        ];
        let (words, time) = self.device.submit(&commands, &[totals.whole()])?;
        let done: Totals = bytemuck::cast_slice(&words)[0];
        if done.returned as usize != lanes.len() {
            return Err(Error::Failed("the driver cut a search short".into()));
        }
        // Searches that have ended make no moves, and the next run starts with none of those.
        let possible = lanes.len() as u64 * u64::from(moves);
        if 2 * u64::from(done.moves) > possible {
            self.pace.record(u64::from(done.moves) * MOVE_WORK, time);
        } else {
            self.pace.record_at_most(possible * MOVE_WORK, time);
        }
        Ok(done)
    }

    /// The parameters of a whole round, and the prefixes.
    fn parameters<'a>(&self, problem: &Problem<'_>, tasks: Tasks<'a>) -> (Parameters, &'a [u8]) {
        let lanes = self.lanes(problem);
        // A move has four loops over a step's terms, and lanes that run in step may each be in
        // another step.
        let most_terms = problem.steps.iter().map(|step| step.terms).max().unwrap_or(0);
        let common = Parameters {
            colors: problem.colors,
            steps: problem.steps.len() as u32,
            terms: problem.terms.len() as u32,
            rows: problem.rows,
            counted_rows: problem.counted_rows,
            moves: (MAX_LOOP_STEPS / (5 * (most_terms + 2))).max(1),
            ..Parameters::zeroed()
        };
        match tasks {
            Tasks::Find { prefix, seed, budget } => {
                let (prefix_length, budget) = (prefix.len() as u32, budget.max(1));
                (Parameters { lanes, tasks: lanes, prefix_length, seed, budget, ..common }, prefix)
            }
            Tasks::Count { prefixes, length } => {
                let (tasks, length) = ((prefixes.len() / length.max(1)) as u32, length as u32);
                let lanes = lanes.min(tasks).max(1);
                let (prefix_length, prefix_stride) = (length, length);
                (Parameters { lanes, tasks, prefix_length, prefix_stride, ..common }, prefixes)
            }
        }
    }
}

impl Report {
    fn add(&mut self, done: Totals) {
        self.nodes += u64::from(done.nodes);
        self.solutions += u64::from(done.solutions);
        self.exhausted += u64::from(done.exhausted);
        self.deepest = self.deepest.max(done.deepest);
    }
}

impl Problem<'_> {
    /// The header, the colours, the untried colours, the terms' places and the tables.
    fn state_words(&self) -> usize {
        let tables = self.rows + self.counted_rows * self.colors;
        (HEADER_WORDS + 1 + tables) as usize + 2 * self.steps.len() + self.terms.len()
    }
}

#[cfg(test)]
mod tests {
    use wgpu::naga;

    use super::*;

    #[test]
    fn structs_have_the_shader_s_sizes() {
        let source = [include_str!("search.wgsl"), include_str!("../device/prelude.wgsl")].concat();
        let module = naga::front::wgsl::parse_str(&source).unwrap();
        let size = |name: &str| {
            let (_, ty) =
                module.types.iter().find(|(_, t)| t.name.as_deref() == Some(name)).unwrap();
            ty.inner.size(module.to_ctx()) as usize
        };
        assert_eq!(
            ["Step", "Term", "Parameters", "Totals"].map(size),
            [size_of::<Step>(), size_of::<Term>(), size_of::<Parameters>(), size_of::<Totals>()]
        );
    }

    /// Variables that must all differ have the permutations as their solutions.
    #[test]
    fn it_counts_and_finds_permutations() {
        let Some(device) = crate::device::for_test("the search kernel") else { return };
        let step = |i| Step { first_term: i, terms: 1, leads: i % 2, allowed: 0xff };
        let cells = |i: u32| [0, 0, 0, 16 * (i + 1)];
        let term = |i| Term { first_row: 0, capacity: 1, anchor: 0, cells: cells(i) };
        let (steps, terms): (Vec<_>, Vec<_>) = (0..8).map(|i| (step(i), term(i))).unzip();
        let problem = Problem { colors: 8, steps: &steps, terms: &terms, rows: 1, counted_rows: 0 };
        let mut searcher = Searcher::new(device);

        let tasks = Tasks::Count { prefixes: &[0, 1, 5, 5, 7, 2], length: 2 };
        let report = searcher.run(&problem, tasks, |_| true).unwrap();
        assert_eq!((report.solutions, report.exhausted, report.deepest), (2 * 720, 3, 8));

        let tasks = Tasks::Find { prefix: &[6], seed: 0, budget: 100 };
        let mut colors = searcher.run(&problem, tasks, |_| true).unwrap().solution.unwrap();
        assert_eq!(colors[0], 6);
        colors.sort_unstable();
        assert!(colors.into_iter().eq(0..8));
    }
}
