//! Area-preserving maps from the unit square, which carry well-spread points to other shapes.
//!
//! All are continuous and distort little, so blue noise stays blue. They use only IEEE arithmetic
//! and `libm`, and give the same bits on every device. Results are accurate to a few units in the
//! last place.
//!
//! ```
//! let [x, y, z] = bluetile_core::warp::hemisphere([0.3, 0.8]);
//! assert!((x * x + y * y + z * z - 1.0).abs() < 1e-6 && z >= 0.0);
//! ```

use core::f32::consts::FRAC_PI_4;

/// The unit disk, by the concentric map of Shirley and Chiu (1997).
#[inline]
pub fn disk(square: [f32; 2]) -> [f32; 2] {
    concentric(square).0
}

/// The point of the disk, and its distance from the centre.
#[inline]
fn concentric(square: [f32; 2]) -> ([f32; 2], f32) {
    let [a, b] = square.map(|c| 2.0 * c - 1.0);
    let wide = a.abs() > b.abs();
    let (radius, across) = if wide { (a, b) } else { (b, a) };
    if radius == 0.0 {
        return ([0.0; 2], 0.0);
    }
    let (sin, cos) = libm::sincosf(FRAC_PI_4 * (across / radius));
    let [x, y] = if wide { [cos, sin] } else { [sin, cos] };
    ([radius * x, radius * y], radius.abs())
}

/// Barycentric coordinates in a triangle, by the low-distortion map of Heitz (2019). Weigh the
/// three corners with them.
#[inline]
pub fn triangle([u, v]: [f32; 2]) -> [f32; 3] {
    let half = 0.5 * u.min(v);
    [u - half, v - half, 1.0 - u.max(v)]
}

/// A unit vector with z ≥ 0, uniform in solid angle.
#[inline]
pub fn hemisphere(square: [f32; 2]) -> [f32; 3] {
    let ([x, y], radius) = concentric(square);
    let stretch = libm::sqrtf(2.0 - radius * radius);
    [x * stretch, y * stretch, 1.0 - radius * radius]
}

/// A unit vector with z ≥ 0, uniform in projected solid angle: its density is z / π.
#[inline]
pub fn cosine_hemisphere(square: [f32; 2]) -> [f32; 3] {
    let ([x, y], radius) = concentric(square);
    [x, y, libm::sqrtf(1.0 - radius * radius)]
}
