//! Benchmarks of `synth`.

fn main() {}
