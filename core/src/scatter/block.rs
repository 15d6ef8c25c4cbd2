//! The kept points of a rectangle tile by tile, on a vector unit.
//!
//! Bounds on the density settle most points by their rank alone, a row at a time. The density itself
//! is asked only for the rest.

use super::lanes::{self, ByteRange, Marks, Room};
use super::parts::{LaidTile, Part, Parts};
use super::table::SIDE;
use super::{Density, RankedPoint, Scatter};
use crate::encoding::Encoding;
use crate::{Cells, entries, simd};

/// Reads one part after another.
#[derive(Clone)]
struct Block<'a> {
    parts: Parts,
    tile: LaidTile<'a>,
    kept: Marks,
}

impl<'a> Block<'a> {
    #[inline(always)]
    fn before<D>(scatter: &Scatter<'a, D>, cells: Cells) -> Self {
        Self {
            parts: Parts::of(cells),
            tile: scatter.ranking.tile_at(cells.first()),
            kept: [0; SIDE],
        }
    }

    /// Reads the next part that is not blank, unless there is none.
    #[inline]
    fn advance<D: Density + Clone>(&mut self, scatter: &Scatter<'a, D>) -> Option<()> {
        let (ranking, mut unsettled) = (&scatter.ranking, [0; SIDE]);
        self.kept = [0; SIDE];
        loop {
            let part = self.parts.advance(ranking)?;
            self.tile = ranking.tile_at(part.cells.first());
            #[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
            if let Some(map) = scatter.density.as_byte_map() {
                let (layer, marks) =
                    ([ranking.first, ranking.span], [&mut self.kept, &mut unsettled]);
                match super::map_lanes::mark(map, self.tile, part, layer, marks) {
                    Some(true) => break,
                    Some(false) => continue,
                    None => {}
                }
            }
            if let Some(limits) = part.limits(scatter) {
                self.mark(part, ranking.first, limits, &mut unsettled);
                break;
            }
        }
        if unsettled.iter().fold(0, |any, bits| any | bits) != 0 {
            self.kept = settle(scatter, self.tile, self.kept, unsettled);
        }
        Some(())
    }

    /// Marks the points of `part` as kept or as `unsettled` by the high bytes of their ranks, given
    /// how many ranks from `first` on are kept at least and at most.
    fn mark(&mut self, part: Part, first: u16, limits: [u16; 2], unsettled: &mut Marks) {
        let (first, [least, most]) = (u32::from(first), limits.map(u32::from));
        let sure = [first.div_ceil(256), (first + least) / 256];
        let possible = [first / 256, (first + most).div_ceil(256)];
        let bytes = |[first, end]: [u32; 2]| ByteRange {
            first: first as u8,
            more: end.wrapping_sub(first + 1) as u8,
        };
        let (within, ranges) = ([part.along(0), part.along(1)], [bytes(sure), bytes(possible)]);
        lanes::mark(self.tile.data, within, ranges, [&mut self.kept, unsettled]);
        for (kept, unsettled) in self.kept.iter_mut().zip(unsettled) {
            *kept = if sure[0] < sure[1] { *kept } else { 0 };
            *unsettled &= !*kept;
        }
    }
}

/// Adds those of the `unsettled` points that the density keeps.
#[inline]
fn settle<D: Density + Clone>(
    scatter: &Scatter<'_, D>,
    tile: LaidTile<'_>,
    kept: Marks,
    unsettled: Marks,
) -> Marks {
    simd::widest(
        #[inline(always)]
        || {
            let (tile, mut kept, mut unsettled) = (tile, kept, unsettled);
            // A whole row is a plain loop, which vectorises if the density is simple.
            for (y, bits) in unsettled.iter_mut().enumerate().filter(|(_, bits)| **bits == u32::MAX)
            {
                *bits = 0;
                for x in 0..SIDE {
                    kept[y] |= u32::from(scatter.keeps(tile.point([x, y]))) << x;
                }
            }
            // No branch could predict how many the other rows have, so they are listed first.
            for &index in list(&unsettled, &mut [0; _]) {
                let [x, y] = [usize::from(index) % SIDE, usize::from(index) / SIDE % SIDE];
                kept[y] |= u32::from(scatter.keeps(tile.point([x, y]))) << x;
            }
            kept
        },
    )
}

