//! Farthest-point optimisation (Schlömer, Heck and Deussen, 2011): each point in turn moves to the
//! place that is farthest from all the others.

use std::collections::BinaryHeap;

use super::control::Control;
use super::workspace::{Workspace, shorten};
use super::{FpoSearch, OptimizeOptions};
use crate::Boundary;
use crate::domain::HEXAGONAL;
use crate::geometry::vector::{Vector, add, cross, intersect, length_squared, scale, sub};
use crate::geometry::{Cell, Triangulation};
use crate::job::{Random, streams};

/// The authors' stopping point, in hexagonal spacings. The method converges to about 0.93.
const USUAL_RADIUS: f64 = 0.925;

/// How far points keep from the edge of a bounded window, in mean spacings. With this margin the
/// outermost row takes its share of the points and no more.
const MARGIN: f64 = 0.42;

/// Within an outline, the margin is kept by asking that a square this far around a point be so full.
const OUTLINE_BOX: f64 = 0.6;
const OUTLINE_FULLNESS: f64 = 0.5 + 0.5 * MARGIN / OUTLINE_BOX;

/// Points with this much more room than the target, in mean spacings, sit out most sweeps. The last
/// tight spots take many, and would otherwise cost more the larger the set around them.
const ROOM: f64 = 0.002;

/// The job ends after so many sweeps in which the least squared distance grows by less than this:
/// with a radius that the caller asked for, and without.
const PATIENCE: [(u32, f64); 2] = [(150, 2e-4), (50, 2e-3)];

/// Crowding spreads out like heat, and over-relaxation hastens that several times: a short step
/// goes this many times as far. More, or longer steps, would begin to grow crystals.
const OVER_RELAXATION: f64 = 1.85;
const SHORT_STEP: f64 = 0.03;

/// After so many sweeps, a point goes too far only if that loses none of its room.
const BOLD_SWEEPS: u32 = 32;

/// A global sweep takes the points in at most so many runs, in random order. Within a run they are
/// neighbours in memory.
const RUNS: usize = 512;

/// Whether to stop is asked after so many sites of a sweep.
const SITES_PER_LOOK: usize = 1 << 16;

pub(super) fn relax(
    space: &Workspace<'_>,
    points: &mut [Vector],
    fixed: usize,
    options: &OptimizeOptions<'_>,
    control: &mut Control<'_>,
) {
    let radius = options.conflict_radius.unwrap_or(USUAL_RADIUS) * HEXAGONAL * (1.0 + 1e-7);
    let search = options.search.unwrap_or_default();
    let Some(mesh) = space.triangulate(points, control) else { return };
    let mut job =
        Sweeper::new(space, mesh, points, fixed, Random::new(options.seed, streams::SWEEP_ORDER));
    // Without a radius, a number of iterations means just that many.
    let ends_at_radius = options.conflict_radius.is_some() || !control.has_request();
    if ends_at_radius {
        job.roomy = (radius + ROOM).powi(2);
    }
    let mut jumping = search != FpoSearch::Local;
    let (patience, progress) = PATIENCE[usize::from(options.conflict_radius.is_none())];
    let (mut record, mut record_at) = (0.0, 0);
    control.run_at_most(5000);
    while control.next() {
        let turn = control.iterations();
        // Local sweeps even out the small scale, so that only real holes draw points from afar.
        let global = search == FpoSearch::Global || (jumping && turn > 4);
        let all = global || turn <= 16 || turn.is_multiple_of(32);
        let sweep = job.sweep(global, all, control);
        jumping &= !global || sweep.jumps * 1000 > points.len();
        if sweep.least > record + progress {
            (record, record_at) = (sweep.least, turn);
        }
        let reached = || {
            let has_room = |site| {
                job.mesh.neighbours(site).all(|other| {
                    other.site == site || length_squared(other.offset) >= radius * radius
                })
            };
            // The last few tight sites are quicker to check than all, and nearly always decide.
            sweep.least >= radius * radius
                && (fixed..points.len()).filter(|&site| job.tight[site]).all(has_room)
                && job.mesh.nearest_distances()[fixed..].iter().all(|&nearest| nearest >= radius)
        };
        let stalled = !control.has_request() && turn > record_at + patience;
        if (all && sweep.gain < 1e-10) || stalled || (ends_at_radius && reached()) {
            break;
        }
    }
    for (site, point) in points.iter_mut().enumerate().skip(fixed) {
        *point = job.mesh.position(site);
    }
}

