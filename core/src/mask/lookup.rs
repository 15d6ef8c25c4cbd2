//! Where in the table a pixel's threshold is.

use super::levels::Levels;
use super::table::MaskTable;
use crate::entries;
use crate::tiling::{ColorFunction, Colors, HashTiling};

/// What a seed's step moves the tile grid by, in 2⁻³² of a tile. These are the steps of Roberts's
/// R2 sequence, so that near seeds have grids far apart, and tiles of theirs that happen to be the
/// same do not lie on one another.
const GRID_STEP: [u32; 2] = [0xc13f_a9a9, 0x91e1_0da5];

/// The step in seed between channels: 2³² over the golden ratio, far from the seeds of other frames.
const CHANNEL_STEP: u32 = 0x9e37_79b9;

/// The tiles whose places in the table one vector loop finds.
const BATCH: usize = 64;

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

    /// Takes a run whose length the compiler knows.
    #[inline(always)]
    fn take_array<const N: usize>(&mut self, thresholds: &[u8; N]) {
        self.take(thresholds);
    }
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
        // A table of one colour has one tile, and `tile_bytes` makes any tiling lead to it.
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
        let [west, east] = [x.cell, x.cell + 1].map(|column| self.edge(column, y.cell));
        let start = self.tile_start(west, east) as usize + y.within * self.side() + x.within;
        entries::run(self.table.thresholds(), start, self.side() - x.within)
    }

    /// Hands `sink` the thresholds of `length` pixels, with little stack and code.
    #[inline(always)]
    pub(super) fn walk(&self, [mut x, y]: [i32; 2], mut length: usize, sink: &mut impl RunSink) {
        let y = self.place(1, y);
        let rows = self.table.thresholds().get(y.within * self.side()..).unwrap_or_default();
        while length > 0 {
            let mut left = before_wrap(x, length);
            let Place { mut cell, mut within } = self.place(0, x);
            (x, length) = (i32::MIN, length - left);
            let mut west = self.edge(cell, y.cell);
            while left > 0 {
                cell += 1;
                let (east, count) = (self.edge(cell, y.cell), left.min(self.side() - within));
                sink.take(entries::run(rows, self.tile_start(west, east) as usize + within, count));
                (west, within, left) = (east, 0, left - count);
            }
        }
    }

    /// [`walk`](Self::walk) for a vector unit, which finds many tiles at once.
    #[inline(always)]
    pub(super) fn walk_in_batches(
        &self,
        [mut x, y]: [i32; 2],
        mut length: usize,
        sink: &mut impl RunSink,
    ) {
        let (y, side) = (self.place(1, y), self.side());
        let rows = self.table.thresholds().get(y.within * side..).unwrap_or_default();
        let mut starts = [0; BATCH];
        while length > 0 {
            let Place { cell, within } = self.place(0, x);
            let count = before_wrap(x, length.min((BATCH - 1) * side - within));
            (x, length) = (x.wrapping_add(count as i32), length - count);
            let tiles = (within + count).div_ceil(side);
            self.find_tiles([cell, y.cell], tiles, &mut starts);

            let head = if within == 0 { 0 } else { count.min(side - within) };
            let (first, tail) = (usize::from(head > 0), (count - head) % side);
            sink.take(entries::run(rows, starts[0] as usize + within, head));
            let whole = entries::run(&starts, first, (count - head) / side);
            match side {
                16 => take_arrays::<16>(rows, whole, sink),
                32 => take_arrays::<32>(rows, whole, sink),
                _ => {
                    for &start in whole {
                        sink.take(entries::run(rows, start as usize, side));
                    }
                }
            }
            sink.take(entries::run(rows, starts[(tiles - 1) % BATCH] as usize, tail));
        }
    }

    /// Writes where the `count` tiles from `cell` on start in the table. `count` is below [`BATCH`].
    #[inline(always)]
    fn find_tiles(&self, [x, y]: [i32; 2], count: usize, starts: &mut [u32; BATCH]) {
        // Whole vectors leave the loops no slow remainder.
        let (mask, count) = (*self, (count + 1).next_multiple_of(16).min(BATCH));
        let [mut south, mut north] = [[0; BATCH + 1]; 2];
        for i in 0..count {
            [south[i], north[i]] = mask.edge(x.wrapping_add(i as i32), y);
        }
        for (i, start) in starts[..count].iter_mut().enumerate() {
            *start = mask.tile_start([south[i], north[i]], [south[i + 1], north[i + 1]]);
        }
    }

    #[inline(always)]
    fn side(&self) -> usize {
        self.table.side() as usize
    }

    #[inline(always)]
    fn place(&self, axis: usize, pixel: i32) -> Place {
        let side = self.table.side();
        // This rounds down by unsigned division, which is less code where the processor has none.
        let cell = if pixel < 0 { !(!pixel as u32 / side) } else { pixel as u32 / side };
        // The shift goes on last, so that the plane has no seam where the sum would overflow.
        let within =
            (pixel as u32).wrapping_sub(cell.wrapping_mul(side)) + self.grid_shift(axis, side);
        let carry = u32::from(within >= side);
        Place { cell: cell.wrapping_add(carry) as i32, within: (within - carry * side) as usize }
    }

    /// The colours at the south and north ends of the west edge of the tile at (`column`, `row`).
    #[inline(always)]
    fn edge(&self, column: i32, row: i32) -> [u32; 2] {
        let color = |row| u32::from(self.tiling.color([column, row]));
        [color(row), color(row.wrapping_add(1))]
    }

    /// Where the tile between two edges starts in the table.
    #[inline(always)]
    fn tile_start(&self, [sw, nw]: [u32; 2], [se, ne]: [u32; 2]) -> u32 {
        // Nothing overflows. It wraps so that overflow checks leave it vectorised.
        let append =
            |index: u32, color| index.wrapping_mul(self.table.colors()).wrapping_add(color);
        append(append(append(ne, se), sw), nw).wrapping_mul(self.tile_bytes())
    }

    /// The step from one tile to the next, which is none if there is only one.
    #[inline(always)]
    fn tile_bytes(&self) -> u32 {
        if self.table.colors() == 1 { 0 } else { self.table.side().wrapping_mul(self.table.side()) }
    }
}

/// How many of `length` pixels from `x` on come before x wraps round.
#[inline(always)]
fn before_wrap(x: i32, length: usize) -> usize {
    let after = usize::try_from(i32::MAX.abs_diff(x)).unwrap_or(usize::MAX);
    length.min(after.saturating_add(1))
}

#[inline(always)]
fn take_arrays<const N: usize>(rows: &[u8], starts: &[u32], sink: &mut impl RunSink) {
    for &start in starts {
        if let Some(run) = rows.get(start as usize..).and_then(<[u8]>::first_chunk::<N>) {
            sink.take_array(run);
        }
    }
}
