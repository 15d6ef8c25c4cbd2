//! Ripley's K function (1977) and what follows from it: L, and the radial distribution function.

use std::f64::consts::PI;

use super::cloud::Near;
use super::{ClassCorrelation, Cloud, Labels, Metric, Rings, Tally};
use crate::analyze::ground::Ground;
use crate::analyze::{AnalyzeOptions, Curve};
use crate::domain::ball;
use crate::{PointSet, Progress, Result};

/// The most sums for all pairs of classes together. At the default radii that is 50 classes.
const MAX_SUMS: usize = 1 << 17;

/// The area, or volume, that holds as many points on average as there are within r of a point, in
/// the user's units. White noise has πr² in the plane. The estimate is spatstat's, with translation
/// correction. With a density it is the inhomogeneous K, scaled as `Kinhom` does by default.
///
/// ```
/// use bluetile::analyze::{AnalyzeOptions, ripley_k};
/// use bluetile::{PointSet, Silent, Window};
///
/// let mut options = AnalyzeOptions::default();
/// options.radii = Some(vec![0.4, 0.6]);
/// let pair = PointSet::new(Window::UNIT, vec![[0.25, 0.5], [0.75, 0.5]])?;
/// let k = ripley_k(&pair, &options, &Silent)?;
/// assert!(k.value[0] == 0.0 && (k.value[1] - 2.0).abs() < 1e-12);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If there are fewer than two points or too many pairs in reach, or a radius does not fit.
pub fn ripley_k(
    points: &PointSet,
    options: &AnalyzeOptions,
    progress: &dyn Progress,
) -> Result<Curve> {
    k_of(
        &Ground::new(points, options, progress)?,
        points,
        options.radii.as_deref(),
        Metric::Straight,
        progress,
    )
}

/// The density of points in rings around a point, over the mean density, without smoothing. The
/// rings are 0.05 hexagonal spacings wide, and the curve gives their middles.
///
/// # Errors
///
/// If there are fewer than two points or too many pairs in reach.
pub fn radial_distribution(
    points: &PointSet,
    options: &AnalyzeOptions,
    progress: &dyn Progress,
) -> Result<Curve> {
    let ground = Ground::new(points, options, progress)?;
    Ok(ring_densities(
        ground.dimensions(),
        &k_of(&ground, points, None, Metric::Unwarped, progress)?,
    ))
}

fn k_of(
    ground: &Ground,
    points: &PointSet,
    radii: Option<&[f64]>,
    metric: Metric,
    progress: &dyn Progress,
) -> Result<Curve> {
    let (cloud, labels) = (Cloud::of(ground, points), Labels::default());
    let ripley = RipleyK::new(ground.radii(radii)?, &labels);
    let sums = cloud.tally(&[&ripley], &labels, metric, progress)?;
    Ok(ripley.curves(&cloud, &labels, metric, &sums[0]).0)
}

/// The weights of the pairs in the ring below each radius.
pub(in crate::analyze) struct RipleyK {
    radii: Curve,
    rings: Rings,
    layers: Option<usize>,
}

impl RipleyK {
    pub(in crate::analyze) fn new(radii: Curve, labels: &Labels<'_>) -> Self {
        let rings = Rings::new(&Vec::from_iter(radii.natural().map(|[radius, _]| radius)));
        Self { radii, layers: labels.layers(rings.len(), MAX_SUMS), rings }
    }

    pub(in crate::analyze) fn is_by_class(&self) -> bool {
        self.layers.is_some()
    }

    /// K for all points, and by class.
    pub(in crate::analyze) fn curves(
        &self,
        cloud: &Cloud<'_>,
        labels: &Labels<'_>,
        metric: Metric,
        sums: &[f64],
    ) -> (Curve, Vec<ClassCorrelation>) {
        let ground = cloud.ground;
        let unit_volume = ground.spacing().powi(ground.dimensions() as i32);
        labels.curves(
            cloud,
            metric,
            (sums, self.rings.len(), self.is_by_class()),
            &|rings, pairs| {
                let (per_pair, mut sum) = (ground.frame.measure() / pairs * unit_volume, 0.0);
                let mut curve = self.radii.clone();
                for (value, ring) in curve.value.iter_mut().zip(rings) {
                    sum += ring;
                    *value = sum * per_pair;
                }
                curve
            },
        )
    }
}

/// A pair's slots, its ring and its weight.
pub(in crate::analyze) struct Listed([u32; 2], u32, f64);

impl RipleyK {
    /// The pairs in reach, if they are few enough to keep for many labellings of the same points.
    pub(in crate::analyze) fn list(&self, cloud: &Cloud<'_>) -> Option<Vec<Listed>> {
        const MAX_LISTED: u64 = 1 << 23;
        let mut all = (cloud.grid.pairs_in_reach(self.reach()) <= MAX_LISTED).then(Vec::new)?;
        cloud.for_each_pair(self.reach(), &mut |slots, distance, weight| {
            all.push(Listed(slots, self.rings.of(distance) as u32, weight));
        });
        Some(all)
    }

    /// The sums by class from a [`list`](Self::list).
    pub(in crate::analyze) fn sums(&self, pairs: &[Listed], labels: &Labels<'_>) -> Vec<f64> {
        let mut sums = vec![0.0; self.size()];
        for &Listed(slots, ring, weight) in pairs {
            let [a, b] = slots.map(|slot| labels.of_slots[slot as usize]);
            sums[Labels::layer(a, b) as usize * self.rings.len() + ring as usize] += weight;
        }
        sums
    }
}

impl Tally for RipleyK {
    fn size(&self) -> usize {
        self.layers.unwrap_or(1) * self.rings.len()
    }

    fn reach(&self) -> f64 {
        self.rings.reach()
    }

    fn add(&self, near: &Near, sums: &mut [f64]) {
        let stride = self.layers.map_or(0, |_| self.rings.len());
        for (distance, weight, layer) in near.pairs() {
            sums[layer * stride + self.rings.of(distance)] += weight;
        }
    }
}

/// The radius of the disk that has this area, or of the ball that has this volume.
pub(in crate::analyze) fn radius_of_ball(dimensions: usize, size: f64) -> f64 {
    if dimensions == 3 { libm::cbrt(0.75 / PI * size) } else { (size / PI).sqrt() }
}

/// Besag's L (1977), which varies about as much at every radius.
pub(in crate::analyze) fn besag_l(dimensions: usize, ripley_k: &Curve) -> Curve {
    let value = ripley_k.value.iter().map(|&k| radius_of_ball(dimensions, k)).collect();
    Curve { value, ..ripley_k.clone() }
}

/// The radial distribution function, from K at the edges of its rings.
pub(in crate::analyze) fn ring_densities(dimensions: usize, ripley_k: &Curve) -> Curve {
    let (ball, unit_volume) =
        (|radius| ball(dimensions, radius), ripley_k.unit.powi(dimensions as i32));
    let edges = || [[0.0; 2]].into_iter().chain(ripley_k.natural());
    let rings = edges().zip(edges().skip(1)).map(|([inner, before], [outer, after])| {
        [0.5 * (inner + outer), (after - before) / unit_volume / (ball(outer) - ball(inner))]
    });
    Curve::from_natural(ripley_k.abscissa, ripley_k.unit, rings)
}
