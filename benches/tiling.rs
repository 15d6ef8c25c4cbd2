//! Benchmarks of `tiling`.

fn main() {}
