//! Histograms of the distances and of the differences between pairs of points, as in the
//! differential domain analysis of Wei and Wang (2011).
//!
//! Positions are integers and a bin is a power of two wide, so every device gives the same counts.
//!
//! ```
//! use bluetile_gpu::histogram::{Bins, PairHistogram, Tile};
//!
//! # let device = bluetile_gpu::device::for_test("the histogram example");
//! # let Some(device) = device else { return Ok(()) };
//! let bins = Bins::Distance { count: 4, width_bits: 1 };
//! let mut histogram = PairHistogram::new(&device, &[[0, 0], [3, 4], [3, 3]], bins)?;
//! let all_pairs = Tile { rows: [0, 3], columns: [0, 3], shift: [0, 0] };
//! assert_eq!(histogram.count(&[all_pairs], &|| false)?, [1, 0, 2, 0]);
//! # Ok::<(), bluetile_gpu::device::Error>(())
//! ```

use bytemuck::{Pod, Zeroable};

use crate::device::{Batch, Buffer, Device, Error, Kernel, Pace, Result, running_totals};

/// The most rows in a [`Tile`]: one for each lane of a workgroup.
pub const TILE_ROWS: u32 = 64;

/// The most columns in a [`Tile`].
pub const TILE_COLUMNS: u32 = 1024;

/// The most tiles in one call. At 2²⁹ pairs, no bin overflows.
pub const MAX_TILES: usize = 8192;

/// A workgroup takes so many tiles before it adds its own histogram to the shared one.
const TILES_PER_GROUP: u32 = 8;

/// What a workgroup spends on fetching its tiles, in pairs.
const GROUP_WORK: u64 = 4 * (TILES_PER_GROUP * TILE_ROWS) as u64;

/// The pairs of a point `i` in one range with a point `j > i` in another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Tile {
    /// The first `i`, and the one after the last.
    pub rows: [u32; 2],
    /// The first `j`, and the one after the last.
    pub columns: [u32; 2],
    /// What to add to point `j` to get its periodic copy.
    pub shift: [i32; 2],
}

const _: () = assert!(size_of::<Tile>() == 24, "the layout of `Tile` in the kernel");

/// How pairs are binned. All bins together may reach at most 2²⁴ from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bins {
    /// By distance, from zero up.
    Distance {
        /// The number of bins, at most 2¹⁵.
        count: u32,
        /// The width of a bin, as a power of two.
        width_bits: u32,
    },
    /// By the offset from `i` to `j`, in a square of bins, row by row, whose middle one is centred
    /// on zero. Offsets on the edge of a bin round away from zero.
    Difference {
        /// The number of bins on each side of the middle one, at most 2¹⁰.
        radius: u32,
        /// The width of a bin, as a power of two.
        width_bits: u32,
    },
}

/// Points on a device, ready to have their pairs counted.
#[derive(Debug)]
pub struct PairHistogram {
    device: Device,
    kernel: Kernel,
    /// How much of a call goes into one submission.
    pub pace: Pace,
    /// The bins that each workgroup keeps for itself: all of them, or none.
    local_bins: u32,
    tiles: Buffer<Tile>,
    tile_count: Buffer<[u32; 4]>,
    /// The bins, and then the number of steps that the lanes took.
    counts: Buffer<u32>,
}

