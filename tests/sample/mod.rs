//! `bluetile sample` and `bluetile bake ldbn`.

mod amounts;
mod bake;
mod bulk;
mod formats;
mod quality;
mod refusals;
mod scatter;
mod stability;
