//! An exact number of scattered points. The spacing is tuned until a few too many are kept, and then
//! the map fades just enough to lose those.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Mutex, PoisonError};

use super::ScatterOptions;
use super::ground::Ground;
use super::placed::{Faintness, MAX_CELLS, Placed};
use crate::sample::bounds::sum_blocks;
use crate::sample::check_limit;
use crate::{Error, Progress, Result};

/// The spacings that are tried.
const MAX_TRIES: u32 = 60;

/// From this try on, any surplus that fits in memory will do.
const FUSSY_TRIES: u32 = 12;

/// The largest surplus, which is held in memory.
const MAX_SURPLUS: u64 = 1 << 18;

pub(super) fn exactly<'a>(
    count: u64,
    ground: Ground<'a>,
    options: &ScatterOptions<'a>,
    progress: &dyn Progress,
) -> Result<Placed<'a>> {
    if count == 0 {
        return Err(Error::Argument("the number of points must be at least 1".into()));
    }
    check_limit(count as f64)?;
    options.density.map_or(Ok(()), |map| map.check_not_blank())?;
    let (full, mean) = options.density.map_or((1.0, 1.0), |map| (map.peak(), map.mean()));
    let no_place = |how: &str| {
        let cause =
            format!("it is {how} where the points are to lie, which leaves no place for them");
        Error::input("the density image", cause)
    };
    // Each point that is left out leaves a hole, so there should be few.
    let slack = (count / 256).min(MAX_SURPLUS / 2);
    let aim = (count + slack / 2) as f64;
    let finest = (2.0 * ground.bounds().area() / MAX_CELLS).sqrt();
    let mut spacing = (ground.area() * mean / f64::from(full) / aim).sqrt().max(finest);
    for tries in 0..MAX_TRIES {
        let mut placed = Placed::new(ground, ground.bounds().min(), spacing, full, options)?;
        let found = placed.count(progress)?;
        let is_fussy = tries < FUSSY_TRIES;
        match found.checked_sub(count) {
            Some(surplus) if surplus <= if is_fussy { slack } else { MAX_SURPLUS } => {
                placed.cutoff = cutoff(&placed, surplus as usize, progress)?;
                return Ok(placed);
            }
            None if found == 0 && placed.is_blank() => return Err(no_place("blank")),
            None if spacing == finest && options.density.is_some() => {
                return Err(no_place("all but blank"));
            }
            _ => {}
        }
        // The count is noisy, so late tries aim ever further past it.
        let past = f64::from((tries + 1).saturating_sub(FUSSY_TRIES)) * aim.sqrt() / 4.0;
        spacing = (spacing * ((found as f64 + 0.1) / (aim + past + 0.1)).sqrt()).max(finest);
    }
    Err(Error::Limit(format!("no spacing gives {count} points here; give a spacing instead")))
}

/// The faintness from which on there are `surplus` points.
fn cutoff(
    placed: &Placed<'_>,
    surplus: usize,
    progress: &dyn Progress,
) -> Result<Option<Faintness>> {
    if surplus == 0 {
        return Ok(None);
    }
    let faintest = Mutex::new(BinaryHeap::<Reverse<Faintness>>::new());
    let lock = || faintest.lock().unwrap_or_else(PoisonError::into_inner);
    sum_blocks(placed.block_count(), progress, &|index| {
        let floor =
            Some(lock()).filter(|heap| heap.len() == surplus).and_then(|heap| heap.peek().copied());
        let mut candidates = Vec::new();
        for layer in 0..placed.layer_count() {
            placed.visit(index, layer, |found, _| {
                let own = placed.faintness(layer, found);
                candidates.extend(floor.is_none_or(|floor| own > floor.0).then_some(Reverse(own)));
            });
        }
        let mut heap = lock();
        for candidate in candidates {
            if heap.len() < surplus {
                heap.push(candidate);
            } else if let Some(mut least) = heap.peek_mut().filter(|least| least.0 < candidate.0) {
                *least = candidate;
            }
        }
        0
    })?;
    Ok(lock().peek().map(|least| least.0))
}
