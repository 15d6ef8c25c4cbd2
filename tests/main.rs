//! End-to-end tests of the `bluetile` command, and the publications' figures.

mod analyze;
mod common;
mod export;
mod lookup;
mod optimize;
mod sample;
mod stored;
mod synth;
mod texture;
mod tiling;
mod usage;
