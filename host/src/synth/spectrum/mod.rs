//! Matching a power spectrum through its differential distribution (Zhou, Huang, Wei and Wang,
//! "Point Sampling with General Noise Spectrum", 2012, Section 4.2).

mod bands;
mod fit;
mod matching;
mod planar;

pub use matching::match_spectrum;
#[cfg(test)]
pub(super) use matching::prepare;
