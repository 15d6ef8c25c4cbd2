//! PNG output.

use std::io::{self, Write};

use png::{BitDepth, ColorType};

use super::{Channels, Samples};
use crate::Result;

/// Pixels, row by row from the top.
#[derive(Clone, Copy)]
pub(crate) enum Pixels<'a> {
    Gray(&'a [u8]),
    Rgb(&'a [u8]),
    Any(Channels, &'a Samples),
}

pub(crate) fn write_png(out: &mut dyn Write, size: [u32; 2], pixels: Pixels<'_>) -> Result<()> {
    let big_endian: Vec<u8>;
    let (channels, depth, bytes) = match pixels {
        Pixels::Gray(bytes) => (Channels::Gray, BitDepth::Eight, bytes),
        Pixels::Rgb(bytes) => (Channels::Rgb, BitDepth::Eight, bytes),
        Pixels::Any(channels, Samples::Eight(bytes)) => (channels, BitDepth::Eight, &bytes[..]),
        Pixels::Any(channels, Samples::Sixteen(words)) => {
            big_endian = words.iter().flat_map(|word| word.to_be_bytes()).collect();
            (channels, BitDepth::Sixteen, &big_endian[..])
        }
    };
    let mut encoder = png::Encoder::new(out, size[0], size[1]);
    encoder.set_depth(depth);
    if matches!(pixels, Pixels::Any(..)) {
        // Photographs have few repeats for a slower search to find.
        encoder.set_compression(png::Compression::Fast);
    }
    encoder.set_color(match channels {
        Channels::Gray => ColorType::Grayscale,
        Channels::GrayAlpha => ColorType::GrayscaleAlpha,
        Channels::Rgb => ColorType::Rgb,
        Channels::Rgba => ColorType::Rgba,
    });
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(bytes)?;
        writer.finish()
    });
    // Unwrapping keeps the error's kind, by which a closed pipe is recognised.
    Ok(written.map_err(|error| match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    })?)
}
