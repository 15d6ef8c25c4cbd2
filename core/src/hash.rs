//! The 32-bit hash behind every seeded choice. Its output is part of the stability promise, which
//! is why it does not come from a crate.

/// A bijection on 32-bit words in which every input bit affects every output bit. Zero maps to
/// zero. The multipliers are those of Wellons's `lowbias32`.
#[inline(always)]
pub(crate) const fn mix(word: u32) -> u32 {
    let word = (word ^ (word >> 16)).wrapping_mul(0x7feb_352d);
    let word = (word ^ (word >> 15)).wrapping_mul(0x846c_a68b);
    word ^ (word >> 16)
}

/// A seeded hash of two words, such as a cell's coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hasher {
    keys: [u32; 2],
}

impl Hasher {
    /// Each use has its own `purpose`, so that samplers which share a seed are unrelated.
    pub(crate) const fn new(seed: u32, purpose: [u8; 4]) -> Self {
        let first = mix(mix(seed) ^ u32::from_le_bytes(purpose));
        Self { keys: [first, mix(first.wrapping_add(0x9e37_79b9))] }
    }

    /// The first word of [`pair`](Self::pair) along a row. Loops over `pair` itself keep its input in
    /// 64-bit lanes, and mix `b` again for each `a`.
    #[inline(always)]
    pub(crate) fn row(&self, b: u32) -> impl Fn(u32) -> u32 + use<> {
        let (key, b) = (self.keys[0], mix(b ^ self.keys[1]));
        #[inline(always)]
        move |a| mix(mix(a ^ key).wrapping_add(b))
    }

    /// Two uniform, unrelated words.
    #[inline(always)]
    pub(crate) const fn pair(self, [a, b]: [u32; 2]) -> [u32; 2] {
        // Mixing the inputs apart keeps one row from being a shifted copy of another.
        let (a, b) = (mix(a ^ self.keys[0]), mix(b ^ self.keys[1]));
        [mix(a.wrapping_add(b)), mix(a.rotate_left(16) ^ b)]
    }
}
