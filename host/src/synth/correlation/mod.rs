//! Learning a pair correlation from examples, and matching one (Öztireli and Gross 2012). Distances
//! are in hexagonal spacings.

mod examples;
mod fit;
mod gaps;
mod matching;

pub use examples::ExampleOptions;
pub use matching::match_correlation;
#[cfg(test)]
pub(super) use matching::prepare;
