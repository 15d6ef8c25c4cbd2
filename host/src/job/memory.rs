//! Allocations that may fail.
