//! Rows of levels with several pixels to a byte, as displays take them.

use super::levels::{Levels, is_on, on_bits};
use super::lookup::{Mask, RunSink};
use super::rows::front;
use crate::{Error, simd};

/// The pixels that a vector unit dithers before it packs them.
const STRETCH: usize = 3968;

/// A shorter row does not repay the buffer for that.
const SHORTEST_VECTOR_ROW: usize = 48;

/// Where in a byte its first pixel goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BitOrder {
    /// In the most significant bits, as in PNG, PBM and most e-paper displays.
    #[default]
    MsbFirst,
    /// In the least significant bits, as in XBM.
    LsbFirst,
}

/// How many levels a display has, and how it wants them packed into bytes.
///
/// ```
/// use bluetile_core::mask::{BitOrder, Levels, PackedFormat};
///
/// let format = PackedFormat::new(Levels::new(4)?, 2, BitOrder::MsbFirst)?;
/// assert_eq!(format.bytes(250), 63);
/// assert!(PackedFormat::new(Levels::new(5)?, 2, BitOrder::MsbFirst).is_err());
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PackedFormat {
    levels: Levels,
    bits: u8,
    order: BitOrder,
}

impl PackedFormat {
    /// Each pixel's level takes `bits` bits.
    ///
    /// # Errors
    ///
    /// If `bits` is not 1, 2, 4 or 8, or is too few for the levels.
    pub const fn new(levels: Levels, bits: u32, order: BitOrder) -> Result<Self, Error> {
        match bits {
            1 | 2 | 4 | 8 if levels.get() <= 1 << bits => {
                Ok(Self { levels, bits: bits as u8, order })
            }
            _ => Err(Error::PackedBits { levels: levels.get(), bits }),
        }
    }

    /// The bytes that a row of so many pixels takes.
    #[inline(always)]
    pub const fn bytes(self, pixels: usize) -> usize {
        let bits = self.bits as usize;
        pixels / 8 * bits + (pixels % 8 * bits).div_ceil(8)
    }

    /// Packs a row of levels into the first [`bytes`](Self::bytes) of `out`.
    #[doc(hidden)]
    pub fn pack(self, levels: &[u8], out: &mut [u8]) {
        simd::widest(
            #[inline(always)]
            move || match self.bits {
                1 => {
                    // The product has the low bit of each byte in its top byte.
                    let gather: u64 = match self.order {
                        BitOrder::MsbFirst => 0x8040_2010_0804_0201,
                        BitOrder::LsbFirst => 0x0102_0408_1020_4080,
                    };
                    pack_groups(levels, out, |eight| {
                        (u64::from_le_bytes(eight).wrapping_mul(gather) >> 56) as u8
                    });
                }
                2 => pack_groups(levels, out, |four| {
                    let word = u32::from_le_bytes(four);
                    let word = self.join(word, word >> 8, 2);
                    self.join(word, word >> 16, 4) as u8
                }),
                4 => pack_groups(levels, out, |two| {
                    let word = u16::from_le_bytes(two);
                    self.join(word, word >> 8, 4) as u8
                }),
                _ => pack_groups(levels, out, |[level]| level),
            },
        );
    }

    /// Puts two neighbouring fields of `width` bits side by side, in every byte of a word.
    #[inline(always)]
    fn join<W>(self, earlier: W, later: W, width: u32) -> W
    where
        W: core::ops::Shl<u32, Output = W> + core::ops::BitOr<Output = W>,
    {
        match self.order {
            BitOrder::MsbFirst => earlier << width | later,
            BitOrder::LsbFirst => earlier | later << width,
        }
    }

    /// `byte` with its pixels in the other order.
    #[inline(never)]
    fn reversed(self, mut byte: u8) -> u8 {
        for (width, low) in [(4, 0x0f), (2, 0x33), (1, 0x55)] {
            if self.bits <= width {
                byte = (byte & low) << width | (byte >> width) & low;
            }
        }
        byte
    }
}

