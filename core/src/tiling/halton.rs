//! Deterministic tilings from the Halton sequence (Schlömer, 2012, section 2.4).
//!
//! The first p₁p₂ Halton points, scaled by p₁ = 2ⁿ and p₂ = 3ᵐ, fall one to a lattice point, and
//! the point with index i gets colour ⌊iC / p₁p₂⌋. Reversing the digits of x and y gives i modulo
//! p₁ and modulo p₂. In Garner's form of the Chinese remainder theorem, i = l₂ + p₂k with
//! k = (l₁ − l₂) / p₂ modulo p₁, so the colour is ⌊(kC + ⌊l₂C / p₂⌋) / p₁⌋. The index itself is
//! never formed, which is why 32 bits reach far past the 46,341² of the thesis.

use core::num::NonZeroU32;

use super::color_function::fill_row;
use super::tile::{positive, wrap};
use super::{ColorFunction, Colors};
use crate::Error;
use crate::halton::reverse_ternary;
use crate::hash::Hasher;

/// Evenly mixed colours: a corner has fewer neighbours of its own colour than by chance.
///
/// The colours depend on the size asked for, and repeat beyond it with the
/// [`period`](Self::period).
///
/// ```
/// use bluetile_core::tiling::{ColorFunction, Colors, HaltonTiling};
///
/// let tiling = HaltonTiling::new(Colors::new(8)?, [7, 8], 0)?;
/// assert_eq!(tiling.period(), [8, 9]);
/// // Row 0 holds the points 0, 36, 18 and 54 of 72.
/// assert_eq!([0, 1, 2, 3].map(|x| tiling.color([x, 0])), [0, 4, 2, 6]);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HaltonTiling {
    colors: Colors,
    /// n, from 1 to 26.
    column_bits: u32,
    /// p₂.
    rows: NonZeroU32,
    /// 3²⁰ / p₂, which drops the reversed digits that a row number does not have.
    unused_digits: NonZeroU32,
    /// The inverse of p₂ modulo 2³², and so modulo p₁.
    inverse: u32,
    /// What the seed adds to the index, modulo p₁ and p₂.
    start: [u32; 2],
}

impl HaltonTiling {
    /// The most tiles each way.
    pub const MAX_SIZE: [u32; 2] = [(1 << 26) - 1, 3u32.pow(16) - 1];

    /// A tiling whose corners do not repeat within `size` tiles. Seed 0 is the thesis's tiling, and
    /// any other starts elsewhere in the sequence.
    ///
    /// # Errors
    ///
    /// If `size` has no area or is over [`MAX_SIZE`](Self::MAX_SIZE).
    pub const fn new(colors: Colors, size: [u32; 2], seed: u32) -> Result<Self, Error> {
        let [width, height] = size;
        if width == 0 || height == 0 {
            return Err(Error::EmptyRegion);
        }
        if width > Self::MAX_SIZE[0] || height > Self::MAX_SIZE[1] {
            return Err(Error::TilingTooLarge { max: Self::MAX_SIZE });
        }
        const INVERSE_OF_3: u32 = 0xaaaa_aaab;
        let (mut rows, mut inverse, mut unused_digits) = (1, 1u32, 3u32.pow(20));
        while rows <= height {
            rows *= 3;
            inverse = inverse.wrapping_mul(INVERSE_OF_3);
            unused_digits /= 3;
        }
        let [a, b] = if seed == 0 { [0; 2] } else { Hasher::new(seed, *b"htil").pair([0; 2]) };
        Ok(Self {
            colors,
            column_bits: u32::BITS - width.leading_zeros(),
            rows: positive(rows),
            unused_digits: positive(unused_digits),
            inverse,
            start: [a, b % positive(rows).get()],
        })
    }

    /// The distances at which the tiling repeats: the least powers of 2 and of 3 above its size.
    pub const fn period(&self) -> [u32; 2] {
        [1 << self.column_bits, self.rows.get()]
    }

    /// The colours of row `y`, as a function of x.
    #[inline(always)]
    fn row(self, y: i32) -> impl Fn(i32) -> u8 {
        let (colors, bits) = (self.colors.get(), self.column_bits);
        let sum = reverse_ternary(wrap(y, self.rows)) / self.unused_digits + self.start[1];
        let l2 = sum.min(sum.wrapping_sub(self.rows.get()));
        let (offset, fraction) = (self.start[0].wrapping_sub(l2), l2 * colors / self.rows);
        #[inline(always)]
        move |x| {
            let l1 = (x as u32).reverse_bits() >> (u32::BITS - bits);
            let k = l1.wrapping_add(offset).wrapping_mul(self.inverse) & ((1 << bits) - 1);
            ((k * colors + fraction) >> bits) as u8
        }
    }
}

impl ColorFunction for HaltonTiling {
    fn colors(&self) -> Colors {
        self.colors
    }

    #[inline(always)]
    fn color(&self, [x, y]: [i32; 2]) -> u8 {
        self.row(y)(x)
    }

    fn fill_row(&self, [x, y]: [i32; 2], out: &mut [u8]) {
        fill_row(x, out, self.row(y));
    }
}
