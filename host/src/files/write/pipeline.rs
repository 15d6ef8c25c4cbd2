//! Makes blocks on the other threads while the caller's thread writes the ones before, in order.
//! Whenever the next one is not ready, it makes one too.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, PoisonError, mpsc};

use super::{BlockRoom, Encoder, PointSource};
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// The most blocks being made at once, which bounds memory on any number of threads.
const BLOCKS_AHEAD: u64 = 16;

/// The memory of one block, which later blocks use again. A format takes the buffers that it needs.
#[derive(Clone, Default)]
pub(super) struct Slot {
    pub(super) points: usize,
    pub(super) singles: Vec<[f32; 2]>,
    pub(super) doubles: Vec<[f64; 2]>,
    pub(super) room: BlockRoom,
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
        let rows = source.block(index, &mut slot.room);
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
    let mut write = |slot: &Slot| -> Result<()> {
        if slot.points > 0 {
            write(slot)?;
            progress.advance(slot.points as u64);
        }
        Ok(())
    };
    let helpers =
        (rayon::current_num_threads() as u64).min(blocks).min(BLOCKS_AHEAD).saturating_sub(1);
    if helpers == 0 {
        // With one slot, a block is written while it is still in the cache.
        let mut slot = Slot::default();
        for index in 0..blocks {
            check_cancelled(progress)?;
            make(index, &mut slot);
            write(&slot)?;
        }
        return Ok(());
    }

    let waiting = (0..blocks.min(BLOCKS_AHEAD)).map(|index| (index, Slot::default())).collect();
    let orders = Mutex::new(Orders { waiting, idle_helpers: helpers });
    let orders = || orders.lock().unwrap_or_else(PoisonError::into_inner);
    let (sender, receiver) = mpsc::channel();
    // A helper ends when it finds nothing to do, so that it never blocks a thread of the pool.
    let help = || {
        loop {
            let Some((index, mut slot)) = orders().take_or_rest() else { return };
            let made = panic::catch_unwind(AssertUnwindSafe(|| make(index, &mut slot)));
            _ = sender.send(made.map(|()| (index, slot)));
        }
    };
    let place = |index: u64| (index % BLOCKS_AHEAD) as usize;
    let mut made: [Option<Slot>; BLOCKS_AHEAD as usize] = Default::default();
    rayon::in_place_scope(|scope| {
        for index in 0..blocks {
            check_cancelled(progress)?;
            (0..orders().wake_helpers()).for_each(|_| scope.spawn(|_| help()));
            let slot = loop {
                if let Some(slot) = made[place(index)].take() {
                    break slot;
                }
                let make_one = || {
                    let (other, mut slot) = orders().waiting.pop_front()?;
                    make(other, &mut slot);
                    Some(Ok((other, slot)))
                };
                match receiver.try_recv().ok().or_else(make_one).or_else(|| receiver.recv().ok()) {
                    Some(Ok((other, slot))) => made[place(other)] = Some(slot),
                    Some(Err(cause)) => panic::resume_unwind(cause),
                    None => {}
                }
            };
            write(&slot)?;
            let next = index + BLOCKS_AHEAD;
            orders().waiting.extend((next < blocks).then_some((next, slot)));
        }
        Ok(())
    })
}

/// The blocks that nobody has begun, each with the slot to make it in.
struct Orders {
    waiting: VecDeque<(u64, Slot)>,
    idle_helpers: u64,
}

impl Orders {
    /// The next block for a helper, which is idle from now on if there is none.
    fn take_or_rest(&mut self) -> Option<(u64, Slot)> {
        let next = self.waiting.pop_front();
        self.idle_helpers += u64::from(next.is_none());
        next
    }

    /// How many helpers to start. Waking one is only worth it for several blocks.
    fn wake_helpers(&mut self) -> u64 {
        let woken = self.idle_helpers.min(self.waiting.len() as u64 / 2);
        self.idle_helpers -= woken;
        woken
    }
}
