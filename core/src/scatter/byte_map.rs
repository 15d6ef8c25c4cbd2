//! A borrowed 8-bit image as a density.

use core::fmt;

use super::Density;
use crate::{Cells, Error, Point, Region, entries, simd};

/// A density from an image of bytes that is stretched over a rectangle of the plane.
///
/// Row 0 lies along the lowest y. A byte of 0 keeps nothing and 255 keeps everything: it is the
/// density over 257. A point takes the pixel that it lies in, so a blank pixel stays empty, and beyond
/// the rectangle the nearest pixel counts.
///
/// ```
/// use bluetile_core::scatter::{ByteMap, Density};
/// use bluetile_core::{Point, Region};
///
/// let map = ByteMap::new(&[0, 10, 20, 255], [2, 2], Region::new([-5.0, 0.0], [5.0, 0.5])?)?;
/// assert_eq!(map.at(Point { cell: [3, 0], offset: [0, 0] }), 10 * 257);
/// assert_eq!(map.at(Point { cell: [900, 900], offset: [0, 0] }), u16::MAX);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ByteMap<'a> {
    pub(super) pixels: &'a [u8],
    pub(super) width: usize,
    pub(super) axes: [Axis; 2],
}

/// The way from a position to a column or a row of pixels. A *step* is 1/256 of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Axis {
    /// The cell in which the map starts.
    pub(super) first_cell: i32,
    /// The steps from that cell's corner to the start.
    pub(super) start: u32,
    /// The steps from the start to the map's last one.
    pub(super) last: u32,
    /// The pixels in a step are `scale` / 2^(32 + `shift`).
    pub(super) scale: u32,
    pub(super) shift: u32,
}

impl Axis {
    /// For `pixels` over the 32.32 positions from `first` to `last` inclusive.
    fn new(pixels: u32, first: i64, last: i64) -> Result<Self, Error> {
        let nearest_step = |position: i64| ((position >> 23) + 1) >> 1;
        let start = nearest_step(first).min(i64::MAX >> 24);
        let steps = (nearest_step(last) - start) as u64;
        if steps <= u64::from(pixels) || steps > u64::from(ByteMap::MAX_CELLS) << 8 {
            return Err(Error::MapScale);
        }
        // Long division, until the quotient has 32 bits.
        let (steps, mut rest, mut scale, mut bits) = (steps as u32, pixels, 0u32, 0u32);
        while scale >> 31 == 0 {
            let fits = rest << 1 >= steps;
            rest = (rest << 1) - if fits { steps } else { 0 };
            (scale, bits) = (scale << 1 | u32::from(fits), bits + 1);
        }
        Ok(Self {
            first_cell: (start >> 8) as i32,
            start: start as u32 & 255,
            last: steps - 1,
            // Rounding up puts a step that starts a pixel in that pixel.
            scale: scale.saturating_add(u32::from(rest > 0)),
            shift: bits - 32,
        })
    }

    #[inline(always)]
    fn pixel(self, cell: i32, offset: u32) -> usize {
        if cell < self.first_cell {
            return 0;
        }
        let cells = cell.abs_diff(self.first_cell).min(ByteMap::MAX_CELLS + 1);
        let steps = (cells << 8 | offset >> 24).saturating_sub(self.start).min(self.last);
        high_product(steps, self.scale).wrapping_shr(self.shift) as usize
    }
}

/// The upper word of the product.
#[inline(always)]
fn high_product(a: u32, b: u32) -> u32 {
    if simd::AVAILABLE {
        return ((u64::from(a) * u64::from(b)) >> 32) as u32;
    }
    // The smallest processors would call a general product of 64 bits, which takes twice as long.
    let ([a0, a1], [b0, b1]) = ([a & 0xffff, a >> 16], [b & 0xffff, b >> 16]);
    let middle = a1 * b0 + ((a0 * b0) >> 16);
    a1 * b1 + (middle >> 16) + ((a0 * b1 + (middle & 0xffff)) >> 16)
}

impl<'a> ByteMap<'a> {
    /// The most cells that a map covers each way.
    pub const MAX_CELLS: u32 = 1 << 22;

    /// Lays `pixels`, which are `size[1]` rows of `size[0]` bytes, over a [`Region`] or [`Cells`].
    /// Its edges are rounded to 1/256 of a cell.
    ///
    /// # Errors
    ///
    /// If there are no pixels or not as many as `size` says, if a pixel is no larger than 1/256 of a
    /// cell, or if the rectangle is longer than [`MAX_CELLS`](Self::MAX_CELLS).
    #[inline]
    pub fn new(pixels: &'a [u8], size: [u32; 2], over: impl Into<Region>) -> Result<Self, Error> {
        let (expected, found) = (u64::from(size[0]) * u64::from(size[1]), pixels.len() as u64);
        if expected == 0 {
            return Err(Error::EmptyRegion);
        } else if expected != found {
            return Err(Error::Length { expected, found });
        }
        let [first, last] = over.into().corners();
        let axes = [Axis::new(size[0], first[0], last[0])?, Axis::new(size[1], first[1], last[1])?];
        Ok(Self { pixels, width: size[0] as usize, axes })
    }

    #[inline(always)]
    fn pixel(&self, Point { cell, offset }: Point) -> [usize; 2] {
        [self.axes[0].pixel(cell[0], offset[0]), self.axes[1].pixel(cell[1], offset[1])]
    }
}

impl Density for ByteMap<'_> {
    #[inline(always)]
    fn at(&self, point: Point) -> u16 {
        let [x, y] = self.pixel(point);
        self.pixels.get(y * self.width + x).map_or(0, |&byte| u16::from(byte) * 257)
    }

    #[inline(always)]
    fn as_byte_map(&self) -> Option<&ByteMap<'_>> {
        Some(self)
    }

    #[inline]
    fn bounds(&self, cells: Cells) -> [u16; 2] {
        /// With more pixels to a cell, reading them all takes longer than asking for each point.
        const MOST_PER_CELL: u64 = if simd::AVAILABLE { 64 } else { 8 };
        const LANES: usize = 16;
        let [left, bottom] = self.pixel(Point { cell: cells.first(), offset: [0; 2] });
        let [right, top] = self.pixel(Point { cell: cells.last(), offset: [u32::MAX; 2] });
        let length = right - left + 1;
        if (length * (top - bottom + 1)) as u64 / MOST_PER_CELL > cells.count() {
            return [0, u16::MAX];
        }
        let (mut least, mut most) = (u8::MAX, 0);
        let rows =
            (bottom..top + 1).map(|y| entries::run(self.pixels, y * self.width + left, length));
        if simd::AVAILABLE && length >= LANES {
            let (mut lows, mut highs) = ([u8::MAX; LANES], [0; LANES]);
            let mut include = |bytes: &[u8; LANES]| {
                lows = core::array::from_fn(|lane| lows[lane].min(bytes[lane]));
                highs = core::array::from_fn(|lane| highs[lane].max(bytes[lane]));
            };
            for row in rows {
                row.as_chunks().0.iter().for_each(&mut include);
                row.last_chunk().into_iter().for_each(&mut include);
            }
            (least, most) =
                (lows.into_iter().fold(least, u8::min), highs.into_iter().fold(most, u8::max));
        } else {
            rows.flatten().for_each(|&byte| (least, most) = (least.min(byte), most.max(byte)));
        }
        [u16::from(least) * 257, u16::from(most) * 257]
    }
}

impl fmt::Debug for ByteMap<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ByteMap").field("width", &self.width).finish_non_exhaustive()
    }
}
