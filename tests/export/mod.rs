//! `bluetile export`: what it writes is compiled, run and compared with core.

mod browser;
mod cases;
pub(crate) mod device;
mod meadow;
mod programs;
mod sources;
mod twin;
mod twins;
