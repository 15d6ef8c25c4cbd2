//! Rows of numbers of any width.
