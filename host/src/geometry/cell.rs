//! Voronoi cells, from the circumcentres of the triangulation.

use super::triangulation::{Neighbour, Triangulation, next, previous};
use super::vector::{Vector, add, cross, dot, intersect, length_squared, scale, sub};
use crate::Boundary;
use crate::job::parallel;

/// A convex polygon around a site, in the window's units, with the site at the origin. Reuse one
/// for many sites, and it allocates nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    corners: Vec<Corner>,
    spare: Vec<Corner>,
}

#[derive(Clone, Copy, Debug)]
struct Corner {
    at: Vector,
    /// Who is across the side that ends here.
    neighbour: Option<Neighbour>,
}

/// A side of a [`Cell`]. Among four or more sites on one circle, some have no length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub(crate) from: Vector,
    pub(crate) to: Vector,
    /// Who is across it, or `None` at the edge of a bounded window.
    pub(crate) neighbour: Option<Neighbour>,
    /// The same for the side that begins where this one ends.
    pub(crate) after: Option<Neighbour>,
}

impl Cell {
    /// The corners, counter-clockwise.
    #[inline]
    pub(crate) fn corners(&self) -> impl Iterator<Item = Vector> {
        self.corners.iter().map(|corner| corner.at)
    }

    /// The sides, counter-clockwise.
    #[inline]
    pub(crate) fn sides(&self) -> impl Iterator<Item = Side> {
        let mut from = self.corners.last().map_or([0.0; 2], |corner| corner.at);
        self.corners.iter().enumerate().map(move |(index, &Corner { at, neighbour })| Side {
            from: std::mem::replace(&mut from, at),
            to: at,
            neighbour,
            after: self.corners.get(index + 1).unwrap_or(&self.corners[0]).neighbour,
        })
    }

    pub(crate) fn area(&self) -> f64 {
        0.5 * self.sides().map(|side| cross(side.from, side.to)).sum::<f64>()
    }

    /// The distance to the farthest corner. The largest of these is the coverage radius.
    pub(crate) fn radius(&self) -> f64 {
        self.corners().map(length_squared).fold(0.0, f64::max).sqrt()
    }

    /// Cuts off the part where `dot(x, normal) > limit`.
    pub(crate) fn clip(&mut self, normal: Vector, limit: f64) {
        if self.corners().all(|corner| dot(corner, normal) <= limit) {
            return;
        }
        let mut kept = std::mem::take(&mut self.spare);
        kept.clear();
        for Side { from, to, neighbour, .. } in self.sides() {
            let (before, after) = (dot(from, normal) - limit, dot(to, normal) - limit);
            if (before > 0.0) != (after > 0.0) {
                let at = add(from, scale(sub(to, from), before / (before - after)));
                // Puts the corner right on the line, which matters if the window is very thin.
                let along = cross(normal, at);
                let at = intersect(normal, limit, [-normal[1], normal[0]], along);
                kept.push(Corner { at, neighbour: neighbour.filter(|_| after > 0.0) });
            }
            if after <= 0.0 {
                kept.push(Corner { at: to, neighbour });
            }
        }
        self.spare = std::mem::replace(&mut self.corners, kept);
    }

    /// Cuts off all that is outside the box from `low` to `high`.
    #[inline]
    pub(crate) fn clip_to_box(&mut self, low: Vector, high: Vector) {
        let inside = |[x, y]: Vector| low[0] <= x && x <= high[0] && low[1] <= y && y <= high[1];
        if !self.corners().all(inside) {
            self.clip([1.0, 0.0], high[0]);
            self.clip([0.0, 1.0], high[1]);
            self.clip([-1.0, 0.0], -low[0]);
            self.clip([0.0, -1.0], -low[1]);
        }
    }
}

impl Triangulation {
    /// Makes `cell` the Voronoi cell of `site`, cut to the window if that is bounded.
    pub(crate) fn cell(&self, site: usize, cell: &mut Cell) {
        cell.corners.clear();
        for edge in self.spokes(site) {
            let at = self.unscaled(self.centre(edge));
            cell.corners.push(Corner { at, neighbour: Some(self.head(self.edges[edge])) });
        }
        if self.boundary == Boundary::Bounded {
            let low = scale(self.unscaled(self.positions[site]), -1.0);
            cell.clip_to_box(low, add(low, self.window.size()));
        } else if !self.weights.is_empty() {
            // A triangle that the weights could not flip may have its centre anywhere.
            cell.clip_to_box(scale(self.window.size(), -1.0), self.window.size());
        }
    }

    /// `measure(site, cell)` for every site, in parallel.
    pub(crate) fn map_cells<T: Send>(&self, measure: impl Fn(usize, &Cell) -> T + Sync) -> Vec<T> {
        let one = |cell: &mut Cell, site| {
            self.cell(site, cell);
            measure(site, cell)
        };
        parallel::collect_with(self.len(), 256, Cell::default, one)
    }

    /// The circumcentre of the triangle of `edge`, or with weights its power centre, from the
    /// edge's tail and in scaled units.
    #[inline(always)]
    fn centre(&self, edge: usize) -> Vector {
        let (a, b) = (self.edges[edge].vector, scale(self.edges[previous(edge)].vector, -1.0));
        let (mut lead_a, mut lead_b) = (0.0, 0.0);
        if !self.weights.is_empty() {
            let weight = |edge: usize| self.weights[self.edges[edge].head as usize];
            let own = weight(previous(edge));
            (lead_a, lead_b) = (own - weight(edge), own - weight(next(edge)));
        }
        let (rim, along_a) = (sub(b, a), 0.5 * (length_squared(a) + lead_a));
        // Seen from the tip of a needle, `a` and `b` are too nearly parallel to intersect well.
        if length_squared(rim) < 1e-4 * along_a {
            intersect(a, along_a, rim, 0.5 * (dot(rim, add(a, b)) + lead_b - lead_a))
        } else {
            intersect(a, along_a, b, 0.5 * (length_squared(b) + lead_b))
        }
    }
}
