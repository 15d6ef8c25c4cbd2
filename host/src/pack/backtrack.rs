//! Depth-first search through a [`Plan`]: the CPU twin of the GPU's search kernel, which visits the
//! same nodes in the same order.
//!
//! It branches on corner colours, not on tiles. Each row of a table keeps its closed entries as a
//! bit set, so the colours worth trying come from three or four loads and no branch.

use std::ops::ControlFlow;

use super::options::MAX_SEARCH_COLORS;
use super::plan::{COLUMN_PAIRS, Plan, ROW_PAIRS, TILES, TRIPLES, Term, reduce};

/// The nodes between two calls of [`Visitor::go_on`]: about a millisecond.
const STRIDE: u64 = 1 << 16;

/// The entries that a row has room for.
const ROW: usize = MAX_SEARCH_COLORS as usize;

/// One search.
#[derive(Clone, Copy, Debug)]
pub(super) struct Task<'a> {
    /// The colours of the first steps.
    pub(super) prefix: &'a [u8],
    /// The steps that make a solution, at least one.
    pub(super) goal: usize,
    /// Picks the order of the colours.
    pub(super) seed: u32,
    /// The most nodes.
    pub(super) budget: u64,
}

/// How a search ended.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Outcome {
    /// Whether it went through its whole tree.
    pub(super) exhausted: bool,
    /// The most steps that it made.
    pub(super) deepest: usize,
}

/// What a search reports to.
pub(super) trait Visitor {
    /// Takes a solution, one colour for each step, and says whether to look for more.
    fn solution(&mut self, colors: &[u8]) -> ControlFlow<()>;

    /// Takes the number of nodes since the last call, and says whether to go on.
    fn go_on(&mut self, nodes: u64) -> bool;
}

/// A step, and the search's state there.
struct Frame<'a> {
    /// A missing lead has a row of its own, and closes nothing in it.
    leads: [Term; 4],
    /// The bits that close entry 0 of each lead's row.
    closers: [u32; 4],
    checks: &'a [Term],
    /// The colours that the plan and the prefix allow.
    allowed: u32,
    /// The colour to try first; the others follow in cyclic order.
    first: u32,
    /// The colours still to try, counted from `first`.
    untried: u32,
    /// [`Term::locate`] of each lead.
    places: [[u32; 2]; 4],
    /// [`Term::entry`] of each check.
    checked: Box<[[u32; 2]]>,
}

#[derive(Clone, Copy, Default)]
struct Row {
    /// The entries that are used up, twice in a row, which makes a rotation one shift.
    closed: u32,
    uses: [u16; ROW],
}

/// The tables, and the colours so far.
struct State {
    colors: u32,
    rows: Vec<Row>,
    values: Vec<u8>,
}

/// The memory for searches through one plan.
pub(super) struct Backtracker<'a> {
    plan: &'a Plan,
    frames: Vec<Frame<'a>>,
    state: State,
}

impl<'a> Backtracker<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let (colors, spare) = (plan.colors(), Term { first_row: plan.rows, ..Term::default() });
        let frames = plan.steps.iter().map(|step| Frame {
            leads: step.leads.map(|lead| lead.unwrap_or(spare)),
            closers: step.leads.map(|lead| lead.map_or(0, |_| 1 | 1 << colors)),
            checks: &step.checks,
            allowed: 0,
            first: 0,
            untried: 0,
            places: [[0; 2]; 4],
            checked: vec![[0; 2]; step.checks.len()].into(),
        });
        let rows = vec![Row::default(); plan.rows as usize + 1];
        let state = State { colors, rows, values: vec![0; plan.steps.len() + 1] };
        Self { plan, frames: frames.collect(), state }
    }

    pub(super) fn run(&mut self, task: Task<'_>, visitor: &mut dyn Visitor) -> Outcome {
        let steps = self.frames.iter_mut().zip(&self.plan.steps).take(task.goal);
        for (depth, (frame, step)) in steps.enumerate() {
            frame.allowed = step.allowed & task.prefix.get(depth).map_or(!0, |color| 1 << color);
            frame.first = first_color(task.seed, depth as u32, self.state.colors);
        }
        let (frames, state) = (&mut self.frames[..task.goal], &mut self.state);
        let outcome = match (self.plan.variables.shift.is_some(), self.plan.compact) {
            (true, true) => explore::<true, true>(frames, state, task.budget, visitor),
            (true, false) => explore::<true, false>(frames, state, task.budget, visitor),
            (false, true) => explore::<false, true>(frames, state, task.budget, visitor),
            (false, false) => explore::<false, false>(frames, state, task.budget, visitor),
        };
        // A search that is exhausted has released everything.
        if !outcome.exhausted {
            self.state.rows.fill(Row::default());
        }
        outcome
    }
}

/// As in the shader.
fn first_color(seed: u32, depth: u32, colors: u32) -> u32 {
    let word = seed.wrapping_mul(0x9e37_79b9).wrapping_add(depth);
    let word = (word ^ (word >> 16)).wrapping_mul(0x7feb_352d);
    let word = (word ^ (word >> 15)).wrapping_mul(0x846c_a68b);
    ((word >> 16) * colors) >> 16
}

