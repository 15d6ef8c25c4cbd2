//! Backtracking search for tile packings.
