//! End-to-end tests of `texture`.