/// The turn between the places of a spiral that fills a disk evenly.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

/// Whether `point` is as far from any outline as points keep from the edge of a window.
#[inline]
fn keeps_margin(space: &Workspace<'_>, point: Vector) -> bool {
    let Some(mass) = space.mass.as_ref().filter(|_| space.has_outline()) else { return true };
    let corner = |side: f64| {
        [0, 1].map(|axis| {
            (point[axis] + side * OUTLINE_BOX * mass.finest).clamp(0.0, space.size[axis])
        })
    };
    mass.of_box(corner(-1.0), corner(1.0)) >= OUTLINE_FULLNESS * (2.0 * OUTLINE_BOX).powi(2)
}

/// Whether a point may move to `point`.
#[inline]
fn is_open(space: &Workspace<'_>, point: Vector) -> bool {
    keeps_margin(space, point) && space.allows_safely(point)
}

/// A place, as an offset from a site, and its squared distance from the nearest point.
#[derive(Clone, Copy)]
struct Gap {
    offset: Vector,
    clearance: f64,
}

impl Gap {
    fn wider(self, other: Self) -> Self {
        if other.clearance > self.clearance { other } else { self }
    }
}

/// What one pass over the points did, in squared distances.
struct Sweep {
    least: f64,
    gain: f64,
    jumps: usize,
}

struct Sweeper<'a> {
    space: &'a Workspace<'a>,
    mesh: Triangulation,
    fixed: usize,
    /// The lower and upper corner of where points may go.
    inner: [Vector; 2],
    /// Sites by the widest gap at a corner of their cell, as its bits. An entry may be out of date.
    gaps: BinaryHeap<(u64, u32)>,
    /// The Delaunay neighbours of the site being moved.
    ring: Vec<Vector>,
    ears: Vec<Ear>,
    cell: Cell,
    random: Random,
    /// The clearance above which a site may rest, and the sites that may not.
    roomy: f64,
    tight: Vec<bool>,
}

/// A corner of a hole, with the circle through it and the corners before and after it.
#[derive(Clone, Copy)]
struct Ear {
    tip: Vector,
    circle: Gap,
    /// The power of the removed site with respect to the circle.
    power: f64,
}

impl Ear {
    #[inline(always)]
    fn new(before: Vector, tip: Vector, after: Vector) -> Self {
        let (a, b) = (sub(after, tip), sub(before, tip));
        let centre = intersect(a, 0.5 * length_squared(a), b, 0.5 * length_squared(b));
        let circle = Gap { offset: add(tip, centre), clearance: length_squared(centre) };
        let power = length_squared(circle.offset) - circle.clearance;
        Self { tip, circle, power: if cross(a, b) > 1e-14 { power } else { f64::NEG_INFINITY } }
    }
}

impl<'a> Sweeper<'a> {
    fn new(
        space: &'a Workspace<'a>,
        mut mesh: Triangulation,
        points: &[Vector],
        fixed: usize,
        random: Random,
    ) -> Self {
        let spacing = space.mass.as_ref().map_or(1.0, |mass| mass.finest.min(1.0));
        let margin =
            if space.boundary == Boundary::Bounded { MARGIN * spacing } else { f64::NEG_INFINITY };
        let inner = [[margin; 2], space.size.map(|side| side - margin)];
        for (site, &point) in points.iter().enumerate().skip(fixed) {
            let inside = [0, 1].map(|axis| point[axis].clamp(inner[0][axis], inner[1][axis]));
            if inside != point && space.allows_safely(inside) {
                mesh.shift(site, sub(inside, point));
            } else if !keeps_margin(space, point) {
                // A point in a part that is too thin for the margin stays where it is.
                let step = |turn: u32| {
                    let (sin, cos) = libm::sincos(GOLDEN_ANGLE * f64::from(turn));
                    scale([cos, sin], 0.1 * f64::from(turn).sqrt())
                };
                let fits = |&step: &Vector| is_open(space, add(point, step));
                (1..100).map(step).find(fits).into_iter().for_each(|step| mesh.shift(site, step));
            }
        }
        let (gaps, ring, ears, cell) = Default::default();
        let (roomy, tight) = (f64::INFINITY, vec![true; points.len()]);
        Self { space, mesh, fixed, inner, gaps, ring, ears, cell, random, roomy, tight }
    }

