//! The order of each tile's children (section 5.6 of Ahmed's thesis).
//!
//! The thesis fills one rank after another by void and cluster, which leaves the later ranks what
//! the earlier ones did not want. Here swaps are annealed on the summed energy of every prefix.

use std::array::from_fn;

use fearless_simd::{Level, dispatch};

use super::hierarchy::{Hierarchy, MOST_CHILDREN, PairEnergy};
use super::word::{Neighbour, Word};
use crate::Progress;
use crate::bake::blend;
use crate::bake::draws::{Draws, allowance, below};
use crate::bake::relax::Place;

/// A value for each prefix, by the last rank in it.
type Prefixes = [f32; MOST_CHILDREN];

/// The first and last temperature.
const TEMPERATURE: [f64; 2] = [0.25, 0.005];
/// The swaps offered to a tile in one sweep, for each of its children.
const SWAPS: usize = 8;
/// A swap that costs more than this many temperatures is never accepted.
const HOPELESS: f32 = 17.0;

pub(super) fn anneal(
    tiles: &mut Hierarchy,
    word: &Word,
    sweeps: u32,
    seed: u64,
    progress: &dyn Progress,
) {
    let (children, neighbours) = (tiles.child_count(), word.neighbours(1));
    let points_of =
        |tile| (0..children as u8).map(|place| tiles.child_point(tile, place)).collect();
    let points: Vec<Vec<Place>> = (0..tiles.points.len()).map(points_of).collect();
    let energy = PrefixEnergy::new(children);
    progress.start("iterations", Some(sweeps.into()));
    for sweep in (0..sweeps).take_while(|_| !progress.is_cancelled()) {
        let temperature = blend(TEMPERATURE, f64::from(sweep + 1) / f64::from(sweeps));
        let mut draws = Draws::new(seed, !sweep - 1);
        for (tile, neighbours) in neighbours.iter().enumerate() {
            let costs = dispatch!(Level::new(), _ => energy.costs(tile, neighbours, &points, &tiles.orders));
            let order = &mut tiles.orders[tile][..children];
            for _ in 0..SWAPS * children {
                // Rank 0 is taken by the tile's own point. The low ranks, which matter most, are
                // offered most.
                let [choice, chance] = draws.next();
                let high = 2 + below(choice, children - 2);
                let low = 1 + below(choice << 16, high - 1);
                let change = costs.change(order, low, high);
                if change <= 0.0
                    || (change < HOPELESS * temperature && change < allowance(chance, temperature))
                {
                    order.swap(low, high);
                }
            }
        }
        progress.advance(1);
    }
}

/// The energy of a pair in each prefix, with lengths scaled to that prefix's density.
struct PrefixEnergy {
    pair: PairEnergy,
    /// For each rank, the weights of the prefixes that hold it.
    weights: [Prefixes; MOST_CHILDREN],
}

impl PrefixEnergy {
    const COUNTS: Prefixes =
        [1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15., 16.];

    fn new(children: usize) -> Self {
        let pair = PairEnergy { reach: 1.7, contact: 0.88, stiffness: 5.0 };
        // The sparse prefixes have the fewest points, and span most of an octave. That of two
        // is held back, since its best choices leave no good place for a third.
        let weight = |last: usize| {
            libm::pow(3.0 / (last + 1) as f64, 3.7) as f32 * if last == 1 { 0.7 } else { 1.0 }
        };
        let weights = |rank| {
            from_fn(|last| if (rank..children).contains(&last) { weight(last) } else { 0.0 })
        };
        Self { pair, weights: from_fn(weights) }
    }

    #[inline(always)]
    fn add(&self, sums: &mut Prefixes, [a, b]: [Place; 2], rank: usize, weight: f32) {
        let squared = (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]);
        let (pair, shares, mut totals) = (self.pair, self.weights[rank], *sums);
        for last in 0..MOST_CHILDREN {
            totals[last] += weight * shares[last] * pair.at(squared * Self::COUNTS[last]);
        }
        *sums = totals;
    }

    #[inline(always)]
    fn costs(
        &self,
        tile: usize,
        neighbours: &[Neighbour],
        points: &[Vec<Place>],
        orders: &[[u8; MOST_CHILDREN]],
    ) -> Costs {
        let (own, none) = (&points[tile], [[0.0; MOST_CHILDREN]; MOST_CHILDREN]);
        let mut costs = Costs { outer: none, inner: [none; MOST_CHILDREN] };
        for other in neighbours {
            for (rank, &place) in orders[other.tile][..own.len()].iter().enumerate() {
                let [x, y] = points[other.tile][usize::from(place)];
                let at = [x + other.step[0], y + other.step[1]];
                let [dx, dy] = at.map(|c| c - c.clamp(0.0, 1.0));
                if (dx * dx + dy * dy) * Self::COUNTS[rank] < self.pair.reach * self.pair.reach {
                    for (sums, &point) in costs.outer.iter_mut().zip(own) {
                        self.add(sums, [point, at], rank, other.weight);
                    }
                }
            }
        }
        let frequency = neighbours.iter().map(|other| other.weight).sum::<f32>() / 8.0;
        for a in 0..own.len() {
            costs.outer[a] = from_each_rank(costs.outer[a]);
            for b in 0..a {
                let mut sums = [0.0; MOST_CHILDREN];
                self.add(&mut sums, [own[a], own[b]], 0, frequency);
                let sums = from_each_rank(sums);
                (costs.inner[a][b], costs.inner[b][a]) = (sums, sums);
            }
        }
        costs
    }
}

/// For each rank, the sum over the prefixes that hold it.
fn from_each_rank(mut values: Prefixes) -> Prefixes {
    (1..MOST_CHILDREN).rev().for_each(|last| values[last - 1] += values[last]);
    values
}

/// The energies of one tile's children while its neighbours stand still.
struct Costs {
    /// With the neighbours, by place and rank.
    outer: [Prefixes; MOST_CHILDREN],
    /// With each other, by the two places and the higher rank.
    inner: [[Prefixes; MOST_CHILDREN]; MOST_CHILDREN],
}

impl Costs {
    fn change(&self, order: &[u8], low: usize, high: usize) -> f32 {
        let (a, b) = (usize::from(order[low]), usize::from(order[high]));
        let outer = |place: usize| self.outer[place][high] - self.outer[place][low];
        let mut change = outer(a) - outer(b);
        for (rank, &other) in order[..high].iter().enumerate().filter(|&(rank, _)| rank != low) {
            let gain = |sums: &Prefixes| sums[high] - sums[rank.max(low)];
            let other = usize::from(other);
            change += gain(&self.inner[a][other]) - gain(&self.inner[b][other]);
        }
        change
    }
}
