//! Exact star and L2-star discrepancy: how far the share of points in a box at the window's lower
//! corner can be from the box's share of the area.
//!
//! The star discrepancy sweeps the right edge of the box across the points. The error at each
//! candidate top edge is then a linear function of the sweep, and a kinetic tournament (Basch,
//! Guibas and Hershberger, 1999) keeps the largest in O(N log³ N) at worst. The L2-star discrepancy
//! is Warnock's formula (1972), summed in O(N log N) as Heinrich (1996) showed possible.

use crate::PointSet;
use crate::job::parallel;

/// The points in the unit square, ready for a sweep.
struct Sweep {
    /// Each point's x and its place in `ys`, by increasing x.
    points: Vec<(f64, u32)>,
    /// All y, increasing.
    ys: Vec<f64>,
}

impl Sweep {
    fn new(points: &PointSet) -> Option<Self> {
        let (min, size) = (points.window().min(), points.window().size());
        let place = |point: &[f64; 2]| [0, 1].map(|axis| (point[axis] - min[axis]) / size[axis]);
        let unit: Vec<_> = points.xy().iter().map(place).collect();
        let by_y = parallel::order_of(unit.iter().map(|point| point[1]));
        let (xs, ys): (Vec<f64>, _) =
            by_y.into_iter().map(|index| unit[index as usize].into()).unzip();
        let by_x = parallel::order_of(xs.iter().copied()).into_iter();
        (!unit.is_empty())
            .then(|| Self { points: by_x.map(|rank| (xs[rank as usize], rank)).collect(), ys })
    }
}

/// The largest error over all boxes, or `None` for no points. A third coordinate is left aside.
///
/// ```
/// use bluetile::{PointSet, Window, analyze};
///
/// let centre = PointSet::new(Window::UNIT, vec![[0.5, 0.5]])?;
/// assert_eq!(analyze::star_discrepancy(&centre), Some(0.75));
/// # Ok::<(), bluetile::Error>(())
/// ```
pub fn star_discrepancy(points: &PointSet) -> Option<f64> {
    let Sweep { points, ys } = Sweep::new(points)?;
    let count = ys.len() as f64;
    // Among equal coordinates, the first (or last) sees the true count and the others a smaller
    // error, so ties need no care.
    let too_few = || {
        let mut boxes = Tournament::new(ys.iter().chain(&[1.0]).map(|y| count * y).collect());
        let mut worst = 0f64;
        for &(x, rank) in &points {
            worst = worst.max(boxes.advance(x));
            boxes.add_from(rank as usize + 1, -1.0);
        }
        worst.max(boxes.advance(1.0))
    };
    let too_many = || {
        let mut boxes = Tournament::new(ys.iter().map(|y| -count * y).collect());
        points.iter().fold(0f64, |worst, &(x, rank)| {
            boxes.add_from(rank as usize, 1.0);
            worst.max(boxes.advance(x))
        })
    };
    let (too_few, too_many) = rayon::join(too_few, too_many);
    Some(too_few.max(too_many) / count)
}

/// The highest of many lines at a time that only grows, where a constant can be added to all the
/// lines from one on.
struct Tournament {
    /// A binary tree with its root at 1 and the lines as leaves.
    nodes: Vec<Node>,
    time: f64,
}

#[derive(Clone, Copy)]
struct Node {
    /// The winning line below this node, with only the additions made below it.
    slope: f64,
    offset: f64,
    /// The sum of the additions below this node, which all later lines get too.
    added: f64,
    /// When the winner here or at a node below is overtaken.
    expiry: f64,
}

impl Tournament {
    fn new(slopes: Vec<f64>) -> Self {
        let leaves = slopes.len().next_power_of_two();
        // Copies of the last line fill the tree without changing the maximum.
        let leaf = |index: usize| {
            let slope = slopes[index.saturating_sub(leaves).min(slopes.len() - 1)];
            Node { slope, offset: 0.0, added: 0.0, expiry: f64::INFINITY }
        };
        let mut tournament = Self { nodes: (0..2 * leaves).map(leaf).collect(), time: 0.0 };
        (1..leaves).rev().for_each(|node| tournament.play(node));
        tournament
    }

    #[inline(always)]
    fn play(&mut self, node: usize) {
        let (left, right) = (self.nodes[2 * node], self.nodes[2 * node + 1]);
        let right_offset = right.offset + left.added;
        let (gain, lead) = (right.slope - left.slope, left.offset - right_offset);
        let right_wins = gain * self.time > lead;
        let is_overtaken = if right_wins { gain < 0.0 } else { gain > 0.0 };
        let earlier = |a: f64, b: f64| if a < b { a } else { b };
        let own_expiry = if is_overtaken { lead / gain } else { f64::INFINITY };
        self.nodes[node] = Node {
            slope: if right_wins { right.slope } else { left.slope },
            offset: if right_wins { right_offset } else { left.offset },
            added: left.added + right.added,
            expiry: earlier(own_expiry, earlier(left.expiry, right.expiry)),
        };
    }

    fn add_from(&mut self, line: usize, amount: f64) {
        let mut node = self.nodes.len() / 2 + line;
        self.nodes[node].offset += amount;
        self.nodes[node].added += amount;
        while node > 1 {
            node /= 2;
            self.play(node);
        }
    }

    /// The height of the highest line at `time`.
    fn advance(&mut self, time: f64) -> f64 {
        self.time = time;
        self.replay(1);
        self.nodes[1].slope * time + self.nodes[1].offset
    }

    fn replay(&mut self, node: usize) {
        if self.nodes[node].expiry < self.time {
            self.replay(2 * node);
            self.replay(2 * node + 1);
            self.play(node);
        }
    }
}

/// The root mean square error over all boxes, or `None` for no points. A third coordinate is left
/// aside.
pub fn l2_star_discrepancy(points: &PointSet) -> Option<f64> {
    let Sweep { points, ys } = Sweep::new(points)?;
    let count = ys.len() as f64;
    // A Fenwick tree, from the top down, of the number of points passed and their sum of 1 − y.
    let mut tree = vec![[0.0; 2]; ys.len() + 1];
    // The terms cancel to 1/N² of their size, so their rounding errors are carried along.
    let (mut sum, mut lost) = (count * count / 9.0, 0.0);
    for (passed, &(x, rank)) in points.iter().enumerate() {
        let (y, place) = (ys[rank as usize], ys.len() - rank as usize);
        let (mut node, mut above) = (place, [0.0; 2]);
        while node > 0 {
            above = [above[0] + tree[node][0], above[1] + tree[node][1]];
            node &= node - 1;
        }
        let with_earlier = (passed as f64 - above[0]) * (1.0 - y) + above[1];
        let pairs = (1.0 - x) * (2.0 * with_earlier + 1.0 - y);
        let term = pairs - 0.5 * count * (1.0 - x * x) * (1.0 - y * y);
        let next = sum + term;
        lost += if sum.abs() >= term.abs() { sum - next + term } else { term - next + sum };
        sum = next;
        node = place;
        while node < tree.len() {
            tree[node] = [tree[node][0] + 1.0, tree[node][1] + (1.0 - y)];
            node += node & node.wrapping_neg();
        }
    }
    Some((sum + lost).max(0.0).sqrt() / count)
}
