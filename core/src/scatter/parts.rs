//! A rectangle of cells, cut where the tiles meet.

use core::ops::Range;

use super::lookup::Ranking;
use super::table::{SIDE, TileData};
use super::{Density, RankedPoint, Scatter};
use crate::{Cells, Point};

/// A tile at one place of the plane.
#[derive(Clone, Copy)]
pub(super) struct LaidTile<'a> {
    pub(super) data: TileData<'a>,
    /// The cell of its first column and row, which may have wrapped round the plane.
    pub(super) corner: [i32; 2],
    /// The low bits of all its ranks. They differ from place to place, which makes the count follow
    /// the density in steps far finer than a point to a tile.
    pub(super) fine_rank: u16,
}

impl LaidTile<'_> {
    /// The point in a column and a row.
    #[inline(always)]
    pub(super) fn point(self, [x, y]: [usize; 2]) -> RankedPoint {
        let cell = [self.corner[0].wrapping_add(x as i32), self.corner[1].wrapping_add(y as i32)];
        let [east, north] = self.data.steps([x, y]);
        let point = Point { cell, offset: [east << 24, north << 24] };
        RankedPoint { point, rank: self.data.rank([x, y]) | self.fine_rank }
    }
}

/// Some cells of one tile.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) cells: Cells,
    /// The column and the row of the tile in which they start.
    pub(super) start: [usize; 2],
}

impl Part {
    /// Its columns or its rows of the tile.
    #[inline(always)]
    pub(super) fn along(self, axis: usize) -> Range<usize> {
        self.start[axis % 2]..self.start[axis % 2] + self.cells.size()[axis % 2] as usize
    }

    /// How many of the layer's ranks are kept here at least and at most, unless none is.
    #[inline(always)]
    pub(super) fn limits<D: Density>(self, scatter: &Scatter<'_, D>) -> Option<[u16; 2]> {
        let [least, most] = scatter.density.bounds(self.cells);
        let limits = [scatter.ranking.kept_ranks(least), scatter.ranking.kept_ranks(most)];
        (limits[1] > 0).then_some(limits)
    }
}

/// The parts of a rectangle that are yet to be read.
#[derive(Clone)]
pub(super) struct Parts {
    cells: Cells,
    next: Option<[i32; 2]>,
}

impl Parts {
    #[inline(always)]
    pub(super) fn of(cells: Cells) -> Self {
        Self { cells, next: Some(cells.first()) }
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, ranking: &Ranking<'_>) -> Option<Part> {
        let (first, last) = (self.next?, self.cells.last());
        let start = ranking.within_tile(first);
        let side = |i: usize| last[i].abs_diff(first[i]).min((SIDE - 1 - start[i]) as u32) + 1;
        let cells = Cells::new(first, [side(0), side(1)]).ok()?;
        let [east, north] = cells.last();
        self.next = if east < last[0] {
            Some([east + 1, first[1]])
        } else {
            self.cells.after([east, north])
        };
        Some(Part { cells, start })
    }
}
