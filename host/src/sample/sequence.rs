//! The start of a sequence in the unit square, as far as it falls in a rectangle at the origin.

use std::ops::Range;

use bluetile_core::ArtSequence;
use rayon::prelude::*;

use super::field::{CELL, Position};
use crate::files::write::BLOCK_POINTS;

/// The most samples that are looked at for each one kept.
const MOST_WASTE: f64 = 256.0;

pub(super) struct Prefix<'a> {
    sample: Box<dyn Fn(u32) -> [u32; 2] + Send + Sync + 'a>,
    /// The upper corner of the rectangle.
    pub(super) extent: Position,
    /// The first index that is left out.
    end: u64,
}

impl<'a> Prefix<'a> {
    /// The first `count` samples in the whole square.
    pub(super) fn new(count: u64, sample: impl Fn(u32) -> [u32; 2] + Send + Sync + 'a) -> Self {
        Self { sample: Box::new(sample), extent: [CELL; 2], end: count }
    }

    /// The first `count` samples in a rectangle whose sides are these `shares` of the square's,
    /// unless that is too small a part of it.
    pub(super) fn art(sequence: ArtSequence<'a>, shares: [f64; 2], count: u64) -> Option<Self> {
        let area = shares[0] * shares[1];
        let in_square = count as f64 / area;
        let mut prefix = Self::new(count, move |i| sequence.sample_among(i, in_square as u32));
        if area == 1.0 {
            return Some(prefix);
        } else if area * MOST_WASTE < 1.0 || in_square > f64::from(u32::MAX / 2) {
            return None;
        }
        prefix.extent = shares.map(|share| (share * CELL as f64) as i64);
        // Count up to a little short of the estimate on all threads, and the rest one by one.
        let blocks = (0.99 * in_square) as u64 / BLOCK_POINTS as u64;
        let in_block = |block| prefix.within(Self::indices(block)).count() as u64;
        let early: u64 = (0..blocks).into_par_iter().map(in_block).sum();
        let (start, missing) =
            if early < count { (Self::indices(blocks).start, count - early) } else { (0, count) };
        let (last, _) = prefix.within(start..1 << 32).nth(missing as usize - 1)?;
        prefix.end = last + 1;
        Some(prefix)
    }

    fn indices(block: u64) -> Range<u64> {
        block * BLOCK_POINTS as u64..(block + 1) * BLOCK_POINTS as u64
    }

    fn within(&self, indices: Range<u64>) -> impl Iterator<Item = (u64, Position)> {
        let sample = |index| (index, (self.sample)(index as u32).map(i64::from));
        indices.map(sample).filter(|(_, [x, y])| *x < self.extent[0] && *y < self.extent[1])
    }

    pub(super) fn block_count(&self) -> u64 {
        self.end.div_ceil(BLOCK_POINTS as u64)
    }

    pub(super) fn block(&self, block: u64) -> impl Iterator<Item = Position> {
        let Range { start, end } = Self::indices(block);
        self.within(start..end.min(self.end)).map(|(_, position)| position)
    }
}
