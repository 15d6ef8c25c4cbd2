//! Where a set is measured: its domain in hexagonal spacings, with its edges and its density. The
//! points and their simulations share it, so both are corrected alike.

mod folds;
mod intensity;

pub(super) use intensity::Intensity;

use super::pairs::KERNEL_REACH;
use super::{Abscissa, AnalyzeOptions, Curve, unfit};
use crate::domain::vector3::Vector3;
use crate::domain::{Borders, EdgeWeights, Frame, Number, Scatter, Spot};
use crate::job::{Random, check_cancelled, parallel};
use crate::{Boundary, Domain, Error, PointSet, Progress, Result};
use folds::Folds;

/// The default radii: their number per hexagonal spacing, and how many spacings they reach.
pub(super) const RADII_PER_SPACING: f64 = 20.0;
pub(super) const DEFAULT_REACH: f64 = 5.0;

/// In a region, the default radii end where a pair could count so many times.
const USUAL_WEIGHT: f64 = 10.0;

/// How many pairs a measure may look at.
#[derive(Clone, Copy)]
pub(super) enum Budget {
    /// Some seconds' worth, and more for more points.
    Patient,
    /// A moment's worth, for a measure that nobody asked for on a set that is crowded.
    Brisk,
}

/// What is done with each pair. Counting one takes a fraction of the time of weighing it.
#[derive(Clone, Copy)]
pub(super) enum Work {
    Weighing,
    Counting,
}

impl Budget {
    fn most(self, work: Work, points: usize) -> u64 {
        let [fixed, for_each_point]: [u64; 2] = match (self, work) {
            (Self::Patient, Work::Weighing) => [1 << 30, 1 << 11],
            (Self::Patient, Work::Counting) => [1 << 33, 1 << 10],
            (Self::Brisk, Work::Weighing) => [1 << 25, 0],
            (Self::Brisk, Work::Counting) => [1 << 27, 0],
        };
        fixed + for_each_point * points as u64
    }

    /// Refuses too many `pairs` among so many `points`.
    pub(super) fn check(self, work: Work, pairs: u64, points: usize) -> Result<()> {
        if pairs <= self.most(work, points) {
            return Ok(());
        }
        let is_possible = pairs <= Self::Patient.most(work, points);
        Err(Error::Limit(format!(
            "too costly, with about {:.0e} pairs of points in reach{}",
            pairs as f64,
            if is_possible { ", unless named in `measures`" } else { "" }
        )))
    }
}

pub(super) struct Ground {
    pub(super) frame: Frame,
    pub(super) boundary: Boundary,
    pub(super) intensity: Option<Intensity>,
    pub(super) scatter: Scatter,
    pub(super) weights: EdgeWeights,
    pub(super) folds: Option<Folds>,
    borders: Borders,
}

/// The domain that `points` fill. One in degrees gives its map.
pub(super) fn domain_of(points: &PointSet, z_range: Option<[f64; 2]>) -> Result<Domain> {
    let domain = points.domain();
    if domain.region().is_none() && domain.mesh().is_none() {
        return points.filled_domain(z_range);
    }
    if z_range.is_some() {
        return Err(Error::Argument(format!("{domain} is no box; leave out `z_range`")));
    }
    Ok(domain.region().map_or_else(|| domain.clone(), |region| region.plane().clone().into()))
}

impl Ground {
    pub(super) fn new(
        points: &PointSet,
        options: &AnalyzeOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        if points.len() < 2 {
            return Err(unfit("there are fewer than 2 points"));
        }
        let domain = domain_of(points, options.z_range)?;
        let frame = Frame::new(&domain, domain.hexagonal_spacing(points.len() as u64));
        let is_usable = |side: &f64| (1e-100..1e100).contains(side);
        if domain.mesh().is_none() && !frame.sides().iter().all(is_usable) {
            return Err(unfit("the window is too thin"));
        }
        let (boundary, scatter) =
            (frame.boundary_of_bounds(options.boundary), Scatter::new(&frame));
        let intensity = |map| Intensity::new(map, points.domain(), &frame, &scatter);
        let intensity = options.density.as_ref().map(intensity).transpose()?;
        let given = options.radii.iter().flatten().map(|radius| radius / frame.unit());
        let reach = (given.fold(DEFAULT_REACH, f64::max) + KERNEL_REACH * options.kernel)
            * intensity.as_ref().map_or(1.0, Intensity::widest_scale);
        let folds = domain.mesh().map(|_| Folds::new(&frame, &scatter, reach, progress));
        Ok(Self {
            weights: frame.edge_weights(boundary, reach),
            borders: Borders::new(&frame),
            folds: folds.transpose()?,
            frame,
            boundary,
            intensity,
            scatter,
        })
    }

