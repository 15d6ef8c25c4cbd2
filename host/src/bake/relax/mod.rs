//! Gradient descent for points on a torus of which many share one table entry (Algorithm 3.2 of
//! Ahmed's thesis). Lengths are in mean spacings.
//!
//! [`optimize`](crate::optimize) and [`synth`](crate::synth) may improve between releases. This
//! may not, since built-in tables are rebuilt with it.

mod harmonics;
mod matching;
mod pairs;
mod repulsion;

pub(super) use harmonics::Harmonics;
pub(super) use repulsion::{Repulsion, Spacing};

use self::matching::Matching;
use super::blend;
use crate::Progress;
use crate::target::Spectrum;

pub(super) type Place = [f32; 2];

/// The points of a square torus, each an anchor plus one of the shared offsets.
pub(super) struct AnchoredPoints {
    pub(super) side: f32,
    /// Each point's anchor, and the number of its offset.
    pub(super) anchors: Vec<(Place, u32)>,
    pub(super) offsets: Vec<Place>,
}

/// What the points should come to.
#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    Blue(Spacing),
    Spectrum(&'a Spectrum),
}

/// What a kind of table adds to the goal.
pub(super) trait Rules {
    /// Adds to the `forces` on `points`, when a share `done` of the sweeps is over.
    fn push(&mut self, done: f64, points: &[Place], forces: &mut [Place]) {
        let _ = (done, points, forces);
    }

    /// Where offset `index` ends if it tries to move.
    fn confine(&self, index: usize, from: Place, to: Place) -> Place;
}

impl AnchoredPoints {
    pub(super) fn relax(
        &mut self,
        goal: Goal<'_>,
        rules: &mut impl Rules,
        sweeps: u32,
        progress: &dyn Progress,
    ) {
        enum Force {
            Blue(Repulsion),
            Spectrum(Matching),
        }
        let mut force_law = match goal {
            Goal::Blue(spacing) => Force::Blue(Repulsion::new(self.side, spacing)),
            Goal::Spectrum(target) => Force::Spectrum(Matching::new(self.side, target)),
        };
        let mut descent = Descent::new(self.offsets.len());
        let (mut points, mut forces) = (Vec::new(), Vec::new());
        for sweep in 0..sweeps {
            if progress.is_cancelled() {
                return;
            }
            let done = f64::from(sweep + 1) / f64::from(sweeps);
            points.clear();
            points.extend(self.anchors.iter().map(|&([x, y], index)| {
                let offset = self.offsets[index as usize];
                [x + offset[0], y + offset[1]]
            }));
            forces.clear();
            forces.resize(points.len(), [0.0; 2]);
            match &mut force_law {
                Force::Blue(repulsion) => repulsion.push(done, &points, &mut forces),
                Force::Spectrum(matching) => matching.push(done, &points, &mut forces),
            }
            rules.push(done, &points, &mut forces);
            for (&(_, index), &force) in self.anchors.iter().zip(&forces) {
                descent.add(index as usize, force, 1.0);
            }
            descent.step(&mut self.offsets, |index, from, to| rules.confine(index, from, to));
            progress.advance(1);
        }
    }
}

/// The heavy-ball method on the mean of the forces that each offset has been given.
pub(super) struct Descent {
    velocities: Vec<Place>,
    /// The weighted sum of forces, and the sum of weights.
    totals: Vec<(Place, f32)>,
}

impl Descent {
    const MOMENTUM: f32 = 0.9;
    const RATE: f32 = 0.25;
    /// The longest step along an axis, which keeps a crowded start from blowing up.
    const FASTEST: f32 = 0.2;

    pub(super) fn new(count: usize) -> Self {
        Self { velocities: vec![[0.0; 2]; count], totals: vec![([0.0; 2], 0.0); count] }
    }

    #[inline]
    pub(super) fn add(&mut self, index: usize, force: Place, weight: f32) {
        let (sum, total) = self.totals[index];
        self.totals[index] = ([0, 1].map(|axis| sum[axis] + weight * force[axis]), total + weight);
    }

    pub(super) fn step(
        &mut self,
        offsets: &mut [Place],
        confine: impl Fn(usize, Place, Place) -> Place,
    ) {
        for (index, (offset, velocity)) in offsets.iter_mut().zip(&mut self.velocities).enumerate()
        {
            let (sum, weight) = std::mem::take(&mut self.totals[index]);
            let rate = if weight > 0.0 { Self::RATE / weight } else { 0.0 };
            let wanted = [0, 1].map(|axis| {
                let speed = Self::MOMENTUM * velocity[axis] + rate * sum[axis];
                offset[axis] + speed.clamp(-Self::FASTEST, Self::FASTEST)
            });
            let reached = confine(index, *offset, wanted);
            *velocity = [0, 1].map(|axis| reached[axis] - offset[axis]);
            *offset = reached;
        }
    }
}
