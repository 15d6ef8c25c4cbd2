//! The packing problem as counting constraints, in the order in which a search meets them.
//!
//! A packing holds each tile at most once, and a compact one each triple (sw, se, nw) twice. Such a
//! set is balanced by itself, since on a torus the north-east corners are the south-west ones. It
//! follows that every pair of colours is equally common along rows, and along columns. Counting
//! those too finds dead ends a whole line earlier.
//!
//! Under a symmetry, patterns that differ by a constant stand or fall together, so they share one
//! entry: their colours are measured from the first.

use super::variables::{Cell, Variables};

/// A corner of a tile, from its south-west one.
pub(super) type Corner = [u32; 2];
pub(super) const SW: Corner = [0, 0];
pub(super) const SE: Corner = [1, 0];
pub(super) const NW: Corner = [0, 1];
pub(super) const NE: Corner = [1, 1];

/// One occurrence of a pattern of corners, which uses up an entry of the pattern's table.
///
/// Each cell gives the digit (variable + offset − anchor) modulo C. The first three pick a row of
/// the table, and the last an entry. Short patterns start with cells that give 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Term {
    pub(super) first_row: u32,
    /// How often an entry may be used.
    pub(super) capacity: u32,
    pub(super) anchor: u32,
    pub(super) cells: [Cell; 4],
}

/// `sum` modulo `colors`, for a sum below twice that.
#[inline(always)]
pub(super) fn reduce(sum: u32, colors: u32) -> u32 {
    sum.min(sum.wrapping_sub(colors))
}

impl Term {
    /// The occurrence of `pattern` in the tile at `place`.
    pub(super) fn new(
        variables: &Variables,
        place: [u32; 2],
        pattern: &[Corner],
        first_row: u32,
        capacity: u32,
    ) -> Self {
        let colors = variables.torus.colors.get();
        let cell = |[x, y]: Corner| variables.cell([place[0] + x, place[1] + y]);
        let anchor = variables.shift.map_or(Cell::default(), |_| cell(pattern[0]));
        let mut cells = [Cell { offset: 0, ..anchor }; 4];
        for (slot, &corner) in cells[4 - pattern.len()..].iter_mut().zip(pattern) {
            let Cell { variable, offset } = cell(corner);
            *slot = Cell { variable, offset: (offset + colors - anchor.offset) % colors };
        }
        Self { first_row, capacity, anchor: anchor.variable, cells }
    }

    /// The rows in the table of a pattern of `length` corners.
    pub(super) fn rows(variables: &Variables, length: usize) -> u32 {
        variables.torus.colors.get().pow(length as u32 - 1 - u32::from(variables.shift.is_some()))
    }

    /// The step that completes it.
    pub(super) fn step(&self) -> usize {
        self.cells.iter().fold(0, |latest, cell| latest.max(cell.variable)) as usize - 1
    }

    /// The row, and what to add to the last variable to get the entry, for a pattern of at most
    /// `LENGTH` corners. `SYMMETRIC` must say whether the variables have a shift.
    #[inline(always)]
    pub(super) fn locate<const LENGTH: usize, const SYMMETRIC: bool>(
        &self,
        values: &[u8],
        colors: u32,
    ) -> [u32; 2] {
        let value = |variable: u32| u32::from(values[variable as usize]);
        let back = if SYMMETRIC { colors - value(self.anchor) } else { 0 };
        let mut row = 0;
        for cell in &self.cells[4 - LENGTH + usize::from(SYMMETRIC)..3] {
            let mut digit = value(cell.variable);
            if SYMMETRIC {
                digit = reduce(digit + reduce(cell.offset + back, colors), colors);
            }
            row = row * colors + digit;
        }
        let turn = if SYMMETRIC { reduce(self.cells[3].offset + back, colors) } else { 0 };
        [self.first_row + row, turn]
    }

