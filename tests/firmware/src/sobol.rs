//! Sobol samples and the warps.
