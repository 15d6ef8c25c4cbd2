//! Loops whose pieces are shared among the threads of rayon's pool.
//!
//! The pieces are fixed, so results do not depend on who works on which. All loops go through one
//! function that is compiled once, and that stops sharing short loops while the machine is busy: a
//! thread that loses its core in the middle of a piece holds up the others for milliseconds.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::slice::ParallelSliceMut;

/// A loop that takes longer is always shared, since no wait for a core outlasts it.
const SHORT: Duration = Duration::from_millis(20);

/// After a loop that sharing made slower, short loops run on one thread for so many times the loss,
/// but no longer than [`LONGEST_PAUSE`].
const PAUSE_PER_LOSS: u32 = 50;
const LONGEST_PAUSE: Duration = Duration::from_millis(250);

/// When short loops may be shared again.
static PAUSED_UNTIL: Mutex<Option<Instant>> = Mutex::new(None);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `work(piece)` for each of `pieces`, which should each take some microseconds at least.
pub(crate) fn map<P: Send, T: Send>(
    pieces: impl IntoIterator<Item = P>,
    work: impl Fn(P) -> T + Sync,
) -> Vec<T> {
    let slots: Vec<_> = pieces.into_iter().map(|piece| Mutex::new((Some(piece), None))).collect();
    share(slots.len(), &|index| {
        let (piece, result) = &mut *lock(&slots[index]);
        *result = piece.take().map(&work);
    });
    slots.iter().filter_map(|slot| lock(slot).1.take()).collect()
}

/// `item(index)` for each index below `count`, in pieces of at least `least` items.
pub(crate) fn collect<T: Send>(
    count: usize,
    least: usize,
    item: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    collect_with(count, least, || (), |(), index| item(index))
}

/// [`collect`] with a `scratch` value for each piece.
pub(crate) fn collect_with<S, T: Send>(
    count: usize,
    least: usize,
    scratch: impl Fn() -> S + Sync,
    item: impl Fn(&mut S, usize) -> T + Sync,
) -> Vec<T> {
    /// Enough to keep many threads busy to the end.
    const MAX_PIECES: usize = 256;
    let length = count.div_ceil(MAX_PIECES).max(least);
    let piece = |first: usize| {
        let mut scratch = scratch();
        Vec::from_iter((first..count.min(first + length)).map(|index| item(&mut scratch, index)))
    };
    let mut pieces = map((0..count).step_by(length), piece).into_iter();
    let mut all = pieces.next().unwrap_or_default();
    all.reserve_exact(count - all.len());
    pieces.for_each(|mut piece| all.append(&mut piece));
    all
}

/// Sorts keys, each with the index of its item.
pub(crate) fn sort(keyed: &mut [(u64, u32)]) {
    keyed.par_sort_unstable();
}

/// The indices of `values`, from that of the lowest. Equal ones keep their order.
pub(crate) fn order_of(values: impl Iterator<Item = f64>) -> Vec<u32> {
    // These keys are in the order of `f64::total_cmp`.
    let key =
        |value: f64| value.to_bits() ^ if value.is_sign_negative() { u64::MAX } else { 1 << 63 };
    let mut keyed: Vec<(u64, u32)> = values.map(key).zip(0..).collect();
    sort(&mut keyed);
    keyed.into_iter().map(|(_, index)| index).collect()
}

fn share(count: usize, work: &(dyn Fn(usize) + Sync)) {
    let helpers = if count > 1 { rayon::current_num_threads().min(count) - 1 } else { 0 };
    if helpers == 0 {
        return (0..count).for_each(work);
    }
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count);
    let mut start = Instant::now();
    if lock(&PAUSED_UNTIL).is_some_and(|until| start < until) {
        while start.elapsed() < SHORT {
            let Some(index) = take() else { return };
            work(index);
        }
        start = Instant::now();
    }
    let pieces = count.saturating_sub(next.load(Relaxed));
    let drain = || std::iter::from_fn(take).map(work).count();
    let (own, own_time) = rayon::in_place_scope(|scope| {
        for _ in 0..helpers {
            scope.spawn(|_| _ = drain());
        }
        (drain(), start.elapsed())
    });
    let alone = own_time.mul_f64(pieces as f64 / own.max(1) as f64);
    if own > 0 && alone < SHORT {
        let loss = start.elapsed().saturating_sub(alone);
        if loss > alone / 2 {
            *lock(&PAUSED_UNTIL) =
                Some(Instant::now() + (loss * PAUSE_PER_LOSS).min(LONGEST_PAUSE));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_whether_or_not_sharing_is_paused() {
        for pause in [None, Some(Instant::now() + Duration::from_millis(100))] {
            *lock(&PAUSED_UNTIL) = pause;
            for count in [0, 1, 7, 1000] {
                assert!(
                    collect(count, 3, |index| index * index)
                        .into_iter()
                        .eq((0..count).map(|i| i * i))
                );
            }
            // Slow enough that a paused loop is shared after all.
            let slow = |index: u32| (std::thread::sleep(SHORT / 4), index).1;
            assert!(map(0..8, slow).into_iter().eq(0..8));
        }
    }

    #[test]
    fn the_order_is_that_of_a_stable_sort() {
        let values = [2.0, -0.0, -3.5, 0.0, 2.0, f64::MIN_POSITIVE, -1e-300];
        assert_eq!(order_of(values.into_iter()), [2, 6, 1, 3, 5, 0, 4]);
    }
}
