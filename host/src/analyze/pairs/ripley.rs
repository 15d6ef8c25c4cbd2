//! Ripley's K function (1977) and its derivative, the radial distribution function.

use super::Cloud;
use crate::analyze::{AnalyzeOptions, Curve};
use crate::domain::ball;
use crate::{PointSet, Progress, Result};

/// A distance this little above a radius is that radius, but for rounding: lattices are full of
/// such ties.
const TIE: f64 = 1.0 + 1e-11;

/// The area, or volume, that holds as many points on average as there are within r of a point, in
/// the user's units. White noise has πr² in the plane. The estimate is spatstat's, with translation
/// correction.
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
    Cloud::new(points, options)?.ripley_k(options.radii.as_deref(), progress)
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
    let cloud = Cloud::new(points, options)?;
    Ok(ring_densities(&cloud, &cloud.ripley_k(None, progress)?))
}

impl Cloud {
    pub(in crate::analyze) fn ripley_k(
        &self,
        radii: Option<&[f64]>,
        progress: &dyn Progress,
    ) -> Result<Curve> {
        let mut curve = self.radii(radii)?;
        let limits: Vec<_> = curve.natural().map(|[radius, _]| radius * TIE).collect();
        let reach = limits[limits.len() - 1];
        // For each short stretch of distances, the first radius that can hold them.
        let per_stretch = 16.0 * limits.len() as f64 / reach;
        let first = |stretch: usize| {
            limits.partition_point(|limit| limit * TIE * per_stretch < stretch as f64)
        };
        let firsts: Vec<_> = (0..=16 * limits.len()).map(first).collect();
        let rings = self.sum_over_pairs(
            reach,
            limits.len() + 1,
            progress,
            |_, distance, weight, rings| {
                let mut ring = firsts[(distance * per_stretch) as u32 as usize];
                while limits.get(ring).is_some_and(|&limit| distance > limit) {
                    ring += 1;
                }
                rings[ring] += weight;
            },
        )?;
        let count = self.len() as f64;
        let per_pair = 2.0 * self.frame.measure() / (count * (count - 1.0)) * self.unit_volume();
        let mut sum = 0.0;
        for (value, ring) in curve.value.iter_mut().zip(rings) {
            sum += ring;
            *value = sum * per_pair;
        }
        Ok(curve)
    }

    fn unit_volume(&self) -> f64 {
        self.spacing().powi(self.dimensions() as i32)
    }
}

/// The radial distribution function, from K at the edges of its rings.
pub(in crate::analyze) fn ring_densities(cloud: &Cloud, ripley_k: &Curve) -> Curve {
    let ball = |radius| ball(cloud.dimensions(), radius);
    let edges = || [[0.0; 2]].into_iter().chain(ripley_k.natural());
    let rings = edges().zip(edges().skip(1)).map(|([inner, before], [outer, after])| {
        [
            0.5 * (inner + outer),
            (after - before) / cloud.unit_volume() / (ball(outer) - ball(inner)),
        ]
    });
    Curve::from_natural(ripley_k.abscissa, ripley_k.unit, rings)
}
