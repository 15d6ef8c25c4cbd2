//! Voronoi cells that are cut to a region.

use crate::Region;
use crate::domain::box_tree::bounds_of;
use crate::domain::{Borders, Frame};
use crate::geometry::Cell;
use crate::geometry::vector::{Vector, add, cross, dot, length, scale, sub};

/// A region in a frame.
pub(super) struct Cutter<'a> {
    pub(super) region: &'a Region,
    pub(super) frame: &'a Frame,
    pub(super) borders: Borders,
}

impl Cutter<'_> {
    fn is_clear(&self, [x, y]: Vector, radius: f64) -> bool {
        self.borders.distance([x, y, 0.0], radius).is_infinite()
    }

    fn to_user(&self, [x, y]: Vector) -> Vector {
        let [x, y, _] = self.frame.to_user([x, y, 0.0]);
        [x, y]
    }

    /// Whether no point beyond the region could be a neighbour of `site`.
    pub(super) fn is_certain(&self, cell: &Cell, site: Vector) -> bool {
        self.is_clear(site, 2.0 * cell.radius())
            || cell.corners().all(|corner| self.is_clear(add(site, corner), length(corner)))
    }

    /// The area of the part of the cell that is in the region, and how far from `site` that reaches.
    ///
    /// Seen from any one place in the cell, each border casts a shadow, in which the region is left
    /// or entered once more. The shadows are convex, so they can be cut from the cell.
    pub(super) fn cut(&self, cell: &Cell, site: Vector) -> [f64; 2] {
        if self.is_clear(site, cell.radius()) {
            return [cell.area(), cell.radius()];
        }
        // The site may lie on a border, but this odd mean of the corners will not.
        let weighted = cell.corners().zip(2u32..).map(|(at, number)| (at, f64::from(number).ln()));
        let (sum, total) = weighted.fold(([0.0; 2], 0.0), |(sum, total), (corner, weight)| {
            (add(sum, scale(corner, weight)), total + weight)
        });
        let eye = scale(sum, total.recip());
        let mut area =
            if self.region.contains(self.to_user(add(site, eye))) { cell.area() } else { 0.0 };
        let inside = cell.corners().filter(|&at| self.region.covers(self.to_user(add(site, at))));
        let mut radius = inside.map(length).fold(0.0, f64::max);
        let bounds = bounds_of(cell.corners().map(|[x, y]| [site[0] + x, site[1] + y, 0.0]));
        self.borders.for_each_near(&bounds, &mut |segment| {
            let [from, to] = segment.map(|[x, y, _]| sub([x, y], site));
            let Some(ends) = part_within(cell, from, to) else { return };
            radius = ends.map(length).into_iter().fold(radius, f64::max);
            let sign = cross(sub(from, eye), sub(to, eye)).signum();
            let [first, second] = if sign > 0.0 { [from, to] } else { [to, from] };
            let mut shadow = cell.clone();
            for (tail, head) in [(eye, first), (second, first), (second, eye)] {
                let right = [head[1] - tail[1], tail[0] - head[0]];
                shadow.clip(right, dot(right, tail));
            }
            area -= sign * shadow.area();
        });
        [area.max(0.0), radius]
    }
}

/// The ends of the part of a segment that is in `cell`.
fn part_within(cell: &Cell, from: Vector, to: Vector) -> Option<[Vector; 2]> {
    let (mut enter, mut leave, slack) = (0f64, 1f64, 1e-9 * cell.radius());
    for side in cell.sides().filter(|side| length(sub(side.to, side.from)) > 1e3 * slack) {
        let along = sub(side.to, side.from);
        let [a, b] =
            [from, to].map(|end| cross(along, sub(end, side.from)) / length(along) + slack);
        match (a < 0.0, b < 0.0) {
            (true, true) => return None,
            (true, false) => enter = enter.max(a / (a - b)),
            (false, true) => leave = leave.min(a / (a - b)),
            (false, false) => {}
        }
    }
    (enter <= leave).then(|| [enter, leave].map(|share| add(from, scale(sub(to, from), share))))
}
