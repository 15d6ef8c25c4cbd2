//! LDBN in bulk. A row is cut into *runs* of cells that are adjacent in the table, so that the
//! inner loop only widens an entry and adds what was worked out beforehand.

use super::Ldbn;
use super::table::{Width, unpack};
use crate::cell_sampler::{positions_from_fill, rows};
use crate::encoding::Encoding;
use crate::{Cells, Point, simd};

/// The longest run on a vector unit. Its table of residues takes 512 bytes of stack.
const VECTOR_RUN: usize = 128;
/// The longest run on a microcontroller, where stack is scarce.
const SCALAR_RUN: usize = 16;

#[inline]
pub(super) fn fill<E: Encoding>(
    ldbn: &Ldbn,
    cells: Cells,
    encoding: E,
    out: &mut [[E::Coordinate; 2]],
) {
    const RUN: usize = if simd::AVAILABLE { VECTOR_RUN } else { SCALAR_RUN };
    fill_in_runs::<RUN, E>(ldbn, cells, encoding, out);
}

#[inline]
fn fill_in_runs<const RUN: usize, E: Encoding>(
    ldbn: &Ldbn,
    cells: Cells,
    encoding: E,
    out: &mut [[E::Coordinate; 2]],
) {
    simd::widest(
        #[inline(always)]
        || match ldbn.table.width() {
            Width::One => fill_rows::<RUN, 1, E>(*ldbn, cells, encoding, out),
            Width::Two => fill_rows::<RUN, 2, E>(*ldbn, cells, encoding, out),
            Width::Four => fill_rows::<RUN, 4, E>(*ldbn, cells, encoding, out),
        },
    );
}

/// The fill for entries of `N` bytes.
#[inline(always)]
fn fill_rows<const RUN: usize, const N: usize, E: Encoding>(
    ldbn: Ldbn,
    cells: Cells,
    encoding: E,
    out: &mut [[E::Coordinate; 2]],
) {
    let (table, format) = (ldbn.table, encoding.format());
    let [x0, y0] = ldbn.shifted(cells.first());
    let run = table.size().min(RUN as u32);

    // φ is additive over disjoint bits, so the part for the place within a run is the same in all.
    let mut residues = [0; RUN];
    for (place, residue) in residues.iter_mut().enumerate() {
        *residue = format.word(1, 0, table.residue(place as u32));
    }

    for (j, mut row) in rows(cells, out) {
        let y = y0.wrapping_add(j);
        let row_residue = table.residue(y);
        let mut i = 0;
        while !row.is_empty() {
            let x = x0.wrapping_add(i);
            let place = x & (run - 1);
            let length = row.len().min((run - place) as usize);
            let Some(slots) = row.split_off_mut(..length) else { return };
            let mut base_x = format.word(0, i, row_residue);
            let base_y = format.word(1, j, table.residue(x - place));
            let entries = table.bytes_from(x, y).as_chunks::<N>().0;
            let residues = &residues[place as usize % RUN..];
            for ((slot, &entry), &residue) in slots.iter_mut().zip(entries).zip(residues) {
                let [rank_x, rank_y] = unpack(entry);
                *slot = encoding.finish([
                    base_x.wrapping_add(format.word(0, 0, rank_x)),
                    base_y.wrapping_add(residue).wrapping_add(format.word(1, 0, rank_y)),
                ]);
                base_x = base_x.wrapping_add(format.word(0, 1, 0));
            }
            i += length as u32;
        }
    }
}

/// The largest chunk that has one-byte entries, and that of the built-in tables.
const USUAL_CHUNK: usize = 16;

/// The two ranks of each one-byte entry, as parts of a position.
static WIDE_RANKS: [[i64; 2]; 256] = {
    let (mut ranks, mut entry) = ([[0; 2]; 256], 0);
    while entry < ranks.len() {
        let [x, y] = unpack([entry as u8]);
        ranks[entry] = [x as i64, y as i64];
        entry += 1;
    }
    ranks
};

/// Writes 32.32 positions. With one-byte entries, a point is two reads and an addition.
#[inline]
pub(super) fn fill_positions(ldbn: &Ldbn, cells: Cells, out: &mut [[i64; 2]]) {
    let (table, [x0, y0]) = (ldbn.table, cells.first());
    let Width::One = table.width() else { return positions_from_fill(ldbn, cells, out) };
    for (j, mut row) in rows(cells, out) {
        let first = [x0, y0.wrapping_add_unsigned(j)];
        let [mut x, y] = ldbn.shifted(first);
        let [mut east, north] = Point { cell: first, offset: [table.residue(y), 0] }.to_fixed();
        while !row.is_empty() {
            let length = table.chunk() - (x & (table.chunk() - 1));
            let Some(slots) = row.split_off_mut(..row.len().min(length as usize)) else { return };
            let base = [east, north | i64::from(table.residue(x))];
            let write = |slots: &mut [[i64; 2]], entries: &[u8]| {
                let mut base = base;
                for (slot, &entry) in slots.iter_mut().zip(entries) {
                    *slot = simd::add(base, WIDE_RANKS[usize::from(entry)]);
                    base = simd::add(base, [1 << 32, 0]);
                }
            };
            // A loop of a known length is unrolled.
            match (
                slots.first_chunk_mut::<USUAL_CHUNK>(),
                table.bytes_from(x, y).first_chunk::<USUAL_CHUNK>(),
            ) {
                (Some(slots), Some(entries)) => write(slots, entries),
                _ => write(slots, table.bytes_from(x, y)),
            }
            (x, east) = (x.wrapping_add(length), east.wrapping_add(i64::from(length) << 32));
        }
    }
}

#[cfg(test)]
mod tests {
    extern crate std;
    use std::vec;

    use quickcheck::{Gen, QuickCheck};

    use super::*;
    use crate::encoding::{Scaled, WordFormat};
    use crate::{LdbnTable, Sampler};

    fn agrees<E: Encoding>(ldbn: &Ldbn, cells: Cells, encoding: E)
    where
        E::Coordinate: Copy + Default + PartialEq,
    {
        let format = encoding.format();
        let one_by_one = ldbn.points(cells).map(|point| {
            let index = |axis: usize| point.cell[axis].abs_diff(cells.first()[axis]);
            encoding.finish([0, 1].map(|axis| format.word(axis, index(axis), point.offset[axis])))
        });
        let expected: std::vec::Vec<_> = one_by_one.collect();
        simd::testing::at_every_level(|| {
            for fill in [fill_in_runs::<VECTOR_RUN, E>, fill_in_runs::<SCALAR_RUN, E>] {
                let mut out = vec![Default::default(); expected.len()];
                fill(ldbn, cells, encoding, &mut out);
                assert!(out == expected, "{ldbn:?} differs on {cells:?}");
            }
        });
    }

    #[test]
    fn every_vector_level_and_the_firmware_loop_give_the_bits_of_single_lookups() {
        fn property(seed: u32, x: i32, y: i32, width: u16, height: u8) {
            let first = [x.min(i32::MAX - 400), y.min(i32::MAX - 20)];
            let size = [u32::from(width) % 400 + 1, u32::from(height) % 20 + 1];
            let cells = Cells::new(first, size).unwrap();
            let ldbn = Ldbn::new(LdbnTable::BLUE, seed);
            agrees(&ldbn, cells, WordFormat::OFFSETS);
            agrees(&ldbn, cells, WordFormat::fixed_16(cells).unwrap());
            agrees(&ldbn, cells, Scaled::new(cells, 0.37).unwrap());
        }
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1));
        check.quickcheck(property as fn(u32, i32, i32, u16, u8));
    }
}
