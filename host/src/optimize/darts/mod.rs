//! Dart throwing: random points, each kept if it is not too near an earlier one.
//!
//! One radius in the plane goes on a [`Board`](board), which is the quickest. A [`Thrower`] takes
//! radii that differ, and any domain.

mod board;
mod border;
mod classes;
mod field;
mod rivals;
mod scatter;
mod thrower;

pub(super) use board::{fill, top_up};
pub(super) use border::{COMPASS, Line};
pub use classes::DartClass;
pub(super) use classes::check_classes;
pub(super) use field::{Field, Room};
pub(super) use scatter::scatter;
pub(super) use thrower::Thrower;

/// The radius for a given count, in hexagonal spacings. Darts jam at 0.777.
pub(super) const USUAL_RADIUS: f64 = 0.75;

/// A region that takes no more darts at this radius, in mean spacings, has no room.
pub(super) const LEAST_RADIUS: f64 = 1e-4;