    fn sweep(&mut self, global: bool, all: bool, control: &mut Control<'_>) -> Sweep {
        let mut sweep = Sweep { least: f64::INFINITY, gain: 0.0, jumps: 0 };
        if global {
            let sites = 0..self.mesh.len();
            let entry = |site| (self.widest_corner(site).clearance.to_bits(), site as u32);
            self.gaps = sites.map(entry).collect();
        }
        let mut neighbours = Vec::new();
        let bold = control.iterations() < BOLD_SWEEPS;
        // Jumps in the order of space would drain the part of the window that comes first.
        let due: Vec<usize> =
            (self.fixed..self.mesh.len()).filter(|&site| all || self.tight[site]).collect();
        let mut runs: Vec<&[usize]> = due.chunks(1 + due.len() / RUNS).collect();
        if global {
            self.random.shuffle(&mut runs);
        }
        for (turn, &site) in runs.into_iter().flatten().enumerate() {
            if turn % SITES_PER_LOOK == SITES_PER_LOOK - 1 && control.must_stop() {
                break;
            }
            let (before, mut best) = self.best_nearby(site);
            let mut far = false;
            if global {
                neighbours.clear();
                neighbours.extend(self.mesh.neighbours(site).map(|neighbour| neighbour.site));
                if let Some((anchor, gap)) = self.widest_gap(best.clearance * (1.0 + 1e-9)) {
                    far = self.mesh.jump(site, anchor, gap.offset);
                    best = if far { gap } else { best };
                    sweep.jumps += usize::from(far);
                }
            }
            let mut end = best;
            if !far && best.clearance > before {
                let long = self.gap_at(scale(best.offset, OVER_RELAXATION));
                let overshoot = length_squared(long.offset) < SHORT_STEP * SHORT_STEP
                    && (bold || long.clearance >= before)
                    && self.space.admits(add(self.mesh.position(site), long.offset))
                    && keeps_margin(self.space, add(self.mesh.position(site), long.offset));
                end = if overshoot { long } else { best };
                self.mesh.shift(site, end.offset);
            }
            // The cells left behind have grown. A short step opens no gap worth a jump.
            if global && length_squared(best.offset) > 0.01 {
                for &other in neighbours.iter().chain([&site]) {
                    let clearance = self.widest_corner(other).clearance;
                    self.gaps.push((clearance.to_bits(), other as u32));
                }
            }
            self.tight[site] = end.clearance < self.roomy;
            if self.tight[site] {
                for other in self.mesh.neighbours(site) {
                    self.tight[other.site] |= length_squared(other.offset) < self.roomy;
                }
            }
            sweep.least = sweep.least.min(best.clearance);
            sweep.gain += best.clearance - before;
        }
        sweep
    }

    /// The widest gap of all and its site, if its clearance is above `least`.
    fn widest_gap(&mut self, least: f64) -> Option<(usize, Gap)> {
        loop {
            let &(bits, site) = self.gaps.peek().filter(|top| f64::from_bits(top.0) > least)?;
            let gap = self.widest_corner(site as usize);
            if gap.clearance.to_bits() >= bits {
                return Some((site as usize, gap));
            }
            *self.gaps.peek_mut()? = (gap.clearance.to_bits(), site);
        }
    }

    /// Makes `self.cell` the part of the cell of `site` to which points may go.
    fn inner_cell(&mut self, site: usize) {
        let at = self.mesh.position(site);
        self.mesh.cell(site, &mut self.cell);
        self.cell.clip_to_box(sub(self.inner[0], at), sub(self.inner[1], at));
    }

