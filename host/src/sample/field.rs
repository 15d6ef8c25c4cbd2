//! Core's endless point sets behind one interface, read in rectangles of 32.32 fixed-point cells.

use bluetile_core::{Cells, Region};

use crate::files::write::BLOCK_POINTS;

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
    pub(super) fn contains(self, position: Position) -> bool {
        (0..2).all(|axis| (self.min[axis]..self.max[axis]).contains(&position[axis]))
    }

    fn region(self) -> Option<Region> {
        Region::from_fixed(self.min, self.max).ok()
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
    /// whole rows, or parts of one row.
    pub(super) fn blocks(self, points_per_cell: u32) -> Blocks {
        let cells = (BLOCK_POINTS as u64 / u64::from(points_per_cell)).max(1);
        let size = self.region().map_or([0; 2], |region| region.cells().size().map(u64::from));
        let width = size[0].clamp(1, cells);
        let shape = [width, cells / width];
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

/// Receives positions, some at a time.
pub(super) type Visitor<'a> = &'a mut dyn FnMut(&[Position]);

/// An endless point set.
pub(super) trait Field: Send + Sync {
    /// Visits the points of one of [`Bounds::blocks`].
    fn visit_block(&self, region: Region, visitor: Visitor<'_>);

    /// On average.
    fn points_per_cell(&self) -> u32 {
        1
    }

    /// The number of points in `cells`, if there is a quick way to it.
    fn count_cells(&self, cells: Cells) -> Option<u64> {
        let _ = cells;
        None
    }

    /// The parts of a set that has classes.
    fn classes(&self) -> Vec<&dyn Field> {
        Vec::new()
    }

    /// The number of points in `bounds`. Where it can, it looks up only the rim.
    fn count(&self, bounds: Bounds) -> u64 {
        let first = bounds.min.map(|edge| (edge >> 32) + i64::from(edge as u32 != 0));
        let whole = Bounds {
            min: first.map(|cell| cell.saturating_mul(CELL)),
            max: bounds.max.map(|edge| (edge >> 32) * CELL),
        };
        match whole.region().and_then(|region| self.count_cells(region.cells())) {
            Some(count) => {
                let rim = bounds.without(whole).map(|side| self.count_one_by_one(side));
                rim.into_iter().fold(count, u64::saturating_add)
            }
            None => self.count_one_by_one(bounds),
        }
    }

    /// Visits the points in `bounds`, block by block.
    fn visit(&self, bounds: Bounds, visitor: Visitor<'_>) {
        let blocks = bounds.blocks(self.points_per_cell());
        for region in (0..blocks.count()).filter_map(|index| blocks.get(index).region()) {
            self.visit_block(region, visitor);
        }
    }

    fn count_one_by_one(&self, bounds: Bounds) -> u64 {
        use rayon::prelude::*;
        let blocks = bounds.blocks(self.points_per_cell());
        let count_block = |index| {
            let mut count = 0;
            self.visit(blocks.get(index), &mut |positions| count += positions.len() as u64);
            count
        };
        (0..blocks.count()).into_par_iter().map(count_block).sum()
    }
}
