//! Gives each pixel of an image one of a few tones.

use bluetile_core::mask::{Levels, Mask, MaskTable};

use super::mixture::Mixer;
use super::segments::{self, SEGMENT_PIXELS, Segment, interleave};
use super::tones::{Dithered, Tones, value_of};
use crate::density::tone::{luma, srgb_to_linear};
use crate::files::{Channels, Image, Samples};
use crate::{Progress, Result, core_seed};

/// What [`dither`] turns an image into. The default is black and white.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DitherOptions {
    /// What a pixel can be.
    pub tones: Tones,
    /// Whether to keep the mean light, taking the image and the tones for sRGB, and not the mean of
    /// the values as encoded.
    pub linear: bool,
    /// Where on the mask the top left pixel is. y grows downwards.
    pub offset: [i32; 2],
    /// Picks one of many uncorrelated masks.
    pub seed: u64,
}

/// The image in few tones, mixed so that each area keeps its mean.
///
/// A pixel depends only on its own colour and its place, and one that is a tone already stays so.
/// All channels share one mask, which keeps greys grey. Transparent parts are laid on white.
///
/// # Errors
///
/// If the offset takes the image off the mask, or the job is cancelled.
pub fn dither(
    image: &Image,
    table: MaskTable<'_>,
    options: &DitherOptions,
    progress: &dyn Progress,
) -> Result<Dithered> {
    let mask = Mask::new(table, core_seed(options.seed));
    let reader = ColorReader::new(image, options.linear);
    if reader.has_transparency {
        progress.note("the image has transparent parts, which are laid on white");
    }
    let plain = !options.linear && !reader.has_transparency;
    let ladder = |levels| Ladder::new(levels, options.linear);
    let fill = |work: &(dyn Fn(&mut Rows, Segment, &mut [u8]) + Sync)| {
        let (window, channels) = ((image.size(), options.offset), options.tones.codes_per_pixel());
        segments::fill(window, channels, progress, Rows::new, work)
    };
    let (step, is_gray) = (image.channels().count(), image.channels().count() < 3);
    let codes = match (&options.tones, image.samples()) {
        (&Tones::Gray(levels), Samples::Eight(bytes)) if plain && is_gray => {
            fill(&|rows, segment, out| {
                let values = channel_of(bytes, step, 0, segment, &mut rows.values);
                mask.dither_row(segment.place, values, levels, out).expect("equal lengths");
            })
        }
        (Tones::Rgb(levels), Samples::Eight(bytes)) if plain && !is_gray => {
            fill(&|rows, segment, out| {
                for (channel, &levels) in levels.iter().enumerate() {
                    let values = channel_of(bytes, step, channel, segment, &mut rows.values);
                    let codes = &mut rows.codes[..segment.length];
                    mask.dither_row(segment.place, values, levels, codes).expect("equal lengths");
                    interleave(codes, channel, out);
                }
            })
        }
        (&Tones::Gray(levels), _) => {
            let ladder = ladder(levels);
            fill(&|rows, segment, out| {
                rows.load(&reader, mask, segment);
                let [red, green, blue] = &mut rows.colors;
                for i in 0..segment.length {
                    red[i] = luma([red[i], green[i], blue[i]]);
                }
                ladder.climb(red, &rows.thresholds, out);
            })
        }
        (Tones::Rgb(levels), _) => {
            let ladders = levels.map(ladder);
            fill(&|rows, segment, out| {
                rows.load(&reader, mask, segment);
                for (channel, ladder) in ladders.iter().enumerate() {
                    let codes = &mut rows.codes[..segment.length];
                    ladder.climb(&rows.colors[channel], &rows.thresholds, codes);
                    interleave(codes, channel, out);
                }
            })
        }
        (Tones::Palette(palette), _) => {
            let light = |color: &[u8; 3]| color.map(|value| decoded(value, options.linear));
            let mixer = Mixer::new(palette.colors().iter().map(light));
            fill(&|rows, segment, out| {
                rows.load(&reader, mask, segment);
                for (i, code) in out.iter_mut().enumerate() {
                    let color = [0, 1, 2].map(|channel| rows.colors[channel][i]);
                    *code = mixer.mix(color).pick(fraction(rows.thresholds[i]));
                }
            })
        }
    }?;
    Ok(Dithered { size: image.size(), tones: options.tones.clone(), codes })
}

/// An 8-bit value from 0 to 1, as encoded or in `linear` light.
fn decoded(value: u8, linear: bool) -> f32 {
    let encoded = f32::from(value) / 255.0;
    if linear { srgb_to_linear(encoded) } else { encoded }
}

/// A threshold from 0 to 1.
#[inline]
fn fraction(threshold: u8) -> f32 {
    (f32::from(threshold) + 0.5) / 256.0
}

