//! TIFF. The `image` crate's reader lacks grey with alpha, palettes and floating-point grey, and
//! takes premultiplied alpha for straight.

use std::io::Cursor;

use image::metadata::Orientation;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::{Decoded, Failure};
use crate::files::{Channels, Image, Samples};
use crate::job::memory;
use crate::limits;

/// Values of the tags PhotometricInterpretation and ExtraSamples, from the TIFF 6.0 specification.
const BLACK_IS_ZERO: u16 = 1;
const PALETTE: u16 = 3;
const PREMULTIPLIED_ALPHA: u16 = 1;
const STRAIGHT_ALPHA: u16 = 2;

/// How far beyond 0 to 1 a floating-point sample may be and count as rounding.
const FLOAT_SLACK: f32 = 1e-3;

const WHITE: f32 = u16::MAX as f32;

impl From<TiffError> for Failure {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::UnsupportedError(cause) => Self::Unsupported(cause.to_string()),
            other => Self::Damaged(other.to_string()),
        }
    }
}

fn open(file: &[u8]) -> Result<Decoder<Cursor<&[u8]>>, Failure> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = super::MAX_FILE_BYTES as usize;
    limits.intermediate_buffer_size = limits.intermediate_buffer_size.max(file.len());
    Ok(Decoder::new(Cursor::new(file))?.with_limits(limits))
}

pub(super) fn decode(mut file: Vec<u8>) -> Result<Decoded, Failure> {
    let palette = take_palette(&mut file)?;
    let mut decoder = open(&file)?;
    let ((width, height), kind) = (decoder.dimensions()?, decoder.colortype()?);
    limits::check_pixels(width.into(), height.into())?;
    let extra = decoder.find_tag_unsigned_vec::<u16>(Tag::ExtraSamples)?.unwrap_or_default();
    let has_alpha = matches!(extra[..], [PREMULTIPLIED_ALPHA | STRAIGHT_ALPHA, ..]);
    let channels = match kind {
        ColorType::Gray(_) if palette.is_none() => Channels::Gray,
        ColorType::Multiband { .. } if palette.is_none() && has_alpha => Channels::GrayAlpha,
        ColorType::Gray(_) | ColorType::RGB(_) | ColorType::CMYK(_) | ColorType::YCbCr(_) => {
            Channels::Rgb
        }
        ColorType::RGBA(_) | ColorType::CMYKA(_) => Channels::Rgba,
        other => return Err(Failure::Unsupported(format!("its pixels are {other:?}"))),
    };
    let turn = decoder.find_tag_unsigned(Tag::Orientation)?.and_then(Orientation::from_exif);
    let (pixels, bits) = (width as usize * height as usize, usize::from(kind.bit_depth()));
    let stored = usize::from(kind.num_samples());
    memory::check(pixels * stored * bits.div_ceil(8), "the image")?;
    let has_more = decoder.more_images();
    let mut buffer = DecodingResult::U8(Vec::new());
    let layout = decoder.read_image_to_buffer(&mut buffer)?;
    if buffer.as_buffer(0).as_bytes().len() < layout.complete_len {
        return Err(Failure::Unsupported("its planes are too large".into()));
    }
    let (count, is_premultiplied) = (channels.count(), extra.first() == Some(&PREMULTIPLIED_ALPHA));
    let decoded = |samples| {
        let image = Image::new([width, height], channels, samples)?;
        Ok(Decoded { image, orientation: turn.unwrap_or(Orientation::NoTransforms), has_more })
    };
    let is_converted = matches!(kind, ColorType::YCbCr(_)) || is_premultiplied;
    let is_ready = layout.planes == 1 && stored == count && !is_converted;
    let buffer = match buffer {
        DecodingResult::U8(bytes) if is_ready && bits == 8 => {
            return decoded(Samples::Eight(bytes));
        }
        DecodingResult::U16(words) if is_ready && bits == 16 => {
            return decoded(Samples::Sixteen(words));
        }
        other => other,
    };

    // Sample `index` of a row that begins at byte `row`, from 0 to 1.
    let level = |row: usize, index: usize| match &buffer {
        DecodingResult::U8(bytes) if 8 % bits == 0 => {
            let (at, top) = (index * bits, u8::MAX >> (8 - bits));
            Ok(f32::from(bytes[row + at / 8] >> (8 - bits - at % 8) & top) / f32::from(top))
        }
        DecodingResult::U16(words) if bits == 16 => Ok(f32::from(words[row / 2 + index]) / WHITE),
        DecodingResult::F32(floats) => match floats[row / 4 + index] {
            level if (-FLOAT_SLACK..=1.0 + FLOAT_SLACK).contains(&level) => Ok(level),
            level => Err(format!("it holds the level {level}, where white is 1")),
        },
        _ => Err(format!("its samples have {bits} bits, and may be signed")),
    };
    let [row_bytes, plane_bytes] =
        [layout.row_stride, layout.plane_stride].map(|stride| stride.map_or(0, usize::from));
    let mut samples = if bits > 8 {
        Samples::Sixteen(memory::reserved(pixels * count, "the image")?)
    } else {
        Samples::Eight(memory::reserved(pixels * count, "the image")?)
    };
    for (x, y) in (0..height as usize).flat_map(|y| (0..width as usize).map(move |x| (x, y))) {
        let mut levels = [0.0; 5];
        for (sample, slot) in levels.iter_mut().enumerate().take(stored) {
            *slot = match layout.planes {
                1 => level(y * row_bytes, x * stored + sample),
                _ => level(sample * plane_bytes + y * row_bytes, x),
            }
            .map_err(Failure::Unsupported)?;
        }
        let mut pixel = to_rgba(levels, kind, palette.as_deref());
        if is_premultiplied && pixel[count - 1] > 0.0 {
            (0..count - 1).for_each(|channel| pixel[channel] /= pixel[count - 1]);
        }
        let levels = pixel[..count].iter();
        match &mut samples {
            Samples::Eight(all) => all.extend(levels.map(|level| (level * 255.0 + 0.5) as u8)),
            Samples::Sixteen(all) => all.extend(levels.map(|level| (level * WHITE + 0.5) as u16)),
        }
    }
    decoded(samples)
}

