//! An AA pattern point by point. It goes along each row of sites, straight from one column that
//! meets the row to the next.

use super::table::displacement;
use super::{Aa, AaTable, FRACTION_BITS, PHASE_STEP, fraction, site};
use crate::buffered::{self, Batch, Cursor};
use crate::{Point, Region, entries, simd};

/// What a phase gains from one cell to the next. It is 0.42 of a turn, so of any three columns in a
/// row at least one has each parity.
const CELL_STEP: u32 = PHASE_STEP << 1;

/// A microcontroller has no stack to spare for [`Buckets`], and searches for every ID.
const BUCKETS: usize = if simd::AVAILABLE { 256 } else { 0 };

/// The indices, in buckets by their top byte.
#[derive(Clone)]
struct Buckets {
    /// The ID of the lowest index in each, and the highest index that has that ID.
    ids: [u8; BUCKETS],
    ends: [u32; BUCKETS],
    /// Whether any holds several thresholds.
    is_crowded: bool,
}

impl Buckets {
    #[inline(always)]
    fn new(table: &AaTable) -> Self {
        let mut buckets = Self { ids: [0; BUCKETS], ends: [0; BUCKETS], is_crowded: false };
        let mut start = 0;
        for id in 0..if simd::AVAILABLE { table.id_count() as usize } else { 0 } {
            let last = table.threshold(id + 1).map_or(u32::MAX, |next| next - 1);
            let end = (last >> 24) as usize + 1;
            buckets.is_crowded |= start == end && last != u32::MAX;
            for bucket in start..end {
                (buckets.ids[bucket], buckets.ends[bucket]) = (id as u8, last);
            }
            start = end;
        }
        buckets
    }

    /// [`AaTable::id`].
    #[inline(always)]
    fn id(&self, table: &AaTable, phase: u32) -> usize {
        let (index, bucket) = (phase << 1, (phase << 1) as usize >> 24);
        let (Some(&lowest), Some(&last)) = (self.ids.get(bucket), self.ends.get(bucket)) else {
            return 0;
        };
        let mut id = usize::from(lowest) + usize::from(index > last);
        while self.is_crowded && table.threshold(id + 1).is_some_and(|next| next <= index) {
            id += 1;
        }
        id
    }
}

#[derive(Clone)]
pub(super) struct Points<'a> {
    pattern: Aa<'a>,
    region: Region,
    buckets: Buckets,
    /// The cell of the present row, and its half.
    y: i32,
    half: u32,
    /// The rows of cells above it that may have a point in the region.
    rows_left: u32,
    displacements: &'a [[u8; 4]],
    /// The cell of the last column that was looked at, and the number of those east of it.
    x: i32,
    columns_left: u32,
    /// Its phase, with the top bit clear if it meets the row.
    phase: u32,
}

impl<'a> Points<'a> {
    #[inline(always)]
    pub(super) fn new(pattern: Aa<'a>, region: Region) -> Self {
        let (cells, margin) = (region.cells(), pattern.table.margin());
        // It starts at the end of the row before the first.
        Self {
            pattern,
            region,
            buckets: Buckets::new(&pattern.table),
            y: cells.first()[1].wrapping_sub_unsigned(margin + 1),
            half: 1,
            rows_left: cells.size()[1].saturating_add(2 * margin),
            displacements: &[],
            x: 0,
            columns_left: 0,
            phase: 0,
        }
    }

    #[inline(always)]
    fn start_next_row(&mut self) -> Option<()> {
        self.rows_left = self.rows_left.checked_sub(self.half)?;
        (self.y, self.half) = (self.y.wrapping_add_unsigned(self.half), self.half ^ 1);
        let (pattern, cells, margin) =
            (&self.pattern, self.region.cells(), self.pattern.table.margin());
        let row_phase = pattern.phase(1, self.y, self.half);
        self.displacements = pattern.table.row(row_phase);
        self.x = cells.first()[0].wrapping_sub_unsigned(margin + 1);
        self.columns_left = cells.size()[0].saturating_add(2 * margin);
        self.phase = pattern.phase(0, self.x, self.half) ^ (row_phase >> 31 ^ self.half) << 31;
        Some(())
    }
}

