//! Encodes blocks on all threads while the caller's thread writes the ones before, in order.

use std::io::Write;

use rayon::prelude::*;

use super::{Encoder, PointSource};
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// The most blocks being encoded at once, which bounds memory on any number of threads.
const BATCH_BLOCKS: u64 = 16;

#[derive(Clone, Default)]
struct Slot {
    scratch: Vec<[f64; 2]>,
    bytes: Vec<u8>,
    points: usize,
}

pub(super) fn run<E: Encoder>(
    source: &dyn PointSource,
    encoder: &E,
    out: &mut dyn Write,
    progress: &dyn Progress,
) -> Result<()> {
    let blocks = source.block_count();
    let encode = |slot: &mut Slot, index: u64| {
        let rows = source.block(index, &mut slot.scratch);
        slot.points = rows.xy.len();
        slot.bytes.clear();
        encoder.encode(rows, &mut slot.bytes);
    };
    out.write_all(&encoder.header())?;
    let mut skip = E::SEPARATOR_BYTES;
    let mut write = |slots: &[Slot]| -> Result<()> {
        for slot in slots.iter().filter(|slot| slot.points > 0) {
            out.write_all(&slot.bytes[std::mem::take(&mut skip)..])?;
            progress.advance(slot.points as u64);
        }
        Ok(())
    };

    let (mut ready, mut next) = (Vec::new(), Vec::new());
    for first in (0..blocks).step_by(BATCH_BLOCKS as usize) {
        check_cancelled(progress)?;
        next.resize((blocks - first).min(BATCH_BLOCKS) as usize, Slot::default());
        rayon::in_place_scope(|scope| {
            let slots = next.par_iter_mut().enumerate();
            scope.spawn(|_| slots.for_each(|(i, slot)| encode(slot, first + i as u64)));
            write(&ready)
        })?;
        std::mem::swap(&mut ready, &mut next);
    }
    write(&ready)?;
    Ok(out.write_all(encoder.footer().as_bytes())?)
}
