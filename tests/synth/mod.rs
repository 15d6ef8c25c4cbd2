//! End-to-end tests of `synth`. They measure its output by brute force, with none of its code.

mod examples;
mod pattern;
mod refusals;
mod spectra;
