//! What a smoothed pair correlation loses of an example: its least distances and its largest hole.

use std::array::from_fn;

use crate::geometry::Grid;
use crate::job::{Random, check_cancelled, parallel};
use crate::{Boundary, Domain, PointSet, Progress, Result};

/// No minimum distance is taken to be more than so many hexagonal spacings.
pub(super) const MAX_GAP: f64 = 2.0;

/// Points that coincide are a survey's rounding, and count as this far apart.
const ROUNDED_GAP: f64 = 0.1;

/// A larger hole than this is no limit on the output's.
const MAX_HOLE: f64 = 3.0;

/// The places at which holes are looked for, and how far they keep from the outermost points.
const PROBES: usize = 4096;
const INSET: f64 = 0.5;

/// The points in one piece of parallel work.
const PIECE: usize = 4096;

pub(super) struct Gaps {
    /// Each of its rows is sorted by x.
    grid: Grid<3>,
    /// The points in the order in which the grid got them.
    by_x: Vec<u32>,
    corners: [[f64; 3]; 2],
    /// The hexagonal spacing, which is the unit of all results.
    spacing: f64,
}

impl Gaps {
    pub(super) fn new(example: &PointSet) -> Self {
        let spacing = example.domain().hexagonal_spacing(example.len() as u64);
        let by_x = parallel::order_of(example.xy().iter().map(|point| point[0]));
        let places: Vec<_> = by_x.iter().map(|&index| example.position(index as usize)).collect();
        let corners = [f64::min, f64::max].map(|pick| {
            places.iter().fold(places[0], |a, b| from_fn(|axis| pick(a[axis], b[axis])))
        });
        let grid = Grid::new(&places, corners[0], corners[1], Boundary::Bounded, spacing);
        Self { grid, by_x, corners, spacing }
    }

    pub(super) fn pairs_in_reach(&self, reach: f64) -> u64 {
        self.grid.pairs_in_reach(reach)
    }

    /// Lowers the entry for each two groups to their least distance here.
    pub(super) fn lower_min_distances(
        &self,
        groups: &[u32],
        least: &mut [f64],
        progress: &dyn Progress,
    ) -> Result<()> {
        let (grid, side) = (&self.grid, least.len().isqrt());
        let group = |slot: usize| groups[self.by_x[grid.order()[slot] as usize] as usize] as usize;
        let (xs, rounded) = (grid.coordinates(0), (ROUNDED_GAP * self.spacing).powi(2));
        let lower = |first: usize| {
            let mut squares = vec![(MAX_GAP * self.spacing).powi(2); least.len()];
            for slot in first..groups.len().min(first + PIECE) {
                check_cancelled(progress)?;
                let (point, own) = (grid.point(slot), &mut squares[group(slot) * side..][..side]);
                // Only what is nearer than the nearest so far counts, which in a crowd is little.
                let reach = own.iter().fold(0.0, |a: f64, &b| a.max(b)).sqrt();
                grid.for_each_run(
                    point.map(|at| at - reach),
                    point.map(|at| at + reach),
                    |run, _| {
                        let start =
                            run.start + xs[run.clone()].partition_point(|&x| x < point[0] - reach);
                        let near =
                            (start..run.end).take_while(|&other| xs[other] <= point[0] + reach);
                        for other in near.filter(|&other| other != slot) {
                            let offsets =
                                grid.point(other).into_iter().zip(point).map(|(a, b)| a - b);
                            let squared: f64 = offsets.map(|part| part * part).sum();
                            let square = &mut own[group(other)];
                            *square = square.min(if squared > 0.0 { squared } else { rounded });
                        }
                    },
                );
            }
            Ok(squares)
        };
        let parts: Vec<Result<_>> = parallel::map((0..groups.len()).step_by(PIECE), lower);
        for squares in parts {
            for (least, square) in least.iter_mut().zip(squares?) {
                *least = least.min(square.sqrt() / self.spacing);
            }
        }
        Ok(())
    }

    /// From some of the points to their nearest neighbours, in the plane. The more they crowd, the fewer.
    pub(super) fn ways_to_nearest(&self) -> Vec<[f64; 2]> {
        let (count, reach) = (self.by_x.len(), MAX_GAP * self.spacing);
        let stride = count.div_ceil(PROBES).max((self.pairs_in_reach(reach) >> 22) as usize);
        let way = |slot: usize| {
            let (mut least, mut way) = (f64::INFINITY, None);
            self.grid.for_each_within(self.grid.point(slot), reach, |_, [x, y, _], squared| {
                if 0.0 < squared && squared < least {
                    (least, way) = (squared, Some([x, y]));
                }
            });
            way
        };
        (0..count).step_by(stride).filter_map(way).collect()
    }

    /// The greatest distance from a place among the points to the nearest, or infinity if it is large.
    pub(super) fn largest_hole(&self, domain: &Domain) -> f64 {
        let ([low, high], mut random) = (self.corners, Random::new(0, 0));
        let nearest = |_| {
            let probe: [f64; 3] = from_fn(|axis| {
                let span = (high[axis] - low[axis] - 2.0 * INSET * self.spacing).max(0.0);
                low[axis].midpoint(high[axis]) + (random.unit() - 0.5) * span
            });
            let place = [probe[0], probe[1]];
            let is_off = |region: &crate::Region| {
                !region.contains(place) || region.distance_to_border(place) < INSET * self.spacing
            };
            if domain.region().is_some_and(is_off) {
                return 0.0;
            }
            let mut least = f64::INFINITY;
            let radius = MAX_HOLE * self.spacing;
            self.grid.for_each_within(probe, radius, |_, _, squared| least = least.min(squared));
            least
        };
        (0..PROBES).map(nearest).fold(0.0, f64::max).sqrt() / self.spacing
    }
}
