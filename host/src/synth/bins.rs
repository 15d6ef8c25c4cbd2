//! The histogram of pairs, through which every target sees the points.

use std::ops::{Add, Range};

use crate::domain::shell;

/// Bins this narrow need no interpolation: rounding a distance to one changes the error less than
/// any step that is worth taking.
const RADIAL_PER_UNIT: f64 = 128.0;
const MAX_RADIAL: f64 = 2048.0;

/// The side of the square of bins for offsets.
pub(super) const PLANAR_SIDE: usize = 384;

/// One *channel* of bins for each ordered pair of groups. Lengths are in local mean spacings.
pub(super) struct Bins {
    /// Whether pairs are binned by offset, with zero in the middle, and not by distance.
    pub(super) planar: bool,
    /// The bins in one unit of length.
    pub(super) per_unit: f64,
    /// The bins in one channel.
    pub(super) stride: usize,
    /// How many bin widths the points of each group look. Two groups meet within the shorter.
    pub(super) reaches: Vec<u32>,
}

impl Bins {
    pub(super) fn radial(reaches: &[f64]) -> Self {
        let longest = reaches.iter().fold(0.0, |a: f64, &b| a.max(b));
        let per_unit = RADIAL_PER_UNIT.min(MAX_RADIAL / longest);
        let bins = |reach: f64| ((reach * per_unit) as u32).max(2);
        let reaches = reaches.iter().map(|&reach| bins(reach)).collect();
        Self { planar: false, per_unit, stride: bins(longest) as usize, reaches }
    }

    pub(super) fn planar(reach: f64, groups: usize) -> Self {
        let bins = PLANAR_SIDE as u32 / 2 - 2;
        let per_unit = f64::from(bins) / reach;
        Self {
            planar: true,
            per_unit,
            stride: PLANAR_SIDE * PLANAR_SIDE,
            reaches: vec![bins; groups],
        }
    }

    pub(super) fn groups(&self) -> usize {
        self.reaches.len()
    }

    pub(super) fn len(&self) -> usize {
        self.groups() * self.groups() * self.stride
    }

    pub(super) fn reach(&self, group: usize) -> f64 {
        f64::from(self.reaches[group]) / self.per_unit
    }

    pub(super) fn shortest_reach(&self) -> f64 {
        (0..self.groups()).map(|group| self.reach(group)).fold(f64::MAX, f64::min)
    }

    /// The bins of the pairs from group `a` to group `b`.
    pub(super) fn channel(&self, [a, b]: [usize; 2]) -> Range<usize> {
        let start = (a * self.groups() + b) * self.stride;
        let shared = self.reaches[a].min(self.reaches[b]) as usize;
        start..start + if self.planar { self.stride } else { shared }
    }

    pub(super) fn channels(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let groups = self.groups();
        (0..groups * groups).map(move |channel| [channel / groups, channel % groups])
    }

    /// The distance of the pairs in the middle of a channel's `bin`.
    pub(super) fn distance(&self, bin: usize) -> f64 {
        if !self.planar {
            return (bin as f64 + 0.5) / self.per_unit;
        }
        let [x, y] = [bin % PLANAR_SIDE, bin / PLANAR_SIDE].map(|i| self.planar_offset(i));
        (x * x + y * y).sqrt()
    }

    /// The offset in the middle of a row or column of planar bins.
    pub(super) fn planar_offset(&self, index: usize) -> f64 {
        (index as f64 - (PLANAR_SIDE / 2) as f64) / self.per_unit
    }

    /// The area of the offsets that fall in `bin`, in the plane.
    pub(super) fn area(&self, bin: usize) -> f64 {
        let length = if self.planar { self.per_unit.recip() } else { shell(2, self.distance(bin)) };
        length / self.per_unit
    }

    /// Adds to each bin the one for the same pair seen from its other end. From counts of each pair
    /// once this makes counts of ordered pairs, and from the derivatives by those the energy of a pair.
    pub(super) fn fold<T: Copy + Into<f64> + Add<Output = T>>(&self, values: &[T]) -> Vec<f64> {
        let mut folded = vec![0.0; self.len()];
        for [a, b] in self.channels() {
            let (own, others) = (&values[self.channel([a, b])], &values[self.channel([b, a])]);
            let sums = &mut folded[self.channel([a, b])];
            let add = |(sum, (&a, &b)): (&mut f64, (&T, &T))| *sum = (a + b).into();
            if self.planar {
                // Row 0 and column 0 have no opposite, and are out of reach.
                let inner = PLANAR_SIDE + 1;
                sums[inner..]
                    .iter_mut()
                    .zip(own[inner..].iter().zip(others.iter().rev()))
                    .for_each(add);
            } else {
                sums.iter_mut().zip(own.iter().zip(others)).for_each(add);
            }
        }
        folded
    }

    /// The table from which the kernels take the gradient of a pair's `potential` by its offset:
    /// for planar bins its two parts, and otherwise the factor by which to multiply the offset.
    pub(super) fn slopes(&self, potential: &[f64]) -> Vec<f32> {
        let slope = |before: f64, after: f64| 0.5 * (after - before) * self.per_unit;
        if self.planar {
            let mut slopes = vec![[0.0; 2]; self.len()];
            for bin in PLANAR_SIDE..self.len() - PLANAR_SIDE {
                let along = |step: usize| slope(potential[bin - step], potential[bin + step]);
                slopes[bin] = [along(1) as f32, along(PLANAR_SIDE) as f32];
            }
            return slopes.into_flattened();
        }
        let mut slopes = vec![0.0; self.len()];
        for channel in self.channels().map(|groups| self.channel(groups)) {
            let (potential, slopes) = (&potential[channel.clone()], &mut slopes[channel]);
            for (bin, near) in potential.windows(3).enumerate() {
                slopes[bin + 1] = (slope(near[0], near[2]) / self.distance(bin + 1)) as f32;
            }
            slopes[0] = (2.0 * slope(potential[0], potential[1]) / self.distance(0)) as f32;
        }
        slopes
    }
}
