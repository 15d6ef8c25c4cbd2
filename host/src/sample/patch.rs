//! A finite part of an endless set.

use super::batch::{Batch, Selection};
use super::bounds::Blocks;
use super::endless::EndlessSet;

/// The `count` points of `set` that are in `selection`.
pub(super) struct Patch<'a> {
    pub(super) set: Box<dyn EndlessSet + 'a>,
    pub(super) selection: Selection,
    pub(super) count: u64,
}

impl Patch<'_> {
    pub(super) fn class_count(&self) -> usize {
        self.set.classes().len()
    }

    fn blocks(&self) -> Blocks {
        self.selection.bounds.blocks(self.set.points_per_cell())
    }

    /// A block holds one class, so the classes come one after another.
    pub(super) fn block_count(&self) -> u64 {
        self.blocks().count() * self.class_count().max(1) as u64
    }

    /// The class of the points in block `index`.
    pub(super) fn class(&self, index: u64) -> usize {
        (index / self.blocks().count()) as usize
    }

    /// Visits all points in the cells of block `index`, selected or not.
    pub(super) fn visit_block(&self, index: u64, visitor: &mut dyn FnMut(Batch<'_>)) {
        let blocks = self.blocks();
        let set = self.set.classes().get(self.class(index)).copied().unwrap_or(&*self.set);
        if let Some(cells) = blocks.get(index % blocks.count()).cells() {
            set.visit_block(cells, visitor);
        }
    }
}
