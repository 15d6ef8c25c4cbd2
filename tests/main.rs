//! End-to-end tests of the `bluetile` command, and the publications' figures.

mod analyze;
mod common;
mod dither;
mod export;
mod files;
mod gpu;
mod lookup;
mod optimize;
mod rooms;
mod sample;
mod shapes;
mod sobol;
mod stipple;
mod stored;
mod synth;
mod texture;
mod tiling;
mod usage;
