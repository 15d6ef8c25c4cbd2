//! A raster image in memory, at its own depth.

use std::borrow::Cow;
use std::io::Write;

use super::png::{Pixels, write_png};
use crate::job::{check_cancelled, memory, parallel};
use crate::{Error, Progress, Result, limits};

/// What each pixel holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    /// Brightness.
    Gray = 1,
    /// Brightness and opacity.
    GrayAlpha = 2,
    /// Red, green and blue.
    Rgb = 3,
    /// Red, green, blue and opacity.
    Rgba = 4,
}

impl Channels {
    /// The samples per pixel.
    pub fn count(self) -> usize {
        self as usize
    }
}

/// The samples of an image, pixel by pixel and row by row from the top.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Samples {
    /// 8 bits each.
    Eight(Vec<u8>),
    /// 16 bits each.
    Sixteen(Vec<u16>),
}

impl Samples {
    fn len(&self) -> usize {
        match self {
            Self::Eight(samples) => samples.len(),
            Self::Sixteen(samples) => samples.len(),
        }
    }
}

impl std::fmt::Debug for Samples {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let bits = if matches!(self, Self::Eight(_)) { 8 } else { 16 };
        write!(f, "{} samples of {bits} bits", self.len())
    }
}

/// A raster image with at least one pixel.
///
/// ```
/// use bluetile::files::{Channels, Image, Input, Samples};
///
/// let ramp = Image::new([3, 1], Channels::Gray, Samples::Sixteen(vec![0, 300, 65535]))?;
/// let mut png = Vec::new();
/// ramp.write_png(&mut png)?;
/// assert_eq!(Image::read(Input::new("ramp", &png[..]))?, ramp);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    size: [u32; 2],
    channels: Channels,
    samples: Samples,
}

impl Image {
    /// An image of `size` pixels, width first.
    ///
    /// # Errors
    ///
    /// If it has no pixels or more than [`limits::MAX_PIXELS`], or the wrong number of samples.
    pub fn new(size: [u32; 2], channels: Channels, samples: Samples) -> Result<Self> {
        let [width, height] = size.map(u64::from);
        limits::check_pixels(width, height)?;
        let (found, count) = (samples.len(), channels.count());
        if found == 0 || found as u64 != width * height * count as u64 {
            return Err(Error::Argument(format!(
                "{found} samples do not make an image of {width}x{height} with {count} channels"
            )));
        }
        Ok(Self { size, channels, samples })
    }

