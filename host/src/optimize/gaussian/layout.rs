//! Who is near whom during one round: tiles of points, and for each the runs of its sources.

use bytemuck::Zeroable;
use rayon::prelude::*;

use super::kernel::{LANES, Motion, Source, Tile};
use super::pull::Surroundings;
use crate::Boundary;
use crate::geometry::vector::{Vector, bounds};
use crate::geometry::{Grid, hilbert_order};
use crate::optimize::domain::Domain;

/// The squared radius of the bell, in squared widths. With it, the bell's variance is 0.8.
pub(super) const BELL_RADIUS_SQUARED: f64 = 30.0;

/// How far sources are gathered, in widths. The bell's slope there is 2e-6 of its peak.
const REACH: f64 = 4.3;

/// Where contact begins, in local spacings.
const CONTACT: f64 = 0.94;

/// The strength of contact, beside 1 for the bell.
const STIFFNESS: f64 = 0.2;

/// The gain in velocity per unit of force: a third of what would be unstable.
const RATE: f64 = 0.25;

/// The quanta in the finest spacing. Differences of 8,192 such spacings still fit.
const QUANTA: f64 = (1 << 18) as f64;

/// The input of a kernel.
pub(super) struct Layout {
    pub(super) tiles: Vec<Tile>,
    /// The first and past the last of some sources.
    pub(super) runs: Vec<[u32; 2]>,
    pub(super) sources: Vec<Source>,
    /// Each point's lane, counted through all tiles.
    pub(super) lanes: Vec<u32>,
    /// The unit of length, in mean spacings.
    pub(super) quantum: f64,
}

/// Some consecutive points of the Hilbert order.
struct Group {
    members: std::ops::Range<usize>,
    low: Vector,
    high: Vector,
    width: f64,
}

impl Layout {
    /// A point may move by `leash` widths of its bell along each axis.
    pub(super) fn new(domain: &Domain<'_>, points: &[Vector], leash: f64) -> Self {
        let finest = domain.mass.as_ref().map_or(1.0, |mass| mass.finest);
        let quantum = finest / QUANTA;
        let measured: Vec<Surroundings> = domain.mass.as_ref().map_or(Vec::new(), |mass| {
            let measure = |&point| Surroundings::new(mass, domain.boundary, point);
            points.par_iter().with_min_len(64).map(measure).collect()
        });
        let around = |index: u32| measured.get(index as usize).unwrap_or(&Surroundings::EVEN);
        let order = hilbert_order(points);
        let groups = group(&order, points, |index| around(index).width);
        let mut lanes = vec![0; points.len()];
        for (tile, group) in groups.iter().enumerate() {
            for (lane, &index) in order[group.members.clone()].iter().enumerate() {
                lanes[index as usize] = (tile * LANES + lane) as u32;
            }
        }
        let fixed_point =
            |point: Vector| point.map(|at| (at / quantum + 0.5).floor() as i64 as i32);
        let contact = |index: u32| (CONTACT * around(index).spacing / quantum).powi(2) as f32;

        let margin = REACH * groups.iter().map(|group| group.width).fold(0.0, f64::max);
        let (places, origins) = with_copies(domain, points, margin);
        // Ink may cover a small part of the domain, and then the cells are better spent there.
        let [low, high] = bounds(&places);
        let grid = Grid::new(&places, low, high, Boundary::Bounded, 0.8 * finest);
        let source = |&slot: &u32| {
            let (index, mirrors) = (origins[slot as usize] / 4, origins[slot as usize] % 4);
            let link = lanes[index as usize] * 4 + mirrors;
            Source { anchor: fixed_point(places[slot as usize]), contact: contact(index), link }
        };
        let sources = grid.order().par_iter().with_min_len(4096).map(source).collect();

        // A density's edges squeeze points harder than their neighbours do.
        let stiffness = if domain.mass.is_some() { 2.5 * STIFFNESS } else { STIFFNESS };
        let tile = |group: &Group| {
            let mut tile = Tile::zeroed();
            for (lane, &index) in order[group.members.clone()].iter().enumerate() {
                let Surroundings { width, spacing, crowding, pull, slope } = *around(index);
                [tile.anchor[0][lane], tile.anchor[1][lane]] = fixed_point(points[index as usize]);
                tile.falloff[lane] = ((quantum / width).powi(2) / BELL_RADIUS_SQUARED) as f32;
                tile.contact[lane] = contact(index);
                tile.stiffness[lane] = (stiffness * (quantum / spacing).powi(2)) as f32;
                tile.rate[lane] = (RATE / crowding) as f32;
                tile.leash[lane] = (leash * width / quantum) as f32;
                let terms = [pull[0] / quantum, pull[1] / quantum, slope[0], slope[1], slope[2]];
                for (lanes, term) in tile.pull.iter_mut().zip(terms) {
                    lanes[lane] = term as f32;
                }
            }
            tile
        };
        let mut tiles: Vec<Tile> = groups.par_iter().with_min_len(64).map(tile).collect();
        let mut runs = Vec::new();
        for (tile, group) in tiles.iter_mut().zip(&groups) {
            let (first, reach) = (runs.len() as u32, REACH * group.width);
            let (low, high) = (group.low.map(|at| at - reach), group.high.map(|at| at + reach));
            grid.for_each_run(low, high, |slots, _| {
                // The corners of the box are out of reach.
                let near = |&slot: &usize| group.distance_squared(grid.point(slot)) < reach * reach;
                if let (Some(first), Some(last)) =
                    (slots.clone().find(near), slots.rev().find(near))
                {
                    runs.push([first as u32, last as u32 + 1]);
                }
            });
            tile.runs = [first, runs.len() as u32];
        }
        Self { tiles, runs, sources, lanes, quantum }
    }

