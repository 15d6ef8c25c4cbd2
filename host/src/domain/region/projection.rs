//! Longitude and latitude on a flat map: Lambert's azimuthal equal-area projection of the WGS 84
//! ellipsoid, after Snyder, "Map Projections: A Working Manual" (1987).

use libm::{asin, atan2, sin, sincos};

/// The equator's radius in metres, the squared eccentricity, and the radius of the sphere that has
/// the ellipsoid's area.
const EQUATOR: f64 = 6_378_137.0;
const E2: f64 = 0.006_694_379_990_14;
const RADIUS: f64 = 6_371_007.180_918;

/// A map in metres, which is true to scale at its centre and to area everywhere.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Projection {
    /// Of the centre, in degrees.
    longitude: f64,
    /// The sine and the cosine of the centre's latitude on the sphere.
    latitude: (f64, f64),
    /// What east-west lengths are multiplied by, and north-south ones divided by.
    stretch: f64,
    /// Longitudes are given back from here to 360° more.
    westmost: f64,
}

/// The latitude that has as much area below it on the ellipsoid as `latitude` has on the sphere.
fn on_ellipsoid(latitude: f64) -> f64 {
    const TERMS: [f64; 3] = [
        E2 * (1.0 / 3.0 + E2 * (31.0 / 180.0 + E2 * 517.0 / 5040.0)),
        E2 * E2 * (23.0 / 360.0 + E2 * 251.0 / 3780.0),
        E2 * E2 * E2 * 761.0 / 45360.0,
    ];
    latitude + (0..3).map(|k| TERMS[k] * sin((2 * k + 2) as f64 * latitude)).sum::<f64>()
}

/// The inverse of [`on_ellipsoid`]. Each round gains over two digits.
fn on_sphere(latitude: f64) -> f64 {
    (0..6).fold(latitude, |guess, _| guess + latitude - on_ellipsoid(guess))
}

impl Projection {
    pub(super) fn new([longitude, latitude]: [f64; 2], westmost: f64) -> Self {
        let (sine, cosine) = sincos(latitude.to_radians());
        let latitude = sincos(on_sphere(latitude.to_radians()));
        let stretch = EQUATOR * cosine / ((1.0 - E2 * sine * sine).sqrt() * RADIUS * latitude.1);
        Self { longitude, latitude, stretch, westmost }
    }

    pub(super) fn to_metres(self, [longitude, latitude]: [f64; 2]) -> [f64; 2] {
        let (sin_0, cos_0) = self.latitude;
        let (sine, cosine) = sincos(on_sphere(latitude.to_radians()));
        let (east, ahead) = sincos((longitude - self.longitude).to_radians());
        let scale = RADIUS * (2.0 / (1.0 + sin_0 * sine + cos_0 * cosine * ahead)).sqrt();
        let north = cos_0 * sine - sin_0 * cosine * ahead;
        [scale * self.stretch * cosine * east, scale / self.stretch * north]
    }

    pub(super) fn to_degrees(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sin_0, cos_0) = self.latitude;
        let (x, y) = (x / self.stretch / RADIUS, y * self.stretch / RADIUS);
        let squared = x * x + y * y;
        // The place on the unit sphere, as the centre sees it.
        let (up, shrink) = (1.0 - 0.5 * squared, (1.0 - 0.25 * squared).max(0.0).sqrt());
        let (east, north) = (x * shrink, y * shrink);
        let latitude = on_ellipsoid(asin((up * sin_0 + north * cos_0).clamp(-1.0, 1.0)));
        let longitude = self.longitude + atan2(east, up * cos_0 - north * sin_0).to_degrees();
        let turns = ((longitude - self.westmost) / 360.0).floor();
        [longitude - 360.0 * turns, latitude.to_degrees()]
    }

    /// The largest share by which the map changes a length at `place`.
    pub(super) fn distortion([x, y]: [f64; 2]) -> f64 {
        (1.0 - 0.25 * (x * x + y * y) / (RADIUS * RADIUS)).sqrt().recip() - 1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_degree_has_its_known_lengths_and_comes_back() {
        // At 60°, a degree of longitude is 55,800 m and one of latitude 111,412 m.
        let map = Projection::new([10.0, 60.0], -180.0);
        let [x, y] = map.to_metres([10.001, 60.001]);
        assert!((x - 55.800).abs() < 0.003 && (y - 111.412).abs() < 0.003, "{x}, {y}");
        let back = map.to_degrees(map.to_metres([-20.0, 41.5]));
        assert!((back[0] + 20.0).abs() < 1e-11 && (back[1] - 41.5).abs() < 1e-11);
    }
}
