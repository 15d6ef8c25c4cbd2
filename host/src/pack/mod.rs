//! Tile packings, by construction and by search.
