//! Starting points that take no notice of the target.

use super::site::Site;
use super::space::Space;
use crate::density::strata;
use crate::job::Random;
use crate::job::streams::{NUDGE, OFF_BLANK_PIXELS};

/// One random site in each of `count` boxes of equal mass in a plane or on a mesh,
/// neighbours mostly together.
pub(super) fn stratified(space: &Space, count: usize, seed: u64) -> Vec<Site> {
    if let Some(mesh) = &space.mesh {
        return mesh.stratified(count, seed);
    }
    let [width, height, _] = space.size;
    let mass = space.field.as_ref().map(|field| &field.mass);
    let points = strata::in_box(mass, [width, height], count, seed);
    let mut sites: Vec<_> =
        points.into_iter().map(|[x, y]| Space::site([x / width, y / height, 0.0])).collect();
    if let Some(field) = &space.field {
        // The mass merges pixels far finer than the points, and so can cover blank ones.
        let mut random = Random::new(seed, OFF_BLANK_PIXELS);
        for site in &mut sites {
            let mut tries = (0..1 << 12).map(|try_| {
                let radius = 1e-3 * try_ as f64 / f64::from(field.typical);
                let [x, y] = [0, 1].map(|axis| {
                    let shift = radius * (2.0 * random.unit() - 1.0) / space.size[axis];
                    Space::fractions(*site)[axis] + shift
                });
                Space::site([x, y, 0.0])
            });
            *site = tries.find(|&site| field.allows(site)).unwrap_or(*site);
        }
    }
    sites
}

/// Moves each site by about a hundredth of a spacing, at random.
pub(super) fn nudge(space: &Space, sites: &mut [Site], seed: u64) {
    let mut random = Random::new(seed, NUDGE);
    for site in sites {
        let [x, y] = [(); 2].map(|()| 0.02 * (random.unit() as f32 - 0.5));
        *site = space.moved(*site, [x, y, 0.0]).0;
    }
}
