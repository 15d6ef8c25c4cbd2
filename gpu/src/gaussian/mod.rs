//! The steps of Gaussian blue noise (Ahmed, Ren and Wonka, 2022), with a contact term.
//!
//! The host lays points out in tiles of 16, and lists for each tile the runs of *sources* that push
//! it. `gaussian.wgsl` declares the records, which come here as plain words.

use crate::device::{Buffer, Device, Kernel, MAX_LOOP_STEPS, Result};

/// The constants of 16 points. The last two words are the range of its runs.
pub type Tile = [u32; 12 * LANES + 2];

/// The velocities and shifts of 16 points.
pub type Motion = [f32; 4 * LANES];

/// A point, or a copy of one, as it pushes others.
pub type Source = [u32; 4];

const LANES: usize = 16;
const WORKGROUP: usize = 64;

/// The point steps in one submission, which keeps it well under a second on a slow device.
const SUBMISSION: usize = 1 << 22;

/// The compiled kernels.
#[derive(Debug)]
pub struct Gaussian {
    device: Device,
    place: Kernel,
    step: Kernel,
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

    fn bindings(&self) -> [crate::device::Binding<'_>; 5] {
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
        let place = device.kernel(&source, "place", &empty.bindings())?;
        let step = device.kernel(&source, "advance", &empty.bindings())?;
        Ok(Self { device: device.clone(), place, step })
    }

    /// Takes `steps` steps, during which the points stay on the device.
    ///
    /// Returns `false`, and takes none, if a buffer would be too large for the device or a tile has
    /// more sources than an invocation may loop over.
    pub fn run(
        &self,
        tiles: &[Tile],
        runs: &[[u32; 2]],
        sources: &[Source],
        motions: &mut [Motion],
        steps: u32,
    ) -> Result<bool> {
        let loops = |&[.., first, end]: &Tile| {
            let runs = runs.iter().take(end as usize).skip(first as usize);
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
        let (place, step) = (self.place.rebind(&bindings)?, self.step.rebind(&bindings)?);
        let groups = |threads: usize| threads.div_ceil(WORKGROUP) as u32;
        let pair = [(&place, groups(sources.len())), (&step, groups(tiles.len() * LANES))];
        let at_once = (SUBMISSION / sources.len().max(1)).max(1);
        for dispatches in pair.repeat(steps as usize).chunks(2 * at_once) {
            self.device.run(dispatches)?;
        }
        motions.copy_from_slice(&buffers.motions.read()?);
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tile_past_the_loop_limit_is_declined() {
        let Some(device) = crate::device::for_test("a deep pile") else { return };
        let kernel = Gaussian::new(&device, 0.9, 0.01).unwrap();
        let mut tile: Tile = [0; _];
        tile[12 * LANES + 1] = 1;
        for (depth, runs) in [(30_000, true), (70_000, false)] {
            let sources = vec![[0; 4]; depth as usize];
            let ran = kernel.run(&[tile], &[[0, depth]], &sources, &mut [[0.0; _]], 1).unwrap();
            assert_eq!(ran, runs);
        }
    }
}
