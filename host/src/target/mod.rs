//! What a pattern is like, apart from its points: curves, spectra and pair correlations. Analysis
//! writes these, and synthesis and baking read them.

pub(crate) mod correlation;
mod curve;
mod curve_file;
pub(crate) mod knots;
pub(crate) mod offsets;
pub(crate) mod periodogram;
mod spectrum;

pub use correlation::Correlation;
pub use curve::{Abscissa, Curve};
pub use periodogram::Periodogram;
pub use spectrum::Spectrum;
