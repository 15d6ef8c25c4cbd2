//! The Delaunay triangulation, built by Lawson's flips in the biased random order of Amenta, Choi
//! and Rote (2003), with Shewchuk's exact predicates.
//!
//! It always covers a flat torus, where flips work from one site up (Bobenko and Springborn, 2007)
//! if a site may be its own neighbour. So there is no hull, and collinear sites are no special
//! case. A bounded window lies in a torus so large that no copy's cell reaches into it.
//!
//! Each edge stores its own vector. Positions are rounded to about 2⁻⁵⁰ of the torus, which makes
//! every sum of such vectors exact, and all the periodic copies of a triangle congruent.

use robust::{Coord, incircle, orient2d};

use super::hilbert_order;
use super::vector::{Vector, add, length, length_squared, scale, shortest, sub};
use crate::job::Random;
use crate::{Boundary, Window};

/// A site as another one sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Neighbour {
    /// Its index among the points.
    pub(crate) site: usize,
    /// The way to it, or on a torus to the copy that is meant, in the window's units.
    pub(crate) offset: Vector,
}

/// One side of a triangle. Triangle `t` has the edges `3t..3t + 3`, counter-clockwise.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    /// From the tail to the head, in scaled units.
    pub(super) vector: Vector,
    pub(super) head: u32,
    /// The same side of the adjacent triangle, running the other way.
    pub(super) twin: u32,
}

/// The Delaunay triangulation of a window's points, which are its *sites*.
#[derive(Clone, Debug)]
pub(crate) struct Triangulation {
    pub(super) window: Window,
    pub(super) boundary: Boundary,
    /// The window's units per scaled unit: powers of two that keep the predicates in range.
    pub(super) unit: Vector,
    pub(super) period: Vector,
    /// Adding this and taking it away again rounds a scaled coordinate.
    pub(super) rounder: Vector,
    /// Scaled, from the window's lower corner.
    pub(super) positions: Vec<Vector>,
    pub(super) edges: Vec<Edge>,
    /// An edge that leaves each site that is its own original.
    pub(super) leaving: Vec<u32>,
    pub(super) originals: Vec<u32>,
    /// Scaled, and empty unless this is the dual of a power diagram.
    pub(super) weights: Vec<f64>,
    /// Edges that may have to be flipped.
    pub(super) suspects: Vec<u32>,
}

/// Where a position lies.
pub(super) enum Place {
    /// At this site.
    Site(usize),
    /// At this offset from the tail of this edge, in its triangle and on neither other side.
    Triangle(usize, Vector),
}

