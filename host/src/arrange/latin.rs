//! The Latin hypercube property, by the method of Saka, Gunzburger and Burkardt (2007).

use crate::job::{Random, parallel};
use crate::{Error, PointSet, Result};

/// Moves each point a little, so that of N equal columns of the window, and of N equal rows, each
/// holds one point. The points keep their order along both axes and in the set, and a coordinate
/// that is in the right column or row already stays as it is.
///
/// ```
/// use bluetile::{PointSet, Window, arrange};
///
/// let points = PointSet::new(Window::UNIT, vec![[0.1, 0.9], [0.2, 0.3]])?;
/// let latin = arrange::latinize(&points, 0)?;
/// assert_eq!(latin.xy()[0], [0.1, 0.9]);
/// assert!(latin.xy()[1][0] >= 0.5);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If the window is so far from the origin that `f64` has no number in some column or row, and
/// for points in a region or on a mesh.
pub fn latinize(points: &PointSet, seed: u64) -> Result<PointSet> {
    points.check_fills_window("a Latin square")?;
    let (mut xy, window, count) = (points.xy().to_vec(), points.window(), points.len() as f64);
    for axis in 0..2 {
        let (min, size) = (window.min()[axis], window.size()[axis]);
        let mut random = Random::new(seed, axis as u64);
        // Ties are broken at random, or the columns of a grid would all lean one way.
        let lots: Vec<u32> = xy.iter().map(|_| random.word() as u32).collect();
        let mut order = parallel::order_of(xy.iter().map(|point| point[axis]));
        for ties in order.chunk_by_mut(|&a, &b| xy[a as usize][axis] == xy[b as usize][axis]) {
            ties.sort_unstable_by_key(|&index| (lots[index as usize], index));
        }
        for (stratum, index) in order.into_iter().enumerate() {
            let at = xy[index as usize][axis];
            let place = |part: f64| min + (stratum as f64 + part) / count * size;
            let fits = |at: &f64| ((at - min) / size * count).floor() == stratum as f64;
            let found = [at, place(random.unit()), place(0.5)].into_iter().find(fits);
            xy[index as usize][axis] = found.ok_or_else(|| {
                Error::Argument(format!(
                    "the window {window} has too few digits for {count} columns and rows; move it \
                     nearer to the origin"
                ))
            })?;
        }
    }
    points.moved_to(xy)
}
