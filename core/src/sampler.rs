//! The interface that all samplers share.

use crate::encoding::{Encoding, Scaled, WordFormat};
use crate::{Cells, Error, Point, Region};

/// The most columns or rows in one [`Sampler::count`], [`Sampler::fill_fixed`] or
/// [`Sampler::fill_f32`].
pub const MAX_FILL_SIDE: u32 = 1 << 16;

pub(crate) mod sealed {
    use super::{Cells, Encoding, Point, Region};

    /// What a sampler implements. It is sealed so that `Sampler` can gain methods.
    pub trait Bulk {
        fn points_in(&self, region: Region) -> impl Iterator<Item = Point> + Clone + use<Self>;

        /// The number of points, if it needs no lookups.
        fn count_by_formula(&self, cells: Cells) -> Option<u64> {
            let _ = cells;
            None
        }

        #[inline]
        fn count_in(&self, cells: Cells) -> u64 {
            let one_by_one = || self.points_in(cells.into()).fold(0, |count, _| count + 1);
            self.count_by_formula(cells).unwrap_or_else(one_by_one)
        }

        /// Writes the points to the start of `out` and returns their number, unless they overflow.
        fn fill_in<E: Encoding>(
            &self,
            cells: Cells,
            encoding: E,
            out: &mut [[E::Coordinate; 2]],
        ) -> Option<usize> {
            let (format, first) = (encoding.format(), cells.first());
            self.points_in(cells.into()).try_fold(0, |written, Point { cell, offset }| {
                let word = |i: usize| format.word(i, cell[i].abs_diff(first[i]), offset[i]);
                *out.get_mut(written)? = encoding.finish([word(0), word(1)]);
                Some(written + 1)
            })
        }
    }
}

/// An endless point set that can be read anywhere.
///
/// All methods describe the same set, so windows join exactly however and whenever they are read.
/// The points and their order are the same on every device.
///
/// ```
/// use bluetile_core::{Aa, AaTable, Cells, Error, Ldbn, LdbnTable, Sampler};
///
/// fn scatter(sampler: impl Sampler, out: &mut [[f32; 2]]) -> Result<&mut [[f32; 2]], Error> {
///     sampler.fill_f32(Cells::new([-8, 40], [16, 16])?, 2.5, out)
/// }
/// let mut buffer = [[0.0; 2]; 300];
/// assert_eq!(scatter(Ldbn::new(LdbnTable::BLUE, 0), &mut buffer)?.len(), 256);
/// assert!(scatter(Aa::new(AaTable::BLUE, 0), &mut buffer)?.len().abs_diff(256) < 10);
/// # Ok::<(), Error>(())
/// ```
pub trait Sampler: sealed::Bulk + Clone {
    /// The points in a [`Region`] or in [`Cells`], from the lowest rows up. The iterator has its own
    /// copy of the sampler.
    ///
    /// ```
    /// use bluetile_core::{Cells, Ldbn, LdbnTable, Point, Sampler};
    ///
    /// fn trees(seed: u32, chunk: Cells) -> impl Iterator<Item = Point> + Clone {
    ///     Ldbn::new(LdbnTable::BLUE, seed).points(chunk)
    /// }
    /// assert_eq!(trees(7, Cells::new([0, 0], [4, 3])?).count(), 12);
    /// # Ok::<(), bluetile_core::Error>(())
    /// ```
    #[inline]
    fn points<R: Into<Region>>(
        &self,
        region: R,
    ) -> impl Iterator<Item = Point> + Clone + use<Self, R> {
        self.points_in(region.into())
    }

    /// The number of points in `cells`, which is the room that a fill needs.
    ///
    /// # Errors
    ///
    /// If a side exceeds [`MAX_FILL_SIDE`].
    #[inline]
    fn count(&self, cells: Cells) -> Result<u64, Error> {
        WordFormat::fixed_16(cells).map(|_| self.count_in(cells))
    }

