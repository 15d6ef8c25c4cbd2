//! Sobol samples in any number of dimensions, for one integral or for every pixel of a screen.

use std::io::Write;

use bluetile_core::sobol::{Sobol, SobolScreen};

use crate::files::WriteOptions;
use crate::files::write::number_rows::{NumberRows, write_rows};
use crate::limits::{self, MAX_SAMPLE_POINTS};
use crate::{Error, Progress, Result, core_seed};

/// The numbers in a block, unless a few rows have more: few enough to stay in cache.
const BLOCK_NUMBERS: usize = 1 << 15;

/// With fewer samples per pixel, a fill along the pixels is faster than one along the indices.
const FEW_SAMPLES: u64 = 16;

/// An array of Owen-scrambled Sobol samples that are computed as they are read, in constant memory.
///
/// The numbers are exactly those of core's [`Sobol`] or [`SobolScreen`] for [`core_seed`]`(seed)`,
/// over 2³², so they lie from 0 up to, but not including, 1.
///
/// ```
/// use bluetile::sample::SobolSamples;
///
/// let samples = SobolSamples::new(256, 6, 7)?;
/// let mean = samples.values().skip(5).step_by(6).sum::<f64>() / 256.0;
/// assert!((mean - 0.5).abs() < 1e-3);
/// assert_eq!(samples.on_screen([64, 48])?.shape(), [48, 64, 256, 6]);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SobolSamples {
    count: u64,
    dimensions: usize,
    screen: Option<[u32; 2]>,
    seed: u32,
}

impl SobolSamples {
    /// The most dimensions.
    pub const MAX_DIMENSIONS: u32 = 1 << 16;

    /// The first `count` samples.
    ///
    /// # Errors
    ///
    /// If a number is 0, or over [`MAX_SAMPLE_POINTS`] or [`MAX_DIMENSIONS`](Self::MAX_DIMENSIONS).
    pub fn new(count: u64, dimensions: u32, seed: u64) -> Result<Self> {
        if count == 0 || dimensions == 0 {
            let setting = if count == 0 { "count" } else { "dimensions" };
            return Err(Error::Argument(format!("`{setting}` must be at least 1")));
        }
        if dimensions > Self::MAX_DIMENSIONS {
            let most = Self::MAX_DIMENSIONS;
            let message = format!("{dimensions} dimensions are more than the limit of {most}");
            return Err(Error::Limit(message));
        }
        Self { count, dimensions: dimensions as usize, screen: None, seed: core_seed(seed) }
            .checked()
    }

    /// As many samples for each pixel of a screen of this width and height, with blue-noise error.
    ///
    /// # Errors
    ///
    /// If it has no pixel or over [`limits::MAX_PIXELS`], or if all samples together are over
    /// [`MAX_SAMPLE_POINTS`].
    pub fn on_screen(self, size: [u32; 2]) -> Result<Self> {
        if size.contains(&0) {
            return Err(Error::Argument("`screen` must be at least 1x1".into()));
        }
        limits::check_pixels(size[0].into(), size[1].into())?;
        Self { screen: Some(size), ..self }.checked()
    }

    fn checked(self) -> Result<Self> {
        match self.row_count() {
            ..=MAX_SAMPLE_POINTS => Ok(self),
            rows => Err(Error::Limit(format!(
                "that makes {rows} samples, and the limit is {MAX_SAMPLE_POINTS} (2^32); ask for fewer"
            ))),
        }
    }

    /// The count and the dimensions, after the height and the width if there is a screen.
    pub fn shape(&self) -> Vec<u64> {
        let screen = self.screen.into_iter().flat_map(|[width, height]| [height, width]);
        screen.map(u64::from).chain([self.count, self.dimensions as u64]).collect()
    }

    /// All numbers. The last axis of the [`shape`](Self::shape) changes fastest.
    pub fn values(&self) -> impl Iterator<Item = f64> + use<> {
        let samples = *self;
        (0..samples.block_count()).flat_map(move |index| {
            let mut numbers = Vec::new();
            samples.block(index, &mut numbers);
            numbers
        })
    }

