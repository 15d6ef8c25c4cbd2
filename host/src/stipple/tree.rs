//! A k-d tree, which finds neighbours as fast on a thin line or a speck as on an even page.

use std::ops::Range;

use crate::geometry::vector::Vector;
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// The points in every leaf but the last.
pub(super) const LEAF: usize = 16;

/// Points sorted into *slots*, so that each leaf is one run of them.
pub(super) struct Tree {
    /// The point in each slot, and the caller's index of it.
    pub(super) slots: Vec<(Vector, u32)>,
    /// Each is followed by all that are below it.
    nodes: Vec<Node>,
}

struct Node {
    bounds: Bounds,
    first: u32,
    /// The next node that is not below this one.
    next: u32,
}

/// The lower and the upper corner of a box.
#[derive(Clone, Copy)]
pub(super) struct Bounds(pub(super) [Vector; 2]);

impl Bounds {
    fn of(slots: &[(Vector, u32)]) -> Self {
        let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
        for &(point, _) in slots {
            for axis in 0..2 {
                low[axis] = if point[axis] < low[axis] { point[axis] } else { low[axis] };
                high[axis] = larger(point[axis], high[axis]);
            }
        }
        Self([low, high])
    }

    #[inline(always)]
    fn distance_squared(self, Self([low, high]): Self) -> f64 {
        let gap = |i: usize| larger(larger(low[i] - self.0[1][i], self.0[0][i] - high[i]), 0.0);
        gap(0) * gap(0) + gap(1) * gap(1)
    }
}

/// One instruction, where `f64::max` takes several for the sake of NaN.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Tree {
    pub(super) fn new(
        points: impl Iterator<Item = Vector>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let mut tree = Self { slots: points.zip(0..).collect(), nodes: Vec::new() };
        tree.split(0..tree.slots.len(), progress)?;
        Ok(tree)
    }

    fn split(&mut self, range: Range<usize>, progress: &dyn Progress) -> Result<()> {
        let (slots, node) = (&mut self.slots[range.clone()], self.nodes.len());
        let bounds @ Bounds([low, high]) = Bounds::of(slots);
        self.nodes.push(Node { bounds, first: range.start as u32, next: 0 });
        if slots.len() > LEAF * LEAF {
            check_cancelled(progress)?;
        }
        if slots.len() > LEAF {
            let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
            let half = slots.len().div_ceil(LEAF) / 2 * LEAF;
            // No coordinate is negative, so they order as their bits do.
            slots.select_nth_unstable_by_key(half, |slot| slot.0[axis].to_bits() as i64);
            self.split(range.start..range.start + half, progress)?;
            self.split(range.start + half..range.end, progress)?;
        }
        self.nodes[node].next = self.nodes.len() as u32;
        Ok(())
    }

    pub(super) fn leaf_count(&self) -> usize {
        self.slots.len().div_ceil(LEAF)
    }

    /// The slots of a leaf, and the box around their points.
    pub(super) fn leaf(&self, leaf: usize) -> (Range<usize>, Bounds) {
        let range = leaf * LEAF..self.slots.len().min((leaf + 1) * LEAF);
        (range.clone(), Bounds::of(&self.slots[range]))
    }

    /// The slots whose points are within `reach` of the box.
    pub(super) fn near(&self, around: Bounds, reach: f64) -> Vec<u32> {
        let (mut found, mut index) = (Vec::with_capacity(LEAF * LEAF), 0);
        while let Some(node) = self.nodes.get(index) {
            if node.bounds.distance_squared(around) > reach * reach {
                index = node.next as usize;
                continue;
            }
            index += 1;
            if node.next as usize == index {
                // Without a branch, since about half of a leaf is near.
                let (mut near, mut count) = ([0; LEAF], 0);
                for (slot, &(point, _)) in
                    (node.first..).zip(&self.slots[node.first as usize..]).take(LEAF)
                {
                    near[count % LEAF] = slot;
                    count +=
                        usize::from(Bounds([point; 2]).distance_squared(around) <= reach * reach);
                }
                found.extend_from_slice(&near[..count]);
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Silent;
    use crate::job::Random;

    #[test]
    fn it_finds_what_a_full_search_does() {
        let mut random = Random::new(3, 0);
        for count in [1, 16, 17, 500] {
            let points = (0..count).map(|_| [random.unit().powi(4), random.unit()]);
            let tree = Tree::new(points, &Silent).unwrap();
            for (_, around @ Bounds([low, high])) in (0..tree.leaf_count()).map(|i| tree.leaf(i)) {
                let is_near = |&slot: &u32| {
                    let [x, y] = tree.slots[slot as usize].0;
                    (x - x.clamp(low[0], high[0])).hypot(y - y.clamp(low[1], high[1])) <= 0.07
                };
                assert_eq!(tree.near(around, 0.07), Vec::from_iter((0..count).filter(is_near)));
            }
        }
    }
}
