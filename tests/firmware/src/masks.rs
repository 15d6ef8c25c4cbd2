//! Masks and dithering.
