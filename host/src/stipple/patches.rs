//! An image's ink as point masses, a few for each dot: the image is halved again and again until
//! each patch is smaller than the spacing of the dots on it.

use super::tree::Tree;
use crate::density::mass::Mass;
use crate::geometry::vector::Vector;
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// The longest side of a patch, in spacings. A coarser grid would leave its mark on the dots.
const LONGEST_SIDE: f64 = 0.8;

/// A patch that is due fewer dots is left out.
const LEAST_MASS: f64 = 1e-3;

/// A patch that is due more dots looks whether the job is cancelled.
const LARGE_MASS: f64 = 1e3;

/// A centre of mass is found from so many strips of its patch.
const STRIPS: u32 = 3;

pub(super) struct Patches {
    /// Their centres of mass.
    pub(super) centres: Tree,
    /// The dots that the patch in each slot is due.
    pub(super) masses: Vec<f32>,
}

impl Patches {
    pub(super) fn new(mass: &Mass, size: Vector, progress: &dyn Progress) -> Result<Self> {
        let mut found = Vec::new();
        let mut pending = vec![([0.0; 2], size, mass.of_box([0.0; 2], size))];
        while let Some((low, high, held)) = pending.pop() {
            if held < LEAST_MASS {
                continue;
            } else if held > LARGE_MASS {
                check_cancelled(progress)?;
            }
            let below = |axis: usize, share: f64| {
                let mut corner = high;
                corner[axis] = low[axis] + share * (high[axis] - low[axis]);
                (corner, mass.of_box(low, corner))
            };
            let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
            // The spacing is at least this if a square of this side holds no more than one dot.
            let needed = (high[axis] - low[axis]) / LONGEST_SIDE;
            if held <= LONGEST_SIDE * LONGEST_SIDE {
                let centre = [0, 1].map(|axis| {
                    let edges = (1..STRIPS).map(|edge| f64::from(edge) / f64::from(STRIPS));
                    let before: f64 = edges.map(|share| below(axis, share).1).sum();
                    let back = (0.5 + before / held) / f64::from(STRIPS);
                    high[axis] - back * (high[axis] - low[axis])
                });
                let square = [-0.5, 0.5]
                    .map(|way| [0, 1].map(|i| (centre[i] + way * needed).clamp(0.0, size[i])));
                if mass.of_box(square[0], square[1]) <= 1.0 {
                    found.push((centre, held as f32));
                    continue;
                }
            }
            let ((corner, first), mut start) = (below(axis, 0.5), low);
            start[axis] = corner[axis];
            pending.extend([(start, high, held - first), (low, corner, first)]);
        }
        let centres = Tree::new(found.iter().map(|patch| patch.0), progress)?;
        let masses = centres.slots.iter().map(|slot| found[slot.1 as usize].1).collect();
        Ok(Self { centres, masses })
    }
}
