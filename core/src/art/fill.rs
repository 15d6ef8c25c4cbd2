//! The flat tiling in bulk. A row reads one row of the table, at IDs that come a block at a time.

use super::Art;
use super::table::BLOCK;
use crate::cell_sampler::rows;
use crate::encoding::Encoding;
use crate::{Cells, entries, simd};

/// The cells whose entries are fetched before any is converted.
const RUN: usize = if simd::AVAILABLE { 8 * BLOCK as usize } else { BLOCK as usize };

#[inline]
pub(super) fn fill<E: Encoding>(
    art: &Art,
    cells: Cells,
    encoding: E,
    out: &mut [[E::Coordinate; 2]],
) {
    simd::widest(
        #[inline(always)]
        || fill_rows(*art, cells, encoding, out),
    );
}

#[inline(always)]
fn fill_rows<E: Encoding>(art: Art, cells: Cells, encoding: E, out: &mut [[E::Coordinate; 2]]) {
    let (table, format) = (art.table, encoding.format());
    let [x0, y0] = art.shifted(cells.first());
    let mut words = [0; RUN];
    for (j, row) in rows(cells, out) {
        let start = table.tile([0, table.id(y0.wrapping_add(j))]);
        let points = entries::run(art.points, start, table.id_count() as usize);
        let mut i = 0u32;
        for slots in row.chunks_mut(RUN) {
            let (mut rest, mut x) = (&mut words[..slots.len().min(RUN)], x0.wrapping_add(i));
            while !rest.is_empty() {
                let ids = table.ids_from(x);
                gather(points, ids, rest);
                rest = rest.get_mut(ids.len()..).unwrap_or_default();
                x = x.wrapping_add(ids.len() as u32);
            }
            let (mut base_x, base_y) = (format.word(0, i, 0), format.word(1, j, 0));
            for (slot, &word) in slots.iter_mut().zip(&words) {
                let [x, y] = entries::offset(word);
                *slot = encoding.finish([
                    base_x.wrapping_add(format.word(0, 0, x)),
                    base_y.wrapping_add(format.word(1, 0, y)),
                ]);
                base_x = base_x.wrapping_add(format.word(0, 1, 0));
            }
            i = i.wrapping_add(RUN as u32);
        }
    }
}

/// Copies the entries of `row` that `ids` name. Kept apart from the arithmetic that follows, this
/// lets that run on the vector unit.
#[inline(always)]
fn gather(row: &[[u8; 4]], ids: &[u8], out: &mut [u32]) {
    for (slot, &id) in out.iter_mut().zip(ids) {
        let Some(&entry) = row.get(usize::from(id)) else { return };
        *slot = u32::from_le_bytes(entry);
    }
}
