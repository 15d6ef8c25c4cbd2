//! A finite part of an endless set.

use super::field::{Bounds, Field, Position};

/// The points of a field within bounds, less a few that [`fit`](super::fit) found in excess.
pub(super) struct Patch<'a> {
    field: Box<dyn Field + 'a>,
    bounds: Bounds,
    count: u64,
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

    pub(super) fn block_count(&self) -> u64 {
        self.bounds.blocks().count()
    }

    pub(super) fn block(&self, index: u64, mut visitor: impl FnMut(&[Position])) {
        let block = self.bounds.blocks().get(index);
        let excess: Vec<_> = self.excess.iter().filter(|&&point| block.contains(point)).collect();
        if excess.is_empty() {
            self.field.visit(block, &mut visitor);
        } else {
            self.field.visit(block, &mut |positions| {
                positions.split(|position| excess.contains(&position)).for_each(&mut visitor);
            });
        }
    }
}
