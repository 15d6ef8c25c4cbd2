//! Shares an exact number of dots among the parts of an image, down a quadtree, so that no square of
//! it is more than a dot or two from its due.

use crate::geometry::vector::Vector;
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// A square with more candidates is split, and within a leaf the thresholds decide. Larger leaves
/// would leave a thin line too many dots here and too few there.
const LEAF: usize = 10;

/// A sample that may become a dot.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) place: Vector,
    /// Its index over the density at its place. Those below 1 are about the right ones.
    pub(super) threshold: f32,
    pub(super) cell: [i32; 2],
    pub(super) index: u32,
}

/// The dots that a square is due, from its lower corner and its side.
type Due<'a> = &'a dyn Fn(Vector, f64) -> f64;

/// `count` of the `candidates`, which lie in the square of this `side` at the origin.
pub(super) fn keep(
    candidates: &mut [Candidate],
    count: usize,
    side: f64,
    due: Due<'_>,
    progress: &dyn Progress,
) -> Result<Vec<Candidate>> {
    let mut kept = Vec::with_capacity(count);
    Square::new(candidates, [0.0; 2], side, due, progress)?.keep(count, &mut kept);
    Ok(kept)
}

struct Square<'a> {
    due: f64,
    /// The candidates within, and those of them whose threshold is below 1.
    available: usize,
    favoured: usize,
    /// The candidates by threshold, in a leaf.
    candidates: &'a [Candidate],
    quarters: Vec<Square<'a>>,
}

impl<'a> Square<'a> {
    fn new(
        candidates: &'a mut [Candidate],
        corner: Vector,
        side: f64,
        due: Due<'_>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let available = candidates.len();
        if available <= LEAF {
            candidates.sort_by(|a, b| a.threshold.total_cmp(&b.threshold));
            let favoured = candidates.partition_point(|candidate| candidate.threshold < 1.0);
            let due = due(corner, side);
            return Ok(Self { due, available, favoured, candidates, quarters: Vec::new() });
        }
        check_cancelled(progress)?;
        let (half, middle) = (side / 2.0, corner.map(|c| c + side / 2.0));
        let [top, bottom] = split(candidates, 1, middle[1]);
        let ([a, b], [c, d]) = (split(top, 0, middle[0]), split(bottom, 0, middle[0]));
        let parts =
            [(a, corner), (b, [middle[0], corner[1]]), (c, [corner[0], middle[1]]), (d, middle)];
        let quarters: Vec<_> = parts
            .into_iter()
            .map(|(part, corner)| Self::new(part, corner, half, due, progress))
            .collect::<Result<_>>()?;
        Ok(Self {
            due: quarters.iter().map(|quarter| quarter.due).sum(),
            available,
            favoured: quarters.iter().map(|quarter| quarter.favoured).sum(),
            candidates: &[],
            quarters,
        })
    }

    fn keep(&self, count: usize, kept: &mut Vec<Candidate>) {
        if self.quarters.is_empty() {
            return kept.extend(&self.candidates[..count]);
        }
        // Each quarter starts from what its thresholds give, if that is its due rounded up or down.
        let quarter = |index: usize| &self.quarters[index];
        let mut counts = [0, 1, 2, 3].map(quarter).map(|square| {
            let rounded = square.favoured.clamp(square.due as usize, square.due.ceil() as usize);
            rounded.min(square.available)
        });
        loop {
            let excess = |index: &usize| counts[*index] as f64 - quarter(*index).due;
            let by_excess = |a: &usize, b: &usize| excess(a).total_cmp(&excess(b));
            let total: usize = counts.iter().sum();
            if total < count {
                let open = (0..4).filter(|&index| counts[index] < quarter(index).available);
                counts[open.min_by(by_excess).expect("a square has its count available")] += 1;
            } else if total > count {
                let used = (0..4).filter(|&index| counts[index] > 0);
                counts[used.max_by(by_excess).expect("the total is above 0")] -= 1;
            } else {
                break;
            }
        }
        self.quarters.iter().zip(counts).for_each(|(quarter, count)| quarter.keep(count, kept));
    }
}

/// The candidates below `edge` along `axis`, and the rest.
fn split(candidates: &mut [Candidate], axis: usize, edge: f64) -> [&mut [Candidate]; 2] {
    let mut below = 0;
    for index in 0..candidates.len() {
        if candidates[index].place[axis] < edge {
            candidates.swap(below, index);
            below += 1;
        }
    }
    candidates.split_at_mut(below).into()
}
