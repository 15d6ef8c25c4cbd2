//! The minimum-error cut between a cover patch and the corner patches (Kwatra et al., 2003).
//!
//! The pixels form a planar graph, and the cover's cross splits the overlap zone into four parts,
//! each with the cover on one side and a corner on the other. The minimum cut of such a part is a
//! shortest path in its dual graph (Itai and Shiloach, 1979), which Dijkstra's algorithm finds much
//! sooner than a maximum flow would. Unlike dynamic programming, the path may turn back.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::patch::{Guide, Patch, Stencil, Zone};

/// The error of any pixel, which keeps the cut short where the patches agree.
const LEAST_ERROR: f32 = 1e-5;

/// How much more an error would count at the tile's centre than on the disk's edge.
const INWARD_PRICE: f32 = 6.0;

/// Which pixels of a tile show its `cover`, and not the `corners` of its quadrants.
pub(super) fn cover_mask(
    guides: &[Guide<'_>],
    corners: [Patch; 4],
    cover: Patch,
    stencil: &Stencil,
) -> Vec<bool> {
    let side = stencil.side;
    let mut errors = vec![LEAST_ERROR; side * side];
    let (mut under, mut over) = (vec![0.0; side], vec![0.0; side]);
    for (quadrant, corner) in corners.into_iter().enumerate() {
        let (columns, rows) = (stencil.half(quadrant % 2), stencil.half(quadrant / 2));
        let [left, top] = stencil.quadrant_origin(corner, quadrant);
        let (under, over) = (&mut under[columns.clone()], &mut over[columns.clone()]);
        for (row, y) in rows.enumerate() {
            for channel in 0..guides[0].channels {
                guides[corner.source].row(channel, [left, top + row], under, 0.0);
                let first = [cover.origin[0] + columns.start, cover.origin[1] + y];
                guides[cover.source].row(channel, first, over, 0.0);
                let errors = &mut errors[y * side..][columns.clone()];
                for ((error, a), b) in errors.iter_mut().zip(&*under).zip(&*over) {
                    *error += (a - b) * (a - b);
                }
            }
        }
    }
    // Left to itself the cut would take the short way round, and show more of the corners.
    for (index, error) in errors.iter_mut().enumerate() {
        *error *=
            1.0 + INWARD_PRICE * (1.0 - stencil.radius([index % side, index / side]).min(1.0));
    }
    if let Some(phase) = guides[cover.source].phase {
        errors.iter_mut().zip(&phase.cut_prices).for_each(|(error, price)| *error *= price);
    }
    minimum_cut(&errors, stencil)
}

/// The mask that respects the zones and has the least sum of `errors` on both sides of its outline.
fn minimum_cut(errors: &[f32], stencil: &Stencil) -> Vec<bool> {
    let (side, middle) = (stencil.side, stencil.middle);
    // A node is the top left corner of the pixel with its index. The tips of the cross are nodes.
    let tips = [[middle, 1], [side - 1, middle], [middle, side - 1], [1, middle]];
    let mut mask = vec![false; side * side];
    let (mut distances, mut previous) = (vec![0.0; side * side], vec![0; side * side]);
    let mut queue = BinaryHeap::new();
    for (from, to) in (0..4).map(|i| (tips[i], tips[(i + 1) % 4])) {
        let [columns, rows] =
            [0, 1].map(|axis| from[axis].min(to[axis])..=from[axis].max(to[axis]));
        let [start, goal] = [from, to].map(|[x, y]| y * side + x);
        distances.fill(f32::INFINITY);
        distances[start] = 0.0;
        queue.clear();
        // Floats that are not negative order as their bits do.
        queue.push(Reverse(start as u64));
        while let Some(Reverse(entry)) = queue.pop() {
            let (distance, node) = (f32::from_bits((entry >> 32) as u32), entry as u32 as usize);
            if node == goal {
                break;
            }
            if distance > distances[node] {
                continue;
            }
            let (x, y) = (node % side, node / side);
            // Each step, with the two pixels that it parts.
            for (allowed, next, [a, b]) in [
                (x < *columns.end(), node + 1, [node - side, node]),
                (x > *columns.start(), node - 1, [node - side - 1, node - 1]),
                (y < *rows.end(), node + side, [node - 1, node]),
                (y > *rows.start(), node - side, [node - side - 1, node - side]),
            ] {
                let zone = stencil.zones[a];
                let parts = zone == Zone::Overlap || zone != stencil.zones[b];
                let total = distance + errors[a] + errors[b];
                if allowed && parts && total < distances[next] {
                    (distances[next], previous[next]) = (total, node);
                    queue.push(Reverse(u64::from(total.to_bits()) << 32 | next as u64));
                }
            }
        }
        // The outline's upright steps are where a row of the mask changes.
        let mut node = goal;
        while node != start {
            mask[node.min(previous[node])] ^= node.abs_diff(previous[node]) == side;
            node = previous[node];
        }
    }
    (1..side * side).for_each(|index| mask[index] ^= mask[index - 1]);
    mask
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Random;

    fn neighbours(side: usize) -> impl Iterator<Item = [usize; 2]> {
        let across = (0..side * side).filter(move |i| i % side > 0).map(|i| [i - 1, i]);
        across.chain((side..side * side).map(move |i| [i - side, i]))
    }

    /// The maximum flow from the cover's zone to the corners', by augmenting paths.
    fn maximum_flow(errors: &[f32], stencil: &Stencil) -> f32 {
        let nodes = errors.len() + 2;
        let node = |pixel: usize| match stencil.zones[pixel] {
            Zone::Cover => 0,
            Zone::Corner => 1,
            Zone::Overlap => pixel + 2,
        };
        let mut room = vec![vec![0.0; nodes]; nodes];
        for [a, b] in neighbours(stencil.side) {
            room[node(a)][node(b)] += errors[a] + errors[b];
            room[node(b)][node(a)] += errors[a] + errors[b];
        }
        let mut flow = 0.0;
        loop {
            let (mut parents, mut queue) =
                (vec![None; nodes], std::collections::VecDeque::from([0]));
            while let Some(at) = queue.pop_front() {
                for next in 1..nodes {
                    if parents[next].is_none() && room[at][next] > 0.0 {
                        parents[next] = Some(at);
                        queue.push_back(next);
                    }
                }
            }
            let path: Vec<_> = std::iter::successors(Some(1), |&at| parents[at]).collect();
            let Some(least) = path.windows(2).map(|w| room[w[1]][w[0]]).reduce(f32::min) else {
                return flow;
            };
            for step in path.windows(2) {
                room[step[1]][step[0]] -= least;
                room[step[0]][step[1]] += least;
            }
            flow += least;
        }
    }

    #[test]
    fn the_cut_costs_as_much_as_the_maximum_flow() {
        for side in 8..36 {
            let stencil = if side % 5 == 0 { Stencil::open(side) } else { Stencil::new(side) };
            let mut random = Random::new(0, side as u64);
            let errors: Vec<_> =
                (0..side * side).map(|_| (1 + random.below(9).pow(2)) as f32).collect();
            let mask = minimum_cut(&errors, &stencil);
            for (&covered, &zone) in mask.iter().zip(&stencil.zones) {
                assert_ne!(zone, if covered { Zone::Corner } else { Zone::Cover }, "side {side}");
            }
            let outline = neighbours(side).filter(|&[a, b]| mask[a] != mask[b]);
            let cost: f32 = outline.map(|[a, b]| errors[a] + errors[b]).sum();
            assert_eq!(cost, maximum_flow(&errors, &stencil), "side {side}");
        }
    }
}
