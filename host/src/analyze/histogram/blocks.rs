//! Points rounded to integers and sorted into blocks, each of which is paired with the same runs of
//! neighbours.

use std::ops::Range;

use super::bins::PairBins;
use crate::analyze::ground::{Budget, Work};
use crate::analyze::unfit;
use crate::geometry::Grid;
use crate::job::check_cancelled;
use crate::{Boundary, Error, PointSet, Progress, Result};

/// The most points that are paired with the same runs of neighbours.
pub(super) const BLOCK_POINTS: usize = 64;

/// The side of a grid cell that holds about one block, in mean spacings.
const CELL_SIDE: f64 = 8.0;

/// How far the bins may reach in rounded units, so that squared distances are exact in the kernels.
const MAX_REACH: f64 = (1 << 24) as f64;

/// The longest side in rounded units. An offset to a periodic copy is at most twice that, and must
/// fit into 32 bits.
const MAX_SIDE: f64 = ((1 << 30) - 1) as f64;

/// The share by which bins that should end at half the torus may pass it through rounding.
const REACH_TOLERANCE: f64 = 1e-9;

/// Rounded points, sorted into blocks of near neighbours.
pub(super) struct PairBlocks {
    pub(super) grid: Grid<2>,
    pub(super) blocks: Vec<Block>,
    pub(super) bins: PairBins,
    pub(super) width_bits: u32,
    /// The number of pairs to look at.
    pub(super) pairs: u64,
}

/// Consecutive slots of the grid, and the box that holds all that is in reach of them.
pub(super) struct Block {
    pub(super) slots: Range<usize>,
    low: [f64; 2],
    high: [f64; 2],
}

impl PairBlocks {
    pub(super) fn new(
        points: &PointSet,
        boundary: Boundary,
        bins: PairBins,
        budget: Budget,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let (window, (width, reach)) = (points.window(), bins.width_and_reach()?);
        let size = window.size().map(|side| side / width);
        if boundary == Boundary::Torus
            && 2.0 * reach > size[0].min(size[1]) * (1.0 + REACH_TOLERANCE)
        {
            return Err(Error::Argument("the bins reach past half the side of the torus".into()));
        }
        let finest = (MAX_REACH / reach).min(MAX_SIDE / size[0].max(size[1]));
        if finest < 2.0 {
            return Err(unfit("the window is too long for bins so narrow"));
        }
        let width_bits = (finest as u32).ilog2();
        let scale = f64::from(1u32 << width_bits);
        let round = |length: f64| (length / width * scale).round();
        let place = |point: &[f64; 2]| [0, 1].map(|axis| round(point[axis] - window.min()[axis]));
        let rounded: Vec<_> = points.xy().iter().map(place).collect();
        let cell_side = CELL_SIDE * round(window.mean_spacing(points.len().max(1) as u64));
        check_cancelled(progress)?;
        let grid = Grid::new(&rounded, [0.0; 2], window.size().map(round), boundary, cell_side);
        check_cancelled(progress)?;
        let blocks = blocks(&grid, 2.0 * cell_side, reach * scale);
        let sorted = Self { grid, blocks, bins, width_bits, pairs: 0 };
        let mut pairs = 0;
        for block in &sorted.blocks {
            check_cancelled(progress)?;
            sorted.for_each_run(block, |run, _| pairs += (block.slots.len() * run.len()) as u64);
        }
        budget.check(Work::Counting, pairs, points.len())?;
        Ok(Self { pairs, ..sorted })
    }

    /// Calls `visit(slots, shift)` for runs that hold the later partners of the points of `block`.
    #[inline(always)]
    pub(super) fn for_each_run(
        &self,
        block: &Block,
        mut visit: impl FnMut(Range<usize>, [f64; 2]),
    ) {
        self.grid.for_each_run(
            block.low,
            block.high,
            #[inline(always)]
            |run, shift| {
                let later = run.start.max(block.slots.start + 1)..run.end;
                if !later.is_empty() {
                    visit(later, shift);
                }
            },
        );
    }
}

/// Cuts the slots into blocks no wider than `extent`, so that none spans the end of a row of cells.
fn blocks(grid: &Grid<2>, extent: f64, reach: f64) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for slot in 0..grid.order().len() {
        let point = grid.point(slot);
        let (low, high) = (point.map(|at| at - reach), point.map(|at| at + reach));
        let takes = |block: &&mut Block| {
            let near =
                |axis: usize| (grid.point(block.slots.start)[axis] - point[axis]).abs() <= extent;
            block.slots.len() < BLOCK_POINTS && near(0) && near(1)
        };
        match blocks.last_mut().filter(takes) {
            Some(block) => {
                block.slots.end += 1;
                block.low = [0, 1].map(|axis| block.low[axis].min(low[axis]));
                block.high = [0, 1].map(|axis| block.high[axis].max(high[axis]));
            }
            None => blocks.push(Block { slots: slot..slot + 1, low, high }),
        }
    }
    blocks
}
