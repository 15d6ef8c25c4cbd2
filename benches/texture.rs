//! Benchmarks of `texture`.

fn main() {}
