//! The samplers that put exactly one point in every cell.

use crate::buffered::{self, BATCH, Batch, Buffered, Cursor};
use crate::encoding::{Encoding, WordFormat};
use crate::sampler::checked_fill;
use crate::sampler::sealed::Bulk;
use crate::{Cells, Error, Point, Region, Sampler};

pub(crate) mod sealed {
    use super::{Cells, Encoding};
    use crate::simd;

    /// What such a sampler implements.
    pub trait Lookup: Copy {
        /// The offset of the point in `cell`.
        fn offset(&self, cell: [i32; 2]) -> [u32; 2];

        /// How many cells from `first` eastwards share work, and the offset of the i-th of them.
        #[inline(always)]
        fn run(self, [x, y]: [i32; 2]) -> (u32, impl Fn(u32) -> [u32; 2] + Clone) {
            (u32::MAX, move |i| self.offset([x.wrapping_add_unsigned(i), y]))
        }

        /// Writes the 32.32 position of each point, for the cells of a batch.
        #[inline]
        fn fill_positions(&self, cells: Cells, out: &mut [[i64; 2]]) {
            super::positions_from_fill(self, cells, out);
        }

        /// Writes one point per cell, row by row. `out` has the right length.
        #[inline]
        fn fill<E: Encoding>(&self, cells: Cells, encoding: E, out: &mut [[E::Coordinate; 2]]) {
            let ([x0, y0], format) = (cells.first(), encoding.format());
            simd::widest(
                #[inline(always)]
                || {
                    for (j, row) in super::rows(cells, out) {
                        for (i, slot) in row.iter_mut().enumerate() {
                            let i = i as u32;
                            let cell = [x0.wrapping_add_unsigned(i), y0.wrapping_add_unsigned(j)];
                            let [x, y] = self.offset(cell);
                            *slot = encoding.finish([format.word(0, i, x), format.word(1, j, y)]);
                        }
                    }
                },
            );
        }
    }
}

/// A sampler with exactly one point in every cell. Its points come row by row.
///
/// ```
/// use bluetile_core::{CellSampler, Cells, Ldbn, LdbnTable};
///
/// let (ldbn, mut offsets) = (Ldbn::new(LdbnTable::BLUE, 0), [[0; 2]; 4]);
/// ldbn.fill_offsets(Cells::new([-1, 9], [2, 2])?, &mut offsets)?;
/// assert_eq!(offsets[3], ldbn.point([0, 10]).offset);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
pub trait CellSampler: Sampler + sealed::Lookup {
    /// The point in `cell`.
    #[inline]
    fn point(&self, cell: [i32; 2]) -> Point {
        Point { cell, offset: self.offset(cell) }
    }

    /// Writes the exact [`Point::offset`] of each cell to the start of `out`, and returns that part.
    ///
    /// # Errors
    ///
    /// If `out` has fewer elements than there are cells.
    #[inline]
    fn fill_offsets<'o>(
        &self,
        cells: Cells,
        out: &'o mut [[u32; 2]],
    ) -> Result<&'o mut [[u32; 2]], Error> {
        checked_fill(self, cells, WordFormat::OFFSETS, out)
    }
}

impl<S: sealed::Lookup> Bulk for S {
    #[inline]
    fn points_in(&self, region: Region) -> impl Iterator<Item = Point> + Clone + use<S> {
        let (sampler, cells, mut next) = (*self, region.cells(), Some(region.cells().first()));
        let is_cut = region != cells.into();
        let runs = core::iter::from_fn(move || {
            let ([x, y], first, last) = (next?, cells.first(), cells.last());
            let (longest, offset) = sampler.run([x, y]);
            let length = longest.min(last[0].abs_diff(x) + 1);
            let end = x.wrapping_add_unsigned(length - 1);
            next = cells.after([end, y]);
            let at_rim = x == first[0] || end == last[0] || y == first[1] || y == last[1];
            let point = move |i| Point { cell: [x.wrapping_add_unsigned(i), y], offset: offset(i) };
            let all_inside = !(is_cut && at_rim);
            Some((0..length).map(point).filter(move |&point| all_inside || region.contains(point)))
        });
        Buffered::new(runs.flatten(), Batches { sampler, region, next: Some(cells.first()) })
    }

    #[inline]
    fn count_by_formula(&self, cells: Cells) -> Option<u64> {
        Some(cells.count())
    }

    #[inline]
    fn fill_in<E: Encoding>(
        &self,
        cells: Cells,
        encoding: E,
        out: &mut [[E::Coordinate; 2]],
    ) -> Option<usize> {
        let length = usize::try_from(cells.count()).ok()?;
        self.fill(cells, encoding, out.get_mut(..length)?);
        Some(length)
    }
}

/// The points of a region in batches of whole rows, or of a part of one.
#[derive(Clone)]
struct Batches<S> {
    sampler: S,
    region: Region,
    next: Option<[i32; 2]>,
}

impl<S: sealed::Lookup> Cursor for Batches<S> {
    #[inline]
    fn advance(&mut self, batch: &mut Batch) -> Option<usize> {
        let (all, first, room) = (self.region.cells(), self.next?, BATCH as u32);
        let rest = [0, 1].map(|axis| all.last()[axis].abs_diff(first[axis]) + 1);
        let height = if all.size()[0] > room { 1 } else { room.checked_div(rest[0])? };
        let cells = Cells::new(first, [rest[0].min(room), rest[1].min(height)]).ok()?;
        self.next = all.after(cells.last());

        let length = cells.count() as usize;
        self.sampler.fill_positions(cells, batch.get_mut(..length)?);
        let is_whole = self.region.contains(Point { cell: first, offset: [0; 2] })
            && self.region.contains(Point { cell: cells.last(), offset: [u32::MAX; 2] });
        if is_whole { Some(length) } else { buffered::retain(batch, length, &self.region) }
    }
}

/// [`Lookup::fill_positions`](sealed::Lookup::fill_positions) for any sampler.
#[inline]
pub(crate) fn positions_from_fill(
    sampler: &impl sealed::Lookup,
    cells: Cells,
    out: &mut [[i64; 2]],
) {
    let ([x0, y0], mut offsets) = (cells.first(), [[0; 2]; BATCH]);
    let Some(offsets) = offsets.get_mut(..out.len()) else { return };
    // A copy, since the vector unit's dispatch hides what becomes of an address.
    { *sampler }.fill(cells, WordFormat::OFFSETS, offsets);
    for ((j, row), (_, offsets)) in rows(cells, out).zip(rows(cells, offsets)) {
        for (i, (position, &mut offset)) in row.iter_mut().zip(offsets).enumerate() {
            let cell = [x0.wrapping_add(i as i32), y0.wrapping_add_unsigned(j)];
            *position = Point { cell, offset }.to_fixed();
        }
    }
}

/// Splits `out` into the numbered rows of `cells`, with neither a division nor a way to panic.
#[inline(always)]
pub(crate) fn rows<T>(cells: Cells, mut out: &mut [T]) -> impl Iterator<Item = (u32, &mut [T])> {
    let [width, height] = cells.size();
    (0..height).map_while(move |j| Some((j, out.split_off_mut(..width as usize)?)))
}
