//! The squared error of the differential distribution (Zhou et al. 2012, Eq. 6), which the example
//! and the output are both seen to have through one kernel.

use crate::Boundary;
use crate::domain::HEXAGONAL;
use crate::geometry::Grid;
use crate::synth::Comparison;
use crate::synth::bins::{Bins, PLANAR_SIDE as SIDE};
use crate::synth::energy::{Fit, add_scaled, dot};
use crate::synth::outcome::LEAST_SQUARE;
use crate::target::Abscissa;
use crate::target::correlation::{Class, KERNEL_REACH, bell};
use crate::target::offsets::{Channel, Offsets};

/// Offsets up to this length are kept to those that the example has, in mean spacings.
pub(super) const SHORT_OFFSET: f64 = 2.0;

/// An offset counts as no further than this from the example's.
const DEEPEST: f64 = 0.6;

/// The pairs of rarer classes count as this share of all, so that their noise is not followed.
const LEAST_SHARE: f64 = 1.0 / 64.0;

/// The kernel along one axis, around each offset of a grid: its first bin and its heights.
pub(super) struct Smoothing(Vec<(usize, Vec<f64>)>);

impl Smoothing {
    pub(super) fn new(grid: &Offsets, bins: &Bins) -> Self {
        let around = |index: usize| {
            let centre = (index as f64 - grid.steps as f64) * grid.step;
            let bin = |side: f64| {
                let at = (centre + side * KERNEL_REACH * grid.kernel) * bins.per_unit;
                ((at + 0.5 * SIDE as f64 + 1.0) as usize).min(SIDE)
            };
            let height = |bin| bell(bins.planar_offset(bin) - centre, grid.kernel);
            (bin(-1.0), (bin(-1.0)..bin(1.0)).map(height).collect())
        };
        Self((0..grid.side()).map(around).collect())
    }

    /// `factor` times the density of `pairs` around each offset.
    pub(super) fn apply(&self, pairs: &[f64], factor: f64) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.0.len() * self.0.len());
        for (first, heights) in &self.0 {
            let mut line = [0.0; SIDE];
            for (row, height) in (*first..).zip(heights) {
                add_scaled(&mut line, factor * height, &pairs[row * SIDE..]);
            }
            values.extend(self.0.iter().map(|(first, heights)| dot(heights, &line[*first..])));
        }
        values
    }

    /// The transpose of [`apply`](Self::apply), added to `sums`.
    fn spread(&self, values: &[f64], sums: &mut [f64]) {
        for ((first, heights), values) in self.0.iter().zip(values.chunks(self.0.len())) {
            let mut line = [0.0; SIDE];
            for ((first, heights), &value) in self.0.iter().zip(values) {
                add_scaled(&mut line[*first..], value, heights);
            }
            for (row, &height) in (*first..).zip(heights) {
                add_scaled(&mut sums[row * SIDE..], height, &line);
            }
        }
    }
}

pub(super) struct OffsetFit<'a> {
    target: &'a Offsets,
    /// The distribution of all points.
    whole: Vec<f64>,
    classes: &'a [Class],
    smoothing: Smoothing,
    count: f64,
    /// They sum the squared misses to the square of the relative error.
    weights: Vec<f64>,
}

/// The sum of the distributions of `channels`.
fn total<'a>(channels: impl Iterator<Item = &'a Vec<f64>>, side: usize) -> Vec<f64> {
    let mut sums = vec![0.0; side * side];
    channels.for_each(|values| add_scaled(&mut sums, 1.0, values));
    sums
}

impl<'a> OffsetFit<'a> {
    /// The reach of the bins that see all of `target`.
    pub(super) fn reach(target: &Offsets) -> f64 {
        target.steps as f64 * target.step + KERNEL_REACH * target.kernel
    }

    pub(super) fn new(
        target: &'a Offsets,
        classes: &'a [Class],
        bins: &Bins,
        count: usize,
    ) -> Self {
        let range = (bins.reach(0) - KERNEL_REACH * target.kernel) / target.step + 1e-6;
        let whole = total(target.channels.iter().map(|channel| &channel.values), target.side());
        let mut weights = Vec::from_iter(
            (0..whole.len()).map(|index| f64::from(target.steps_to(index) <= range)),
        );
        let squares: f64 = weights.iter().zip(&whole).map(|(w, t)| w * t * t).sum();
        let squares = squares.max(LEAST_SQUARE * weights.iter().sum::<f64>().max(1.0));
        weights.iter_mut().for_each(|weight| *weight /= squares);
        let smoothing = Smoothing::new(target, bins);
        Self { target, whole, classes, smoothing, count: count as f64, weights }
    }

    /// The distribution of each channel.
    fn estimates(&self, pairs: &[f64]) -> Vec<Vec<f64>> {
        let factor = (self.count - 1.0).max(1.0).recip();
        pairs.chunks(SIDE * SIDE).map(|pairs| self.smoothing.apply(pairs, factor)).collect()
    }

