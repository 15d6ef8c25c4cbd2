//! The order of points along a Hilbert curve, in which neighbours in memory are neighbours in space.

use super::vector::{Vector, bounds};
use crate::job::parallel;

/// The indices of `points` along a Hilbert curve through their bounding square.
pub(crate) fn hilbert_order(points: &[Vector]) -> Vec<u32> {
    let [low, high] = bounds(points);
    let side = (high[0] - low[0]).max(high[1] - low[1]);
    let key = |point: Vector| {
        hilbert_index([0, 1].map(|axis| ((point[axis] - low[axis]) / side * 4294967296.0) as u32))
    };
    let mut keyed =
        parallel::collect(points.len(), 1024, |index| (key(points[index]), index as u32));
    parallel::sort(&mut keyed);
    // Ties are points too close for the curve to tell apart.
    for ties in keyed.chunk_by_mut(|a, b| a.0 == b.0).filter(|ties| ties.len() > 1) {
        ties.sort_unstable_by(|a, b| {
            let place = |index: u32| (points[index as usize], index);
            place(a.1).partial_cmp(&place(b.1)).unwrap_or(std::cmp::Ordering::Equal)
        });
    }
    keyed.into_iter().map(|(_, index)| index).collect()
}

fn hilbert_index([mut x, mut y]: [u32; 2]) -> u64 {
    let mut index = 0;
    for bit in (0..32).rev() {
        let (right, upper) = ((x >> bit) & 1, (y >> bit) & 1);
        index = index << 2 | u64::from((3 * right) ^ upper);
        // The lower quadrants are transposed, and the lower right one also reversed.
        let lower = upper.wrapping_sub(1);
        let change = lower & (x ^ y ^ right.wrapping_neg());
        (x, y) = (x ^ change, y ^ change);
    }
    index
}
