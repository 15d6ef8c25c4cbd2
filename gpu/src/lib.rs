//! The compute kernels of bluetile, on wgpu.
//!
//! This crate knows kernels, not commands. The `bluetile` crate holds each kernel's CPU twin and
//! the solvers that call both, and is the one that most programs want.

pub mod descent;
pub mod device;
pub mod gaussian;
pub mod histogram;
pub mod search;
