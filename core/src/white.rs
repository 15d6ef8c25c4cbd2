//! White noise: independent uniform points, as a sequence and as a Poisson process on the plane.

use crate::hash::Hasher;
use crate::sampler::sealed::Bulk;
use crate::{Cells, Point, Region, Sampler, simd};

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

/// The cells of a row that [`White::visit_points`] hashes at a time.
const BATCH: usize = 128;
const MOST_POINTS: usize = BATCH * POISSON.len();

/// The number of points in a cell, from a uniform word.
#[inline(always)]
fn poisson(draw: u32) -> u32 {
    POISSON.iter().map(|&threshold| u32::from(draw > threshold)).sum()
}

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

    /// Writes the samples from `first` on.
    #[doc(hidden)]
    pub fn fill_samples(&self, first: u32, out: &mut [[u32; 2]]) {
        let noise = *self;
        simd::widest(
            #[inline(always)]
            move || {
                for (i, slot) in out.iter_mut().enumerate() {
                    *slot = noise.sample(first.wrapping_add(i as u32));
                }
            },
        );
    }

    /// Hands `visit` the [`points`](Sampler::points) in `cells`, some at a time. The hashes of the
    /// cells and those of the points are taken apart, so that both run on the vector unit.
    #[doc(hidden)]
    pub fn visit_points(&self, cells: Cells, visit: &mut dyn FnMut(&[Point])) {
        let (hasher, [x0, y0], [width, height]) = (self.hasher, cells.first(), cells.size());
        simd::widest(
            #[inline(always)]
            move || {
                let (mut draws, mut keys, mut counts) = ([0; BATCH], [0; BATCH], [0; BATCH]);
                // For each point, 256 times its cell in the batch plus its number in that cell.
                let mut sources = [0u32; MOST_POINTS];
                let (mut xs, mut ys) = ([0; MOST_POINTS], [0; MOST_POINTS]);
                let mut points = [Point::default(); MOST_POINTS];
                for y in (0..height).map(|j| y0.wrapping_add_unsigned(j)) {
                    for start in (0..width).step_by(BATCH) {
                        let x = x0.wrapping_add_unsigned(start);
                        let length = BATCH.min((width - start) as usize);
                        for i in 0..length {
                            [draws[i], keys[i]] =
                                hasher.pair([x.wrapping_add(i as i32) as u32, y as u32]);
                            counts[i] = poisson(draws[i]);
                        }
                        let mut listed = 0;
                        for (i, &count) in counts[..length].iter().enumerate() {
                            // The next cell overwrites the points that this one does not have.
                            for (k, source) in
                                sources[listed..][..POISSON.len()].iter_mut().enumerate()
                            {
                                *source = (i << 8 | k) as u32;
                            }
                            listed += count as usize;
                        }
                        let sources = &sources[..listed];
                        for ((x, y), &source) in xs.iter_mut().zip(&mut ys).zip(sources) {
                            let i = (source >> 8) as usize % BATCH;
                            (*x, *y) = (keys[i].wrapping_add(source & 0xff), draws[i]);
                        }
                        for (x, y) in xs[..listed].iter_mut().zip(&mut ys) {
                            [*x, *y] = hasher.pair([*x, *y]);
                        }
                        for (k, (point, &source)) in points.iter_mut().zip(sources).enumerate() {
                            let cell = [x.wrapping_add_unsigned(source >> 8), y];
                            *point = Point { cell, offset: [xs[k], ys[k]] };
                        }
                        visit(&points[..listed]);
                    }
                }
            },
        );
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
                (0..poisson(draw))
                    .map(move |i| Point { cell, offset: hasher.pair([key.wrapping_add(i), draw]) })
            })
            .filter(move |&point| region.contains(point))
    }
}
