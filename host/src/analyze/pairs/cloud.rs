//! Points that are sorted for finding their neighbours, and the one walk over their pairs.

use std::ops::Range;

use super::Labels;
use crate::analyze::ground::{Budget, DEFAULT_REACH, Ground, Work};
use crate::domain::vector3::Vector3;
use crate::geometry::Grid;
use crate::job::{check_cancelled, parallel};
use crate::{PointSet, Progress, Result};

/// Sums are split into this many parts, whatever the number of threads, so they always round alike.
const PARTS: usize = 32;

/// The side of a cell of the grid, in hexagonal spacings.
const CELL_SIDE: f64 = 1.5;

/// So few points cannot have too many pairs.
const FEW: usize = 1 << 13;

/// The most neighbours that are handed on together.
const BATCH: usize = 256;

/// How a set that follows a density is measured. For any other, the two are the same.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::analyze) enum Metric {
    /// Distances are true, and a pair counts less where points are dense (Baddeley, Møller and
    /// Waagepetersen 2000).
    Straight,
    /// Distances are in the mean of the two local spacings (Zhou et al. 2012, Eq. 14).
    Unwarped,
}

/// Some neighbours of one point.
pub(in crate::analyze) struct Near {
    len: usize,
    slots: [u32; BATCH],
    offsets: [[f64; BATCH]; 3],
    distances: [f64; BATCH],
    weights: [f64; BATCH],
    layers: [u32; BATCH],
}

impl Near {
    fn new() -> Self {
        let (slots, zeros) = ([0; BATCH], [0.0; BATCH]);
        Self { len: 0, slots, offsets: [zeros; 3], distances: zeros, weights: zeros, layers: slots }
    }

    pub(super) fn distances(&self) -> &[f64] {
        &self.distances[..self.len]
    }

    /// The distance, the weight and the [layer](Labels::layer) of each pair.
    #[inline(always)]
    pub(super) fn pairs(&self) -> impl Iterator<Item = (f64, f64, usize)> {
        let all = self.distances().iter().zip(&self.weights).zip(&self.layers);
        all.map(|((&distance, &weight), &layer)| (distance, weight, layer as usize))
    }

    /// The true offset to a neighbour, seen from above.
    pub(super) fn offset(&self, index: usize) -> [f64; 2] {
        [self.offsets[0][index], self.offsets[1][index]]
    }
}

/// A statistic that is a sum over pairs. Several can share one walk.
pub(in crate::analyze) trait Tally: Sync {
    /// The number of its sums.
    fn size(&self) -> usize;
    /// How far it looks. It may be shown pairs beyond that.
    fn reach(&self) -> f64;
    fn add(&self, near: &Near, sums: &mut [f64]);
}

/// Lengths are in hexagonal spacings.
pub(in crate::analyze) struct Cloud<'a> {
    pub(in crate::analyze) ground: &'a Ground,
    pub(in crate::analyze) grid: Grid<3>,
    pub(in crate::analyze) budget: Budget,
    /// With a density, the local spacing and the room of the point in each slot, over the mean's.
    scales: Vec<f64>,
    pub(super) rooms: Vec<f64>,
    widest: f64,
}

impl<'a> Cloud<'a> {
    pub(in crate::analyze) fn of(ground: &'a Ground, points: &PointSet) -> Self {
        Self::new(ground, &ground.enter(points))
    }

    pub(in crate::analyze) fn new(
        ground: &'a Ground,
        (places, densities): &(Vec<Vector3>, Vec<f64>),
    ) -> Self {
        let grid = Grid::new(places, [0.0; 3], ground.frame.size(), ground.boundary, CELL_SIDE);
        let (mut scales, mut rooms) = (Vec::new(), Vec::new());
        if let Some(intensity) = &ground.intensity {
            let densities = grid.order().iter().map(|&index| densities[index as usize]);
            (scales, rooms) = densities.map(|at| (intensity.scale(at), intensity.room(at))).unzip();
        }
        let widest = scales.iter().copied().reduce(f64::max).unwrap_or(1.0);
        Self { ground, grid, budget: Budget::Patient, scales, rooms, widest }
    }

    pub(in crate::analyze) fn len(&self) -> usize {
        self.grid.order().len()
    }

    /// The local spacing at a slot, over the mean's.
    #[inline]
    pub(in crate::analyze) fn scale(&self, slot: usize) -> f64 {
        self.scales.get(slot).copied().unwrap_or(1.0)
    }

