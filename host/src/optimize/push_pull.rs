//! Push-pull optimisation (Ahmed, Guo, Yan, Franceschi, Zhang and Deussen, 2017): points that are too
//! close push each other off, points around a hole pull together, and cells of the wrong area press
//! on their neighbours.
//!
//! The authors move each point's neighbours in turn. Here the three are forces, which all points
//! follow at once and with momentum, and a point that keeps missing a target aims further past it.
//! Forces vanish once the targets are met, which is what keeps the result irregular.
//!
//! With a density or a border, lengths are in local spacings and a cell's area is its mass.

use super::centroidal::integrate;
use super::control::Control;
use super::targets::{Reached, Targets};
use super::workspace::{Workspace, shorten};
use crate::domain::HEXAGONAL;
use crate::geometry::vector::{Vector, add, cross, dot, length, scale, sub};
use crate::geometry::{Diagram, Side, Triangulation};
use crate::job::{Random, parallel, streams};

const RATE: f64 = 0.15;

/// The longest step, in mean spacings.
const TOP_SPEED: f64 = 0.2;

/// The strength of pressure, beside 1 for a push.
const PRESSURE: f64 = 0.4;

/// How far past its radius every push and pull aims, so as to get there in finite time.
const OVERSHOOT: f64 = 0.005;

/// The share of a miss that is added to a point's aim in each iteration.
const AIM_GAIN: f64 = 0.04;

/// The share of that addition which is left after an iteration without a miss.
const MEMORY: f64 = 0.98;

/// The longest kick along an axis, in mean spacings.
const KICK: f64 = 0.2;

/// Targets are tough if the coverage radius is below this share of the conflict radius.
const TOUGH: f64 = 0.7;

/// How hard the points try.
#[derive(Clone, Copy)]
struct Effort {
    momentum: f64,
    /// Points aim further only while at most this share of them misses a target.
    max_missing: f64,
    /// A point that aims this far past a target is jammed, and gets a random kick.
    jammed: f64,
    /// This effort is given up after so many iterations that set no record.
    patience: u32,
}

/// The second effort reaches tougher targets, by letting the points order more.
const EFFORTS: [Effort; 2] = [
    Effort { momentum: 0.9, max_missing: 0.3, jammed: 0.1, patience: 250 },
    Effort { momentum: 0.97, max_missing: 1.0, jammed: 0.3, patience: 600 },
];

/// For tough targets the second effort would grow crystals. A long one with less momentum comes first.
const TOUGH_EFFORTS: [Effort; 3] =
    [EFFORTS[0], Effort { momentum: 0.9, patience: 2500, ..EFFORTS[1] }, EFFORTS[1]];

/// A conflict radius and a coverage radius, or how far they are missed or exceeded.
#[derive(Clone, Copy, Default)]
struct Radii {
    conflict: f64,
    coverage: f64,
}

impl Radii {
    const NO_MISS: Self = Self { conflict: f64::MIN, coverage: f64::MIN };
}

/// What a border leaves of a cell's side.
struct Remainder {
    ends: [Vector; 2],
    /// Whether its end is within the border, and so the centre of a hole.
    has_hole: bool,
}

struct Forces<'a> {
    space: &'a Workspace<'a>,
    fixed: usize,
    /// With a mass, the place and the local spacing of each site.
    sites: Vec<(Vector, f64)>,
    goal: Radii,
    /// How far past the goal each site aims.
    aims: Vec<Radii>,
    /// By how much the area of each cell is past the tolerance. Negative where it is too small.
    excess_areas: Vec<f64>,
}