    /// The row and the entry.
    #[inline(always)]
    pub(super) fn entry<const SYMMETRIC: bool>(&self, values: &[u8], colors: u32) -> [u32; 2] {
        let [row, turn] = self.locate::<4, SYMMETRIC>(values, colors);
        [row, reduce(u32::from(values[self.cells[3].variable as usize]) + turn, colors)]
    }
}

/// The tables, by their place in [`Step::leads`].
pub(super) const ROW_PAIRS: usize = 0;
pub(super) const COLUMN_PAIRS: usize = 1;
pub(super) const TRIPLES: usize = 2;
pub(super) const TILES: usize = 3;

/// The choice of one colour. Step i colours variable i + 1.
#[derive(Clone, Debug)]
pub(super) struct Step {
    /// The set of colours that the variable may have.
    pub(super) allowed: u32,
    /// For each table, a term that holds the variable only in its last cell. Its row rules out
    /// colours before they are tried.
    pub(super) leads: [Option<Term>; 4],
    /// The other terms that this step completes, as where the torus closes.
    pub(super) checks: Vec<Term>,
}

/// All that a search needs to know.
#[derive(Debug)]
pub(super) struct Plan {
    pub(super) variables: Variables,
    pub(super) steps: Vec<Step>,
    /// The rows of all tables.
    pub(super) rows: u32,
    /// The rows before the table of tiles, whose entries can be used more than once.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code, reason = "only the kernel needs it"))]
    pub(super) counted_rows: u32,
    /// Whether the set is smaller than the complete one.
    pub(super) compact: bool,
    /// The number of packings that each solution stands for.
    pub(super) multiplicity: u32,
}

impl Plan {
    pub(super) fn new(variables: Variables) -> Self {
        let torus = variables.torus;
        let (colors, choices) = (torus.colors.get(), torus.set.choices(torus.colors));
        let compact = choices < colors;
        let blank = Step { allowed: (1 << colors) - 1, leads: [None; 4], checks: Vec::new() };
        let mut steps = vec![blank; variables.order.len()];

        let triple = if variables.by_columns { [SW, NW, SE] } else { [SW, SE, NW] };
        let tables: [(usize, &[Corner], u32); 4] = [
            (ROW_PAIRS, &[SW, SE], choices * colors),
            (COLUMN_PAIRS, &[SW, NW], choices * colors),
            (TRIPLES, &triple, choices),
            (TILES, &[SW, SE, NW, NE], 1),
        ];
        let (mut rows, mut counted_rows) = (0, 0);
        for (table, pattern, capacity) in tables.into_iter().filter(|t| compact || t.0 != TRIPLES) {
            for &place in &variables.order {
                let term = Term::new(&variables, place, pattern, rows, capacity);
                let (step, own) = (&mut steps[term.step()], term.step() as u32 + 1);
                if step.leads[table].is_none() && term.cells[..3].iter().all(|c| c.variable < own) {
                    step.leads[table] = Some(term);
                } else {
                    // Tiles come last here, and are the likeliest to fail.
                    step.checks.insert(0, term);
                }
            }
            (counted_rows, rows) = (rows, rows + Term::rows(&variables, pattern.len()));
        }

        // Every packing has the tile 0000 once, or the triple 000 twice, and shifting a packing
        // gives another. So only those that have it at the origin need be found.
        let (pinned, occurrences) = if compact { (3, 2) } else { (4, 1) };
        for &corner in &[SW, SE, NW, NE][..pinned] {
            let Cell { variable, offset } = variables.cell(corner);
            steps[variable as usize - 1].allowed &= 1 << ((colors - offset) % colors);
        }
        // In a single row or column, opposite sides of every tile would be equal.
        if torus.size.contains(&1) {
            steps[0].allowed = 0;
        }
        let multiplicity = torus.size[0] * torus.size[1] / occurrences;
        Self { variables, steps, rows, counted_rows, compact, multiplicity }
    }

    pub(super) fn colors(&self) -> u32 {
        self.variables.torus.colors.get()
    }
}
