//! Gaussian blue noise (Ahmed, Ren and Wonka, 2022), with a contact term that raises the minimum
//! distance.
//!
//! Points descend, with momentum, on a pair energy that is a bell curve one spacing wide, which
//! weighs low frequencies heavily and high ones hardly at all. The bell is (1 − d²/R²)¹⁷, which is
//! close to a Gaussian and costs four squarings. With a density, each point has a bell of the local
//! width, and the density pulls on it as the points push.
//!
//! The work goes in rounds. The host lays out who is near whom, and a kernel, on the CPU or a GPU,
//! takes several steps on that layout.

mod kernel;
mod layout;
mod pull;

use rayon::prelude::*;

use super::control::Control;
use super::domain::Domain;
use crate::geometry::vector::{Vector, add};
use crate::{Backend, Result};
use kernel::{Kernel, LANES};
use layout::Layout;

/// From so many points on, a hardware GPU is worth opening.
const LARGE: usize = 50_000;

pub(super) fn relax(
    domain: &Domain<'_>,
    points: &mut [Vector],
    backend: Backend,
    control: &mut Control<'_>,
) -> Result<()> {
    let mut kernel = Kernel::new(backend.device(points.len() >= LARGE, control.progress)?)?;
    let mut velocities = vec![[0.0f32; 2]; points.len()];
    // The density's pull is linearised for a round, so those stay short.
    let (usual, longest) = if domain.mass.is_some() { (300, 10) } else { (1000, 50) };
    control.run_for(usual);
    // Points move fast at first, and soon outrun a layout.
    while let Some(steps) = control.take((control.iterations() / 4).clamp(4, longest)) {
        // At a hard edge of the density the linearised pull overshoots, so the points are reined in.
        let settling = if domain.mass.is_some() { control.share_left() + 0.05 } else { 1.0 };
        let layout = Layout::new(domain, points, settling.min(0.5));
        let mut motions = layout.motions(&velocities);
        kernel.run(&layout, &mut motions, steps)?;
        let each = points.par_iter_mut().zip(&mut velocities).zip(&layout.lanes).with_min_len(1024);
        each.for_each(|((point, velocity), &lane)| {
            let (motion, lane) = (&motions[lane as usize / LANES], lane as usize % LANES);
            let wanted = motion.shift.each_ref().map(|part| f64::from(part[lane]) * layout.quantum);
            let step = domain.steer(*point, wanted);
            let stopped = (0..2).any(|axis| (step[axis] - wanted[axis]).abs() > 1e-6);
            *velocity =
                motion.velocity.each_ref().map(|part| if stopped { 0.0 } else { part[lane] });
            *point = domain.confine(add(*point, step));
        });
    }
    Ok(())
}
