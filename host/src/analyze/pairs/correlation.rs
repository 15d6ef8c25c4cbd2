//! The kernel estimate of the pair correlation function, after Öztireli and Gross (2012), Eq. 2:
//! g(r) = V / (N(N−1)·|shell of radius r|) · Σᵢ≠ⱼ wᵢⱼ·exp(−(r−dᵢⱼ)²/σ²) / (√π·σ).
//!
//! Each pair only adds to the first moments of a narrow bin, and the kernel's Taylor series turns
//! those into the sum, to within 10⁻⁶. So the cost does not depend on the number of radii.

use std::f64::consts::PI;

use super::cloud::Near;
use super::{Cloud, KERNEL_REACH, Labels, Metric, Tally};
use crate::analyze::ground::Ground;
use crate::analyze::{AnalyzeOptions, Curve};
use crate::domain::shell;
use crate::{Error, PointSet, Progress, Result};

const BINS_PER_WIDTH: f64 = 16.0;
const MOMENTS: usize = 4;

/// The most sums for all pairs of classes together. At the default radii that is 35 classes.
const MAX_SUMS: usize = 1 << 20;

/// How likely two points are to be a distance apart, relative to white noise.
///
/// As in the paper, the estimate is biased upwards at radii below the kernel's width.
///
/// ```
/// use bluetile::analyze::{AnalyzeOptions, PairCorrelation};
/// use bluetile::sample::{Method, Sample};
/// use bluetile::{Amount, Silent, Window};
///
/// let white = Sample::new(Method::White, Window::UNIT, Amount::Count(4096), 0)?.to_point_set()?;
/// let pcf = PairCorrelation::new(&white, &AnalyzeOptions::default(), &Silent)?;
/// assert!((pcf.all.at_natural(2.0) - 1.0).abs() < 0.05);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PairCorrelation {
    /// For all points, whatever their class.
    pub all: Curve,
    /// Within each class of at least two points and across each two classes, with the same radii
    /// and kernel. It is empty if there are no classes, or too many.
    pub classes: Vec<ClassCorrelation>,
}

/// The pair correlation, K or L between the points of one class and those of another, or the same.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClassCorrelation {
    /// The names of the two classes.
    pub classes: [String; 2],
    /// The curve.
    pub curve: Curve,
}

impl PairCorrelation {
    /// Estimates it with the boundary, the radii, the kernel and the density of `options`.
    ///
    /// # Errors
    ///
    /// If there are fewer than two points or too many pairs in reach, or a radius or the kernel is
    /// out of range.
    pub fn new(
        points: &PointSet,
        options: &AnalyzeOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        options.check()?;
        let ground = Ground::new(points, options, progress)?;
        let (radii, cloud) = (ground.radii(options.radii.as_deref())?, Cloud::of(&ground, points));
        let labels = Labels::new(&cloud, points.classes());
        let moments = Moments::new(&cloud, radii, options.kernel, &labels)?;
        let sums = cloud.tally(&[&moments], &labels, Metric::Unwarped, progress)?;
        Ok(moments.correlation(&cloud, &labels, &sums[0]))
    }
}

/// The moments of the pairs in each narrow bin.
pub(in crate::analyze) struct Moments {
    radii: Curve,
    kernel: f64,
    reach: f64,
    /// The sums in a layer.
    len: usize,
    layers: Option<usize>,
}

impl Moments {
    pub(in crate::analyze) fn new(
        cloud: &Cloud<'_>,
        radii: Curve,
        kernel: f64,
        labels: &Labels<'_>,
    ) -> Result<Self> {
        let farthest = radii.x[radii.x.len() - 1] / radii.unit;
        let reach = (farthest + KERNEL_REACH * kernel).min(cloud.ground.span());
        let len = MOMENTS * ((reach * (BINS_PER_WIDTH / kernel)) as u32 as usize + 2);
        if len > MAX_SUMS {
            return Err(Error::Limit("the kernel is too narrow for radii so large".into()));
        }
        Ok(Self { radii, kernel, reach, len, layers: labels.layers(len, MAX_SUMS) })
    }

    pub(in crate::analyze) fn correlation(
        &self,
        cloud: &Cloud<'_>,
        labels: &Labels<'_>,
        sums: &[f64],
    ) -> PairCorrelation {
        let (Self { radii, kernel, len, layers, .. }, ground) = (self, cloud.ground);
        let curve = |moments: &[f64], pairs: f64| {
            let value = |[radius, _]: [f64; 2]| {
                smooth(moments, radius / kernel) / (PI.sqrt() * kernel) * ground.frame.measure()
                    / (pairs * shell(ground.dimensions(), radius))
            };
            Curve { value: radii.natural().map(value).collect(), ..radii.clone() }
        };
        let (all, classes) =
            labels.curves(cloud, Metric::Unwarped, (sums, *len, layers.is_some()), &curve);
        PairCorrelation { all, classes }
    }
}

impl Tally for Moments {
    fn size(&self) -> usize {
        self.layers.unwrap_or(1) * self.len
    }

    fn reach(&self) -> f64 {
        self.reach
    }

    fn add(&self, near: &Near, sums: &mut [f64]) {
        let (per_bin, stride) =
            (BINS_PER_WIDTH / self.kernel, self.layers.map_or(0, |_| self.len / MOMENTS));
        let bins = sums.as_chunks_mut::<MOMENTS>().0;
        for (distance, weight, layer) in near.pairs().filter(|pair| pair.0 <= self.reach) {
            let bin = (distance * per_bin) as u32;
            let offset = (distance * per_bin - f64::from(bin) - 0.5) / BINS_PER_WIDTH;
            let powers = [1.0, offset, offset * offset, offset * offset * offset];
            let sums = bins[layer * stride + bin as usize].iter_mut();
            sums.zip(powers).for_each(|(sum, power)| *sum += weight * power);
        }
    }
}

/// Σ w·exp(−(radius − d)²) from the moments of the bins, with lengths in kernel widths.
fn smooth(moments: &[f64], radius: f64) -> f64 {
    let first = ((radius - KERNEL_REACH) * BINS_PER_WIDTH) as usize;
    let bins = moments.as_chunks::<MOMENTS>().0.iter().enumerate().skip(first);
    let term = |(bin, [m0, m1, m2, m3]): (usize, &[f64; MOMENTS])| {
        let t = radius - (bin as f64 + 0.5) / BINS_PER_WIDTH;
        // The coefficients are Hermite polynomials over factorials.
        let series =
            m0 + 2.0 * t * m1 + (2.0 * t * t - 1.0) * m2 + (4.0 / 3.0 * t * t - 2.0) * t * m3;
        (-t * t).exp() * series
    };
    bins.take((2.0 * KERNEL_REACH * BINS_PER_WIDTH) as usize + 1)
        .map(term)
        .fold(0.0, |sum, term| sum + term)
}