/// How many cells east of a column with this phase the next one meets the row.
#[inline(always)]
fn step_from(phase: u32) -> u32 {
    let next = phase.wrapping_add(CELL_STEP);
    1 + (next >> 31) + ((next & next.wrapping_add(CELL_STEP)) >> 31)
}

impl Cursor for Points<'_> {
    /// A part of a row.
    #[inline]
    fn advance(&mut self, batch: &mut Batch) -> Option<usize> {
        if self.columns_left < step_from(self.phase) {
            self.start_next_row()?;
        }
        let (table, displacements, west) = (self.pattern.table, self.displacements, self.x);
        let offset = [fraction(site(0, self.half)); 2];
        let [mut x, y] = Point { cell: [west, self.y], offset }.to_fixed();
        let (mut phase, mut columns_left, mut length) = (self.phase, self.columns_left, 0);
        while let Some(position) = batch.get_mut(length) {
            let step = step_from(phase);
            let Some(left) = columns_left.checked_sub(step) else { break };
            phase = phase.wrapping_add(step.wrapping_mul(CELL_STEP));
            (x, columns_left) = (x.wrapping_add(i64::from(step) << 32), left);
            let [dx, dy] =
                displacement(entries::word(displacements, self.buckets.id(&table, phase)));
            let moved =
                |site: i64, by: i32| site.wrapping_add(i64::from(by) << (32 - FRACTION_BITS));
            *position = [moved(x, dx), moved(y, dy)];
            length += 1;
        }
        (self.x, self.phase, self.columns_left) = ((x >> 32) as i32, phase, columns_left);

        let margin = table.margin() as i32;
        let lowest = [west.wrapping_sub(margin), self.y.wrapping_sub(margin)];
        let highest = [self.x.wrapping_add(margin + 1), self.y.wrapping_add(margin + 1)];
        let inside = |cell| self.region.contains(Point { cell, offset: [0; 2] });
        if lowest[0] < highest[0] && lowest[1] < highest[1] && inside(lowest) && inside(highest) {
            return Some(length);
        }
        buffered::retain(batch, length, &self.region)
    }
}

impl Iterator for Points<'_> {
    type Item = Point;

    #[inline(always)]
    fn next(&mut self) -> Option<Point> {
        loop {
            let step = step_from(self.phase);
            let Some(columns_left) = self.columns_left.checked_sub(step) else {
                self.start_next_row()?;
                continue;
            };
            (self.x, self.columns_left) = (self.x.wrapping_add_unsigned(step), columns_left);
            self.phase = self.phase.wrapping_add(step.wrapping_mul(CELL_STEP));
            let id = self.pattern.table.id(self.phase);
            let [dx, dy] = displacement(entries::word(self.displacements, id.into()));
            let [dx, dy] = [dx + site(0, self.half), dy + site(0, self.half)];
            let point = Point {
                cell: [
                    self.x.wrapping_add(dx >> FRACTION_BITS),
                    self.y.wrapping_add(dy >> FRACTION_BITS),
                ],
                offset: [fraction(dx), fraction(dy)],
            };
            if self.region.contains(point) {
                return Some(point);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    extern crate std;
    use std::vec::Vec;

    use super::*;
    use crate::Cells;

    #[test]
    fn microcontrollers_get_the_same_points_however_close_the_thresholds() {
        let mut crowded = Vec::from([6, 0, 0, 2]);
        let thresholds = [0u32, 1 << 22, 1 << 23, 1 << 24, 0xff10_0000, 0xff80_0000];
        crowded.extend(thresholds.into_iter().flat_map(u32::to_le_bytes));
        crowded.extend((0..72i16).flat_map(|part| (7 * part - 250).to_le_bytes()));
        let region = Region::from(Cells::new([-700, 5], [1500, 9]).unwrap());
        for table in [AaTable::BLUE, AaTable::PINK, AaTable::from_payload(&crowded).unwrap()] {
            let pattern = Aa::new(table, 3);
            assert!(Points::new(pattern, region).eq(crate::Sampler::points(&pattern, region)));
        }
    }
}
