//! The steps of Gaussian blue noise (Ahmed, Ren and Wonka, 2022), with a contact term.
//!
//! The host lays points out in tiles of 16, and lists for each tile the runs of *sources* that push
//! it. `gaussian.wgsl` declares the records, which come here as plain words.

use crate::device::{
    Batch, Binding, Buffer, Device, Kernel, MAX_LOOP_STEPS, Pace, Result, running_totals,
};

/// The constants of 16 points. The last two words are the range of its runs.
pub type Tile = [u32; 12 * LANES + 2];

/// The velocities and shifts of 16 points.
pub type Motion = [f32; 4 * LANES];

/// A point, or a copy of one, as it pushes others.
pub type Source = [u32; 4];

const LANES: usize = 16;
const WORKGROUP: usize = 64;

/// The work of moving one source, and of one point's step apart from its sources, in pushes.
const PLACE_WORK: u64 = 4;
const ADVANCE_WORK: u64 = 16;

/// The compiled kernels.
#[derive(Debug)]
pub struct Gaussian {
    device: Device,
    place: Kernel,
    advance: Kernel,
    /// How much of a call goes into one submission.
    pub pace: Pace,
}

struct Buffers {
    tiles: Buffer<u32>,
    runs: Buffer<[u32; 2]>,
    sources: Buffer<Source>,
    placed: Buffer<Source>,
    motions: Buffer<Motion>,
}

impl Buffers {
    fn new(
        device: &Device,
        tiles: &[Tile],
        runs: &[[u32; 2]],
        sources: &[Source],
        motions: &[Motion],
    ) -> Result<Self> {
        Ok(Self {
            tiles: device.upload(tiles.as_flattened())?,
            runs: device.upload(runs)?,
            sources: device.upload(sources)?,
            placed: device.zeroed(sources.len())?,
            motions: device.upload(motions)?,
        })
    }

    fn bindings(&self) -> [Binding<'_>; 5] {
        let Self { tiles, runs, sources, placed, motions } = self;
        [
            tiles.read_only(),
            runs.read_only(),
            sources.read_only(),
            placed.read_write(),
            motions.read_write(),
        ]
    }
}

impl Gaussian {
    /// Compiles the kernels. A point keeps `momentum` of its velocity from step to step, and the
    /// base of the bell's power stays above `bell_floor`.
    pub fn new(device: &Device, momentum: f32, bell_floor: f32) -> Result<Self> {
        let constants =
            format!("const MOMENTUM = {momentum:?}f; const BELL_FLOOR = {bell_floor:?}f;\n");
        let source = constants + include_str!("gaussian.wgsl");
        let empty = Buffers::new(device, &[[0; _]], &[], &[], &[])?;
        let [place, advance] = device.kernels(&source, ["place", "advance"], &empty.bindings())?;
        Ok(Self { device: device.clone(), place, advance, pace: Pace::default() })
    }

    /// Takes `steps` steps, during which the points stay on the device. After an error, such as
    /// the one that `must_stop` causes, `motions` are as they were.
    ///
    /// Returns `false`, and takes none, if a buffer would be too large for the device or a tile has
    /// more sources than an invocation may loop over.
    pub fn run(
        &mut self,
        tiles: &[Tile],
        runs: &[[u32; 2]],
        sources: &[Source],
        motions: &mut [Motion],
        steps: u32,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<bool> {
        let loops = |&[.., first, end]: &Tile| {
            let runs = runs[first as usize..end as usize].iter();
            runs.map(|&[first, end]| u64::from(end.saturating_sub(first)) + 2).sum::<u64>()
        };
        let largest = size_of_val(tiles).max(size_of_val(runs)).max(size_of_val(sources));
        if largest as u64 > self.device.limits().buffer_bytes
            || tiles.iter().any(|tile| loops(tile) > u64::from(MAX_LOOP_STEPS / 2))
        {
            return Ok(false);
        }
        let buffers = Buffers::new(&self.device, tiles, runs, sources, motions)?;
        let bindings = buffers.bindings();
        let (place, advance) = (self.place.rebind(&bindings)?, self.advance.rebind(&bindings)?);
        // The tiles of a workgroup run in step, so all take as long as the longest.
        let work = |tiles: &[Tile]| {
            WORKGROUP as u64 * (ADVANCE_WORK + tiles.iter().map(loops).max().unwrap_or(0))
        };
        let advancing = running_totals(tiles.chunks(WORKGROUP / LANES).map(work));
        let placing = |groups: u32| u64::from(groups) * WORKGROUP as u64 * PLACE_WORK;
        let mut batch = Batch::new(&self.device, &mut self.pace, must_stop);
        for _ in 0..steps {
            batch.run(&place, sources.len().div_ceil(WORKGROUP) as u32, &placing)?;
            batch
                .run(&advance, advancing.len() as u32 - 1, &|groups| advancing[groups as usize])?;
        }
        motions.copy_from_slice(bytemuck::cast_slice(&batch.read(&[buffers.motions.whole()])?));
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tile_past_the_loop_limit_is_declined() {
        let Some(device) = crate::device::for_test("a deep pile") else { return };
        let mut kernel = Gaussian::new(&device, 0.9, 0.01).unwrap();
        let mut tile: Tile = [0; _];
        tile[12 * LANES + 1] = 1;
        for (depth, runs) in [(30_000, true), (70_000, false)] {
            let sources = vec![[0; 4]; depth as usize];
            let ran = kernel.run(&[tile], &[[0, depth]], &sources, &mut [[0.0; _]], 1, &|| false);
            assert_eq!(ran, Ok(runs));
        }
    }
}
