//! What keeps the tiles from freezing into stripes and lattices, which blur well and look bad.
//!
//! Every Walsh function of the entries is a pattern of ±1 on the screen, and an image's error is a
//! sum of those patterns. A regular one has an autocorrelation that does not die away, so the
//! energy gains the sum of its squares. Two groups of dimensions multiply their patterns, and the
//! same sum bounds the blurred error of the product.

use super::PIXELS;

/// The share of the old autocorrelations that gives way to the present ones in each update.
const RENEWAL: f32 = 0.25;

pub(super) struct Disorder {
    /// The share of each Walsh function in the error.
    shares: [f32; PIXELS],
    /// For each offset within a tile, the autocorrelation of each Walsh function.
    autocorrelations: Vec<[f32; PIXELS]>,
}

impl Disorder {
    /// For pixels whose errors have these `correlations`, by the exclusive or of their digits.
    pub(super) fn new(correlations: [f32; PIXELS], offsets: usize) -> Self {
        let shares = walsh_transform(correlations).map(|share| share / PIXELS as f32);
        Self { shares, autocorrelations: vec![[0.0; PIXELS]; offsets] }
    }

    /// Takes in how often each exclusive or occurs at `offset`, per pixel, and returns what a
    /// further pair with each would add to the sum of squares.
    pub(super) fn update(&mut self, offset: usize, frequencies: [f32; PIXELS]) -> [f32; PIXELS] {
        let known = &mut self.autocorrelations[offset];
        for (known, present) in known.iter_mut().zip(walsh_transform(frequencies)) {
            *known += RENEWAL * (present - *known);
        }
        walsh_transform(std::array::from_fn(|walsh| self.shares[walsh] * known[walsh]))
    }
}

fn walsh_transform(mut values: [f32; PIXELS]) -> [f32; PIXELS] {
    for half in (0..PIXELS.ilog2()).map(|bit| 1 << bit) {
        for pair in values.chunks_mut(2 * half) {
            let (low, high) = pair.split_at_mut(half);
            low.iter_mut().zip(high).for_each(|(a, b)| (*a, *b) = (*a + *b, *a - *b));
        }
    }
    values
}
