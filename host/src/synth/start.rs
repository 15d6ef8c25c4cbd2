//! Starting points that take no notice of the target.

use super::site::Site;
use super::space::Space;
use crate::Boundary;
use crate::density::strata;
use crate::geometry::Grid;
use crate::job::Random;
use crate::job::streams::{DARTS, NUDGE, OFF_BLANK_PIXELS};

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

/// The indices of the `strata` of a plane that are left when each of the `given` sites has taken one,
/// in random order.
pub(super) fn vacant(
    space: &Space,
    strata: &[Site],
    given: &[Site],
    random: &mut Random,
) -> Vec<usize> {
    /// How far a site looks for a stratum that is not taken, in local spacings. Then it takes any.
    const REACHES: [f64; 3] = [1.5, 4.0, 12.0];
    let mut order = Vec::from_iter(0..strata.len());
    random.shuffle(&mut order);
    if given.is_empty() {
        return order;
    }
    let size = [space.size[0], space.size[1]];
    let place = |&site: &Site| [0, 1].map(|axis| Space::fractions(site)[axis] * size[axis]);
    let grid =
        Grid::new(&Vec::from_iter(strata.iter().map(place)), [0.0; 2], size, Boundary::Torus, 1.0);
    let (mut is_taken, mut waiting) = (vec![false; strata.len()], given.to_vec());
    for reach in REACHES {
        waiting.retain(|site| {
            let mut nearest = (f64::INFINITY, None);
            let reach = (reach / f64::from(space.scale(*site))).min(space.max_reach());
            grid.for_each_within(place(site), reach, |slot, _, squared| {
                let stratum = grid.order()[slot] as usize;
                if !is_taken[stratum] && squared < nearest.0 {
                    nearest = (squared, Some(stratum));
                }
            });
            nearest.1.map(|stratum| is_taken[stratum] = true).is_none()
        });
    }
    order.retain(|&stratum| !is_taken[stratum]);
    order.split_off(waiting.len())
}

/// The `given` sites, and after them one in each stratum that they leave vacant.
pub(super) fn completed(space: &Space, mut given: Vec<Site>, count: usize, seed: u64) -> Vec<Site> {
    let strata = stratified(space, count, seed);
    if given.is_empty() {
        return strata;
    }
    let vacant = vacant(space, &strata, &given, &mut Random::new(seed, DARTS));
    given.extend(vacant.into_iter().map(|stratum| strata[stratum]));
    given
}

/// Moves each site by about a hundredth of a spacing, at random.
pub(super) fn nudge(space: &Space, sites: &mut [Site], seed: u64) {
    let mut random = Random::new(seed, NUDGE);
    for site in sites {
        let [x, y] = [(); 2].map(|()| 0.02 * (random.unit() as f32 - 0.5));
        *site = space.moved(*site, [x, y, 0.0]).0;
    }
}