/// The places of the marks, counted row by row.
#[inline(always)]
fn list<'r>(marks: &Marks, room: &'r mut [u16; SIDE * SIDE + 8]) -> &'r [u16] {
    let mut end = 0;
    for (first, &[low, high]) in (0..).step_by(2 * SIDE).zip(marks.as_chunks().0) {
        let (mut bits, mut next) = (u64::from(low) | u64::from(high) << 32, end);
        end += bits.count_ones() as usize;
        while bits != 0
            && let Some(slots) = room.get_mut(next..next + 8)
        {
            for slot in slots {
                *slot = first + bits.trailing_zeros() as u16;
                bits &= bits.wrapping_sub(1);
            }
            next += 8;
        }
    }
    entries::run(room, 0, end)
}

#[inline]
pub(super) fn points<'a, D: Density + Clone>(
    scatter: Scatter<'a, D>,
    cells: Cells,
) -> impl Iterator<Item = RankedPoint> + Clone + use<'a, D> {
    // `bits` has the marks that are left in row `y` and the next.
    let (mut block, mut y, mut bits) = (Block::before(&scatter, cells), SIDE - 2, 0u64);
    core::iter::from_fn(
        #[inline(always)]
        move || {
            while bits == 0 {
                if y == SIDE - 2 {
                    block.advance(&scatter)?;
                }
                y = (y + 2) % SIDE;
                bits = u64::from(block.kept[y]) | u64::from(block.kept[y | 1]) << SIDE;
            }
            let place = bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(block.tile.point([place % SIDE, y + place / SIDE]))
        },
    )
}

#[inline]
pub(super) fn count<D: Density + Clone>(scatter: &Scatter<'_, D>, cells: Cells) -> u64 {
    let (mut block, mut count) = (Block::before(scatter, cells), 0);
    while block.advance(scatter).is_some() {
        count += u64::from(block.kept.iter().map(|bits| bits.count_ones()).sum::<u32>());
    }
    count
}

#[inline]
pub(super) fn fill<D: Density + Clone, E: Encoding>(
    scatter: &Scatter<'_, D>,
    cells: Cells,
    encoding: E,
    mut out: &mut [[E::Coordinate; 2]],
) -> Option<usize> {
    let (mut block, capacity, mut room): (_, _, Room) =
        (Block::before(scatter, cells), out.len(), [0; _]);
    while block.advance(scatter).is_some() {
        let places = lanes::pack(block.tile.data, &block.kept, &mut room);
        let corner = [0, 1].map(|i| block.tile.corner[i].wrapping_sub(cells.first()[i]) as u32);
        encode(places, corner, encoding, out.split_off_mut(..places.len())?);
    }
    Some(capacity - out.len())
}

/// Writes packed `places` of a tile whose corner is so many cells into the rectangle.
#[inline]
fn encode<E: Encoding>(
    places: &[u32],
    corner: [u32; 2],
    encoding: E,
    out: &mut [[E::Coordinate; 2]],
) {
    simd::widest(
        #[inline(always)]
        move || {
            // With copies of what it needs, the compiler sees that no store changes them.
            let (encoding, format, [west, south]) = (encoding, encoding.format(), corner);
            for (slot, &place) in out.iter_mut().zip(places) {
                let x = format.word(0, west.wrapping_add(place >> 8 & 255), place << 24);
                let y = format.word(1, south.wrapping_add(place >> 24), place >> 16 << 24);
                *slot = encoding.finish([x, y]);
            }
        },
    );
}
