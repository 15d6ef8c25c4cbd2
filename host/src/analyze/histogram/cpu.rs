//! The CPU twin of the histogram kernels.
//!
//! The rounded positions are whole `f64`s. Squares of offsets within reach stay below 2⁵², where
//! both their sum and the floor of its square root are exact.

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::{Block, Job, PairBins};
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// Bins are computed for so many partners in one vector loop, and then counted.
const BATCH: usize = 256;

/// Pairs out of range go to so many spare bins in turn, as adding to one would form a chain.
const SPARE_BINS: usize = 16;

/// Adding this to a small whole number puts it into the low bits, which vectorises, unlike `as`.
const TO_LOW_BITS: f64 = (1u64 << 52) as f64;

pub(super) fn count(job: &Job, progress: &dyn Progress) -> Result<Vec<u64>> {
    let (bins, level) = (job.bins.len(), Level::new());
    let per_bin = 1.0 / f64::from(1u32 << job.width_bits);
    let empty = || vec![0u64; bins + SPARE_BINS];
    let spare: [f64; BATCH] = std::array::from_fn(|index| (bins + index % SPARE_BINS) as f64);
    let add_block = |mut counts: Vec<u64>, block: &Block| {
        check_cancelled(progress)?;
        match job.bins {
            PairBins::Distance { .. } => {
                let bin = |dx: f64, dy: f64, spare: f64| {
                    let bin = ((dx * dx + dy * dy).sqrt() * per_bin).floor();
                    if bin < spare { bin } else { spare }
                };
                dispatch!(level, _ => count_block(job, block, &spare, &mut counts, bin));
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
                dispatch!(level, _ => count_block(job, block, &spare, &mut counts, bin));
            }
        }
        Ok(counts)
    };
    let join = |mut sum: Vec<u64>, part: Vec<u64>| -> Result<_> {
        sum.iter_mut().zip(part).for_each(|(sum, part)| *sum += part);
        Ok(sum)
    };
    let share = job.blocks.len().div_ceil(8 * rayon::current_num_threads()).max(1);
    let parts =
        job.blocks.par_chunks(share).map(|blocks| blocks.iter().try_fold(empty(), add_block));
    let mut counts = parts.try_reduce(empty, join)?;
    counts.truncate(bins);
    Ok(counts)
}

#[inline(always)]
fn count_block(
    job: &Job,
    block: &Block,
    spare: &[f64; BATCH],
    counts: &mut [u64],
    bin: impl Fn(f64, f64, f64) -> f64,
) {
    let (xs, ys) = (job.grid.coordinates(0), job.grid.coordinates(1));
    let mut found = [0u32; BATCH];
    job.for_each_run(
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