    /// Writes the samples as they are computed, using all threads.
    ///
    /// # Errors
    ///
    /// If writing fails or is cancelled, or the format is not CSV, DAT, JSON or NPY. A screen needs
    /// NPY.
    pub fn write(
        &self,
        mut out: impl Write,
        options: &WriteOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        write_rows(self, &mut out, options.format, progress)?;
        if self.screen.is_some() && !self.count.is_power_of_two() {
            progress.note("the error on a screen is bluest if `count` is a power of two");
        }
        Ok(())
    }

    fn row_count(&self) -> u64 {
        let [width, height] = self.screen.unwrap_or([1; 2]).map(u64::from);
        self.count.saturating_mul(width * height)
    }

    /// Where pixels have few samples, a block holds whole pixels.
    fn block_rows(&self) -> u64 {
        let rows = BLOCK_NUMBERS.div_ceil(self.dimensions) as u64;
        rows.next_multiple_of(if self.count < FEW_SAMPLES { self.count } else { 1 })
    }

    /// One group of dimensions of the rows from `row` on.
    fn fill_group(&self, mut row: u64, group: u32, mut out: &mut [[u32; 4]]) {
        let Some([width, _]) = self.screen.map(|size| size.map(u64::from)) else {
            return Sobol::new(self.seed).fill(row as u32, group, out);
        };
        let count = self.count;
        let screen = SobolScreen::new(self.seed, count.try_into().unwrap_or(u32::MAX));
        let mut along_x = Vec::new();
        while !out.is_empty() {
            let pixel = [row / count % width, row / count / width].map(|c| c as i32);
            let run = if count < FEW_SAMPLES { count * width } else { count };
            let length = (run - row % run).min(out.len() as u64) as usize;
            let part;
            (part, out) = out.split_at_mut(length);
            if count < FEW_SAMPLES {
                along_x.resize(length / count as usize, [0; 4]);
                for index in 0..count as usize {
                    screen.fill_row(pixel, index as u32, group, &mut along_x);
                    let slots = part[index..].iter_mut().step_by(count as usize);
                    slots.zip(&along_x).for_each(|(slot, sample)| *slot = *sample);
                }
            } else {
                screen.fill(pixel, (row % count) as u32, group, part);
            }
            row += length as u64;
        }
    }
}

impl NumberRows for SobolSamples {
    fn shape(&self) -> Vec<u64> {
        self.shape()
    }

    fn name(&self, column: usize) -> String {
        if self.dimensions <= 3 { ["x", "y", "z"][column].into() } else { format!("x{column}") }
    }

    fn block_count(&self) -> u64 {
        self.row_count().div_ceil(self.block_rows())
    }

    fn block(&self, index: u64, numbers: &mut Vec<f64>) {
        let first = index * self.block_rows();
        let rows = self.block_rows().min(self.row_count() - first) as usize;
        numbers.resize(rows * self.dimensions, 0.0);
        let mut words = vec![[0; 4]; rows];
        for group in 0..self.dimensions.div_ceil(4) {
            self.fill_group(first, group as u32, &mut words);
            for (row, words) in numbers.chunks_exact_mut(self.dimensions).zip(&words) {
                for (slot, &word) in row[4 * group..].iter_mut().zip(words) {
                    *slot = f64::from(word) / (1u64 << 32) as f64;
                }
            }
        }
    }
}

/// Writes the first two dimensions of the samples from index `first` on.
pub(super) fn fill_plane(sobol: Sobol, first: u32, out: &mut [[u32; 2]]) {
    const RUN: usize = 1024;
    let mut samples = [[0; 4]; RUN];
    for (out, first) in out.chunks_mut(RUN).zip((first..=u32::MAX).step_by(RUN)) {
        sobol.fill(first, 0, &mut samples[..out.len()]);
        out.iter_mut().zip(&samples).for_each(|(slot, &[x, y, ..])| *slot = [x, y]);
    }
}
