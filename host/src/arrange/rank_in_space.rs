//! Farthest-point ranking in space. Each branch of a tree knows the widest gap within it, so ranking
//! a point visits only the branches that it can change.

use crate::domain::box_tree::{Branch, PointTree, gap_squared};
use crate::job::{Random, check_cancelled, parallel};
use crate::{Progress, Result};

/// In an adaptive ranking, a point's spacing is the distance to the last of so many neighbours.
const NEIGHBOURS: usize = 12;

/// Gaps are lengthened by up to this share at random, so that ties do not follow the input's order.
const JITTER: f64 = 1e-9;

const POINTS_PER_REPORT: usize = 1024;

/// What a branch knows of its points that are not ranked yet.
#[derive(Clone, Copy)]
struct Widest {
    /// The greatest squared distance from those that are.
    gap: f64,
    /// The greatest of those times its weight, and its slot.
    key: f64,
    slot: usize,
}

impl Widest {
    const NONE: Self = Self { gap: -1.0, key: -1.0, slot: 0 };

    fn merged(self, other: Self) -> Self {
        Self { gap: self.gap.max(other.gap), ..if other.key > self.key { other } else { self } }
    }
}

struct Gaps<'a> {
    tree: &'a PointTree,
    /// By slot. It is negative for a point that is ranked.
    squared: Vec<f64>,
    weights: Vec<f64>,
    widest: Vec<Widest>,
}

/// The caller's indices of the points of `tree`, in the order of their ranks.
pub(super) fn order(
    tree: &PointTree,
    adaptive: bool,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<u32>> {
    let (count, mut random) = (tree.points.len(), Random::new(seed, 0));
    let Some(root) = tree.boxes.root() else { return Ok(Vec::new()) };
    let weight = |slot: usize| {
        let near =
            (adaptive && !progress.is_cancelled()).then(|| tree.nearest(slot, NEIGHBOURS).pop());
        near.flatten().map_or(1.0, |(squared, _)| squared.max(1e-30).recip())
    };
    let mut weights = parallel::collect(count, 1024, weight);
    weights.iter_mut().for_each(|weight| *weight *= 1.0 + JITTER * random.unit());
    let widest = vec![Widest { gap: f64::INFINITY, ..Widest::NONE }; tree.boxes.len()];
    let mut gaps = Gaps { tree, squared: vec![f64::INFINITY; count], weights, widest };
    // After one random point only, the next ones would form a lattice.
    let first = random.below(count);
    let mut randomly = [first, (first + 1 + random.below(count - 1)) % count].into_iter();
    let mut order = Vec::with_capacity(count);
    while order.len() < count {
        let is_new = |&slot: &usize| gaps.squared[slot] > 0.0;
        let slot = randomly.next().filter(is_new).unwrap_or(gaps.widest[root.index].slot);
        gaps.squared[slot] = -1.0;
        gaps.fill(root, slot);
        order.push(tree.order[slot]);
        if order.len().is_multiple_of(POINTS_PER_REPORT) {
            progress.advance(POINTS_PER_REPORT as u64);
            check_cancelled(progress)?;
        }
    }
    Ok(order)
}

impl Gaps<'_> {
    /// Takes the point in `centre` into account within `branch`.
    fn fill(&mut self, branch: Branch, centre: usize) -> Widest {
        let (tree, known) = (self.tree, self.widest[branch.index]);
        let apart = gap_squared(tree.boxes.bounds(branch), &[tree.points[centre]; 2], tree.period);
        if apart >= known.gap && !branch.holds(centre / PointTree::LEAF) {
            return known;
        }
        let mut widest = Widest::NONE;
        if let Some([first, second]) = branch.halves() {
            widest = self.fill(first, centre).merged(self.fill(second, centre));
        } else {
            for slot in tree.slots(branch.first) {
                let gap = self.squared[slot].min(tree.distance_squared(slot, centre));
                self.squared[slot] = gap;
                if gap >= 0.0 {
                    widest = widest.merged(Widest { gap, key: gap * self.weights[slot], slot });
                }
            }
        }
        self.widest[branch.index] = widest;
        widest
    }
}
