//! Points that match an example, a pair correlation or a spectrum.

mod curve;
mod spectrum;

pub use spectrum::Spectrum;
