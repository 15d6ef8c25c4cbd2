//! The scrambled samples of one group of dimensions, which both samplers are made of.

use super::directions::{mirrored_coordinate, mirrored_point};
use crate::hash::mix;

/// 2³² over the golden ratio: a step that keeps the inputs of successive hashes far apart.
pub(super) const GOLDEN: u32 = 0x9e37_79b9;

/// Hash number `counter` of those that come from `key`.
#[inline(always)]
pub(super) const fn derive(key: u32, counter: u32) -> u32 {
    mix(key.wrapping_add(counter.wrapping_mul(GOLDEN)))
}

/// The key of a sampler. Each has its own `purpose`, so that those which share a seed are
/// unrelated.
pub(super) const fn seed_key(seed: u32, purpose: [u8; 4]) -> u32 {
    mix(mix(seed) ^ u32::from_le_bytes(purpose))
}

/// Owen's scramble (1995) of a mirrored word, by a hash in which a bit changes only those above it
/// (Laine and Karras, 2011).
///
/// The random odd factor and the random sum treat any two words as a full random scramble does,
/// which gives its variance. The fixed steps around them, whose factors are even, break up the
/// arithmetic patterns that would put most of that variance in a few unlucky keys.
#[inline(always)]
pub(super) const fn scramble(word: u32, key: u32) -> u32 {
    let word = word ^ word.wrapping_mul(0x6a09_e666);
    let word = word.wrapping_mul(key.rotate_left(16) | 1).wrapping_add(key);
    let word = word ^ word.wrapping_mul(0xbb67_ae84);
    word ^ word.wrapping_mul(0x3c6e_f372)
}

/// A fraction of 2³² as a float from 0 up to, but not including, 1.
#[inline(always)]
pub(super) const fn to_f32(word: u32) -> f32 {
    // Vector units convert signed integers only.
    (word >> 8) as i32 as f32 * (1.0 / (1 << 24) as f32)
}

/// Which point of Sobol's sequence each index stands for. Every aligned block of 2ᵏ indices gets an
/// aligned block of points, in an order of its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shuffle {
    pub(super) key: u32,
    /// The bits of the mirrored index that count.
    pub(super) mask: u32,
    /// The mirrored index of a point in the block that is handed out.
    pub(super) block: u32,
}

impl Shuffle {
    /// The mirrored place in Sobol's sequence, for a mirrored index.
    #[inline(always)]
    pub(super) const fn apply(self, index: u32) -> u32 {
        scramble(index & self.mask, self.key) & self.mask ^ self.block
    }
}

/// The samples of one group.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stream {
    pub(super) shuffle: Shuffle,
    pub(super) group_key: u32,
}

impl Stream {
    /// The key that scrambles `dimension` modulo 4.
    #[inline(always)]
    const fn key(self, dimension: u32) -> u32 {
        derive(self.group_key, dimension % 4 + 1)
    }

    #[inline(always)]
    pub(super) const fn keys(self) -> [u32; 4] {
        [self.key(0), self.key(1), self.key(2), self.key(3)]
    }

    #[inline(always)]
    pub(super) fn sample(self, index: u32, dimension: u32) -> u32 {
        let place = self.shuffle.apply(index.reverse_bits());
        scramble(mirrored_coordinate(place, dimension), self.key(dimension)).reverse_bits()
    }

    #[inline(always)]
    pub(super) fn sample4(self, index: u32) -> [u32; 4] {
        let mut point = mirrored_point(self.shuffle.apply(index.reverse_bits()));
        for (word, key) in point.iter_mut().zip(self.keys()) {
            *word = scramble(*word, key).reverse_bits();
        }
        point
    }
}
