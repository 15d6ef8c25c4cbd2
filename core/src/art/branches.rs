//! The sequence in bulk from any index, for a caller that has memory to spare.
//!
//! The low bits of an index lead to a small tile, its *stem*. Where the high bits lead within that
//! tile, the *branch*, depends only on the tile's IDs. Consecutive indices share their high bits, so
//! a run of them needs one branch for each kind of tile, and then one table read for each sample.

use super::sequence::{ArtSequence, Node, displace};
use crate::simd;

/// A stem is one word: a byte of its corner's x, one of y, and its tile's number in 16 bits.
const MOST_STEM_BITS: u32 = 16;

/// The samples whose branches are fetched before any is put together.
const BATCH: usize = 256;

#[doc(hidden)]
impl ArtSequence<'_> {
    /// How many low bits of an index pick its stem, for samples that are among `count`.
    pub fn stem_bits(&self, count: u32) -> u32 {
        // A move belongs to the tile whose share lies among the keyframes, so a stem stops there.
        let may_split =
            |scale| !self.table.is_post_optimized() || self.is_past_keyframes(scale, count);
        let mut scale = 0;
        while 2 * scale < MOST_STEM_BITS && may_split(scale) {
            scale += self.bits;
        }
        2 * scale
    }

    /// The stems in the order of their indices. `scratch` has 2^`stem_bits` elements.
    pub fn stems(&self, scratch: &mut [[u32; 2]]) -> impl Iterator<Item = u32> {
        if let Some(first) = scratch.first_mut() {
            *first = self.root.0;
        }
        let mut scale = 0;
        while 1 << (2 * scale) < scratch.len() {
            self.split_all(scratch, 1 << (2 * scale), scale + self.bits);
            scale += self.bits;
        }
        scratch.iter().map(|&words| {
            let ([x, y], tile) = (Node(words).corner(), self.table.tile(Node(words).ids()));
            x | y >> 8 | tile as u32
        })
    }

    /// The length of a list of branches: an offset for each tile, and then a move for each if the
    /// table is post-optimised.
    pub fn branch_count(&self) -> usize {
        self.table.tile_count() << u32::from(self.table.is_post_optimized())
    }

    /// Writes the branches of the samples whose bits above `stem_bits` are `high`, which is not 0.
    /// The moves hold for indices below `count`.
    pub fn fill_branches(&self, high: u32, count: u32, out: &mut [[u32; 2]]) {
        let (ids, scale) = (self.table.id_count() as usize, self.stem_bits(count) / 2);
        let Some((offsets, moves)) = out.split_at_mut_checked(ids * ids) else { return };
        for (row, offsets) in offsets.chunks_mut(ids).enumerate() {
            for (column, offset) in offsets.iter_mut().enumerate() {
                *offset = self.sample_in([column as u8, row as u8], scale, high);
            }
        }
        for (tile, step) in moves.iter_mut().enumerate() {
            let node = Node([(tile % ids) as u32, (tile / ids) as u32]);
            *step = self.move_in(node, scale, high, count).map(i32::cast_unsigned);
        }
    }

    /// Writes the sample of each of `stems`, as [`sample_among`](Self::sample_among) gives it.
    pub fn graft(&self, stems: &[u32], branches: &[[u32; 2]], out: &mut [[u32; 2]]) {
        let Some((offsets, moves)) = branches.split_at_checked(self.table.tile_count()) else {
            return;
        };
        simd::widest(
            #[inline(always)]
            move || {
                let mut steps = [[0; 2]; BATCH];
                for (out, stems) in out.chunks_mut(BATCH).zip(stems.chunks(BATCH)) {
                    gather(offsets, stems, out);
                    for (slot, &stem) in out.iter_mut().zip(stems) {
                        let corner = u64::from(stem & 0xff00_0000) | u64::from(stem >> 16) << 56;
                        let joined = corner | u64::from(slot[0]) | u64::from(slot[1]) << 32;
                        *slot = [joined as u32, (joined >> 32) as u32];
                    }
                    if !moves.is_empty() {
                        gather(moves, stems, &mut steps);
                        for (at, &step) in
                            out.as_flattened_mut().iter_mut().zip(steps.as_flattened())
                        {
                            *at = displace(*at, step.cast_signed());
                        }
                    }
                }
            },
        );
    }
}

/// Copies the entry for the tile of each stem.
#[inline(always)]
fn gather(entries: &[[u32; 2]], stems: &[u32], out: &mut [[u32; 2]]) {
    for (slot, &stem) in out.iter_mut().zip(stems) {
        let Some(&entry) = entries.get(usize::from(stem as u16)) else { return };
        *slot = entry;
    }
}
