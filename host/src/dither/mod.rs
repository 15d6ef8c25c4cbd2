//! Threshold masks as images, and images in few tones.
//!
//! [`bluetile_core::mask`] explains the terms, and has the lookups that run on any device.
//!
//! ```
//! use bluetile::dither::{self, DitherFormat, DitherOptions, MaskProfile};
//! use bluetile::files::{Channels, Image, Samples};
//! use bluetile::Silent;
//!
//! let grey = Image::new([64, 64], Channels::Gray, Samples::Eight(vec![100; 64 * 64]))?;
//! let dots = dither::dither(&grey, MaskProfile::Blue.table(), &DitherOptions::default(), &Silent)?;
//! let mut bytes = Vec::new();
//! dots.write(&mut bytes, &DitherFormat::Bin.into(), &Silent)?;
//! assert_eq!(bytes.len(), 64 * 64 / 8);
//! # Ok::<(), bluetile::Error>(())
//! ```

mod mask_image;
mod mixture;
mod palette;
mod png_rows;
mod profile;
mod quantize;
mod segments;
mod tones;
mod write;

pub use mask_image::{MaskFormat, MaskImageOptions, mask_image, write_mask};
pub use palette::Palette;
pub use profile::MaskProfile;
pub use quantize::{DitherOptions, dither};
pub use tones::{Dithered, Tones};
pub use write::{DitherFormat, DitherWriteOptions};
