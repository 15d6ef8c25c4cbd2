//! Gaussian blue noise in space, as Ahmed, Ren and Wonka (2022) make it in the plane.
//!
//! Points descend with momentum on a bell that evens out their density, and on a contact term that
//! keeps them apart. On a surface they slide along it. At creases, tips and thin fins descent alone
//! leaves points jammed together, so after each round those move to the largest holes. The bell fades
//! towards the end, and lets contact settle the least distance.

use std::f64::consts::PI;

use fearless_simd::{Level, Simd, dispatch};

use super::forces::{LANES, Law, Near, Quanta, Rims, Source, Tile};
use super::ground::{Form, Ground};
use crate::Boundary;
use crate::domain::box_tree::{BoxTree, bounds_of, split_order};
use crate::domain::hexagonal_spacing;
use crate::domain::vector3::{Vector3, add_scaled, length_squared, scale, tangential};
use crate::geometry::{HashGrid, Place};
use crate::job::{Random, parallel, streams};
use crate::optimize::control::Control;

/// The usual number of steps, and those in a round, during which the lists of neighbours stand. On a
/// mesh the creases set the least distance, so a fourth round gains little.
const STEPS: u32 = 40;
const STEPS_ON_MESH: u32 = 30;
const ROUND: u32 = 10;

/// After the usual steps, contact alone goes on while two points are nearer than this, in hexagonal
/// spacings: for at most so many turns of so many steps.
const SETTLED: f64 = 0.83;
const EXTRA: (u32, u32) = (12, 3);

/// Where the bell ends on a surface and in a volume, in local spacings.
const REACH: f32 = 2.3;
const REACH_IN_VOLUME: f32 = 2.1;

/// The share of the reach within which neighbours are listed. The bell is at 1e-4 there.
const LISTED: f32 = 0.92;

/// Where contact begins, in hexagonal spacings.
const CONTACT: f64 = 0.895;

/// The gain in velocity from the bell and from contact, and the part that is kept for the next step.
const BELL: f32 = 0.5;
const STIFFNESS: f32 = 0.28;
const MOMENTUM: f64 = 0.8;

/// The longest step, in local spacings.
const TOP_SPEED: f64 = 0.2;

/// With this share of the steps left, the bell starts to fade and points stop moving to holes.
const SETTLING: f64 = 0.3;

/// A point with a neighbour nearer than this is jammed, and a hole must have no point nearer than
/// that. Both are in hexagonal spacings.
const JAMMED: f64 = 0.76;
const HOLE: f64 = 0.62;

/// The places around each point at which a hole is looked for, and the most points that move to one
/// in a round, as a share of all.
const PROBES: u32 = 2;
const MOST_MOVED: f64 = 0.02;

/// The tiles in one piece of parallel work.
const TILES_AT_ONCE: usize = 32;

#[derive(Clone, Copy)]
struct Particle {
    place: Place,
    velocity: Vector3,
    /// The local density over the mean.
    density: f32,
    /// Its place among the caller's points.
    index: u32,
}

struct Swarm<'a> {
    ground: &'a Ground,
    quanta: Quanta,
    rims: Rims,
    law: Law,
    fixed: usize,
    /// Tile by tile.
    particles: Vec<Particle>,
    sources: Vec<Source>,
    near: Vec<Near>,
}

/// Spreads the places after the first `fixed`.
pub(super) fn relax(
    ground: &Ground,
    places: &mut [Place],
    fixed: usize,
    seed: u64,
    control: &mut Control<'_>,
) {
    let (quanta, dimensions) = (Quanta::new(ground), ground.frame.domain().dimensions());
    let (reach, hexagonal) =
        (if ground.is_solid() { REACH_IN_VOLUME } else { REACH }, hexagonal_spacing(dimensions));
    let law =
        Law { reach, bell: BELL, contact: (CONTACT * hexagonal) as f32, stiffness: STIFFNESS };
    let particle = |(&place, index)| Particle { place, velocity: [0.0; 3], density: 1.0, index };
    let particles = places.iter().zip(0..).map(particle).collect();
    let (rims, (sources, near)) = (Rims::new(ground, &quanta, places.len()), Default::default());
    let mut swarm = Swarm { ground, quanta, rims, law, fixed, particles, sources, near };
    let (mut random, mut spare) = (Random::new(seed, streams::PROBES), Vec::new());
    control.run_for(if matches!(ground.form, Form::Mesh(_)) { STEPS_ON_MESH } else { STEPS });
    while control.next() {
        if (control.iterations() - 1).is_multiple_of(ROUND) {
            swarm.list_neighbours(control);
        }
        let left = control.share_left();
        swarm.law.bell = BELL * (2.0 * left / SETTLING - 1.0).clamp(0.0, 1.0) as f32;
        if control.is_due() {
            control.abandon(1);
            break;
        }
        swarm.step(&mut spare);
        if control.iterations().is_multiple_of(ROUND) && left >= SETTLING {
            swarm.move_to_holes(hexagonal, random.word());
        }
    }
    for _ in (0..EXTRA.0).filter(|_| !control.has_request()) {
        if control.is_due() || f64::from(swarm.least_gap()) >= (SETTLED * hexagonal).powi(2) {
            break;
        }
        (0..EXTRA.1).for_each(|_| swarm.step(&mut spare));
    }
    swarm.particles.iter().for_each(|particle| places[particle.index as usize] = particle.place);
}

