//! L-BFGS (Liu and Nocedal 1989) on either back end, in place of the papers' fixed steps.
//!
//! It is the vector-free form of Chen, Wang and Zhou (2014): the recursion works on the dot
//! products of the last steps and gradients, so points and vectors stay where the [`Engine`] is.

mod cpu;
#[cfg(feature = "gpu")]
mod gpu;
mod pairs;
#[cfg(test)]
mod tests;

use std::array::from_fn;

pub(super) use pairs::Pairs;

use super::energy::{Energy, add_scaled, dot};
use super::space::Site;
use crate::{Backend, Progress, Result};

/// The steps that are remembered.
const MEMORY: usize = 6;

/// Gradients take turns in the first half of the vectors, and steps in the second.
const RING: usize = MEMORY + 1;
const VECTORS: usize = 2 * RING;

/// The root mean square of a step that has no curvature to go by, in spacings.
const FIRST_STEP: f64 = 0.05;

/// The descent ends when so many steps leave more than [`STALL_RATIO`] of the energy.
const STALL_STEPS: usize = 20;
const STALL_RATIO: f64 = 0.97;

/// From so many pairs in reach, a hardware GPU should win back the time it takes to open.
const GPU_PAIRS: f64 = 4e7;

/// Holds the accepted sites, a trial of others, and [`VECTORS`] vectors with a part for each point.
/// At first the trial is the starting sites, and the vectors are zero.
trait Engine {
    /// Sorts the trial into cells, and returns the histogram of its pairs.
    fn count(&mut self) -> Result<Vec<u32>>;

    /// Accepts the trial just counted, and writes its gradient to a vector.
    fn accept(&mut self, slopes: &[f32], gradient: usize) -> Result<()>;

    /// The dot products of every vector with two of them.
    fn products(&mut self, of: [usize; 2]) -> Result<[[f64; 2]; VECTORS]>;

    /// Makes the trial by moving the accepted sites by a weighted sum of the vectors, as far as
    /// each may. Writes the steps taken to the vector `step`, whose weight is 0.
    fn propose(&mut self, weights: &[f32; VECTORS], step: usize) -> Result<()>;

    /// The accepted sites.
    fn sites(&mut self) -> Result<Vec<Site>>;
}

/// When the descent ends.
pub(super) struct Limits<'a> {
    pub(super) steps: u32,
    /// The energy per point that is good enough.
    pub(super) tolerance: f64,
    pub(super) must_stop: &'a dyn Fn() -> bool,
}

/// Lowers the energy of `sites`, and returns the number of steps. Every step lowers it.
pub(super) fn descend(
    energy: &Energy<'_>,
    sites: &mut Vec<Site>,
    limits: &Limits<'_>,
    backend: Backend,
    progress: &dyn Progress,
) -> Result<u32> {
    let (space, bins, count) = (energy.space, energy.bins, sites.len());
    let neighbours = (2.0 * bins.shortest_reach()).powi(space.dimensions() as i32);
    let mut engine: Box<dyn Engine> =
        match backend.device(count as f64 * neighbours >= GPU_PAIRS, progress)? {
            #[cfg(feature = "gpu")]
            Some(device) => match gpu::Gpu::new(&device, space, bins, sites, Default::default()) {
                Ok(engine) => Box::new(engine),
                Err(error) if backend == Backend::Gpu => return Err(error),
                Err(_) => {
                    progress.note("the job does not fit on the GPU, and runs on the CPU");
                    Box::new(cpu::Cpu::new(space, bins, sites))
                }
            },
            _ => Box::new(cpu::Cpu::new(space, bins, sites)),
        };
    let (first, potential) = energy.evaluate(&engine.count()?, 1.0);
    let (mut history, mut energies) = (History::default(), vec![first]);
    engine.accept(&bins.slopes(&potential), 0)?;
    history.record([0, RING], engine.products([0, RING])?);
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
        engine.propose(&weights, newest[1])?;
        let (trial, potential) = energy.evaluate(&engine.count()?, 1.0);
        if trial < now {
            engine.accept(&bins.slopes(&potential), newest[0])?;
            history.record(newest, engine.products(newest)?);
            history.advance();
            energies.push(trial);
            progress.advance(1);
            length = 1.0;
        } else if history.kept > 0 && length < 0.1 {
            (history.kept, length) = (0, 0.25);
        } else if length > 0.005 {
            length *= 0.25;
        } else {
            break;
        }
    }
    *sites = engine.sites()?;
    Ok(history.steps as u32)
}

/// A sum of the engine's vectors, by their weights.
type Combination = [f64; VECTORS];

#[derive(Default)]
struct History {
    /// The dot product of each two vectors.
    products: [Combination; VECTORS],
    steps: usize,
    /// How many of the last steps tell the curvature.
    kept: usize,
}

impl History {
    fn record(&mut self, vectors: [usize; 2], products: [[f64; 2]; VECTORS]) {
        for (other, products) in products.into_iter().enumerate() {
            for (one, product) in vectors.into_iter().zip(products) {
                (self.products[one][other], self.products[other][one]) = (product, product);
            }
        }
    }

    fn dot(&self, a: &Combination, b: &Combination) -> f64 {
        a.iter().zip(&self.products).map(|(weight, row)| weight * dot(row, b)).sum()
    }

    /// Step number `step`, and the change in the gradient over it.
    fn pair(step: usize) -> [Combination; 2] {
        let is = |vector: usize, wanted: usize| f64::from(vector == wanted);
        let change = from_fn(|vector| is(vector, (step + 1) % RING) - is(vector, step % RING));
        [from_fn(|vector| is(vector, RING + step % RING)), change]
    }

    fn advance(&mut self) {
        let [step, change] = Self::pair(self.steps);
        let convex = self.dot(&step, &change) > 0.0;
        self.kept = if convex { MEMORY.min(self.kept + 1) } else { 0 };
        self.steps += 1;
    }

    /// The next step for `count` points, by the two-loop recursion.
    fn direction(&self, count: usize) -> Combination {
        let gradient = self.steps % RING;
        let mut way: Combination = from_fn(|vector| -f64::from(vector == gradient));
        let pairs: Vec<_> = (self.steps - self.kept..self.steps).map(Self::pair).collect();
        let mut shares = Vec::new();
        for [step, change] in pairs.iter().rev() {
            let share = self.dot(step, &way) / self.dot(step, change);
            add_scaled(&mut way, -share, change);
            shares.push(share);
        }
        let scale = match pairs.last() {
            Some([step, change]) => self.dot(step, change) / self.dot(change, change),
            None => FIRST_STEP * (count as f64 / self.products[gradient][gradient]).sqrt(),
        };
        way = way.map(|weight| weight * scale);
        for ([step, change], share) in pairs.iter().zip(shares.into_iter().rev()) {
            let back = self.dot(change, &way) / self.dot(step, change);
            add_scaled(&mut way, share - back, step);
        }
        way
    }
}
