//! End-to-end tests of `analyze`.
