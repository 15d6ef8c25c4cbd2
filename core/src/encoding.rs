//! The number formats of a bulk fill. Scalar and vector loops share them, and so agree to the bit.
//!
//! The types are `pub` only because the sealed trait names them; the module is private.

use crate::{Cells, Error, MAX_FILL_SIDE};

/// Packs a cell's place in the filled rectangle and an offset into one word per axis.
#[derive(Clone, Copy, Debug)]
pub struct WordFormat {
    /// What one cell adds to a word.
    step: [u32; 2],
    /// How many low bits of the offset are lost.
    dropped: [u32; 2],
}

impl WordFormat {
    /// The whole offset and no cell.
    pub(crate) const OFFSETS: Self = Self { step: [0; 2], dropped: [0; 2] };

    /// 16.16 fixed point.
    pub(crate) const FIXED_16: Self = Self { step: [1 << 16; 2], dropped: [16; 2] };

    /// [`FIXED_16`](Self::FIXED_16), if it can hold `cells`.
    #[inline]
    pub(crate) fn fixed_16(cells: Cells) -> Result<Self, Error> {
        Self::fixed(cells, |_| 16)
    }

    /// Fixed point with the given number of fraction bits per axis.
    fn fixed(cells: Cells, fraction_bits: impl Fn(u32) -> u32) -> Result<Self, Error> {
        if cells.size().iter().any(|&side| side > MAX_FILL_SIDE) {
            return Err(Error::FillTooLarge);
        }
        let bits = cells.size().map(fraction_bits);
        Ok(Self { step: bits.map(|bits| 1 << bits), dropped: bits.map(|bits| 32 - bits) })
    }

    /// The word for `offset` in the `index`-th cell along `axis`. Words made from disjoint bits of
    /// one offset add up to the word of the whole, which lets loops hoist the parts that repeat.
    #[inline(always)]
    pub(crate) fn word(self, axis: usize, index: u32, offset: u32) -> u32 {
        index.wrapping_mul(self.step[axis & 1]).wrapping_add(offset >> self.dropped[axis & 1])
    }

    /// The word for a signed 32.32 position, before it is cut to 32 bits.
    #[inline(always)]
    pub(crate) fn wide_word(self, axis: usize, position: i64) -> i64 {
        position >> self.dropped[axis & 1]
    }
}

/// Turns packed words into what the caller's slice holds.
pub trait Encoding: Copy {
    /// The type of one coordinate.
    type Coordinate;
    /// How to make the words.
    fn format(self) -> WordFormat;
    /// The coordinates for two words.
    fn finish(self, words: [u32; 2]) -> [Self::Coordinate; 2];
}

impl Encoding for WordFormat {
    type Coordinate = u32;

    #[inline(always)]
    fn format(self) -> WordFormat {
        self
    }

    #[inline(always)]
    fn finish(self, words: [u32; 2]) -> [u32; 2] {
        words
    }
}

/// `f32` coordinates, scaled to the caller's units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scaled {
    format: WordFormat,
    unit: [f32; 2],
}

impl Scaled {
    /// Words stay below 2²³, one bit short of what `f32` holds. They convert exactly, and the last
    /// one falls short of the upper edge by more than the one rounding that follows can add.
    const WORD_BITS: u32 = 23;

    pub(crate) fn new(cells: Cells, cell_size: f32) -> Result<Self, Error> {
        let index_bits = |side: u32| 32 - (side - 1).leading_zeros();
        let format = WordFormat::fixed(cells, |side| Self::WORD_BITS - index_bits(side))?;
        let unit = format.step.map(|step| cell_size / step as f32);
        let in_range = unit.iter().all(|&unit| unit >= f32::MIN_POSITIVE)
            && cells.size().iter().all(|&side| (side as f32 * cell_size).is_finite());
        if in_range { Ok(Self { format, unit }) } else { Err(Error::CellSize) }
    }
}

impl Encoding for Scaled {
    type Coordinate = f32;

    #[inline(always)]
    fn format(self) -> WordFormat {
        self.format
    }

    #[inline(always)]
    fn finish(self, [x, y]: [u32; 2]) -> [f32; 2] {
        // Through i32: vector units before AVX-512 convert only signed integers.
        [x as i32 as f32 * self.unit[0], y as i32 as f32 * self.unit[1]]
    }
}
