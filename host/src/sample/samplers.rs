//! Core's samplers as [`EndlessSet`]s.

use bluetile_core::{Aa, AaStrip, Art, CellSampler, Cells, Sampler, White};

use super::batch::{Batch, FixedGrid};
use super::endless::EndlessSet;
use super::reuse::{RecentLists, with_words};

/// A set with exactly one point per cell.
pub(super) struct Stratified<S>(pub(super) S);

impl<S: CellSampler + Send + Sync> EndlessSet for Stratified<S> {
    fn visit_block(&self, cells: Cells, visitor: &mut dyn FnMut(Batch<'_>)) {
        with_words(cells.count() as usize, |words| {
            let offsets = self.0.fill_offsets(cells, words).expect("there is one word per cell");
            visitor(Batch::Offsets(cells, offsets));
        });
    }

    fn count_cells(&self, cells: Cells) -> Option<u64> {
        Some(cells.count())
    }
}

/// The classes of a multi-class ART table.
pub(super) struct Classed<'a>(pub(super) Vec<Stratified<Art<'a>>>);

impl EndlessSet for Classed<'_> {
    fn visit_block(&self, cells: Cells, visitor: &mut dyn FnMut(Batch<'_>)) {
        self.0.iter().for_each(|class| class.visit_block(cells, visitor));
    }

    fn points_per_cell(&self) -> u32 {
        self.0.len() as u32
    }

    fn count_cells(&self, cells: Cells) -> Option<u64> {
        Some(cells.count().saturating_mul(self.0.len() as u64))
    }

    fn classes(&self) -> Vec<&dyn EndlessSet> {
        self.0.iter().map(|class| class as &dyn EndlessSet).collect()
    }
}

/// A set with the same number of points in every cell.
pub(super) struct Tiled<S> {
    pub(super) points: S,
    pub(super) per_tile: u32,
}

impl<S: Sampler + Send + Sync> EndlessSet for Tiled<S> {
    fn visit_block(&self, cells: Cells, visitor: &mut dyn FnMut(Batch<'_>)) {
        with_words(cells.count() as usize * self.per_tile as usize, |words| {
            let filled = self.points.fill_fixed(cells, words).expect("a block is small");
            visitor(Batch::Fixed(FixedGrid::of_fill(cells), filled));
        });
    }

    fn points_per_cell(&self) -> u32 {
        self.per_tile
    }

    fn count_cells(&self, cells: Cells) -> Option<u64> {
        Some(cells.count().saturating_mul(self.per_tile.into()))
    }
}

/// An AA pattern. Listing the columns of a wide block takes longer than filling its few rows, so
/// the blocks above it use the same lists.
pub(super) struct AaPattern<'a> {
    pattern: Aa<'a>,
    strips: RecentLists<AaStrip>,
}

impl<'a> AaPattern<'a> {
    pub(super) fn new(pattern: Aa<'a>) -> Self {
        Self { pattern, strips: RecentLists::new() }
    }
}

impl EndlessSet for AaPattern<'_> {
    fn visit_block(&self, cells: Cells, visitor: &mut dyn FnMut(Batch<'_>)) {
        let columns = u64::from(cells.first()[0] as u32) << 32 | u64::from(cells.size()[0]);
        let strips = self.strips.get(columns, || self.pattern.strips(cells).collect());
        let mut fill = |words: &mut [[u32; 2]]| {
            let count = self.pattern.fill_strips(cells, &strips, words)?;
            visitor(Batch::Fixed(FixedGrid::of_fill(cells), &words[..count]));
            Some(())
        };
        // Counting takes as long as filling, so it waits until a generous guess has failed.
        with_words(2 * cells.count() as usize, &mut fill).unwrap_or_else(|| {
            let count = self.pattern.count(cells).expect("a block is small");
            with_words(count as usize, fill).expect("they were counted");
        });
    }

    fn count_cells(&self, cells: Cells) -> Option<u64> {
        self.pattern.count(cells).ok()
    }
}

impl EndlessSet for White {
    fn visit_block(&self, cells: Cells, visitor: &mut dyn FnMut(Batch<'_>)) {
        self.visit_points(cells, &mut |points| visitor(Batch::Points(points)));
    }
}
