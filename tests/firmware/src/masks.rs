//! Thresholds and dithering.

use core::hint::black_box;

use bluetile_core::Error;
use bluetile_core::mask::*;

use crate::{Scratch, jobs, record_words};

/// A row of a small e-paper display.
const WIDTH: usize = 296;
const WORDS: usize = WIDTH / 4;

/// Hands `job` 56 rows that straddle both axes, each with its first pixel, its values and room for
/// its results. Each pixel counts as one result.
#[inline(always)]
fn rows(
    scratch: &mut Scratch,
    job: impl Fn([i32; 2], &[u8], &mut [u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let words = scratch.words.as_flattened_mut();
    let Some((values, [out, ..])) = words.as_chunks_mut::<WORDS>().0.split_first_mut() else {
        return Err(Error::EmptyRegion);
    };
    for (index, (value, out)) in (0u32..).zip(values.iter_mut().zip(&mut *out)) {
        (*value, *out) = (index.wrapping_mul(0x9e37_79b9), 0);
    }
    let values = bytes(values).get(..black_box(WIDTH)).unwrap_or_default();
    for y in -20..36 {
        job(black_box([-29, y]), values, bytes(out))?;
        // SAFETY: the harness only reads `WORDS` words, during the call.
        unsafe { record_words(out.as_ptr(), WORDS, WIDTH) }
    }
    Ok(())
}

#[inline(always)]
fn bytes(words: &mut [u32; WORDS]) -> &mut [u8; WIDTH] {
    // SAFETY: the two are of one size, and any bytes are a valid word.
    unsafe { &mut *core::ptr::from_mut(words).cast() }
}

#[inline(always)]
fn packed(mask: Mask, bits: u32, order: BitOrder, scratch: &mut Scratch) -> Result<(), Error> {
    let format = PackedFormat::new(Levels::new(1 << bits)?, bits, order)?;
    rows(
        scratch,
        #[inline(always)]
        |first, values, out| mask.dither_row_packed(first, values, format, out),
    )
}

jobs! {
    job_mask_small_1_bit(seed, scratch) {
        packed(Mask::new(MaskTable::SMALL, seed), 1, BitOrder::MsbFirst, scratch)
    }
    job_mask_any_1_bit(seed, scratch) {
        let (table, order) = black_box((MaskTable::SMALL, BitOrder::MsbFirst));
        packed(Mask::new(table, seed), black_box(1), order, scratch)
    }
    job_mask_blue_2_bits(seed, scratch) {
        packed(Mask::new(MaskTable::BLUE, seed), 2, BitOrder::LsbFirst, scratch)
    }
    job_mask_blue_levels(seed, scratch) {
        let (mask, levels) = (Mask::new(MaskTable::BLUE, seed), Levels::new(black_box(32))?);
        rows(scratch, |first, values, out| mask.dither_row(first, values, levels, out))
    }
    job_mask_blue_fill(seed, scratch) {
        rows(scratch, |first, _, out| {
            Mask::new(MaskTable::BLUE, seed).fill_row(first, out);
            Ok(())
        })
    }
    job_mask_small_pixels(seed, scratch) {
        let mask = Mask::new(MaskTable::SMALL, seed);
        rows(scratch, |[x, y], _, out| {
            (x..).zip(out).for_each(|(x, slot)| *slot = mask.threshold([black_box(x), y]));
            Ok(())
        })
    }
}
