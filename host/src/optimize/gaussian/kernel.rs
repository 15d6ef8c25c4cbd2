//! The steps of one round: the CPU twin of `gaussian.wgsl`, and the choice between the two.
//!
//! Positions are wrapping 32-bit integers, of which only differences are used, so a window of any
//! size has the same precision everywhere. Each vector lane is one point and sums its forces in the
//! order of the layout, whatever the number of threads.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{Level, dispatch, f32x16, i32x16, prelude::*};
use rayon::prelude::*;

use super::layout::Layout;
use crate::Result;
use crate::backend::Device;

/// The points in a [`Tile`].
pub(super) const LANES: usize = 16;

/// The part of its velocity that a point keeps from one step to the next.
const MOMENTUM: f32 = 0.9;

/// Keeps the bell's sixteenth power clear of subnormal numbers, which are slow.
const BELL_FLOOR: f32 = 0.01;

type Lanes<T> = [T; LANES];

/// Points that lie close together and share their sources. Lengths are in quanta.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tile {
    /// Where the points were when the round began.
    pub(super) anchor: [Lanes<i32>; 2],
    /// One over the squared radius of the bell.
    pub(super) falloff: Lanes<f32>,
    /// The squared distance at which contact begins, if the source's is no smaller.
    pub(super) contact: Lanes<f32>,
    pub(super) stiffness: Lanes<f32>,
    /// The gain in velocity per unit of force. Zero in a lane that has no point.
    pub(super) rate: Lanes<f32>,
    /// The most that a point may move along an axis in one round.
    pub(super) leash: Lanes<f32>,
    /// The density's force at the anchor, and its derivatives xx, xy and yy.
    pub(super) pull: [Lanes<f32>; 5],
    /// The first and past the last of its runs of sources.
    pub(super) runs: [u32; 2],
}

/// The state of a tile's points.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Motion {
    pub(super) velocity: [Lanes<f32>; 2],
    /// From the anchor.
    pub(super) shift: [Lanes<f32>; 2],
}

/// A point, or a periodic or mirrored copy of one, as it pushes others.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Source {
    pub(super) anchor: [i32; 2],
    pub(super) contact: f32,
    /// The point's lane among all tiles, times four, plus 1 if mirrored in x and 2 if in y.
    pub(super) link: u32,
}

/// Where the steps are taken.
pub(super) struct Kernel {
    #[cfg(feature = "gpu")]
    gpu: Option<bluetile_gpu::gaussian::Gaussian>,
    /// The sources, with their anchors moved to where they are now.
    placed: Vec<Source>,
}

impl Kernel {
    pub(super) fn new(device: Option<Device>) -> Result<Self> {
        #[cfg(not(feature = "gpu"))]
        let None = device;
        Ok(Self {
            #[cfg(feature = "gpu")]
            gpu: device
                .map(|device| bluetile_gpu::gaussian::Gaussian::new(&device, MOMENTUM, BELL_FLOOR))
                .transpose()?,
            placed: Vec::new(),
        })
    }

    pub(super) fn run(
        &mut self,
        layout: &Layout,
        motions: &mut [Motion],
        steps: u32,
    ) -> Result<()> {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.gpu {
            use bytemuck::{cast_slice, cast_slice_mut};
            const { assert!(size_of::<Tile>() == size_of::<bluetile_gpu::gaussian::Tile>()) };
            const { assert!(size_of::<Motion>() == size_of::<bluetile_gpu::gaussian::Motion>()) };
            let (tiles, sources) = (cast_slice(&layout.tiles), cast_slice(&layout.sources));
            // A round with a pile of points too deep for one dispatch falls to the CPU.
            if gpu.run(tiles, &layout.runs, sources, cast_slice_mut(motions), steps)? {
                return Ok(());
            }
        }
        let level = Level::new();
        for _ in 0..steps {
            let sources = layout.sources.par_iter().with_min_len(8192);
            sources.map(|source| place(source, motions)).collect_into_vec(&mut self.placed);
            let tiles = motions.par_chunks_mut(16).zip(layout.tiles.par_chunks(16));
            tiles.for_each(|(motions, tiles)| {
                dispatch!(level, simd => for (motion, tile) in motions.iter_mut().zip(tiles) {
                    step(simd, tile, &layout.runs, &self.placed, motion);
                });
            });
        }
        Ok(())
    }
}

#[inline(always)]
fn place(source: &Source, motions: &[Motion]) -> Source {
    let lane = source.link as usize / 4;
    let anchor = [0, 1].map(|axis| {
        let shift = motions[lane / LANES].shift[axis][lane % LANES] as i32;
        source.anchor[axis].wrapping_add(if source.link >> axis & 1 == 1 { -shift } else { shift })
    });
    Source { anchor, ..*source }
}