/// Returns what it reached, if that is in local spacings.
pub(super) fn relax(
    space: &Workspace<'_>,
    points: &mut [Vector],
    fixed: usize,
    targets: &Targets,
    seed: u64,
    control: &mut Control<'_>,
) -> Option<Reached> {
    let count = points.len();
    // A little inside the targets, which must survive rounding to the caller's window.
    let goal = Radii {
        conflict: targets.conflict_radius.unwrap_or(0.0) * HEXAGONAL * (1.0 + 1e-6),
        coverage: targets.coverage_radius.unwrap_or(f64::MAX) * HEXAGONAL * (1.0 - 1e-6),
    };
    let capacity = (targets.capacity.unwrap_or(1.0) * (1.0 - 1e-6)).min(1e3);
    let mut forces = Forces {
        space,
        fixed,
        sites: Vec::new(),
        goal,
        aims: vec![Radii::default(); count],
        excess_areas: Vec::new(),
    };
    let (mut mesh, mut reached) = (space.triangulate(points, control)?, None);
    let mut velocities = vec![[0.0; 2]; count];
    let mut random = Random::new(seed, streams::KICKS);
    let mut tolerance = capacity;
    let (mut least_miss, mut fewest, mut last_record) = (f64::INFINITY, usize::MAX, 0);
    let is_tough = goal.coverage < TOUGH * goal.conflict;
    let (mut efforts, most) =
        if is_tough { (&TOUGH_EFFORTS[..], 20_000) } else { (&EFFORTS[..], 4000) };
    control.run_at_most(most);
    loop {
        let cells = mesh.diagram();
        let deviation = forces.measure_areas(&mesh, &cells, tolerance);
        // Only areas outside a tolerance press, and it follows what the target needs.
        tolerance = (tolerance + 0.1 * (0.95 * capacity - deviation)).clamp(0.0, 3.0 * capacity);
        // Each has a loop of its own, in which the plain one keeps its sides in registers.
        let start = |_| ([0.0; 2], Radii::NO_MISS);
        let results = if forces.sites.is_empty() {
            cells.fold_sides(
                start,
                #[inline(always)]
                |sum, site, side| {
                    let whole = Remainder { ends: [side.from, side.to], has_hole: true };
                    forces.add_force(sum, site, (side, whole));
                },
            )
        } else {
            cells.fold_sides(start, |sum, site, side| {
                forces.add_force(sum, site, forces.in_local_spacings(site, side));
            })
        };
        let misses = || results.iter().map(|(_, miss)| miss.conflict.max(miss.coverage));
        let worst = misses().fold(deviation - capacity, f64::max);
        let missing = misses().filter(|&miss| miss > 0.0).count();
        if worst < least_miss {
            (fixed..count).for_each(|site| points[site] = mesh.position(site));
            let most = |of: fn(&Radii) -> f64| {
                results.iter().map(|result| of(&result.1)).fold(f64::MIN, f64::max)
            };
            reached = space.mass.as_ref().map(|_| Reached {
                conflict_radius: Some(
                    (goal.conflict - most(|miss| miss.conflict)).min(2.0) / HEXAGONAL,
                ),
                coverage_radius: Some(
                    (goal.coverage + most(|miss| miss.coverage)).max(0.0) / HEXAGONAL,
                ),
                capacity: Some(deviation),
            });
        }
        if worst < least_miss - 1e-4 || missing < fewest {
            last_record = control.iterations();
        }
        (least_miss, fewest) = (least_miss.min(worst), fewest.min(missing));
        if control.iterations() > last_record + efforts[0].patience {
            if efforts.len() > 1 {
                (efforts, fewest) = (&efforts[1..], usize::MAX);
            } else if !control.has_request() {
                return reached;
            }
        }
        if worst <= 0.0 || !control.next() {
            return reached;
        }
        let effort = &efforts[0];
        let aims_further = (missing as f64) < effort.max_missing * count as f64 + 16.0;
        let step = |(site, &(force, miss)): (usize, &(Vector, Radii))| {
            let (aim, velocity) = (&mut forces.aims[site], &mut velocities[site]);
            for (aim, miss) in
                [(&mut aim.conflict, miss.conflict), (&mut aim.coverage, miss.coverage)]
            {
                *aim = if aims_further && miss > 0.0 {
                    *aim + AIM_GAIN * (miss + OVERSHOOT)
                } else {
                    *aim * MEMORY
                };
            }
            *velocity = add(scale(*velocity, effort.momentum), scale(force, RATE));
            if aim.conflict.max(aim.coverage) > effort.jammed {
                *aim = Radii::default();
                *velocity = [(); 2].map(|()| KICK * (2.0 * random.unit() - 1.0));
            }
            let speed = length(*velocity);
            *velocity = scale(*velocity, (TOP_SPEED / speed).min(1.0));
            let step = scale(*velocity, forces.sites.get(site).map_or(1.0, |site| site.1));
            if speed > 1e-5 && site >= fixed {
                space.steer(mesh.position(site), step)
            } else {
                [0.0; 2]
            }
        };
        let steps: Vec<Vector> = results.iter().enumerate().map(step).collect();
        mesh.shift_all(&steps);
    }
}

