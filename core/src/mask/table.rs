//! The thresholds of a complete set of corner tiles.

use core::fmt;
use core::num::{NonZeroU16, NonZeroU32};

use crate::table_file::{self, built_in};
use crate::{Error, TableKind};

/// The thresholds of every tile over some number of corner colours. It borrows its bytes.
///
/// ```
/// use bluetile_core::mask::MaskTable;
///
/// let table = MaskTable::BLUE;
/// assert_eq!((table.colors(), table.side()), (2, 32));
/// assert_eq!(table.thresholds().len(), 16 * 32 * 32);
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct MaskTable<'a> {
    payload: &'a [u8],
    colors: u16,
    side: NonZeroU16,
}

impl MaskTable<'static> {
    /// The `blue` profile: 16 tiles of 32 × 32 pixels. It takes 16 KB of flash if used.
    pub const BLUE: Self = Self::split(built_in!("mask-blue")).unwrap();

    /// The `small` profile: 16 tiles of 16 × 16 pixels. It takes 4 KB of flash if used.
    pub const SMALL: Self = Self::split(built_in!("mask-small")).unwrap();
}

impl<'a> MaskTable<'a> {
    /// The most corner colours.
    pub const MAX_COLORS: u32 = 3;

    /// The fewest pixels along a tile.
    pub const MIN_SIDE: u32 = 4;

    /// The most pixels along a tile.
    pub const MAX_SIDE: u32 = 256;

    /// The table in a file that `bluetile bake mask` wrote. Bytes after its end are ignored, so
    /// `file` may be a whole flash partition.
    ///
    /// # Errors
    ///
    /// If the file is truncated, damaged, of another kind or from a later release.
    pub const fn from_bytes(file: &'a [u8]) -> Result<Self, Error> {
        match table_file::payload(file, TableKind::Mask) {
            Ok(payload) => Self::from_payload(payload),
            Err(error) => Err(error),
        }
    }

    /// The table in a file's payload, laid out as `docs/tables.md` describes.
    ///
    /// # Errors
    ///
    /// If the number of colours or the side is out of range, or does not match the length.
    #[doc(hidden)]
    pub const fn from_payload(payload: &'a [u8]) -> Result<Self, Error> {
        match Self::split(payload) {
            Some(table) => Ok(table),
            None => Err(Error::TableContent(TableKind::Mask)),
        }
    }

    /// Hands `sink` the bytes of the table's file, piece by piece.
    pub fn write_bytes(&self, sink: impl FnMut(&[u8])) {
        table_file::write(TableKind::Mask, self.payload, sink);
    }

    /// The number of corner colours, C. There are C⁴ tiles, so with one colour the mask is a single
    /// tile that repeats.
    #[inline(always)]
    pub const fn colors(&self) -> u32 {
        self.colors as u32
    }

    /// The number of pixels along a tile.
    #[inline(always)]
    pub const fn side(&self) -> u32 {
        self.side.get() as u32
    }

    /// How many whole tiles so many pixels span, and the pixels that are left.
    #[inline(always)]
    pub(super) fn in_tiles(&self, pixels: u32) -> (u32, u32) {
        let tiles = pixels / NonZeroU32::from(self.side);
        (tiles, pixels - tiles * self.side())
    }

    /// All thresholds, by [tile index](crate::tiling::Tile::index), row and column.
    #[inline(always)]
    pub const fn thresholds(&self) -> &'a [u8] {
        match self.payload.split_first_chunk::<4>() {
            Some((_shape, thresholds)) => thresholds,
            None => &[],
        }
    }

    const fn split(payload: &'a [u8]) -> Option<Self> {
        let Some((&[c0, c1, s0, s1], thresholds)) = payload.split_first_chunk() else {
            return None;
        };
        let colors = u16::from_le_bytes([c0, c1]);
        let Some(side) = NonZeroU16::new(u16::from_le_bytes([s0, s1])) else { return None };
        let table = Self { payload, colors, side };
        if matches!(
            (table.colors(), table.side()),
            (1..=Self::MAX_COLORS, Self::MIN_SIDE..=Self::MAX_SIDE)
        ) && thresholds.len() as u64 == (table.colors().pow(4) * table.side().pow(2)) as u64
        {
            return Some(table);
        }
        None
    }
}

impl fmt::Debug for MaskTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MaskTable")
            .field("colors", &self.colors)
            .field("side", &self.side)
            .finish_non_exhaustive()
    }
}