    /// Writes the points in `cells` to the start of `out`, and returns that part. They are 16.16
    /// fixed-point numbers of cells from the lower corner of `cells`, rounded down.
    ///
    /// # Errors
    ///
    /// If `out` is shorter than [`count`](Self::count), or a side exceeds [`MAX_FILL_SIDE`].
    #[inline]
    fn fill_fixed<'o>(
        &self,
        cells: Cells,
        out: &'o mut [[u32; 2]],
    ) -> Result<&'o mut [[u32; 2]], Error> {
        checked_fill(self, cells, WordFormat::fixed_16(cells)?, out)
    }

    /// Writes the points in `cells` to the start of `out`, and returns that part. They are measured
    /// from the lower corner of `cells`, in units where a cell is `cell_size` wide.
    ///
    /// Coordinates keep 23 bits across the rectangle and never reach its upper edge: with `n`
    /// columns and a `cell_size` of `1.0 / n`, every x is below 1.
    ///
    /// # Errors
    ///
    /// If `out` is shorter than [`count`](Self::count), a side exceeds [`MAX_FILL_SIDE`], or
    /// `cell_size` is not positive or takes coordinates out of the range of `f32`.
    #[inline]
    fn fill_f32<'o>(
        &self,
        cells: Cells,
        cell_size: f32,
        out: &'o mut [[f32; 2]],
    ) -> Result<&'o mut [[f32; 2]], Error> {
        checked_fill(self, cells, Scaled::new(cells, cell_size)?, out)
    }

    /// [`fill_fixed`](Self::fill_fixed) into a `heapless::Vec`, whose contents the points replace.
    ///
    /// ```
    /// use bluetile_core::{Aa, AaTable, Cells, Sampler};
    ///
    /// let (pattern, chunk) = (Aa::new(AaTable::BLUE, 7), Cells::new([-4, 100], [8, 8])?);
    /// let mut points = heapless::Vec::<_, 80>::new();
    /// pattern.fill_fixed_vec(chunk, &mut points)?;
    /// assert_eq!(points.len() as u64, pattern.count(chunk)?);
    /// # Ok::<(), bluetile_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If its capacity is below [`count`](Self::count), or a side exceeds [`MAX_FILL_SIDE`]. It is
    /// then left empty.
    #[cfg(feature = "heapless")]
    #[inline]
    fn fill_fixed_vec<L: heapless::LenType>(
        &self,
        cells: Cells,
        out: &mut heapless::VecView<[u32; 2], L>,
    ) -> Result<(), Error> {
        out.clear();
        fill_vec(self, cells, WordFormat::fixed_16(cells)?, out)
    }

    /// [`fill_f32`](Self::fill_f32) into a `heapless::Vec`, whose contents the points replace.
    ///
    /// # Errors
    ///
    /// Those of [`fill_f32`](Self::fill_f32), with its capacity for the length. It is then left empty.
    #[cfg(feature = "heapless")]
    #[inline]
    fn fill_f32_vec<L: heapless::LenType>(
        &self,
        cells: Cells,
        cell_size: f32,
        out: &mut heapless::VecView<[f32; 2], L>,
    ) -> Result<(), Error> {
        out.clear();
        fill_vec(self, cells, Scaled::new(cells, cell_size)?, out)
    }
}

#[inline]
pub(crate) fn checked_fill<'o, E: Encoding>(
    sampler: &impl sealed::Bulk,
    cells: Cells,
    encoding: E,
    out: &'o mut [[E::Coordinate; 2]],
) -> Result<&'o mut [[E::Coordinate; 2]], Error> {
    let found = out.len() as u64;
    let written = sampler.fill_in(cells, encoding, out).and_then(|length| out.get_mut(..length));
    written.ok_or_else(|| Error::Length { expected: sampler.count_in(cells), found })
}

/// Fills an empty vector. Its elements must be set before they can be lent, so it grows only as far
/// as needed, unless finding that out would take as long as the fill.
#[cfg(feature = "heapless")]
#[inline]
fn fill_vec<E: Encoding<Coordinate: Copy + Default>, L: heapless::LenType>(
    sampler: &impl sealed::Bulk,
    cells: Cells,
    encoding: E,
    out: &mut heapless::VecView<[E::Coordinate; 2], L>,
) -> Result<(), Error> {
    let room = sampler.count_by_formula(cells).unwrap_or(u64::MAX).min(out.capacity() as u64);
    // This cannot fail, and if it did the fill would say so.
    _ = out.resize_default(room as usize);
    let filled = checked_fill(sampler, cells, encoding, out).map(|points| points.len());
    out.truncate(filled.unwrap_or(0));
    filled.map(drop)
}
