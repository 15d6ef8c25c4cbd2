//! White noise: independent uniform points, as a sequence and as a Poisson process on the plane.

use crate::hash::Hasher;
use crate::sampler::sealed::Bulk;
use crate::{Point, Region, Sampler};

/// 2³² times the chance that a Poisson variable of mean 1 is at most 0, 1, 2, …
const POISSON: [u32; 12] = {
    let mut thresholds = [0; 12];
    let (mut count, mut chance, mut total) = (0, 1.0 / core::f64::consts::E, 0.0);
    while count < thresholds.len() {
        total += chance;
        thresholds[count] = (total * (1u64 << 32) as f64) as u32;
        count += 1;
        chance /= count as f64;
    }
    thresholds
};

/// White noise, a baseline: independent, uniformly random points. As a [`Sampler`] it is a Poisson
/// process with one point per cell on average.
///
/// ```
/// use bluetile_core::{Cells, Sampler, White};
///
/// let white = White::new(0);
/// assert_ne!(white.sample(0), white.sample(1));
/// let count = white.points(Cells::new([0, 0], [100, 100])?).count();
/// assert!(count.abs_diff(10_000) < 400);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct White {
    hasher: Hasher,
}

impl White {
    /// The noise for `seed`.
    pub const fn new(seed: u32) -> Self {
        Self { hasher: Hasher::new(seed, *b"whit") }
    }

    /// Point `index` of a sequence in the unit square, in steps of 2⁻³².
    #[inline]
    pub const fn sample(&self, index: u32) -> [u32; 2] {
        self.hasher.pair([index, 0])
    }
}

impl Sampler for White {}

impl Bulk for White {
    #[inline]
    fn points_in(&self, region: Region) -> impl Iterator<Item = Point> + Clone + use<> {
        let hasher = self.hasher;
        let cells = region.cells();
        core::iter::successors(Some(cells.first()), move |&cell| cells.after(cell))
            .flat_map(move |cell| {
                let [draw, key] = hasher.pair(cell.map(|c| c as u32));
                let count = POISSON.iter().filter(|&&threshold| draw > threshold).count() as u32;
                (0..count)
                    .map(move |i| Point { cell, offset: hasher.pair([key.wrapping_add(i), draw]) })
            })
            .filter(move |&point| region.contains(point))
    }
}
