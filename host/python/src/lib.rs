//! `bluetile._native`, the compiled half of the Python package.
//!
//! The package's functions hold the signatures and the documentation, and bring arrays into one plain
//! form. Each hands its arguments, as a dictionary, to its namesake here, which calls the library.

mod analyze;
mod arrange;
mod dither;
mod errors;
mod inputs;
mod job;
mod keywords;
mod optimize;
mod outputs;
mod sample;
mod scatter;
mod sequences;
mod stipple;
mod synth;
mod texture;
mod tiling;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::{
        analyze::{Report, analyze},
        arrange::{convert, latinize, partition, rank},
        dither::{dither, mask},
        optimize::optimize,
        sample::sample,
        sequences::{art_samples, sobol_samples},
        stipple::stipple,
        synth::synth,
        texture::{Texture, build_texture, read_texture},
        tiling::{pack, tiling},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
