//! The hard minimum distance: pushes apart the few pairs that the descent leaves too close.

use super::site::{Site, group_of, with_group};
use super::space::Space;
use crate::Boundary;
use crate::geometry::Grid;
use crate::job::{Random, parallel};

const MAX_ROUNDS: usize = 400;

/// After each so many rounds, a point that is still too near a fixed one is taken to be trapped. It
/// moves to the clearest of so many random places.
const TRAPPED: usize = 25;
const ESCAPES: usize = 256;

/// The points in one piece of parallel work.
const PIECE: usize = 512;

/// Pairs end this many mean spacings further apart than they must, so that pushing comes to an end.
const SLACK: f64 = 1e-3;

/// A pair this near its least distance could pass it when the coordinates are rounded.
const ROUNDING: f64 = 1e-5;

/// Moves the free `sites` until none is closer to another than the entry of `min_distances` for their groups.
/// Returns the least ratio of a pair's distance to its minimum, which is 1 if that succeeded.
pub(super) fn separate(
    space: &Space,
    sites: &mut [Site],
    min_distances: &[f64],
    must_stop: &dyn Fn() -> bool,
) -> f64 {
    let groups = min_distances.len().isqrt();
    let least = |a: Site, b: Site| min_distances[group_of(a) * groups + group_of(b)];
    let apart = |a: Site, b: Site| {
        let scale = 0.5 * f64::from(space.scale(a) + space.scale(b));
        let offset = space.offset(a, b).map(|part| part * scale);
        (offset, offset.iter().map(|part| part * part).sum::<f64>().sqrt())
    };
    let longest = min_distances.iter().fold(0.0, |a: f64, &b| a.max(b));
    if longest == 0.0 {
        return 1.0;
    }
    let radius =
        |site: Site| (longest + SLACK) / f64::from(space.least_scale_with(space.scale(site)));
    let (mut random, mut round) = (Random::new(0, 0), 0);
    // Only a point that has moved can be in a new conflict.
    let mut moved: Vec<usize> = (space.fixed..sites.len()).collect();
    loop {
        let place = |&site: &Site| [0, 1, 2].map(|i| Space::fractions(site)[i] * space.size[i]);
        let places: Vec<_> = sites.iter().map(place).collect();
        let depth = if space.axes == 3 { space.size[2] } else { 0.0 };
        let end = [space.size[0], space.size[1], depth];
        let grid = Grid::new(&places, [0.0; 3], end, Boundary::Torus, longest.max(1.0));
        let conflicts_of = |&one: &usize| {
            let mut found = Vec::new();
            grid.for_each_within(places[one], radius(sites[one]), |slot, _, _| {
                let other = grid.order()[slot] as usize;
                let least = least(sites[one], sites[other]);
                if other != one
                    && least > 0.0
                    && apart(sites[one], sites[other]).1 < least + ROUNDING
                {
                    found.push([one.min(other), one.max(other)]);
                }
            });
            found
        };
        let piece = |moved: &[usize]| Vec::from_iter(moved.iter().flat_map(conflicts_of));
        let mut conflicts = parallel::map(moved.chunks(PIECE), piece).concat();
        conflicts.sort_unstable();
        conflicts.dedup();
        if conflicts.is_empty() || round == MAX_ROUNDS || must_stop() {
            let ratio =
                |&[a, b]: &[usize; 2]| apart(sites[a], sites[b]).1 / least(sites[a], sites[b]);
            return conflicts.iter().map(ratio).fold(1.0, f64::min);
        }
        for &[a, b] in &conflicts {
            if a < space.fixed && round % TRAPPED == TRAPPED - 1 {
                let clearance = |site: Site| {
                    let (scale, mut nearest) = (f64::from(space.scale(site)), radius(site).powi(2));
                    grid.for_each_within(place(&site), radius(site), |_, _, own| {
                        nearest = nearest.min(own)
                    });
                    nearest * scale * scale
                };
                let tries = (0..ESCAPES).map(|_| space.random_site(&mut random));
                let allowed = tries
                    .filter(|&site| space.field.as_ref().is_none_or(|field| field.allows(site)));
                let best = allowed
                    .map(|site| (clearance(site), site))
                    .reduce(|a, b| if b.0 > a.0 { b } else { a });
                sites[b] =
                    best.map_or(sites[b], |(_, site)| with_group(site, group_of(sites[b]) as u32));
                continue;
            }
            let (mut way, distance) = apart(sites[a], sites[b]);
            // The noise parts points that coincide, and frees those that a blank pixel holds back.
            let noise = 1e-6 + distance * round as f64 / MAX_ROUNDS as f64;
            way[..space.axes].iter_mut().for_each(|part| *part += noise * (random.unit() - 0.5));
            let length = way.iter().map(|part| part * part).sum::<f64>().sqrt();
            let push = 0.7 * (least(sites[a], sites[b]) + SLACK - distance).max(0.0) / length;
            let pushes =
                if a < space.fixed { &[(b, 2.0 * push)][..] } else { &[(a, -push), (b, push)] };
            for &(point, push) in pushes {
                sites[point] = space.moved(sites[point], way.map(|part| (part * push) as f32)).0;
            }
        }
        moved = conflicts.into_flattened();
        moved.retain(|&point| point >= space.fixed);
        moved.sort_unstable();
        moved.dedup();
        round += 1;
    }
}
