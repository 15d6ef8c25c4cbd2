//! Feeds the histogram kernels, a short dispatch at a time, and adds up their 32-bit counts.

use bluetile_gpu::histogram::{Bins, MAX_TILES, PairHistogram, TILE_COLUMNS, TILE_ROWS, Tile};

use super::{BLOCK_POINTS, Job, PairBins};
use crate::backend::Device;
use crate::job::check_cancelled;
use crate::{Progress, Result};

const _: () = assert!(BLOCK_POINTS <= TILE_ROWS as usize);

pub(super) fn count(job: &Job, device: &Device, progress: &dyn Progress) -> Result<Vec<u64>> {
    let width_bits = job.width_bits;
    let bins = match job.bins {
        PairBins::Distance { count, .. } => Bins::Distance { count, width_bits },
        PairBins::Difference { radius, .. } => Bins::Difference { radius, width_bits },
    };
    let slots = 0..job.grid.order().len();
    let points: Vec<_> = slots.map(|slot| job.grid.point(slot).map(|at| at as i32)).collect();
    let histogram = PairHistogram::new(device, &points, bins)?;
    let mut tiles = Vec::new();
    for block in &job.blocks {
        let rows = [block.slots.start as u32, block.slots.end as u32];
        job.for_each_run(block, |run, shift| {
            let shift = shift.map(|length| length as i32);
            for start in (run.start as u32..run.end as u32).step_by(TILE_COLUMNS as usize) {
                let columns = [start, (start + TILE_COLUMNS).min(run.end as u32)];
                tiles.push(Tile { rows, columns, shift });
            }
        });
    }
    let mut counts = vec![0; job.bins.len()];
    for batch in tiles.chunks(MAX_TILES) {
        check_cancelled(progress)?;
        let part = histogram.count(batch)?;
        counts.iter_mut().zip(part).for_each(|(sum, part)| *sum += u64::from(part));
    }
    Ok(counts)
}