/// The channels of a pixel, from its samples as stored.
#[inline]
fn to_rgba([a, b, c, d, e]: [f32; 5], kind: ColorType, palette: Option<&[u16]>) -> [f32; 4] {
    match (kind, palette) {
        // All reds come first, then the greens and the blues. Some writers leave the low byte 0.
        (_, Some(palette)) => {
            let entries = palette.len() / 3;
            let entry = (a * (entries - 1) as f32 + 0.5) as usize;
            [0, 1, 2, 0].map(|channel| f32::from(palette[channel * entries + entry] >> 8) / 255.0)
        }
        (ColorType::CMYK(_) | ColorType::CMYKA(_), _) => {
            [(1.0 - a) * (1.0 - d), (1.0 - b) * (1.0 - d), (1.0 - c) * (1.0 - d), e]
        }
        // Rec. 601 over the full range, as in JPEG.
        (ColorType::YCbCr(_), _) => {
            let [blue, red] = [b, c].map(|level| level - 128.0 / 255.0);
            [a + 1.402 * red, a - 0.344_136 * blue - 0.714_136 * red, a + 1.772 * blue, 1.0]
        }
        _ => [a, b, c, d],
    }
}

/// The palette, if the file has one. The `tiff` crate decodes no such file, so it is then relabelled
/// as grey, which makes the indices its levels.
fn take_palette(file: &mut [u8]) -> Result<Option<Vec<u16>>, Failure> {
    let mut decoder = open(file)?;
    if decoder.find_tag_unsigned(Tag::PhotometricInterpretation)? != Some(PALETTE) {
        return Ok(None);
    }
    let palette = decoder.get_tag_u16_vec(Tag::ColorMap)?;
    let directory = decoder.ifd_pointer().map_or(0, |pointer| pointer.0 as usize);
    // An entry of the directory: its tag, its type (3 for 16 bits), its count of 1 and its value.
    let tag = Tag::PhotometricInterpretation.to_u16();
    let entry = |value: u16| match file.starts_with(b"II") {
        true => [tag, 3, 1, 0, value].map(u16::to_le_bytes),
        false => [tag, 3, 0, 1, value].map(u16::to_be_bytes),
    };
    let [old, new] = [PALETTE, BLACK_IS_ZERO].map(entry);
    let (old, new) = (old.as_flattened(), new.as_flattened());
    let found = file.windows(old.len()).skip(directory).position(|bytes| bytes == old);
    let Some(at) = found.filter(|_| palette.len() >= 3) else {
        return Err(Failure::Unsupported("its palette is of an unusual form".into()));
    };
    file[directory + at..][..new.len()].copy_from_slice(new);
    Ok(Some(palette))
}
