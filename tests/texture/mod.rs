//! `texture build`, `texture render` and `export texture`.

mod build;
mod folder;
mod headless;
mod pictures;
mod quality;
mod render;
mod shaders;
mod surfaces;
