//! The CPU twin of the histogram kernels.
//!
//! The rounded positions are whole `f64`s. Squares of offsets within reach stay below 2⁵², where
//! both their sum and the floor of its square root are exact.

use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, dispatch};

use super::bins::PairBins;
use super::blocks::{Block, PairBlocks};
use crate::job::{check_cancelled, parallel};
use crate::{Progress, Result};

/// Bins are computed for so many partners in one vector loop, and then counted.
const BATCH: usize = 256;

/// Pairs out of range go to so many spare bins in turn, as adding to one would form a chain.
const SPARE_BINS: usize = 16;

/// More parts than threads even out the work, and each part costs a histogram of its own.
const PARTS_PER_THREAD: usize = 8;

/// Adding this to a small whole number puts it into the low bits, which vectorises, unlike `as`.
const TO_LOW_BITS: f64 = (1u64 << 52) as f64;

pub(super) fn count(sorted: &PairBlocks, progress: &dyn Progress) -> Result<Vec<u64>> {
    let (bins, level) = (sorted.bins.len(), Level::new());
    let per_bin = 1.0 / f64::from(1u32 << sorted.width_bits);
    let empty = || vec![0u64; bins + SPARE_BINS];
    let spare: [f64; BATCH] = std::array::from_fn(|index| (bins + index % SPARE_BINS) as f64);
    let add_block = |mut counts: Vec<u64>, block: &Block| -> Result<_> {
        check_cancelled(progress)?;
        match sorted.bins {
            PairBins::Distance { .. } => {
                let bin = |dx: f64, dy: f64, spare: f64| {
                    let bin = ((dx * dx + dy * dy).sqrt() * per_bin).floor();
                    if bin < spare { bin } else { spare }
                };
                dispatch!(level, _ => count_block(sorted, block, &spare, &mut counts, bin));
            }
            PairBins::Difference { radius, .. } => {
                let radius = f64::from(radius);
                let bin = |dx: f64, dy: f64, spare: f64| {
                    let x = (dx.abs() * per_bin + 0.5).floor();
                    let y = (dy.abs() * per_bin + 0.5).floor();
                    let bin =
                        (radius + y.copysign(dy)) * (2.0 * radius + 1.0) + radius + x.copysign(dx);
                    if (x <= radius) & (y <= radius) { bin } else { spare }
                };
                dispatch!(level, _ => count_block(sorted, block, &spare, &mut counts, bin));
            }
        }
        Ok(counts)
    };
    let total = Mutex::new(vec![0; bins]);
    let share =
        sorted.blocks.len().div_ceil(PARTS_PER_THREAD * rayon::current_num_threads()).max(1);
    let done = parallel::map(sorted.blocks.chunks(share), |blocks| {
        let part = blocks.iter().try_fold(empty(), add_block)?;
        let mut total = total.lock().unwrap_or_else(PoisonError::into_inner);
        total.iter_mut().zip(part).for_each(|(sum, part)| *sum += part);
        Ok(())
    });
    done.into_iter().collect::<Result<()>>()?;
    Ok(total.into_inner().unwrap_or_else(PoisonError::into_inner))
}

#[inline(always)]
fn count_block(
    sorted: &PairBlocks,
    block: &Block,
    spare: &[f64; BATCH],
    counts: &mut [u64],
    bin: impl Fn(f64, f64, f64) -> f64,
) {
    let (xs, ys) = (sorted.grid.coordinates(0), sorted.grid.coordinates(1));
    let mut found = [0u32; BATCH];
    sorted.for_each_run(
        block,
        #[inline(always)]
        |run, shift| {
            for slot in block.slots.clone() {
                let (x, y) = (xs[slot] - shift[0], ys[slot] - shift[1]);
                let later = run.start.max(slot + 1).min(run.end)..run.end;
                for (xs, ys) in xs[later.clone()].chunks(BATCH).zip(ys[later].chunks(BATCH)) {
                    for (((found, other_x), other_y), &spare) in
                        found.iter_mut().zip(xs).zip(ys).zip(spare)
                    {
                        *found =
                            (bin(other_x - x, other_y - y, spare) + TO_LOW_BITS).to_bits() as u32;
                    }
                    for &bin in &found[..xs.len()] {
                        counts[bin as usize] += 1;
                    }
                }
            }
        },
    );
}