    /// Whether the pairs would make the work grow much faster than the number of points, as they do
    /// in tight clusters and on lines. A tenth of the points would reach √10 times as far.
    pub(in crate::analyze) fn is_crowded(&self) -> bool {
        /// The other measures take about as long as so many pairs for each point.
        const OTHER_WORK: f64 = 400.0;
        const MOST_GROWTH: f64 = 1.5;
        let each = |reach: f64| self.grid.pairs_in_reach(reach) as f64 / self.len() as f64;
        let reach = (DEFAULT_REACH + 1.0).min(self.ground.span());
        let own = if self.len() > FEW { each(reach) } else { 0.0 };
        own > (MOST_GROWTH - 1.0) * OTHER_WORK
            && OTHER_WORK + own > MOST_GROWTH * (OTHER_WORK + 0.1 * each(10f64.sqrt() * reach))
    }

    fn unwarps(&self, metric: Metric) -> bool {
        metric == Metric::Unwarped && !self.scales.is_empty()
    }

    /// Calls `visit(slots, centre)` for runs that hold all within `reach` of `point`, which is at
    /// `centre` as they see it.
    #[inline(always)]
    fn for_each_run(
        &self,
        point: Vector3,
        reach: f64,
        mut visit: impl FnMut(Range<usize>, Vector3),
    ) {
        let margin = reach * (1.0 + 1e-9);
        self.grid.for_each_run(
            point.map(|at| at - margin),
            point.map(|at| at + margin),
            #[inline(always)]
            |run, shift| visit(run, [0, 1, 2].map(|axis| point[axis] - shift[axis])),
        );
    }

    /// Hands `visit` the slots from `first` on that are within `reach` of `slot`, other than itself.
    pub(super) fn gather(
        &self,
        [slot, first]: [usize; 2],
        reach: f64,
        metric: Metric,
        near: &mut Near,
        visit: &mut dyn FnMut(&mut Near),
    ) {
        let unwarps = self.unwarps(metric);
        let farthest = if unwarps { reach * self.scale(slot).midpoint(self.widest) } else { reach };
        let mut hand_on = |near: &mut Near| {
            near.distances[..near.len].iter_mut().for_each(|squared| *squared = squared.sqrt());
            if unwarps {
                self.unwarp(slot, reach, near);
            }
            visit(near);
            near.len = 0;
        };
        let [xs, ys, zs] = [0, 1, 2].map(|axis| self.grid.coordinates(axis));
        self.for_each_run(
            self.grid.point(slot),
            farthest,
            #[inline(always)]
            |run, [x, y, z]| {
                let mut start = run.start.max(first);
                while start < run.end {
                    if near.len > BATCH * 3 / 4 {
                        hand_on(near);
                    }
                    let (end, mut found) = (run.end.min(start + BATCH - near.len), near.len);
                    let places = xs[start..end].iter().zip(&ys[start..end]).zip(&zs[start..end]);
                    // Hits cannot be predicted, so they are packed without a branch.
                    for (other, ((other_x, other_y), other_z)) in (start..end).zip(places) {
                        let ([dx, dy, dz], at) =
                            ([other_x - x, other_y - y, other_z - z], found % BATCH);
                        let squared = dx * dx + dy * dy + dz * dz;
                        (near.slots[at], near.distances[at]) = (other as u32, squared);
                        (near.offsets[0][at], near.offsets[1][at], near.offsets[2][at]) =
                            (dx, dy, dz);
                        found += usize::from((squared <= farthest * farthest) & (other != slot));
                    }
                    (near.len, start) = (found, end);
                }
            },
        );
        hand_on(near);
    }

    fn unwarp(&self, slot: usize, reach: f64, near: &mut Near) {
        let mut kept = 0;
        for index in 0..near.len {
            let scale = 0.5 * (self.scales[slot] + self.scales[near.slots[index] as usize]);
            (near.slots[kept], near.distances[kept]) =
                (near.slots[index], near.distances[index] / scale);
            near.offsets.iter_mut().for_each(|offsets| offsets[kept] = offsets[index]);
            kept += usize::from(near.distances[kept] <= reach);
        }
        near.len = kept;
    }

    fn weigh(&self, slot: usize, metric: Metric, near: &mut Near) {
        let ([dx, dy, dz], weights) = (&near.offsets, &mut near.weights[..near.len]);
        self.ground.weights.fill([dx, dy, dz], weights);
        if let Some(folds) = &self.ground.folds {
            for (at, weight) in weights.iter_mut().enumerate() {
                *weight =
                    folds.weight((dx[at] * dx[at] + dy[at] * dy[at] + dz[at] * dz[at]).sqrt());
            }
        }
        if let Some(room) = self.rooms.get(slot).filter(|_| metric == Metric::Straight) {
            for (weight, &other) in weights.iter_mut().zip(&near.slots) {
                *weight *= room * self.rooms[other as usize];
            }
        }
    }

