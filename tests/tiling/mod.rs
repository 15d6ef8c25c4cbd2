//! End-to-end tests of `tiling`.
