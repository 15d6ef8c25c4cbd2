//! The map from the unit square to directions, by hierarchical warping (Clarberg et al., 2005).
//!
//! The picture is halved again and again, across the side that is longer on the sphere, and the
//! square is cut in step with it, in proportion to the power in the halves. Every part of the
//! picture thus gets one compact rectangle of the square, so samples that are stratified stay so,
//! and neighbours stay neighbours. Choosing a row and then a column would give a sun a thin strip
//! instead.

use std::f64::consts::{PI, TAU};

use super::EnvironmentMap;

/// The share of a pixel's side that directions keep from its edge, so that rounding cannot take
/// them into the next.
const MARGIN: f64 = 1e-7;

impl EnvironmentMap {
    /// The unit vector for a point of the unit square, and its probability per steradian, which is
    /// in proportion to the luminance there. Points that are well spread stay so.
    ///
    /// A coordinate outside 0 to 1 counts as the nearer of the two, and NaN as 0.
    pub fn warp(&self, square: [f64; 2]) -> ([f64; 3], f64) {
        let mut point = square.map(|c| if c > 0.0 { c.min(1.0) } else { 0.0 });
        let (mut min, mut max) = ([0; 2], self.size);
        let mut power = self.sum_before(max);
        let pixel_angles = [TAU / self.size[0] as f64, PI / self.size[1] as f64];
        while max[0] - min[0] > 1 || max[1] - min[1] > 1 {
            // The part's mean width and its height on the sphere, both times that height.
            let [across, down] = [0, 1].map(|i| (max[i] - min[i]) as f64 * pixel_angles[i]);
            let shape = [across * (self.heights[min[1]] - self.heights[max[1]]), down * down];
            let axis =
                usize::from(max[0] - min[0] == 1 || max[1] - min[1] > 1 && shape[1] > shape[0]);

            let mut middle = max;
            middle[axis] = min[axis].midpoint(max[axis]);
            let first = self.power(min, middle);
            let (at, second) = (point[axis] * power as f64, power - first);
            let (part, before) = if at < first as f64 || second == 0 {
                max = middle;
                (first, 0.0)
            } else {
                min[axis] = middle[axis];
                (second, first as f64)
            };
            point[axis] = ((at - before) / part as f64).min(1.0);
            power = part;
        }
        let [right, down] = point.map(|c| MARGIN + c * (1.0 - 2.0 * MARGIN));
        let (sin, cos) = libm::sincos((min[0] as f64 + right) * pixel_angles[0] - PI);
        let y = self.heights[min[1]] + down * (self.heights[max[1]] - self.heights[min[1]]);
        let radius = ((1.0 - y) * (1.0 + y)).sqrt();
        ([radius * sin, y, -radius * cos], self.pixel_density(min, power))
    }
}