/// One channel of a segment of pixels that take `step` bytes each.
fn channel_of<'a>(
    bytes: &'a [u8],
    step: usize,
    channel: usize,
    segment: Segment,
    buffer: &'a mut [u8],
) -> &'a [u8] {
    let pixels = &bytes[segment.index * step..][..segment.length * step];
    if step == 1 {
        return pixels;
    }
    buffer
        .iter_mut()
        .zip(pixels.chunks_exact(step))
        .for_each(|(slot, pixel)| *slot = pixel[channel]);
    &buffer[..segment.length]
}

/// Room for one segment.
struct Rows {
    colors: [[f32; SEGMENT_PIXELS]; 3],
    thresholds: [u8; SEGMENT_PIXELS],
    values: [u8; SEGMENT_PIXELS],
    codes: [u8; SEGMENT_PIXELS],
}

impl Rows {
    fn new() -> Self {
        let [thresholds, values, codes] = [[0; SEGMENT_PIXELS]; 3];
        Self { colors: [[0.0; SEGMENT_PIXELS]; 3], thresholds, values, codes }
    }

    /// Fills the colours and the thresholds.
    fn load(&mut self, reader: &ColorReader<'_>, mask: Mask<'_>, segment: Segment) {
        reader.read(segment, &mut self.colors);
        mask.fill_row(segment.place, &mut self.thresholds[..segment.length]);
    }
}

/// Reads any image as opaque red, green and blue from 0 to 1.
struct ColorReader<'a> {
    image: &'a Image,
    has_transparency: bool,
    /// The linear light of each value of a sample, or nothing to leave them as encoded.
    light: Vec<f32>,
}

impl<'a> ColorReader<'a> {
    fn new(image: &'a Image, linear: bool) -> Self {
        let (pixel, channels) = (image.pixel_bytes(), image.channels());
        let sample = pixel / channels.count();
        let is_opaque = |bytes: &[u8]| bytes[pixel - sample] & bytes[pixel - 1] == 0xff;
        let has_transparency = matches!(channels, Channels::GrayAlpha | Channels::Rgba)
            && !image.bytes().chunks_exact(pixel).all(is_opaque);
        let white = if sample == 1 { 0xff } else { u16::MAX };
        let light = |value| srgb_to_linear(f32::from(value) / f32::from(white));
        Self { image, has_transparency, light: (0..=white).filter(|_| linear).map(light).collect() }
    }

    fn read(&self, Segment { index, length, .. }: Segment, out: &mut [[f32; SEGMENT_PIXELS]; 3]) {
        let channels = self.image.channels().count();
        for (channel, row) in out.iter_mut().enumerate() {
            let row = &mut row[..length];
            self.image.read_channel(if channels < 3 { 0 } else { channel }, index, row);
            if let Some(white) = self.light.len().checked_sub(1) {
                let light = |value: f32| self.light[(value * white as f32 + 0.5) as u16 as usize];
                row.iter_mut().for_each(|value| *value = light(*value));
            }
        }
        if self.has_transparency {
            let opacity = &mut [0.0; SEGMENT_PIXELS][..length];
            self.image.read_channel(channels - 1, index, opacity);
            for row in out {
                let pixels = row.iter_mut().zip(&*opacity);
                pixels.for_each(|(value, opacity)| *value = *value * opacity + (1.0 - opacity));
            }
        }
    }
}

/// [`Levels::level`] for values of any precision, and for levels that are uneven in linear light.
struct Ladder {
    last: u8,
    /// The light of each level, or nothing if they are evenly spaced.
    light: Vec<f32>,
}

impl Ladder {
    fn new(levels: Levels, linear: bool) -> Self {
        let last = (levels.get() - 1) as u8;
        let light = |level| decoded(value_of(levels)(&level), true);
        Self { last, light: (0..=last).filter(|_| linear && last > 1).map(light).collect() }
    }

    /// Writes the level that each value takes at its threshold.
    fn climb(&self, values: &[f32], thresholds: &[u8], out: &mut [u8]) {
        let pixels = out.iter_mut().zip(values.iter().zip(thresholds));
        let [_, between @ .., _] = &self.light[..] else {
            let last = f32::from(self.last);
            return pixels.for_each(|(level, (value, &threshold))| {
                *level = (value * last + (1.0 - fraction(threshold))) as u8;
            });
        };
        for (level, (&value, &threshold)) in pixels {
            let lower = between.partition_point(|&light| light <= value);
            let (low, high) = (self.light[lower], self.light[lower + 1]);
            *level = lower as u8 + u8::from(value - low > (high - low) * fraction(threshold));
        }
    }
}
