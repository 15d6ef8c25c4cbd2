//! Where points live, and all that depends on the shape of that place: its measure, its spacings,
//! what it covers, a random place in it, the nearest place in it, and the weights of its edges.
//!
//! A job works in a [`Frame`], which is a [`Domain`] in the job's own unit of length.

mod borders;
pub(crate) mod box_tree;
mod frame;
mod mesh;
mod region;
mod scatter;
mod shape;
mod spacing;
pub(crate) mod vector3;
mod window;

pub(crate) use borders::Borders;
pub(crate) use frame::{EdgeWeights, Frame};
pub use mesh::Mesh;
pub use region::Region;
pub(crate) use region::{Edge, Ring};
pub(crate) use scatter::{Scatter, Spot};
pub use shape::Domain;
pub(crate) use spacing::{HEXAGONAL, ball, hexagonal_spacing, shell, side_of};
pub(crate) use window::Number;
pub use window::{Boundary, Window};
