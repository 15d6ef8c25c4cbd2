//! Distances to the nearest point: from each point, which gives G, and from anywhere, which gives F.
//!
//! A nearer point may lie unseen beyond an edge, so a distance is only known to be at least that to
//! the edge. The Kaplan–Meier estimate uses just that (Baddeley and Gill 1997).

use super::ground::{Ground, Work};
use super::pairs::{Cloud, Rings};
use super::{Curve, unfit};
use crate::domain::box_tree::PointTree;
use crate::domain::vector3::{NO_PERIOD, Vector3};
use crate::job::{check_cancelled, parallel};
use crate::{Boundary, Error, Progress, Result};

/// The fewest and the most places from which empty space is measured. Between them, there is one
/// for every fourth point.
const PROBES: [usize; 2] = [1 << 13, 1 << 18];

/// The estimate takes about so many steps.
const STEPS: usize = 512;

/// With more near pairs than this for each point, a tree finds the nearest faster than the grid.
const CROWDED: u64 = 64;

/// `distance(index)` for each index below `count`.
fn each(
    count: usize,
    progress: &dyn Progress,
    distance: &(dyn Fn(usize) -> f64 + Sync),
) -> Result<Vec<f64>> {
    let one = |index: usize| if progress.is_cancelled() { f64::NAN } else { distance(index) };
    let all = parallel::collect(count, 2048, one);
    check_cancelled(progress)?;
    if all.iter().any(|distance| distance.is_nan()) { Err(Error::Cancelled) } else { Ok(all) }
}

/// For each slot, the unwarped distance to the nearest other point.
pub(super) fn distances(cloud: &Cloud<'_>, progress: &dyn Progress) -> Result<Vec<f64>> {
    let (ground, count) = (cloud.ground, cloud.len());
    if ground.span() < 0.1 {
        return Err(unfit("the window is too thin"));
    }
    let pairs = if count > 1 << 11 { cloud.grid.pairs_in_reach(1.0) } else { 0 };
    if pairs > CROWDED * count as u64 && ground.intensity.is_none() {
        let wrapped = ground.frame.size().map(|side| if side > 0.0 { side } else { f64::INFINITY });
        let period = if ground.boundary == Boundary::Torus { wrapped } else { NO_PERIOD };
        let places = Vec::from_iter((0..count).map(|slot| cloud.grid.point(slot)));
        let (tree, mut by_slot) = (PointTree::new(&places, period), vec![0.0; count]);
        let found = each(count, progress, &|own| tree.nearest(own, 1)[0].0.sqrt())?;
        tree.order.iter().zip(found).for_each(|(&slot, found)| by_slot[slot as usize] = found);
        return Ok(by_slot);
    }
    cloud.budget.check(Work::Weighing, pairs, count)?;
    let nearest =
        |slot| cloud.nearest(cloud.grid.point(slot), cloud.scale(slot), slot, f64::INFINITY);
    each(count, progress, &nearest)
}

/// Estimates at `radii` what share of some distances is no longer.
pub(super) struct KaplanMeier {
    radii: Curve,
    /// The steps from one radius to the next, and all of them.
    parts: usize,
    steps: Rings,
}

impl KaplanMeier {
    pub(super) fn new(radii: &Curve) -> Self {
        let (parts, mut inner, mut steps) = (STEPS.div_ceil(radii.x.len()), 0.0, Vec::new());
        for [outer, _] in radii.natural() {
            let back = |part: usize| outer - (outer - inner) * part as f64 / parts as f64;
            steps.extend((0..parts).rev().map(back));
            inner = outer;
        }
        Self { radii: radii.clone(), parts, steps: Rings::new(&steps) }
    }

    /// `sample(index)` is a distance, that to the edge, and a weight.
    fn curve(&self, count: usize, sample: &dyn Fn(usize) -> [f64; 3]) -> Curve {
        // In each step, the weight of the distances that end there, and of those that are cut off.
        let (mut ends, mut left) = (vec![[0.0; 2]; self.steps.len()], 0.0);
        for [distance, edge, weight] in (0..count).map(sample) {
            ends[self.steps.of(distance.min(edge))][usize::from(distance > edge)] += weight;
            left += weight;
        }
        let mut longer = 1.0;
        let share = |steps: &[[f64; 2]]| {
            for &[seen, hidden] in steps {
                if seen > 0.0 {
                    // Those that are cut off in a step were there for half of it.
                    longer *= 1.0 - seen / (left - 0.5 * hidden).max(seen);
                }
                left -= seen + hidden;
            }
            1.0 - longer
        };
        let value = ends.chunks(self.parts).take(self.radii.x.len()).map(share).collect();
        Curve { value, ..self.radii.clone() }
    }

    /// G, from the [`distances`] of a cloud.
    pub(super) fn nearest_neighbour(&self, cloud: &Cloud<'_>, distances: &[f64]) -> Curve {
        self.curve(distances.len(), &|slot| {
            let (distance, scale) = (distances[slot], cloud.scale(slot));
            let edge = cloud.ground.distance_to_edge(cloud.grid.point(slot), distance * scale);
            [distance, edge / scale, 1.0]
        })
    }

    /// The places from which to measure F among `count` points.
    pub(super) fn probes(&self, ground: &Ground, count: usize) -> Vec<Probe> {
        let spots = ground.scatter.even((count / 4).clamp(PROBES[0], PROBES[1]));
        let probe = |index: usize| {
            let (place, intensity) = (spots[index].place, ground.intensity.as_ref());
            let weight = intensity.map_or(1.0, |own| own.at(spots[index]));
            let scale = intensity.map_or(1.0, |own| own.scale(weight));
            let edge = ground.distance_to_edge(place, self.steps.reach() * scale) / scale;
            Probe { place, scale, edge, weight }
        };
        let mut probes = parallel::collect(spots.len(), 1 << 13, probe);
        probes.retain(|probe| probe.weight > 0.0);
        probes
    }

    /// F.
    pub(super) fn empty_space(
        &self,
        cloud: &Cloud<'_>,
        probes: &[Probe],
        progress: &dyn Progress,
    ) -> Result<Curve> {
        let distances = each(probes.len(), progress, &|index| {
            let Probe { place, scale, edge, .. } = probes[index];
            cloud.nearest(place, scale, usize::MAX, edge.min(self.steps.reach()))
        })?;
        Ok(self.curve(probes.len(), &|at| [distances[at], probes[at].edge, probes[at].weight]))
    }
}

/// A place, its local spacing, its distance to the edge in those, and the density there.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    place: Vector3,
    scale: f64,
    edge: f64,
    weight: f64,
}

/// The share of the domain that is over `distance` from every point, to about a hundredth.
pub(super) fn empty_share(cloud: &Cloud<'_>, distance: f64) -> f64 {
    let spots = cloud.ground.scatter.even(400);
    let nearest = spots.iter().map(|spot| cloud.nearest(spot.place, 1.0, usize::MAX, distance));
    nearest.filter(|&nearest| nearest > distance).count() as f64 / spots.len() as f64
}
