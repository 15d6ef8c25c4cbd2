//! An AA pattern in bulk. A row's points stand in one of only four sets of columns, so within a
//! *strip* of cells those are listed once. Only points near the rim are tested against the window.

use core::ops::Range;

use super::table::displacement;
use super::{Aa, FRACTION_BITS, fraction, site};
use crate::encoding::Encoding;
use crate::{Cells, entries, simd};

/// The cells across a strip. It fixes the order of the points, so it is the same on every device.
const STRIP: usize = 2048;

/// The longest run.
const RUN: usize = if simd::AVAILABLE { STRIP } else { 1 };

/// The columns of a strip that have one `half` and one parity, from west to east.
#[derive(Clone, Debug)]
struct Columns {
    length: usize,
    /// The columns whose points cannot leave the window to the west or the east.
    inner: Range<usize>,
    columns: [Column; STRIP],
}

/// The site of a column, and its ID in the low byte, which a site leaves clear.
type Column = u32;

#[inline(always)]
fn column(site: i32, id: u8) -> Column {
    site as u32 | u32::from(id)
}

#[inline(always)]
fn site_and_id(column: Column) -> (i32, usize) {
    ((column & !0xff) as i32, usize::from(column as u8))
}

/// The four sets of columns of a strip. They are the same for all rows, so a caller that fills one
/// band of rows after another lists them once.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct AaStrip([Columns; 4]);

/// Which points of a run may be outside the window.
#[derive(Clone, Copy, PartialEq)]
enum Strays {
    None,
    /// To the south or the north, which depends only on a point's ID.
    Vertical,
    Any,
}

/// Points of one row. Coordinates are from the window's corner, in the steps of a displacement.
struct Run<'a> {
    columns: &'a [Column],
    y: i32,
    displacements: &'a [[u8; 4]],
    strays: Strays,
}

impl Run<'_> {
    /// The points within `cells`.
    #[inline(always)]
    fn inside(&self, cells: Cells) -> impl Iterator<Item = [i32; 2]> {
        let [width, height] = cells.size();
        self.columns.iter().filter_map(move |&column| {
            let (x, id) = site_and_id(column);
            let [dx, dy] = displacement(entries::word(self.displacements, id));
            let [x, y] = [x + dx, self.y + dy];
            let inside = x as u32 >> FRACTION_BITS < width && y as u32 >> FRACTION_BITS < height;
            inside.then_some([x, y])
        })
    }

    /// The IDs whose points stay within so many rows: their number, and a bit for each.
    #[inline(always)]
    fn staying_ids(&self, height: u32) -> (usize, [u32; 8]) {
        let mut set = [0; 8];
        for (bits, entries) in set.iter_mut().zip(self.displacements.chunks(32)) {
            *bits = (0..32).zip(entries).fold(0, |bits, (bit, &entry)| {
                let y = self.y + displacement(u32::from_le_bytes(entry))[1];
                bits | u32::from(y as u32 >> FRACTION_BITS < height) << bit
            });
        }
        (set.iter().map(|bits| bits.count_ones() as usize).sum(), set)
    }
}

