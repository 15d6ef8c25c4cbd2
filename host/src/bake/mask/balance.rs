//! The sums that a mask keeps even: how often each threshold comes, and what all tiles together have
//! at each place of a tile.

use std::ops::Range;

use super::pieces::Pieces;

/// Keeps each grey near its right number of dots, as an augmented Lagrangian does: by a price for
/// each dot, which adapts, and a penalty on the squared surplus.
pub(super) struct Histogram {
    /// For each threshold, how many pixels too many have it or a lower one.
    surplus: [f64; 255],
    /// What a pixel gains by rising past each threshold.
    prices: [f64; 255],
    pub(super) stiffness: f64,
}

impl Histogram {
    pub(super) fn new(pieces: &Pieces<'_>, price: impl Fn(usize) -> f64) -> Self {
        let mut counts = [0; 256];
        pieces.for_each_in_tile(|_, count, threshold| {
            counts[usize::from(threshold)] += usize::from(count)
        });
        let (total, mut sum) = (counts.iter().sum(), 0);
        let surplus = std::array::from_fn(|threshold| {
            sum += counts[threshold];
            sum as f64 - due(threshold, total) as f64
        });
        Self { surplus, prices: std::array::from_fn(price), stiffness: 0.0 }
    }

    /// What it adds to the energy when `count` pixels change their threshold.
    #[inline(always)]
    pub(super) fn of_step(&self, count: f64, [from, to]: [u8; 2]) -> f64 {
        let added = if from < to { -count } else { count };
        let cost = |t: usize| self.prices[t] + self.stiffness * (2.0 * self.surplus[t] + added);
        added * (usize::from(from.min(to))..usize::from(from.max(to))).map(cost).sum::<f64>()
    }

    #[inline(always)]
    pub(super) fn step(&mut self, count: f64, [from, to]: [u8; 2]) {
        let added = if from < to { -count } else { count };
        let passed = &mut self.surplus[usize::from(from.min(to))..usize::from(from.max(to))];
        passed.iter_mut().for_each(|surplus| *surplus += added);
    }

    /// Moves the prices towards those at which no surplus is left.
    pub(super) fn adapt(&mut self) {
        const RATE: f64 = 0.05;
        for (price, surplus) in self.prices.iter_mut().zip(self.surplus) {
            *price += RATE * self.stiffness * surplus;
        }
    }
}

/// How many of `total` pixels should have `threshold` or a lower one.
fn due(threshold: usize, total: usize) -> usize {
    ((threshold + 1) * total + 128) / 256
}

/// Makes all thresholds equally common, and keeps their order. After a full anneal they already are.
pub(super) fn flatten(thresholds: &mut [u8]) {
    let (total, mut ranks, mut sum) = (thresholds.len(), [0; 256], 0);
    thresholds.iter().for_each(|&threshold| ranks[usize::from(threshold)] += 1);
    ranks.iter_mut().for_each(|rank| (*rank, sum) = (sum, sum + *rank));
    let ends: [usize; 256] = std::array::from_fn(|threshold| due(threshold, total));
    // A prime step spreads the pixels that must change over all tiles.
    const STEP: usize = 1_000_003;
    for index in (0..total as u64).map(|i| (i * STEP as u64 % total as u64) as usize) {
        let rank = &mut ranks[usize::from(thresholds[index])];
        thresholds[index] = ends.partition_point(|&end| end <= *rank) as u8;
        *rank += 1;
    }
}

/// Penalises the square of the mean tile. That is the part of a mask which does repeat, so without
/// it the tiles would look alike wherever they share pixels.
pub(super) struct MeanTile {
    /// For each place of a tile, the thresholds of all tiles, less their mean, summed.
    sums: Vec<f64>,
    weight: f64,
}

impl MeanTile {
    /// `weight` is the energy of a sum of 1, squared.
    pub(super) fn new(pieces: &Pieces<'_>, weight: f64) -> Self {
        let mut sums = vec![0.0; pieces.side.pow(2)];
        pieces.for_each_in_tile(|place, count, threshold| {
            sums[place] += f64::from(count) * (f64::from(threshold) - 127.5);
        });
        Self { sums, weight }
    }

    /// What it adds to the energy when the sum at `index` grows by `rise`.
    #[inline(always)]
    pub(super) fn of_rise(&self, index: usize, rise: f64) -> f64 {
        self.weight * rise * (2.0 * self.sums[index] + rise)
    }

    #[inline(always)]
    pub(super) fn raise(&mut self, index: usize, rise: f64) {
        self.sums[index] += rise;
    }
}

/// Penalises tiles that have a dot of a dark or a light grey in the same place, which would show as a
/// lattice. The [`MeanTile`] hardly sees those few dots.
pub(super) struct CommonDots {
    /// For each place of a tile, how many tiles have a dot there at each of the darkest greys, and at
    /// each of the lightest.
    counts: Vec<[[u8; Self::GREYS]; 2]>,
    weights: [f64; Self::GREYS],
}

impl CommonDots {
    const GREYS: usize = 32;

    /// `weight` gives the energy of two dots in one place, by the share of pixels that are dots.
    pub(super) fn new(pieces: &Pieces<'_>, weight: impl Fn(f64) -> f64) -> Self {
        let counts = vec![[[0; Self::GREYS]; 2]; pieces.side.pow(2)];
        let weights = std::array::from_fn(|grey| weight((grey + 1) as f64 / 256.0));
        let mut dots = Self { counts, weights };
        pieces.for_each_in_tile(|place, count, threshold| {
            dots.change(place, count, [128, threshold])
        });
        dots
    }

    /// For the dark end and the light one: the greys at which a pixel gains or loses its dot, and
    /// whether it gains.
    #[inline(always)]
    fn greys([from, to]: [u8; 2]) -> [(Range<usize>, bool); 2] {
        let end = |from: u8, to: u8| {
            (usize::from(from.min(to))..usize::from(from.max(to)).min(Self::GREYS), to < from)
        };
        [end(from, to), end(!from, !to)]
    }

    /// What it adds to the energy when `count` tiles change their threshold at `place`.
    #[inline(always)]
    pub(super) fn of_change(&self, place: usize, count: u8, change: [u8; 2]) -> f64 {
        let mut cost = 0.0;
        for (counts, (greys, gains)) in self.counts[place].iter().zip(Self::greys(change)) {
            for grey in greys {
                let others =
                    if gains { f64::from(counts[grey]) } else { -f64::from(counts[grey] - count) };
                cost += self.weights[grey] * others;
            }
        }
        cost * f64::from(count)
    }

    #[inline(always)]
    pub(super) fn change(&mut self, place: usize, count: u8, change: [u8; 2]) {
        for (counts, (greys, gains)) in self.counts[place].iter_mut().zip(Self::greys(change)) {
            for grey in greys {
                counts[grey] = if gains { counts[grey] + count } else { counts[grey] - count };
            }
        }
    }
}
