//! Seeds and seeded randomness.

/// The seed with which core, its C bindings and the shaders give the points and the tilings that
/// this crate gives for `seed`. One below 2³² stays as it is.
///
/// ```
/// assert_eq!(bluetile::core_seed(7), 7);
/// assert_eq!(bluetile::core_seed(1 << 32), 0x9e37_79b9);
/// ```
pub const fn core_seed(seed: u64) -> u32 {
    seed as u32 ^ ((seed >> 32) as u32).wrapping_mul(0x9e37_79b9)
}

/// A seeded generator for iterative jobs, whose results may change between versions. Output that
/// must never change uses core's hash instead.
#[derive(Clone, Debug)]
pub(crate) struct Random {
    state: u64,
}

impl Random {
    /// One of many unrelated streams for `seed`. Giving each piece of parallel work its own keeps
    /// the result the same on any number of threads.
    pub(crate) fn new(seed: u64, stream: u64) -> Self {
        Self { state: wyhash::wyhash(&stream.to_le_bytes(), wyhash::wyrng(&mut { seed })) }
    }

    #[inline]
    pub(crate) fn word(&mut self) -> u64 {
        wyhash::wyrng(&mut self.state)
    }

    /// A number from 0 up to, but not including, 1.
    #[inline]
    pub(crate) fn unit(&mut self) -> f64 {
        (self.word() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A whole number below `bound`.
    #[inline]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.word()) * bound as u128) >> 64) as usize
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
