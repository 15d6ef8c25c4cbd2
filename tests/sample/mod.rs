//! `bluetile sample` and `bluetile bake ldbn`.

mod amounts;
mod bake;
mod formats;
mod quality;
mod refusals;
mod stability;
