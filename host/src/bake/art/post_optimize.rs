//! Positions for each density (section 5.6.2 of Ahmed's thesis).
//!
//! The thesis optimises each whole number of samples per tile, 1 to 15, and smooths between them,
//! so a density of 1.5 is left to chance. Here a tile has 16 samples or more, which makes the steps
//! small. Positions are blended between keyframes, and the blends themselves are optimised, all at
//! once and round into the next octave.

use bluetile_core::ArtTable;

use super::hierarchy::Hierarchy;
use super::word::Word;
use crate::Progress;
use crate::bake::relax::{Descent, Harmonics, Place, Repulsion, Spacing};
use crate::job::parallel;

const SPACING: Spacing =
    Spacing { reach: 2.6, bell: [1.0, 0.7], contact: 0.9, stiffness: [0.1, 1.0] };
/// The table's steps in a move of 1, which is about a mean spacing.
const UNIT: f32 = 128.0;

/// The longest move along an axis that a signed byte holds.
const MAX_MOVE: f32 = i8::MAX as f32 / UNIT;

/// The table's steps across a tile, and the keyframes of an octave. After that many, a step halves.
const STEPS_PER_TILE: usize = 512;
const OCTAVE_FRAMES: usize = 8;

/// One of the two keyframes that a sample's position is blended from.
#[derive(Clone, Copy)]
struct Term {
    index: u32,
    weight: f32,
    /// The mean spacings that a move of 1 makes.
    scale: f32,
}

/// The torus at one number of samples per tile.
struct Density {
    repulsion: Repulsion,
    /// Keeps samples off the grid of the tiles that have about one each.
    harmonics: Harmonics,
    /// Each sample's progressive position, in mean spacings, and what moves it.
    samples: Vec<(Place, [Term; 2])>,
    forces: Vec<Place>,
}

/// The last part of a post-optimised table's payload.
pub(super) fn moves(
    tiles: &Hierarchy,
    word: &Word,
    sweeps: u32,
    progress: &dyn Progress,
) -> Vec<u8> {
    let keys = ArtTable::KEYFRAMES.map(usize::from);
    let frames = if tiles.subdivision == 2 { OCTAVE_FRAMES } else { 2 * OCTAVE_FRAMES };
    let start = |frame: usize| keys[1..=frame].iter().sum::<usize>();
    let (ring, ids, stride) = (word.ring(1), word.id_count(), start(frames));

    let density = |(frame, count): (usize, usize)| {
        let blend = (count - keys[frame]) as f32 / (keys[frame + 1] - keys[frame]) as f32;
        let side = (count as f32).sqrt();
        let term = |tile: usize, frame: usize, index: usize, weight: f32, tile_side: f32| Term {
            index: (tile * stride + start(frame) + index) as u32,
            weight,
            scale: tile_side * UNIT / (STEPS_PER_TILE << (frame / OCTAVE_FRAMES)) as f32,
        };
        let sample = |number: usize| {
            let (cell, index) = (number / count, number % count);
            let [x, y] = [cell % ring.len(), cell / ring.len()];
            let tile = ring[y] * ids + ring[x];
            let next = if frame + 1 < frames {
                term(tile, frame + 1, index, blend, side)
            } else {
                let child = tiles.child(tile, tiles.orders[tile][index % tiles.child_count()]);
                term(child, 0, index / tiles.child_count(), blend, side / tiles.subdivision as f32)
            };
            let [u, v] = tiles.sample(tile, index);
            let place = [(x as f32 + u) * side, (y as f32 + v) * side];
            (place, [term(tile, frame, index, 1.0 - blend, side), next])
        };
        Density {
            repulsion: Repulsion::new(ring.len() as f32 * side, SPACING),
            harmonics: Harmonics { cell: side / (4 << ((frame + 2) / OCTAVE_FRAMES)) as f32 },
            samples: (0..ring.len() * ring.len() * count).map(sample).collect(),
            forces: Vec::new(),
        }
    };
    // Each keyframe, the last count before the next, and the one halfway.
    let counts = |frame: usize| {
        let (first, last) = (keys[frame], keys[frame + 1] - 1);
        [first, first.midpoint(last), last].map(|count| (frame, count))
    };
    let mut densities: Vec<Density> = (0..frames).flat_map(counts).map(density).collect();

    let mut moves = vec![[0.0; 2]; ids * ids * stride];
    let mut descent = Descent::new(moves.len());
    progress.start("iterations", Some(sweeps.into()));
    for sweep in (0..sweeps).take_while(|_| !progress.is_cancelled()) {
        let done = f64::from(sweep + 1) / f64::from(sweeps);
        parallel::map(&mut densities, |density| density.find_forces(done, &moves));
        for density in &densities {
            for ((_, terms), force) in density.samples.iter().zip(&density.forces) {
                for term in terms {
                    descent.add(term.index as usize, force.map(|f| f / term.scale), term.weight);
                }
            }
        }
        descent.step(&mut moves, |_, _, to| to.map(|part| part.clamp(-MAX_MOVE, MAX_MOVE)));
        progress.advance(1);
    }
    moves.as_flattened().iter().map(|part| (part * UNIT).round() as i8 as u8).collect()
}

impl Density {
    fn find_forces(&mut self, done: f64, moves: &[Place]) {
        let place = |&(place, terms): &(Place, [Term; 2])| {
            terms.iter().fold(place, |[x, y], term| {
                let ([dx, dy], length) = (moves[term.index as usize], term.weight * term.scale);
                [x + length * dx, y + length * dy]
            })
        };
        let points: Vec<Place> = self.samples.iter().map(place).collect();
        self.forces.clear();
        self.forces.resize(points.len(), [0.0; 2]);
        self.repulsion.push(done, &points, &mut self.forces);
        self.harmonics.push(&points, &mut self.forces);
    }
}
