//! The edges of a region, sorted into a grid, so that a question about a point costs the same
//! however many there are.

use robust::{Coord, orient2d};

use crate::job::check_cancelled;
use crate::{Progress, Result, Window};

type Point = [f64; 2];

/// From its first end to its second, with the region on its left.
pub(crate) type Edge = [Point; 2];

/// The cells for each edge, and the fewest and the most in all.
const CELLS_PER_EDGE: f64 = 8.0;
const CELLS: [f64; 2] = [16_384.0, 4_194_304.0];

/// Cells grow until the edges pass through about this many at most.
const MAX_PASSES: f64 = 16_777_216.0;

/// An edge is listed in the cells that it misses by less than this share of their side.
const CELL_MARGIN: f64 = 0.01;

/// Places are taken to be one if they differ by this share of the outline's size, or by this share
/// of their coordinates.
const SAME_PLACE: [f64; 2] = [1e-9, 8.0 * f64::EPSILON];

#[derive(Clone)]
pub(super) struct Outline {
    pub(super) edges: Vec<Edge>,
    pub(super) bounds: Window,
    /// The distance within which two places are one.
    pub(super) tolerance: f64,
    /// The grid begins half a cell outside the bounds.
    origin: Point,
    side: f64,
    cells: [usize; 2],
    /// Where each cell's edges begin in `listed`.
    starts: Vec<u32>,
    listed: Vec<u32>,
    /// The winding number at the lower left corner of each cell.
    windings: Vec<i32>,
}

/// 1 if `point` is to the left of `edge`, and 0 if to the right. One on its line counts as moved a
/// hair along x and far less along y, as in the callers' comparisons (Edelsbrunner and Mücke, 1990).
#[inline]
fn side_of([a, b]: Edge, point: Point) -> i32 {
    let coord = |[x, y]: Point| Coord { x, y };
    let turn = orient2d(coord(a), coord(b), coord(point));
    let ties = if a[1] == b[1] { b[0] - a[0] } else { a[1] - b[1] };
    i32::from(if turn == 0.0 { ties > 0.0 } else { turn > 0.0 })
}

pub(super) fn edge_length([a, b]: Edge) -> f64 {
    libm::hypot(b[0] - a[0], b[1] - a[1])
}

/// The place at `share` of an edge's length, and `left` of it by that distance.
pub(super) fn beside([a, b]: Edge, share: f64, left: f64) -> Point {
    let ([dx, dy], left) = ([b[0] - a[0], b[1] - a[1]], left / edge_length([a, b]));
    [a[0] + (share * dx - left * dy), a[1] + (share * dy + left * dx)]
}

impl Outline {
    /// `edges` form closed rings within `bounds`, and each has a length.
    pub(super) fn new(edges: Vec<Edge>, bounds: Window) -> Self {
        let [width, height] = bounds.size();
        let wanted = (CELLS_PER_EDGE * edges.len() as f64).clamp(CELLS[0], CELLS[1]);
        let way: f64 = edges.iter().map(|[a, b]| (b[0] - a[0]).abs() + (b[1] - a[1]).abs()).sum();
        let corners = bounds.min().into_iter().chain(bounds.max());
        let farthest = corners.fold(0.0, |far: f64, at| far.max(at.abs()));
        let tolerance = SAME_PLACE[0] * width.max(height) + SAME_PLACE[1] * farthest;
        let least = (width.max(height) / wanted).max(way / MAX_PASSES).max(tolerance / CELL_MARGIN);
        let side = (bounds.area() / wanted).sqrt().max(least);
        let cells = [width, height].map(|length| (length / side) as usize + 2);
        let (starts, listed, windings) = Default::default();
        let origin = bounds.min().map(|low| low - 0.5 * side);
        let mut outline =
            Self { edges, bounds, tolerance, origin, side, cells, starts, listed, windings };
        let mut starts = vec![0u32; cells[0] * cells[1] + 1];
        for &edge in &outline.edges {
            outline.for_each_cell(edge, &mut |cell| starts[cell] += 1);
        }
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut listed = vec![0; end as usize];
        for (&edge, index) in outline.edges.iter().zip(0..) {
            outline.for_each_cell(edge, &mut |cell| {
                starts[cell] -= 1;
                listed[starts[cell] as usize] = index;
            });
        }
        (outline.starts, outline.listed) = (starts, listed);
        for row in 0..cells[1] {
            let mut winding = 0;
            for column in 0..cells[0] {
                outline.windings.push(winding);
                let (from, to) = (outline.corner([column, row]), outline.corner([column + 1, row]));
                winding += outline.change(row * cells[0] + column, from, to, 1);
            }
        }
        outline
    }

    #[inline]
    fn corner(&self, cell: [usize; 2]) -> Point {
        [self.origin[0] + cell[0] as f64 * self.side, self.origin[1] + cell[1] as f64 * self.side]
    }

    #[inline]
    fn line(&self, axis: usize, at: f64) -> usize {
        (((at - self.origin[axis]) / self.side) as u32 as usize).min(self.cells[axis] - 1)
    }

