//! Places that are spread evenly over a frame, at random or in a pattern.

use std::f64::consts::TAU;

use super::Frame;
use super::shape::Shape;
use super::vector3::Vector3;

/// The steps of Kronecker sequences: the golden ratio's for one axis, the plastic number's for two.
const GOLDEN: f64 = 0.618_033_988_749_894_9;
const PLASTIC: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

/// A place in a frame, and on a mesh its face.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub(crate) place: Vector3,
    pub(crate) face: u32,
}

/// A map from the unit cube onto a frame, which keeps equal shares equal.
pub(crate) struct Scatter {
    frame: Frame,
    /// The lower corners and the side of squares that cover a region, in the user's units.
    squares: (Vec<[f64; 2]>, f64),
}

impl Scatter {
    pub(crate) fn new(frame: &Frame) -> Self {
        let squares = frame.domain().region().map(|region| region.covering_squares());
        Self { frame: frame.clone(), squares: squares.unwrap_or_default() }
    }

    /// The share of the cube that has a spot.
    pub(crate) fn hit_rate(&self) -> f64 {
        let (corners, side) = &self.squares;
        let rate = |area: f64| area / (corners.len() as f64 * side * side);
        self.frame.domain().region().map_or(1.0, |region| rate(region.area()))
    }

    /// The spot for three fractions below 1, unless they miss a region.
    #[inline]
    pub(crate) fn spot(&self, [u, v, w]: [f64; 3]) -> Option<Spot> {
        let (frame, size, mut face) = (&self.frame, self.frame.size(), 0);
        let place = match &frame.domain().shape {
            Shape::Rectangle => [v * size[0], u * size[1], 0.0],
            Shape::Cuboid { .. } => [w * size[0], v * size[1], u * size[2]],
            Shape::Sphere { .. } => {
                let (ring, (sin, cos)) = ((u * (1.0 - u)).sqrt(), libm::sincos(TAU * v));
                [0.5 + ring * cos, 0.5 + ring * sin, u].map(|share| share * size[0])
            }
            Shape::Region(region) => {
                let (corners, side) = &self.squares;
                let [x, y] = *corners.get((u * corners.len() as f64) as usize)?;
                let point = [x + v * side, y + w * side];
                region.contains(point).then(|| frame.enter([point[0], point[1], 0.0]))?
            }
            Shape::Mesh(mesh) => {
                let point;
                (face, point) = mesh.place_at([u, v, w]);
                frame.enter(point)
            }
        };
        Some(Spot { place, face })
    }

    /// About `count` spots with no clumps and no rows, of which near ones follow each other.
    pub(crate) fn even(&self, count: usize) -> Vec<Spot> {
        /// A region that is all hairs gets fewer spots.
        const MAX_TRIES: f64 = (1 << 24) as f64;
        let steps = match self.frame.domain().shape {
            Shape::Rectangle | Shape::Sphere { .. } => [GOLDEN, 0.0],
            Shape::Cuboid { .. } | Shape::Region(_) | Shape::Mesh(_) => PLASTIC,
        };
        let tries = (count as f64 / self.hit_rate()).min(MAX_TRIES) as u32;
        let spot = |index: u32| {
            let index = f64::from(index) + 0.5;
            let [v, w] = steps.map(|step| index * step - f64::from((index * step) as u32));
            self.spot([index / f64::from(tries), v, w])
        };
        (0..tries).filter_map(spot).collect()
    }
}
