//! Points in memory, with their window and, where they have them, a third coordinate and classes.

use crate::domain::Number;
use crate::{Error, Result, Window, limits};

/// Finite points that lie in a window or on its edge.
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
    window: Window,
    xy: Vec<[f64; 2]>,
    z: Option<Vec<f64>>,
    classes: Option<Classes>,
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
        Ok(Self { window, xy, z: None, classes: None })
    }

    /// Adds a third coordinate, which the window does not bound.
    ///
    /// # Errors
    ///
    /// Unless there is one finite value per point.
    pub fn with_z(self, z: Vec<f64>) -> Result<Self> {
        self.check_length("z values", z.len())?;
        if let Some(index) = z.iter().position(|z| !z.is_finite()) {
            return Err(Error::input(format_args!("point {}", index + 1), "z is not finite"));
        }
        Ok(Self { z: Some(z), ..self })
    }

    /// Puts each point in a class.
    ///
    /// # Errors
    ///
    /// Unless there is one class per point.
    pub fn with_classes(self, classes: Classes) -> Result<Self> {
        self.check_length("classes", classes.indices.len())?;
        Ok(Self { classes: Some(classes), ..self })
    }

    fn check_length(&self, what: &str, length: usize) -> Result<()> {
        if length != self.len() {
            return Err(Error::Argument(format!("{length} {what} for {} points", self.len())));
        }
        Ok(())
    }

    /// The rectangle that holds the points.
    pub fn window(&self) -> Window {
        self.window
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

    /// The class of each point, if the set has classes.
    pub fn classes(&self) -> Option<&Classes> {
        self.classes.as_ref()
    }
}

/// Named classes, such as species, and the class of each point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Classes {
    names: Vec<String>,
    indices: Vec<u32>,
}

impl Classes {
    /// Point `i` is of class `names[indices[i]]`.
    ///
    /// # Errors
    ///
    /// If an index has no name.
    pub fn new(names: Vec<String>, indices: Vec<u32>) -> Result<Self> {
        if let Some(index) = indices.iter().find(|&&index| index as usize >= names.len()) {
            let count = names.len();
            return Err(Error::Argument(format!("class {index} is not among the {count} names")));
        }
        Ok(Self { names, indices })
    }

    /// The name of each class.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// For each point, the place of its class in [`names`](Self::names).
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }
}
