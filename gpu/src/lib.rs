//! The compute kernels of bluetile, on wgpu.
//!
//! This crate knows kernels, not commands. The `bluetile` crate holds each kernel's CPU twin and
//! the solvers that call both, and is the one that programs should use.
//!
//! Nothing here is a stable interface. The modules are public only so that `bluetile`, which depends
//! on one exact version of this crate, can reach them, and they may change in any release.

#[doc(hidden)]
pub mod descent;
#[doc(hidden)]
pub mod device;
#[doc(hidden)]
pub mod gaussian;
#[doc(hidden)]
pub mod histogram;
#[doc(hidden)]
pub mod search;
