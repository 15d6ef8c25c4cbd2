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
use crate::target::correlation::{KERNEL_REACH, bell};
use crate::target::offsets::Offsets;

/// Offsets up to this length are kept to those that the example has, in mean spacings.
pub(super) const SHORT_OFFSET: f64 = 2.0;

/// An offset counts as no further than this from the example's.
const DEEPEST: f64 = 0.6;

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
    smoothing: Smoothing,
    count: f64,
    /// They sum the squared misses to the square of the relative error.
    weights: Vec<f64>,
}

impl<'a> OffsetFit<'a> {
    /// The reach of the bins that see all of `target`.
    pub(super) fn reach(target: &Offsets) -> f64 {
        target.steps as f64 * target.step + KERNEL_REACH * target.kernel
    }

    pub(super) fn new(target: &'a Offsets, bins: &Bins, count: usize) -> Self {
        let range = (bins.reach(0) - KERNEL_REACH * target.kernel) / target.step + 1e-6;
        let mut weights = Vec::from_iter(
            (0..target.values.len()).map(|index| f64::from(target.steps_to(index) <= range)),
        );
        let squares: f64 = weights.iter().zip(&target.values).map(|(w, t)| w * t * t).sum();
        let whole = squares.max(LEAST_SQUARE * weights.iter().sum::<f64>().max(1.0));
        weights.iter_mut().for_each(|weight| *weight /= whole);
        Self { target, smoothing: Smoothing::new(target, bins), count: count as f64, weights }
    }

    fn estimates(&self, pairs: &[f64]) -> Vec<f64> {
        self.smoothing.apply(pairs, (self.count - 1.0).max(1.0).recip())
    }
}

impl Fit for OffsetFit<'_> {
    fn error(&self, pairs: &[f64], potential: &mut [f64]) -> f64 {
        let (mut pulls, mut error) = (self.estimates(pairs), 0.0);
        for ((pull, target), weight) in pulls.iter_mut().zip(&self.target.values).zip(&self.weights)
        {
            error += weight * (*pull - target).powi(2);
            *pull = 2.0 * weight * (*pull - target) * self.count / (self.count - 1.0).max(1.0);
        }
        self.smoothing.spread(&pulls, potential);
        self.count * error
    }

    /// The kernel blurs away that two points never stand side by side in a row, so an offset that is
    /// far from all of the example's counts as too close.
    fn overlaps(&self, bins: &Bins) -> Vec<(usize, f64)> {
        let reach = SHORT_OFFSET.min(bins.reach(0));
        let corner = 1.5 * SHORT_OFFSET;
        let grid = Grid::new(&self.target.seen, [-corner; 2], [corner; 2], Boundary::Bounded, 0.1);
        let overlap = |bin: usize| {
            let offset = [bin % SIDE, bin / SIDE].map(|at| bins.planar_offset(at));
            let most = (reach - bins.distance(bin)).min(DEEPEST) + self.target.slack;
            let mut nearest = most * most;
            // Most offsets have one of the example's close by, which spares the wide search.
            for radius in [self.target.slack, most] {
                if nearest > self.target.slack.powi(2) {
                    grid.for_each_within(offset, radius, |_, _, squared| {
                        nearest = nearest.min(squared)
                    });
                }
            }
            (bin, nearest.sqrt() - self.target.slack)
        };
        let short = (0..bins.len()).filter(|&bin| bins.distance(bin) < reach);
        short.map(overlap).filter(|&(_, overlap)| overlap > 1e-9).collect()
    }

    /// The first has the means over rings, but the error of all offsets.
    fn compare(&self, pairs: &[f64]) -> Vec<Comparison> {
        let (target, estimates) = (self.target, self.estimates(pairs));
        let (mut rings, mut error) = (vec![[0.0; 3]; 2 * target.side()], 0.0);
        for (index, weight) in self.weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0)
        {
            let ring = &mut rings[target.steps_to(index).round() as usize];
            add_scaled(ring, 1.0, &[1.0, target.values[index], estimates[index]]);
            error += weight * (estimates[index] - target.values[index]).powi(2);
        }
        let length = |steps: f64| steps * target.step / HEXAGONAL;
        let filled = rings.iter().zip(0..).filter(|(ring, _)| ring[0] > 0.0);
        let rows = filled.map(|(&[n, wanted, found], ring)| {
            [length(f64::from(ring)), wanted / n, found / n, 1.0]
        });
        let all = Comparison::new("all directions", Abscissa::Distance, &Vec::from_iter(rows));
        let along = |(degrees, stride): (u32, usize)| {
            let indices = (0..=target.steps).map(|step| target.values.len() / 2 + step * stride);
            let row = |index: usize| {
                [length(target.steps_to(index)), target.values[index], estimates[index], 1.0]
            };
            let rows = Vec::from_iter(indices.filter(|&index| self.weights[index] > 0.0).map(row));
            Comparison::new(&format!("along {degrees}°"), Abscissa::Distance, &rows)
        };
        let side = target.side();
        let parts =
            [(0, 1), (45, side + 1), (90, side), (135, side - 1)].into_iter().filter_map(along);
        all.map(|all| Comparison { error: error.sqrt(), ..all }).into_iter().chain(parts).collect()
    }
}
