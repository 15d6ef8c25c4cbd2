//! How dense points should be on a mesh: an image through its texture coordinates, times the
//! weights of its vertices.

use super::surface::{Place, Surface};
use crate::domain::vector3::{add_scaled, scale};
use crate::job::{Random, streams};
use crate::{DensityMap, Error, Result};

/// The fewest places at which the density is looked at, and the most beyond a few per point.
const PROBES: [usize; 2] = [1 << 16, 1 << 23];

/// The places looked at for each point where the density is highest.
const PROBES_PER_POINT: f64 = 3.0;

/// Around a point, the density is averaged over a ring of this radius, in local spacings.
const RING: f64 = 0.45;

pub(crate) struct SurfaceDensity {
    image: Option<DensityMap>,
    mean: f64,
    peak: f64,
    /// A place where it is highest.
    summit: Place,
}

impl SurfaceDensity {
    /// The least of [`scale`](Self::scale). It bounds how far a lone point must look.
    pub(crate) const LEAST_SCALE: f64 = 0.125;

    /// The density, unless it is the same everywhere.
    pub(crate) fn new(surface: &Surface, image: Option<&DensityMap>) -> Result<Option<Self>> {
        let mesh = &surface.mesh;
        if image.is_none() && mesh.weights().is_none() {
            return Ok(None);
        }
        if image.is_some() {
            let cause = "so a density image cannot be laid on it";
            let Some(texture) = mesh.texture_coordinates() else {
                return Err(Error::input(
                    "the mesh",
                    format!("it has no texture coordinates, {cause}"),
                ));
            };
            let is_bare = |&face: &usize| {
                !texture[face].as_flattened().iter().all(|at| at.is_finite())
                    && mesh.face_area(face as u32) > 0.0
            };
            if let Some(face) = (0..texture.len()).find(is_bare) {
                let cause = format!("face {face} has no texture coordinates, {cause}");
                return Err(Error::input("the mesh", cause));
            }
        }
        let mut density =
            Self { image: image.cloned(), mean: 1.0, peak: 0.0, summit: Place::default() };
        let mut sum = 0.0;
        surface.for_each_stratum(PROBES[0], &mut Random::new(0, streams::STRATA), &mut |place| {
            let weight = density.at(surface, place);
            sum += weight;
            if weight > density.peak {
                (density.peak, density.summit) = (weight, place);
            }
        });
        density.mean = sum / PROBES[0] as f64;
        if sum == 0.0 {
            return Err(Error::input(
                "the density",
                "it leaves too little of the mesh for the points",
            ));
        }
        Ok(Some(density))
    }

    /// The density at `place`, over its mean.
    pub(crate) fn at(&self, surface: &Surface, place: Place) -> f64 {
        self.weight(surface, place) / self.mean
    }

    /// The highest [`weight`](Self::weight) that was found.
    pub(crate) fn peak(&self) -> f64 {
        self.peak
    }

    /// The image's weight at `place`, times that of the vertices.
    pub(crate) fn weight(&self, surface: &Surface, place: Place) -> f64 {
        let (mesh, (face, shares)) = (&surface.mesh, surface.on_face(place));
        let of_vertices = mesh.weights().map_or(1.0, |weights| {
            let corners = mesh.triangles()[face as usize].into_iter().zip(shares);
            corners.map(|(vertex, share)| share * f64::from(weights[vertex as usize])).sum()
        });
        let pixel = self.image.as_ref().zip(mesh.texture_at(face, shares));
        let repeated =
            |at: f64| if (-1e-6..1.0 + 1e-6).contains(&at) { at } else { at - at.floor() };
        of_vertices * pixel.map_or(1.0, |(image, uv)| f64::from(image.at(uv.map(repeated))))
    }

    /// The local spacings in one mean spacing. Blank places nearby do not count.
    pub(crate) fn scale(&self, surface: &Surface, place: Place) -> f64 {
        let (own, [across, along]) = (self.at(surface, place), surface.tangents(place));
        let radius = RING / own.sqrt().max(Self::LEAST_SCALE);
        let (mut sum, mut count) = (own, 1.0);
        for [x, y] in [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]] {
            let step = add_scaled(scale(across, x * radius), y * radius, along);
            let weight = self.at(surface, surface.walk(place, step, &mut [0.0; 3]));
            (sum, count) = (sum + weight, count + f64::from(weight > 0.0));
        }
        (sum / count).sqrt().max(Self::LEAST_SCALE)
    }

    /// `count` places that follow the density, by systematic sampling among many even ones.
    pub(crate) fn strata(&self, surface: &Surface, count: usize, random: &Random) -> Vec<Place> {
        let wanted = (PROBES_PER_POINT * count as f64 * self.peak / self.mean) as usize;
        let probes = wanted.clamp(PROBES[0], PROBES[1] + 2 * count);
        let mut total = 0.0;
        surface.for_each_stratum(probes, &mut random.clone(), &mut |place| {
            total += self.at(surface, place)
        });
        let (mut places, mut due) = (Vec::with_capacity(count), random.clone().unit());
        surface.for_each_stratum(probes, &mut random.clone(), &mut |place| {
            due += self.at(surface, place) / total * count as f64;
            places.resize(places.len().max(due as usize), place);
        });
        places.resize(count, self.summit);
        places
    }
}
