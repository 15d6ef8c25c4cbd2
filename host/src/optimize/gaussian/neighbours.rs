//! Who is near whom during one round: tiles of points, and for each the runs of its sources.

use bytemuck::Zeroable;

use super::pull::{BELL_RADIUS_SQUARED, Surroundings};
use super::tile::{LANES, Motion, Source, Tile};
use crate::geometry::vector::{Vector, bounds};
use crate::geometry::{Grid, hilbert_order};
use crate::job::parallel;
use crate::optimize::workspace::Workspace;
use crate::{Boundary, Error, Result};

/// How far sources are gathered, in widths. The bell's slope there is 2e-6 of its peak.
const REACH: f64 = 4.3;

/// Where contact begins, in local spacings.
const CONTACT: f64 = 0.94;

/// The strength of contact, beside 1 for the bell.
const STIFFNESS: f64 = 0.2;

/// The same with a density, whose edges squeeze points harder than their neighbours do.
const STIFFNESS_WITH_DENSITY: f64 = 2.5 * STIFFNESS;

/// The gain in velocity per unit of force: a third of what would be unstable.
const RATE: f64 = 0.25;

/// The quanta in the finest spacing. Differences of 8,192 such spacings still fit.
const QUANTA: f64 = (1 << 18) as f64;

/// The side of a cell of the sources' grid, in the finest spacings.
const CELL_SIDE: f64 = 0.8;

/// How far a point may be from the others of its tile, in widths.
const TILE_GAP: f64 = 6.0;

/// The points, or the tiles, in one piece of parallel work and between two looks at the clock.
const CHUNK: usize = 64;

/// The input of a kernel.
pub(super) struct NeighbourLists {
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

impl NeighbourLists {
    /// A point after the first `fixed` may move by `max_shift` widths of its bell along each axis. Fails with
    /// [`Error::Cancelled`] once `must_stop` says so.
    pub(super) fn new(
        space: &Workspace<'_>,
        points: &[Vector],
        fixed: usize,
        max_shift: f64,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<Self> {
        let go_on = || if must_stop() { Err(Error::Cancelled) } else { Ok(()) };
        let finest = space.mass.as_ref().map_or(1.0, |mass| mass.finest);
        let quantum = finest / QUANTA;
        let mut measured = Vec::new();
        if let Some(mass) = &space.mass {
            measured.resize(points.len(), Surroundings::EVEN);
            let chunks = measured.chunks_mut(CHUNK).zip(points.chunks(CHUNK));
            let done = parallel::map(chunks, |(measured, points)| {
                go_on()?;
                for (measured, &point) in measured.iter_mut().zip(points) {
                    *measured = if space.has_density() {
                        Surroundings::new(mass, space.boundary, point)
                    } else {
                        Surroundings::near_border(mass, space, point)
                    };
                }
                Ok(())
            });
            done.into_iter().collect::<Result<()>>()?;
        }
        let around = |index: u32| measured.get(index as usize).unwrap_or(&Surroundings::EVEN);
        let order = hilbert_order(points);
        go_on()?;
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

        go_on()?;
        let margin = REACH * groups.iter().map(|group| group.width).fold(0.0, f64::max);
        let (places, origins) = with_copies(space, points, margin);
        // Ink may cover a small part of the domain, and then the cells are better spent there.
        let [low, high] = bounds(&places);
        go_on()?;
        let grid = Grid::new(&places, low, high, Boundary::Bounded, CELL_SIDE * finest);
        go_on()?;
        let source = |slot: u32| {
            let (index, mirrors) = (origins[slot as usize] / 4, origins[slot as usize] % 4);
            let link = lanes[index as usize] * 4 + mirrors;
            Source { anchor: fixed_point(places[slot as usize]), contact: contact(index), link }
        };
        let sources =
            parallel::collect(places.len(), CHUNK * CHUNK, |slot| source(grid.order()[slot]));
        go_on()?;

        let stiffness = if space.mass.is_some() { STIFFNESS_WITH_DENSITY } else { STIFFNESS };
        let tile = |group: &Group| {
            let mut tile = Tile::zeroed();
            for (lane, &index) in order[group.members.clone()].iter().enumerate() {
                let Surroundings { width, spacing, crowding, pull, slope } = *around(index);
                [tile.anchor[0][lane], tile.anchor[1][lane]] = fixed_point(points[index as usize]);
                tile.falloff[lane] = ((quantum / width).powi(2) / BELL_RADIUS_SQUARED) as f32;
                tile.contact[lane] = contact(index);
                tile.stiffness[lane] = (stiffness * (quantum / spacing).powi(2)) as f32;
                tile.rate[lane] =
                    if index as usize >= fixed { (RATE / crowding) as f32 } else { 0.0 };
                tile.max_shift[lane] = (max_shift * width / quantum) as f32;
                let terms = [pull[0] / quantum, pull[1] / quantum, slope[0], slope[1], slope[2]];
                for (lanes, term) in tile.pull.iter_mut().zip(terms) {
                    lanes[lane] = term as f32;
                }
            }
            tile
        };
        let mut tiles = parallel::collect(groups.len(), CHUNK, |number| tile(&groups[number]));
        let mut runs = Vec::new();
        for (number, (tile, group)) in tiles.iter_mut().zip(&groups).enumerate() {
            if number.is_multiple_of(CHUNK) {
                go_on()?;
            }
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
        Ok(Self { tiles, runs, sources, lanes, quantum })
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
                    && group.distance_squared(point)
                        < (TILE_GAP * width.min(group.width)).powi(2) =>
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
fn with_copies(space: &Workspace<'_>, points: &[Vector], margin: f64) -> (Vec<Vector>, Vec<u32>) {
    let mut places = points.to_vec();
    let mut origins: Vec<u32> = (0..points.len() as u32).map(|index| index * 4).collect();
    for axis in 0..2 {
        let side = space.size[axis];
        let copies = (margin / side).ceil() as i32;
        for index in 0..places.len() {
            let (mut place, origin) = (places[index], origins[index]);
            let at = place[axis];
            if at > margin && at < side - margin {
                continue;
            }
            for copy in (-copies..=copies).filter(|&copy| copy != 0) {
                let mirrored = space.boundary == Boundary::Bounded && copy % 2 != 0;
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
