//! A [`ByteMap`] read for a whole row of a tile at once, on AVX2 or AVX-512. The pixels under the row
//! fit in a vector, so each point gets its own by a shuffle, and a rough map costs no more than a
//! smooth one.
//!
//! Positions have only 16 bits here. The few points that are too near the edge of a pixel for that are
//! left unsettled, so the result is that of [`Density::at`](super::Density::at).

use fearless_simd::{prelude::*, u8x64, u16x32};

use super::byte_map::ByteMap;
use super::lanes::Marks;
use super::parts::{LaidTile, Part};
use super::span::{MAX_PIXELS, Span};
use super::table::SIDE;
use crate::simd;

/// The pixels in a vector.
const WINDOW: usize = MAX_PIXELS;

/// A position has so many bits below the pixel, and is less than `ERROR` of those steps too low.
const FRACTION: u32 = 10;
const ERROR: u16 = 4;

/// The start of the cell that comes `count` after the first, with [`FRACTION`] bits.
#[inline(always)]
fn short(span: Span, count: u32) -> u16 {
    (span.at(count) >> (24 - FRACTION)) as u16
}

/// Marks the points of `part` as kept or as unsettled, for a `layer` given by its first rank and its
/// length. All marks must be clear. It returns whether any pixel is not blank, or nothing if it cannot
/// do the job.
pub(super) fn mark(
    map: &ByteMap<'_>,
    tile: LaidTile<'_>,
    Part { cells, start }: Part,
    layer: [u16; 2],
    marks: [&mut Marks; 2],
) -> Option<bool> {
    let job = Job { map, spans: Span::both(map, cells)?, start, size: cells.size(), layer };
    if let Some(wide) = simd::level().as_avx512() {
        return Some(wide.vectorize(
            #[inline(always)]
            || job.run(wide, tile, marks),
        ));
    }
    let avx2 = simd::level().as_avx2()?;
    Some(avx2.vectorize(
        #[inline(always)]
        || job.run(avx2, tile, marks),
    ))
}

#[derive(Clone, Copy)]
struct Job<'a> {
    map: &'a ByteMap<'a>,
    spans: [Span; 2],
    start: [usize; 2],
    size: [u32; 2],
    layer: [u16; 2],
}

impl Job<'_> {
    #[inline(always)]
    fn run<S: Simd>(
        self,
        simd: S,
        tile: LaidTile<'_>,
        [marks, unsettled]: [&mut Marks; 2],
    ) -> bool {
        const ONE: u16 = 1 << FRACTION;
        let ([across, up], [left, bottom], [first, span]) = (self.spans, self.start, self.layer);
        let pixels =
            self.map.pixels.get(up.pixel * self.map.width + across.pixel..).unwrap_or_default();
        let (width, under) = (self.map.width, u64::MAX >> (WINDOW - across.pixels));
        // With no early way out, all the rows come into the cache at once.
        let mut any = u8x64::splat(simd, 0);
        for row in 0..up.pixels {
            any |= window(simd, pixels, row * width);
        }
        if any.simd_gt(0).to_bitmask() & under == 0 {
            return false;
        }

        let columns: [u16; SIDE] =
            core::array::from_fn(|x| short(across, x.wrapping_sub(left) as u32));
        let columns = u16x32::from_slice(simd, &columns);
        let [long, high] = self.spans.map(|span| (span.cell >> (24 - FRACTION)) as u16);
        let wanted = ((1u64 << self.size[0]) - 1) << left;
        // Where every cell lies within one pixel, the offsets do not matter.
        let last_start = |length: u16| (ONE - ERROR).checked_sub(length - length.div_ceil(256));
        let straddles = |last: u16| (columns & (ONE - 1)).simd_gt(last).to_bitmask() & wanted != 0;
        let (has_cut_columns, last_uncut) =
            (last_start(long).is_none_or(straddles), last_start(high));
        // A pixel goes into both bytes of its lane, which makes it a density.
        let whole_columns = ((columns >> FRACTION) * 257).to_bytes();
        for j in 0..self.size[1] {
            let y = (bottom + j as usize) % SIDE;
            let places: u16x32<S> =
                u8x64::from_slice(simd, tile.data.places[y].as_flattened()).bitcast();
            let (mut choice, mut unsure) = (whole_columns, 0);
            if has_cut_columns {
                let east = columns + share_of(long, places & 255 | 1);
                choice = ((east >> FRACTION) * 257).to_bytes();
                unsure = (east & (ONE - 1)).simd_gt(ONE - ERROR).to_bitmask();
            }

            let (lowest, south) = (usize::from(short(up, j) / ONE), short(up, j) % ONE);
            let mut density: u16x32<S> =
                window(simd, pixels, lowest * width).swizzle_dyn(choice).bitcast();
            if last_uncut.is_none_or(|last| south > last) {
                let north = share_of(high, places >> 8 | 1) + south;
                unsure |= (north & (ONE - 1)).simd_gt(ONE - ERROR).to_bitmask();
                for above in 1..(south + high).div_ceil(ONE) {
                    let other = window(simd, pixels, (lowest + usize::from(above)) * width);
                    density = north
                        .simd_ge(above * ONE)
                        .select(other.swizzle_dyn(choice).bitcast(), density);
                }
            }

            let (lower, upper) =
                simd.widen_u8x32(SimdBase::from_slice(simd, &tile.data.high_ranks[y]));
            let rank =
                simd.combine_u16x16(lower, upper) << 8 | (places >> 1) & 128 | (places & 1) << 6;
            let kept_ranks = if span == u16::MAX {
                density
            } else {
                high_product(density, span) + (density * span).min(1)
            };
            let kept = (rank + tile.fine_rank.wrapping_sub(first)).simd_lt(kept_ranks).to_bitmask();
            (marks[y], unsettled[y]) = ((kept & !unsure & wanted) as u32, (unsure & wanted) as u32);
        }
        true
    }
}

/// The pixels from `start` on, and zeros after the last.
#[inline(always)]
fn window<S: Simd>(simd: S, pixels: &[u8], start: usize) -> u8x64<S> {
    let rest = pixels.get(start..).unwrap_or_default();
    match rest.first_chunk::<WINDOW>() {
        Some(whole) => u8x64::from_slice(simd, whole),
        None => u8x64::from_slice(simd, &padded(rest)),
    }
}

#[cold]
fn padded(rest: &[u8]) -> [u8; WINDOW] {
    let mut bytes = [0; WINDOW];
    bytes.iter_mut().zip(rest).for_each(|(slot, &byte)| *slot = byte);
    bytes
}

/// So many 256ths of `length`, rounded down.
#[inline(always)]
fn share_of<S: Simd>(length: u16, steps: u16x32<S>) -> u16x32<S> {
    steps * (length >> 8) + ((steps * (length & 255)) >> 8)
}

/// The upper half of each product, which the compiler finds the instruction for.
#[inline(always)]
fn high_product<S: Simd>(lanes: u16x32<S>, factor: u16) -> u16x32<S> {
    let mut products = lanes.to_array();
    for product in &mut products {
        *product = ((u32::from(*product) * u32::from(factor)) >> 16) as u16;
    }
    u16x32::from_slice(lanes.simd, &products)
}
