//! Rectangles of 32.32 fixed-point cells, and the blocks in which they are read.

use bluetile_core::{Cells, Region};

use crate::files::write::BLOCK_POINTS;
use crate::job::{check_cancelled, parallel};
use crate::{Progress, Result};

/// One cell, in fixed point.
pub(super) const CELL: i64 = 1 << 32;

/// A position in 32.32 fixed-point cells.
pub(super) type Position = [i64; 2];

/// A half-open rectangle. Unlike a [`Region`], it may be empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub(super) min: Position,
    pub(super) max: Position,
}

impl Bounds {
    /// It has no branch, since loops ask it of points that are as often outside as inside.
    #[inline(always)]
    pub(super) fn contains(self, [x, y]: Position) -> bool {
        (self.min[0] <= x) & (x < self.max[0]) & (self.min[1] <= y) & (y < self.max[1])
    }

    /// The cells that it touches, unless it is empty.
    pub(super) fn cells(self) -> Option<Cells> {
        Region::from_fixed(self.min, self.max).ok().map(|region| region.cells())
    }

    /// The cells that lie wholly within.
    pub(super) fn whole_cells(self) -> Self {
        let first = self.min.map(|edge| (edge >> 32) + i64::from(edge as u32 != 0));
        Self {
            min: first.map(|cell| cell.saturating_mul(CELL)),
            max: self.max.map(|edge| (edge >> 32) * CELL),
        }
    }

    /// What is left around `hole`, which must lie within.
    pub(super) fn without(self, hole: Self) -> [Self; 4] {
        [
            Self { min: self.min, max: [self.max[0], hole.min[1]] },
            Self { min: [self.min[0], hole.min[1]], max: [hole.min[0], hole.max[1]] },
            Self { min: [hole.max[0], hole.min[1]], max: [self.max[0], hole.max[1]] },
            Self { min: [self.min[0], hole.max[1]], max: self.max },
        ]
    }

    /// Cuts the rectangle into pieces of about [`BLOCK_POINTS`] points, in row order: bands of
    /// whole rows, or parts of one row. Their shape fixes the order of the points.
    pub(super) fn blocks(self, points_per_cell: u32) -> Blocks {
        let cells = (BLOCK_POINTS as u64 / u64::from(points_per_cell)).max(1);
        let width = self.size_in_cells()[0].clamp(1, cells);
        self.blocks_of([width, cells / width])
    }

    /// Cuts it into pieces of about [`BLOCK_POINTS`] cells that are as square as it allows.
    pub(super) fn squares(self) -> Blocks {
        let (cells, [across, up]) = (BLOCK_POINTS as u64, self.size_in_cells());
        let width = across.clamp(1, cells / up.clamp(1, cells.isqrt()));
        self.blocks_of([width, cells / width])
    }

    fn size_in_cells(self) -> [u64; 2] {
        self.cells().map_or([0; 2], |cells| cells.size().map(u64::from))
    }

    fn blocks_of(self, shape: [u64; 2]) -> Blocks {
        let size = self.size_in_cells();
        Blocks { bounds: self, shape, grid: [0, 1].map(|axis| size[axis].div_ceil(shape[axis])) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Blocks {
    bounds: Bounds,
    /// The cells per block.
    shape: [u64; 2],
    /// The blocks each way.
    grid: [u64; 2],
}

impl Blocks {
    pub(super) fn count(self) -> u64 {
        self.grid[0] * self.grid[1]
    }

    pub(super) fn get(self, index: u64) -> Bounds {
        let Bounds { min, max } = self.bounds;
        let place = [index % self.grid[0], index / self.grid[0]];
        let edge = |axis: usize, blocks: u64| {
            let cell = (min[axis] >> 32) + (blocks * self.shape[axis]) as i64;
            cell.saturating_mul(CELL).clamp(min[axis], max[axis])
        };
        Bounds {
            min: [0, 1].map(|axis| edge(axis, place[axis])),
            max: [0, 1].map(|axis| edge(axis, place[axis] + 1)),
        }
    }
}

/// The sum of `count_block` over so many blocks, on all threads if they are many.
pub(super) fn sum_blocks(
    blocks: u64,
    progress: &dyn Progress,
    count_block: &(dyn Fn(u64) -> u64 + Sync),
) -> Result<u64> {
    /// Fewer blocks take about as long as waking another thread.
    const LEAST_SHARED: u64 = 16;
    const MOST_PIECES: u64 = 256;
    let length = blocks.div_ceil(MOST_PIECES).max(LEAST_SHARED);
    let count = |index| check_cancelled(progress).map(|()| count_block(index));
    let piece = |first: u64| (first..blocks.min(first + length)).map(count).sum::<Result<u64>>();
    parallel::map((0..blocks).step_by(length as usize), piece).into_iter().sum()
}

/// The least number above `low` and up to `high` that passes `test`, which must fail up to some
/// number and pass from there on.
pub(super) fn first_where(mut low: i64, mut high: i64, test: impl Fn(i64) -> bool) -> i64 {
    while low.abs_diff(high) > 1 {
        let middle = low.midpoint(high);
        if test(middle) { high = middle } else { low = middle }
    }
    high
}
