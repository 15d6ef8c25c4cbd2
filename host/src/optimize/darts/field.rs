//! What darts need to know of a domain, and the plane's answers.

use super::border::Line;
use crate::domain::Edge;
use crate::domain::vector3::{NO_PERIOD, Vector3, add, normalized};
use crate::geometry::{Place, Simplex};
use crate::job::Random;
use crate::optimize::workspace::{HAIR, Workspace};
use crate::{Boundary, DensityMap};

/// A domain in a job's units.
pub(in crate::optimize) trait Field {
    /// 2 for a surface, and 3 for a volume.
    fn dimensions(&self) -> usize;

    /// The sides of the bounds.
    fn sides(&self) -> Vector3;

    fn period(&self) -> Vector3;

    /// The area or the volume over which [`anywhere`](Self::anywhere) falls.
    fn extent(&self) -> f64;

    /// A place that is as likely anywhere, be it allowed or not.
    fn anywhere(&self, random: &mut Random) -> Place;

    /// Calls `visit` with triangles or tetrahedra that make up the domain, each with its facet,
    /// until that returns false. `side` is a good size for them.
    fn for_each_part(&self, side: f64, visit: &mut dyn FnMut(Simplex, u32) -> bool);

    /// Lifts a position in one of those parts onto a curved domain.
    fn lifted(&self, at: Vector3) -> Vector3 {
        at
    }

    /// Whether every place is allowed, and has a weight of 1.
    fn is_plain(&self) -> bool;

    /// The density at `place`, which is 1 where an image is black.
    fn weight(&self, place: Place) -> f64;

    /// The highest weight.
    fn peak(&self) -> f64;

    /// Whether a new point may be at `place`.
    fn permits(&self, place: Place) -> bool;

    /// Whether the domain has a border within about `distance` of `place`.
    fn has_border_near(&self, place: Place, distance: f64) -> bool;

    /// The borders that darts with this `radius` are to hem.
    fn lines(&self, radius: f64) -> Vec<Line>;

    /// Where `step` leads from a `place` on one of those lines, unless that is beyond the bounds.
    fn stepped(&self, place: Place, step: Vector3) -> Option<Place>;
}

/// How much a field can hold.
#[derive(Clone, Copy)]
pub(in crate::optimize) struct Room {
    dimensions: i32,
    longest_side: f64,
    /// The integral of the weight over the allowed places.
    pub(super) mass: f64,
    /// The same if all places were allowed, and had the highest weight.
    pub(super) bound: f64,
}

impl Room {
    /// The most cubes as wide as the least radius that are searched for gaps.
    pub(super) const MAX_CELLS: f64 = (1 << 28) as f64;

    /// Estimates the mass to about 2%, unless the weight is nearly all in a speck.
    pub(in crate::optimize) fn of(field: &dyn Field, random: &mut Random) -> Self {
        let (mut probes, mut sum, peak) = (0, 0.0, field.peak());
        while !field.is_plain() && sum < 4096.0 * peak && probes < 1 << 21 {
            let place = field.anywhere(random);
            sum += if field.permits(place) { field.weight(place) } else { 0.0 };
            probes += 1;
        }
        let mean = if probes == 0 { 1.0 } else { sum / f64::from(probes) };
        Self {
            dimensions: field.dimensions() as i32,
            longest_side: field.sides().into_iter().fold(0.0, f64::max),
            mass: mean * field.extent(),
            bound: peak * field.extent(),
        }
    }

    /// About how many darts leave no gap. Disks jam when they cover 0.547 of the plane, and balls at
    /// 0.384 of space.
    pub(super) fn capacity(&self, radius: f64) -> f64 {
        self.mass / radius.powi(self.dimensions) * if self.dimensions == 2 { 0.697 } else { 0.734 }
    }

    /// The cubes that a search for gaps looks at.
    pub(super) fn cells(&self, radius: f64) -> f64 {
        (self.bound / radius.powi(self.dimensions)).max(self.longest_side / radius)
    }
}

impl Field for Workspace<'_> {
    fn dimensions(&self) -> usize {
        2
    }

    fn sides(&self) -> Vector3 {
        let [width, height] = self.size.map(|side| side - 2.0 * self.surround());
        [width, height, 0.0]
    }

    fn period(&self) -> Vector3 {
        let [width, height] = self.size;
        if self.boundary == Boundary::Torus { [width, height, f64::INFINITY] } else { NO_PERIOD }
    }

    fn extent(&self) -> f64 {
        self.sides()[0] * self.sides()[1]
    }

    fn anywhere(&self, random: &mut Random) -> Place {
        let [x, y] = [0, 1].map(|axis| self.surround() + self.sides()[axis] * random.unit());
        Place { at: [x, y, 0.0], facet: 0 }
    }

    fn for_each_part(&self, side: f64, visit: &mut dyn FnMut(Simplex, u32) -> bool) {
        let [width, height, _] = self.sides();
        let [columns, rows] = [width, height].map(|length| (length / side).ceil().max(1.0));
        let corner = |column: u64, row: u64| {
            let [x, y] = [column as f64 / columns * width, row as f64 / rows * height];
            [self.surround() + x, self.surround() + y, 0.0]
        };
        for row in 0..rows as u64 {
            for column in 0..columns as u64 {
                let (low, high) = (corner(column, row), corner(column + 1, row + 1));
                for third in [corner(column + 1, row), corner(column, row + 1)] {
                    if !visit(Simplex::triangle([low, high, third]), 0) {
                        return;
                    }
                }
            }
        }
    }

    fn is_plain(&self) -> bool {
        !self.is_restricted() && !self.has_density()
    }

    fn weight(&self, Place { at: [x, y, _], .. }: Place) -> f64 {
        self.darkness([x, y])
    }

    fn peak(&self) -> f64 {
        self.density().map_or(1.0, DensityMap::peak).into()
    }

    fn permits(&self, Place { at: [x, y, _], .. }: Place) -> bool {
        if self.is_restricted() {
            return self.allows_safely([x, y]);
        }
        // The same test, without the way through the user's coordinates.
        let is_inked =
            |y: f64| self.darkness([x - HAIR, y]).min(self.darkness([x + HAIR, y])) > 0.0;
        is_inked(y - HAIR) && is_inked(y + HAIR)
    }

    fn has_border_near(&self, Place { at: [x, y, _], .. }: Place, distance: f64) -> bool {
        self.has_border()
            && super::COMPASS
                .iter()
                .any(|way| self.is_beyond_border([x + distance * way[0], y + distance * way[1]]))
    }

    fn lines(&self, radius: f64) -> Vec<Line> {
        let line = |[[x0, y0], [x1, y1]]: Edge| {
            let inward = normalized([y0 - y1, x1 - x0, 0.0]);
            Line { ends: [[x0, y0, 0.0], [x1, y1, 0.0]], inward, facet: 0 }
        };
        // An edge that two polygons share is no border.
        let is_border = |line: &Line| {
            let [x, y, _] = line.place(0.5, -1e-3 * radius).at;
            self.is_beyond_border([x, y])
        };
        self.edges().into_iter().map(line).filter(is_border).collect()
    }

    fn stepped(&self, place: Place, step: Vector3) -> Option<Place> {
        let at = add(place.at, step);
        (self.confine([at[0], at[1]]) == at[..2]).then_some(Place { at, ..place })
    }
}
