//! Where in the table a pixel's threshold is.

use super::levels::Levels;
use super::table::MaskTable;
use crate::tiling::{Colors, HashTiling};
use crate::{entries, simd};

/// What a seed's step moves the tile grid by, in 2⁻³² of a tile. These are the steps of Roberts's
/// R2 sequence, so that near seeds have grids far apart, and tiles of theirs that happen to be the
/// same do not lie on one another.
const GRID_STEP: [u32; 2] = [0xc13f_a9a9, 0x91e1_0da5];

/// The step in seed between channels: 2³² over the golden ratio, far from the seeds of other frames.
const CHANNEL_STEP: u32 = 0x9e37_79b9;

/// The tiles that one loop finds.
const BATCH: usize = if simd::AVAILABLE { 256 } else { 32 };

/// A threshold from 0 to 255 for every pixel of the plane. All are equally common.
///
/// It keeps no state, so a band of rows or a partial refresh has the same pixels as the whole frame.
/// Rows run towards greater x, and wrap round from `i32::MAX` to `i32::MIN`.
///
/// ```
/// use bluetile_core::mask::{Mask, MaskTable};
///
/// let mask = Mask::new(MaskTable::BLUE, 7);
/// let mut row = [0; 100];
/// mask.fill_row([-50, 1_000_000], &mut row);
/// assert_eq!(row[53], mask.threshold([3, 1_000_000]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mask<'a> {
    table: MaskTable<'a>,
    tiling: HashTiling,
    seed: u32,
}

/// Takes the thresholds of a row from left to right, one *run* at a time: the pixels in one tile.
pub(super) trait RunSink {
    fn take(&mut self, thresholds: &[u8]);

    /// Whether [`take_whole`](Self::take_whole) is worth its code.
    #[inline(always)]
    fn wants_whole(&self) -> bool {
        simd::AVAILABLE
    }

    /// Takes whole runs of 16 or 32 pixels.
    fn take_whole<'t, const N: usize>(&mut self, runs: impl ExactSizeIterator<Item = &'t [u8; N]>);
}

/// Where a pixel lies along one axis.
#[derive(Clone, Copy)]
struct Place {
    cell: i32,
    within: usize,
}

impl<'a> Mask<'a> {
    /// The mask for `table`, laid out by the [`HashTiling`] for `seed`. Different seeds give
    /// uncorrelated masks, so count the seed up for the frames of an animation.
    pub const fn new(table: MaskTable<'a>, seed: u32) -> Self {
        const TWO: Colors = match Colors::new(2) {
            Ok(two) => two,
            Err(_) => unreachable!(),
        };
        // A table of one colour has one tile, and `tile_start` makes any tiling lead to it.
        let colors = match Colors::new(table.colors()) {
            Ok(colors) => colors,
            Err(_) => TWO,
        };
        Self { table, tiling: HashTiling::new(colors, seed), seed }
    }

    /// An uncorrelated mask for each colour channel or dimension. Channel 0 is this mask.
    #[must_use]
    pub const fn channel(&self, channel: u32) -> Self {
        Self::new(self.table, self.seed.wrapping_add(channel.wrapping_mul(CHANNEL_STEP)))
    }