    /// Where the points are, and the density at each, if there is one.
    pub(super) fn enter(&self, points: &PointSet) -> (Vec<Vector3>, Vec<f64>) {
        let points = points.in_plane();
        let place = |index| self.frame.enter(points.position(index));
        let places = Vec::from_iter((0..points.len()).map(place));
        let Some(intensity) = &self.intensity else { return (places, Vec::new()) };
        let density = |index: usize| {
            let face =
                points.domain().mesh().map_or(0, |own| own.nearest(points.position(index)).0);
            intensity.at(Spot { place: places[index], face })
        };
        let densities = parallel::collect(places.len(), 1024, density);
        (places, densities)
    }

    /// As [`enter`](Self::enter), for `count` independent points that follow the density.
    pub(super) fn random(
        &self,
        count: usize,
        random: &mut Random,
        progress: &dyn Progress,
    ) -> Result<(Vec<Vector3>, Vec<f64>)> {
        let (mut places, mut densities) = (Vec::with_capacity(count), Vec::new());
        for tries in 0u64.. {
            if places.len() == count {
                break;
            }
            if tries.is_multiple_of(1 << 14) {
                check_cancelled(progress)?;
            }
            let Some(spot) = self.scatter.spot([(); 3].map(|()| random.unit())) else { continue };
            if let Some(intensity) = &self.intensity {
                let density = intensity.at(spot);
                if density <= random.unit() * intensity.peak() {
                    continue;
                }
                densities.push(density);
            }
            places.push(spot.place);
        }
        Ok((places, densities))
    }

    /// The hexagonal spacing in the user's units.
    pub(super) fn spacing(&self) -> f64 {
        self.frame.unit()
    }

    pub(super) fn dimensions(&self) -> usize {
        self.frame.domain().dimensions()
    }

    /// The length that bounds the radii: the shortest side, or a mesh's longest, as it may be flat.
    pub(super) fn span(&self) -> f64 {
        match self.frame.domain().mesh() {
            Some(_) => self.frame.size().into_iter().fold(0.0, f64::max),
            None => self.frame.shortest_side(),
        }
    }

    /// The distance from `place` to the nearest edge. It may be infinite if that is over `limit`.
    #[inline]
    pub(super) fn distance_to_edge(&self, place: Vector3, limit: f64) -> f64 {
        match self.weights {
            EdgeWeights::Box { .. } => {
                let gaps = self.frame.sides().iter().zip(place).map(|(side, at)| at.min(side - at));
                gaps.fold(f64::INFINITY, f64::min)
            }
            EdgeWeights::Even | EdgeWeights::Region(_) => self.borders.distance(place, limit),
        }
    }

    /// Where the default radii end at the latest.
    pub(super) fn usual_reach(&self) -> f64 {
        (0.5 * self.span()).min(self.weights.range(USUAL_WEIGHT))
    }

    /// Radii in equal steps, up to `reach` if the domain is wide enough.
    pub(super) fn even_radii(&self, reach: f64) -> Result<Vec<f64>> {
        let steps = (reach.min(self.usual_reach()) * RADII_PER_SPACING) as u32;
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
        let side = self.span() * self.spacing();
        let (limit, what) = match self.boundary {
            Boundary::Torus => (0.5 * side * (1.0 + 1e-12), "at most half"),
            Boundary::Bounded => (side * (1.0 - 1e-12), "less than"),
        };
        let whose = match self.frame.domain().mesh() {
            Some(_) => "the mesh's longest side",
            None => "the window's shortest side",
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
                "the radius {} must be above 0 and {what} {whose}, {}",
                Number(radius),
                Number(format!("{side:.12e}").parse().unwrap_or(side)),
            ))),
        }
    }
}
