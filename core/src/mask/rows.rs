//! Rows of thresholds and of levels, a byte to a pixel.

use super::levels::{Levels, is_on};
use super::lookup::{Mask, RunSink};
use crate::{Error, simd};

impl Mask<'_> {
    /// Writes the thresholds from the pixel `first` on.
    #[inline]
    pub fn fill_row(&self, first: [i32; 2], out: &mut [u8]) {
        self.feed(first, out.len(), Thresholds { out });
    }

    /// Writes the [level](Levels::level) of each of `values`, which start at the pixel `first`.
    ///
    /// ```
    /// use bluetile_core::mask::{Levels, Mask, MaskTable};
    ///
    /// let mut levels = [0; 3];
    /// Mask::new(MaskTable::BLUE, 0).dither_row([5, 9], &[0, 100, 255], Levels::new(4)?, &mut levels)?;
    /// assert!(matches!(levels, [0, 1 | 2, 3]));
    /// # Ok::<(), bluetile_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `out` is shorter than `values`.
    #[inline]
    pub fn dither_row(
        &self,
        first: [i32; 2],
        values: &[u8],
        levels: Levels,
        out: &mut [u8],
    ) -> Result<(), Error> {
        let (length, out) = (values.len(), front(out, values.len())?);
        if levels == Levels::TWO {
            let level = |value, threshold| u8::from(is_on(value, threshold));
            self.feed(first, length, Dithered { values, out, level });
        } else {
            let level = move |value, threshold| levels.level(value, threshold);
            self.feed(first, length, Dithered { values, out, level });
        }
        Ok(())
    }

    #[inline(always)]
    fn feed(&self, first: [i32; 2], length: usize, sink: impl RunSink) {
        simd::widest(
            #[inline(always)]
            move || {
                // The loop must own what it reads, or every store could change it.
                let (mask, mut sink) = (*self, sink);
                mask.walk(first, length, &mut sink);
            },
        );
    }
}

/// The first `length` bytes of `out`.
#[inline(always)]
pub(super) fn front(out: &mut [u8], length: usize) -> Result<&mut [u8], Error> {
    let found = out.len() as u64;
    out.get_mut(..length).ok_or(Error::Length { expected: length as u64, found })
}

struct Thresholds<'a> {
    out: &'a mut [u8],
}

impl RunSink for Thresholds<'_> {
    #[inline(always)]
    fn take(&mut self, thresholds: &[u8]) {
        let out = self.out.split_off_mut(..thresholds.len()).unwrap_or_default();
        out.iter_mut().zip(thresholds).for_each(|(slot, &threshold)| *slot = threshold);
    }

    #[inline(always)]
    fn take_whole<'t, const N: usize>(&mut self, runs: impl ExactSizeIterator<Item = &'t [u8; N]>) {
        let out = self.out.split_off_mut(..runs.len() * N).unwrap_or_default();
        for (out, thresholds) in out.as_chunks_mut().0.iter_mut().zip(runs) {
            *out = *thresholds;
        }
    }
}

struct Dithered<'a, F> {
    values: &'a [u8],
    out: &'a mut [u8],
    level: F,
}

impl<F: Fn(u8, u8) -> u8> RunSink for Dithered<'_, F> {
    #[inline(always)]
    fn take(&mut self, thresholds: &[u8]) {
        let values = self.values.split_off(..thresholds.len()).unwrap_or_default();
        let out = self.out.split_off_mut(..thresholds.len()).unwrap_or_default();
        for (slot, (&value, &threshold)) in out.iter_mut().zip(values.iter().zip(thresholds)) {
            *slot = (self.level)(value, threshold);
        }
    }

    #[inline(always)]
    fn take_whole<'t, const N: usize>(&mut self, runs: impl ExactSizeIterator<Item = &'t [u8; N]>) {
        let values = self.values.split_off(..runs.len() * N).unwrap_or_default().as_chunks().0;
        let out = self.out.split_off_mut(..runs.len() * N).unwrap_or_default().as_chunks_mut().0;
        for ((out, values), thresholds) in out.iter_mut().zip(values).zip(runs) {
            dither_run(values, thresholds, &self.level, out);
        }
    }
}

/// As arguments of their own, the arrays are known not to overlap, so this is a few vector steps.
#[inline(always)]
fn dither_run<const N: usize>(
    values: &[u8; N],
    thresholds: &[u8; N],
    level: impl Fn(u8, u8) -> u8,
    out: &mut [u8; N],
) {
    for i in 0..N {
        out[i] = level(values[i], thresholds[i]);
    }
}

#[cfg(test)]
mod tests {
    use crate::mask::{BitOrder, Levels, Mask, MaskTable, PackedFormat};
    use crate::simd::testing::at_every_level;

    #[test]
    fn every_vector_level_gives_the_pixels_of_single_lookups() {
        let values: [u8; 2500] = core::array::from_fn(|i| (i * 37 % 256) as u8);
        at_every_level(|| {
            for (table, bits) in [(MaskTable::BLUE, 1), (MaskTable::SMALL, 2), (MaskTable::BLUE, 4)]
            {
                let (mask, levels) = (Mask::new(table, 9), Levels::new(1 << bits).unwrap());
                let format = PackedFormat::new(levels, bits, BitOrder::LsbFirst).unwrap();
                let [mut thresholds, mut row, mut packed] = [[0; 2500]; 3];
                mask.fill_row([-77, 5], &mut thresholds);
                mask.dither_row([-77, 5], &values, levels, &mut row).unwrap();
                mask.dither_row_packed([-77, 5], &values, format, &mut packed).unwrap();
                for (i, &value) in values.iter().enumerate() {
                    let (pixel, bit) = ([i as i32 - 77, 5], i * bits as usize);
                    assert_eq!(thresholds[i], mask.threshold(pixel));
                    assert_eq!(row[i], mask.dither(pixel, value, levels));
                    assert_eq!(packed[bit / 8] >> (bit % 8) & ((1 << bits) - 1), row[i]);
                }
            }
        });
    }
}
