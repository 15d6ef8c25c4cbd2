//! The differential distribution of Wei and Wang (2011): the density of the offsets between points.

use super::cloud::Near;
use super::{Cloud, Labels, Metric, Tally};
use crate::analyze::ground::{Budget, Ground};
use crate::analyze::histogram::{self, PairBins};
use crate::analyze::{AnalyzeOptions, unfit};
use crate::backend::Device;
use crate::{Boundary, PointSet, Progress, Result};

/// The bins on each side of the middle one, and how far they reach in hexagonal spacings.
const RADIUS: u32 = 31;
const REACH: f64 = 4.0;
const SIDE: usize = 2 * RADIUS as usize + 1;

/// How likely each offset between two points is, relative to white noise, in a square of bins. It
/// shows the directions that a radial curve averages away.
///
/// ```
/// use bluetile::analyze::{AnalyzeOptions, DifferentialDistribution};
/// use bluetile::sample::{Method, Sample};
/// use bluetile::{Amount, Silent, Window};
///
/// let blue = Sample::new(Method::default(), Window::UNIT, Amount::Count(1024), 0)?;
/// let options = AnalyzeOptions::default();
/// let offsets = DifferentialDistribution::new(&blue.to_point_set()?, &options, &Silent)?;
/// assert_eq!(offsets.values[offsets.values.len() / 2], 0.0);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DifferentialDistribution {
    /// The number of bins along each side. It is odd, and the middle bin is centred on zero.
    pub side: usize,
    /// The width of a bin, in the user's units.
    pub bin_width: f64,
    /// The hexagonal spacing, in the user's units.
    pub spacing: f64,
    /// The density in each bin, row by row from the lowest y.
    pub values: Vec<f64>,
}

impl DifferentialDistribution {
    /// Estimates it up to four hexagonal spacings, with the boundary and the back end of `options`.
    /// A third coordinate is left aside.
    ///
    /// # Errors
    ///
    /// If there are fewer than two points or too many pairs in reach, or the GPU fails.
    pub fn new(
        points: &PointSet,
        options: &AnalyzeOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        if options.density.is_some() || points.domain().region().is_some() {
            return Self::of(
                &Cloud::of(&Ground::new(points, options, progress)?, points),
                progress,
            );
        }
        points.check_fills_window("the differential distribution")?;
        // So short a range leaves too little work for a GPU to gain on.
        let device = options.backend.device(false, progress)?;
        Self::on(points, options.boundary, Budget::Patient, device.as_ref(), progress)
    }

    /// With a weight for each pair, for a region, and unwarped, for a density (Zhou et al. 2012, Eq. 15).
    pub(in crate::analyze) fn of(cloud: &Cloud<'_>, progress: &dyn Progress) -> Result<Self> {
        let (ground, count) = (cloud.ground, cloud.len() as f64);
        let width = REACH.min(ground.usual_reach()) / (f64::from(RADIUS) + 0.5);
        let sums =
            cloud.tally(&[&Offsets { width }], &Labels::default(), Metric::Unwarped, progress)?;
        let per_pair = ground.frame.measure() / (count * (count - 1.0) * width * width);
        let both_ways = sums[0].iter().zip(sums[0].iter().rev());
        let values = both_ways.map(|(there, back)| (there + back) * per_pair).collect();
        Ok(Self {
            side: SIDE,
            bin_width: width * ground.spacing(),
            spacing: ground.spacing(),
            values,
        })
    }

    pub(in crate::analyze) fn on(
        points: &PointSet,
        boundary: Boundary,
        budget: Budget,
        device: Option<&Device>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        if points.len() < 2 {
            return Err(unfit("there are fewer than 2 points"));
        }
        let (size, count) = (points.window().size(), points.len() as f64);
        let spacing = points.window().hexagonal_spacing(points.len() as u64);
        let width = (REACH * spacing).min(0.5 * size[0].min(size[1])) / (f64::from(RADIUS) + 0.5);
        let bins = PairBins::Difference { radius: RADIUS, width };
        let counts = histogram::count(points, boundary, bins, budget, device, progress)?;
        let mut result = Self { side: SIDE, bin_width: width, spacing, values: Vec::new() };
        let density = |(bin, &found): (usize, &u64)| {
            let offset = result.offset(bin);
            let share = |axis: usize| match boundary {
                Boundary::Torus => width / size[axis],
                Boundary::Bounded => width / size[axis] * (1.0 - offset[axis].abs() / size[axis]),
            };
            found as f64 / (count * (count - 1.0) * share(0) * share(1))
        };
        result.values = counts.iter().enumerate().map(density).collect();
        Ok(result)
    }

    /// The offset at the middle of the bin `values[bin]`, in the user's units.
    pub fn offset(&self, bin: usize) -> [f64; 2] {
        [bin % self.side, bin / self.side]
            .map(|place| (place as f64 - (self.side / 2) as f64) * self.bin_width)
    }
}

/// The weights of the pairs in each bin, which is `width` hexagonal spacings wide.
struct Offsets {
    width: f64,
}

impl Tally for Offsets {
    fn size(&self) -> usize {
        SIDE * SIDE
    }

    fn reach(&self) -> f64 {
        self.width * SIDE as f64 * std::f64::consts::FRAC_1_SQRT_2
    }

    fn add(&self, near: &Near, sums: &mut [f64]) {
        for (index, (distance, weight, _)) in near.pairs().enumerate() {
            let [dx, dy] = near.offset(index);
            let per_unit =
                distance / (self.width * (dx * dx + dy * dy).sqrt()).max(f64::MIN_POSITIVE);
            let [x, y] = [dx, dy].map(|along| along * per_unit + 0.5 * SIDE as f64);
            if (0.0..SIDE as f64).contains(&x) && (0.0..SIDE as f64).contains(&y) {
                sums[y as usize * SIDE + x as usize] += weight;
            }
        }
    }
}
