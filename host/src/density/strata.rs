//! Stratified starting points: a box is cut in two, again and again, until each part holds one point.

use super::mass::Mass;
use crate::geometry::vector::Vector;
use crate::job::{Random, streams};

/// One random point in each of `count` boxes of equal mass, which fill the box from 0 to `size`.
pub(crate) fn in_box(mass: Option<&Mass>, size: Vector, count: usize, seed: u64) -> Vec<Vector> {
    let mut slots = vec![Slot::default(); count];
    fill(mass, &mut slots, [[0.0; 2], size], false, Random::new(seed, streams::STRATA));
    slots.into_iter().map(|slot| slot.point).collect()
}

/// Stratified points that are arranged as `points` are: the one for a point further left or lower
/// is mostly further left or lower too.
pub(crate) fn matching(
    mass: Option<&Mass>,
    size: Vector,
    points: &[Vector],
    seed: u64,
) -> Vec<Vector> {
    let mut slots: Vec<Slot> =
        (0..).zip(points).map(|(index, &point)| Slot { point, index }).collect();
    fill(mass, &mut slots, [[0.0; 2], size], true, Random::new(seed, streams::STRATA));
    slots.sort_unstable_by_key(|slot| slot.index);
    slots.into_iter().map(|slot| slot.point).collect()
}

#[derive(Clone, Copy, Default)]
struct Slot {
    point: Vector,
    index: u32,
}

/// The lower and the upper corner.
type Bounds = [Vector; 2];

fn fill(mass: Option<&Mass>, slots: &mut [Slot], bounds: Bounds, sort: bool, mut random: Random) {
    let [low, high] = bounds;
    match slots {
        [] => return,
        [slot] => {
            let x = cut(mass, bounds, 0, random.unit());
            // The density is the same all across one column of pixels.
            let column = mass.map_or(bounds, |mass| {
                let left =
                    (x / mass.pitch[0]).floor().min(mass.pixels[0] as f64 - 1.0) * mass.pitch[0];
                [[left, low[1]], [left + mass.pitch[0], high[1]]]
            });
            slot.point = [x, cut(mass, column, 1, random.unit())];
            return;
        }
        _ => {}
    }
    let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
    // Even cuts would make a lattice of boxes, whose spectral peaks outlast any relaxation.
    let (count, share) = (slots.len(), 0.3 + 0.4 * random.unit());
    let half = ((count as f64 * share + random.unit()) as usize).clamp(1, count - 1);
    if sort {
        slots.select_nth_unstable_by(half, |a, b| a.point[axis].total_cmp(&b.point[axis]));
    }
    let (mut lower, mut upper) = (bounds, bounds);
    lower[1][axis] = cut(mass, bounds, axis, half as f64 / count as f64);
    upper[0][axis] = lower[1][axis];
    let (first, second) = slots.split_at_mut(half);
    let other = Random::new(random.word(), 0);
    let (first, second) =
        (|| fill(mass, first, lower, sort, random), || fill(mass, second, upper, sort, other));
    if count > 1024 {
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}

/// The place along `axis` that has `share` of the box's mass below it.
fn cut(mass: Option<&Mass>, [low, high]: Bounds, axis: usize, share: f64) -> f64 {
    let (mut from, mut to) = (low[axis], high[axis]);
    let Some(mass) = mass else { return from + share * (to - from) };
    let (mut before, mut after) = (0.0, mass.of_box(low, high));
    let wanted = share * after;
    // Bisects between pixel edges, and within one pixel the mass grows evenly.
    let pitch = mass.pitch[axis];
    let (mut first, mut last) = ((from / pitch) as usize, (to / pitch).ceil() as usize);
    while first + 1 < last {
        let middle = first.midpoint(last);
        let mut corner = high;
        corner[axis] = middle as f64 * pitch;
        let below = mass.of_box(low, corner);
        if below < wanted {
            (first, from, before) = (middle, corner[axis], below);
        } else {
            (last, to, after) = (middle, corner[axis], below);
        }
    }
    let part = if after > before { (wanted - before) / (after - before) } else { share };
    (from + part.clamp(0.0, 1.0) * (to - from)).max(low[axis]).min(high[axis])
}
