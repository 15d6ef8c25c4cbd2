//! Core's endless point sets behind one interface, read in rectangles of 32.32 fixed-point cells.

use bluetile_core::{CellSampler, Cells, Point, Region, White};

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

    /// Cuts the rectangle into pieces of at most [`BLOCK_POINTS`] cells, in row order: bands of
    /// whole rows, or parts of one row.
    pub(super) fn blocks(self) -> Blocks {
        let size = self.region().map_or([0; 2], |region| region.cells().size().map(u64::from));
        let width = size[0].clamp(1, BLOCK_POINTS as u64);
        let shape = [width, BLOCK_POINTS as u64 / width];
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

/// An endless point set with one point per cell on average.
pub(super) trait Field: Send + Sync {
    /// Visits the points of one of [`Bounds::blocks`], in row order.
    fn visit_block(&self, region: Region, visitor: Visitor<'_>);

    /// The number of points in `bounds`.
    fn count(&self, bounds: Bounds) -> u64 {
        self.count_one_by_one(bounds)
    }

    /// Visits the points in `bounds`, in row order.
    fn visit(&self, bounds: Bounds, visitor: Visitor<'_>) {
        let blocks = bounds.blocks();
        for region in (0..blocks.count()).filter_map(|index| blocks.get(index).region()) {
            self.visit_block(region, visitor);
        }
    }

    fn count_one_by_one(&self, bounds: Bounds) -> u64 {
        use rayon::prelude::*;
        let blocks = bounds.blocks();
        let count_block = |index| {
            let mut count = 0;
            self.visit(blocks.get(index), &mut |positions| count += positions.len() as u64);
            count
        };
        (0..blocks.count()).into_par_iter().map(count_block).sum()
    }
}

/// A set with exactly one point per cell.
pub(super) struct Stratified<S>(pub(super) S);

impl<S: CellSampler + Send + Sync> Field for Stratified<S> {
    fn visit_block(&self, region: Region, visitor: Visitor<'_>) {
        let cells: Cells = region.cells();
        let mut offsets = vec![[0; 2]; cells.count() as usize];
        self.0.fill_offsets(cells, &mut offsets).expect("there is one element per cell");
        let ([x0, y0], width) = (cells.first(), cells.size()[0] as usize);
        let mut positions = vec![[0; 2]; width];
        let last_row = cells.size()[1] as usize - 1;
        for (j, row) in offsets.chunks_exact(width).enumerate() {
            let point = |i: usize| Point { cell: [x0 + i as i32, y0 + j as i32], offset: row[i] };
            if j == 0 || j == last_row || width == 1 {
                let mut kept = 0;
                for point in (0..width).map(point) {
                    positions[kept] = point.to_fixed();
                    kept += usize::from(region.contains(point));
                }
                visitor(&positions[..kept]);
            } else {
                // Only the two ends of an inner row can be outside.
                for (i, position) in positions.iter_mut().enumerate() {
                    *position = point(i).to_fixed();
                }
                let outside = |i| usize::from(!region.contains(point(i)));
                visitor(&positions[outside(0)..width - outside(width - 1)]);
            }
        }
    }

    /// Whole cells count one each, so only the rim is looked up.
    fn count(&self, bounds: Bounds) -> u64 {
        let first = bounds.min.map(|edge| (edge >> 32) + i64::from(edge as u32 != 0));
        let end = bounds.max.map(|edge| edge >> 32);
        if first[0] >= end[0] || first[1] >= end[1] {
            return self.count_one_by_one(bounds);
        }
        let whole = Bounds { min: first.map(|c| c * CELL), max: end.map(|c| c * CELL) };
        let rim: u64 = bounds.without(whole).map(|side| self.count_one_by_one(side)).iter().sum();
        end[0].abs_diff(first[0]) * end[1].abs_diff(first[1]) + rim
    }
}

impl Field for White {
    fn visit_block(&self, region: Region, visitor: Visitor<'_>) {
        visitor(&self.points(region).map(Point::to_fixed).collect::<Vec<_>>());
    }
}
