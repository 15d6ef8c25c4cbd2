//! The density that an adaptive set follows, and the local spacing that goes with it.

use crate::domain::{Frame, Scatter, Spot};
use crate::{DensityMap, Domain, Error, Result};

/// The places over which the density is averaged.
const PLACES: usize = 1 << 17;

/// No local spacing is over so many times a typical point's, which bounds the search for neighbours.
const WIDEST: f64 = 8.0;

/// Densities are relative to their mean over the domain.
pub(in crate::analyze) struct Intensity {
    map: DensityMap,
    /// The domain as the user gave it, over whose window the map lies, and the one that is measured.
    given: Domain,
    frame: Frame,
    mean: f64,
    /// The density that gives the widest spacing, and stands in for a blank pixel's.
    floor: f64,
    lightest: f64,
    pub(in crate::analyze) blank_share: f64,
}

impl Intensity {
    pub(super) fn new(
        map: &DensityMap,
        given: &Domain,
        frame: &Frame,
        scatter: &Scatter,
    ) -> Result<Self> {
        let refuse = |cause: &str| Err(Error::Argument(format!("{cause}; leave out `density`")));
        match given.mesh() {
            Some(mesh) if mesh.texture_coordinates().is_none() => {
                return refuse("the mesh has no texture coordinates to lay an image on");
            }
            None if frame.domain().axes() == 3 => {
                return refuse(&format!("an image cannot be laid on {}", frame.domain()));
            }
            _ => {}
        }
        let (map, given, frame) = (map.clone(), given.clone(), frame.clone());
        let raw =
            Self { map, given, frame, mean: 1.0, floor: 0.0, lightest: 0.0, blank_share: 0.0 };
        let spots = scatter.even(PLACES);
        let (mut sum, mut squares, mut lightest, mut blank) = (0.0, 0.0, f64::MAX, 0.0);
        for weight in spots.iter().map(|&spot| raw.at(spot)) {
            (sum, squares) = (sum + weight, squares + weight * weight);
            if weight > 0.0 { lightest = lightest.min(weight) } else { blank += 1.0 }
        }
        if sum == 0.0 {
            return refuse(&format!("the density is 0 all over {}", raw.given));
        }
        let is_whole = raw.given.region().is_none() && raw.given.mesh().is_none();
        let mean = if is_whole { raw.map.mean() } else { sum / spots.len() as f64 };
        let (floor, lightest) = (squares / sum / mean / (WIDEST * WIDEST), lightest / mean);
        Ok(Self { mean, floor, lightest, blank_share: blank / spots.len() as f64, ..raw })
    }

    pub(in crate::analyze) fn at(&self, Spot { place, face }: Spot) -> f64 {
        let point = self.frame.to_user(place);
        let fractions = if let Some(mesh) = self.given.mesh() {
            let repeated =
                |at: f64| if (-1e-6..1.0 + 1e-6).contains(&at) { at } else { at - at.floor() };
            mesh.texture_at(face, mesh.barycentric(face, point)).unwrap_or_default().map(repeated)
        } else {
            let (point, window) = ([point[0], point[1]], self.given.window());
            let point = self.given.region().map_or(point, |region| region.to_user(point));
            [0, 1].map(|axis| (point[axis] - window.min()[axis]) / window.size()[axis])
        };
        f64::from(self.map.at(fractions)) / self.mean
    }

    pub(in crate::analyze) fn peak(&self) -> f64 {
        f64::from(self.map.peak()) / self.mean
    }

    /// The local spacing where there is this density, over the mean's: r(s) of Zhou et al. (2012).
    pub(in crate::analyze) fn scale(&self, density: f64) -> f64 {
        density.max(self.floor).sqrt().recip()
    }

    pub(super) fn widest_scale(&self) -> f64 {
        self.scale(self.lightest)
    }

    /// The area that a point stands for where there is this density, over the mean's.
    pub(in crate::analyze) fn room(&self, density: f64) -> f64 {
        if density > 0.0 { density.recip() } else { self.floor.recip() }
    }
}
