//! Makes blocks on the other threads while the caller's thread writes the ones before, in order, and
//! then joins in.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use super::{Encoder, PointSource};
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// The most blocks being made at once, which bounds memory on any number of threads.
const BATCH_BLOCKS: u64 = 16;

/// The memory of one block, which later blocks use again. A format takes the buffers that it needs.
#[derive(Clone, Default)]
pub(super) struct Slot {
    pub(super) points: usize,
    pub(super) singles: Vec<[f32; 2]>,
    pub(super) doubles: Vec<[f64; 2]>,
    pub(super) numbers: Vec<f64>,
    pub(super) bytes: Vec<u8>,
}

pub(super) fn run<E: Encoder>(
    source: &dyn PointSource,
    encoder: &E,
    out: &mut dyn Write,
    progress: &dyn Progress,
) -> Result<()> {
    let encode = |index: u64, slot: &mut Slot| {
        let rows = source.block(index, &mut slot.doubles);
        slot.points = rows.xy.len();
        slot.bytes.clear();
        encoder.encode(rows, &mut slot.bytes);
    };
    out.write_all(&encoder.header())?;
    let mut skip = E::SEPARATOR_BYTES;
    stream(source.block_count(), &encode, progress, &mut |slot| {
        out.write_all(&slot.bytes[std::mem::take(&mut skip)..])
    })?;
    Ok(out.write_all(encoder.footer().as_bytes())?)
}

/// Has `make` fill a slot with each of so many blocks, and hands `write` those that have points.
pub(super) fn stream(
    blocks: u64,
    make: &(dyn Fn(u64, &mut Slot) + Sync),
    progress: &dyn Progress,
    write: &mut dyn FnMut(&Slot) -> io::Result<()>,
) -> Result<()> {
    let mut write = |slots: &[Slot]| -> Result<()> {
        for slot in slots.iter().filter(|slot| slot.points > 0) {
            write(slot)?;
            progress.advance(slot.points as u64);
        }
        Ok(())
    };
    let helpers =
        (rayon::current_num_threads() as u64).min(blocks).min(BATCH_BLOCKS).saturating_sub(1);
    if helpers == 0 {
        // With one slot, a block is written while it is still in the cache.
        let mut slot = [Slot::default()];
        for index in 0..blocks {
            check_cancelled(progress)?;
            make(index, &mut slot[0]);
            write(&slot)?;
        }
        return Ok(());
    }

    let (mut ready, mut next) = (Vec::new(), Vec::new());
    for first in (0..blocks).step_by(BATCH_BLOCKS as usize) {
        check_cancelled(progress)?;
        next.resize((blocks - first).min(BATCH_BLOCKS) as usize, Slot::default());
        let queue = Mutex::new((first..).zip(&mut next));
        let take = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let drain = || std::iter::from_fn(take).for_each(|(index, slot)| make(index, slot));
        rayon::in_place_scope(|scope| {
            (0..helpers).for_each(|_| scope.spawn(|_| drain()));
            write(&ready).map(|()| drain())
        })?;
        std::mem::swap(&mut ready, &mut next);
    }
    write(&ready)
}
