//! Neighbour search and triangulation.
