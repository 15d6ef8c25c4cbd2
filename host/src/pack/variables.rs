//! The unknowns of a search: which corners a symmetry ties together, and the order of the rest.

use super::set::SetKind;
use crate::tiling::{Colors, CornerGrid};

/// A size that has one place for each tile of a set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Torus {
    pub(super) colors: Colors,
    pub(super) set: SetKind,
    pub(super) size: [u32; 2],
}

impl Torus {
    /// `start` moved by `shift`, `times` over.
    fn moved(self, start: [u32; 2], shift: [i32; 2], times: u32) -> [u32; 2] {
        [0, 1].map(|axis| {
            let far = i64::from(start[axis]) + i64::from(shift[axis]) * i64::from(times);
            far.rem_euclid(self.size[axis].into()) as u32
        })
    }

    /// The corners that `shift` ties to the origin, the origin first.
    fn orbit(self, shift: [i32; 2]) -> impl Iterator<Item = [u32; 2]> {
        (0..self.colors.get()).map(move |times| self.moved([0; 2], shift, times))
    }

    /// Whether `shift` first leads back to the start after one step for each colour.
    pub(super) fn fits(self, shift: [i32; 2]) -> bool {
        self.moved([0; 2], shift, self.colors.get()) == [0; 2]
            && self.orbit(shift).skip(1).all(|corner| corner != [0; 2])
    }

    /// The distance along each axis to the next corner that is tied to the origin.
    fn periods(self, shift: Option<[i32; 2]>) -> [u32; 2] {
        [0, 1].map(|axis| {
            let tied = shift.into_iter().flat_map(|shift| self.orbit(shift).skip(1));
            tied.filter(|c| c[1 - axis] == 0).map(|c| c[axis]).min().unwrap_or(self.size[axis])
        })
    }

    /// The shifts that fit, most promising first, without those that only rename the colours.
    pub(super) fn shifts(self) -> Vec<[i32; 2]> {
        let colors = self.colors.get();
        let parts = |side: u32| {
            let whole = (0..colors).filter(move |part| (part * side).is_multiple_of(colors));
            whole.map(move |part| (part * side / colors) as i32)
        };
        let mut shifts = Vec::new();
        for shift in parts(self.size[1]).flat_map(|dy| parts(self.size[0]).map(move |dx| [dx, dy]))
        {
            let known = |&other: &[i32; 2]| self.orbit(other).any(|c| c.map(|c| c as i32) == shift);
            if self.fits(shift) && !shifts.iter().any(known) {
                shifts.push(shift);
            }
        }
        // A search has to close the torus along a whole line, so short lines are easier.
        shifts.sort_by_key(|&shift| self.periods(Some(shift)).into_iter().min());
        shifts
    }
}

/// The colour of a corner, as a variable plus an offset modulo C. Variable 0 is always 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    pub(super) variable: u32,
    pub(super) offset: u32,
}

/// The variables of a search, numbered from 1 in the order in which they get their colours.
#[derive(Debug)]
pub(super) struct Variables {
    pub(super) torus: Torus,
    pub(super) shift: Option<[i32; 2]>,
    /// Whether the order goes column by column.
    pub(super) by_columns: bool,
    /// One corner for each variable from 1 on.
    pub(super) order: Vec<[u32; 2]>,
    cells: Vec<Cell>,
}

impl Variables {
    /// Goes line by line through one corner of each orbit, in the direction with the shorter lines.
    pub(super) fn new(torus: Torus, shift: Option<[i32; 2]>) -> Self {
        let [across, up] = torus.periods(shift);
        let (by_columns, length) = (up < across, across.min(up));
        let lines =
            torus.size[0] * torus.size[1] / shift.map_or(1, |_| torus.colors.get()) / length;
        let order = lines_then_band(length, lines, (length * 3 / 8).min(lines));
        let order = order.map(|[x, y]| if by_columns { [y, x] } else { [x, y] });
        Self::with_order(torus, shift, by_columns, order.collect())
    }

    /// Begins, row by row, with the corners of the square of `inner` tiles at the origin.
    pub(super) fn around(torus: Torus, inner: u32) -> Self {
        let side = torus.size[0];
        let rest = lines_then_band(side, side, side - inner - 1).filter(|c| c[0].max(c[1]) > inner);
        let order = lines_then_band(inner + 1, inner + 1, 0).chain(rest);
        Self::with_order(torus, None, false, order.collect())
    }

    fn with_order(
        torus: Torus,
        shift: Option<[i32; 2]>,
        by_columns: bool,
        order: Vec<[u32; 2]>,
    ) -> Self {
        let [width, height] = torus.size;
        let mut cells = vec![Cell::default(); (width * height) as usize];
        for (variable, &corner) in (1..).zip(&order) {
            for offset in 0..shift.map_or(1, |_| torus.colors.get()) {
                let [x, y] = torus.moved(corner, shift.unwrap_or_default(), offset);
                cells[(y * width + x) as usize] = Cell { variable, offset };
            }
        }
        Self { torus, shift, by_columns, order, cells }
    }

    /// The cell at a corner, which may lie past the edge.
    pub(super) fn cell(&self, [x, y]: [u32; 2]) -> Cell {
        let [width, height] = self.torus.size;
        self.cells[(y % height * width + x % width) as usize]
    }

    /// The corners that `solution`, one colour for each step, gives from `origin` on.
    pub(super) fn grid(&self, solution: &[u8], origin: [u32; 2]) -> CornerGrid {
        let Torus { colors, size, .. } = self.torus;
        CornerGrid::from_rows(colors, size, true, |y, row| {
            for (x, corner) in (0..).zip(row) {
                let Cell { variable, offset } = self.cell([origin[0] + x, origin[1] + y as u32]);
                let color = u32::from(solution[variable as usize - 1]) + offset;
                *corner = (color % colors.get()) as u8;
            }
        })
    }
}

/// A rectangle line by line, but its last `band` lines crosswise. The hole that is left then shrinks
/// from all sides. A last whole line would have to complete two tiles with every colour.
fn lines_then_band(length: u32, lines: u32, band: u32) -> impl Iterator<Item = [u32; 2]> {
    let along = (0..lines - band).flat_map(move |y| (0..length).map(move |x| [x, y]));
    along.chain((0..length).flat_map(move |x| (lines - band..lines).map(move |y| [x, y])))
}
