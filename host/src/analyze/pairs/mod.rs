//! Statistics of the pairs of points, in two or three dimensions, with edge correction.
//!
//! In a bounded window each pair is weighted by the translation correction of Ohser (1983): the
//! window's volume over that of the part in which a pair with this offset could lie.

mod correlation;
mod differential;
mod irregularity;
mod ripley;

use std::f64::consts::PI;
use std::ops::Range;

use rayon::prelude::*;

pub use correlation::{ClassCorrelation, PairCorrelation};
pub use differential::DifferentialDistribution;
pub use irregularity::irregularity;
pub use ripley::{radial_distribution, ripley_k};
pub(super) use {irregularity::irregularity_of, ripley::ring_densities};

use super::{Abscissa, AnalyzeOptions, Curve, too_costly, unfit};
use crate::domain::Number;
use crate::geometry::Grid;
use crate::job::check_cancelled;
use crate::{Boundary, Error, PointSet, Progress, Result, Window};

/// The default radii: their number per hexagonal spacing, and how many spacings they reach.
const RADII_PER_SPACING: f64 = 20.0;
const DEFAULT_REACH: f64 = 5.0;

/// The Gaussian kernel ends so many widths from its centre, at 10⁻⁷ of its height.
const KERNEL_REACH: f64 = 4.0;

/// The largest edge weight, as in spatstat. Without one, a pair across the window has no bound.
const MAX_WEIGHT: f64 = 100.0;

/// The most pairs to look at, beyond [`PAIRS_PER_POINT`] for each point: some seconds.
const MAX_PAIRS: u64 = 1 << 30;
const PAIRS_PER_POINT: u64 = 1 << 11;

/// Sums are split into this many parts, whatever the number of threads, so they always round alike.
const PARTS: usize = 32;

/// Points in a box at the origin, in hexagonal spacings. A planar set has a box of no depth.
pub(super) struct Cloud {
    grid: Grid<3>,
    size: [f64; 3],
    boundary: Boundary,
    /// The hexagonal spacing in the user's units. In 3D it is that of the densest packing.
    spacing: f64,
}

/// The extent of a set in z, if it is three-dimensional.
pub(super) fn depth(points: &PointSet, options: &AnalyzeOptions) -> Result<Option<[f64; 2]>> {
    let Some(z) = points.z() else {
        let refuse = |_| Err(Error::Argument("the points have no z; leave out --z-range".into()));
        return options.z_range.map_or(Ok(None), refuse);
    };
    let (low, high) =
        z.iter().fold((f64::MAX, f64::MIN), |(low, high), &z| (low.min(z), high.max(z)));
    match options.z_range {
        Some([from, to]) if from <= low && high <= to && from < to && (to - from).is_finite() => {
            Ok(Some([from, to]))
        }
        Some(range) => {
            let [from, to, low, high] = [range[0], range[1], low, high].map(Number);
            Err(Error::Argument(format!(
                "z runs from {low} to {high}, which the range {from},{to} does not hold"
            )))
        }
        None if low >= high => Ok(None),
        None if points.window() == Window::UNIT && low >= 0.0 && high <= 1.0 => {
            Ok(Some([0.0, 1.0]))
        }
        None => Ok(Some([low, high])),
    }
}

impl Cloud {
    pub(super) fn new(points: &PointSet, options: &AnalyzeOptions) -> Result<Self> {
        let (window, count) = (points.window(), points.len());
        if count < 2 {
            return Err(unfit("there are fewer than 2 points"));
        }
        let depth = depth(points, options)?;
        let spacing = match depth {
            None => window.hexagonal_spacing(count as u64),
            Some([low, high]) => {
                window.area().cbrt() * ((high - low) / count as f64 * 2f64.sqrt()).cbrt()
            }
        };
        let ([x0, y0], [z0, z1]) = (window.min(), depth.unwrap_or_default());
        let z =
            |index: usize| points.z().filter(|_| depth.is_some()).map_or(0.0, |z| z[index] - z0);
        let place =
            |(index, [x, y]): (usize, &[f64; 2])| [x - x0, y - y0, z(index)].map(|at| at / spacing);
        let places: Vec<_> = points.xy().iter().enumerate().map(place).collect();
        let size = [window.size()[0], window.size()[1], z1 - z0].map(|side| side / spacing);
        if !size[..2 + usize::from(depth.is_some())]
            .iter()
            .all(|side| (1e-100..1e100).contains(side))
        {
            return Err(unfit("the window is too thin"));
        }
        let grid = Grid::new(&places, [0.0; 3], size, options.boundary, 1.5);
        Ok(Self { grid, size, boundary: options.boundary, spacing })
    }

