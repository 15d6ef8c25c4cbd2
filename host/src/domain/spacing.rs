//! The units of length that do not depend on the number of points.
//!
//! A *mean spacing* is the side of the square or cube that each point has to itself. A *hexagonal
//! spacing* is the distance between neighbours in the densest packing of as many points.

use std::f64::consts::{PI, SQRT_2, TAU};

/// The hexagonal spacing of a surface, in mean spacings: √(2/√3).
pub(crate) const HEXAGONAL: f64 = 1.074_569_931_823_542;

/// The hexagonal spacing in mean spacings, on a surface or in a volume.
pub(crate) fn hexagonal_spacing(dimensions: usize) -> f64 {
    if dimensions == 3 { libm::cbrt(SQRT_2) } else { HEXAGONAL }
}

/// The side of the square, or the cube, that has this `measure`.
pub(crate) fn side_of(dimensions: usize, measure: f64) -> f64 {
    if dimensions == 3 { libm::cbrt(measure) } else { measure.sqrt() }
}

/// The length of a circle, or the area of a sphere.
pub(crate) fn shell(dimensions: usize, radius: f64) -> f64 {
    TAU * radius * if dimensions == 3 { 2.0 * radius } else { 1.0 }
}

/// The area of a disk, or the volume of a ball.
pub(crate) fn ball(dimensions: usize, r: f64) -> f64 {
    if dimensions == 3 { 4.0 / 3.0 * PI * r * r * r } else { PI * r * r }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_densest_packings_have_one_point_in_a_unit_of_room() {
        // A triangle holds half a point, and a cube of the face-centred lattice four.
        assert_eq!(hexagonal_spacing(2), (2.0 / 3f64.sqrt()).sqrt());
        assert!((hexagonal_spacing(2).powi(2) * 3f64.sqrt() / 4.0 - 0.5).abs() < 1e-15);
        assert!(((hexagonal_spacing(3) * SQRT_2).powi(3) - 4.0).abs() < 1e-14);
    }
}
