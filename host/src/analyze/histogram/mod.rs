//! Exact counts of pairs by distance and by difference, on the CPU or a GPU.
//!
//! Positions are rounded once, to integers at which a bin is a power of two wide. Both back ends
//! bin those integers without further error, so their counts are identical.

mod bins;
mod blocks;
mod cpu;
#[cfg(feature = "gpu")]
mod gpu;

pub use bins::PairBins;
use blocks::PairBlocks;

use super::ground::Budget;
use crate::backend::Device;
use crate::{Backend, Boundary, PointSet, Progress, Result};

/// From this many pairs, a second's work for a CPU core, a hardware GPU is worth starting.
const GPU_PAIRS: u64 = 1 << 30;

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
/// If the bins reach past half the shorter side of a torus, there are too many pairs in reach, a
/// GPU that was asked for fails, or the job is cancelled.
pub fn pair_histogram(
    points: &PointSet,
    boundary: Boundary,
    bins: PairBins,
    backend: Backend,
    progress: &dyn Progress,
) -> Result<Vec<u64>> {
    let blocks = PairBlocks::new(points, boundary, bins, Budget::Patient, progress)?;
    count_blocks(&blocks, backend.device(blocks.pairs >= GPU_PAIRS, progress)?.as_ref(), progress)
}

/// [`pair_histogram`] on a device that is already open, or on the CPU.
pub(super) fn count(
    points: &PointSet,
    boundary: Boundary,
    bins: PairBins,
    budget: Budget,
    device: Option<&Device>,
    progress: &dyn Progress,
) -> Result<Vec<u64>> {
    count_blocks(&PairBlocks::new(points, boundary, bins, budget, progress)?, device, progress)
}

fn count_blocks(
    blocks: &PairBlocks,
    device: Option<&Device>,
    progress: &dyn Progress,
) -> Result<Vec<u64>> {
    let on_gpu = match device {
        #[cfg(feature = "gpu")]
        Some(device) => device.attempt(progress, |gpu| gpu::count(blocks, gpu, progress))?,
        _ => None,
    };
    let counts = on_gpu.map_or_else(|| cpu::count(blocks, progress), Ok)?;
    Ok(match blocks.bins {
        PairBins::Distance { .. } => counts,
        PairBins::Difference { .. } => {
            counts.iter().zip(counts.iter().rev()).map(|(there, back)| there + back).collect()
        }
    })
}