impl Swarm<'_> {
    fn members(&self, tile: usize) -> std::ops::Range<usize> {
        tile * LANES..self.particles.len().min((tile + 1) * LANES)
    }

    /// Sorts the points into tiles and finds what is near each, unless the job has to stop.
    fn list_neighbours(&mut self, control: &Control<'_>) {
        let (ground, count) = (self.ground, self.particles.len());
        let positions = Vec::from_iter(self.particles.iter().map(|particle| particle.place.at));
        let order = split_order(&positions, LANES);
        self.particles = parallel::collect(count, 1024, |slot| {
            let particle = self.particles[order[slot] as usize];
            Particle { density: ground.scale(particle.place).powi(2) as f32, ..particle }
        });
        let source = |one: &Particle| self.quanta.source_at(ground, one.place, one.density);
        self.sources = self.particles.iter().map(source).collect();
        let bounds = |tile: &[Particle]| bounds_of(tile.iter().map(|one| one.place.at));
        let leaves = Vec::from_iter(self.particles.chunks(LANES).map(bounds));
        let (tree, level, reach) = (BoxTree::new(&leaves), Level::new(), LISTED * self.law.reach);
        self.near.clear();
        let lists = parallel::map((0..leaves.len()).step_by(TILES_AT_ONCE), |first| {
            let mut lists = Vec::new();
            if !control.is_due() {
                dispatch!(level, simd => for (tile, leaf) in leaves.iter().enumerate().skip(first).take(TILES_AT_ONCE) {
                    let lanes = Tile::new(simd, &self.quanta, &self.sources[self.members(tile)]);
                    lists.push(lanes.near((&tree, leaf), (&self.sources, &self.rims), ground.period, reach));
                });
            }
            lists
        });
        self.near.extend(lists.into_iter().flatten());
    }

    /// Moves all points at once. `moved` is room for the next sources.
    fn step(&mut self, moved: &mut Vec<Source>) {
        const POINTS: usize = TILES_AT_ONCE * LANES;
        let (level, mut particles) = (Level::new(), std::mem::take(&mut self.particles));
        moved.resize(particles.len(), Source::default());
        let pieces = particles.chunks_mut(POINTS).zip(moved.chunks_mut(POINTS));
        parallel::map(pieces.enumerate(), |(piece, (particles, moved))| {
            let tiles = particles.chunks_mut(LANES).zip(moved.chunks_mut(LANES));
            for (tile, (particles, moved)) in (piece * TILES_AT_ONCE..).zip(tiles) {
                let own = &self.sources[tile * LANES..][..particles.len()];
                // Fetched together and early, the facets keep no point waiting for memory.
                let mut normals = [[0.0; 3]; LANES];
                for (normal, particle) in normals.iter_mut().zip(&*particles) {
                    *normal = self.ground.normal(particle.place);
                }
                let forces = dispatch!(level, simd => {
                    Tile::new(simd, &self.quanta, own).forces(self.law, &self.near[tile], &self.sources)
                });
                for (lane, (particle, moved)) in particles.iter_mut().zip(moved).enumerate() {
                    self.push(
                        particle,
                        normals[lane],
                        [forces[0][lane].into(), forces[1][lane].into(), forces[2][lane].into()],
                    );
                    *moved = self.quanta.source_at(self.ground, particle.place, particle.density);
                }
            }
        });
        self.particles = particles;
        std::mem::swap(&mut self.sources, moved);
    }

    #[inline(always)]
    fn push(&self, particle: &mut Particle, normal: Vector3, mut force: Vector3) {
        if (particle.index as usize) < self.fixed {
            return;
        }
        let (ground, place) = (self.ground, particle.place);
        if let Form::Box(Boundary::Bounded) = ground.form {
            // What an even density beyond each wall would add: the bell's energy summed over the wall.
            let squared = f64::from(self.law.reach).powi(2);
            let wall = |gap: f64| (1.0 - gap * gap / squared).max(0.0).powi(7);
            let strength = f64::from(self.law.bell) * PI * squared * squared / 84.0;
            for (axis, side) in ground.frame.size().into_iter().enumerate() {
                force[axis] += strength * (wall(place.at[axis]) - wall(side - place.at[axis]));
            }
        }
        let mut step = tangential(add_scaled(force, MOMENTUM, particle.velocity), normal);
        let squared = length_squared(step) * f64::from(particle.density);
        if squared > TOP_SPEED * TOP_SPEED {
            step = scale(step, TOP_SPEED / squared.sqrt());
        }
        particle.velocity = step;
        particle.place = ground.moved(place, step, &mut particle.velocity);
    }

    /// The squared local distance to the nearest point, from each of `places` or else from each point
    /// of the tile.
    fn clearances(&self, tile: usize, places: Option<&[Source]>) -> [f32; LANES] {
        #[inline(always)]
        fn measure<S: Simd>(
            simd: S,
            swarm: &Swarm<'_>,
            tile: usize,
            places: Option<&[Source]>,
        ) -> [f32; LANES] {
            let lanes = places.unwrap_or(&swarm.sources[swarm.members(tile)]);
            let own = places.is_none().then_some(tile * LANES);
            Tile::new(simd, &swarm.quanta, lanes).clearances(&swarm.near[tile], &swarm.sources, own)
        }
        dispatch!(Level::new(), simd => measure(simd, self, tile, places))
    }

    /// The least squared local distance from a free point to another point.
    fn least_gap(&self) -> f32 {
        let gaps =
            parallel::collect(self.near.len(), TILES_AT_ONCE, |tile| self.clearances(tile, None));
        let all = self.particles.iter().zip(gaps.as_flattened());
        all.filter(|(one, _)| one.index as usize >= self.fixed)
            .fold(f32::MAX, |least, (_, &gap)| least.min(gap))
    }

    /// The widest holes that a few probes around a tile find, with their squared local radii.
    fn holes_near(&self, tile: usize, least: f32, random: &mut Random) -> Vec<(f32, Place)> {
        let (ground, particles) = (self.ground, &self.particles[self.members(tile)]);
        let (mut holes, mut places, mut sources) =
            (Vec::new(), [Place::default(); LANES], [Source::default(); LANES]);
        for _ in 0..PROBES {
            for (lane, particle) in particles.iter().enumerate() {
                let distance = (0.7 + 0.4 * random.unit()) / f64::from(particle.density.sqrt());
                places[lane] = ground.wander(particle.place, distance, random);
                sources[lane] = self.quanta.source_at(ground, places[lane], particle.density);
            }
            let found =
                self.clearances(tile, Some(&sources[..particles.len()])).into_iter().zip(places);
            holes.extend(found.take(particles.len()).filter(|hole| hole.0 > least));
        }
        holes
    }

    /// Moves one point of each jammed pair to the largest hole on its own piece of the surface.
    fn move_to_holes(&mut self, hexagonal: f64, seed: u64) {
        let [jam, least] = [JAMMED, HOLE].map(|length| (length * hexagonal).powi(2) as f32);
        let (ground, tiles) = (self.ground, self.near.len());
        let gaps = parallel::collect(tiles, TILES_AT_ONCE, |tile| self.clearances(tile, None));
        let gaps = gaps.as_flattened();
        let is_jammed =
            |&slot: &usize| gaps[slot] < jam && self.particles[slot].index as usize >= self.fixed;
        let jammed = (0..self.particles.len()).filter(is_jammed);
        let mut jammed =
            Vec::from_iter(jammed.map(|slot| (gaps[slot].to_bits().into(), slot as u32)));
        if jammed.is_empty() {
            return;
        }
        parallel::sort(&mut jammed);
        jammed.truncate(2 + (2.0 * MOST_MOVED * self.particles.len() as f64) as usize);
        let probe = |tile| self.holes_near(tile, least, &mut Random::new(seed, tile as u64));
        let holes = parallel::collect(tiles, TILES_AT_ONCE, probe).concat();
        let key = |&(radius, place): &(f32, Place)| {
            u64::from(ground.piece(place)) << 32 | u64::from(!radius.to_bits())
        };
        let mut order = Vec::from_iter(holes.iter().map(key).zip(0..));
        parallel::sort(&mut order);
        // For the first hole of each piece, how many of that piece have been tried.
        let mut tried = vec![0; order.len() + 1];
        let [mut left, mut filled] = [(); 2].map(|()| HashGrid::new(4.0, ground.period));
        for (_, slot) in jammed {
            let (gap, particle) = (gaps[slot as usize], &mut self.particles[slot as usize]);
            let (piece, spacing) = (
                u64::from(ground.piece(particle.place)),
                f64::from(particle.density.sqrt()).recip(),
            );
            let first = order.partition_point(|hole| hole.0 >> 32 < piece);
            if left.any_within(
                particle.place.at,
                1.01 * f64::from(gap.sqrt()) * spacing + 1e-6,
                |_, _| true,
            ) {
                continue;
            }
            while let Some(&(_, hole)) =
                order.get(first + tried[first]).filter(|hole| hole.0 >> 32 == piece)
            {
                let (radius, place) = holes[hole as usize];
                if radius < gap {
                    break;
                }
                tried[first] += 1;
                if !filled.any_within(place.at, 2.0 / ground.scale(place), |_, _| true) {
                    left.insert(particle.place.at);
                    filled.insert(place.at);
                    (particle.place, particle.velocity) = (place, [0.0; 3]);
                    break;
                }
            }
        }
    }
}
