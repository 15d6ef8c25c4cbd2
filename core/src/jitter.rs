//! The jittered grid: one uniformly random point per cell.

use crate::cell_sampler::sealed::Lookup;
use crate::hash::Hasher;
use crate::{CellSampler, Sampler};

/// The jittered grid, a baseline: one uniformly random point per cell, with no minimum distance.
///
/// ```
/// use bluetile_core::{CellSampler, Jitter};
///
/// assert_eq!(Jitter::new(1).point([4, -2]).cell, [4, -2]);
/// assert_ne!(Jitter::new(1).point([4, -2]), Jitter::new(2).point([4, -2]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Jitter {
    hasher: Hasher,
}

impl Jitter {
    /// The grid for `seed`.
    pub const fn new(seed: u32) -> Self {
        Self { hasher: Hasher::new(seed, *b"jitr") }
    }
}

impl Lookup for Jitter {
    #[inline(always)]
    fn offset(&self, [x, y]: [i32; 2]) -> [u32; 2] {
        self.hasher.pair([x as u32, y as u32])
    }
}

impl Sampler for Jitter {}

impl CellSampler for Jitter {}
