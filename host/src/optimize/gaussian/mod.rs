//! Gaussian blue noise (Ahmed, Ren and Wonka, 2022), with a contact term that raises the minimum
//! distance.
//!
//! Points descend, with momentum, on a pair energy that is a bell curve one spacing wide, which
//! weighs low frequencies heavily and high ones hardly at all. The bell is (1 − d²/R²)¹⁷, which is
//! close to a Gaussian and costs four squarings. With a density, each point has a bell of the local
//! width, and the density pulls on it as the points push.
//!
//! The work goes in rounds. The host lists who is near whom, and a kernel, on the CPU or a GPU,
//! takes several steps on those lists.

mod cpu;
mod neighbours;
mod pull;
mod stepper;
mod tile;

use super::control::Control;
use super::workspace::Workspace;
use crate::geometry::vector::{Vector, add};
use crate::job::parallel;
use crate::{Backend, Error, Result};
use neighbours::NeighbourLists;
use stepper::Stepper;
use tile::LANES;

/// From so many points on, a hardware GPU is worth opening.
const LARGE: usize = 50_000;

/// The usual number of steps, and the most in a round.
const STEPS: (u32, u32) = (1000, 50);

/// The same with a density. Its pull is linearised for a round, so those stay short.
const STEPS_WITH_DENSITY: (u32, u32) = (300, 10);

/// The same with one density that ends at a border.
const STEPS_WITH_BORDER: (u32, u32) = (600, 20);

/// Points move fast at first, and soon outrun their lists. So the first rounds have this many steps,
/// and a later one adds at most one part in this many to the steps so far.
const FIRST_ROUND: u32 = 4;

/// The most that a point moves along an axis in a round, in widths of its bell.
const MAX_SHIFT: f64 = 0.5;

/// At a hard edge of a density the linearised pull overshoots, so there the most falls to this.
const LAST_MAX_SHIFT: f64 = 0.05;

/// A point whose move the domain changes by more than this, in mean spacings, has hit something.
const DEFLECTION: f64 = 1e-6;

/// The points in one piece of parallel work.
const CHUNK: usize = 1024;

pub(super) fn relax(
    space: &Workspace<'_>,
    points: &mut [Vector],
    fixed: usize,
    backend: Backend,
    control: &mut Control<'_>,
) -> Result<()> {
    let (usual, longest) = match space.mass {
        Some(_) if space.has_density() => STEPS_WITH_DENSITY,
        Some(_) => STEPS_WITH_BORDER,
        None => STEPS,
    };
    control.run_for(usual);
    let device = backend.device(points.len() >= LARGE, control.progress)?;
    let mut stepper = Stepper::new(device, control.progress);
    let mut velocities = vec![[0.0f32; 2]; points.len()];
    while let Some(steps) =
        control.take((control.iterations() / FIRST_ROUND).clamp(FIRST_ROUND, longest))
    {
        let max_shift = match space.mass {
            Some(_) => MAX_SHIFT.min(control.share_left() + LAST_MAX_SHIFT),
            None => MAX_SHIFT,
        };
        let must_stop = || control.is_due();
        let round =
            NeighbourLists::new(space, points, fixed, max_shift, &must_stop).and_then(|lists| {
                let mut motions = lists.motions(&velocities);
                stepper.run(&lists, &mut motions, steps, &must_stop).map(|()| (lists, motions))
            });
        if let Err(Error::Cancelled) = round {
            control.abandon(steps);
            break;
        }
        let (lists, motions) = round?;
        let finish = |point: &mut Vector, velocity: &mut [f32; 2], lane: u32| {
            let (motion, lane) = (&motions[lane as usize / LANES], lane as usize % LANES);
            let wanted = motion.shift.each_ref().map(|part| f64::from(part[lane]) * lists.quantum);
            let step = space.steer(*point, wanted);
            let stopped = (0..2).any(|axis| (step[axis] - wanted[axis]).abs() > DEFLECTION);
            *velocity =
                motion.velocity.each_ref().map(|part| if stopped { 0.0 } else { part[lane] });
            *point = space.confine(add(*point, step));
        };
        let chunks = points[fixed..].chunks_mut(CHUNK).zip(velocities[fixed..].chunks_mut(CHUNK));
        parallel::map(
            chunks.zip(lists.lanes[fixed..].chunks(CHUNK)),
            |((points, velocities), lanes)| {
                for ((point, velocity), &lane) in points.iter_mut().zip(velocities).zip(lanes) {
                    finish(point, velocity, lane);
                }
            },
        );
    }
    Ok(())
}
