//! Where points live.

mod window;

pub(crate) use window::Number;
pub use window::{Boundary, Window};
