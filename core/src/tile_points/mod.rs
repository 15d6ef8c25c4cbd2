//! Points on corner tiles (Lagae and Dutré, 2006, section 7; section 4.5 of Schlömer's thesis).
//!
//! Tiles that share a corner or an edge share the points around it, so any legal tiling keeps the
//! set's spacing across the seams. A cell is one tile, and holds many points.

mod table;

pub use table::TilePointsTable;

use crate::encoding::Encoding;
use crate::sampler::sealed::Bulk;
use crate::tiling::{ColorFunction, HashTiling};
use crate::{Cells, Error, Point, Region, Sampler, entries, simd};

/// An endless set that is laid from corner tiles, with the same number of points in every cell.
/// They come tile by tile along the rows, and by rank within a tile.
///
/// ```
/// use bluetile_core::tiling::PermutationTiling;
/// use bluetile_core::{Cells, Sampler, TilePoints, TilePointsTable};
///
/// let table = TilePointsTable::BLUE;
/// let chunk = Cells::new([-2, 7], [4, 4])?;
/// assert_eq!(TilePoints::new(table, 42).points(chunk).count(), 16 * 64);
///
/// // A quarter as dense, on a world that wraps round.
/// let world = PermutationTiling::new(table.colors(), 42);
/// assert_eq!(world.period(), [255, 255]);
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

impl<'a, F: ColorFunction + Clone> TilePoints<'a, F> {
    /// The set for `table`, laid out by `tiling`. Pass a reference to one that is large or cannot be
    /// cloned.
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

    /// The table that it reads.
    pub const fn table(&self) -> TilePointsTable<'a> {
        self.table
    }

    #[inline(always)]
    fn entries(&self, cell: [i32; 2]) -> &'a [[u8; 4]] {
        let tile = self.table.tile(self.tiling.tile(cell).index(self.table.colors()));
        entries::run(tile, 0, self.per_tile as usize)
    }

    #[inline(always)]
    fn fill_tiles<E: Encoding>(
        &self,
        cells: Cells,
        encoding: E,
        mut out: &mut [[E::Coordinate; 2]],
    ) {
        let (format, [x0, y0], [width, height]) = (encoding.format(), cells.first(), cells.size());
        for j in 0..height {
            for i in 0..width {
                let tile = self.entries([x0.wrapping_add_unsigned(i), y0.wrapping_add_unsigned(j)]);
                let Some(slots) = out.split_off_mut(..self.per_tile as usize) else { return };
                for (slot, &entry) in slots.iter_mut().zip(tile) {
                    let [x, y] = entries::offset(u32::from_le_bytes(entry));
                    *slot = encoding.finish([format.word(0, i, x), format.word(1, j, y)]);
                }
            }
        }
    }
}

impl<F: ColorFunction + Clone> Sampler for TilePoints<'_, F> {}

impl<'a, F: ColorFunction + Clone> Bulk for TilePoints<'a, F> {
    #[inline]
    fn points_in(&self, region: Region) -> impl Iterator<Item = Point> + Clone + use<'a, F> {
        let (sampler, cells) = (self.clone(), region.cells());
        core::iter::successors(Some(cells.first()), move |&cell| cells.after(cell))
            .flat_map(move |cell| {
                let offset = |&entry| entries::offset(u32::from_le_bytes(entry));
                sampler.entries(cell).iter().map(move |entry| Point { cell, offset: offset(entry) })
            })
            .filter(move |&point| region.contains(point))
    }

    #[inline]
    fn count_by_formula(&self, cells: Cells) -> Option<u64> {
        Some(cells.count() * u64::from(self.per_tile))
    }

    #[inline]
    fn fill_in<E: Encoding>(
        &self,
        cells: Cells,
        encoding: E,
        out: &mut [[E::Coordinate; 2]],
    ) -> Option<usize> {
        let length = usize::try_from(self.count_in(cells)).ok()?;
        let out = out.get_mut(..length)?;
        simd::widest(
            #[inline(always)]
            || self.fill_tiles(cells, encoding, out),
        );
        Some(length)
    }
}
