//! What every job shares: how much it is to make, its limits, its random streams, and how it
//! reports, stops and falls short.

mod amount;
pub mod limits;
pub(crate) mod memory;
pub(crate) mod parallel;
mod progress;
mod random;
mod shortfall;
pub(crate) mod streams;

pub use amount::Amount;
pub(crate) use progress::{Deadline, check_cancelled};
pub use progress::{Progress, Silent};
pub(crate) use random::Random;
pub use random::core_seed;
pub use shortfall::{Shortfall, Stop};
