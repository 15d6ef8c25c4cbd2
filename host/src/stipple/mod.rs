//! Dots whose density follows an image.