    /// The state in which the points begin the round.
    pub(super) fn motions(&self, velocities: &[[f32; 2]]) -> Vec<Motion> {
        let mut motions = vec![Motion::zeroed(); self.tiles.len()];
        for (&lane, &velocity) in self.lanes.iter().zip(velocities) {
            let ([x, y], lane) =
                (&mut motions[lane as usize / LANES].velocity, lane as usize % LANES);
            [x[lane], y[lane]] = velocity;
        }
        motions
    }
}

impl Group {
    #[inline(always)]
    fn distance_squared(&self, point: Vector) -> f64 {
        let outside = |axis: usize| {
            (self.low[axis] - point[axis]).max(point[axis] - self.high[axis]).max(0.0)
        };
        outside(0).powi(2) + outside(1).powi(2)
    }
}

/// Cuts the order into tiles, early where the curve leaps an empty area.
fn group(order: &[u32], points: &[Vector], width: impl Fn(u32) -> f64) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (place, &index) in order.iter().enumerate() {
        let (point, width) = (points[index as usize], width(index));
        match groups.last_mut() {
            Some(group)
                if group.members.len() < LANES
                    && group.distance_squared(point) < (6.0 * width.min(group.width)).powi(2) =>
            {
                group.members.end += 1;
                group.low = [0, 1].map(|axis| group.low[axis].min(point[axis]));
                group.high = [0, 1].map(|axis| group.high[axis].max(point[axis]));
                group.width = group.width.max(width);
            }
            _ => groups.push(Group { members: place..place + 1, low: point, high: point, width }),
        }
    }
    groups
}

/// The points and their copies up to `margin` outside the domain, each with its point's index times
/// four, plus its mirror bits. Mirroring a bounded window keeps the density even up to its edge.
fn with_copies(domain: &Domain<'_>, points: &[Vector], margin: f64) -> (Vec<Vector>, Vec<u32>) {
    let mut places = points.to_vec();
    let mut origins: Vec<u32> = (0..points.len() as u32).map(|index| index * 4).collect();
    for axis in 0..2 {
        let side = domain.size[axis];
        let copies = (margin / side).ceil() as i32;
        for index in 0..places.len() {
            let (mut place, origin) = (places[index], origins[index]);
            let at = place[axis];
            if at > margin && at < side - margin {
                continue;
            }
            for copy in (-copies..=copies).filter(|&copy| copy != 0) {
                let mirrored = domain.boundary == Boundary::Bounded && copy % 2 != 0;
                place[axis] = f64::from(copy) * side + if mirrored { side - at } else { at };
                if (-margin..side + margin).contains(&place[axis]) {
                    places.push(place);
                    origins.push(origin | u32::from(mirrored) << axis);
                }
            }
        }
    }
    (places, origins)
}
