//! The window of points that came without one.

use crate::geometry::vector::{Vector, bounds};
use crate::{Error, Progress, Result, Window};

/// Points whose bounding box has more of the unit square than this are taken to fill it.
const FULL: f64 = 0.9;

/// So are points that random ones would leave as much room around with more than this chance.
const LEAST_CHANCE: f64 = 1e-3;

/// The unit square if the points of all `sets` fit, and otherwise their bounding box. With `widen`,
/// the window matters little to the job, and may be made up.
pub(super) fn assume(
    sets: &[&[Vector]],
    widen: bool,
    name: &str,
    progress: &dyn Progress,
) -> Result<Window> {
    let [mut min, mut max] = bounds(&Vec::from_iter(sets.iter().flat_map(|set| bounds(set))));
    if Window::UNIT.covers(min) && Window::UNIT.covers(max) {
        let most = sets.iter().map(|set| set.len()).max().unwrap_or(0);
        if !widen && leaves_room([max[0] - min[0], max[1] - min[1]], most as f64) {
            let [x0, y0, x1, y1] = [min[0], min[1], max[0], max[1]];
            progress.note(&format!(
                "{name}: the window is taken to be the unit square, but the points fill only part \
                 of it, from {x0:.3},{y0:.3} to {x1:.3},{y1:.3}; `window` sets another"
            ));
        }
        return Ok(Window::UNIT);
    }
    if widen {
        let longer = (max[0] - min[0]).max(max[1] - min[1]);
        let margin = if longer > 0.0 { longer / 2.0 } else { 0.5 };
        for (low, high) in min.iter_mut().zip(&mut max).filter(|(low, high)| low == high) {
            (*low, *high) = (*low - margin, *high + margin);
        }
    }
    let window = Window::new(min, max).map_err(|_| {
        Error::input(name, "the bounding box of the points has no usable area; give `window`")
    })?;
    progress.note(&format!(
        "{name}: the window is taken to be the bounding box {window}; `window` sets another"
    ));
    Ok(window)
}

/// Whether `count` points whose bounding box has this `size` are unlikely to be spread over the
/// unit square.
fn leaves_room(size: Vector, count: f64) -> bool {
    // Even a lattice that fills the square keeps half a spacing from each edge.
    let spacing = (size[0] * size[1] / count).sqrt();
    let area: f64 = size.iter().map(|side| (side + spacing).min(1.0)).product();
    area < FULL && count * count * libm::pow(area, count - 1.0) < LEAST_CHANCE
}
