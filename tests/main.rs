//! End-to-end tests of the `bluetile` command, and the publications' figures.

mod analyze;
mod common;
mod optimize;
mod sample;
mod tiling;
