//! Sobol samples.

fn main() {}
