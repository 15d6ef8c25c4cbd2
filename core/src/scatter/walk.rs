//! The kept points of a rectangle cell by cell, for a processor with no vector unit and little stack.

use core::ops::Range;

use super::parts::{LaidTile, Parts};
use super::table::SIDE;
use super::{Density, RankedPoint, Scatter};
use crate::Cells;
use crate::encoding::Encoding;

/// The point in a column and a row if it is kept, given the `limits` of its part.
#[inline(always)]
fn kept<D: Density + Clone>(
    scatter: &Scatter<'_, D>,
    tile: LaidTile<'_>,
    [least, most]: [u16; 2],
    [x, y]: [usize; 2],
) -> Option<RankedPoint> {
    let first = scatter.ranking.first;
    if u32::from(tile.data.high_ranks[y % SIDE][x % SIDE]) << 8
        >= u32::from(first) + u32::from(most)
    {
        return None;
    }
    let found = tile.point([x, y]);
    let rank = found.rank.wrapping_sub(first);
    (rank < least || rank < most && scatter.keeps(found)).then_some(found)
}

#[inline]
pub(super) fn points<'a, D: Density + Clone>(
    scatter: Scatter<'a, D>,
    cells: Cells,
) -> impl Iterator<Item = RankedPoint> + Clone + use<'a, D> {
    let tile = scatter.ranking.tile_at(cells.first());
    let mut rows =
        Rows { scatter, parts: Parts::of(cells), tile, limits: [0; 2], columns: 0..0, rows: 0..0 };
    let (mut bits, mut x, mut y) = (0, 0, 0);
    core::iter::from_fn(
        #[inline(always)]
        move || {
            while bits == 0 {
                (bits, x, y) = rows.advance()?;
            }
            while bits & 1 == 0 {
                (bits, x) = (bits >> 1, x + 1);
            }
            let found = rows.tile.point([x, y]);
            (bits, x) = (bits >> 1, x + 1);
            Some(found)
        },
    )
}

/// The rows of one part after another.
#[derive(Clone)]
struct Rows<'a, D> {
    scatter: Scatter<'a, D>,
    parts: Parts,
    tile: LaidTile<'a>,
    limits: [u16; 2],
    columns: Range<usize>,
    rows: Range<usize>,
}

impl<D: Density + Clone> Rows<'_, D> {
    /// A bit for each kept point of the next row, the column of the lowest bit, and the row. As a call
    /// of its own, it leaves the registers to the caller's loop.
    #[inline(never)]
    fn advance(&mut self) -> Option<(u32, usize, usize)> {
        while self.rows.is_empty() {
            let part = self.parts.advance(&self.scatter.ranking)?;
            if let Some(limits) = part.limits(&self.scatter) {
                (self.tile, self.limits) =
                    (self.scatter.ranking.tile_at(part.cells.first()), limits);
                (self.columns, self.rows) = (part.along(0), part.along(1));
            }
        }
        let y = self.rows.next()?;
        let is_kept = |x| kept(&self.scatter, self.tile, self.limits, [x, y]).is_some();
        let bits = self.columns.clone().rev().fold(0, |bits, x| bits << 1 | u32::from(is_kept(x)));
        Some((bits, self.columns.start, y))
    }
}

#[inline]
pub(super) fn count<D: Density + Clone>(scatter: &Scatter<'_, D>, cells: Cells) -> u64 {
    points(scatter.clone(), cells).fold(0, |count, _| count + 1)
}

#[inline]
pub(super) fn fill<D: Density + Clone, E: Encoding>(
    scatter: &Scatter<'_, D>,
    cells: Cells,
    encoding: E,
    mut out: &mut [[E::Coordinate; 2]],
) -> Option<usize> {
    let (mut parts, capacity, format) = (Parts::of(cells), out.len(), encoding.format());
    while let Some(part) = parts.advance(&scatter.ranking) {
        let Some(limits) = part.limits(scatter) else { continue };
        let tile = scatter.ranking.tile_at(part.cells.first());
        for y in part.along(1) {
            for x in part.along(0) {
                if let Some(RankedPoint { point, .. }) = kept(scatter, tile, limits, [x, y]) {
                    let index = |i: usize| point.cell[i].wrapping_sub(cells.first()[i]) as u32;
                    let word = |i: usize| format.word(i, index(i), point.offset[i]);
                    *out.split_off_first_mut()? = encoding.finish([word(0), word(1)]);
                }
            }
        }
    }
    Some(capacity - out.len())
}