impl PairHistogram {
    /// Uploads `points`, whose shifted offsets must fit into an `i32`.
    ///
    /// # Errors
    ///
    /// If the bins are past their limits, or the device fails.
    pub fn new(device: &Device, points: &[[i32; 2]], bins: Bins) -> Result<Self> {
        let (binning, steps, most, width_bits) = match bins {
            Bins::Distance { count, width_bits } => {
                (include_str!("distance.wgsl"), count, 1 << 15, width_bits)
            }
            Bins::Difference { radius, width_bits } => {
                (include_str!("difference.wgsl"), radius, 1 << 10, width_bits)
            }
        };
        if !(1..=most).contains(&steps) || width_bits > 24 || steps > 1 << (24 - width_bits) {
            return Err(Error::Failed(format!("{bins:?} is past the limits of the histogram")));
        }
        let total =
            if matches!(bins, Bins::Distance { .. }) { steps } else { (2 * steps + 1).pow(2) };
        let local = device.limits().holds_histogram(total as usize);
        let local_bins = if local { total } else { 0 };
        let source = format!(
            "const STEPS = {steps}u; const WIDTH_BITS = {width_bits}u; const BINS = {total}u;
             const LOCAL = {local}; const LOCAL_BINS = max({local_bins}u, 1u);
             const LANES = {TILE_ROWS}u; const TILES_PER_GROUP = {TILES_PER_GROUP}u;\n{binning}{}",
            include_str!("pairs.wgsl")
        );
        let points = device.upload(points)?;
        let (tiles, tile_count) = (device.zeroed(MAX_TILES)?, device.zeroed(1)?);
        let counts = device.zeroed(total as usize + 1)?;
        let bindings =
            [points.read_only(), tiles.read_only(), tile_count.uniform(), counts.read_write()];
        let (kernel, pace) = (device.kernel(&source, "main", &bindings)?, Pace::default());
        Ok(Self { device: device.clone(), kernel, pace, local_bins, tiles, tile_count, counts })
    }

    /// The number of pairs of `tiles` in each bin.
    ///
    /// # Errors
    ///
    /// If there are more than [`MAX_TILES`], one is too large, the device fails, or `must_stop` says so.
    pub fn count(&mut self, tiles: &[Tile], must_stop: &dyn Fn() -> bool) -> Result<Vec<u32>> {
        let length = |[start, end]: [u32; 2]| end.saturating_sub(start);
        let fits =
            |tile: &Tile| length(tile.rows) <= TILE_ROWS && length(tile.columns) <= TILE_COLUMNS;
        if tiles.len() > MAX_TILES || !tiles.iter().all(fits) {
            return Err(Error::Failed("too many pairs for one call of the histogram".into()));
        }
        self.tiles.write(0, tiles)?;
        self.tile_count.write(0, &[[tiles.len() as u32; 4]])?;
        let pairs = |tiles: &[Tile]| -> u32 {
            tiles.iter().map(|tile| TILE_ROWS * length(tile.columns)).sum()
        };
        let work = |tiles| u64::from(pairs(tiles) + 2 * self.local_bins) + GROUP_WORK;
        let work_of_first = running_totals(tiles.chunks(TILES_PER_GROUP as usize).map(work));
        let mut batch = Batch::new(&self.device, &mut self.pace, must_stop);
        batch.clear(self.counts.whole());
        batch.run(&self.kernel, work_of_first.len() as u32 - 1, &|n| work_of_first[n as usize])?;
        let mut counts = batch.read(&[self.counts.whole()])?;
        if counts.pop() != Some(pairs(tiles)) {
            return Err(Error::Failed("the histogram kernel skipped some pairs".into()));
        }
        Ok(counts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pace_changes_no_count() {
        let Some(device) = crate::device::for_test("the histogram's pace") else { return };
        let points: Vec<_> = (0..2048).map(|i| [i * 37 % 101, i * 59 % 103]).collect();
        let tile = |i: u32| {
            let (row, column) = (i / 2 * TILE_ROWS, i % 2 * TILE_COLUMNS);
            let (rows, columns) = ([row, row + TILE_ROWS], [column, column + TILE_COLUMNS]);
            Tile { rows, columns, shift: [0, 0] }
        };
        let tiles: Vec<_> = (0..64).map(tile).collect();
        let bins = Bins::Distance { count: 150, width_bits: 0 };
        let mut histogram = PairHistogram::new(&device, &points, bins).unwrap();
        let [whole, cut] = [u64::MAX, 1].map(|allowance| {
            histogram.pace = Pace::fixed(allowance);
            histogram.count(&tiles, &|| false).unwrap()
        });
        assert_eq!(whole.iter().sum::<u32>(), 2048 * 2047 / 2);
        assert_eq!(whole, cut);
        assert_eq!(histogram.count(&tiles, &|| true), Err(Error::Stopped));
    }
}
