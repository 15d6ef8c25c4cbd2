//! Benchmarks of `optimize`.

fn main() {}
