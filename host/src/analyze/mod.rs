//! Measures and plots of point sets.
