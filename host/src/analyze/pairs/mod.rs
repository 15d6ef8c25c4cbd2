//! Statistics of the pairs of points, in two or three dimensions, with edge correction.
//!
//! All that depends on the shape of the domain comes from its [`Frame`].

mod correlation;
mod differential;
mod irregularity;
mod ripley;

use std::ops::Range;

pub use correlation::{ClassCorrelation, PairCorrelation};
pub use differential::DifferentialDistribution;
pub use irregularity::irregularity;
pub use ripley::{radial_distribution, ripley_k};
pub(super) use {irregularity::irregularity_of, ripley::ring_densities};

use super::{Abscissa, AnalyzeOptions, Curve, too_costly, unfit};
use crate::domain::{Frame, Number, shell};
use crate::geometry::Grid;
use crate::job::{check_cancelled, parallel};
use crate::{Boundary, Error, PointSet, Progress, Result};

/// The default radii: their number per hexagonal spacing, and how many spacings they reach.
const RADII_PER_SPACING: f64 = 20.0;
const DEFAULT_REACH: f64 = 5.0;

/// The Gaussian kernel ends so many widths from its centre, at 10⁻⁷ of its height.
const KERNEL_REACH: f64 = 4.0;

/// The most pairs to look at, beyond [`PAIRS_PER_POINT`] for each point: some seconds.
const MAX_PAIRS: u64 = 1 << 30;
const PAIRS_PER_POINT: u64 = 1 << 11;

/// Sums are split into this many parts, whatever the number of threads, so they always round alike.
const PARTS: usize = 32;

/// The side of a cell of the grid, in hexagonal spacings.
const CELL_SIDE: f64 = 1.5;

/// Points that are sorted for finding their neighbours, in hexagonal spacings.
pub(super) struct Cloud {
    grid: Grid<3>,
    frame: Frame,
    boundary: Boundary,
}

impl Cloud {
    pub(super) fn new(points: &PointSet, options: &AnalyzeOptions) -> Result<Self> {
        if points.len() < 2 {
            return Err(unfit("there are fewer than 2 points"));
        }
        let domain = points.filled_domain(options.z_range)?;
        let frame = Frame::new(&domain, domain.hexagonal_spacing(points.len() as u64));
        if !frame.sides().iter().all(|side| (1e-100..1e100).contains(side)) {
            return Err(unfit("the window is too thin"));
        }
        let places: Vec<_> =
            (0..points.len()).map(|index| frame.enter(points.position(index))).collect();
        let boundary = frame.boundary_of_bounds(options.boundary);
        let grid = Grid::new(&places, [0.0; 3], frame.size(), boundary, CELL_SIDE);
        Ok(Self { grid, frame, boundary })
    }

    fn len(&self) -> usize {
        self.grid.order().len()
    }

    /// The hexagonal spacing in the user's units.
    fn spacing(&self) -> f64 {
        self.frame.unit()
    }

    fn dimensions(&self) -> usize {
        self.frame.domain().dimensions()
    }

    fn shell(&self, radius: f64) -> f64 {
        shell(self.dimensions(), radius)
    }

    /// Radii in equal steps, up to `reach` or half the shortest side.
    fn even_radii(&self, reach: f64) -> Result<Vec<f64>> {
        let steps = (reach.min(0.5 * self.frame.shortest_side()) * RADII_PER_SPACING) as u32;
        if steps == 0 {
            return Err(unfit("the window is too thin"));
        }
        Ok((1..=steps).map(|step| f64::from(step) / RADII_PER_SPACING).collect())
    }

    /// A curve of no values yet, at the given radii or the default ones.
    pub(super) fn radii(&self, given: Option<&[f64]>) -> Result<Curve> {
        let Some(given) = given else {
            let samples = self.even_radii(DEFAULT_REACH)?.into_iter().map(|radius| [radius, 0.0]);
            return Ok(Curve::from_natural(Abscissa::Distance, self.spacing(), samples));
        };
        let side = self.frame.shortest_side() * self.spacing();
        let (limit, what) = match self.boundary {
            Boundary::Torus => (0.5 * side * (1.0 + 1e-12), "at most half"),
            Boundary::Bounded => (side * (1.0 - 1e-12), "less than"),
        };
        let mut x = given.to_vec();
        x.sort_by(f64::total_cmp);
        x.dedup();
        match x.iter().find(|&&radius| !(radius > 1e-100 * side && radius <= limit)) {
            None if x.is_empty() => Err(Error::Argument("the list of radii is empty".into())),
            None => Ok(Curve {
                abscissa: Abscissa::Distance,
                unit: self.spacing(),
                value: vec![0.0; x.len()],
                x,
            }),
            Some(&radius) => Err(Error::Argument(format!(
                "the radius {} must be above 0 and {what} the window's shortest side, {}",
                Number(radius),
                Number(format!("{side:.12e}").parse().unwrap_or(side)),
            ))),
        }
    }