/// Writes a byte for every `N` levels. The last group is filled up with zeros.
#[inline(always)]
fn pack_groups<const N: usize>(levels: &[u8], out: &mut [u8], byte: impl Fn([u8; N]) -> u8) {
    let (groups, rest) = levels.as_chunks();
    for (slot, &group) in out.iter_mut().zip(groups) {
        *slot = byte(group);
    }
    if let (Some(slot), [_, ..]) = (out.get_mut(groups.len()), rest) {
        *slot = byte(core::array::from_fn(|i| rest.get(i).copied().unwrap_or_default()));
    }
}

impl Mask<'_> {
    /// [`dither_row`](Self::dither_row) with the levels packed into the first
    /// [`bytes`](PackedFormat::bytes) of `out`. The pixel `first` starts a byte, and the bits after
    /// the last pixel are 0.
    ///
    /// # Errors
    ///
    /// If `out` is too short.
    #[inline(always)]
    pub fn dither_row_packed(
        &self,
        first: [i32; 2],
        values: &[u8],
        format: PackedFormat,
        out: &mut [u8],
    ) -> Result<(), Error> {
        let out = front(out, format.bytes(values.len()))?;
        if simd::AVAILABLE && values.len() >= SHORTEST_VECTOR_ROW {
            return self.dither_then_pack(first, values, format, out);
        }
        let mut stream = BitStream { values, out: &mut *out, format, word: 0, pending: 0 };
        self.walk(first, values.len(), &mut stream);
        if stream.pending > 0 {
            stream.push(0, 8 - stream.pending);
        }
        if format.order == BitOrder::LsbFirst {
            out.iter_mut().for_each(|byte| *byte = format.reversed(*byte));
        }
        Ok(())
    }

    #[inline]
    fn dither_then_pack(
        &self,
        [mut x, y]: [i32; 2],
        values: &[u8],
        format: PackedFormat,
        mut out: &mut [u8],
    ) -> Result<(), Error> {
        let mut levels = [0; STRETCH];
        for values in values.chunks(STRETCH) {
            let levels = front(&mut levels, values.len())?;
            self.dither_row([x, y], values, format.levels, levels)?;
            format
                .pack(levels, out.split_off_mut(..format.bytes(values.len())).unwrap_or_default());
            x = x.wrapping_add(STRETCH as i32);
        }
        Ok(())
    }
}

/// Packs levels as they come, most significant bits first, with no buffer.
struct BitStream<'a> {
    values: &'a [u8],
    out: &'a mut [u8],
    format: PackedFormat,
    /// Its lowest `pending` bits, fewer than 8, are still to be written.
    word: u32,
    pending: u32,
}

impl BitStream<'_> {
    /// Appends `count` bits, at most 8.
    #[inline(always)]
    fn push(&mut self, bits: u32, count: u32) {
        self.word = self.word << count | bits;
        self.pending += count;
        if self.pending >= 8 {
            self.pending -= 8;
            if let Some(slot) = self.out.split_off_first_mut() {
                *slot = (self.word >> self.pending) as u8;
            }
        }
    }
}

impl RunSink for BitStream<'_> {
    #[inline(always)]
    fn take(&mut self, thresholds: &[u8]) {
        let values = self.values.split_off(..thresholds.len()).unwrap_or_default();
        for (&value, &threshold) in values.iter().zip(thresholds) {
            match self.format.bits {
                1 => self.push(is_on(value, threshold).into(), 1),
                bits => self.push(self.format.levels.level(value, threshold).into(), bits.into()),
            }
        }
    }

    #[inline(always)]
    fn wants_whole(&self) -> bool {
        self.format.bits == 1
    }

    #[inline(always)]
    fn take_whole<'t, const N: usize>(&mut self, runs: impl ExactSizeIterator<Item = &'t [u8; N]>) {
        let values = self.values.split_off(..runs.len() * N).unwrap_or_default();
        let out = self.out.split_off_mut(..runs.len() * N / 8).unwrap_or_default();
        let mut slots = values.as_chunks().0.iter().zip(out.as_chunks_mut().0);
        for run in runs {
            for (thresholds, (values, out)) in run.as_chunks().0.iter().zip(&mut slots) {
                self.word = self.word << 16 | on_bits(values, thresholds);
                *out = ((self.word >> self.pending) as u16).to_be_bytes();
            }
        }
    }
}