    /// The sum over all slots of what `visit` adds to `len` zeros, if the pairs within `reach` are
    /// few enough.
    pub(super) fn sum_over_slots(
        &self,
        reach: f64,
        metric: Metric,
        len: usize,
        progress: &dyn Progress,
        visit: &(dyn Fn(usize, &mut Near, &mut [f64]) + Sync),
    ) -> Result<Vec<f64>> {
        let searched = if self.unwarps(metric) { 0.6 * self.widest * reach } else { reach };
        if self.len() > FEW {
            self.budget.check(Work::Weighing, self.grid.pairs_in_reach(searched), self.len())?;
        }
        let share = self.len().div_ceil(PARTS).max(512);
        let part = |first: usize| {
            let (mut sums, mut near) = (vec![0.0; len], Near::new());
            for slot in first..self.len().min(first + share) {
                check_cancelled(progress)?;
                visit(slot, &mut near, &mut sums);
            }
            Ok(sums)
        };
        let parts: Vec<_> = parallel::map((0..self.len()).step_by(share), part)
            .into_iter()
            .collect::<Result<_>>()?;
        Ok((0..len).map(|index| parts.iter().map(|part| part[index]).sum()).collect())
    }

    /// The sums of each of `tallies`, over each pair once.
    pub(in crate::analyze) fn tally(
        &self,
        tallies: &[&dyn Tally],
        labels: &Labels<'_>,
        metric: Metric,
        progress: &dyn Progress,
    ) -> Result<Vec<Vec<f64>>> {
        let reach = tallies.iter().fold(0.0, |reach, tally| tally.reach().max(reach));
        let sizes = Vec::from_iter(tallies.iter().map(|tally| tally.size()));
        let visit = |slot: usize, near: &mut Near, sums: &mut [f64]| {
            self.gather([slot, slot + 1], reach, metric, near, &mut |near| {
                self.weigh(slot, metric, near);
                if let Some(&own) = labels.of_slots.get(slot) {
                    for (layer, &other) in near.layers.iter_mut().zip(&near.slots[..near.len]) {
                        *layer = Labels::layer(own, labels.of_slots[other as usize]);
                    }
                }
                let mut first = 0;
                for (tally, size) in tallies.iter().zip(&sizes) {
                    tally.add(near, &mut sums[first..][..*size]);
                    first += size;
                }
            });
        };
        let mut sums = self.sum_over_slots(reach, metric, sizes.iter().sum(), progress, &visit)?;
        Ok(sizes.iter().map(|&size| sums.drain(..size).collect()).collect())
    }

    /// Calls `visit(slots, distance, weight)` for each pair within `reach`, on this thread.
    pub(super) fn for_each_pair(&self, reach: f64, visit: &mut dyn FnMut([u32; 2], f64, f64)) {
        let mut near = Near::new();
        for slot in 0..self.len() {
            self.gather([slot, slot + 1], reach, Metric::Straight, &mut near, &mut |near| {
                self.weigh(slot, Metric::Straight, near);
                for ((distance, weight, _), &other) in near.pairs().zip(&near.slots) {
                    visit([slot as u32, other], distance, weight);
                }
            });
        }
    }

    /// The unwarped distance from a `place` with the local spacing `scale` to the nearest point but
    /// the one in slot `own`. Past `limit`, it may be too long or infinite.
    pub(in crate::analyze) fn nearest(
        &self,
        place: Vector3,
        scale: f64,
        own: usize,
        limit: f64,
    ) -> f64 {
        let [xs, ys, zs] = [0, 1, 2].map(|axis| self.grid.coordinates(axis));
        let (mut reach, mut least) = (limit.min(0.5 * CELL_SIDE), f64::INFINITY);
        loop {
            self.for_each_run(
                place,
                reach * 0.5 * (scale + self.widest),
                #[inline(always)]
                |run, [x, y, z]| {
                    let places = xs[run.clone()].iter().zip(&ys[run.clone()]).zip(&zs[run.clone()]);
                    for (other, ((other_x, other_y), other_z)) in run.zip(places) {
                        let mut squared =
                            (other_x - x).powi(2) + (other_y - y).powi(2) + (other_z - z).powi(2);
                        if let Some(others) = self.scales.get(other) {
                            squared *= 4.0 / (scale + others).powi(2);
                        }
                        least = if (squared < least) & (other != own) { squared } else { least };
                    }
                },
            );
            if least <= reach * reach || reach >= limit {
                return least.sqrt();
            }
            reach = (2.0 * reach).min(least.sqrt() * (1.0 + 1e-9)).min(limit);
        }
    }
}
