//! The choice between the CPU and a GPU for the steps of each round.

use super::cpu;
use super::neighbours::NeighbourLists;
use super::tile::{Motion, Source};
use crate::backend::Device;
use crate::{Progress, Result};

/// Where the steps are taken.
#[cfg_attr(not(feature = "gpu"), expect(dead_code, reason = "there is never a device"))]
pub(super) struct Stepper<'a> {
    device: Option<Device>,
    progress: &'a dyn Progress,
    /// Compiled for the first round.
    #[cfg(feature = "gpu")]
    kernels: Option<bluetile_gpu::gaussian::Gaussian>,
    /// The CPU's working memory.
    placed: Vec<Source>,
}

impl<'a> Stepper<'a> {
    pub(super) fn new(device: Option<Device>, progress: &'a dyn Progress) -> Self {
        Self {
            device,
            progress,
            #[cfg(feature = "gpu")]
            kernels: None,
            placed: Vec::new(),
        }
    }

    /// Takes `steps` steps, or fails with [`Error::Cancelled`](crate::Error::Cancelled) once
    /// `must_stop` says so.
    pub(super) fn run(
        &mut self,
        lists: &NeighbourLists,
        motions: &mut [Motion],
        steps: u32,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<()> {
        #[cfg(feature = "gpu")]
        if let Some(device) = &self.device {
            use bluetile_gpu::gaussian::{self as kernel, Gaussian};
            use bytemuck::{cast_slice, cast_slice_mut};

            use super::tile::{BELL_FLOOR, MOMENTUM, Tile};
            const { assert!(size_of::<Tile>() == size_of::<kernel::Tile>()) };
            const { assert!(size_of::<Motion>() == size_of::<kernel::Motion>()) };
            let ran = device.attempt(self.progress, |gpu| {
                let kernels = match &mut self.kernels {
                    Some(kernels) => kernels,
                    none => none.insert(Gaussian::new(gpu, MOMENTUM, BELL_FLOOR)?),
                };
                let (tiles, sources) = (cast_slice(&lists.tiles), cast_slice(&lists.sources));
                let motions = cast_slice_mut(motions);
                Ok(kernels.run(tiles, &lists.runs, sources, motions, steps, must_stop)?)
            })?;
            // A round with a pile of points too deep for one dispatch also falls to the CPU.
            if ran == Some(true) {
                return Ok(());
            }
        }
        cpu::run(lists, motions, &mut self.placed, steps, must_stop)
    }
}

#[cfg(test)]
mod tests {
    use super::super::tile::LANES;
    use super::*;
    use crate::density::strata;
    use crate::optimize::OptimizeOptions;
    use crate::optimize::workspace::Workspace;
    use crate::{Backend, Boundary, DensityMap, Silent, Window};

    /// Each point's shift, in mean spacings, after `steps` steps from rest.
    fn shifts(
        backend: Backend,
        space: &Workspace<'_>,
        points: &[[f64; 2]],
        steps: u32,
    ) -> Vec<f64> {
        let lists = NeighbourLists::new(space, points, 0, 0.5, &|| false).unwrap();
        let mut motions = lists.motions(&vec![[0.0; 2]; points.len()]);
        let mut stepper = Stepper::new(backend.device(false, &Silent).unwrap(), &Silent);
        stepper.run(&lists, &mut motions, steps, &|| false).unwrap();
        assert_eq!(stepper.placed.is_empty(), backend == Backend::Gpu, "ran on the wrong side");
        let shift = |&lane: &u32| {
            motions[lane as usize / LANES].shift.map(|part| part[lane as usize % LANES])
        };
        lists.lanes.iter().flat_map(shift).map(|part| f64::from(part) * lists.quantum).collect()
    }

    #[test]
    fn a_step_matches_the_sum_over_all_pairs() {
        let space =
            Workspace::for_count(&Window::UNIT.into(), 400, &[], &OptimizeOptions::default())
                .unwrap();
        let points = strata::in_box(None, space.size, 400, 1);
        let found = shifts(Backend::Cpu, &space, &points, 1);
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
            let space = Workspace::for_count(&Window::UNIT.into(), 1000, &[], &options).unwrap();
            let points = strata::in_box(space.mass.as_ref(), space.size, 1000, 2);
            let [cpu, gpu] = [Backend::Cpu, Backend::Gpu].map(|on| shifts(on, &space, &points, 5));
            assert!(cpu.iter().any(|shift| shift.abs() > 0.1));
            assert!(cpu.iter().zip(gpu).all(|(cpu, gpu)| (cpu - gpu).abs() < 1e-4));
        }
    }

    #[test]
    #[cfg(feature = "gpu")]
    fn the_pace_changes_no_bit() {
        use bluetile_gpu::device::{Pace, for_test};

        use super::super::tile::{BELL_FLOOR, MOMENTUM};
        let Some(_) = for_test("the Gaussian kernel's pace") else { return };
        let space =
            Workspace::for_count(&Window::UNIT.into(), 700, &[], &Default::default()).unwrap();
        let points = strata::in_box(None, space.size, 700, 3);
        let lists = NeighbourLists::new(&space, &points, 0, 0.5, &|| false).unwrap();
        let [whole, cut] = [u64::MAX, 30_000].map(|allowance| {
            let mut stepper = Stepper::new(Backend::Gpu.device(true, &Silent).unwrap(), &Silent);
            let device = stepper.device.as_ref().unwrap();
            let compile =
                |gpu: &_| Ok(bluetile_gpu::gaussian::Gaussian::new(gpu, MOMENTUM, BELL_FLOOR)?);
            stepper.kernels = device.attempt(&Silent, compile).unwrap();
            stepper.kernels.as_mut().unwrap().pace = Pace::fixed(allowance);
            let mut motions = lists.motions(&[[0.0; 2]; 700]);
            stepper.run(&lists, &mut motions, 3, &|| false).unwrap();
            bytemuck::cast_slice::<_, u32>(&motions).to_vec()
        });
        assert!(whole == cut && whole.iter().any(|&word| word != 0));
    }
}