    fn len(&self) -> usize {
        self.grid.order().len()
    }

    fn dimensions(&self) -> usize {
        if self.size[2] > 0.0 { 3 } else { 2 }
    }

    fn sides(&self) -> &[f64] {
        &self.size[..self.dimensions()]
    }

    fn volume(&self) -> f64 {
        self.sides().iter().product()
    }

    fn shortest_side(&self) -> f64 {
        self.sides().iter().fold(f64::INFINITY, |shortest, &side| shortest.min(side))
    }

    /// The length of a circle, or the area of a sphere.
    fn shell(&self, radius: f64) -> f64 {
        if self.dimensions() == 3 { 4.0 * PI * radius * radius } else { 2.0 * PI * radius }
    }

    /// Radii in equal steps, up to `reach` or half the shortest side.
    fn even_radii(&self, reach: f64) -> Result<Vec<f64>> {
        let steps = (reach.min(0.5 * self.shortest_side()) * RADII_PER_SPACING) as u32;
        if steps == 0 {
            return Err(unfit("the window is too thin"));
        }
        Ok((1..=steps).map(|step| f64::from(step) / RADII_PER_SPACING).collect())
    }

    /// A curve of no values yet, at the given radii or the default ones.
    pub(super) fn radii(&self, given: Option<&[f64]>) -> Result<Curve> {
        let Some(given) = given else {
            let samples = self.even_radii(DEFAULT_REACH)?.into_iter().map(|radius| [radius, 0.0]);
            return Ok(Curve::from_natural(Abscissa::Distance, self.spacing, samples));
        };
        let side = self.shortest_side() * self.spacing;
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
                unit: self.spacing,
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

    /// The sum over all slots of what `visit` adds to `len` zeros, if the pairs within `reach` are
    /// few enough.
    fn sum_over_slots(
        &self,
        reach: f64,
        len: usize,
        progress: &dyn Progress,
        visit: impl Fn(usize, &mut [f64]) + Sync,
    ) -> Result<Vec<f64>> {
        // A sample tells the cost well enough, since only a crowd of points can make it high.
        let (stride, mut pairs) = (self.len().div_ceil(4096), 0);
        for slot in (0..self.len()).step_by(stride) {
            self.for_each_run(slot, reach, |run, _| pairs += (run.len() * stride) as u64);
        }
        if pairs / 2 > MAX_PAIRS + PAIRS_PER_POINT * self.len() as u64 {
            return Err(too_costly(pairs / 2));
        }
        let share = self.len().div_ceil(PARTS).max(256);
        let part = |first: usize| {
            let mut sums = vec![0.0; len];
            for slot in first..self.len().min(first + share) {
                check_cancelled(progress)?;
                visit(slot, &mut sums);
            }
            Ok(sums)
        };
        let parts: Vec<_> =
            (0..self.len()).into_par_iter().step_by(share).map(part).collect::<Result<_>>()?;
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
        let [width, height, depth] = self.size.map(|side| if side > 0.0 { side } else { 1.0 });
        let (volume, bounded) = (self.volume(), self.boundary == Boundary::Bounded);
        self.sum_over_slots(reach, len, progress, |slot, sums| {
            self.for_each_near(
                slot,
                slot + 1,
                reach,
                #[inline(always)]
                |other, [dx, dy, dz], distance| {
                    let overlap = (width - dx.abs()) * (height - dy.abs()) * (depth - dz.abs());
                    let weight =
                        if bounded { volume / overlap.max(volume / MAX_WEIGHT) } else { 1.0 };
                    visit([slot, other], distance, weight, sums);
                },
            );
        })
    }

    /// The smallest and the mean distance to the nearest point, for sets with no triangulation.
    pub(super) fn nearest_distances(&self, progress: &dyn Progress) -> Result<[f64; 2]> {
        if self.shortest_side() < 0.1 {
            return Err(unfit("the window is too thin"));
        }
        // This only checks the cost.
        self.sum_over_slots(1.0, 0, progress, |_, _| {})?;
        let nearest = |slot: usize| {
            let (mut nearest, mut reach) = (f64::INFINITY, 1.0);
            while nearest.is_infinite() {
                check_cancelled(progress)?;
                self.for_each_near(slot, 0, reach, |_, _, distance| {
                    nearest = nearest.min(distance)
                });
                reach *= 2.0;
            }
            Ok(nearest)
        };
        let all: Vec<_> = (0..self.len()).into_par_iter().map(nearest).collect::<Result<_>>()?;
        Ok([
            all.iter().fold(f64::INFINITY, |a, &b| a.min(b)),
            all.iter().sum::<f64>() / all.len() as f64,
        ])
    }
}
