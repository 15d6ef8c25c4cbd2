//! The points of a complete set of corner tiles, and the distance they guarantee.

use core::fmt;

use crate::table_file::{self, built_in};
use crate::tiling::{Colors, Tile};
use crate::{Error, TableKind, entries};

/// The ranked points of every tile over some number of corner colours. It borrows its bytes.
///
/// ```
/// use bluetile_core::TilePointsTable;
///
/// let table = TilePointsTable::BLUE;
/// assert_eq!((table.colors().get(), table.points_per_tile()), (3, 64));
/// assert!(table.conflict_radius() > 0.93 / 8.0);
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TilePointsTable<'a> {
    payload: &'a [u8],
    colors: Colors,
    per_tile: u16,
    points: &'a [[u8; 4]],
}

impl TilePointsTable<'static> {
    /// The `blue` profile: 81 tiles over 3 colours, of 64 points each. It takes 21 KB of flash if
    /// used.
    pub const BLUE: Self = Self::split(built_in!("tiles-blue")).unwrap();
}

impl<'a> TilePointsTable<'a> {
    /// The most corner colours.
    pub const MAX_COLORS: u32 = 8;

    /// The most points in a tile.
    pub const MAX_POINTS_PER_TILE: u32 = u16::MAX as u32;

    /// The table in a file that `bluetile bake tiles` wrote. Bytes after its end are ignored, so
    /// `file` may be a whole flash partition.
    ///
    /// # Errors
    ///
    /// If the file is truncated, damaged, for another sampler or from a later release.
    pub const fn from_bytes(file: &'a [u8]) -> Result<Self, Error> {
        match table_file::payload(file, TableKind::TilePoints) {
            Ok(payload) => Self::from_payload(payload),
            Err(error) => Err(error),
        }
    }

    /// The table in a file's payload, laid out as `docs/tables.md` describes.
    ///
    /// # Errors
    ///
    /// If the number of colours or of points is out of range, or does not match the length.
    #[doc(hidden)]
    pub const fn from_payload(payload: &'a [u8]) -> Result<Self, Error> {
        match Self::split(payload) {
            Some(table) => Ok(table),
            None => Err(Error::TableContent(TableKind::TilePoints)),
        }
    }

    /// Hands `sink` the bytes of the table's file, piece by piece.
    pub fn write_bytes(&self, sink: impl FnMut(&[u8])) {
        table_file::write(TableKind::TilePoints, self.payload, sink);
    }

    /// The bytes of the table without its file's header and checksum.
    #[doc(hidden)]
    pub const fn payload(&self) -> &'a [u8] {
        self.payload
    }

    /// The number of corner colours.
    #[inline(always)]
    pub const fn colors(&self) -> Colors {
        self.colors
    }

    /// The number of points in each tile.
    #[inline(always)]
    pub const fn points_per_tile(&self) -> u32 {
        self.per_tile as u32
    }

    /// A distance in cells that no two points fall short of, in any tiling. It is exact up to 1,
    /// and looks at every legal pair of neighbours: C⁶ side by side and C⁷ corner to corner.
    pub fn conflict_radius(&self) -> f64 {
        const SIDE: i64 = 1 << 16;
        let point = |entry: &[u8; 4]| {
            let word = i64::from(u32::from_le_bytes(*entry));
            [word & 0xffff, word >> 16]
        };
        let squared = |p: [i64; 2], q: [i64; 2]| (p[0] - q[0]).pow(2) + (p[1] - q[1]).pow(2);
        let tiles =
            || (0..).map_while(|index| Some((index, Tile::from_index(index, self.colors)?)));
        let mut least = SIDE * SIDE;
        for (index, _) in tiles() {
            let mut rest = self.tile(index).iter().map(point);
            while let Some(p) = rest.next() {
                least = rest.clone().map(|q| squared(p, q)).fold(least, i64::min);
            }
        }
        type Fits = fn(Tile, Tile) -> bool;
        let neighbours: [([i64; 2], Fits); 4] = [
            ([1, 0], |a, b| (a.ne, a.se) == (b.nw, b.sw)),
            ([0, 1], |a, b| (a.ne, a.nw) == (b.se, b.sw)),
            ([1, 1], |a, b| a.ne == b.sw),
            ([-1, 1], |a, b| a.nw == b.se),
        ];
        for ((index, tile), (step, fits)) in tiles().flat_map(|t| neighbours.map(|n| (t, n))) {
            for [x, y] in self.tile(index).iter().map(point) {
                // The point as the neighbour sees it.
                let p = [x - step[0] * SIDE, y - step[1] * SIDE];
                if squared(p, p.map(|c| c.clamp(0, SIDE))) < least {
                    for (other, _) in tiles().filter(|&(_, other)| fits(tile, other)) {
                        let distances = self.tile(other).iter().map(|q| squared(p, point(q)));
                        least = distances.fold(least, i64::min);
                    }
                }
            }
        }
        libm::sqrt(least as f64) / SIDE as f64
    }

    /// The points of the tile with this index.
    #[inline(always)]
    pub(super) fn tile(&self, index: u32) -> &'a [[u8; 4]] {
        let length = usize::from(self.per_tile);
        entries::run(self.points, (index as usize).wrapping_mul(length), length)
    }

    const fn split(payload: &'a [u8]) -> Option<Self> {
        let Some((&[c0, c1, n0, n1], points)) = payload.split_first_chunk() else { return None };
        let (count, per_tile) = (u16::from_le_bytes([c0, c1]) as u32, u16::from_le_bytes([n0, n1]));
        match Colors::new(count) {
            Ok(colors)
                if count <= Self::MAX_COLORS
                    && per_tile > 0
                    && points.len() as u64 == (4 * count.pow(4) * per_tile as u32) as u64 =>
            {
                Some(Self { payload, colors, per_tile, points: points.as_chunks().0 })
            }
            _ => None,
        }
    }
}

impl fmt::Debug for TilePointsTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TilePointsTable")
            .field("colors", &self.colors.get())
            .field("points_per_tile", &self.per_tile)
            .finish_non_exhaustive()
    }
}
