//! Blue-noise threshold masks that never repeat, and ordered dithering with them.
//!
//! A *mask* gives each pixel a threshold. To *dither* is to show a tone by turning on the pixels
//! whose threshold is below it. In a blue-noise mask those pixels are evenly spread, whatever the
//! tone. This one is laid from [corner tiles](crate::tiling), so it has no period.
//!
//! ```
//! use bluetile_core::mask::{BitOrder, Levels, Mask, MaskTable, PackedFormat};
//!
//! const MASK: Mask = Mask::new(MaskTable::SMALL, 0);
//!
//! // Row 17 of a picture, for a display of one bit a pixel.
//! let (greys, mut bits) = ([64; 128], [0; 16]);
//! let format = PackedFormat::new(Levels::TWO, 1, BitOrder::MsbFirst)?;
//! MASK.dither_row_packed([0, 17], &greys, format, &mut bits)?;
//!
//! // There is no state: one pixel alone comes out the same.
//! assert_eq!(MASK.dither([0, 17], 64, Levels::TWO), bits[0] >> 7);
//! # Ok::<(), bluetile_core::Error>(())
//! ```
//!
//! With the feature `embedded-graphics`, `DitherTarget` dithers whatever is drawn on a display.

#[cfg(feature = "embedded-graphics")]
mod draw_target;
mod levels;
mod lookup;
mod packed;
mod rows;
mod table;

#[cfg(feature = "embedded-graphics")]
pub use draw_target::{DitherColor, DitherTarget};
pub use levels::Levels;
pub use lookup::Mask;
pub use packed::{BitOrder, PackedFormat};
pub use table::MaskTable;
