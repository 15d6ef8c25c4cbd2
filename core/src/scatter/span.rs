//! Where the cells of one tile lie on a [`ByteMap`], in numbers that are short enough for a loop.

use super::byte_map::{Axis, ByteMap};
use crate::Cells;

/// The most pixels along a span.
pub(super) const MAX_PIXELS: usize = 64;

/// Where some cells lie along one axis of a map. Lengths are in 2⁻²⁴ of a pixel, and rounded down.
#[derive(Clone, Copy)]
pub(super) struct Span {
    /// The pixel under their start.
    pub(super) pixel: usize,
    /// From that pixel to the start.
    pub(super) start: u32,
    /// The length of a cell.
    pub(super) cell: u32,
    /// The pixels that they touch.
    pub(super) pixels: usize,
}

impl Span {
    /// Unless the cells reach past the map or touch more than [`MAX_PIXELS`], or a cell is longer
    /// than 4 pixels.
    #[inline(always)]
    pub(super) fn both(map: &ByteMap<'_>, cells: Cells) -> Option<[Self; 2]> {
        let along = |i: usize| Self::of(&map.axes[i], cells.first()[i], cells.last()[i]);
        Some([along(0)?, along(1)?])
    }

    #[inline]
    fn of(axis: &Axis, first: i32, last: i32) -> Option<Self> {
        let (start, end) = (axis.exact(first, 0)?, axis.exact(last, u32::MAX)?);
        let (pixel, start, cell) =
            ((start >> 24) as usize, start as u32 & 0xff_ffff, axis.cell_length());
        let span = Self { pixel, start, cell, pixels: (end >> 24) as usize - pixel + 1 };
        (span.pixels <= MAX_PIXELS && cell <= 4 << 24).then_some(span)
    }

    /// The start of the cell that comes `count` after the first.
    #[inline(always)]
    pub(super) fn at(self, count: u32) -> u32 {
        self.start.wrapping_add(count.wrapping_mul(self.cell))
    }
}

impl Axis {
    /// Where a position is, in 2⁻²⁴ of a pixel and rounded down, if it lies on the map.
    #[inline(always)]
    fn exact(self, cell: i32, offset: u32) -> Option<u64> {
        let cells = i64::from(cell) - i64::from(self.first_cell);
        let steps = (cells << 8 | i64::from(offset >> 24)) - i64::from(self.start);
        let steps = u32::try_from(steps).ok().filter(|&steps| steps <= self.last)?;
        Some((u64::from(steps) * u64::from(self.scale)) >> (8 + self.shift))
    }

    /// In the same unit.
    #[inline(always)]
    fn cell_length(self) -> u32 {
        self.scale.wrapping_shr(self.shift)
    }
}
