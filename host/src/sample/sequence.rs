//! The start of a sequence in the unit square, as far as it falls in a rectangle at the origin.

use bluetile_core::ArtSequence;

use super::batch::{Batch, FixedGrid, Selection};
use super::bounds::{Bounds, CELL, sum_blocks};
use super::reuse::{RecentLists, with_words};
use crate::files::write::BLOCK_POINTS;
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// The most samples that are looked at for each one kept.
const MOST_WASTE: f64 = 256.0;

/// The share of the expected length of a prefix that is counted on all threads.
const SURE_SHARE: f64 = 0.99;

/// The number of indices.
const SEQUENCE_LENGTH: u64 = 1 << 32;

/// Writes the samples from an index on, at most as far as the end of its block.
type Fill<'a> = Box<dyn Fn(u32, &mut [[u32; 2]]) + Send + Sync + 'a>;

/// The first `count` samples that are in `selection`.
pub(super) struct Prefix<'a> {
    fill: Fill<'a>,
    pub(super) selection: Selection,
    pub(super) count: u64,
    /// The first index that is left out.
    end: u64,
}

impl<'a> Prefix<'a> {
    /// The first `count` samples in the whole square.
    pub(super) fn new(count: u64, fill: Fill<'a>) -> Self {
        let selection = Selection::all_in(Bounds { min: [0; 2], max: [CELL; 2] });
        Self { fill, selection, count, end: count }
    }

    /// The first `count` samples in a rectangle whose sides are these `shares` of the square's,
    /// unless that is too small a part of it.
    pub(super) fn art(
        sequence: ArtSequence<'a>,
        is_post_optimized: bool,
        shares: [f64; 2],
        count: u64,
        progress: &dyn Progress,
    ) -> Result<Option<Self>> {
        let area = shares[0] * shares[1];
        let in_square = count as f64 / area;
        if area != 1.0 && (area * MOST_WASTE < 1.0 || in_square > f64::from(u32::MAX / 2)) {
            return Ok(None);
        }
        let samples = ArtSamples::new(sequence, is_post_optimized, in_square as u32);
        let mut prefix = Self::new(count, Box::new(move |first, out| samples.fill(first, out)));
        if area == 1.0 {
            return Ok(Some(prefix));
        }
        let max = shares.map(|share| (share * CELL as f64) as i64);
        prefix.selection = Selection::all_in(Bounds { min: [0; 2], max });
        prefix.end = SEQUENCE_LENGTH;
        let end = prefix.find_end((SURE_SHARE * in_square) as u64, progress)?;
        Ok(end.map(|end| Self { end, ..prefix }))
    }

    /// The index after the last wanted sample, which is likely to be above `likely_before`.
    fn find_end(&self, likely_before: u64, progress: &dyn Progress) -> Result<Option<u64>> {
        let (blocks, bounds) = (likely_before / BLOCK_POINTS as u64, self.selection.bounds);
        let early = sum_blocks(blocks, progress, &|block| {
            let mut count = 0;
            self.visit_block(block, &mut |batch| count = batch.count(bounds));
            count
        })?;
        let (start, mut found) = if early < self.count { (blocks, early) } else { (0, 0) };
        let mut end = start * BLOCK_POINTS as u64;
        for block in start..self.block_count() {
            check_cancelled(progress)?;
            self.visit_block(block, &mut |batch| {
                batch.for_each(|position| {
                    if found < self.count {
                        found += u64::from(bounds.contains(position));
                        end += 1;
                    }
                });
            });
            if found == self.count {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    pub(super) fn block_count(&self) -> u64 {
        self.end.div_ceil(BLOCK_POINTS as u64)
    }

    /// Visits all samples of block `index`, selected or not.
    pub(super) fn visit_block(&self, index: u64, visitor: &mut dyn FnMut(Batch<'_>)) {
        let first = index * BLOCK_POINTS as u64;
        with_words((self.end - first).min(BLOCK_POINTS as u64) as usize, |words| {
            (self.fill)(first as u32, words);
            visitor(Batch::Fixed(FixedGrid::UNIT_SQUARE, words));
        });
    }
}

/// [`ArtSequence::sample_among`] in bulk, by core's stems and branches.
struct ArtSamples<'a> {
    sequence: ArtSequence<'a>,
    is_post_optimized: bool,
    among: u32,
    /// Empty if the samples are too few to share any.
    stems: Vec<u32>,
    branches: RecentLists<[u32; 2]>,
}

impl<'a> ArtSamples<'a> {
    /// With fewer stems, a run is not much longer than its list of branches.
    const LEAST_STEMS: u32 = 1 << 12;

    fn new(sequence: ArtSequence<'a>, is_post_optimized: bool, among: u32) -> Self {
        let mut stems = Vec::new();
        let stem_count = 1 << sequence.stem_bits(among);
        if (Self::LEAST_STEMS..among).contains(&stem_count) {
            stems.extend(sequence.stems(&mut vec![[0; 2]; stem_count as usize]));
        }
        Self { sequence, is_post_optimized, among, stems, branches: RecentLists::new() }
    }

    fn fill(&self, first: u32, out: &mut [[u32; 2]]) {
        let Self { sequence, among, .. } = *self;
        let run = if self.stems.is_empty() { BLOCK_POINTS } else { self.stems.len() };
        for (out, first) in out.chunks_mut(run).zip((first..=u32::MAX).step_by(run)) {
            let (high, low) = (first / run as u32, first as usize % run);
            // A sample past the expected count makes its own density, and so its own move.
            let is_late = self.is_post_optimized && first + (out.len() as u32 - 1) >= among;
            if high > 0 && !is_late && !self.stems.is_empty() {
                let list = || {
                    let mut branches = vec![[0; 2]; sequence.branch_count()];
                    sequence.fill_branches(high, among, &mut branches);
                    branches
                };
                sequence.graft(&self.stems[low..], &self.branches.get(high.into(), list), out);
            } else if first == 0 && !self.is_post_optimized {
                sequence.fill(out);
            } else {
                for (slot, index) in out.iter_mut().zip(first..=u32::MAX) {
                    *slot = sequence.sample_among(index, among);
                }
            }
        }
    }
}
