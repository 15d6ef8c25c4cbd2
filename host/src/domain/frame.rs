//! A domain in a job's own unit of length, and the way between the two.

use std::f64::consts::PI;

use super::region::Overlaps;
use super::shape::{Domain, Shape};
use super::window::{Boundary, Window};

/// The largest edge weight, as in spatstat. Without one, a pair across the window has no bound.
const MAX_WEIGHT: f64 = 100.0;

/// A domain whose bounds run from the origin to [`size`](Self::size).
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    domain: Domain,
    /// The lower corner of the domain's bounds, and their sides, in the user's units.
    low: [f64; 3],
    sides: [f64; 3],
    size: [f64; 3],
    /// One unit of the frame along each axis, in the user's units.
    units: [f64; 3],
}

impl Frame {
    /// `unit` is a length in the user's units, such as a spacing.
    pub(crate) fn new(domain: &Domain, unit: f64) -> Self {
        let [low, high] = domain.bounds();
        let sides = [0, 1, 2].map(|axis| high[axis] - low[axis]);
        let size = sides.map(|side| side / unit);
        Self { domain: domain.clone(), low, sides, size, units: [unit; 3] }
    }

    /// `window` stretched to `size`, which may change its proportions.
    pub(crate) fn stretched(window: Window, [width, height]: [f64; 2]) -> Self {
        let own = Self::new(&window.into(), 1.0);
        let units = [own.sides[0] / width, own.sides[1] / height, 1.0];
        Self { size: [width, height, 0.0], units, ..own }
    }

    pub(crate) fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The frame's unit in the user's units, along x if it is stretched.
    pub(crate) fn unit(&self) -> f64 {
        self.units[0]
    }

    /// The sides of the bounds. A rectangle's third is 0.
    pub(crate) fn size(&self) -> [f64; 3] {
        self.size
    }

    /// The sides of the bounds that have a length.
    pub(crate) fn sides(&self) -> &[f64] {
        &self.size[..self.domain.axes()]
    }

    /// No point has neighbours all around at a greater distance.
    pub(crate) fn shortest_side(&self) -> f64 {
        self.sides().iter().fold(f64::INFINITY, |shortest, &side| shortest.min(side))
    }

    /// The domain's area or volume.
    pub(crate) fn measure(&self) -> f64 {
        match self.domain.shape {
            Shape::Rectangle | Shape::Cuboid { .. } => self.sides().iter().product(),
            Shape::Sphere { .. } => PI * self.size[0] * self.size[0],
            Shape::Region(_) | Shape::Mesh(_) => self.domain.measure() / self.unit() / self.unit(),
        }
    }

    /// Where the user's `point` is in the frame.
    #[inline]
    pub(crate) fn enter(&self, point: [f64; 3]) -> [f64; 3] {
        let along = |axis: usize| (point[axis] - self.low[axis]) / self.units[axis];
        [along(0), along(1), if self.sides[2] > 0.0 { along(2) } else { 0.0 }]
    }

    /// The user's `point` in shares of the sides of the bounds, each from 0 to 1.
    #[inline]
    pub(crate) fn fractions(&self, point: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| match self.sides[axis] {
            0.0 => 0.0,
            side => ((point[axis] - self.low[axis]) / side).clamp(0.0, 1.0),
        })
    }

    /// The user's point in the domain that is nearest to these shares of the sides of the bounds.
    #[inline]
    pub(crate) fn leave(&self, fractions: [f64; 3]) -> [f64; 3] {
        self.domain.project(match self.domain.shape {
            Shape::Sphere { .. } => fractions.map(|fraction| fraction - 0.5),
            Shape::Rectangle | Shape::Cuboid { .. } | Shape::Region(_) | Shape::Mesh(_) => {
                let along = |axis: usize| self.low[axis] + fractions[axis] * self.sides[axis];
                [along(0), along(1), self.low[2] + fractions[2] * self.size[2] * self.units[2]]
            }
        })
    }

    /// Whether neighbours can be missing beyond an edge.
    fn has_edges(&self, boundary: Boundary) -> bool {
        match self.domain.shape {
            Shape::Rectangle | Shape::Cuboid { .. } => boundary == Boundary::Bounded,
            Shape::Region(_) => true,
            Shape::Sphere { .. } | Shape::Mesh(_) => false,
        }
    }

    /// What `boundary` means for the bounds. Only a rectangle's and a box's can wrap.
    pub(crate) fn boundary_of_bounds(&self, boundary: Boundary) -> Boundary {
        match self.domain.shape {
            Shape::Rectangle | Shape::Cuboid { .. } => boundary,
            Shape::Sphere { .. } | Shape::Region(_) | Shape::Mesh(_) => Boundary::Bounded,
        }
    }

    /// The distance from a `place` in the frame to the nearest edge, if there is one.
    pub(crate) fn distance_to_edge(&self, place: [f64; 3], boundary: Boundary) -> f64 {
        if let Some(region) = self.domain.region() {
            let point = [0, 1].map(|axis| self.low[axis] + place[axis] * self.units[axis]);
            return region.distance_to_border(point) / self.unit();
        }
        let gaps = self.sides().iter().zip(place).map(|(side, at)| at.min(side - at));
        gaps.filter(|_| self.has_edges(boundary)).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn edge_weights(&self, boundary: Boundary) -> EdgeWeights<'_> {
        let sides = self.size.map(|side| if side > 0.0 { side } else { 1.0 });
        let region = self.domain.region().map(|region| (region.overlaps(), self.unit()));
        EdgeWeights { sides, measure: self.measure(), has_edges: self.has_edges(boundary), region }
    }
}

/// The translation correction of Ohser (1983), which makes up for the pairs that edges hide.
#[derive(Clone, Copy)]
pub(crate) struct EdgeWeights<'a> {
    sides: [f64; 3],
    measure: f64,
    has_edges: bool,
    /// How a region overlaps itself, and the frame's unit.
    region: Option<(&'a Overlaps, f64)>,
}

impl EdgeWeights<'_> {
    /// The domain's measure over that of the part in which a pair with this offset could lie.
    #[inline(always)]
    pub(crate) fn of(self, [dx, dy, dz]: [f64; 3]) -> f64 {
        let Self { sides: [width, height, depth], measure, has_edges, region } = self;
        if let Some((overlaps, unit)) = region {
            return overlaps.at([dx * unit, dy * unit]).recip().min(MAX_WEIGHT);
        }
        let overlap = (width - dx.abs()) * (height - dy.abs()) * (depth - dz.abs());
        if has_edges { measure / overlap.max(measure / MAX_WEIGHT) } else { 1.0 }
    }
}
