//! Learning a pair correlation from examples, and matching one (Öztireli and Gross 2012). Distances
//! are in hexagonal spacings.

mod directions;
mod examples;
mod fit;
mod gaps;
mod matching;
mod offset_fit;

pub use examples::ExampleOptions;
pub use matching::match_correlation;
#[cfg(test)]
pub(super) use matching::prepare;