    fn for_each_cell(&self, [a, b]: Edge, visit: &mut dyn FnMut(usize)) {
        let margin = CELL_MARGIN * self.side;
        let span = |axis: usize, a: f64, b: f64| {
            self.line(axis, a.min(b) - margin)..=self.line(axis, a.max(b) + margin)
        };
        for row in span(1, a[1], b[1]) {
            let x_at = |y: f64| a[0] + ((y - a[1]) / (b[1] - a[1])).clamp(0.0, 1.0) * (b[0] - a[0]);
            let (bottom, top) = (self.corner([0, row])[1], self.corner([0, row + 1])[1]);
            let columns = if a[1] == b[1] {
                span(0, a[0], b[0])
            } else {
                span(0, x_at(bottom - margin), x_at(top + margin))
            };
            columns.for_each(|column| visit(row * self.cells[0] + column));
        }
    }

    #[inline]
    fn edges_in(&self, cell: usize) -> impl Iterator<Item = Edge> + Clone {
        let listed = &self.listed[self.starts[cell] as usize..self.starts[cell + 1] as usize];
        listed.iter().map(|&index| self.edges[index as usize])
    }

    /// What the winding number gains between two places in `cell` that are the same along `axis`.
    fn change(&self, cell: usize, from: Point, to: Point, axis: usize) -> i32 {
        let spans = |[a, b]: &Edge| (a[axis] <= from[axis]) != (b[axis] <= from[axis]);
        self.edges_in(cell).filter(spans).map(|edge| side_of(edge, to) - side_of(edge, from)).sum()
    }

    /// How often the edges run counter-clockwise around `point`.
    #[inline]
    pub(super) fn winding(&self, point: Point) -> i32 {
        if !self.bounds.covers(point) {
            return 0;
        }
        let (column, row) = (self.line(0, point[0]), self.line(1, point[1]));
        let cell = row * self.cells[0] + column;
        if self.starts[cell] == self.starts[cell + 1] {
            return self.windings[cell];
        }
        let corner = self.corner([column, row]);
        let bend = [corner[0], point[1]];
        self.windings[cell] + self.change(cell, corner, bend, 0) + self.change(cell, bend, point, 1)
    }

    /// The edge nearest to `point`, the share of its length at which it is nearest, and how near.
    pub(super) fn nearest(&self, point: Point) -> (Edge, f64, f64) {
        let (mut best, mut reach) = ((self.edges[0], 0.0, f64::INFINITY), 0.25 * self.side);
        loop {
            let [columns, rows] = [0, 1].map(|axis| {
                self.line(axis, point[axis] - reach)..self.line(axis, point[axis] + reach) + 1
            });
            let is_all = [columns.len(), rows.len()] == self.cells;
            for cell in rows.flat_map(|row| columns.clone().map(move |at| row * self.cells[0] + at))
            {
                for [a, b] in self.edges_in(cell) {
                    let [dx, dy, x, y] =
                        [b[0] - a[0], b[1] - a[1], point[0] - a[0], point[1] - a[1]];
                    let share = ((x * dx + y * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
                    let distance = ((x - share * dx).powi(2) + (y - share * dy).powi(2)).sqrt();
                    if distance < best.2 {
                        best = ([a, b], share, distance);
                    }
                }
            }
            if best.2 <= reach || is_all || reach.is_infinite() {
                return best;
            }
            reach = best.2.min(2.0 * reach);
        }
    }

    /// The lower corners and the side of the cells that are not all outside.
    pub(super) fn used_cells(&self) -> (Vec<Point>, f64) {
        let is_used =
            |&cell: &usize| self.windings[cell] > 0 || self.starts[cell] < self.starts[cell + 1];
        let corner = |cell: usize| self.corner([cell % self.cells[0], cell / self.cells[0]]);
        ((0..self.windings.len()).filter(is_used).map(corner).collect(), self.side)
    }

    /// A place at which one edge passes through another, if there is one. They may touch.
    pub(super) fn crossing(&self, progress: &dyn Progress) -> Result<Option<Point>> {
        let mut near: Vec<(Edge, f64)> = Vec::new();
        // The share of the second edge at which it passes clear through the line of the first.
        let passes = |&([a, b], length): &(Edge, f64), ends: Edge| {
            let [from, to] =
                ends.map(|at| (b[0] - a[0]) * (at[1] - a[1]) - (b[1] - a[1]) * (at[0] - a[0]));
            let is_clear = from.abs().min(to.abs()) > self.tolerance * length;
            (is_clear && (from > 0.0) != (to > 0.0)).then(|| from / (from - to))
        };
        for cell in 0..self.windings.len() {
            near.clear();
            for edge in self.edges_in(cell) {
                if near.len() % 64 == 1 {
                    check_cancelled(progress)?;
                }
                let own = (edge, edge_length(edge));
                for other in &near {
                    if let Some(share) = passes(&own, other.0).and_then(|_| passes(other, edge)) {
                        return Ok(Some(beside(edge, share, 0.0)));
                    }
                }
                near.push(own);
            }
        }
        Ok(None)
    }
}
