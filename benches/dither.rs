//! Masks and dithering.

fn main() {}
