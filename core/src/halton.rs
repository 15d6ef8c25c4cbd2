//! The Halton sequence in bases 2 and 3 (Halton, 1960), in exact integer arithmetic.

use crate::cell_sampler::sealed::Lookup;
use crate::hash::Hasher;
use crate::{CellSampler, Sampler, simd};

/// Base-3 digits are reversed five at a time.
const GROUP: u32 = 243;

/// Each group of five base-3 digits, reversed. The length spares lookups a bounds check.
static REVERSED: [u8; 256] = {
    let mut table = [0; 256];
    let mut i = 0;
    while i < GROUP as usize {
        table[i] = (i % 3 * 81 + i / 3 % 3 * 27 + i / 9 % 3 * 9 + i / 27 % 3 * 3 + i / 81) as u8;
        i += 1;
    }
    table
};

#[inline(always)]
fn reverse_low_group(digits: u32) -> u32 {
    REVERSED[usize::from((digits % GROUP) as u8)].into()
}

/// The lowest twenty base-3 digits of `value`, in reverse order.
#[inline(always)]
pub(crate) fn reverse_ternary(value: u32) -> u32 {
    let (mut rest, mut reversed) = (value, 0);
    for _ in 0..4 {
        reversed = reversed * GROUP + reverse_low_group(rest);
        rest /= GROUP;
    }
    reversed
}

/// ⌊2³² φ₃(index)⌋, by Horner's rule from the last digit group. Nested floors lose nothing.
#[inline(always)]
fn radical_inverse_3(index: u32) -> u32 {
    let mut value = 0;
    for power in [GROUP.pow(4), GROUP.pow(3), GROUP.pow(2), GROUP, 1] {
        value = prepend(reverse_low_group(index / power), value);
    }
    value
}

/// Puts a group of digits before those of a fraction: (group · 2³² + fraction) / `GROUP`, without
/// leaving 32 bits.
#[inline(always)]
fn prepend(group: u32, fraction: u32) -> u32 {
    const QUOTIENT: u32 = ((1u64 << 32) / GROUP as u64) as u32;
    const REMAINDER: u32 = ((1u64 << 32) % GROUP as u64) as u32;
    group * QUOTIENT + fraction / GROUP + (group * REMAINDER + fraction % GROUP) / GROUP
}

/// The Halton sequence in bases 2 and 3, a low-discrepancy baseline.
///
/// [`sample`](Self::sample) gives the sequence in the unit square. As a [`CellSampler`] it covers
/// the plane: the first 2¹⁶ · 3¹⁰ points, spread over 65,536 × 59,049 cells, fall one to a cell,
/// and that block repeats.
///
/// ```
/// let [x, y] = bluetile_core::Halton::new(0).sample(1);
/// assert_eq!([x, y], [1 << 31, u32::MAX / 3]); // (1/2, 1/3)
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Halton {
    shift: [u32; 2],
}

impl Halton {
    /// Seed 0 gives the textbook sequence, and any other a toroidal shift of it.
    pub const fn new(seed: u32) -> Self {
        Self { shift: if seed == 0 { [0; 2] } else { Hasher::new(seed, *b"halt").pair([0; 2]) } }
    }

    /// Point `index` of the sequence in the unit square, in steps of 2⁻³², rounded down.
    #[inline]
    pub fn sample(&self, index: u32) -> [u32; 2] {
        let [x, y] = self.shift;
        [index.reverse_bits().wrapping_add(x), radical_inverse_3(index).wrapping_add(y)]
    }

    /// Writes the samples from `first` on, of which the last must be below 2³².
    #[doc(hidden)]
    pub fn fill_samples(&self, first: u32, mut out: &mut [[u32; 2]]) {
        let ([x, y], mut index) = (self.shift, first);
        simd::widest(
            #[inline(always)]
            move || {
                // Indices that differ only in their lowest group of digits share all other work.
                while !out.is_empty() {
                    let groups = &REVERSED[(index % GROUP) as usize..GROUP as usize];
                    let rest = radical_inverse_3(index / GROUP);
                    let length = groups.len().min(out.len());
                    let Some(slots) = out.split_off_mut(..length) else { return };
                    for (slot, &group) in slots.iter_mut().zip(groups) {
                        let inverse = prepend(group.into(), rest);
                        *slot = [index.reverse_bits().wrapping_add(x), inverse.wrapping_add(y)];
                        index = index.wrapping_add(1);
                    }
                }
            },
        );
    }
}

impl Lookup for Halton {
    #[inline(always)]
    fn offset(&self, [x, y]: [i32; 2]) -> [u32; 2] {
        const ROWS: u32 = GROUP * GROUP;
        /// The inverse of 2¹⁶ modulo `ROWS`.
        const INVERSE: u32 = {
            let mut inverse = 1;
            while (inverse << 16) % ROWS != 1 {
                inverse += 1;
            }
            inverse
        };
        // The column fixes the index modulo 2¹⁶ and the row modulo 3¹⁰; the Chinese remainder
        // theorem gives the rest.
        let low = (x as u32).wrapping_add(self.shift[0]).reverse_bits() >> 16;
        let row = (y.rem_euclid(ROWS as i32) as u32 + self.shift[1] % ROWS) % ROWS;
        let residue = reverse_low_group(row) * GROUP + reverse_low_group(row / GROUP);
        let high = (residue + 2 * ROWS - low) % ROWS * INVERSE % ROWS;
        [high.reverse_bits(), radical_inverse_3((high << 16 | low) / ROWS)]
    }
}

impl Sampler for Halton {}

impl CellSampler for Halton {}
