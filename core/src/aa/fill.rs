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
struct Columns {
    length: usize,
    /// The columns whose points cannot leave the window to the west or the east.
    inner: Range<usize>,
    sites: [i32; STRIP],
    ids: [u8; STRIP],
}

/// Points of one row. Coordinates are from the window's corner, in the steps of a displacement.
struct Run<'a> {
    sites: &'a [i32],
    ids: &'a [u8],
    y: i32,
    displacements: &'a [[u8; 4]],
    /// Whether some may be outside the window.
    at_rim: bool,
}

impl Run<'_> {
    /// The points within `cells`.
    #[inline(always)]
    fn inside(&self, cells: Cells) -> impl Iterator<Item = [i32; 2]> {
        let [width, height] = cells.size();
        self.sites.iter().zip(self.ids).filter_map(move |(&x, &id)| {
            let [dx, dy] = displacement(entries::word(self.displacements, id.into()));
            let [x, y] = [x + dx, self.y + dy];
            let inside = x as u32 >> FRACTION_BITS < width && y as u32 >> FRACTION_BITS < height;
            inside.then_some([x, y])
        })
    }
}

/// Hands `visit` runs that hold each point in `cells` once, until it returns `None`.
#[inline(always)]
fn walk(pattern: &Aa, cells: Cells, visit: impl FnMut(Run<'_>) -> Option<()>) -> Option<()> {
    if simd::AVAILABLE {
        walk_lists(pattern, cells, visit)
    } else {
        walk_sites(pattern, cells, visit)
    }
}

/// The walk for a microcontroller, site by site: the lists of a strip would take 40 KB of stack.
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
                    let (sites, ids) = (&[site(i, half)], &[table.id(phase)]);
                    visit(Run { sites, ids, y, displacements, at_rim: true })?;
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
    let (table, first, margin) = (pattern.table, cells.first(), pattern.table.margin() as i32);
    let [width, height] = [cells.size()[0] as i32, cells.size()[1] as i32];
    let mut sets =
        [const { Columns { length: 0, inner: 0..0, sites: [0; STRIP], ids: [0; STRIP] } }; 4];
    let mut west = -margin;
    while west < width + margin {
        let east = (west + STRIP as i32).min(width + margin);
        sets.iter_mut().for_each(|set| (set.length, set.inner) = (0, 0..0));
        for i in west..east {
            for half in 0..2 {
                let phase = pattern.phase(0, first[0].wrapping_add(i), half);
                let set = &mut sets[(2 * half + (phase >> 31)) as usize % 4];
                let slot = set.length % STRIP;
                (set.sites[slot], set.ids[slot]) = (site(i, half), table.id(phase));
                set.length += 1;
                set.inner.start += usize::from(i < margin);
                set.inner.end += usize::from(i < margin.max(width - margin));
            }
        }
        for line in -2 * margin..2 * (height + margin) {
            let (j, half) = (line >> 1, line as u32 & 1);
            let phase = pattern.phase(1, first[1].wrapping_add(j), half);
            let set = &sets[(2 * half + (phase >> 31 ^ half)) as usize % 4];
            let inner = if (margin..height - margin).contains(&j) { &set.inner } else { &(0..0) };
            let (y, displacements) = (site(j, half), table.row(phase));
            let mut start = 0;
            for (end, at_rim) in [(inner.start, true), (inner.end, false), (set.length, true)] {
                if start < end {
                    let (sites, ids) = (set.sites.get(start..end)?, set.ids.get(start..end)?);
                    visit(Run { sites, ids, y, displacements, at_rim })?;
                }
                start = end;
            }
        }
        west = east;
    }
    Some(())
}

pub(super) fn count(pattern: &Aa, cells: Cells) -> u64 {
    let mut count = 0;
    walk(pattern, cells, |run| {
        count += if run.at_rim { run.inside(cells).count() } else { run.sites.len() } as u64;
        Some(())
    });
    count
}

/// The number of points written, unless `out` was too short.
#[inline(always)]
pub(super) fn write<E: Encoding>(
    pattern: Aa,
    cells: Cells,
    encoding: E,
    mut out: &mut [[E::Coordinate; 2]],
) -> Option<usize> {
    let (layout, room, mut words) = (encoding.layout(), out.len(), [0; RUN]);
    // A copy with a place for every ID needs no bounds check, so the loop that reads it unrolls.
    let mut row = [0; 256];
    let word = move |axis, at: i32| layout.word(axis, at as u32 >> FRACTION_BITS, fraction(at));
    walk(
        &pattern,
        cells,
        #[inline(always)]
        |run| {
            if run.at_rim || !simd::AVAILABLE {
                for [x, y] in run.inside(cells) {
                    *out.split_off_first_mut()? = encoding.finish([word(0, x), word(1, y)]);
                }
            } else {
                let slots = out.split_off_mut(..run.sites.len())?;
                for (padded, &entry) in row.iter_mut().zip(run.displacements) {
                    *padded = u32::from_le_bytes(entry);
                }
                for (word, &id) in words.iter_mut().zip(run.ids) {
                    *word = row[usize::from(id)];
                }
                for ((slot, &x), &entry) in slots.iter_mut().zip(run.sites).zip(&words) {
                    let [dx, dy] = displacement(entry);
                    *slot = encoding.finish([word(0, x + dx), word(1, run.y + dy)]);
                }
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
