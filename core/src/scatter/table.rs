//! The points and ranks of the 16 corner tiles over two colours.

use core::fmt;

use crate::table_file::{self, built_in};
use crate::{Error, TableKind};

/// The cells along a tile.
pub(super) const SIDE: usize = 32;
const TILES: usize = 16;
const CELLS: usize = TILES * SIDE * SIDE;

/// The number of colours and the side, as a payload starts with them.
const SHAPE: [u8; 4] = [2, 0, SIDE as u8, 0];

/// The low bits of a rank, which the table leaves to each tile that is laid.
const FINE_BITS: u32 = 6;

/// A point and a rank for each cell of 16 corner tiles of 32 × 32 cells. It borrows its bytes.
///
/// ```
/// use bluetile_core::scatter::ScatterTable;
///
/// // At a sixteenth of the full density, the mean spacing is 4 cells.
/// assert!(ScatterTable::BLUE.conflict_radius(4096) > 2.7);
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ScatterTable<'a> {
    payload: &'a [u8; SHAPE.len() + 3 * CELLS],
}

/// One tile, row by row.
#[derive(Clone, Copy)]
pub(super) struct TileData<'a> {
    /// The top 8 of each rank's 10 bits.
    pub(super) high_ranks: &'a [[u8; SIDE]; SIDE],
    /// For x and for y, the 7 bits of the offset and then one more bit of the rank.
    pub(super) places: &'a [[[u8; 2]; SIDE]; SIDE],
}

impl TileData<'_> {
    /// The rank in a column and a row, which wrap round, with its fine bits clear.
    #[inline(always)]
    pub(super) fn rank(self, [x, y]: [usize; 2]) -> u16 {
        let place = u16::from_le_bytes(self.places[y % SIDE][x % SIDE]);
        let high = u16::from(self.high_ranks[y % SIDE][x % SIDE]);
        high << 8 | (place >> 1) & 128 | (place & 1) << FINE_BITS
    }

    /// The offset there, in 1/256 of a cell. It is odd, and so never on a border.
    #[inline(always)]
    pub(super) fn steps(self, [x, y]: [usize; 2]) -> [u32; 2] {
        let [east, north] = self.places[y % SIDE][x % SIDE];
        [u32::from(east | 1), u32::from(north | 1)]
    }
}

impl ScatterTable<'static> {
    /// The `blue` profile. It takes 48 KB of flash if used.
    pub const BLUE: Self = Self::split(built_in!("scatter-blue")).unwrap();
}

impl<'a> ScatterTable<'a> {
    /// The table in a file that `bluetile bake scatter` wrote. Bytes after its end are ignored, so
    /// `file` may be a whole flash partition.
    ///
    /// # Errors
    ///
    /// If the file is truncated, damaged, of another kind or from a later release.
    pub const fn from_bytes(file: &'a [u8]) -> Result<Self, Error> {
        match table_file::payload(file, TableKind::Scatter) {
            Ok(payload) => Self::from_payload(payload),
            Err(error) => Err(error),
        }
    }

    /// The table in a file's payload, laid out as `docs/tables.md` describes.
    ///
    /// # Errors
    ///
    /// If it has another shape or length.
    #[doc(hidden)]
    pub const fn from_payload(payload: &'a [u8]) -> Result<Self, Error> {
        match Self::split(payload) {
            Some(table) => Ok(table),
            None => Err(Error::TableContent(TableKind::Scatter)),
        }
    }

    /// Hands `sink` the bytes of the table's file, piece by piece.
    pub fn write_bytes(&self, sink: impl FnMut(&[u8])) {
        table_file::write(TableKind::Scatter, self.payload, sink);
    }

    /// A distance in cells that no two points fall short of if both have a rank below `density`,
    /// for any seed. So it holds wherever a map stays at or below that density, and for a layer that
    /// ends at that rank together with all earlier layers.
    ///
    /// It looks at every pair of points in every legal pair of neighbouring tiles, which takes about
    /// a millisecond on a desktop. The result is at most 32.
    pub fn conflict_radius(&self, density: u16) -> f64 {
        const TILE: i32 = SIDE as i32;
        let point = |tile: usize, [x, y]: [i32; 2]| {
            let (tile, at) = (self.tile(tile), [x as usize, y as usize]);
            let [east, north] = tile.steps(at);
            (tile.rank(at) < density).then_some([x << 8 | east as i32, y << 8 | north as i32])
        };
        let (mut least, mut reach) = ((TILE << 8).pow(2), TILE);
        for index in 0..CELLS {
            let (tile, x, y) =
                (index / (SIDE * SIDE), index as i32 % TILE, index as i32 / TILE % TILE);
            let Some(own) = point(tile, [x, y]) else { continue };
            // Each pair is met once, from its lower or its western point.
            for j in y..=y + reach {
                for i in if j == y { x + 1 } else { x - reach }..=x + reach {
                    let (mask, wanted) = shared_corners(tile, [i.div_euclid(TILE), j / TILE]);
                    let others = if mask == 15 { tile..tile + 1 } else { 0..TILES };
                    for other in others.filter(|other| other & mask == wanted) {
                        if let Some([east, north]) = point(other, [i, j]) {
                            least = least.min((east - own[0]).pow(2) + (north - own[1]).pow(2));
                        }
                    }
                }
            }
            while ((reach - 1) << 8).pow(2) >= least && reach > 1 {
                reach -= 1;
            }
        }
        libm::sqrt(least.into()) / 256.0
    }

    /// The tile with this [index](crate::tiling::Tile::index).
    #[inline(always)]
    pub(super) fn tile(self, index: usize) -> TileData<'a> {
        let (high_ranks, places) = self.payload[SHAPE.len()..].split_at(CELLS);
        TileData {
            high_ranks: &high_ranks.as_chunks().0.as_chunks().0[index % TILES],
            places: &places.as_chunks().0.as_chunks().0.as_chunks().0[index % TILES],
        }
    }

    const fn split(payload: &'a [u8]) -> Option<Self> {
        match payload.split_first_chunk() {
            Some((payload, [])) => {
                let table = Self { payload };
                let [a, b, c, d, ..] = *table.payload;
                let is_known = u32::from_le_bytes([a, b, c, d]) == u32::from_le_bytes(SHAPE);
                if is_known { Some(table) } else { None }
            }
            _ => None,
        }
    }
}

/// Which bits of its index a tile takes from `tile` when it lies one `step` from it, level with it or
/// further north, and what they are. From the highest, the bits are the corners ne, se, sw and nw.
fn shared_corners(tile: usize, step: [i32; 2]) -> (usize, usize) {
    let [ne, se, sw, nw] = [3, 2, 1, 0].map(|bit| tile >> bit & 1);
    match step {
        [0, 0] => (0b1111, tile),
        [1, 0] => (0b0011, se << 1 | ne),
        [-1, 0] => (0b1100, nw << 3 | sw << 2),
        [0, _] => (0b0110, ne << 2 | nw << 1),
        [1, _] => (0b0010, ne << 1),
        _ => (0b0100, nw << 2),
    }
}

impl fmt::Debug for ScatterTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ScatterTable").finish_non_exhaustive()
    }
}
