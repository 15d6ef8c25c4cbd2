//! Benchmarks of `lookup`.

fn main() {}
