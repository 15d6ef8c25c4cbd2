//! The kinds of place that points can fill.

use std::f64::consts::{PI, TAU};
use std::fmt;

use super::spacing::hexagonal_spacing;
use super::vector3::{length, sub};
use super::window::{Number, Window};
use super::{Mesh, Region};
use crate::job::Random;
use crate::{Error, Result};

/// Where points live, in the user's units: a rectangle, a [`Region`], a box, or the surface of a
/// sphere or of a [`Mesh`].
///
/// Distances are straight lines, on a surface too. Within such a distance a sphere has exactly as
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
    Region(Region),
    Mesh(Mesh),
}

impl From<Window> for Domain {
    fn from(window: Window) -> Self {
        Self { window, shape: Shape::Rectangle }
    }
}

impl From<Region> for Domain {
    fn from(region: Region) -> Self {
        Self { window: region.window(), shape: Shape::Region(region) }
    }
}

impl From<Mesh> for Domain {
    fn from(mesh: Mesh) -> Self {
        Self { window: mesh.window(), shape: Shape::Mesh(mesh) }
    }
}

impl Domain {
    /// A point within this share of a sphere's radius, or of a mesh's diagonal, is on it.
    pub(crate) const ON_SURFACE: f64 = 1e-9;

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

    /// The region, if it is one.
    pub fn region(&self) -> Option<&Region> {
        if let Shape::Region(region) = &self.shape { Some(region) } else { None }
    }

    /// The mesh, if it is one.
    pub fn mesh(&self) -> Option<&Mesh> {
        if let Shape::Mesh(mesh) = &self.shape { Some(mesh) } else { None }
    }

    /// 2 for a surface, and 3 for a volume.
    pub fn dimensions(&self) -> usize {
        match self.shape {
            Shape::Rectangle | Shape::Sphere { .. } | Shape::Region(_) | Shape::Mesh(_) => 2,
            Shape::Cuboid { .. } => 3,
        }
    }

    /// The area of a surface, or the volume of a box.
    pub fn measure(&self) -> f64 {
        match self.shape {
            Shape::Rectangle => self.window.area(),
            Shape::Cuboid { z } => self.window.area() * (z[1] - z[0]),
            Shape::Sphere { radius } => 4.0 * PI * radius * radius,
            Shape::Region(ref region) => region.area(),
            Shape::Mesh(ref mesh) => mesh.area(),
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
            Shape::Region(_) | Shape::Mesh(_) => self.measure().sqrt() / (count as f64).sqrt(),
        }
    }

    /// The distance between neighbours if `count` points were packed as densely as can be: the unit
    /// of the quality measures.
    pub fn hexagonal_spacing(&self, count: u64) -> f64 {
        self.mean_spacing(count) * hexagonal_spacing(self.dimensions())
    }

    /// Whether `point` is in the domain or on its edge. A rectangle or a region takes any z.
    pub fn covers(&self, [x, y, z]: [f64; 3]) -> bool {
        self.window.covers([x, y])
            && match self.shape {
                Shape::Rectangle => true,
                Shape::Cuboid { z: [low, high] } => (low..=high).contains(&z),
                Shape::Sphere { radius } => {
                    (length([x, y, z].map(|part| part / radius)) - 1.0).abs() <= Self::ON_SURFACE
                }
                Shape::Region(ref region) => region.covers([x, y]),
                Shape::Mesh(ref mesh) => {
                    let rounding = 4.0 * f64::EPSILON * length([x, y, z]);
                    length(sub(mesh.nearest([x, y, z]).1, [x, y, z]))
                        <= Self::ON_SURFACE * mesh.diagonal() + rounding
                }
            }
    }

    /// The number of coordinates that a point needs.
    pub(crate) fn axes(&self) -> usize {
        match self.shape {
            Shape::Rectangle | Shape::Region(_) => 2,
            Shape::Cuboid { .. } | Shape::Sphere { .. } | Shape::Mesh(_) => 3,
        }
    }

    /// The radius, if it is a sphere.
    pub(crate) fn radius(&self) -> Option<f64> {
        if let Shape::Sphere { radius } = self.shape { Some(radius) } else { None }
    }

    /// The lower and the upper corner of the box around the domain. A rectangle's has no height.
    pub(crate) fn bounds(&self) -> [[f64; 3]; 2] {
        let [low, high] = match self.shape {
            Shape::Rectangle | Shape::Region(_) => [0.0; 2],
            Shape::Mesh(ref mesh) => return mesh.bounds(),
            Shape::Cuboid { z } => z,
            Shape::Sphere { radius } => [-radius, radius],
        };
        let ([x0, y0], [x1, y1]) = (self.window.min(), self.window.max());
        [[x0, y0, low], [x1, y1, high]]
    }

    /// The place nearest to `point` that a new point may have, which is below the upper edges.
    #[inline]
    pub(crate) fn project(&self, point: [f64; 3]) -> [f64; 3] {
        match &self.shape {
            Shape::Rectangle | Shape::Cuboid { .. } => {
                let [low, high] = self.bounds();
                [0, 1, 2].map(|axis| point[axis].min(high[axis].next_down()).max(low[axis]))
            }
            Shape::Sphere { radius } => {
                let length = length(point);
                point.map(|part| (part / length).clamp(-1.0, 1.0) * radius)
            }
            Shape::Region(region) => {
                let [x, y] = region.nearest([point[0], point[1]]);
                [x, y, 0.0]
            }
            Shape::Mesh(mesh) => mesh.nearest(point).1,
        }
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
            Shape::Region(ref region) => loop {
                let (plane, window) = (region.plane(), self.window);
                let (low, size) = (plane.bounds().min(), plane.bounds().size());
                let place = [0, 1].map(|axis| low[axis] + random.unit() * size[axis]);
                if plane.contains(place) {
                    let point = region.to_user(place);
                    let share =
                        |axis: usize| (point[axis] - window.min()[axis]) / window.size()[axis];
                    break [share(0), share(1), 0.0];
                }
            },
            Shape::Mesh(ref mesh) => {
                let ([low, high], (_, place)) = (mesh.bounds(), mesh.random_place(random));
                let side = |axis: usize| (high[axis] - low[axis]).max(f64::MIN_POSITIVE);
                [0, 1, 2].map(|axis| (place[axis] - low[axis]) / side(axis))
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
            Shape::Region(_) => write!(f, "the region"),
            Shape::Mesh(_) => write!(f, "the mesh"),
        }
    }
}
