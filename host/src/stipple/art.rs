//! Stippling by importance sampling with post-optimised ART (section 5.7.2 of Ahmed's thesis).
//!
//! Thresholds alone get the count, and each part's tone, only about right. So more samples are
//! drawn than are needed, and [`share`](super::share) decides how many each part keeps.

use bluetile_core::{Art, ArtSequence, TableKind};
use rayon::prelude::*;

use super::ink::Ink;
use super::share::{Candidate, keep};
use crate::core_seed;
use crate::geometry::vector::{Vector, add, scale, sub};
use crate::sample::Profile;
use crate::{DensityMap, Result};

/// The candidates for each dot, at the first try.
const SURPLUS: f64 = 1.3;
/// The highest density of a cell, which leaves room below the 2³² indices of its sequence.
const DENSEST: f64 = (1u32 << 30) as f64;

pub(super) fn dots(darkness: &DensityMap, count: usize, seed: u64) -> Result<Vec<Vector>> {
    let file = Profile::Adaptive.table(TableKind::Art)?;
    let (art, ink) = (Art::new(file.art()?, core_seed(seed)), Ink::new(darkness, count));
    let side = ink.size()[0].max(ink.size()[1]);
    let mut surplus = SURPLUS;
    loop {
        let cover = Cover::new(art, &ink, side, surplus);
        let mut candidates = cover.candidates();
        if candidates.len() >= count {
            let kept = keep(&mut candidates, count, side, &ink);
            let mut dots =
                kept.par_iter().with_min_len(1024).map(|dot| cover.settle(dot)).collect();
            super::smooth::relax(&mut dots, &ink);
            return Ok(dots);
        }
        surplus *= 2.0;
    }
}

/// ART's cells over the image. One is enough, unless very many dots go to very little ink.
struct Cover<'a> {
    art: Art<'a>,
    ink: &'a Ink<'a>,
    /// The side of a cell, in pixels.
    cell: f64,
    surplus: f64,
}

impl<'a> Cover<'a> {
    fn new(art: Art<'a>, ink: &'a Ink<'a>, side: f64, surplus: f64) -> Self {
        let mut cover = Self { art, ink, cell: side, surplus };
        while surplus * cover.density(ink.most([0.0; 2], ink.size())) > DENSEST {
            cover.cell /= 2.0;
        }
        cover
    }

    /// The dots of a cell that has this weight all over.
    fn density(&self, weight: f32) -> f64 {
        f64::from(weight) * self.ink.dots_per_weight * self.cell * self.cell
    }

    fn sequence(&self, cell: [i32; 2]) -> ArtSequence<'a> {
        self.art.sequence(cell).expect("the adaptive table has a subdivision")
    }

    fn place(&self, cell: [i32; 2], offset: [u32; 2]) -> Vector {
        [0, 1]
            .map(|i| (f64::from(cell[i]) + f64::from(offset[i]) / (1u64 << 32) as f64) * self.cell)
    }

    fn candidates(&self) -> Vec<Candidate> {
        let [columns, rows] = self.ink.size().map(|side| (side / self.cell).ceil() as i32);
        let wanted = |weight: f32| (self.surplus * self.density(weight) + 0.5) as u32;
        let mut candidates = Vec::new();
        for cell in (0..rows).flat_map(|y| (0..columns).map(move |x| [x, y])) {
            let sequence = self.sequence(cell);
            let density = |at| wanted(self.ink.at(self.place(cell, at)));
            let bound =
                |min, max| wanted(self.ink.most(self.place(cell, min), self.place(cell, max)));
            let indices: Vec<u32> = sequence.importance(density, bound).map(|(i, _)| i).collect();
            candidates.par_extend(indices.par_iter().with_min_len(1024).map(|&index| {
                let place = self.place(cell, sequence.sample(index));
                let threshold = (f64::from(index) + 0.5) / self.density(self.ink.at(place));
                Candidate { place, threshold: threshold as f32, cell, index }
            }));
        }
        candidates
    }

    /// Moves a dot for the density around it, as far as it stays on ink.
    fn settle(&self, dot: &Candidate) -> Vector {
        let density = self.density(self.ink.at(dot.place)).round() as u32;
        let moved = self.place(dot.cell, self.sequence(dot.cell).sample_among(dot.index, density));
        let part = |share: f64| add(dot.place, scale(sub(moved, dot.place), share));
        // A dot that strays into a far lighter area would fray the edge between them.
        let least = 0.25 * self.ink.at(dot.place);
        [1.0, 0.5]
            .map(part)
            .into_iter()
            .find(|&place| self.ink.at(place) > least)
            .unwrap_or(dot.place)
    }
}
