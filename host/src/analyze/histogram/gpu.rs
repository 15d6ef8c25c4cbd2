//! Feeds the histogram kernels, some tiles at a time, and adds up their 32-bit counts.

use bluetile_gpu::device::Device;
use bluetile_gpu::histogram::{Bins, MAX_TILES, PairHistogram, TILE_COLUMNS, TILE_ROWS, Tile};

use super::bins::PairBins;
use super::blocks::{BLOCK_POINTS, PairBlocks};
use crate::{Progress, Result};

const _: () = assert!(BLOCK_POINTS <= TILE_ROWS as usize);

pub(super) fn count(
    sorted: &PairBlocks,
    device: &Device,
    progress: &dyn Progress,
) -> Result<Vec<u64>> {
    let width_bits = sorted.width_bits;
    let bins = match sorted.bins {
        PairBins::Distance { count, .. } => Bins::Distance { count, width_bits },
        PairBins::Difference { radius, .. } => Bins::Difference { radius, width_bits },
    };
    let slots = 0..sorted.grid.order().len();
    let points: Vec<_> = slots.map(|slot| sorted.grid.point(slot).map(|at| at as i32)).collect();
    let mut histogram = PairHistogram::new(device, &points, bins)?;
    let (mut tiles, mut counts) = (Vec::new(), vec![0; sorted.bins.len()]);
    let mut add = |tiles: &[Tile]| -> Result<()> {
        let part = histogram.count(tiles, &|| progress.is_cancelled())?;
        counts.iter_mut().zip(part).for_each(|(sum, part)| *sum += u64::from(part));
        Ok(())
    };
    for block in &sorted.blocks {
        let rows = [block.slots.start as u32, block.slots.end as u32];
        sorted.for_each_run(block, |run, shift| {
            let shift = shift.map(|length| length as i32);
            for start in (run.start as u32..run.end as u32).step_by(TILE_COLUMNS as usize) {
                let columns = [start, (start + TILE_COLUMNS).min(run.end as u32)];
                tiles.push(Tile { rows, columns, shift });
            }
        });
        while tiles.len() > MAX_TILES {
            add(&tiles.split_off(tiles.len() - MAX_TILES))?;
        }
    }
    add(&tiles)?;
    Ok(counts)
}
