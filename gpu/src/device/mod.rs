//! The device layer that all kernels share.
