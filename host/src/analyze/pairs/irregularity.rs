//! The irregularity of Öztireli and Gross (2012), Eq. 4: how much the pair correlation that one
//! point sees differs from point to point.
//!
//! The paper divides by the mean of ten random sets. Here the divisor is what that mean tends to:
//! the variance for a Poisson process, from Campbell's theorem.

use super::{Cloud, KERNEL_REACH, Metric};
use crate::analyze::ground::{Ground, RADII_PER_SPACING};
use crate::analyze::{Abscissa, AnalyzeOptions, Curve, unfit};
use crate::domain::shell;
use crate::{PointSet, Progress, Result};

/// How far the curve goes, in hexagonal spacings, and its number of radii.
const REACH: f64 = 2.5;
const RADII: usize = (REACH * RADII_PER_SPACING) as usize;

/// The radii, padded to whole vectors.
const LANES: usize = RADII.next_multiple_of(4);

/// The kernel is tabulated at so many distances per width.
const ROWS_PER_WIDTH: f64 = 128.0;

/// The fewest points from which to take a variance.
const MIN_POINTS: f64 = 8.0;

/// The variance over points of their own pair correlation, relative to white noise: 0 for a
/// lattice, 1 for white noise, and more for clusters. In a bounded window, only points far enough
/// from the edge count, and the curve ends where too few are.
///
/// # Errors
///
/// If too few points count, there are too many pairs in reach, or the kernel is out of range.
pub fn irregularity(
    points: &PointSet,
    options: &AnalyzeOptions,
    progress: &dyn Progress,
) -> Result<Curve> {
    options.check()?;
    irregularity_of(
        &Cloud::of(&Ground::new(points, options, progress)?, points),
        options.kernel,
        progress,
    )
}

pub(in crate::analyze) fn irregularity_of(
    cloud: &Cloud<'_>,
    kernel: f64,
    progress: &dyn Progress,
) -> Result<Curve> {
    let ground = cloud.ground;
    let radii = ground.even_radii(REACH)?;
    let reach = (radii[radii.len() - 1] + KERNEL_REACH * kernel).min(ground.span());
    let per_row = ROWS_PER_WIDTH / kernel;
    let distance = |row: usize| (row as f64 + 0.5) / per_row;
    let row = |row: usize| -> [f32; LANES] {
        let height = |radius: &f64| (radius - distance(row)) / kernel;
        let near = |lane: usize| radii.get(lane).map(height).filter(|t| t.abs() < KERNEL_REACH);
        std::array::from_fn(|lane| near(lane).map_or(0.0, |t| (-t * t).exp() as f32))
    };
    let table: Vec<_> = (0..(reach * per_row) as usize + 2).map(row).collect();
    let sums = cloud.sum_over_slots(
        reach,
        Metric::Unwarped,
        3 * radii.len(),
        progress,
        &|slot, near, sums| {
            let (scale, mut seen) = (cloud.scale(slot), [0f32; LANES]);
            let edge =
                ground.distance_to_edge(cloud.grid.point(slot), (REACH + 4.0 * kernel) * scale);
            let clear = edge / scale - 3.0 * kernel;
            if clear < radii[0] {
                return;
            }
            cloud.gather([slot, 0], reach, Metric::Unwarped, near, &mut |near| {
                // A copy can stay in registers.
                let mut own = seen;
                for distance in near.distances() {
                    let row = &table[(distance * per_row) as u32 as usize];
                    own.iter_mut().zip(row).for_each(|(seen, height)| *seen += height);
                }
                seen = own;
            });
            for ((sums, seen), _) in sums
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(seen)
                .zip(radii.iter().take_while(|&&r| r <= clear))
            {
                let ([count, sum, squares], seen) = (*sums, f64::from(seen));
                *sums = [count + 1.0, sum + seen, squares + seen * seen];
            }
        },
    )?;
    let density = (cloud.len() - 1) as f64 / ground.frame.measure();
    let relative = |(lane, &[count, sum, squares]): (usize, &[f64; 3])| {
        let term = |(row, heights): (usize, &[f32; LANES])| {
            f64::from(heights[lane]).powi(2) * shell(ground.dimensions(), distance(row))
        };
        let of_white_noise = density * table.iter().enumerate().map(term).sum::<f64>() / per_row;
        [radii[lane], (squares / count - (sum / count).powi(2)).max(0.0) / of_white_noise]
    };
    let enough = sums.as_chunks::<3>().0.iter().take_while(|sums| sums[0] >= MIN_POINTS);
    let curve =
        Curve::from_natural(Abscissa::Distance, ground.spacing(), enough.enumerate().map(relative));
    if curve.x.is_empty() {
        return Err(unfit("too few points are clear of the edge"));
    }
    Ok(curve)
}
