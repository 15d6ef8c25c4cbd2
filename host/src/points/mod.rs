//! Points in memory: their domain, their coordinates, and their classes and other columns.

mod classes;
mod column;
mod on_shapes;

pub use classes::Classes;
pub(crate) use column::unused_name;
pub use column::{Column, ColumnValues};

use crate::domain::Number;
use crate::{Domain, Error, Result, Window, limits};

/// A point may be off a sphere by this share of the radius, as after rounding to three decimals.
const SPHERE_TOLERANCE: f64 = 1e-3;

/// A point this near a sphere is on it as exactly as arithmetic allows.
const ROUNDING: f64 = 1e-14;

/// Finite points that lie in a [`Domain`] or on its edge. That is a window unless they are given
/// another.
///
/// ```
/// use bluetile::{Classes, PointSet, Window};
///
/// let trees = PointSet::new(Window::UNIT, vec![[0.1, 0.2], [0.7, 1.0]])?
///     .with_classes(Classes::new(vec!["oak".into(), "elm".into()], vec![1, 0])?)?;
/// assert_eq!(trees.len(), 2);
/// assert!(PointSet::new(Window::UNIT, vec![[0.1, 1.5]]).is_err());
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct PointSet {
    domain: Domain,
    xy: Vec<[f64; 2]>,
    z: Option<Vec<f64>>,
    classes: Option<Classes>,
    columns: Vec<Column>,
}

impl PointSet {
    /// Points in the plane.
    ///
    /// # Errors
    ///
    /// If a point is outside the window or not finite, or there are more than
    /// [`limits::MAX_POINTS`].
    pub fn new(window: Window, xy: Vec<[f64; 2]>) -> Result<Self> {
        limits::check_points(xy.len() as u64)?;
        if let Some(index) = xy.iter().position(|&point| !window.covers(point)) {
            let [x, y] = xy[index].map(Number);
            let cause = format!("({x}, {y}) is outside the window {window}");
            return Err(Error::input(format_args!("point {}", index + 1), cause));
        }
        Ok(Self { domain: window.into(), xy, z: None, classes: None, columns: Vec::new() })
    }

    /// Adds a third coordinate, which the window does not bound. The domain is then the window.
    ///
    /// # Errors
    ///
    /// Unless there is one finite value per point.
    pub fn with_z(self, z: Vec<f64>) -> Result<Self> {
        self.check_length("z values", z.len())?;
        if let Some(index) = z.iter().position(|z| !z.is_finite()) {
            return Err(Error::input(format_args!("point {}", index + 1), "z is not finite"));
        }
        Ok(Self { z: Some(z), domain: self.window().into(), ..self })
    }

    /// Says where the points live.
    ///
    /// # Errors
    ///
    /// If a point is not in the domain, or the domain is in space and the points have no z.
    pub fn with_domain(self, domain: Domain) -> Result<Self> {
        if domain.axes() == 3 && self.z.is_none() {
            return Err(Error::Argument(format!(
                "points in {domain} need a z, and these have none"
            )));
        }
        if let Some(index) = (0..self.len()).find(|&index| !domain.covers(self.position(index))) {
            let [x, y, z] = self.position(index).map(Number);
            let z = if domain.axes() == 3 { format!(", {z}") } else { String::new() };
            let cause = format!("({x}, {y}{z}) is not in {domain}");
            return Err(Error::input(format_args!("point {}", index + 1), cause));
        }
        Ok(Self { domain, ..self })
    }

    /// Puts the points on the sphere around the origin that they lie on but for rounding. Without a
    /// `radius`, it is their median distance from the origin.
    ///
    /// ```
    /// use bluetile::{PointSet, Window};
    ///
    /// let square = Window::new([-2.0; 2], [2.0; 2])?;
    /// let poles = PointSet::new(square, vec![[0.0; 2]; 2])?.with_z(vec![-2.0, 2.0])?;
    /// assert_eq!(poles.on_sphere(None)?.domain().measure(), 16.0 * std::f64::consts::PI);
    /// # Ok::<(), bluetile::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no z, or a point is off the sphere by over a thousandth of its radius.
    pub fn on_sphere(mut self, radius: Option<f64>) -> Result<Self> {
        let Some(mut z) = self.z.take() else {
            return Err(unfit("it has no z, which a sphere needs"));
        };
        let distance = |(&[x, y], &z): (&[f64; 2], &f64)| libm::hypot(libm::hypot(x, y), z);
        let distances: Vec<f64> = self.xy.iter().zip(&z).map(distance).collect();
        let median = || {
            let mut sorted = distances.clone();
            sorted.sort_unstable_by(f64::total_cmp);
            sorted.get(sorted.len() / 2).copied().filter(|&median| median > 0.0).unwrap_or(1.0)
        };
        let radius = radius.unwrap_or_else(median);
        let domain = Domain::sphere(radius)?;
        for (index, (([x, y], z), distance)) in
            self.xy.iter_mut().zip(&mut z).zip(distances).enumerate()
        {
            let off = (distance / radius - 1.0).abs();
            if off > SPHERE_TOLERANCE {
                let cause =
                    format!("it is {} from the origin, and so not on {domain}", Number(distance));
                return Err(Error::input(format_args!("point {}", index + 1), cause));
            }
            if off > ROUNDING || !domain.window().covers([*x, *y]) {
                [*x, *y, *z] = domain.project([*x, *y, *z]);
            }
        }
        Ok(Self { domain, z: Some(z), ..self })
    }

    /// Puts each point in a class.
    ///
    /// # Errors
    ///
    /// Unless there is one class per point.
    pub fn with_classes(self, classes: Classes) -> Result<Self> {
        self.check_length("classes", classes.indices().len())?;
        Ok(Self { classes: Some(classes), ..self })
    }

