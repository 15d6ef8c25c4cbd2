//! The interface of the samplers that put exactly one point in every cell.

use core::iter::FusedIterator;

use crate::encoding::{Encoding, Packing, Scaled};
use crate::{Cells, Error, Point, Region};

/// The most columns or rows in one [`CellSampler::fill_fixed`] or [`CellSampler::fill_f32`].
pub const MAX_FILL_SIDE: u32 = 1 << 16;

pub(crate) mod sealed {
    use super::{Cells, Encoding};

    /// What a sampler implements. It is sealed so that `CellSampler` can gain methods.
    pub trait Lookup {
        /// The offset of the point in `cell`.
        fn offset(&self, cell: [i32; 2]) -> [u32; 2];

        /// Writes one point per cell, row by row. `out` has the right length.
        #[inline]
        fn fill<E: Encoding>(&self, cells: Cells, encoding: E, out: &mut [[E::Coordinate; 2]]) {
            let ([x0, y0], packing) = (cells.first(), encoding.packing());
            crate::simd::widest(
                #[inline(always)]
                || {
                    for (j, row) in super::rows(cells, out) {
                        for (i, slot) in row.iter_mut().enumerate() {
                            let i = i as u32;
                            let cell = [x0.wrapping_add_unsigned(i), y0.wrapping_add_unsigned(j)];
                            let [x, y] = self.offset(cell);
                            *slot = encoding.finish([packing.word(0, i, x), packing.word(1, j, y)]);
                        }
                    }
                },
            );
        }
    }
}

/// Splits `out` into the numbered rows of `cells`, with neither a division nor a way to panic.
#[inline(always)]
pub(crate) fn rows<T>(cells: Cells, mut out: &mut [T]) -> impl Iterator<Item = (u32, &mut [T])> {
    let [width, height] = cells.size();
    (0..height).map_while(move |j| Some((j, out.split_off_mut(..width as usize)?)))
}

/// An endless point set with exactly one point in every cell of the plane.
///
/// All methods describe the same set, so windows join exactly however and whenever they are read.
pub trait CellSampler: sealed::Lookup + Sized {
    /// The point in `cell`.
    #[inline]
    fn point(&self, cell: [i32; 2]) -> Point {
        Point { cell, offset: self.offset(cell) }
    }

    /// The points in a [`Region`] or in [`Cells`], row by row.
    #[inline]
    fn points(&self, window: impl Into<Region>) -> Points<'_, Self> {
        let region = window.into();
        Points { sampler: self, region, next: Some(region.cells().first()) }
    }

    /// Writes the exact [`Point::offset`] of each cell, row by row.
    ///
    /// # Errors
    ///
    /// If `out` does not have one element per cell.
    fn fill_offsets(&self, cells: Cells, out: &mut [[u32; 2]]) -> Result<(), Error> {
        checked_fill(self, cells, Packing::OFFSETS, out)
    }

    /// Writes the point of each cell, row by row, as 16.16 fixed-point numbers of cells from the
    /// lower corner of `cells`, rounded down.
    ///
    /// # Errors
    ///
    /// If `out` does not have one element per cell, or a side exceeds [`MAX_FILL_SIDE`].
    fn fill_fixed(&self, cells: Cells, out: &mut [[u32; 2]]) -> Result<(), Error> {
        checked_fill(self, cells, Packing::fixed(cells, |_| 16)?, out)
    }

    /// Writes the point of each cell, row by row, measured from the lower corner of `cells` in
    /// units where a cell is `cell_size` wide.
    ///
    /// Coordinates keep 23 bits across the rectangle and never reach its upper edge: with `n`
    /// columns and a `cell_size` of `1.0 / n`, every x is below 1.
    ///
    /// # Errors
    ///
    /// If `out` does not have one element per cell, a side exceeds [`MAX_FILL_SIDE`], or
    /// `cell_size` is not positive or takes coordinates out of the range of `f32`.
    fn fill_f32(&self, cells: Cells, cell_size: f32, out: &mut [[f32; 2]]) -> Result<(), Error> {
        checked_fill(self, cells, Scaled::new(cells, cell_size)?, out)
    }
}

#[inline]
fn checked_fill<E: Encoding>(
    sampler: &impl sealed::Lookup,
    cells: Cells,
    encoding: E,
    out: &mut [[E::Coordinate; 2]],
) -> Result<(), Error> {
    if out.len() as u64 != cells.count() {
        return Err(Error::Length { expected: cells.count(), found: out.len() as u64 });
    }
    sampler.fill(cells, encoding, out);
    Ok(())
}

/// The iterator of [`CellSampler::points`].
#[derive(Clone, Debug)]
#[must_use = "iterators do nothing until they are consumed"]
pub struct Points<'a, S> {
    sampler: &'a S,
    region: Region,
    next: Option<[i32; 2]>,
}

impl<S: CellSampler> Iterator for Points<'_, S> {
    type Item = Point;

    #[inline]
    fn next(&mut self) -> Option<Point> {
        loop {
            let point = self.sampler.point(self.next?);
            self.next = self.region.cells().after(point.cell);
            if self.region.contains(point) {
                return Some(point);
            }
        }
    }
}

impl<S: CellSampler> FusedIterator for Points<'_, S> {}
