//! Stippling by importance sampling with post-optimised ART (section 5.7.2 of Ahmed's thesis).
//!
//! Thresholds alone get the count, and each part's tone, only about right. So more samples are
//! drawn than are needed, and [`share`](super::share) decides how many each part keeps.

use bluetile_core::{Art, ArtSequence, TableKind};

use super::ink::Ink;
use super::share::{Candidate, keep};
use crate::core_seed;
use crate::density::mass::Mass;
use crate::geometry::vector::{Vector, add, scale, sub};
use crate::job::{check_cancelled, parallel};
use crate::sample::Profile;
use crate::{DensityMap, Progress, Result};

/// The candidates for each dot, at the first try.
const SURPLUS: f64 = 1.3;
/// The highest density of a cell, which leaves room below the 2³² indices of its sequence.
const DENSEST: f64 = (1u32 << 30) as f64;

/// A dot that strays to below this share of its density would fray the edge of its area.
const LEAST_DENSITY: f32 = 0.25;
/// The samples handled between two looks at whether the job is cancelled.
const BATCH: usize = 1024;

/// `mass` is that of `darkness`, in dots.
pub(super) fn dots(
    darkness: &DensityMap,
    mass: &Mass,
    count: usize,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<Vector>> {
    let file = Profile::Adaptive.table(TableKind::Art)?;
    let (art, ink) = (Art::new(file.art()?, core_seed(seed)), Ink::new(darkness, count, progress)?);
    let side = ink.size()[0].max(ink.size()[1]);
    let mut surplus = SURPLUS;
    loop {
        let cover = Cover::new(art, &ink, side, surplus);
        let mut candidates = cover.candidates(progress)?;
        if candidates.len() >= count {
            let kept = keep(
                &mut candidates,
                count,
                side,
                &|corner, side| {
                    let clipped = |at: Vector| [0, 1].map(|axis| at[axis].min(ink.size()[axis]));
                    mass.of_box(clipped(corner), clipped(add(corner, [side; 2]))).max(0.0)
                },
                progress,
            )?;
            return in_batches(&kept, progress, |dot| cover.settle(dot));
        }
        surplus *= 2.0;
    }
}

fn in_batches<T: Sync, U: Send>(
    items: &[T],
    progress: &dyn Progress,
    each: impl Fn(&T) -> U + Sync,
) -> Result<Vec<U>> {
    let batch =
        |items: &[T]| check_cancelled(progress).map(|()| Vec::from_iter(items.iter().map(&each)));
    let mut all = Vec::with_capacity(items.len());
    for batch in parallel::map(items.chunks(BATCH), batch) {
        all.extend(batch?);
    }
    Ok(all)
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

    fn candidates(&self, progress: &dyn Progress) -> Result<Vec<Candidate>> {
        let [columns, rows] = self.ink.size().map(|side| (side / self.cell).ceil() as i32);
        let wanted = |weight: f32| (self.surplus * self.density(weight) + 0.5) as u32;
        let mut candidates = Vec::new();
        for cell in (0..rows).flat_map(|y| (0..columns).map(move |x| [x, y])) {
            let sequence = self.sequence(cell);
            let density = |at| wanted(self.ink.at(self.place(cell, at)));
            let bound =
                |min, max| wanted(self.ink.most(self.place(cell, min), self.place(cell, max)));
            let mut indices = Vec::new();
            for (index, _) in sequence.importance(density, bound) {
                if indices.len().is_multiple_of(BATCH) {
                    check_cancelled(progress)?;
                }
                indices.push(index);
            }
            candidates.extend(in_batches(&indices, progress, |&index| {
                let place = self.place(cell, sequence.sample(index));
                let threshold = (f64::from(index) + 0.5) / self.density(self.ink.at(place));
                Candidate { place, threshold: threshold as f32, cell, index }
            })?);
        }
        Ok(candidates)
    }

    /// Moves a dot for the density around it, as far as it stays on ink.
    fn settle(&self, dot: &Candidate) -> Vector {
        let density = self.density(self.ink.at(dot.place)).round() as u32;
        let moved = self.place(dot.cell, self.sequence(dot.cell).sample_among(dot.index, density));
        let part = |share: f64| add(dot.place, scale(sub(moved, dot.place), share));
        let least = LEAST_DENSITY * self.ink.at(dot.place);
        [1.0, 0.5]
            .map(part)
            .into_iter()
            .find(|&place| self.ink.at(place) > least)
            .unwrap_or(dot.place)
    }
}
