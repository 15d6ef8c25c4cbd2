//! A neighbour grid in space that grows point by point, and keeps only the cells that are used.

use crate::domain::vector3::{Vector3, length_squared, shortest, sub};

const NONE: u32 = u32::MAX;

/// Points whose coordinates are not negative. Cells share a list if their hashes agree.
pub(crate) struct HashGrid {
    pub(crate) points: Vec<Vector3>,
    period: Vector3,
    cells_per_unit: Vector3,
    /// The cells in a period.
    cells: [i64; 3],
    last_in_list: Vec<u32>,
    earlier: Vec<u32>,
}

impl HashGrid {
    /// Twice the usual reach is a good `side` for a cell.
    pub(crate) fn new(side: f64, period: Vector3) -> Self {
        let cells = period.map(|period| ((period / side) as i64).clamp(1, 1 << 60));
        let per_unit = |axis: usize| match period[axis] {
            f64::INFINITY => side.recip(),
            period => cells[axis] as f64 / period,
        };
        let (points, earlier) = Default::default();
        let cells_per_unit = [0, 1, 2].map(per_unit);
        Self { points, period, cells_per_unit, cells, last_in_list: vec![NONE; 64], earlier }
    }

    #[inline(always)]
    fn line(&self, axis: usize, at: f64) -> i64 {
        // A reach can be any multiple of a thin period.
        let at = (at * self.cells_per_unit[axis]).clamp(-1e18, 1e18);
        at as i64 - i64::from(at < 0.0)
    }

    #[inline(always)]
    fn list(&self, cell: [i64; 3]) -> usize {
        let wrapped = |axis: usize| match cell[axis] {
            at if (0..self.cells[axis]).contains(&at) => at as u64,
            at => at.rem_euclid(self.cells[axis]) as u64,
        };
        // Cells that follow each other along x do so in memory too.
        let row = wrapped(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            ^ wrapped(2).wrapping_mul(0xc2b2_ae3d_27d4_eb4f);
        (row >> 32).wrapping_add(wrapped(0)) as usize & (self.last_in_list.len() - 1)
    }

    pub(crate) fn insert(&mut self, point: Vector3) {
        self.points.push(point);
        if 2 * self.points.len() > self.last_in_list.len() {
            self.last_in_list = vec![NONE; 2 * self.last_in_list.len()];
            self.earlier.clear();
        }
        for index in self.earlier.len()..self.points.len() {
            let list = self.list([0, 1, 2].map(|axis| self.line(axis, self.points[index][axis])));
            self.earlier.push(std::mem::replace(&mut self.last_in_list[list], index as u32));
        }
    }

    /// Whether `test(index, distance²)` holds for any point nearer to `centre` than `reach`. It may
    /// see one twice.
    #[inline]
    pub(crate) fn any_within(
        &self,
        centre: Vector3,
        reach: f64,
        mut test: impl FnMut(usize, f64) -> bool,
    ) -> bool {
        let span = |axis: usize| {
            let first = self.line(axis, centre[axis] - reach);
            first..(self.line(axis, centre[axis] + reach) + 1).min(first + self.cells[axis])
        };
        let (columns, rows) = (span(0), span(1));
        for z in span(2) {
            for y in rows.clone() {
                for x in columns.clone() {
                    let mut index = self.last_in_list[self.list([x, y, z])];
                    while index != NONE {
                        let point = self.points[index as usize];
                        let squared = length_squared(shortest(sub(point, centre), self.period));
                        if squared < reach * reach && test(index as usize, squared) {
                            return true;
                        }
                        index = self.earlier[index as usize];
                    }
                }
            }
        }
        false
    }
}
