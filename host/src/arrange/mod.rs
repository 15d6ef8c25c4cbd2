//! Ranking, partitioning and Latinizing a point set, after the appendix of Schlömer, "Non-periodic
//! corner tilings in computer graphics" (2012), at a cost near N log N.
//!
//! Distances are those in the plane. A third coordinate and any columns stay with their point.

mod latin;
mod partition;
mod rank;

pub use latin::latinize;
pub use partition::partition;
pub use rank::rank;

use crate::{Boundary, PointSet, Result};

/// The settings of [`rank`] and [`partition`].
///
/// ```
/// let mut options = bluetile::arrange::ArrangeOptions::default();
/// options.boundary = bluetile::Boundary::Bounded;
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ArrangeOptions {
    /// A torus by default.
    pub boundary: Boundary,
    /// Picks one of many equally good results.
    pub seed: u64,
    /// Whether [`rank`] keeps the set's changes of density in every prefix, as a stipple drawing
    /// needs. Otherwise a prefix is as even as it can be. [`partition`] always keeps them.
    pub adaptive: bool,
}

impl Default for ArrangeOptions {
    fn default() -> Self {
        Self { boundary: Boundary::Torus, seed: 0, adaptive: false }
    }
}

/// The positions `xy`, of which the i-th has the z and class of point `source(i)` of `points`.
pub(crate) fn rebuild(
    points: &PointSet,
    xy: Vec<[f64; 2]>,
    source: impl Fn(usize) -> usize,
) -> Result<PointSet> {
    points.select(&Vec::from_iter((0..points.len()).map(|place| source(place) as u32))).moved_to(xy)
}