impl Forces<'_> {
    /// Sets the excess areas, and returns the standard deviation of the areas.
    fn measure_areas(&mut self, mesh: &Triangulation, cells: &Diagram<'_>, tolerance: f64) -> f64 {
        let space = self.space;
        self.excess_areas = if let Some(mass) = &space.mass {
            let spacing = |at| if space.has_density() { mass.spacing(at) } else { mass.finest };
            let site = |site| (mesh.position(site), spacing(mesh.position(site)));
            self.sites = parallel::collect(mesh.len(), 1024, site);
            integrate(space, mesh, |_| -1.0, |area, _, _, side| *area += side.mass)
        } else {
            cells.fold_sides(|_| -1.0, |area, _, side| *area += 0.5 * cross(side.from, side.to))
        };
        let variance = self.excess_areas.iter().map(|excess| excess * excess).sum::<f64>()
            / self.excess_areas.len() as f64;
        for excess in &mut self.excess_areas {
            *excess -= excess.clamp(-tolerance, tolerance);
        }
        variance.sqrt()
    }

    /// `side` in the local spacings of the sites that meet there, and what a border leaves of it.
    fn in_local_spacings(&self, site: usize, mut side: Side) -> (Side, Remainder) {
        let (at, own) = self.sites[site];
        let allows = |corner: Vector| self.space.allows(add(at, corner));
        let cut = |inner: Vector, outer: Vector| {
            add(inner, shorten(sub(outer, inner), |step| allows(add(inner, step))))
        };
        let has_hole = allows(side.to);
        let ends = match (allows(side.from), has_hole, side.neighbour) {
            (true, true, _) => [side.from, side.to],
            (true, false, _) => [side.from, cut(side.from, side.to)],
            (false, true, _) => [cut(side.to, side.from), side.to],
            // It may still cross a narrow part, between the two sites.
            (false, false, other) => match other.map(|other| scale(other.offset, 0.5)) {
                Some(middle)
                    if dot(sub(side.from, middle), sub(side.to, middle)) < 0.0
                        && allows(middle) =>
                {
                    [cut(middle, side.from), cut(middle, side.to)]
                }
                _ => [side.to; 2],
            },
        };
        let mut sum = own;
        for other in [&mut side.neighbour, &mut side.after] {
            let spacing = other.map_or(own, |other| self.sites[other.site].1);
            sum += spacing;
            other
                .iter_mut()
                .for_each(|other| other.offset = scale(other.offset, 2.0 / (own + spacing)));
        }
        side.to = scale(side.to, 3.0 / sum);
        (side, Remainder { ends: ends.map(|end| scale(end, 3.0 / sum)), has_hole })
    }

    /// Adds one side's part of the force on `site`, and of how far it misses the goal.
    #[inline(always)]
    fn add_force(
        &self,
        (force, miss): &mut (Vector, Radii),
        site: usize,
        (side, Remainder { ends, has_hole }): (Side, Remainder),
    ) {
        let (Side { to, neighbour, after, .. }, aim) = (side, self.aims[site]);
        let hole = if has_hole { length(to) } else { 0.0 };
        miss.coverage = miss.coverage.max(hole - self.goal.coverage);
        let mut excess = hole - self.goal.coverage + 0.5 * OVERSHOOT;
        // The site's barycentric weight in the hole's centre is its say in the hole's radius.
        let mut say = 0.5;
        if let (Some(a), Some(b)) = (neighbour, after) {
            excess += (aim.coverage + self.aims[a.site].coverage + self.aims[b.site].coverage)
                * (1.0 / 3.0);
            say = cross(sub(a.offset, to), sub(b.offset, to)) / cross(a.offset, b.offset);
        } else {
            excess += aim.coverage;
        }
        if excess > 0.0 && hole > 0.0 && !say.is_nan() {
            *force = add(*force, scale(to, 3.0 * say.clamp(-0.5, 1.0) * excess / hole));
        }

        let Some(other) = neighbour.filter(|other| other.site != site) else { return };
        let distance = length(other.offset);
        if site.max(other.site) < self.fixed {
            return;
        }
        miss.conflict = miss.conflict.max(self.goal.conflict - distance);
        let wanted =
            self.goal.conflict + OVERSHOOT + 0.5 * (aim.conflict + self.aims[other.site].conflict);
        *force = sub(*force, scale(other.offset, (wanted - distance).max(0.0) / distance));
        // Moving the site sweeps area across this side in proportion to the side's moment.
        let difference = self.excess_areas[other.site] - self.excess_areas[site];
        let [from, to] = ends;
        let sweep = 0.5 * length(sub(to, from)) / distance.max(0.3);
        *force = add(*force, scale(add(from, to), PRESSURE * difference * sweep));
    }
}
