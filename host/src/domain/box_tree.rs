//! A tree of boxes over things in space, whose cost does not depend on how much of it is empty.

use super::vector3::{Vector3, length_squared, shortest, sub};
use crate::job::parallel;

/// The lower and the upper corner of a box.
pub(crate) type Bounds = [Vector3; 2];

/// The box around `points`.
#[inline]
pub(crate) fn bounds_of(points: impl IntoIterator<Item = Vector3>) -> Bounds {
    let mut bounds = [[f64::MAX; 3], [f64::MIN; 3]];
    for point in points {
        for (axis, at) in point.into_iter().enumerate() {
            bounds[0][axis] = if at < bounds[0][axis] { at } else { bounds[0][axis] };
            bounds[1][axis] = if at > bounds[1][axis] { at } else { bounds[1][axis] };
        }
    }
    bounds
}

/// The squared distance between two boxes, in a space that repeats with `period`.
#[inline(always)]
pub(crate) fn gap_squared(a: &Bounds, b: &Bounds, period: Vector3) -> f64 {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let along = |axis: usize| {
        let (up, down) = (b[0][axis] - a[1][axis], a[0][axis] - b[1][axis]);
        let span = larger(b[1][axis] - a[0][axis], a[1][axis] - b[0][axis]);
        larger(-larger(-larger(up, down), span - period[axis]), 0.0)
    };
    length_squared([along(0), along(1), along(2)])
}

/// The indices of `centres` in the order of a k-d tree, so that each run of `leaf` lies together.
pub(crate) fn split_order(centres: &[Vector3], leaf: usize) -> Vec<u32> {
    let [low, high] = bounds_of(centres.iter().copied());
    let longest = sub(high, low).into_iter().fold(f64::MIN_POSITIVE, f64::max);
    let item = |(&centre, index): (&Vector3, u32)| {
        let [x, y, z] = sub(centre, low).map(|at| (at / longest * f64::from(u32::MAX)) as u32);
        [x, y, z, index]
    };
    let mut items: Vec<[u32; 4]> = centres.iter().zip(0..).map(item).collect();
    split(&mut items, leaf);
    items.into_iter().map(|item| item[3]).collect()
}

fn split(items: &mut [[u32; 4]], leaf: usize) {
    /// Fewer items than this are not worth another thread.
    const SHARED: usize = 1 << 12;
    if items.len() <= leaf {
        return;
    }
    let (mut low, mut high) = ([u32::MAX; 4], [0; 4]);
    for item in &*items {
        for axis in 0..4 {
            (low[axis], high[axis]) = (low[axis].min(item[axis]), high[axis].max(item[axis]));
        }
    }
    let axis = (0..3).max_by_key(|&axis| high[axis] - low[axis]).unwrap_or(0);
    let (count, middle) = (items.len(), items.len().div_ceil(leaf) / 2 * leaf);
    items.select_nth_unstable_by_key(middle, |item| item[axis & 3]);
    let halves: [_; 2] = items.split_at_mut(middle).into();
    if count > SHARED {
        parallel::map(halves, |half| split(half, leaf));
    } else {
        halves.into_iter().for_each(|half| split(half, leaf));
    }
}

/// The boxes of the leaves that [`split_order`] makes, and of each branch above them.
#[derive(Clone)]
pub(crate) struct BoxTree {
    /// Each branch is followed by its first half, and then by its second.
    boxes: Vec<Bounds>,
}

/// A branch or a leaf of a [`BoxTree`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Branch {
    /// Its number, which is below [`BoxTree::len`].
    pub(crate) index: usize,
    /// Its first leaf.
    pub(crate) first: usize,
    leaves: usize,
}

impl Branch {
    pub(crate) fn holds(self, leaf: usize) -> bool {
        (self.first..self.first + self.leaves).contains(&leaf)
    }

    /// Its two halves, unless it is a leaf.
    #[inline(always)]
    pub(crate) fn halves(self) -> Option<[Self; 2]> {
        let Self { index, first, leaves } = self;
        let half = leaves / 2;
        let second = Self { index: index + 2 * half, first: first + half, leaves: leaves - half };
        (leaves > 1).then_some([Self { index: index + 1, first, leaves: half }, second])
    }
}

impl BoxTree {
    pub(crate) fn new(leaves: &[Bounds]) -> Self {
        fn fill(boxes: &mut [Bounds], leaves: &[Bounds], branch: Branch) -> Bounds {
            boxes[branch.index] = match branch.halves() {
                Some(halves) => {
                    bounds_of(halves.map(|half| fill(boxes, leaves, half)).into_iter().flatten())
                }
                None => leaves[branch.first],
            };
            boxes[branch.index]
        }
        let mut tree = Self { boxes: vec![[[0.0; 3]; 2]; (2 * leaves.len()).saturating_sub(1)] };
        if let Some(root) = tree.root() {
            fill(&mut tree.boxes, leaves, root);
        }
        tree
    }

