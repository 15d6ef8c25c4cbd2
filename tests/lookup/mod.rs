//! End-to-end tests of `lookup`.
