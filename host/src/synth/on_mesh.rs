//! A mesh as the descent sees it.
//!
//! A site knows its position alone, so each step finds its face anew. With a density it keeps the
//! local scale of the place where it began, since it moves by about a spacing in all.

use super::site::{Site, with_scale};
use crate::domain::vector3::{Vector3, tangential};
use crate::geometry::{Place, Surface, SurfaceDensity};
use crate::job::{Random, parallel, streams};

/// The room below the mesh along each axis of the box, in mean spacings.
const MARGIN: f64 = 0.5;

/// Pairs reach no further than this in space, in local spacings.
const LONGEST_REACH: f64 = 25.0;

const STEPS: f64 = super::space::STEPS;

pub(super) struct MeshSpace {
    pub(super) surface: Surface,
    pub(super) density: Option<SurfaceDensity>,
    /// The periodic box, in which no pair is in reach across a side.
    pub(super) size: Vector3,
}

impl MeshSpace {
    /// `sides` are those of the mesh's bounds.
    pub(super) fn new(surface: Surface, density: Option<SurfaceDensity>, sides: Vector3) -> Self {
        // The first search sorts the faces, which the threads then share.
        surface.nearest([0.0; 3]);
        let reach = LONGEST_REACH / density.as_ref().map_or(1.0, |_| SurfaceDensity::LEAST_SCALE);
        Self { surface, density, size: sides.map(|side| side + side.min(reach) + 2.0 * MARGIN) }
    }

    pub(super) fn place(&self, site: Site) -> Place {
        self.surface
            .nearest([0, 1, 2].map(|axis| f64::from(site[axis]) / STEPS * self.size[axis] - MARGIN))
    }

    /// The site at `place` whose last word is `rest`.
    fn site(&self, place: Place, rest: u32) -> Site {
        let [x, y, z] =
            [0, 1, 2].map(|axis| ((place.at[axis] + MARGIN) / self.size[axis] * STEPS) as u32);
        [x, y, z, rest]
    }

    pub(super) fn random_site(&self, random: &mut Random) -> Site {
        self.site(self.surface.place_on(self.surface.mesh.random_place(random)), 0)
    }

    /// One site in each of `count` parts of equal mass.
    pub(super) fn stratified(&self, count: usize, seed: u64) -> Vec<Site> {
        let (mut random, mut sites) = (Random::new(seed, streams::STRATA), Vec::new());
        let Some(density) = &self.density else {
            self.surface
                .for_each_stratum(count, &mut random, &mut |place| sites.push(self.site(place, 0)));
            return sites;
        };
        let places = density.strata(&self.surface, count, &random);
        let site =
            |place| with_scale(self.site(place, 0), density.scale(&self.surface, place) as f32);
        parallel::collect(count, 256, |index| site(places[index]))
    }

    pub(super) fn tangent(&self, site: Site, vector: [f32; 3]) -> [f32; 3] {
        tangential(vector.map(f64::from), self.surface.normal(self.place(site)))
            .map(|part| part as f32)
    }

    /// Where the part of `shift` that lies in the surface takes `site`, unless the density is 0 there.
    pub(super) fn moved(&self, site: Site, shift: [f32; 3]) -> Option<Site> {
        let place = self.place(site);
        let step = tangential(shift.map(f64::from), self.surface.normal(place));
        let end = self.surface.walk(place, step, &mut [0.0; 3]);
        let is_blank =
            self.density.as_ref().is_some_and(|density| density.at(&self.surface, end) == 0.0);
        (!is_blank).then(|| self.site(end, site[3]))
    }
}
