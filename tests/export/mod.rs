//! `bluetile export table`, `sampler` and `tiling`: what they write is compiled and run.

mod sources;
#[cfg(feature = "gpu")]
mod twins;
