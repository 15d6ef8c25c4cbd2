//! The kernel estimate of the pair correlation function, after Öztireli and Gross (2012), Eq. 2:
//! g(r) = V / (N(N−1)·|shell of radius r|) · Σᵢ≠ⱼ wᵢⱼ·exp(−(r−dᵢⱼ)²/σ²) / (√π·σ).
//!
//! Each pair only adds to the first moments of a narrow bin, and the kernel's Taylor series turns
//! those into the sum, to within 10⁻⁶. So the cost does not depend on the number of radii.

use std::f64::consts::PI;

use super::{Cloud, KERNEL_REACH};
use crate::analyze::{AnalyzeOptions, Curve};
use crate::{Classes, Error, PointSet, Progress, Result};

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

/// The pair correlation between the points of one class and those of another, or the same.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClassCorrelation {
    /// The names of the two classes.
    pub classes: [String; 2],
    /// The correlation.
    pub curve: Curve,
}

impl PairCorrelation {
    /// Estimates it with the boundary, the radii and the kernel of `options`.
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
        let cloud = Cloud::new(points, options)?;
        Self::of(&cloud, points.classes(), options.radii.as_deref(), options.kernel, progress)
    }

    pub(in crate::analyze) fn of(
        cloud: &Cloud,
        classes: Option<&Classes>,
        radii: Option<&[f64]>,
        kernel: f64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let radii = cloud.radii(radii)?;
        let farthest = radii.x[radii.x.len() - 1] / radii.unit;
        let reach = (farthest + KERNEL_REACH * kernel).min(cloud.frame.shortest_side());
        let per_bin = BINS_PER_WIDTH / kernel;
        let len = MOMENTS * ((reach * per_bin) as usize + 2);
        if len > MAX_SUMS {
            return Err(Error::Limit("the kernel is too narrow for radii so large".into()));
        }
        let layers = |kinds: usize| kinds * (kinds + 1) / 2;
        let classes =
            classes.filter(|classes| layers(classes.names().len()).saturating_mul(len) <= MAX_SUMS);
        let class_of =
            |&index: &u32| classes.map_or(0, |classes| classes.indices()[index as usize]);
        let class_of: Vec<_> = cloud.grid.order().iter().map(class_of).collect();
        let kinds = classes.map_or(1, |classes| classes.names().len());
        let layer = |a: usize, b: usize| layers(a.max(b)) + a.min(b);
        let sums = cloud.sum_over_pairs(
            reach,
            layers(kinds) * len,
            progress,
            |[i, j], distance, weight, sums| {
                let bin = (distance * per_bin) as u32;
                let offset = (distance * per_bin - f64::from(bin) - 0.5) / BINS_PER_WIDTH;
                let start = layer(class_of[i] as usize, class_of[j] as usize) * len
                    + MOMENTS * bin as usize;
                let powers = [1.0, offset, offset * offset, offset * offset * offset];
                sums[start..][..MOMENTS]
                    .iter_mut()
                    .zip(powers)
                    .for_each(|(sum, power)| *sum += weight * power);
            },
        )?;
        let curve = |moments: &[f64], pairs: f64| {
            let value = |[radius, _]: [f64; 2]| {
                smooth(moments, radius / kernel) / (PI.sqrt() * kernel) * cloud.frame.measure()
                    / (pairs * cloud.shell(radius))
            };
            Curve { value: radii.natural().map(value).collect(), ..radii.clone() }
        };
        let pairs_among = |count: f64| 0.5 * count * (count - 1.0);
        let pooled: Vec<_> =
            (0..len).map(|index| sums[index..].iter().step_by(len).sum()).collect();
        let mut result =
            Self { all: curve(&pooled, pairs_among(cloud.len() as f64)), classes: Vec::new() };
        let mut counts = vec![0.0; kinds];
        class_of.iter().for_each(|&class| counts[class as usize] += 1.0);
        let names = classes.map_or(&[][..], Classes::names);
        for (a, b) in (0..names.len()).flat_map(|a| (a..names.len()).map(move |b| (a, b))) {
            let pairs = if a == b { pairs_among(counts[a]) } else { counts[a] * counts[b] };
            if pairs > 0.0 {
                let curve = curve(&sums[layer(a, b) * len..][..len], pairs);
                result.classes.push(ClassCorrelation {
                    classes: [a, b].map(|class| names[class].clone()),
                    curve,
                });
            }
        }
        Ok(result)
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
