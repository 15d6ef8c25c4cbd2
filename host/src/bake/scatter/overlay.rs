//! The terms that hide the grids. If all tiles were laid on one another, their points should favour no
//! column and no row at any density, and no part of a cell. Whatever they favour repeats.

use super::tiles::{RANKS, SIDE, STEPS, Site, TILES};

/// The densities at which columns and rows are counted: below rank 8, below 16, and so on.
const LEVELS: usize = 8;

/// The weight of uneven counts at the lowest level, and the factor from one level to the next.
const LINE_WEIGHT: f32 = 0.4;
const LINE_DECAY: f32 = 0.45;

/// For each level and axis, the points of all tiles in each column or row. The energy is half the
/// sum of the squared sums of two neighbouring counts.
#[derive(Default)]
pub(super) struct Lines([[[f32; SIDE]; 2]; LEVELS]);

/// The first level that has this rank.
fn level_of(rank: usize) -> usize {
    (usize::BITS - (rank / 8).leading_zeros()) as usize
}

impl Lines {
    /// Adds or takes away a point.
    pub(super) fn add(&mut self, site: Site, rank: usize, count: f32) {
        for [columns, rows] in &mut self.0[level_of(rank)..] {
            columns[site.cell[0]] += count;
            rows[site.cell[1]] += count;
        }
    }

    /// What it costs to swap the ranks of two sites.
    pub(super) fn swap_cost(&self, a: (Site, usize), b: (Site, usize)) -> f32 {
        let ((from, low), (to, high)) = if a.1 < b.1 { (a, b) } else { (b, a) };
        let (mut cost, mut weight) = (0.0, LINE_WEIGHT);
        for (level, axes) in self.0[..level_of(high)].iter().enumerate() {
            if level >= level_of(low) {
                for (axis, counts) in axes.iter().enumerate() {
                    let around = |i: usize| {
                        2.0 * counts[i] + counts[(i + 1) % SIDE] + counts[(i + SIDE - 1) % SIDE]
                    };
                    let (from, to) = (from.cell[axis], to.cell[axis]);
                    let apart = from.abs_diff(to).min(SIDE - from.abs_diff(to));
                    cost += weight * (around(to) - around(from) + apart.min(2) as f32);
                }
            }
            weight *= LINE_DECAY;
        }
        cost
    }
}

/// The bins of each histogram of places.
const BINS: usize = 128;

/// Tolls on places, which rise where points gather: by x in the tile, by y in the tile, and by the
/// part of the cell. Left alone, points prefer the middles of their cells.
pub(super) struct Tolls([[f32; BINS]; 3]);

impl Tolls {
    pub(super) fn new() -> Self {
        Self([[0.0; BINS]; 3])
    }

    fn bins([x, y]: [u32; 2]) -> [usize; 3] {
        let along = |steps: u32| steps as usize * BINS / (SIDE * STEPS as usize);
        let eighth = |steps: u32| (steps % STEPS * 8 / STEPS) as usize;
        [along(x), along(y), 8 * eighth(y) + eighth(x)]
    }

    pub(super) fn at(&self, steps: [u32; 2]) -> f32 {
        let [x, y, part] = Self::bins(steps);
        self.0[0][x] + self.0[1][y] + self.0[2][part]
    }

    /// Raises each toll by `rate` times its bin's count over the mean count, given all `places`. Only
    /// differences matter, so the mean is taken off again.
    pub(super) fn adapt(&mut self, places: impl Iterator<Item = [u32; 2]>, rate: f32) {
        let mut counts = [[0u32; BINS]; 3];
        for bins in places.map(Self::bins) {
            counts.iter_mut().zip(bins).for_each(|(counts, bin)| counts[bin] += 1);
        }
        for ((tolls, counts), used) in self.0.iter_mut().zip(counts).zip([BINS, BINS, 64]) {
            let mean = (TILES * RANKS / used) as f32;
            tolls
                .iter_mut()
                .zip(counts)
                .for_each(|(toll, count)| *toll += rate * (count as f32 / mean - 1.0));
        }
    }
}
