//! Exact counts of pairs by distance and by difference, on the CPU or a GPU.
//!
//! Positions are rounded once, to integers at which a bin is a power of two wide. Both back ends
//! bin those integers without further error, so their counts are identical.

mod cpu;
#[cfg(feature = "gpu")]
mod gpu;

use std::ops::Range;

use super::too_costly;
use crate::backend::Device;
use crate::geometry::Grid;
use crate::{Backend, Boundary, Error, PointSet, Progress, Result};

/// The most points that are paired with the same runs of neighbours.
const BLOCK_POINTS: usize = 64;

/// The side of a grid cell that holds about one block, in mean spacings.
const CELL_SIDE: f64 = 8.0;

/// The most pairs to look at, beyond [`PAIRS_PER_POINT`] for each point: some seconds on a CPU.
const MAX_PAIRS: u64 = 1 << 33;
const PAIRS_PER_POINT: u64 = 1 << 10;

/// From this many pairs, a second's work for a CPU core, a hardware GPU is worth starting.
const GPU_PAIRS: u64 = 1 << 30;

/// How pairs are binned. Widths are in the window's units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PairBins {
    /// By distance, from zero up. Each pair counts once.
    Distance {
        /// The number of bins, at most 2¹⁵.
        count: u32,
        /// The width of a bin.
        width: f64,
    },
    /// By difference, in a square of bins, row by row from the lowest y, whose middle one is
    /// centred on zero. Each pair counts twice, once in each direction.
    Difference {
        /// The number of bins on each side of the middle one, at most 2¹⁰.
        radius: u32,
        /// The width of a bin.
        width: f64,
    },
}

impl PairBins {
    fn len(self) -> usize {
        match self {
            Self::Distance { count, .. } => count as usize,
            Self::Difference { radius, .. } => (2 * radius as usize + 1).pow(2),
        }
    }

    /// The width of a bin, and how many of them the histogram reaches from zero.
    fn width_and_reach(self) -> Result<(f64, f64)> {
        match self {
            Self::Distance { count: count @ 1..=32_768, width } if width > 0.0 => {
                Ok((width, count.into()))
            }
            Self::Difference { radius: radius @ 1..=1024, width } if width > 0.0 => {
                Ok((width, f64::from(radius) + 0.5))
            }
            _ => Err(Error::Argument(format!("{self:?} has no bins, too many, or no width"))),
        }
    }
}

/// Counts the pairs of `points` in each bin, with no edge correction and leaving z aside. Positions
/// count to about 2⁻²⁴ of the reach of the bins, or 2⁻³⁰ of the window if that is coarser.
///
/// ```
/// use bluetile::analyze::{PairBins, pair_histogram};
/// use bluetile::{Backend, Boundary, PointSet, Silent, Window};
///
/// let points = PointSet::new(Window::UNIT, vec![[0.1, 0.5], [0.95, 0.5], [0.15, 0.5]])?;
/// let bins = PairBins::Distance { count: 3, width: 0.08 };
/// assert_eq!(pair_histogram(&points, Boundary::Torus, bins, Backend::Cpu, &Silent)?, [1, 1, 1]);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If the bins reach past half the shorter side of a torus, there are too many pairs in reach, or
/// the GPU fails.
pub fn pair_histogram(
    points: &PointSet,
    boundary: Boundary,
    bins: PairBins,
    backend: Backend,
    progress: &dyn Progress,
) -> Result<Vec<u64>> {
    let job = Job::new(points, boundary, bins)?;
    job.run(backend.device(job.pairs >= GPU_PAIRS, progress)?.as_ref(), progress)
}

/// [`pair_histogram`] on a device that is already open, or on the CPU.
pub(crate) fn count(
    points: &PointSet,
    boundary: Boundary,
    bins: PairBins,
    device: Option<&Device>,
    progress: &dyn Progress,
) -> Result<Vec<u64>> {
    Job::new(points, boundary, bins)?.run(device, progress)
}

/// Rounded points, sorted into blocks of near neighbours.
struct Job {
    grid: Grid<2>,
    blocks: Vec<Block>,
    bins: PairBins,
    width_bits: u32,
    /// The number of pairs to look at.
    pairs: u64,
}

/// Consecutive slots of the grid, and the box that holds all that is in reach of them.
struct Block {
    slots: Range<usize>,
    low: [f64; 2],
    high: [f64; 2],
}

impl Job {
    fn new(points: &PointSet, boundary: Boundary, bins: PairBins) -> Result<Self> {
        let (window, (width, reach)) = (points.window(), bins.width_and_reach()?);
        let size = window.size().map(|side| side / width);
        if boundary == Boundary::Torus && 2.0 * reach > size[0].min(size[1]) * (1.0 + 1e-9) {
            return Err(Error::Argument("the bins reach past half the side of the torus".into()));
        }
        // An offset to a periodic copy is at most twice the window, and must fit into 32 bits.
        let finest = (2f64.powi(24) / reach).min((2f64.powi(30) - 1.0) / size[0].max(size[1]));
        if finest < 2.0 {
            return Err(super::unfit("the window is too long for bins so narrow"));
        }
        let width_bits = (finest as u32).ilog2();
        let scale = f64::from(1u32 << width_bits);
        let round = |length: f64| (length / width * scale).round();
        let place = |point: &[f64; 2]| [0, 1].map(|axis| round(point[axis] - window.min()[axis]));
        let rounded: Vec<_> = points.xy().iter().map(place).collect();
        let cell_side = CELL_SIDE * round(window.mean_spacing(points.len().max(1) as u64));
        let grid = Grid::new(&rounded, [0.0; 2], window.size().map(round), boundary, cell_side);
        let blocks = blocks(&grid, 2.0 * cell_side, reach * scale);
        let job = Self { grid, blocks, bins, width_bits, pairs: 0 };
        let mut pairs = 0;
        for block in &job.blocks {
            job.for_each_run(block, |run, _| pairs += (block.slots.len() * run.len()) as u64);
        }
        if pairs > MAX_PAIRS + PAIRS_PER_POINT * points.len() as u64 {
            return Err(too_costly(pairs));
        }
        Ok(Self { pairs, ..job })
    }

    fn run(&self, device: Option<&Device>, progress: &dyn Progress) -> Result<Vec<u64>> {
        let counts = match device {
            #[cfg(feature = "gpu")]
            Some(device) => gpu::count(self, device, progress)?,
            _ => cpu::count(self, progress)?,
        };
        Ok(match self.bins {
            PairBins::Distance { .. } => counts,
            PairBins::Difference { .. } => {
                counts.iter().zip(counts.iter().rev()).map(|(there, back)| there + back).collect()
            }
        })
    }

    /// Calls `visit(slots, shift)` for runs that hold the later partners of the points of `block`.
    #[inline(always)]
    fn for_each_run(&self, block: &Block, mut visit: impl FnMut(Range<usize>, [f64; 2])) {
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
