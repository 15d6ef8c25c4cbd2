//! Blue-noise points and non-repeating tilings: the desktop half of bluetile.
//!
//! This crate optimises, bakes, measures and writes. The lookups that run anywhere, from a
//! microcontroller up, are in [`bluetile_core`], which is re-exported.
//!
//! ```
//! use bluetile::files::PointFormat;
//! use bluetile::sample::{Method, Sample};
//! use bluetile::{Amount, Silent, Window};
//!
//! let sample = Sample::new(Method::default(), Window::UNIT, Amount::Count(4096), 0)?;
//! let mut picture = Vec::new();
//! sample.write(&mut picture, &PointFormat::Png.into(), &Silent)?;
//! assert!(picture.starts_with(b"\x89PNG"));
//! # Ok::<(), bluetile::Error>(())
//! ```
//!
//! Jobs run on rayon's current thread pool, and give the same bytes on any number of threads.
//!
//! A job takes its settings as a struct named after it, such as [`optimize::OptimizeOptions`]. These
//! may gain fields, so start from `default`, `from` or `new`, and assign the ones that you need. A
//! long job also takes a [`Progress`].
//!
//! # Features
//!
//! `gpu` and `cli` are on by default.
//!
//! - `gpu`: the GPU back end. Without it [`Backend::Auto`] is the CPU, and [`Backend::Gpu`] an error.
//! - `cli`: the `bluetile` command.
//! - `request`: what the command shares with the Python module. For their sake some enums implement
//!   clap's `ValueEnum`. Those implementations, like the items hidden from these pages, are no part
//!   of the stable interface.

pub mod analyze;
pub mod arrange;
pub mod backend;
pub mod bake;
mod density;
pub mod dither;
mod domain;
mod error;
pub mod export;
pub mod files;
mod geometry;
mod job;
pub mod optimize;
pub mod pack;
mod plot;
mod points;
#[cfg(feature = "request")]
#[doc(hidden)]
#[allow(missing_docs, reason = "its fields are the settings, which the manual describes")]
pub mod request;
pub mod sample;
pub mod stipple;
pub mod synth;
mod target;
pub mod texture;
pub mod tiling;

pub use backend::Backend;
pub use bluetile_core;
pub use density::{DensityMap, Tone, ToneCurve};
pub use domain::{Boundary, Domain, Mesh, Region, Window};
pub use error::{Error, Result};
pub use job::{Amount, Progress, Shortfall, Silent, Stop, core_seed, limits};
pub use points::{Classes, Column, ColumnValues, PointSet};