    /// Calls `visit(slots, centre)` for runs that hold all within `reach` of the point in `slot`,
    /// which is at `centre` as they see it.
    #[inline(always)]
    fn for_each_run(&self, slot: usize, reach: f64, mut visit: impl FnMut(Range<usize>, [f64; 3])) {
        let point = self.grid.point(slot);
        let margin = reach * (1.0 + 1e-9);
        self.grid.for_each_run(
            point.map(|at| at - margin),
            point.map(|at| at + margin),
            #[inline(always)]
            |run, shift| visit(run, [0, 1, 2].map(|axis| point[axis] - shift[axis])),
        );
    }

    /// Calls `visit(other, offset, distance)` for the slots from `first` on that are within `reach`
    /// of `slot`, other than itself.
    #[inline(always)]
    fn for_each_near(
        &self,
        slot: usize,
        first: usize,
        reach: f64,
        mut visit: impl FnMut(usize, [f64; 3], f64),
    ) {
        const BATCH: usize = 64;
        let [xs, ys, zs] = [0, 1, 2].map(|axis| self.grid.coordinates(axis));
        let mut hits = [(0, 0.0); BATCH];
        self.for_each_run(
            slot,
            reach,
            #[inline(always)]
            |run, [x, y, z]| {
                for start in (run.start.max(first)..run.end).step_by(BATCH) {
                    // Hits cannot be predicted, so they are packed without a branch.
                    let mut found = 0;
                    for other in start..run.end.min(start + BATCH) {
                        let squared = (xs[other] - x).powi(2)
                            + (ys[other] - y).powi(2)
                            + (zs[other] - z).powi(2);
                        hits[found % BATCH] = (other, squared);
                        found += usize::from((squared <= reach * reach) & (other != slot));
                    }
                    for &(other, squared) in &hits[..found] {
                        visit(
                            other,
                            [xs[other] - x, ys[other] - y, zs[other] - z],
                            f64::sqrt(squared),
                        );
                    }
                }
            },
        );
    }

    fn check_cost(&self, reach: f64) -> Result<()> {
        match self.grid.pairs_in_reach(reach) {
            pairs if pairs > MAX_PAIRS + PAIRS_PER_POINT * self.len() as u64 => {
                Err(too_costly(pairs))
            }
            _ => Ok(()),
        }
    }

    /// The sum over all slots of what `visit` adds to `len` zeros, if the pairs within `reach` are
    /// few enough.
    fn sum_over_slots(
        &self,
        reach: f64,
        len: usize,
        progress: &dyn Progress,
        visit: impl Fn(usize, &mut [f64]) + Sync,
    ) -> Result<Vec<f64>> {
        self.check_cost(reach)?;
        let share = self.len().div_ceil(PARTS).max(256);
        let part = |first: usize| {
            let mut sums = vec![0.0; len];
            for slot in first..self.len().min(first + share) {
                check_cancelled(progress)?;
                visit(slot, &mut sums);
            }
            Ok(sums)
        };
        let parts: Vec<_> = parallel::map((0..self.len()).step_by(share), part)
            .into_iter()
            .collect::<Result<_>>()?;
        Ok((0..len).map(|index| parts.iter().map(|part| part[index]).sum()).collect())
    }

    /// The sum of what `visit([slot, other], distance, weight, sums)` adds to `len` zeros, over
    /// each pair within `reach` once.
    fn sum_over_pairs(
        &self,
        reach: f64,
        len: usize,
        progress: &dyn Progress,
        visit: impl Fn([usize; 2], f64, f64, &mut [f64]) + Sync,
    ) -> Result<Vec<f64>> {
        let weights = self.frame.edge_weights(self.boundary);
        self.sum_over_slots(reach, len, progress, |slot, sums| {
            self.for_each_near(
                slot,
                slot + 1,
                reach,
                #[inline(always)]
                |other, offset, distance| visit([slot, other], distance, weights.of(offset), sums),
            );
        })
    }

    /// The smallest and the mean distance to the nearest point, for sets with no triangulation.
    pub(super) fn nearest_distances(&self, progress: &dyn Progress) -> Result<[f64; 2]> {
        if self.frame.shortest_side() < 0.1 {
            return Err(unfit("the window is too thin"));
        }
        self.check_cost(1.0)?;
        let nearest = |slot: usize| {
            let (mut nearest, mut reach) = (f64::INFINITY, 1.0);
            while nearest.is_infinite() {
                check_cancelled(progress).ok()?;
                self.for_each_near(slot, 0, reach, |_, _, distance| {
                    nearest = nearest.min(distance)
                });
                reach *= 2.0;
            }
            Some(nearest)
        };
        let all: Vec<_> = parallel::collect(self.len(), 256, nearest)
            .into_iter()
            .collect::<Option<_>>()
            .ok_or(Error::Cancelled)?;
        Ok([
            all.iter().fold(f64::INFINITY, |a, &b| a.min(b)),
            all.iter().sum::<f64>() / all.len() as f64,
        ])
    }
}