    /// The tree of `points`, which are in [`split_order`] for this `leaf`.
    pub(crate) fn of_points(points: &[Vector3], leaf: usize) -> Self {
        Self::new(&Vec::from_iter(points.chunks(leaf).map(|run| bounds_of(run.iter().copied()))))
    }

    /// The number of branches and leaves.
    pub(crate) fn len(&self) -> usize {
        self.boxes.len()
    }

    pub(crate) fn root(&self) -> Option<Branch> {
        (self.len() > 0).then(|| Branch { index: 0, first: 0, leaves: self.len().div_ceil(2) })
    }

    #[inline(always)]
    pub(crate) fn bounds(&self, branch: Branch) -> &Bounds {
        &self.boxes[branch.index]
    }

    /// Calls `visit(leaf)` for the leaves whose squared distance from `around` is below `limit`,
    /// the nearer ones first. Each call gives the limit from then on.
    pub(crate) fn search(
        &self,
        around: &Bounds,
        period: Vector3,
        mut limit: f64,
        visit: &mut dyn FnMut(usize) -> f64,
    ) {
        let Some(root) = self.root() else { return };
        let entry = |branch| (branch, gap_squared(self.bounds(branch), around, period));
        let (mut waiting, mut count) = ([entry(root); 32], 1);
        while count > 0 {
            count -= 1;
            let (branch, gap) = waiting[count];
            match branch.halves() {
                _ if gap >= limit => {}
                Some([first, second]) => {
                    let (a, b) = (entry(first), entry(second));
                    [waiting[count], waiting[count + 1]] = if a.1 < b.1 { [b, a] } else { [a, b] };
                    count += 2;
                }
                None => limit = visit(branch.first),
            }
        }
    }
}

/// Points in space, sorted for finding the nearest ones.
pub(crate) struct PointTree {
    /// The caller's index of each of `points`.
    pub(crate) order: Vec<u32>,
    pub(crate) points: Vec<Vector3>,
    pub(crate) boxes: BoxTree,
    pub(crate) period: Vector3,
}

impl PointTree {
    /// The points in a leaf.
    pub(crate) const LEAF: usize = 16;

    pub(crate) fn new(points: &[Vector3], period: Vector3) -> Self {
        let order = split_order(points, Self::LEAF);
        let points = Vec::from_iter(order.iter().map(|&index| points[index as usize]));
        Self { boxes: BoxTree::of_points(&points, Self::LEAF), order, points, period }
    }

    /// The slots of the points in a leaf.
    pub(crate) fn slots(&self, leaf: usize) -> std::ops::Range<usize> {
        leaf * Self::LEAF..self.points.len().min((leaf + 1) * Self::LEAF)
    }

    #[inline(always)]
    pub(crate) fn distance_squared(&self, a: usize, b: usize) -> f64 {
        length_squared(shortest(sub(self.points[a], self.points[b]), self.period))
    }

    /// The squared distances and the slots of the `wanted` points that are nearest to the one in
    /// `slot`, the nearest first.
    pub(crate) fn nearest(&self, slot: usize, wanted: usize) -> Vec<(f64, usize)> {
        let (mut found, mut limit) = (Vec::<(f64, usize)>::with_capacity(wanted + 1), f64::MAX);
        self.boxes.search(&[self.points[slot]; 2], self.period, limit, &mut |leaf| {
            for other in self.slots(leaf).filter(|&other| other != slot) {
                let squared = self.distance_squared(slot, other);
                if squared < limit {
                    found.insert(found.partition_point(|near| near.0 <= squared), (squared, other));
                    found.truncate(wanted);
                    limit = found.get(wanted.wrapping_sub(1)).map_or(f64::MAX, |last| last.0);
                }
            }
            limit
        });
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::vector3::NO_PERIOD;
    use crate::job::Random;

    #[test]
    fn the_nearest_points_are_those_of_brute_force() {
        let mut random = Random::new(1, 0);
        for (count, period) in [(3, NO_PERIOD), (333, NO_PERIOD), (333, [1.0; 3])] {
            let points = Vec::from_iter((0..count).map(|_| [(); 3].map(|()| random.unit())));
            let tree = PointTree::new(&points, period);
            for slot in 0..count {
                let mut all = Vec::from_iter((0..count).map(|to| tree.distance_squared(slot, to)));
                all.sort_by(f64::total_cmp);
                let found = tree.nearest(slot, 5).into_iter().map(|near| near.0);
                assert!(found.eq(all.into_iter().skip(1).take(5)));
            }
        }
    }
}