    /// Adds a column, or replaces the one that has this name.
    ///
    /// # Errors
    ///
    /// Unless there is one value per point.
    pub fn with_column(mut self, name: impl Into<String>, values: ColumnValues) -> Result<Self> {
        let column = Column { name: name.into(), values };
        self.check_length(&format!("values of {}", column.name), column.values.len())?;
        match self.columns.iter_mut().find(|own| own.name == column.name) {
            Some(own) => *own = column,
            None => self.columns.push(column),
        }
        Ok(self)
    }

    /// The points upside down in their window, for coordinates whose y pointed down. They leave
    /// any region or mesh behind.
    #[must_use]
    pub fn flipped(mut self) -> Self {
        let (low, high) = (self.window().min()[1], self.window().max()[1]);
        self.xy.iter_mut().for_each(|[_, y]| *y = (low + (high - *y)).clamp(low, high));
        if self.domain.region().is_some() || self.domain.mesh().is_some() {
            self.domain = self.window().into();
        }
        self
    }

    /// The points at `indices`, each with all that is known of it.
    pub(crate) fn select(&self, indices: &[u32]) -> Self {
        Self {
            domain: self.domain.clone(),
            xy: pick(&self.xy, indices),
            z: self.z.as_deref().map(|z| pick(z, indices)),
            classes: self.classes.as_ref().map(|classes| classes.select(indices)),
            columns: self.columns.iter().map(|column| column.select(indices)).collect(),
        }
    }

    /// These points moved to the first of `xy`, in their window. Any further ones are in the class
    /// `added`, have a z of 0 and lack the other values.
    pub(crate) fn moved_to(&self, xy: Vec<[f64; 2]>) -> Result<Self> {
        self.moved_within(&self.window().into(), xy)
    }

    /// [`moved_to`](Self::moved_to) places that are known to be in `domain`.
    pub(crate) fn moved_within(&self, domain: &Domain, xy: Vec<[f64; 2]>) -> Result<Self> {
        let count = xy.len();
        let (mut z, mut classes, mut columns) =
            (self.z.clone(), self.classes.clone(), self.columns.clone());
        z.iter_mut().for_each(|z| z.resize(count, 0.0));
        classes.iter_mut().for_each(|classes| classes.extend(count, "added"));
        columns.iter_mut().for_each(|column| column.values.pad(count));
        Ok(Self { z, classes, columns, domain: domain.clone(), ..Self::new(domain.window(), xy)? })
    }

    fn check_length(&self, what: &str, length: usize) -> Result<()> {
        if length != self.len() {
            return Err(Error::Argument(format!("{length} {what} for {} points", self.len())));
        }
        Ok(())
    }

    /// Where the points live.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The rectangle that holds the points, seen from above.
    pub fn window(&self) -> Window {
        self.domain.window()
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.xy.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.xy.is_empty()
    }

    /// The first two coordinates of each point.
    pub fn xy(&self) -> &[[f64; 2]] {
        &self.xy
    }

    /// The third coordinate of each point, if the set is three-dimensional.
    pub fn z(&self) -> Option<&[f64]> {
        self.z.as_deref()
    }

    /// All three coordinates of a point. Without a z, the third is 0.
    pub(crate) fn position(&self, index: usize) -> [f64; 3] {
        let [x, y] = self.xy[index];
        [x, y, self.z.as_ref().map_or(0.0, |z| z[index])]
    }

    /// The class of each point, if the set has classes.
    pub fn classes(&self) -> Option<&Classes> {
        self.classes.as_ref()
    }

    /// The columns other than the coordinates and the class.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The domain to measure the points in. One that was given stands, but a window whose points
    /// differ in z becomes a box: the unit cube if they fit, and otherwise as high as they are. A
    /// `z_range` makes a box of that height.
    pub(crate) fn filled_domain(&self, z_range: Option<[f64; 2]>) -> Result<Domain> {
        let window = self.window();
        match self.domain.region() {
            Some(region) if !region.is_in_degrees() && z_range.is_none() => {
                return Ok(self.domain.clone());
            }
            _ => self.check_fills_window("measuring pairs")?,
        }
        let refuse = |cause: &str| Err(Error::Argument(format!("{cause}; leave out `z_range`")));
        let z = match (self.z(), z_range) {
            (None, Some(_)) => return refuse("the points have no z"),
            (_, Some(_)) if self.domain.radius().is_some() => return refuse("a sphere is no box"),
            (Some(z), _) if z_range.is_some() || self.domain.axes() == 2 => z,
            _ => return Ok(self.domain.clone()),
        };
        let (low, high) =
            z.iter().fold((f64::MAX, f64::MIN), |(low, high), &z| (low.min(z), high.max(z)));
        match z_range {
            Some([from, to]) if from <= low && high <= to => Domain::cuboid(window, [from, to]),
            Some(range) => {
                let [from, to, low, high] = [range[0], range[1], low, high].map(Number);
                Err(Error::Argument(format!(
                    "z runs from {low} to {high}, which the range {from},{to} does not hold"
                )))
            }
            None if low >= high => Ok(window.into()),
            None if window == Window::UNIT && low >= 0.0 && high <= 1.0 => {
                Domain::cuboid(window, [0.0, 1.0])
            }
            None => Domain::cuboid(window, [low, high]),
        }
    }
}

/// The error of a measure that does not apply to some points.
pub(crate) fn unfit(cause: impl std::fmt::Display) -> Error {
    Error::input("the point set", cause)
}

fn pick<T: Clone>(values: &[T], indices: &[u32]) -> Vec<T> {
    indices.iter().map(|&index| values[index as usize].clone()).collect()
}
