//! Ranking, partitioning and Latinizing a point set, after the appendix of Schlömer, "Non-periodic
//! corner tilings in computer graphics" (2012), at a cost near N log N.
//!
//! Distances are those in the plane, unless the points are on a mesh or [`ArrangeOptions::dimensions`]
//! is 3. A third coordinate and any columns stay with their point.

mod latin;
mod partition;
mod rank;
mod rank_in_space;

pub use latin::latinize;
pub use partition::partition;
pub use rank::rank;

use crate::domain::Frame;
use crate::domain::vector3::{NO_PERIOD, Vector3};
use crate::points::unfit;
use crate::{Boundary, Error, PointSet, Result};

/// The settings of [`rank`] and [`partition`].
///
/// ```
/// let mut options = bluetile::arrange::ArrangeOptions::default();
/// options.boundary = bluetile::Boundary::Bounded;
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ArrangeOptions {
    /// A torus by default. Only a rectangle and a box have the choice.
    pub boundary: Boundary,
    /// Picks one of many equally good results.
    pub seed: u64,
    /// Whether [`rank`] keeps the set's changes of density in every prefix, as a stipple drawing
    /// needs. Otherwise a prefix is as even as it can be. [`partition`] always keeps them.
    pub adaptive: bool,
    /// 2 by default. With 3, z is measured too, in a box that is as high as the points unless they
    /// have a domain in space.
    pub dimensions: usize,
}

impl Default for ArrangeOptions {
    fn default() -> Self {
        Self { boundary: Boundary::Torus, seed: 0, adaptive: false, dimensions: 2 }
    }
}

impl ArrangeOptions {
    /// What the edges of the window of `points` do.
    fn boundary_of(&self, points: &PointSet) -> Boundary {
        if points.domain().region().is_some() { Boundary::Bounded } else { self.boundary }
    }

    /// If `points` are measured in space: their positions in shares of the longest side of their
    /// bounds, and the period.
    fn in_space(&self, points: &PointSet) -> Result<Option<(Vec<Vector3>, Vector3)>> {
        let domain = match (self.dimensions, points.domain().mesh()) {
            (2 | 3, Some(_)) => points.domain().clone(),
            (2, None) => return Ok(None),
            (3, None) if points.z().is_none() => {
                return Err(unfit("it has no z, which `dimensions = 3` needs"));
            }
            (3, None) if points.domain().region().is_none() => points.filled_domain(None)?,
            _ => {
                return Err(Error::Argument(
                    "`dimensions` must be 2, or 3 for points that are in no region".into(),
                ));
            }
        };
        let longest = Frame::new(&domain, 1.0).size().into_iter().fold(0.0, f64::max);
        let frame = Frame::new(&domain, longest);
        let wraps = frame.boundary_of_bounds(self.boundary) == Boundary::Torus;
        let positions =
            (0..points.len()).map(|index| frame.enter(points.position(index))).collect();
        Ok(Some((positions, if wraps { frame.size() } else { NO_PERIOD })))
    }
}
