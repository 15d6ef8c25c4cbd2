//! Flat tiles (section 5.4 of Ahmed's thesis), with one point of each class.

use super::ArtOptions;
use super::word::Word;
use crate::Progress;
use crate::bake::draws::Draws;
use crate::bake::relax::{AnchoredPoints, Goal, Harmonics, Place, Repulsion, Rules, Spacing};

const SPACING: Spacing =
    Spacing { reach: 2.85, bell: [0.5, 0.3], contact: 0.93, stiffness: [0.05, 1.0] };
/// The forces within a class, against those among all points.
const CLASS_WEIGHT: f32 = 0.5;

/// The points in the unit square, class by class and then tile by tile.
pub(super) fn points(word: &Word, options: &ArtOptions, progress: &dyn Progress) -> Vec<Place> {
    let (ring, ids, classes) = (word.ring(7), word.id_count(), options.classes as usize);
    let (period, cell) = (ring.len(), (classes as f32).sqrt());
    let anchor = |index: usize| {
        let [x, y, class] = [index % period, index / period % period, index / period / period];
        ([x as f32 * cell, y as f32 * cell], ((class * ids + ring[y]) * ids + ring[x]) as u32)
    };
    let mut draws = Draws::new(options.seed, 0);
    let mut torus = AnchoredPoints {
        side: period as f32 * cell,
        anchors: (0..classes * period * period).map(anchor).collect(),
        offsets: (0..classes * ids * ids).map(|_| draws.point().map(|c| c * cell)).collect(),
    };
    let spread_classes = if classes > 1 && options.spectrum.is_none() { classes } else { 0 };
    let mut rules = InCells {
        cell,
        classes: (0..spread_classes).map(|_| Repulsion::new(period as f32, SPACING)).collect(),
    };
    let goal = options.spectrum.as_ref().map_or(Goal::Blue(SPACING), Goal::Spectrum);
    let sweeps = options.iterations.div_ceil(8);
    progress.start("iterations", Some(sweeps.into()));
    torus.relax(goal, &mut rules, sweeps, progress);
    torus.offsets.into_iter().map(|offset| offset.map(|c| c / cell)).collect()
}

struct InCells {
    /// The side of a tile, in mean spacings of all points together.
    cell: f32,
    /// The forces within each class, in cells.
    classes: Vec<Repulsion>,
}

impl Rules for InCells {
    fn push(&mut self, done: f64, points: &[Place], forces: &mut [Place]) {
        let harmonics = Harmonics { cell: self.cell };
        if self.classes.is_empty() {
            return harmonics.push(points, forces);
        }
        let length = points.len() / self.classes.len();
        let weight = CLASS_WEIGHT * self.cell;
        let parts = points.chunks(length).zip(forces.chunks_mut(length));
        for ((points, forces), class) in parts.zip(&mut self.classes) {
            harmonics.push(points, forces);
            let in_cells: Vec<Place> =
                points.iter().map(|point| point.map(|c| c / self.cell)).collect();
            let mut own = vec![[0.0; 2]; length];
            class.push(done, &in_cells, &mut own);
            for (force, own) in forces.iter_mut().zip(own) {
                *force = [force[0] + weight * own[0], force[1] + weight * own[1]];
            }
        }
    }

    fn confine(&self, _: usize, _: Place, to: Place) -> Place {
        to.map(|part| part.clamp(0.0, self.cell))
    }
}
