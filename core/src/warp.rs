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

/// A unit vector, uniform over the whole sphere, by the octahedral map of Clarberg (2008). The
/// centre of the square goes to z = 1, and its corners to z = −1.
#[inline]
pub fn sphere(square: [f32; 2]) -> [f32; 3] {
    let [a, b] = square.map(|c| 2.0 * c - 1.0);
    let above_equator = 1.0 - (a.abs() + b.abs());
    let radius = 1.0 - above_equator.abs();
    let turn = if radius == 0.0 { 0.0 } else { (b.abs() - a.abs()) / radius };
    let (sin, cos) = libm::sincosf(FRAC_PI_4 * (turn + 1.0));
    let stretch = radius * libm::sqrtf(2.0 - radius * radius);
    let z = (1.0 - radius * radius).copysign(above_equator);
    [(cos * stretch).copysign(a), (sin * stretch).copysign(b), z]
}

/// A unit vector with z ≥ `cos_max`, uniform in solid angle: a direction towards a round light,
/// whose angular radius has that cosine. Its density is 1 / (2π·(1 − `cos_max`)). A cosine outside
/// −1 to 1 counts as the nearer of the two.
#[inline]
pub fn cone(square: [f32; 2], cos_max: f32) -> [f32; 3] {
    let ([x, y], radius) = concentric(square);
    let height = 1.0 - cos_max.clamp(-1.0, 1.0);
    let drop = radius * radius * height;
    let stretch = libm::sqrtf(height * (2.0 - drop));
    [x * stretch, y * stretch, 1.0 - drop]
}
