//! A domain in a job's own unit of length, and the way between the two.

use std::f64::consts::PI;

use super::region::{Edge, Overlaps, Region};
use super::shape::{Domain, Shape};
use super::window::{Boundary, Window};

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

    /// The user's point at a `place` in the frame, be it in the domain or not.
    #[inline]
    pub(crate) fn to_user(&self, place: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.low[axis] + place[axis] * self.units[axis])
    }

    /// A region's edges in the frame. Other domains have none.
    pub(super) fn outline(&self) -> Vec<Edge> {
        let enter = |[x, y]: [f64; 2]| {
            let [x, y, _] = self.enter([x, y, 0.0]);
            [x, y]
        };
        let edges = self.domain.region().map_or(&[][..], Region::edges);
        edges.iter().map(|edge| edge.map(enter)).collect()
    }

    /// What `boundary` means for the bounds. Only a rectangle's and a box's can wrap.
    pub(crate) fn boundary_of_bounds(&self, boundary: Boundary) -> Boundary {
        match self.domain.shape {
            Shape::Rectangle | Shape::Cuboid { .. } => boundary,
            Shape::Sphere { .. } | Shape::Region(_) | Shape::Mesh(_) => Boundary::Bounded,
        }
    }

    /// The weights of pairs up to `reach` apart. Those on a mesh are all 1.
    pub(crate) fn edge_weights(&self, boundary: Boundary, reach: f64) -> EdgeWeights {
        match self.domain.shape {
            Shape::Rectangle | Shape::Cuboid { .. } if boundary == Boundary::Bounded => {
                let sides = self.size.map(|side| if side > 0.0 { side } else { 1.0 });
                EdgeWeights::Box { sides, measure: self.measure() }
            }
            Shape::Region(_) => {
                let size = [self.size[0], self.size[1]];
                let reach = reach.min(size[0].max(size[1]));
                EdgeWeights::Region(Overlaps::new(&self.outline(), size, reach))
            }
            Shape::Rectangle | Shape::Cuboid { .. } | Shape::Sphere { .. } | Shape::Mesh(_) => {
                EdgeWeights::Even
            }
        }
    }
}

/// The translation correction of Ohser (1983), which makes up for the pairs that edges hide.
pub(crate) enum EdgeWeights {
    Even,
    Box { sides: [f64; 3], measure: f64 },
    Region(Overlaps),
}

impl EdgeWeights {
    /// The largest weight, as in spatstat. Without one, a pair across the window has no bound.
    pub(crate) const MAX: f64 = 100.0;

    /// The domain's measure over that of the part in which a pair with this offset could lie.
    #[inline(always)]
    pub(crate) fn of(&self, [dx, dy, dz]: [f64; 3]) -> f64 {
        let at_least = |value: f64, least: f64| if value > least { value } else { least };
        match *self {
            Self::Even => 1.0,
            Self::Box { sides: [width, height, depth], measure } => {
                let overlap = (width - dx.abs()) * (height - dy.abs()) * (depth - dz.abs());
                measure / at_least(overlap, measure / Self::MAX)
            }
            Self::Region(ref overlaps) => at_least(overlaps.at([dx, dy]), 1.0 / Self::MAX).recip(),
        }
    }

    /// [`of`](Self::of) for many offsets, with a loop for each kind of domain.
    pub(crate) fn fill(&self, [dx, dy, dz]: [&[f64]; 3], weights: &mut [f64]) {
        let offsets = dx.iter().zip(dy).zip(dz).map(|((&dx, &dy), &dz)| [dx, dy, dz]);
        let pairs = weights.iter_mut().zip(offsets);
        match *self {
            Self::Even => pairs.for_each(|(weight, _)| *weight = 1.0),
            Self::Box { sides, measure } => {
                pairs.for_each(|(weight, at)| *weight = Self::Box { sides, measure }.of(at));
            }
            Self::Region(_) => pairs.for_each(|(weight, at)| *weight = self.of(at)),
        }
    }

    /// How far pairs of a region can be apart in any direction, with weights below `most`.
    pub(crate) fn range(&self, most: f64) -> f64 {
        match self {
            Self::Region(overlaps) => overlaps.range(most.recip() as f32),
            Self::Even | Self::Box { .. } => f64::INFINITY,
        }
    }
}