    fn widest_corner(&mut self, site: usize) -> Gap {
        self.inner_cell(site);
        let at = self.mesh.position(site);
        self.cell
            .corners()
            .filter(|&corner| is_open(self.space, add(at, corner)))
            .map(|offset| Gap { offset, clearance: length_squared(offset) })
            .fold(Gap { offset: [0.0; 2], clearance: 0.0 }, Gap::wider)
    }

    /// The clearance of `site`, and the best place in its cell, which is where taking it out would
    /// change the distance to the nearest point.
    #[inline]
    fn best_nearby(&mut self, site: usize) -> (f64, Gap) {
        self.ring.clear();
        let mut closed = true;
        for neighbour in self.mesh.neighbours(site) {
            closed &= neighbour.site != site;
            self.ring.extend((neighbour.site != site).then_some(neighbour.offset));
        }
        let stay = self.gap_at([0.0; 2]);
        if self.ring.is_empty() {
            return (0.0, Gap { clearance: 0.0, ..stay });
        }
        let at = self.mesh.position(site);
        if self.space.boundary == Boundary::Bounded {
            self.inner_cell(site);
            closed =
                self.cell.area() > 0.0 && self.cell.sides().all(|side| side.neighbour.is_some());
        }
        let circle = (closed && self.ring.len() < 32).then(|| self.widest_circle().offset);
        let best = match circle.filter(|&offset| is_open(self.space, add(at, offset))) {
            Some(offset) => stay.wider(self.gap_at(offset)),
            None => self.best_corner(site, at, stay),
        };
        (stay.clearance, best)
    }

    #[inline(always)]
    fn gap_at(&self, offset: Vector) -> Gap {
        let distances = self.ring.iter().map(|&other| length_squared(sub(other, offset)));
        Gap { offset, clearance: distances.fold(f64::MAX, |a, b| if b < a { b } else { a }) }
    }

    /// The largest circle of the Delaunay triangles that fill the ring, which come off as ears in
    /// the order of their powers (Devillers, 1999).
    #[inline]
    fn widest_circle(&mut self) -> Gap {
        let (ring, ears) = (&self.ring, &mut self.ears);
        let around = |k: usize, count: usize| {
            (if k == 0 { count - 1 } else { k - 1 }, if k + 1 == count { 0 } else { k + 1 })
        };
        ears.clear();
        ears.extend((0..ring.len()).map(|k| {
            let (before, after) = around(k, ring.len());
            Ear::new(ring[before], ring[k], ring[after])
        }));
        let mut best = Gap { offset: [0.0; 2], clearance: 0.0 };
        while ears.len() >= 3 {
            let first =
                (1..ears.len()).fold(0, |a, b| if ears[b].power > ears[a].power { b } else { a });
            if ears[first].power == f64::NEG_INFINITY {
                break;
            }
            best = best.wider(ears[first].circle);
            let last = ears.len() - 1;
            (first..last).for_each(|k| ears[k] = ears[k + 1]);
            ears.truncate(last);
            if last >= 3 {
                let after = if first == last { 0 } else { first };
                for k in [around(after, last).0, after] {
                    let (before, after) = around(k, last);
                    ears[k] = Ear::new(ears[before].tip, ears[k].tip, ears[after].tip);
                }
            }
        }
        best
    }

    /// The best corner of the pieces into which the neighbours would divide the cell of `site`.
    /// This is the general case: next to an edge, a disallowed region or the site's own copy.
    fn best_corner(&mut self, site: usize, at: Vector, stay: Gap) -> Gap {
        // Only a lone point amid a circle of others has so many, and it has room enough.
        if self.ring.len() > 256 {
            return stay;
        }
        self.inner_cell(site);
        let (mut best, mut piece) = (stay, Cell::default());
        for &owner in &self.ring {
            piece.clone_from(&self.cell);
            for &rival in self.ring.iter().filter(|&&rival| rival != owner) {
                piece.clip(
                    scale(sub(rival, owner), 2.0),
                    length_squared(rival) - length_squared(owner),
                );
            }
            for corner in piece.corners() {
                if length_squared(sub(corner, owner)) > best.clearance {
                    let reached = shorten(corner, |step| is_open(self.space, add(at, step)));
                    best = best.wider(self.gap_at(reached));
                }
            }
        }
        best
    }
}