fn explore<const SYMMETRIC: bool, const COMPACT: bool>(
    frames: &mut [Frame<'_>],
    state: &mut State,
    mut budget: u64,
    visitor: &mut dyn Visitor,
) -> Outcome {
    let State { colors, ref mut rows, ref mut values } = *state;
    let values = &mut values[..];
    let mut tables = Tables::<SYMMETRIC, COMPACT> { colors, rows };
    let (mut depth, mut deepest, mut nodes, goal) = (0, 0, 0, frames.len());
    let mut pause = STRIDE.min(budget);
    let mut untried = tables.candidates(&mut frames[0], values);
    let exhausted = 'search: loop {
        while untried == 0 {
            if depth == 0 {
                break 'search true;
            }
            depth -= 1;
            tables.release(&frames[depth], values[depth + 1].into());
            untried = frames[depth].untried;
        }
        if nodes == pause {
            budget -= nodes;
            if !visitor.go_on(std::mem::take(&mut nodes)) || budget == 0 {
                break false;
            }
            pause = STRIDE.min(budget);
        }
        nodes += 1;
        let frame = &mut frames[depth];
        let color = reduce(untried.trailing_zeros() + frame.first, colors);
        untried &= untried - 1;
        values[depth + 1] = color as u8;
        if !tables.claim(frame, values, color) {
            continue;
        }
        deepest = deepest.max(depth + 1);
        if depth + 1 < goal {
            frame.untried = untried;
            depth += 1;
            untried = tables.candidates(&mut frames[depth], values);
        } else if visitor.solution(&values[1..=goal]).is_continue() {
            tables.release(frame, color);
        } else {
            break false;
        }
    };
    visitor.go_on(nodes);
    Outcome { exhausted, deepest }
}

/// The tables, with the kind of plan known to the compiler.
struct Tables<'a, const SYMMETRIC: bool, const COMPACT: bool> {
    colors: u32,
    rows: &'a mut [Row],
}

impl<const SYMMETRIC: bool, const COMPACT: bool> Tables<'_, SYMMETRIC, COMPACT> {
    const LEADS: &'static [usize] = match COMPACT {
        true => &[ROW_PAIRS, COLUMN_PAIRS, TRIPLES, TILES],
        false => &[ROW_PAIRS, COLUMN_PAIRS, TILES],
    };

    /// Locates the leads, and returns the colours that they leave, counted from `frame.first`.
    #[inline(always)]
    fn candidates(&self, frame: &mut Frame<'_>, values: &[u8]) -> u32 {
        let (colors, mut open) = (self.colors, frame.allowed);
        for &table in Self::LEADS {
            let lead = &frame.leads[table];
            let place @ [row, turn] = match table {
                TILES => lead.locate::<4, SYMMETRIC>(values, colors),
                TRIPLES => lead.locate::<3, SYMMETRIC>(values, colors),
                _ => lead.locate::<2, SYMMETRIC>(values, colors),
            };
            frame.places[table] = place;
            open &= !(self.rows[row as usize].closed >> turn);
        }
        (open | open << colors) >> frame.first & ((1 << colors) - 1)
    }

    /// The row and the entry that a lead uses for `color`.
    #[inline(always)]
    fn lead(&mut self, [row, turn]: [u32; 2], color: u32) -> (&mut Row, u32) {
        let entry = if SYMMETRIC { reduce(color + turn, self.colors) } else { color };
        (&mut self.rows[row as usize], entry)
    }

    /// Uses up the entries of all of a step's terms, or of none if one is closed.
    #[inline(always)]
    fn claim(&mut self, frame: &mut Frame<'_>, values: &[u8], color: u32) -> bool {
        // Most checks that fail do so by themselves, which shows before anything is changed.
        for (check, place) in frame.checks.iter().zip(&mut frame.checked) {
            *place = check.entry::<SYMMETRIC>(values, self.colors);
            if self.rows[place[0] as usize].closed >> place[1] & 1 == 1 {
                return false;
            }
        }
        for &table in Self::LEADS {
            let (row, entry) = self.lead(frame.places[table], color);
            // A tile's entry closes at once, so it needs no count.
            let full = table == TILES || row.count(entry, 1) == frame.leads[table].capacity;
            row.closed |= (frame.closers[table] * u32::from(full)) << entry;
        }
        for (done, (check, &[row, entry])) in frame.checks.iter().zip(&frame.checked).enumerate() {
            let row = &mut self.rows[row as usize];
            if row.closed >> entry & 1 == 1 {
                self.release_some(frame, done, color);
                return false;
            }
            let full = row.count(entry, 1) == check.capacity;
            row.closed |= ((1 | 1 << self.colors) * u32::from(full)) << entry;
        }
        true
    }

    #[inline(always)]
    fn release(&mut self, frame: &Frame<'_>, color: u32) {
        self.release_some(frame, frame.checked.len(), color);
    }

    /// Gives back the entries of the leads and of the first `checks`.
    #[inline(always)]
    fn release_some(&mut self, frame: &Frame<'_>, checks: usize, color: u32) {
        let closer = 1 | 1 << self.colors;
        for &table in Self::LEADS {
            let (row, entry) = self.lead(frame.places[table], color);
            if table != TILES {
                row.count(entry, -1);
            }
            row.closed &= !(closer << entry);
        }
        for &[row, entry] in frame.checked.iter().take(checks) {
            let row = &mut self.rows[row as usize];
            row.count(entry, -1);
            row.closed &= !(closer << entry);
        }
    }
}

impl Row {
    /// Changes the uses of `entry`, and returns them.
    #[inline(always)]
    fn count(&mut self, entry: u32, change: i16) -> u32 {
        let uses = &mut self.uses[entry as usize % ROW];
        *uses = uses.wrapping_add_signed(change);
        (*uses).into()
    }
}