#[inline(always)]
fn step<S: Simd>(simd: S, tile: &Tile, runs: &[[u32; 2]], placed: &[Source], motion: &mut Motion) {
    macro_rules! load {
        ($lanes:expr) => {
            f32x16::from_slice(simd, &$lanes)
        };
    }
    let shift = [load!(motion.shift[0]), load!(motion.shift[1])];
    let x = i32x16::from_slice(simd, &tile.anchor[0]) + shift[0].to_int::<i32x16<S>>();
    let y = i32x16::from_slice(simd, &tile.anchor[1]) + shift[1].to_int::<i32x16<S>>();
    let (falloff, contact, stiffness) =
        (-load!(tile.falloff), load!(tile.contact), load!(tile.stiffness));
    let mut force = [
        load!(tile.pull[0]) + load!(tile.pull[2]) * shift[0] + load!(tile.pull[3]) * shift[1],
        load!(tile.pull[1]) + load!(tile.pull[3]) * shift[0] + load!(tile.pull[4]) * shift[1],
    ];
    for &[first, end] in &runs[tile.runs[0] as usize..tile.runs[1] as usize] {
        for source in &placed[first as usize..end as usize] {
            let dx: f32x16<S> = (x - source.anchor[0]).to_float();
            let dy: f32x16<S> = (y - source.anchor[1]).to_float();
            let squared = dx.mul_add(dx, dy * dy);
            let mut bell = squared.mul_add(falloff, 1.0).max(BELL_FLOOR);
            for _ in 0..4 {
                bell *= bell;
            }
            let overlap = (contact.min(source.contact) - squared).max(0.0);
            let push = overlap.mul_add(stiffness, bell);
            force = [dx.mul_add(push, force[0]), dy.mul_add(push, force[1])];
        }
    }
    let leash = load!(tile.leash);
    for axis in 0..2 {
        let velocity = load!(motion.velocity[axis]) * MOMENTUM + force[axis] * load!(tile.rate);
        let moved = (shift[axis] + velocity).max(-leash).min(leash);
        (moved - shift[axis]).store_slice(&mut motion.velocity[axis]);
        moved.store_slice(&mut motion.shift[axis]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::domain::Domain;
    use crate::optimize::{OptimizeOptions, strata};
    use crate::{Backend, Boundary, DensityMap, Silent, Window};

    /// Each point's shift, in mean spacings, after `steps` steps from rest.
    fn shifts(backend: Backend, domain: &Domain<'_>, points: &[[f64; 2]], steps: u32) -> Vec<f64> {
        let layout = Layout::new(domain, points, 0.5);
        let mut motions = layout.motions(&vec![[0.0; 2]; points.len()]);
        let mut kernel = Kernel::new(backend.device(false, &Silent).unwrap()).unwrap();
        kernel.run(&layout, &mut motions, steps).unwrap();
        assert_eq!(kernel.placed.is_empty(), backend == Backend::Gpu, "ran on the wrong side");
        let shift = |&lane: &u32| {
            motions[lane as usize / LANES].shift.map(|part| part[lane as usize % LANES])
        };
        layout.lanes.iter().flat_map(shift).map(|part| f64::from(part) * layout.quantum).collect()
    }

    #[test]
    fn a_step_matches_the_sum_over_all_pairs() {
        let domain =
            Domain::for_count(Window::UNIT, 400, &[], &OptimizeOptions::default()).unwrap();
        let points = strata::in_box(None, domain.size, 400, 1);
        let found = shifts(Backend::Cpu, &domain, &points, 1);
        for (index, found) in found.into_iter().enumerate() {
            let force = |other: &[f64; 2]| {
                let offset = [0, 1].map(|i| (points[index / 2][i] - other[i] + 30.0) % 20.0 - 10.0);
                let squared = offset[0] * offset[0] + offset[1] * offset[1];
                let bell = (1.0 - squared / 30.0).max(0.0).powi(16);
                offset[index % 2] * (bell + 0.2 * (0.94 * 0.94 - squared).max(0.0))
            };
            let expected = (0.25 * points.iter().map(force).sum::<f64>()).clamp(-0.5, 0.5);
            assert!((found - expected).abs() < 1e-5, "{found} for {expected}");
        }
    }

    #[test]
    fn the_gpu_takes_the_same_steps() {
        if !crate::backend::gpu_for_test("the Gaussian kernel") {
            return;
        }
        let ramp = DensityMap::new([4, 1], vec![0.0, 1.0, 3.0, 9.0]).unwrap();
        for (boundary, density) in [(Boundary::Torus, None), (Boundary::Bounded, Some(&ramp))] {
            let options = OptimizeOptions { boundary, density, ..OptimizeOptions::default() };
            let domain = Domain::for_count(Window::UNIT, 1000, &[], &options).unwrap();
            let points = strata::in_box(domain.mass.as_ref(), domain.size, 1000, 2);
            let [cpu, gpu] = [Backend::Cpu, Backend::Gpu].map(|on| shifts(on, &domain, &points, 5));
            assert!(cpu.iter().any(|shift| shift.abs() > 0.1));
            assert!(cpu.iter().zip(gpu).all(|(cpu, gpu)| (cpu - gpu).abs() < 1e-4));
        }
    }
}
