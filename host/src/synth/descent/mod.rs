//! L-BFGS (Liu and Nocedal 1989) on either back end, in place of the papers' fixed steps.
//!
//! It is the vector-free form of Chen, Wang and Zhou (2014): the recursion works on the dot
//! products of the last steps and gradients, so points and vectors stay where the [`Engine`] is.

mod cpu;
mod engine;
#[cfg(feature = "gpu")]
mod gpu;
mod history;
#[cfg(test)]
mod tests;

use engine::{Engine, RING};
use history::History;

use super::energy::Energy;
use super::site::Site;
use crate::{Backend, Error, Progress, Result};

/// The descent ends when so many steps leave more than [`STALL_RATIO`] of the energy.
const STALL_STEPS: usize = 20;
const STALL_RATIO: f64 = 0.97;

/// A step that raises the energy is tried again at this share of its length.
const SHORTENING: f64 = 0.25;

/// Below the first length the curvature is forgotten, and below the second the descent ends.
const DOUBTFUL_LENGTH: f64 = 0.1;
const LEAST_LENGTH: f64 = 0.005;

/// From so many pairs in reach, a hardware GPU should win back the time it takes to open.
const GPU_PAIRS: f64 = 4e7;

/// When the descent ends.
pub(super) struct Limits<'a> {
    pub(super) steps: u32,
    /// The energy per point that is good enough.
    pub(super) tolerance: f64,
    pub(super) must_stop: &'a (dyn Fn() -> bool + Sync),
}

/// Lowers the energy of `sites`, and returns the number of steps. Every step lowers it.
///
/// A GPU that fails takes its points with it, so the CPU then starts over.
pub(super) fn descend(
    energy: &Energy<'_>,
    sites: &mut Vec<Site>,
    limits: &Limits<'_>,
    backend: Backend,
    progress: &dyn Progress,
) -> Result<u32> {
    if (limits.must_stop)() {
        return Ok(0);
    }
    let (space, bins, count) = (energy.space, energy.bins, sites.len());
    let neighbours = (2.0 * bins.shortest_reach()).powi(space.dimensions() as i32);
    let run = |engine: &mut dyn Engine| {
        let mut history = History::default();
        match take_steps(engine, &mut history, energy, count, limits, progress) {
            Ok(()) | Err(Error::Cancelled) => Ok((engine.sites()?, history.steps as u32)),
            Err(error) => Err(error),
        }
    };
    let on_gpu = match backend.device(count as f64 * neighbours >= GPU_PAIRS, progress)? {
        #[cfg(feature = "gpu")]
        Some(device) => device.attempt(progress, |device| {
            let tuning = Default::default();
            run(&mut gpu::Gpu::new(device, space, bins, sites, tuning, limits.must_stop)?)
        })?,
        _ => None,
    };
    let on_cpu = || run(&mut cpu::Cpu::new(space, bins, sites, limits.must_stop));
    let steps;
    (*sites, steps) = on_gpu.map_or_else(on_cpu, Ok)?;
    Ok(steps)
}

/// Moves the `count` sites of `engine` until a limit is reached, or no step lowers the energy.
fn take_steps(
    engine: &mut dyn Engine,
    history: &mut History,
    energy: &Energy<'_>,
    count: usize,
    limits: &Limits<'_>,
    progress: &dyn Progress,
) -> Result<()> {
    let (first, potential) = energy.evaluate(&engine.count()?, 1.0);
    let (bins, mut energies) = (energy.bins, vec![first]);
    history.record([0, RING], engine.accept(&bins.slopes(&potential), [0, RING])?);
    let mut length = 1.0;
    loop {
        let (steps, now) = (history.steps, energies[history.steps]);
        let stalled = steps >= STALL_STEPS && now > STALL_RATIO * energies[steps - STALL_STEPS];
        let done =
            stalled || now <= limits.tolerance * count as f64 || steps >= limits.steps as usize;
        if done || (limits.must_stop)() {
            break;
        }
        let weights = history.direction(count).map(|weight| (weight * length) as f32);
        if !weights.iter().all(|weight| weight.is_finite()) {
            break;
        }
        let newest = [(steps + 1) % RING, RING + steps % RING];
        engine.propose(&weights, newest[1]);
        let (trial, potential) = energy.evaluate(&engine.count()?, 1.0);
        if trial < now {
            history.record(newest, engine.accept(&bins.slopes(&potential), newest)?);
            history.advance();
            energies.push(trial);
            progress.advance(1);
            length = 1.0;
        } else if history.kept > 0 && length < DOUBTFUL_LENGTH {
            (history.kept, length) = (0, SHORTENING);
        } else if length > LEAST_LENGTH {
            length *= SHORTENING;
        } else {
            break;
        }
    }
    Ok(())
}
