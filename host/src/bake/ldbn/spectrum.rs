//! An LDBN table for a target spectrum.
//!
//! Ranking a finished reference set moves every point, and fills the low frequencies again. So here
//! the points are tied, ever more tightly while they are optimised, to where ranking would put them.

use super::ranks::Ranks;
use super::reference::sort_chunks;
use crate::Progress;
use crate::bake::blend;
use crate::bake::draws::Draws;
use crate::bake::relax::{AnchoredPoints, Goal, Harmonics, Place, Rules};
use crate::target::Spectrum;

/// The largest size. A step takes time in proportion to its cube.
pub(super) const MAX_SIZE: u32 = 512;
/// The first and last stiffness of the ties.
const STIFFNESS: [f64; 2] = [0.1, 2.0];

pub(super) fn matching(
    ranks: Ranks,
    target: &Spectrum,
    sweeps: u32,
    seed: u64,
    progress: &dyn Progress,
) -> Ranks {
    let mut draws = Draws::new(seed, 0);
    let mut torus = AnchoredPoints {
        side: ranks.size as f32,
        anchors: ranks.cells().map(|cell| cell.map(|c| c as f32)).zip(0..).collect(),
        offsets: ranks.cells().map(|_| draws.point()).collect(),
    };
    let mut rules = Ranked(ranks);
    progress.start("iterations", Some(sweeps.into()));
    torus.relax(Goal::Spectrum(target), &mut rules, sweeps, progress);
    sort_chunks(&mut rules.0, &torus.offsets);
    rules.0
}

struct Ranked(Ranks);

impl Rules for Ranked {
    fn push(&mut self, done: f64, points: &[Place], forces: &mut [Place]) {
        sort_chunks(&mut self.0, points);
        let stiffness = blend(STIFFNESS, done);
        for ((cell, point), force) in self.0.cells().zip(points).zip(&mut *forces) {
            let ranked = self.0.position(cell);
            *force = [0, 1].map(|axis| force[axis] + stiffness * (ranked[axis] - point[axis]));
        }
        Harmonics { cell: 1.0 }.push(points, forces);
    }

    fn confine(&self, _: usize, _: Place, to: Place) -> Place {
        // Some play, so that points pressed against an edge keep an order.
        to.map(|part| part.clamp(-0.25, 1.25))
    }
}
