//! The rectangle in which points live.

use std::fmt;

use super::spacing::HEXAGONAL;
use crate::{Error, Result};

/// A rectangle in the user's units, with a finite, positive area.
///
/// Points that bluetile makes stay below its upper edges. Points that it reads may lie on any edge.
///
/// ```
/// let window = bluetile::Window::new([-1.0, 0.0], [3.0, 2.0])?;
/// assert_eq!((window.size(), window.area()), ([4.0, 2.0], 8.0));
/// assert_eq!(window.mean_spacing(32), 0.5);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    min: [f64; 2],
    max: [f64; 2],
}

impl Window {
    /// The unit square.
    pub const UNIT: Self = Self { min: [0.0; 2], max: [1.0; 2] };

    /// The rectangle between two corners.
    ///
    /// # Errors
    ///
    /// If it is empty, a corner is not finite, or the area is outside the range of `f64`.
    pub fn new(min: [f64; 2], max: [f64; 2]) -> Result<Self> {
        let window = Self { min, max };
        let cause = if !min.iter().chain(&max).all(|edge| edge.is_finite()) {
            "is not finite"
        } else if min[0] >= max[0] || min[1] >= max[1] {
            "is empty: it needs X0 < X1 and Y0 < Y1"
        } else if !window.area().is_normal() {
            "has an area too large or too small to compute with; use other units"
        } else {
            return Ok(window);
        };
        Err(Error::Argument(format!("the window {window} {cause}")))
    }

    /// The lower corner.
    pub fn min(&self) -> [f64; 2] {
        self.min
    }

    /// The upper corner.
    pub fn max(&self) -> [f64; 2] {
        self.max
    }

    /// The width and the height.
    pub fn size(&self) -> [f64; 2] {
        [self.max[0] - self.min[0], self.max[1] - self.min[1]]
    }

    /// The width times the height.
    pub fn area(&self) -> f64 {
        self.size()[0] * self.size()[1]
    }

    /// Whether `point` lies inside or on an edge.
    pub fn covers(&self, point: [f64; 2]) -> bool {
        (0..2).all(|axis| (self.min[axis]..=self.max[axis]).contains(&point[axis]))
    }

    /// The side of the square that each of `count` points has to itself.
    pub fn mean_spacing(&self, count: u64) -> f64 {
        self.area().sqrt() / (count as f64).sqrt()
    }

    /// The distance between neighbours if `count` points formed a hexagonal lattice: the unit of
    /// the quality measures.
    pub fn hexagonal_spacing(&self, count: u64) -> f64 {
        self.mean_spacing(count) * HEXAGONAL
    }
}

impl Default for Window {
    fn default() -> Self {
        Self::UNIT
    }
}

/// `X0,Y0,X1,Y1`.
impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x0, y0, x1, y1] = [self.min[0], self.min[1], self.max[0], self.max[1]].map(Number);
        write!(f, "{x0},{y0},{x1},{y1}")
    }
}

/// What happens at the edges of a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// Opposite edges are joined, so the points tile the plane.
    Torus,
    /// Nothing lies beyond the edges.
    Bounded,
}

/// Shows a number exactly, and without the hundreds of zeros that `{}` gives extreme ones.
pub(crate) struct Number(pub(crate) f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = self.0 == 0.0 || (1e-5..1e15).contains(&self.0.abs());
        if plain { write!(f, "{}", self.0) } else { write!(f, "{:e}", self.0) }
    }
}
