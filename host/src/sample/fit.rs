//! An exact number of points in any rectangle, without stretching them: a window of the same
//! proportions grows from the origin of the endless set until it holds that many.

use super::batch::Selection;
use super::bounds::{Bounds, CELL, first_where};
use super::endless::EndlessSet;
use super::patch::Patch;
use crate::{Error, Progress, Result, Window};

/// The most points that are held in memory and sorted to find the exact size.
const MOST_CANDIDATES: u64 = 1 << 16;

/// The longest window, in cells. Time grows with the length even where few cells hold a point.
const LONGEST: f64 = (1u64 << 30) as f64;

/// How many points fewer and more than wanted the first two windows are sized for, and the factor
/// by which that grows until they bracket the count.
const FIRST_SLACK: f64 = 64.0;
const SLACK_GROWTH: f64 = 4.0;

/// Lengths whose ratio is this near to 1 differ only by rounding, as 0.4 − 0.1 does from 0.3.
pub(super) const SAME_LENGTH: f64 = 1e-9;

/// Windows of one shape, named by the length of their longer side in fixed point.
#[derive(Clone, Copy)]
struct Shape {
    /// Each side over the longer one.
    ratios: [f64; 2],
}

impl Shape {
    fn at(self, length: i64) -> Bounds {
        let side = |ratio: f64| if ratio == 1.0 { length } else { (length as f64 * ratio) as i64 };
        Bounds { min: [0; 2], max: self.ratios.map(side) }
    }
}

/// Exactly `count` points of `set`, in a rectangle at the origin.
pub(super) fn exact_count<'a>(
    set: Box<dyn EndlessSet + 'a>,
    window: Window,
    count: u64,
    progress: &dyn Progress,
) -> Result<Patch<'a>> {
    let [width, height] = window.size();
    let shape = Shape { ratios: [width, height].map(|side| side / width.max(height)) };
    let ratio = shape.ratios[0].min(shape.ratios[1]);
    let per_cell = f64::from(set.points_per_cell());
    let length_for = |count: f64| ((count.max(0.0) / per_cell / ratio).sqrt() * CELL as f64) as i64;
    let too_thin = || {
        Error::Limit(format!(
            "the window {window} is too thin: with {count} points it is over 2^30 spacings long"
        ))
    };
    if (count as f64 / ratio).sqrt() > LONGEST {
        return Err(too_thin());
    }

    // Where a grid of whole cells fits, as for a square count in a square, use exactly that.
    let nominal = shape.at(length_for(count as f64)).max.map(|side| side as f64 / CELL as f64);
    let whole = nominal.map(f64::round);
    let is_whole = (0..2).all(|axis| (nominal[axis] / whole[axis] - 1.0).abs() < SAME_LENGTH);
    let grid = Bounds { min: [0; 2], max: whole.map(|cells| cells as i64 * CELL) };
    if is_whole && set.count(grid, progress)? == count {
        return Ok(Patch { set, selection: Selection::all_in(grid), count });
    }

    // Bracket the size, so that `low` holds fewer than `count` points and `high` more.
    let probe = |length: i64| set.count(shape.at(length), progress).map(|count| (length, count));
    let mut slack = FIRST_SLACK;
    let (mut low, mut high);
    loop {
        low = probe(length_for(count as f64 - slack))?;
        high = probe(length_for(count as f64 + slack))?;
        if low.1 < count && count < high.1 {
            break;
        } else if high.0 == i64::MAX {
            return Err(too_thin());
        }
        slack *= SLACK_GROWTH;
    }
    while high.1 - low.1 > MOST_CANDIDATES && high.0 - low.0 > 1 {
        match probe(low.0.midpoint(high.0))? {
            middle if middle.1 < count => low = middle,
            middle => high = middle,
        }
    }

    // Each point between the two, with the least length at which it is inside.
    let mut between = Vec::new();
    for side in shape.at(high.0).without(shape.at(low.0)) {
        set.collect(side, &mut between, progress)?;
    }
    let entry = |position| first_where(low.0, high.0, |length| shape.at(length).contains(position));
    let mut candidates: Vec<_> = between.into_iter().map(|point| (entry(point), point)).collect();
    candidates.sort_unstable();

    // Points may enter together, in a thin window along its whole length, so those past the count
    // are left out evenly. The edge is put halfway to the next point, not against the last.
    let wanted = (count - low.1) as usize;
    let last = candidates[wanted - 1].0;
    let start = candidates.partition_point(|candidate| candidate.0 < last);
    let end = candidates.partition_point(|candidate| candidate.0 <= last);
    let next = candidates.get(end).map_or(high.0, |candidate| candidate.0 - 1);
    let bounds = shape.at(last.midpoint(next));
    let (tied, kept) = ((end - start) as u64, (wanted - start) as u64);
    let is_excess = |(i, _): &(u64, _)| i * kept % tied >= kept;
    let excess =
        (0..).zip(&candidates[start..end]).filter(is_excess).map(|(_, tie)| tie.1).collect();
    Ok(Patch { set, selection: Selection { bounds, inner: shape.at(last - 1), excess }, count })
}