#[inline(always)]
pub(super) fn next(edge: usize) -> usize {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

#[inline(always)]
pub(super) fn previous(edge: usize) -> usize {
    if edge.is_multiple_of(3) { edge + 2 } else { edge - 1 }
}

#[inline(always)]
fn coord([x, y]: Vector) -> Coord<f64> {
    Coord { x, y }
}

/// Positive if `b` points to the left of `a`, with an exact sign.
#[inline(always)]
pub(super) fn turn(a: Vector, b: Vector) -> f64 {
    orient2d(coord(a), coord(b), coord([0.0; 2]))
}

fn power_of_two_above(value: f64) -> f64 {
    libm::ldexp(1.0, libm::frexp(value).1.min(1023))
}

impl Triangulation {
    /// Triangulates `points`, which lie in `window` or on its edge. Any number will do, in any
    /// position.
    pub(crate) fn new(points: &[Vector], window: Window, boundary: Boundary) -> Self {
        let mut mesh = Self::without_edges(points, window, boundary);
        mesh.insert_all(&|| false);
        mesh
    }

    /// [`new`](Self::new), unless `must_stop` says so before it is done.
    pub(crate) fn until(
        points: &[Vector],
        window: Window,
        boundary: Boundary,
        must_stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let mut mesh = Self::without_edges(points, window, boundary);
        mesh.insert_all(must_stop).then_some(mesh)
    }

    fn without_edges(points: &[Vector], window: Window, boundary: Boundary) -> Self {
        let size = window.size();
        // Past this aspect ratio the short side is stretched, or the predicates would underflow.
        let longest = size[0].max(size[1]);
        let unit = size.map(|side| power_of_two_above(longest.min(side * 1e40)));
        let size = [0, 1].map(|axis| size[axis] / unit[axis]);
        let period = match boundary {
            Boundary::Torus => size,
            Boundary::Bounded => size.map(|side| side + 1.125 * length(size)),
        };
        let mut mesh = Self {
            window,
            boundary,
            unit,
            period,
            rounder: period.map(|period| 6.0 * power_of_two_above(period)),
            positions: Vec::new(),
            edges: Vec::with_capacity(6 * points.len()),
            leaving: vec![0; points.len()],
            originals: (0..points.len() as u32).collect(),
            weights: Vec::new(),
            suspects: Vec::new(),
        };
        mesh.period = mesh.round(period);
        let place = |&point| mesh.wrap(mesh.scaled(sub(point, window.min())));
        mesh.positions = points.iter().map(place).collect();
        mesh
    }

    /// Returns whether it got to the end.
    fn insert_all(&mut self, must_stop: &dyn Fn() -> bool) -> bool {
        /// About ten milliseconds' work.
        const SITES_PER_LOOK: usize = 1 << 14;
        if self.len() > SITES_PER_LOOK && must_stop() {
            return false;
        }
        // Each round has about a quarter of the sites of the next, and follows the curve.
        let mut rounds = vec![Vec::new(); 16];
        let mut random = Random::new(0, 0);
        for site in hilbert_order(&self.positions) {
            rounds[(random.word().trailing_zeros() as usize / 2).min(15)].push(site as usize);
        }
        let mut sites = rounds.into_iter().rev().flatten();
        let Some(mut last) = sites.next() else { return true };
        let [width, height] = self.period;
        let sides = [[width, 0.0], [0.0, height], [-width, -height]];
        for (sign, twins) in [(1.0, 3..6), (-1.0, 0..3)] {
            let edge = |(side, twin)| Edge { vector: scale(side, sign), head: last as u32, twin };
            self.edges.extend(sides.into_iter().zip(twins).map(edge));
        }
        for (site, done) in sites.zip(1usize..) {
            if done.is_multiple_of(SITES_PER_LOOK) && must_stop() {
                return false;
            }
            let offset = shortest(sub(self.positions[site], self.positions[last]), self.period);
            match self.locate(self.leaving[last] as usize, offset) {
                Place::Site(original) => self.originals[site] = original as u32,
                Place::Triangle(edge, offset) => {
                    let spare = self.edges.len();
                    self.edges.extend([self.edges[edge]; 6]);
                    self.split(edge, offset, site, [spare, spare + 3]);
                    last = site;
                }
            }
        }
        true
    }

    #[inline(always)]
    pub(super) fn round(&self, vector: Vector) -> Vector {
        sub(add(vector, self.rounder), self.rounder)
    }

    /// An offset in the window's units as a scaled and rounded one.
    #[inline(always)]
    pub(super) fn scaled(&self, offset: Vector) -> Vector {
        self.round([offset[0] / self.unit[0], offset[1] / self.unit[1]])
    }

    #[inline(always)]
    pub(super) fn unscaled(&self, vector: Vector) -> Vector {
        [vector[0] * self.unit[0], vector[1] * self.unit[1]]
    }

    #[inline(always)]
    pub(super) fn wrap(&self, position: Vector) -> Vector {
        [0, 1].map(|axis| {
            let (at, period) = (position[axis], self.period[axis]);
            if (0.0..period).contains(&at) { at } else { at.rem_euclid(period) }
        })
    }

    /// Walks to the position at `offset` from the tail of `edge`.
    pub(super) fn locate(&self, mut edge: usize, mut offset: Vector) -> Place {
        'walk: loop {
            let mut touched = None;
            for _ in 0..3 {
                let Edge { vector, head, twin } = self.edges[edge];
                let side = turn(vector, offset);
                if offset == vector {
                    return Place::Site(head as usize);
                } else if side < 0.0 {
                    edge = next(twin as usize);
                    continue 'walk;
                } else if side == 0.0 {
                    touched = Some((edge, offset));
                }
                (edge, offset) = (next(edge), sub(offset, vector));
            }
            let (edge, offset) = touched.unwrap_or((edge, offset));
            return Place::Triangle(edge, offset);
        }
    }

    /// Puts `site` at a [`Place::Triangle`], using the two spare triangles that start at `spare`.
    pub(super) fn split(&mut self, edge: usize, offset: Vector, site: usize, spare: [usize; 2]) {
        let old = [edge, next(edge), previous(edge)];
        let new = [edge, spare[0], spare[1]];
        let sides = old.map(|edge| self.edges[edge]);
        let mut from_tail = offset;
        for k in 0..3 {
            let (side, tail) = (sides[k], sides[(k + 2) % 3].head);
            let from_head = sub(from_tail, side.vector);
            self.place(new[k], side);
            let twin = previous(new[(k + 1) % 3]) as u32;
            self.edges[next(new[k])] = Edge { vector: from_head, head: site as u32, twin };
            let twin = next(new[(k + 2) % 3]) as u32;
            self.edges[previous(new[k])] =
                Edge { vector: scale(from_tail, -1.0), head: tail, twin };
            self.leaving[tail as usize] = new[k] as u32;
            from_tail = from_head;
        }
        self.leaving[site] = previous(edge) as u32;
        // If the site is on `edge`, that triangle is flat and must be the first to go.
        self.suspects.extend(new.iter().rev().map(|&edge| edge as u32));
        self.restore();
    }

    /// Writes `edge` to `slot` and tells its twin.
    #[inline(always)]
    pub(super) fn place(&mut self, slot: usize, edge: Edge) {
        self.edges[slot] = edge;
        self.edges[edge.twin as usize].twin = slot as u32;
    }

    /// Flips suspects until every edge is Delaunay.
    pub(super) fn restore(&mut self) {
        while let Some(edge) = self.suspects.pop() {
            let edge = edge as usize;
            let [right, ahead, left] = self.quadrilateral(edge);
            if incircle(coord(right), coord(ahead), coord(left), coord([0.0; 2])) < 0.0 {
                self.flip(edge);
            }
        }
    }

    /// The other three corners of the two triangles at `edge`, from its tail, counter-clockwise.
    #[inline(always)]
    pub(super) fn quadrilateral(&self, edge: usize) -> [Vector; 3] {
        let Edge { vector, twin, .. } = self.edges[edge];
        let left = scale(self.edges[previous(edge)].vector, -1.0);
        [self.edges[next(twin as usize)].vector, vector, left]
    }

    /// Turns `edge` into the other diagonal of its quadrilateral, whose sides become suspects.
    pub(super) fn flip(&mut self, edge: usize) {
        let twin = self.edges[edge].twin as usize;
        // Each side moves on one slot. On a small torus two of them can be each other's twins.
        let slots = [next(edge), previous(edge), next(twin), previous(twin)];
        let sides = slots.map(|slot| self.edges[slot]);
        for k in 0..4 {
            let mut side = sides[k];
            if let Some(other) = slots.iter().position(|&slot| slot == side.twin as usize) {
                side.twin = slots[(other + 3) % 4] as u32;
            }
            self.place(slots[(k + 3) % 4], side);
            self.leaving[sides[(k + 3) % 4].head as usize] = slots[(k + 3) % 4] as u32;
        }
        let vector = add(sides[1].vector, sides[2].vector);
        self.edges[twin] = Edge { vector, head: sides[2].head, twin: edge as u32 };
        self.edges[edge] =
            Edge { vector: scale(vector, -1.0), head: sides[0].head, twin: twin as u32 };
        self.suspects.extend(slots.map(|slot| slot as u32));
    }

    /// The edges that leave `site`, counter-clockwise.
    #[inline(always)]
    pub(super) fn spokes(&self, site: usize) -> impl Iterator<Item = usize> {
        let first = self.leaving[self.original(site)] as usize;
        let mut coming = Some(first);
        std::iter::from_fn(move || {
            let edge = coming?;
            coming = Some(self.edges[previous(edge)].twin as usize).filter(|&edge| edge != first);
            Some(edge)
        })
    }

    /// The number of sites, duplicates included.
    pub(crate) fn len(&self) -> usize {
        self.positions.len()
    }

    /// The one site that stands for all those at the position of `site`: itself, unless it has
    /// duplicates. They all report its neighbours and its whole cell, and only it is a neighbour.
    #[inline(always)]
    pub(crate) fn original(&self, site: usize) -> usize {
        self.originals[site] as usize
    }

    /// The Delaunay neighbours of `site`, counter-clockwise.
    ///
    /// On a small or thin torus, they can include several copies of one site, and of `site` itself.
    /// In a bounded window, they include every site whose cell touches this one's in the window;
    /// [`Cell::sides`](super::Cell::sides) gives just those.
    #[inline(always)]
    pub(crate) fn neighbours(&self, site: usize) -> impl Iterator<Item = Neighbour> {
        let edges = self.spokes(site).map(|edge| self.edges[edge]);
        edges.filter(|&edge| self.is_real(edge)).map(|edge| self.head(edge))
    }

    /// Calls `visit(site, neighbour)` for all the [`neighbours`](Self::neighbours) of all sites that
    /// are their own originals, in no particular order.
    #[inline(always)]
    pub(crate) fn for_each_neighbour(&self, mut visit: impl FnMut(usize, Neighbour)) {
        for edges in self.edges.as_chunks::<3>().0 {
            for k in (0..3).filter(|&k| self.is_real(edges[k])) {
                visit(edges[(k + 2) % 3].head as usize, self.head(edges[k]));
            }
        }
    }

    #[inline(always)]
    pub(super) fn head(&self, Edge { vector, head, .. }: Edge) -> Neighbour {
        Neighbour { site: head as usize, offset: self.unscaled(vector) }
    }

    /// Whether `edge` stays clear of the copies that surround a bounded window.
    #[inline(always)]
    pub(super) fn is_real(&self, Edge { vector: [x, y], .. }: Edge) -> bool {
        self.boundary == Boundary::Torus
            || (2.0 * x.abs() < self.period[0] && 2.0 * y.abs() < self.period[1])
    }

    /// For each site, the distance to the nearest other one: zero for duplicates, and infinite for
    /// a lone site. A site's own periodic copies do not count.
    pub(crate) fn nearest_distances(&self) -> Vec<f64> {
        let mut nearest = vec![f64::INFINITY; self.len()];
        let unit = self.unit[0].max(self.unit[1]);
        let relative = self.unit.map(|side| side / unit);
        for (edge, &Edge { vector: [x, y], head, .. }) in self.edges.iter().enumerate() {
            if head != self.edges[previous(edge)].head {
                let squared = length_squared([x * relative[0], y * relative[1]]);
                nearest[head as usize] = nearest[head as usize].min(squared);
            }
        }
        for site in (0..self.len()).filter(|&site| self.original(site) != site) {
            (nearest[site], nearest[self.original(site)]) = (0.0, 0.0);
        }
        nearest.into_iter().map(|squared| squared.sqrt() * unit).collect()
    }
}
