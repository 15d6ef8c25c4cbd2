//! One sequence of samples, in any number of dimensions.

use super::fill::fill;
use super::stream::{Shuffle, Stream, derive, seed_key, to_f32};

/// Owen-scrambled Sobol samples, as a pure function of a seed, an index and a dimension.
///
/// In the first two dimensions of every group, each aligned block of 2ᵏ indices is a (0, k, 2)-net:
/// however the unit square is cut into 2ᵃ × 2ᵇ = 2ᵏ equal boxes, each holds one sample. So any
/// number of samples is well spread, and a power of two best. Over the seeds, each sample is
/// uniform, which makes an estimate unbiased.
///
/// ```
/// use bluetile_core::sobol::Sobol;
///
/// let sobol = Sobol::new(7);
/// let mut samples = [[0.0; 4]; 1024];
/// sobol.fill_f32(0, 0, &mut samples);
/// let mean = samples.iter().map(|[x, y, _, _]| x * y).sum::<f32>() / 1024.0;
/// assert!((mean - 0.25).abs() < 1e-4);
///
/// // Any sample can be had alone. Dimension 41 is the second of group 10.
/// assert_eq!(sobol.sample4_f32(500, 0), samples[500]);
/// assert_eq!(sobol.sample(u32::MAX, 41), sobol.sample4(u32::MAX, 10)[1]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sobol {
    key: u32,
}

impl Sobol {
    /// Each seed gives an unrelated sequence.
    #[inline]
    pub const fn new(seed: u32) -> Self {
        Self { key: seed_key(seed, *b"sobl") }
    }

    #[inline(always)]
    fn stream(self, group: u32) -> Stream {
        let group_key = derive(self.key, group);
        Stream { shuffle: Shuffle { key: group_key, mask: u32::MAX, block: 0 }, group_key }
    }

    /// One coordinate of sample `index`, as a fraction of 2³².
    #[inline]
    pub fn sample(&self, index: u32, dimension: u32) -> u32 {
        self.stream(dimension / 4).sample(index, dimension)
    }

    /// [`sample`](Self::sample), rounded down to 24 bits: from 0 up to, but not including, 1.
    #[inline]
    pub fn sample_f32(&self, index: u32, dimension: u32) -> f32 {
        to_f32(self.sample(index, dimension))
    }

    /// The dimensions 4·`group` to 4·`group` + 3 of sample `index`, as fractions of 2³².
    #[inline]
    pub fn sample4(&self, index: u32, group: u32) -> [u32; 4] {
        self.stream(group).sample4(index)
    }

    /// [`sample4`](Self::sample4), rounded down to 24 bits: from 0 up to, but not including, 1.
    #[inline]
    pub fn sample4_f32(&self, index: u32, group: u32) -> [f32; 4] {
        self.sample4(index, group).map(to_f32)
    }

    /// Writes [`sample4`](Self::sample4) for the indices from `first` on, several times as fast.
    /// Index 0 follows `u32::MAX`.
    #[inline]
    pub fn fill(&self, first: u32, group: u32, out: &mut [[u32; 4]]) {
        fill(self.stream(group), first, out);
    }

    /// As [`fill`](Self::fill), for [`sample4_f32`](Self::sample4_f32).
    #[inline]
    pub fn fill_f32(&self, first: u32, group: u32, out: &mut [[f32; 4]]) {
        fill(self.stream(group), first, out);
    }
}
