//! Core's endless point sets behind one interface.

use bluetile_core::Cells;

use super::batch::Batch;
use super::bounds::{Bounds, Position, sum_blocks};
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// An endless point set.
pub(super) trait EndlessSet: Send + Sync {
    /// Visits the points in the cells of one of [`Bounds::blocks`].
    fn visit_block(&self, cells: Cells, visitor: &mut dyn FnMut(Batch<'_>));

    /// On average.
    fn points_per_cell(&self) -> u32 {
        1
    }

    /// The number of points in `cells`, if there is a quick way to it.
    fn count_cells(&self, cells: Cells) -> Option<u64> {
        let _ = cells;
        None
    }

    /// The parts of a set that has classes.
    fn classes(&self) -> Vec<&dyn EndlessSet> {
        Vec::new()
    }
}

impl dyn EndlessSet + '_ {
    /// The number of points in `bounds`. Where it can, it looks up only the rim.
    pub(super) fn count(&self, bounds: Bounds, progress: &dyn Progress) -> Result<u64> {
        let whole = bounds.whole_cells();
        let Some(count) = whole.cells().and_then(|cells| self.count_cells(cells)) else {
            return self.count_one_by_one(bounds, progress);
        };
        bounds.without(whole).into_iter().try_fold(count, |count, side| {
            Ok(count.saturating_add(self.count_one_by_one(side, progress)?))
        })
    }

    fn count_one_by_one(&self, bounds: Bounds, progress: &dyn Progress) -> Result<u64> {
        let blocks = bounds.blocks(self.points_per_cell());
        sum_blocks(blocks.count(), progress, &|index| {
            let mut count = 0;
            if let Some(cells) = blocks.get(index).cells() {
                self.visit_block(cells, &mut |batch| count += batch.count(bounds));
            }
            count
        })
    }

    /// Adds the positions in `bounds` to `found`.
    pub(super) fn collect(
        &self,
        bounds: Bounds,
        found: &mut Vec<Position>,
        progress: &dyn Progress,
    ) -> Result<()> {
        let blocks = bounds.blocks(self.points_per_cell());
        for cells in (0..blocks.count()).filter_map(|index| blocks.get(index).cells()) {
            check_cancelled(progress)?;
            self.visit_block(cells, &mut |batch| {
                batch.for_each(|position| {
                    if bounds.contains(position) {
                        found.push(position);
                    }
                });
            });
        }
        Ok(())
    }
}