    /// The table that it reads.
    pub const fn table(&self) -> MaskTable<'a> {
        self.table
    }

    /// The threshold at `pixel`. As a fraction it is (threshold + ½)/256.
    #[inline]
    pub fn threshold(&self, pixel: [i32; 2]) -> u8 {
        self.run_from(pixel).first().copied().unwrap_or_default()
    }

    /// The [level](Levels::level) that `value` takes at `pixel`.
    #[inline]
    pub fn dither(&self, pixel: [i32; 2], value: u8, levels: Levels) -> u8 {
        levels.level(value, self.threshold(pixel))
    }

    /// How far the seed moves a grid of `period` pixels, which is at most 2¹⁶.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn grid_shift(&self, axis: usize, period: u32) -> u32 {
        (self.seed.wrapping_mul(GRID_STEP[axis % 2]) >> 16).wrapping_mul(period) >> 16
    }

    /// The thresholds from `pixel` to the end of its tile.
    #[inline(always)]
    pub(super) fn run_from(&self, [x, y]: [i32; 2]) -> &'a [u8] {
        let (x, y) = (self.place(0, x), self.place(1, y));
        let edge = self.edges(y.cell);
        let (west, east) = (edge(x.cell), edge(x.cell + 1));
        let start =
            self.tile_start(self.tile_index(west, east)) + y.within * self.side() + x.within;
        entries::run(self.table.thresholds(), start, self.side() - x.within)
    }

    /// Hands `sink` the thresholds of `length` pixels.
    #[inline(always)]
    pub(super) fn walk(&self, [mut x, y]: [i32; 2], mut length: usize, sink: &mut impl RunSink) {
        let (y, side) = (self.place(1, y), self.side());
        let rows = self.table.thresholds().get(y.within * side..).unwrap_or_default();
        let mut room = [0; BATCH];
        while length > 0 {
            let Place { cell, within } = self.place(0, x);
            let count = before_wrap(x, length.min((BATCH - 1) * side - within));
            (x, length) = (x.wrapping_add(count as i32), length - count);
            let head = if within == 0 { 0 } else { count.min(side - within) };
            let (whole, tail) = self.table.in_tiles((count - head) as u32);
            let (first, whole, tail) = (usize::from(head > 0), whole as usize, tail as usize);
            let tiles =
                self.find_tiles([cell, y.cell], first + whole + usize::from(tail > 0), &mut room);

            let row = |tile: u8| rows.get(self.tile_start(tile)..).unwrap_or_default();
            let tile = |index: usize| tiles.get(index).copied().unwrap_or_default();
            let (last, whole) = (tile(first + whole), entries::run(tiles, first, whole).iter());
            sink.take(entries::run(row(tile(0)), within, head));
            match side {
                16 if sink.wants_whole() => sink.take_whole(self.whole_runs::<16>(rows, whole)),
                32 if sink.wants_whole() => sink.take_whole(self.whole_runs::<32>(rows, whole)),
                _ => whole.for_each(|&tile| sink.take(entries::run(row(tile), 0, side))),
            }
            sink.take(entries::run(row(last), 0, tail));
        }
    }

    /// The first row in `rows` of each of `tiles`, whose side is `N`.
    #[inline(always)]
    fn whole_runs<const N: usize>(
        &self,
        rows: &'a [u8],
        tiles: core::slice::Iter<'_, u8>,
    ) -> impl ExactSizeIterator<Item = &'a [u8; N]> {
        let (rows, step) = (rows.as_chunks().0, self.tile_start(1) / N);
        tiles.map(move |&tile| rows.get(usize::from(tile) * step).unwrap_or(&[0; N]))
    }

    /// The indices of at least `count` tiles from `cell` on. `count` is below [`BATCH`].
    #[inline(always)]
    fn find_tiles<'r>(
        &self,
        [x, y]: [i32; 2],
        count: usize,
        room: &'r mut [u8; BATCH],
    ) -> &'r [u8] {
        let edge = self.edges(y);
        if !simd::AVAILABLE {
            // The first turn only finds an edge. That keeps the hash in flash once.
            let mut west = (0, 0);
            for (column, tile) in (x..).zip(&mut room[..=count % BATCH]) {
                let east = edge(column);
                (*tile, west) = (self.tile_index(west, east), east);
            }
            return &room[1..];
        }
        // Whole vectors leave the loops no slow remainder.
        let count = (count + 1).next_multiple_of(32).min(BATCH);
        let (mut south, mut north) = ([0; BATCH + 1], [0; BATCH + 1]);
        for i in 0..count {
            (south[i], north[i]) = edge(x.wrapping_add(i as i32));
        }
        let edges = south.iter().copied().zip(north.iter().copied());
        let east_edges = south[1..].iter().copied().zip(north[1..].iter().copied());
        for (tile, (west, east)) in room[..count].iter_mut().zip(edges.zip(east_edges)) {
            *tile = self.tile_index(west, east);
        }
        room
    }

    #[inline(always)]
    fn side(&self) -> usize {
        self.table.side() as usize
    }

    #[inline(always)]
    fn place(&self, axis: usize, pixel: i32) -> Place {
        let side = self.table.side();
        // This rounds down by unsigned division, which is less code where the processor has none.
        let sign = (pixel >> 31) as u32;
        let cell = self.table.in_tiles(pixel as u32 ^ sign).0 ^ sign;
        // The shift goes on last, so that the plane has no seam where the sum would overflow.
        let within =
            (pixel as u32).wrapping_sub(cell.wrapping_mul(side)) + self.grid_shift(axis, side);
        let carry = u32::from(within >= side);
        Place { cell: cell.wrapping_add(carry) as i32, within: (within - carry * side) as usize }
    }

    /// For each tile of a row, the colours at the south and north ends of its west edge.
    #[inline(always)]
    fn edges(&self, row: i32) -> impl Fn(i32) -> (u8, u8) + use<> {
        let (south, north) = (self.tiling.row(row), self.tiling.row(row + 1));
        #[inline(always)]
        move |column| (south(column), north(column))
    }

    /// The index of the tile between two edges.
    #[inline(always)]
    fn tile_index(&self, (sw, nw): (u8, u8), (se, ne): (u8, u8)) -> u8 {
        // Nothing overflows. It wraps so that overflow checks leave it vectorised.
        let append =
            |index: u8, color| index.wrapping_mul(self.table.colors() as u8).wrapping_add(color);
        append(append(append(ne, se), sw), nw)
    }

    /// Where the tile with this index starts in the table.
    #[inline(always)]
    fn tile_start(&self, index: u8) -> usize {
        // With one colour, every index leads to the one tile.
        let side = if self.table.colors() == 1 { 0 } else { self.side() };
        usize::from(index) * (side * side)
    }
}

/// How many of `length` pixels from `x` on come before x wraps round.
#[inline(always)]
fn before_wrap(x: i32, length: usize) -> usize {
    let after = usize::try_from(i32::MAX.abs_diff(x)).unwrap_or(usize::MAX);
    length.min(after.saturating_add(1))
}
