//! What the tests of core share.

use quickcheck::{Gen, QuickCheck, Testable};

/// Checks a property on the same 200 cases every time.
pub(crate) fn check(property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(200).quickcheck(property);
}

/// By a sweep along x, over all pairs that could be nearer.
#[allow(dead_code, reason = "each test file is a crate of its own")]
pub(crate) fn least_distance(points: impl Iterator<Item = [f64; 2]>) -> f64 {
    let mut points: Vec<_> = points.collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut least = f64::INFINITY;
    for (i, a) in points.iter().enumerate() {
        let reach = a[0] + least;
        for b in points[i + 1..].iter().take_while(|b| b[0] < reach) {
            least = least.min(((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt());
        }
    }
    least
}

/// A number that changes with any word or their order, for pinning long outputs.
#[allow(dead_code, reason = "each test file is a crate of its own")]
pub(crate) fn digest(pairs: impl Iterator<Item = [u32; 2]>) -> u32 {
    pairs.flatten().fold(1, |sum, word| (sum ^ word).wrapping_mul(0x9e37_79b9).rotate_left(13))
}
