//! The kinds of place that points can fill.

use std::f64::consts::{PI, TAU};
use std::fmt;

use super::spacing::hexagonal_spacing;
use super::window::{Number, Window};
use crate::job::Random;
use crate::{Error, Result};

/// A point within this share of the radius from a sphere is on it.
const ON_SPHERE: f64 = 1e-9;

/// Where points live, in the user's units: a rectangle, a box or the surface of a sphere.
///
/// Distances are straight lines, on a sphere too. Within such a distance a sphere has exactly as
/// much area as the plane, so the plane's measures and spacings hold on it.
///
/// ```
/// use bluetile::{Domain, Window};
///
/// let cube = Domain::cuboid(Window::UNIT, [0.0, 1.0])?;
/// assert_eq!((cube.dimensions(), cube.mean_spacing(8)), (3, 0.5));
/// let globe = Domain::sphere(1.0)?;
/// assert_eq!(globe.dimensions(), 2);
/// assert!(globe.covers([0.6, 0.0, -0.8]) && !globe.covers([0.0; 3]));
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    /// The domain as seen from above.
    window: Window,
    pub(super) shape: Shape,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Rectangle,
    Cuboid { z: [f64; 2] },
    Sphere { radius: f64 },
}

impl From<Window> for Domain {
    fn from(window: Window) -> Self {
        Self { window, shape: Shape::Rectangle }
    }
}

impl Domain {
    /// The box over `window` whose z runs from `z[0]` to `z[1]`.
    ///
    /// # Errors
    ///
    /// Unless z rises by a finite length.
    pub fn cuboid(window: Window, z: [f64; 2]) -> Result<Self> {
        if !(z[0] < z[1] && (z[1] - z[0]).is_finite()) {
            let [from, to] = z.map(Number);
            let message =
                format!("z must rise by a finite length, and not run from {from} to {to}");
            return Err(Error::Argument(message));
        }
        Ok(Self { window, shape: Shape::Cuboid { z } })
    }

    /// The surface of the sphere around the origin.
    ///
    /// # Errors
    ///
    /// Unless `radius` is a length above 0.
    pub fn sphere(radius: f64) -> Result<Self> {
        let window = Window::new([-radius; 2], [radius; 2]).map_err(|_| {
            let radius = Number(radius);
            Error::Argument(format!("the sphere's radius must be a length above 0, not {radius}"))
        })?;
        Ok(Self { window, shape: Shape::Sphere { radius } })
    }

    /// The rectangle that holds the domain, seen from above.
    pub fn window(&self) -> Window {
        self.window
    }

    /// 2 for a surface, and 3 for a volume.
    pub fn dimensions(&self) -> usize {
        match self.shape {
            Shape::Rectangle | Shape::Sphere { .. } => 2,
            Shape::Cuboid { .. } => 3,
        }
    }

    /// The area of a surface, or the volume of a box.
    pub fn measure(&self) -> f64 {
        match self.shape {
            Shape::Rectangle => self.window.area(),
            Shape::Cuboid { z } => self.window.area() * (z[1] - z[0]),
            Shape::Sphere { radius } => 4.0 * PI * radius * radius,
        }
    }

    /// The side of the square, or the cube, that each of `count` points has to itself.
    pub fn mean_spacing(&self, count: u64) -> f64 {
        // Roots come first, since a volume can be past the range of `f64`.
        match self.shape {
            Shape::Rectangle => self.window.mean_spacing(count),
            Shape::Cuboid { z } => {
                libm::cbrt(self.window.area()) * libm::cbrt((z[1] - z[0]) / count as f64)
            }
            Shape::Sphere { radius } => 2.0 * radius * (PI / count as f64).sqrt(),
        }
    }

    /// The distance between neighbours if `count` points were packed as densely as can be: the unit
    /// of the quality measures.
    pub fn hexagonal_spacing(&self, count: u64) -> f64 {
        self.mean_spacing(count) * hexagonal_spacing(self.dimensions())
    }

    /// Whether `point` is in the domain or on its edge. A rectangle takes any z.
    pub fn covers(&self, [x, y, z]: [f64; 3]) -> bool {
        self.window.covers([x, y])
            && match self.shape {
                Shape::Rectangle => true,
                Shape::Cuboid { z: [low, high] } => (low..=high).contains(&z),
                Shape::Sphere { radius } => {
                    (length([x, y, z].map(|part| part / radius)) - 1.0).abs() <= ON_SPHERE
                }
            }
    }

    /// The number of coordinates that a point needs.
    pub(crate) fn axes(&self) -> usize {
        match self.shape {
            Shape::Rectangle => 2,
            Shape::Cuboid { .. } | Shape::Sphere { .. } => 3,
        }
    }

    /// The radius, if it is a sphere.
    pub(crate) fn radius(&self) -> Option<f64> {
        if let Shape::Sphere { radius } = self.shape { Some(radius) } else { None }
    }

    /// The lower and the upper corner of the box around the domain. A rectangle's has no height.
    pub(crate) fn bounds(&self) -> [[f64; 3]; 2] {
        let [low, high] = match self.shape {
            Shape::Rectangle => [0.0; 2],
            Shape::Cuboid { z } => z,
            Shape::Sphere { radius } => [-radius, radius],
        };
        let ([x0, y0], [x1, y1]) = (self.window.min(), self.window.max());
        [[x0, y0, low], [x1, y1, high]]
    }

    /// The place nearest to `point` that a new point may have, which is below the upper edges.
    #[inline]
    pub(crate) fn project(&self, point: [f64; 3]) -> [f64; 3] {
        if let Shape::Sphere { radius } = self.shape {
            let length = length(point);
            return point.map(|part| (part / length).clamp(-1.0, 1.0) * radius);
        }
        let [low, high] = self.bounds();
        [0, 1, 2].map(|axis| point[axis].min(high[axis].next_down()).max(low[axis]))
    }

    /// A place that is as likely anywhere in the domain, in shares of the sides of its bounds.
    pub(crate) fn random_fractions(&self, random: &mut Random) -> [f64; 3] {
        match self.shape {
            Shape::Rectangle => [random.unit(), random.unit(), 0.0],
            Shape::Cuboid { .. } => [(); 3].map(|()| random.unit()),
            Shape::Sphere { .. } => {
                // Archimedes: zones of equal height have equal areas.
                let (z, (sin, cos)) =
                    (2.0 * random.unit() - 1.0, libm::sincos(TAU * random.unit()));
                let ring = (1.0 - z * z).sqrt();
                [ring * cos, ring * sin, z].map(|part| 0.5 + 0.5 * part)
            }
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let window = self.window;
        match self.shape {
            Shape::Rectangle => write!(f, "the window {window}"),
            Shape::Cuboid { z: [from, to] } => {
                write!(f, "the box over {window} from z = {} to {}", Number(from), Number(to))
            }
            Shape::Sphere { radius } => write!(f, "the sphere of radius {}", Number(radius)),
        }
    }
}

fn length(vector: [f64; 3]) -> f64 {
    vector.iter().map(|part| part * part).sum::<f64>().sqrt()
}
