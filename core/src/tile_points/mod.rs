//! Points on corner tiles (Lagae and Dutré, 2006, section 7; section 4.5 of Schlömer's thesis).
//!
//! Tiles that share a corner or an edge share the points around it, so any legal tiling keeps the
//! set's spacing across the seams. A cell is one tile, and holds many points.

mod table;

pub use table::TilePointsTable;

use crate::encoding::{Encoding, Packing, Scaled};
use crate::tiling::{ColorFunction, HashTiling};
use crate::{Cells, Error, Point, Region, entries, simd};

/// An endless set that is laid from corner tiles, with the same number of points in every cell.
///
/// ```
/// use bluetile_core::tiling::PermutationTiling;
/// use bluetile_core::{Cells, TilePoints, TilePointsTable};
///
/// let table = TilePointsTable::BLUE;
/// let chunk = Cells::new([-2, 7], [4, 4])?;
/// assert_eq!(TilePoints::new(table, 42).points(chunk).count(), 16 * 64);
///
/// // A quarter as dense, on a world that wraps round after 256 tiles.
/// let world = PermutationTiling::new(table.colors(), 42);
/// let sparse = TilePoints::with_tiling(table, world)?.thinned(16);
/// assert_eq!(sparse.points(chunk).count(), 16 * 16);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TilePoints<'a, F = HashTiling> {
    table: TilePointsTable<'a>,
    tiling: F,
    per_tile: u32,
}

impl<'a> TilePoints<'a> {
    /// The set for `table`, laid out by the [`HashTiling`] for `seed`.
    pub const fn new(table: TilePointsTable<'a>, seed: u32) -> Self {
        let tiling = HashTiling::new(table.colors(), seed);
        Self { table, tiling, per_tile: table.points_per_tile() }
    }
}

impl<'a, F: ColorFunction> TilePoints<'a, F> {
    /// The set for `table`, laid out by `tiling`.
    ///
    /// # Errors
    ///
    /// If the tiling has more colours than the table.
    pub fn with_tiling(table: TilePointsTable<'a>, tiling: F) -> Result<Self, Error> {
        if tiling.colors() > table.colors() {
            let (table, tiling) = (table.colors().get(), tiling.colors().get());
            return Err(Error::TooManyColors { table, tiling });
        }
        Ok(Self { table, tiling, per_tile: table.points_per_tile() })
    }

    /// Keeps only the `count` points of lowest rank in each tile, or all if there are fewer.
    #[must_use]
    pub fn thinned(self, count: u32) -> Self {
        Self { per_tile: count.min(self.table.points_per_tile()), ..self }
    }

    /// The points in a [`Region`] or in [`Cells`]: tile by tile along the rows, and by rank within
    /// a tile. Adjacent windows join exactly.
    pub fn points(&self, window: impl Into<Region>) -> impl Iterator<Item = Point> {
        let region = window.into();
        let cells = region.cells();
        core::iter::successors(Some(cells.first()), move |&cell| cells.after(cell))
            .flat_map(move |cell| {
                let offset = |&entry| entries::offset(u32::from_le_bytes(entry));
                self.entries(cell).iter().map(move |entry| Point { cell, offset: offset(entry) })
            })
            .filter(move |&point| region.contains(point))
    }

    /// The number of points in `cells`.
    ///
    /// # Errors
    ///
    /// If a side exceeds [`MAX_FILL_SIDE`](crate::MAX_FILL_SIDE).
    pub fn count(&self, cells: Cells) -> Result<u64, Error> {
        Packing::fixed(cells, |_| 16).map(|_| cells.count() * u64::from(self.per_tile))
    }

    /// Writes the points in `cells` to the start of `out` and returns that part, as 16.16
    /// fixed-point numbers of cells from the lower corner. They are exact, and in the order of
    /// [`points`](Self::points).
    ///
    /// # Errors
    ///
    /// If `out` is shorter than [`count`](Self::count), or a side exceeds
    /// [`MAX_FILL_SIDE`](crate::MAX_FILL_SIDE).
    pub fn fill_fixed<'o>(
        &self,
        cells: Cells,
        out: &'o mut [[u32; 2]],
    ) -> Result<&'o mut [[u32; 2]], Error> {
        self.fill(cells, Packing::fixed(cells, |_| 16)?, out)
    }

    /// Like [`fill_fixed`](Self::fill_fixed), in the units and with the precision of
    /// [`CellSampler::fill_f32`](crate::CellSampler::fill_f32).
    ///
    /// # Errors
    ///
    /// Also if `cell_size` is not positive or takes coordinates out of the range of `f32`.
    pub fn fill_f32<'o>(
        &self,
        cells: Cells,
        cell_size: f32,
        out: &'o mut [[f32; 2]],
    ) -> Result<&'o mut [[f32; 2]], Error> {
        self.fill(cells, Scaled::new(cells, cell_size)?, out)
    }

    #[inline(always)]
    fn entries(&self, cell: [i32; 2]) -> &'a [[u8; 4]] {
        let tile = self.table.tile(self.tiling.tile(cell).index(self.table.colors()));
        entries::run(tile, 0, self.per_tile as usize)
    }

    #[inline]
    fn fill<'o, E: Encoding>(
        &self,
        cells: Cells,
        encoding: E,
        out: &'o mut [[E::Coordinate; 2]],
    ) -> Result<&'o mut [[E::Coordinate; 2]], Error> {
        let (expected, found) = (self.count(cells)?, out.len() as u64);
        let part = usize::try_from(expected).ok().and_then(|length| out.get_mut(..length));
        let out = part.ok_or(Error::Length { expected, found })?;
        simd::widest(
            #[inline(always)]
            || self.fill_tiles(cells, encoding, out),
        );
        Ok(out)
    }

    #[inline(always)]
    fn fill_tiles<E: Encoding>(
        &self,
        cells: Cells,
        encoding: E,
        mut out: &mut [[E::Coordinate; 2]],
    ) {
        let (packing, [x0, y0], [width, height]) =
            (encoding.packing(), cells.first(), cells.size());
        for j in 0..height {
            for i in 0..width {
                let tile = self.entries([x0.wrapping_add_unsigned(i), y0.wrapping_add_unsigned(j)]);
                let Some(slots) = out.split_off_mut(..self.per_tile as usize) else { return };
                for (slot, &entry) in slots.iter_mut().zip(tile) {
                    let [x, y] = entries::offset(u32::from_le_bytes(entry));
                    *slot = encoding.finish([packing.word(0, i, x), packing.word(1, j, y)]);
                }
            }
        }
    }
}
