//! Samples in bulk. Each step of a lookup runs over a whole batch, so that the compiler vectorises
//! it.

use super::directions::mirrored_point;
use super::stream::{Stream, scramble, to_f32};
use crate::simd;

/// The samples in a batch, whose indices differ only in the lowest byte. Its buffer takes 1 KB of
/// stack.
const BATCH: usize = 256;

/// Below this many samples, single lookups are faster than a batch.
const FEWEST: usize = 4;

/// The places in a batch, mirrored.
static MIRRORED: [u32; BATCH] = {
    let (mut words, mut place) = ([0; BATCH], 0);
    while place < BATCH {
        words[place] = (place as u32).reverse_bits();
        place += 1;
    }
    words
};

/// The mirrored points of the first batch, by the top byte of the mirrored index. Bit k of an index
/// changes only the first k + 1 digits of a point, so a byte holds each coordinate.
static LEADING_DIGITS: [[u8; 4]; BATCH] = {
    let (mut points, mut byte) = ([[0; 4]; BATCH], 0);
    while byte < BATCH {
        let [a, b, c, d] = mirrored_point((byte as u32) << 24);
        points[byte] = [a as u8, b as u8, c as u8, d as u8];
        byte += 1;
    }
    points
};

/// A type in which a fill can write.
pub(super) trait Coordinate: Copy {
    fn from_word(word: u32) -> Self;
}

impl Coordinate for u32 {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        word
    }
}

impl Coordinate for f32 {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        to_f32(word)
    }
}

/// Writes the samples of `stream` from index `first` on.
#[inline]
pub(super) fn fill<T: Coordinate>(stream: Stream, first: u32, out: &mut [[T; 4]]) {
    if simd::AVAILABLE && out.len() >= FEWEST {
        return simd::widest(
            #[inline(always)]
            || fill_in_batches(stream, first, out),
        );
    }
    for (step, slot) in out.iter_mut().enumerate() {
        *slot = stream.sample4(first.wrapping_add(step as u32)).map(T::from_word);
    }
}

#[inline(always)]
fn fill_in_batches<T: Coordinate>(stream: Stream, mut index: u32, mut out: &mut [[T; 4]]) {
    let keys = stream.keys();
    let mut digits = [[0; 4]; BATCH];
    while !out.is_empty() {
        let skipped = index as usize % BATCH;
        let length = out.len().min(BATCH - skipped);
        let Some(slots) = out.split_off_mut(..length) else { return };
        let start = (index - skipped as u32).reverse_bits();
        for (slot, low) in digits.iter_mut().zip(&MIRRORED[skipped..]).take(length) {
            *slot = stream.shuffle.apply(start | low).to_le_bytes();
        }
        // The shuffle keeps a batch together, so its places differ only in the top byte.
        let shared = mirrored_point(u32::from_le_bytes(digits[0]) & 0x00ff_ffff);
        for slot in digits.iter_mut().take(length) {
            *slot = LEADING_DIGITS[usize::from(slot[3])];
        }
        finish(&digits, shared, keys, slots);
        index = index.wrapping_add(length as u32);
    }
}

/// Writes one sample each for a row of pixels that is cut into runs of `RUN`, and that begins
/// `skipped` pixels into run 0. `run(i)(j)` is the mirrored place in Sobol's sequence for pixel j
/// of run i.
#[inline]
pub(super) fn fill_pixels<T: Coordinate, const RUN: usize, P: Fn(u32) -> u32>(
    keys: [u32; 4],
    mut skipped: usize,
    mut out: &mut [[T; 4]],
    run: impl Fn(u32) -> P,
) {
    simd::widest(
        #[inline(always)]
        || {
            let (mut places, mut points, mut runs) = ([0; RUN], [[0; 4]; RUN], 0u32);
            while !out.is_empty() {
                let length = out.len().min(RUN - skipped % RUN);
                let Some(slots) = out.split_off_mut(..length) else { return };
                let place_of = run(runs);
                for (column, place) in places.iter_mut().enumerate() {
                    *place = place_of(column as u32);
                }
                for (point, &place) in points.iter_mut().zip(&places[skipped % RUN..]) {
                    *point = mirrored_point(place);
                }
                finish(&points, [0; 4], keys, slots);
                (skipped, runs) = (0, runs.wrapping_add(1));
            }
        },
    );
}

/// Adds `shared` to mirrored points and scrambles them into `out`, as far as that reaches.
#[inline(always)]
fn finish<T: Coordinate, W: Copy + Into<u32>>(
    points: &[[W; 4]],
    shared: [u32; 4],
    keys: [u32; 4],
    out: &mut [[T; 4]],
) {
    /// The words of four samples, which fill the widest vector.
    const LANES: usize = if simd::AVAILABLE { 16 } else { 4 };
    let [shared, keys]: [[u32; LANES]; 2] =
        [shared, keys].map(|four| core::array::from_fn(|lane| four[lane % 4]));
    let (vectors, rest) = out.as_flattened_mut().as_chunks_mut::<LANES>();
    let mut sources = points.as_flattened().as_chunks::<LANES>().0.iter();
    for (slots, words) in vectors.iter_mut().zip(&mut sources) {
        for lane in 0..LANES {
            let word = words[lane].into() ^ shared[lane];
            slots[lane] = T::from_word(scramble(word, keys[lane]).reverse_bits());
        }
    }
    let Some(words) = sources.next() else { return };
    for (lane, slot) in (0..LANES).zip(rest) {
        *slot =
            T::from_word(scramble(words[lane].into() ^ shared[lane], keys[lane]).reverse_bits());
    }
}

#[cfg(test)]
mod tests {
    extern crate std;
    use std::vec;

    use quickcheck::{Gen, QuickCheck};

    use crate::simd;
    use crate::sobol::{Sobol, SobolScreen};

    #[test]
    fn every_vector_level_gives_the_bits_of_single_lookups() {
        fn property(seed: u32, first: u32, group: u32, length: u16, pixel: (i32, i32), plan: u32) {
            let (pixel, length) = ([pixel.0, pixel.1], length % 600);
            let sobol = Sobol::new(seed);
            let screen = SobolScreen::new(seed, 1 << (plan % 11) << (plan % 2 * 16));
            simd::testing::at_every_level(|| {
                let mut words = vec![vec![[0; 4]; length.into()]; 3];
                let mut floats = vec![vec![[0.0; 4]; length.into()]; 3];
                sobol.fill(first, group, &mut words[0]);
                sobol.fill_f32(first, group, &mut floats[0]);
                screen.fill(pixel, first, group, &mut words[1]);
                screen.fill_f32(pixel, first, group, &mut floats[1]);
                screen.fill_row(pixel, first, group, &mut words[2]);
                screen.fill_row_f32(pixel, first, group, &mut floats[2]);
                for step in 0..usize::from(length) {
                    let index = first.wrapping_add(step as u32);
                    let along = [pixel[0].wrapping_add(step as i32), pixel[1]];
                    assert_eq!(words[0][step], sobol.sample4(index, group));
                    assert_eq!(floats[0][step], sobol.sample4_f32(index, group));
                    assert_eq!(words[1][step], screen.sample4(pixel, index, group));
                    assert_eq!(floats[1][step], screen.sample4_f32(pixel, index, group));
                    assert_eq!(words[2][step], screen.sample4(along, first, group));
                    assert_eq!(floats[2][step], screen.sample4_f32(along, first, group));
                }
            });
        }
        property(1, u32::MAX - 70, 2, 200, (i32::MAX - 70, -1), 4);
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1));
        check.quickcheck(property as fn(u32, u32, u32, u16, (i32, i32), u32));
    }
}
