//! A finite part of an endless set.

use super::field::{Blocks, Bounds, Field, Position};

/// The points of a field within bounds, less a few that [`fit`](super::fit) found in excess.
pub(super) struct Patch<'a> {
    field: Box<dyn Field + 'a>,
    bounds: Bounds,
    count: u64,
    /// Sorted.
    excess: Vec<Position>,
}

impl<'a> Patch<'a> {
    pub(super) fn new(field: Box<dyn Field + 'a>, bounds: Bounds) -> Self {
        Self { count: field.count(bounds), field, bounds, excess: Vec::new() }
    }

    /// The patch that has `count` points once `excess` is left out.
    pub(super) fn trimmed(
        field: Box<dyn Field + 'a>,
        bounds: Bounds,
        count: u64,
        excess: Vec<Position>,
    ) -> Self {
        Self { field, bounds, count, excess }
    }

    pub(super) fn count(&self) -> u64 {
        self.count
    }

    pub(super) fn class_count(&self) -> usize {
        self.field.classes().len()
    }

    fn blocks(&self) -> Blocks {
        self.bounds.blocks(self.field.points_per_cell())
    }

    /// A block holds one class, so the classes come one after another.
    pub(super) fn block_count(&self) -> u64 {
        self.blocks().count() * self.class_count().max(1) as u64
    }

    /// Visits the points of a block, and returns their class.
    pub(super) fn block(&self, index: u64, mut visitor: impl FnMut(&[Position])) -> usize {
        let blocks = self.blocks();
        let (class, block) =
            ((index / blocks.count()) as usize, blocks.get(index % blocks.count()));
        let field = self.field.classes().get(class).copied().unwrap_or(&*self.field);
        if self.excess.is_empty() {
            field.visit(block, &mut visitor);
        } else {
            field.visit(block, &mut |positions| {
                positions
                    .split(|position| self.excess.binary_search(position).is_ok())
                    .for_each(&mut visitor);
            });
        }
        class
    }
}
