//! Stipples, and the images that they are made from.
