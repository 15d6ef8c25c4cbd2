//! Random numbers from core's hash, which never changes, so that built-in tables can be rebuilt.

use bluetile_core::White;

use crate::core_seed;

pub(super) struct Draws {
    stream: White,
    index: u32,
}

impl Draws {
    /// The stream for what comes before the sweeps, whose own streams are their numbers.
    pub(super) const START: u32 = u32::MAX;

    /// One of many unrelated streams for `seed`.
    pub(super) fn new(seed: u64, stream: u32) -> Self {
        Self { stream: White::new(White::new(core_seed(seed)).sample(stream)[0]), index: 0 }
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> [u32; 2] {
        self.index = self.index.wrapping_add(1);
        self.stream.sample(self.index)
    }

    /// A point of the unit square.
    pub(super) fn point(&mut self) -> [f32; 2] {
        self.next().map(|word| (word >> 8) as f32 / (1 << 24) as f32)
    }
}

/// A number below `bound` from the top bits of `word`.
#[inline(always)]
pub(super) fn below(word: u32, bound: usize) -> usize {
    ((u64::from(word) * bound as u64) >> 32) as usize
}

/// The Metropolis rule: the most that a move may raise the energy, given a uniform `word`.
#[inline(always)]
pub(super) fn allowance(word: u32, temperature: f32) -> f32 {
    -temperature * libm::logf(((word >> 8) + 1) as f32 / (1 << 24) as f32)
}