    /// Writes a PNG with the image's own channels and depth.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write_png(&self, mut out: impl Write) -> Result<()> {
        write_png(&mut out, self.size, Pixels::Any(self.channels, &self.samples))
    }

    /// The width and the height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// What each pixel holds.
    pub fn channels(&self) -> Channels {
        self.channels
    }

    /// The samples.
    pub fn samples(&self) -> &Samples {
        &self.samples
    }

    /// A black image of another `size`, with the same channels and depth.
    pub(crate) fn blank(&self, size: [u32; 2]) -> Result<Self> {
        limits::check_pixels(size[0].into(), size[1].into())?;
        let count = size[0] as usize * size[1] as usize * self.channels.count();
        let samples = match self.samples {
            Samples::Eight(_) => Samples::Eight(memory::filled(count, 0, "an image")?),
            Samples::Sixteen(_) => Samples::Sixteen(memory::filled(count, 0, "an image")?),
        };
        Self::new(size, self.channels, samples)
    }

    /// This image with every channel that any of `images` has, at the greatest of their depths.
    pub(crate) fn widened_to_hold(
        &self,
        images: &[&Self],
        progress: &dyn Progress,
    ) -> Result<Cow<'_, Self>> {
        let any = |has: fn(&Self) -> bool| has(self) || images.iter().any(|image| has(image));
        let colored = any(|image| image.channels.count() > 2);
        let (channels, picks): (_, &[usize]) =
            match (colored, any(|image| image.channels.count() % 2 == 0)) {
                (false, false) => (Channels::Gray, &[0]),
                (false, true) => (Channels::GrayAlpha, &[0, 3]),
                (true, false) => (Channels::Rgb, &[0, 1, 2]),
                (true, true) => (Channels::Rgba, &[0, 1, 2, 3]),
            };
        let deep = any(|image| matches!(image.samples, Samples::Sixteen(_)));
        if channels == self.channels && deep == matches!(self.samples, Samples::Sixteen(_)) {
            return Ok(Cow::Borrowed(self));
        }
        let samples = if deep { Samples::Sixteen(Vec::new()) } else { Samples::Eight(Vec::new()) };
        let mut wide = Self { size: [0; 2], channels, samples }.blank(self.size)?;
        wide.fill_rows(progress, &|y, levels| {
            let pixels = levels.chunks_exact_mut(picks.len());
            for (index, pixel) in (y * self.size[0] as usize..).zip(pixels) {
                let rgba = self.rgba(index);
                pixel.iter_mut().zip(picks).for_each(|(level, &pick)| *level = rgba[pick]);
            }
        })?;
        Ok(Cow::Owned(wide))
    }

    /// Sets each row to the levels, from 0 to 1, that `fill(y, levels)` gives for its samples.
    pub(crate) fn fill_rows(
        &mut self,
        progress: &dyn Progress,
        fill: &(dyn Fn(usize, &mut [f32]) + Sync),
    ) -> Result<()> {
        /// The rows that a thread takes at once.
        const BAND: usize = 16;
        let width = self.size[0] as usize;
        let (samples, row_bytes) = (width * self.channels.count(), width * self.pixel_bytes());
        let bands = self.bytes_mut().chunks_mut(BAND * row_bytes).enumerate();
        let done = parallel::map(bands, |(band, bytes)| {
            check_cancelled(progress)?;
            let mut levels = vec![0.0; samples];
            for (y, row) in (band * BAND..).zip(bytes.chunks_exact_mut(row_bytes)) {
                fill(y, &mut levels);
                Self::store_levels(&levels, row);
            }
            Ok(())
        });
        done.into_iter().collect()
    }

    /// Fills `out` with the samples of the pixels from `first` on, as encoded, from 0 to 1.
    pub(crate) fn read_levels(&self, first: usize, out: &mut [f32]) {
        let (first, out) = (first * self.channels.count(), out.iter_mut());
        match &self.samples {
            Samples::Eight(all) => {
                out.zip(&all[first..]).for_each(|(out, &s)| *out = f32::from(s) * (1.0 / 255.0));
            }
            Samples::Sixteen(all) => {
                out.zip(&all[first..]).for_each(|(out, &s)| *out = f32::from(s) * (1.0 / 65535.0));
            }
        }
    }

    /// The bytes that one pixel takes.
    pub(crate) fn pixel_bytes(&self) -> usize {
        self.channels.count() * if matches!(self.samples, Samples::Eight(_)) { 1 } else { 2 }
    }

    /// The samples as they lie in memory.
    pub(crate) fn bytes(&self) -> &[u8] {
        match &self.samples {
            Samples::Eight(samples) => samples,
            Samples::Sixteen(samples) => bytemuck::cast_slice(samples),
        }
    }

    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        match &mut self.samples {
            Samples::Eight(samples) => samples,
            Samples::Sixteen(samples) => bytemuck::cast_slice_mut(samples),
        }
    }

    /// Fills `out` with one channel of the pixels from `first` on, as encoded, from 0 to 1.
    #[inline]
    pub(crate) fn read_channel(&self, channel: usize, first: usize, out: &mut [f32]) {
        /// With the number of channels known, the loop runs on the vector unit.
        fn read<S: Copy + Into<f32>, const N: usize>(
            from: &[S],
            channel: usize,
            scale: f32,
            out: &mut [f32],
        ) {
            let pixels = from.as_chunks::<N>().0;
            out.iter_mut()
                .zip(pixels)
                .for_each(|(slot, pixel)| *slot = pixel[channel % N].into() * scale);
        }
        fn reader<S: Copy + Into<f32>>(channels: Channels) -> fn(&[S], usize, f32, &mut [f32]) {
            [read::<S, 1>, read::<S, 2>, read::<S, 3>, read::<S, 4>][channels.count() - 1]
        }
        let first = first * self.channels.count();
        match &self.samples {
            Samples::Eight(all) => reader(self.channels)(&all[first..], channel, 1.0 / 255.0, out),
            Samples::Sixteen(all) => {
                reader(self.channels)(&all[first..], channel, 1.0 / 65535.0, out)
            }
        }
    }

    /// The red, green, blue and opacity of pixel `index`, as encoded, from 0 to 1.
    #[inline]
    pub(crate) fn rgba(&self, index: usize) -> [f32; 4] {
        let start = index * self.channels.count();
        let level = |channel: usize| match &self.samples {
            Samples::Eight(samples) => f32::from(samples[start + channel]) / 255.0,
            Samples::Sixteen(samples) => f32::from(samples[start + channel]) / 65535.0,
        };
        match self.channels {
            Channels::Gray => [level(0), level(0), level(0), 1.0],
            Channels::GrayAlpha => [0, 0, 0, 1].map(level),
            Channels::Rgb => [level(0), level(1), level(2), 1.0],
            Channels::Rgba => [0, 1, 2, 3].map(level),
        }
    }

    /// Rounds `levels` from 0 to 1 into `bytes`, which has one or two for each of them.
    pub(crate) fn store_levels(levels: &[f32], bytes: &mut [u8]) {
        if bytes.len() == levels.len() {
            bytes
                .iter_mut()
                .zip(levels)
                .for_each(|(byte, level)| *byte = (level * 255.0 + 0.5) as u8);
        } else {
            for (word, level) in bytes.as_chunks_mut().0.iter_mut().zip(levels) {
                *word = ((level * 65535.0 + 0.5) as u16).to_ne_bytes();
            }
        }
    }
}
