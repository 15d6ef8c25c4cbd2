//! Which of a display's few tones a pixel takes.

use crate::Error;

/// A number of evenly spaced tones, from 2 to 256. Level 0 stands for the value 0, and the last
/// level for 255.
///
/// ```
/// use bluetile_core::mask::Levels;
///
/// // 100 lies between level 1, which is 85, and level 2, which is 170.
/// let four = Levels::new(4)?;
/// assert_eq!([four.level(100, 0), four.level(100, 255)], [2, 1]);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Levels {
    last: u8,
}

impl Levels {
    /// Black and white.
    pub const TWO: Self = Self { last: 1 };

    /// Checks that `count` is from 2 to 256.
    ///
    /// # Errors
    ///
    /// If it is not.
    pub const fn new(count: u32) -> Result<Self, Error> {
        match count {
            2..=256 => Ok(Self { last: (count - 1) as u8 }),
            _ => Err(Error::LevelCount(count)),
        }
    }

    /// The number.
    #[inline(always)]
    pub const fn get(self) -> u32 {
        self.last as u32 + 1
    }

    /// The level that `value` takes at a pixel with this threshold.
    ///
    /// Of the two levels around `value` it is the upper, if `value` lies more than
    /// (threshold + ½)/256 of the way up to it. So a value that is a level stays pure.
    #[inline(always)]
    pub const fn level(self, value: u8, threshold: u8) -> u8 {
        // The sums stay below 2¹⁶. They wrap so that overflow checks leave them vectorised.
        let lift = !in_255ths(threshold) as u16;
        let sum = (value as u16).wrapping_mul(self.last as u16).wrapping_add(lift);
        // This is (sum − 1)/255, for processors that cannot divide too.
        (sum.wrapping_add(sum >> 8) >> 8) as u8
    }
}

/// [`Levels::level`] for two levels, in fewer steps.
#[inline(always)]
pub(super) const fn is_on(value: u8, threshold: u8) -> bool {
    value > in_255ths(threshold)
}

/// [`is_on`] for 16 pixels, the first in bit 15. A Cortex-M0 takes 7 steps for each, where a
/// comparison would branch. Inlined, it would run out of registers.
#[inline(never)]
pub(super) fn on_bits(values: &[u8; 16], thresholds: &[u8; 16]) -> u32 {
    // A pixel that is on flips its own bit and all lower ones, which the last step undoes.
    let mut flips = 0;
    for (i, (&value, &threshold)) in values.iter().zip(thresholds).enumerate() {
        let value = u32::from(value);
        flips ^= u32::from(threshold).wrapping_sub(value + (value >> 7)) >> (8 + i);
    }
    (flips ^ flips >> 1) >> 8
}

/// (threshold + ½) · 255/256, rounded down.
#[inline(always)]
const fn in_255ths(threshold: u8) -> u8 {
    threshold.wrapping_sub(threshold >> 7)
}