/// Hands `visit` runs that hold each point in `cells` once, until it returns `None`. It lists the
/// strips itself unless it is given them.
#[inline(always)]
fn walk(
    pattern: &Aa,
    cells: Cells,
    strips: Option<&[AaStrip]>,
    mut visit: impl FnMut(Run<'_>) -> Option<()>,
) -> Option<()> {
    if !simd::AVAILABLE {
        walk_sites(pattern, cells, visit)
    } else if let Some(strips) = strips {
        for strip in strips {
            strip.walk(pattern, cells, &mut visit)?;
        }
        Some(())
    } else {
        walk_lists(pattern, cells, visit)
    }
}

/// The walk for a microcontroller, site by site: the lists of a strip would take 32 KB of stack.
#[inline(always)]
fn walk_sites(
    pattern: &Aa,
    cells: Cells,
    mut visit: impl FnMut(Run<'_>) -> Option<()>,
) -> Option<()> {
    let (table, first, margin) = (pattern.table, cells.first(), pattern.table.margin() as i32);
    let [width, height] = [cells.size()[0] as i32, cells.size()[1] as i32];
    for west in (-margin..width + margin).step_by(STRIP) {
        for line in -2 * margin..2 * (height + margin) {
            let (j, half) = (line >> 1, line as u32 & 1);
            let row_phase = pattern.phase(1, first[1].wrapping_add(j), half);
            let (y, displacements) = (site(j, half), table.row(row_phase));
            for i in west..(west + STRIP as i32).min(width + margin) {
                let phase = pattern.phase(0, first[0].wrapping_add(i), half);
                if (phase ^ row_phase) >> 31 == half {
                    let columns = &[column(site(i, half), table.id(phase))];
                    visit(Run { columns, y, displacements, strays: Strays::Any })?;
                }
            }
        }
    }
    Some(())
}

#[inline(always)]
fn walk_lists(
    pattern: &Aa,
    cells: Cells,
    mut visit: impl FnMut(Run<'_>) -> Option<()>,
) -> Option<()> {
    let mut strip = AaStrip::EMPTY;
    for west in strip_starts(pattern, cells) {
        strip.list(pattern, cells, west);
        strip.walk(pattern, cells, &mut visit)?;
    }
    Some(())
}

/// The first column of each strip, counted from that of `cells`.
#[inline(always)]
fn strip_starts(pattern: &Aa, cells: Cells) -> impl Iterator<Item = i32> + use<> {
    let margin = pattern.table.margin() as i32;
    (-margin..cells.size()[0] as i32 + margin).step_by(STRIP)
}

pub(super) fn strips(pattern: Aa, cells: Cells) -> impl Iterator<Item = AaStrip> {
    strip_starts(&pattern, cells).map(move |west| {
        let mut strip = AaStrip::EMPTY;
        strip.list(&pattern, cells, west);
        strip
    })
}

impl AaStrip {
    const EMPTY: Self =
        Self([const { Columns { length: 0, inner: 0..0, columns: [0; STRIP] } }; 4]);

    /// Becomes the strip that starts at column `west` of `cells`.
    #[inline(always)]
    fn list(&mut self, pattern: &Aa, cells: Cells, west: i32) {
        let (table, margin) = (pattern.table, pattern.table.margin() as i32);
        let width = cells.size()[0] as i32;
        self.0.iter_mut().for_each(|set| (set.length, set.inner) = (0, 0..0));
        for i in west..(west + STRIP as i32).min(width + margin) {
            for half in 0..2 {
                let phase = pattern.phase(0, cells.first()[0].wrapping_add(i), half);
                let set = &mut self.0[(2 * half + (phase >> 31)) as usize % 4];
                set.columns[set.length % STRIP] = column(site(i, half), table.id(phase));
                set.length += 1;
                set.inner.start += usize::from(i < margin);
                set.inner.end += usize::from(i < margin.max(width - margin));
            }
        }
    }

    #[inline(always)]
    fn walk(
        &self,
        pattern: &Aa,
        cells: Cells,
        visit: &mut impl FnMut(Run<'_>) -> Option<()>,
    ) -> Option<()> {
        let (table, margin) = (pattern.table, pattern.table.margin() as i32);
        let height = cells.size()[1] as i32;
        for line in -2 * margin..2 * (height + margin) {
            let (j, half) = (line >> 1, line as u32 & 1);
            let phase = pattern.phase(1, cells.first()[1].wrapping_add(j), half);
            let set = &self.0[(2 * half + (phase >> 31 ^ half)) as usize % 4];
            let is_inner = (margin..height - margin).contains(&j);
            let between = if is_inner { Strays::None } else { Strays::Vertical };
            let (y, displacements) = (site(j, half), table.row(phase));
            let (mut start, rim) = (0, Strays::Any);
            for (end, strays) in
                [(set.inner.start, rim), (set.inner.end, between), (set.length, rim)]
            {
                if start < end {
                    let columns = set.columns.get(start..end)?;
                    visit(Run { columns, y, displacements, strays })?;
                }
                start = end;
            }
        }
        Some(())
    }
}

pub(super) fn count(pattern: &Aa, cells: Cells) -> u64 {
    let mut count = 0;
    walk(pattern, cells, None, |run| {
        let all_inside = run.strays == Strays::None;
        count += if all_inside { run.columns.len() } else { run.inside(cells).count() } as u64;
        Some(())
    });
    count
}

/// The number of points written, unless `out` was too short.
#[inline(always)]
pub(super) fn write<E: Encoding>(
    pattern: Aa,
    cells: Cells,
    strips: Option<&[AaStrip]>,
    encoding: E,
    mut out: &mut [[E::Coordinate; 2]],
) -> Option<usize> {
    let (format, room, height) = (encoding.format(), out.len(), cells.size()[1]);
    let (mut words, mut kept) = ([[0; 2]; RUN], [0; RUN]);
    // For each ID, both words of a point less that of its site, as 2³² y + x. With a place for every
    // byte it needs no bounds check.
    let mut row = [0i64; 256];
    let word = move |axis, at: i32| format.word(axis, at as u32 >> FRACTION_BITS, fraction(at));
    let wide_word =
        move |axis, at: i32| format.wide_word(axis, i64::from(at) << (32 - FRACTION_BITS));
    walk(
        &pattern,
        cells,
        strips,
        #[inline(always)]
        |run| {
            if run.strays == Strays::Any || !simd::AVAILABLE {
                for [x, y] in run.inside(cells) {
                    *out.split_off_first_mut()? = encoding.finish([word(0, x), word(1, y)]);
                }
                return Some(());
            }
            let mut columns = run.columns;
            if run.strays == Strays::Vertical {
                let (count, staying) = run.staying_ids(height);
                if count == 0 {
                    return Some(());
                } else if count < run.displacements.len() {
                    columns = simd::keep_by_low_byte(columns, staying, &mut kept);
                }
            }
            for (joined, &entry) in row.iter_mut().zip(run.displacements) {
                let [dx, dy] = displacement(u32::from_le_bytes(entry));
                *joined = (wide_word(1, run.y + dy) << 32).wrapping_add(wide_word(0, dx));
            }
            for (pair, &column) in words.iter_mut().zip(columns) {
                let (x, id) = site_and_id(column);
                let joined = row[id].wrapping_add(wide_word(0, x));
                *pair = [joined as u32, (joined >> 32) as u32];
            }
            for (slot, &pair) in out.split_off_mut(..columns.len())?.iter_mut().zip(&words) {
                *slot = encoding.finish(pair);
            }
            Some(())
        },
    )?;
    Some(room - out.len())
}

#[cfg(test)]
mod tests {
    extern crate std;
    use std::vec::Vec;

    use super::*;
    use crate::AaTable;

    #[test]
    fn microcontrollers_get_the_same_order_across_strips() {
        let cells = Cells::new([-700, 5], [4500, 9]).unwrap();
        for table in [AaTable::BLUE, AaTable::PINK] {
            let (pattern, mut listed, mut single) = (Aa::new(table, 3), Vec::new(), Vec::new());
            let add = |points: &mut Vec<_>, run: Run<'_>| {
                points.extend(run.inside(cells));
                Some(())
            };
            walk_lists(&pattern, cells, |run| add(&mut listed, run));
            walk_sites(&pattern, cells, |run| add(&mut single, run));
            assert!(listed.len() > 10_000 && listed == single);
        }
    }
}
