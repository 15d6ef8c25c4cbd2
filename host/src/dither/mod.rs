//! Threshold masks as images, and dithering of images with them.

mod profile;

pub use profile::MaskProfile;
