//! The forces that make blue noise: a bell that empties the low frequencies, as in Gaussian blue
//! noise (Ahmed, Ren and Wonka, 2022), and springs between points that touch.

use super::pairs::Pairs;
use super::{Place, blend};

/// The shape of the forces.
#[derive(Clone, Copy)]
pub(in crate::bake) struct Spacing {
    /// Where the bell (1 − d²/reach²)⁸ ends. It is close to a Gaussian of σ = reach / 4.
    pub(in crate::bake) reach: f32,
    /// The first and last weight of the bell. As it fades, the springs get their way.
    pub(in crate::bake) bell: [f64; 2],
    /// The distance at which points touch.
    pub(in crate::bake) contact: f32,
    /// The first and last stiffness. Stiff springs at the start would jam the points.
    pub(in crate::bake) stiffness: [f64; 2],
}

pub(in crate::bake) struct Repulsion {
    spacing: Spacing,
    pairs: Pairs,
}

impl Repulsion {
    pub(in crate::bake) fn new(side: f32, spacing: Spacing) -> Self {
        Self { spacing, pairs: Pairs::new(side, spacing.reach) }
    }

    pub(in crate::bake) fn push(&mut self, done: f64, points: &[Place], forces: &mut [Place]) {
        let Spacing { reach, contact, .. } = self.spacing;
        let (weight, stiffness) =
            (blend(self.spacing.bell, done), blend(self.spacing.stiffness, done));
        let falloff = 1.0 / (reach * reach);
        self.pairs.update(points);
        self.pairs.push(points, forces, |[dx, dy]| {
            let squared = dx * dx + dy * dy;
            let bell = (1.0 - squared * falloff).max(0.0);
            let bell = bell * bell;
            let bell = bell * bell;
            let overlap = (contact / (squared + 1e-9).sqrt() - 1.0).max(0.0);
            let strength = weight * (bell * bell) + stiffness * overlap;
            [dx * strength, dy * strength]
        });
    }
}