    /// The means over rings of what is `wanted` and `found`, over `share`, with the error of all offsets.
    fn rings(&self, name: &str, [wanted, found]: [&[f64]; 2], share: f64) -> Option<Comparison> {
        let (mut rings, mut sums) = (vec![[0.0; 3]; 2 * self.target.side()], [0.0; 3]);
        for index in (0..wanted.len()).filter(|&index| self.weights[index] > 0.0) {
            let (wanted, found) = (wanted[index] / share, found[index] / share);
            let ring = &mut rings[self.target.steps_to(index).round() as usize];
            add_scaled(ring, 1.0, &[1.0, wanted, found]);
            add_scaled(&mut sums, 1.0, &[LEAST_SQUARE, wanted * wanted, (found - wanted).powi(2)]);
        }
        let filled = rings.iter().zip(0..).filter(|(ring, _)| ring[0] > 0.0);
        let rows = filled.map(|(&[n, wanted, found], ring)| {
            [f64::from(ring) * self.target.step / HEXAGONAL, wanted / n, found / n, 1.0]
        });
        let means = Comparison::new(name, Abscissa::Distance, &Vec::from_iter(rows))?;
        Some(Comparison { error: (sums[2] / sums[1].max(sums[0])).sqrt(), ..means })
    }
}

impl Fit for OffsetFit<'_> {
    fn error(&self, pairs: &[f64], potential: &mut [f64]) -> f64 {
        let (shares, mut error) = (&self.target.shares, 0.0);
        let sums = potential.chunks_mut(SIDE * SIDE);
        for (index, (mut pulls, sums)) in self.estimates(pairs).into_iter().zip(sums).enumerate() {
            // The noise of a channel grows with the root of its share of the pairs.
            let share =
                (shares[index / shares.len()] * shares[index % shares.len()]).max(LEAST_SHARE);
            let wanted = self.target.channels[index].values.iter().zip(&self.weights);
            for (pull, (target, weight)) in pulls.iter_mut().zip(wanted) {
                let (miss, weight) = (*pull - target, weight / share);
                error += weight * miss * miss;
                *pull = 2.0 * weight * miss * self.count / (self.count - 1.0).max(1.0);
            }
            self.smoothing.spread(&pulls, sums);
        }
        self.count * error
    }

    /// The kernel blurs away that two points never stand side by side in a row, so an offset that is
    /// far from all of the example's counts as too close.
    fn overlaps(&self, bins: &Bins) -> Vec<(usize, f64)> {
        let (reach, corner) = (SHORT_OFFSET.min(bins.reach(0)), 1.5 * SHORT_OFFSET);
        let mut overlaps = Vec::new();
        for (index, Channel { seen, slack, .. }) in self.target.channels.iter().enumerate() {
            let grid = Grid::new(seen, [-corner; 2], [corner; 2], Boundary::Bounded, 0.1);
            for bin in (0..bins.stride).filter(|&bin| bins.distance(bin) < reach) {
                let offset = [bin % SIDE, bin / SIDE].map(|at| bins.planar_offset(at));
                let most = (reach - bins.distance(bin)).min(DEEPEST) + slack;
                let mut nearest = most * most;
                // Most offsets have one of the example's close by, which spares the wide search.
                for radius in [*slack, most] {
                    if nearest > slack * slack {
                        grid.for_each_within(offset, radius, |_, _, own| {
                            nearest = nearest.min(own)
                        });
                    }
                }
                let overlap = nearest.sqrt() - slack;
                overlaps.extend((overlap > 0.0).then_some((index * bins.stride + bin, overlap)));
            }
        }
        overlaps
    }

    /// All points, then some directions, and then each class that is a group of its own.
    fn compare(&self, pairs: &[f64]) -> Vec<Comparison> {
        let (target, channels, side) = (self.target, self.estimates(pairs), self.target.side());
        let found = total(channels.iter(), side);
        let along = |(degrees, stride): (u32, usize)| {
            let indices = (0..=target.steps).map(|step| found.len() / 2 + step * stride);
            let row = |index: usize| {
                let length = target.steps_to(index) * target.step / HEXAGONAL;
                [length, self.whole[index], found[index], 1.0]
            };
            let rows = Vec::from_iter(indices.filter(|&index| self.weights[index] > 0.0).map(row));
            Comparison::new(&format!("along {degrees}°"), Abscissa::Distance, &rows)
        };
        let within = |class: &Class| {
            let index = class.group * (target.shares.len() + 1);
            let curves = [&target.channels[index].values[..], &channels[index]];
            let is_alone = self.classes.iter().filter(|own| own.group == class.group).count() == 1;
            let rings = self.rings(&class.name, curves, class.share * class.share);
            rings.filter(|_| is_alone && self.classes.len() > 1)
        };
        let ways =
            [(0, 1), (45, side + 1), (90, side), (135, side - 1)].into_iter().filter_map(along);
        let all = self.rings("all directions", [&self.whole, &found], 1.0);
        all.into_iter().chain(ways).chain(self.classes.iter().filter_map(within)).collect()
    }
}
