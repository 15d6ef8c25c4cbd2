//! PNG output for pictures.

use std::io::{self, Write};

use crate::Result;

/// Eight-bit pixels, row by row from the top.
#[derive(Clone, Copy)]
pub(crate) enum Pixels<'a> {
    Gray(&'a [u8]),
    Rgb(&'a [u8]),
}

pub(crate) fn write_png(out: &mut dyn Write, size: [u32; 2], pixels: Pixels<'_>) -> Result<()> {
    let (color, bytes) = match pixels {
        Pixels::Gray(bytes) => (png::ColorType::Grayscale, bytes),
        Pixels::Rgb(bytes) => (png::ColorType::Rgb, bytes),
    };
    let mut encoder = png::Encoder::new(out, size[0], size[1]);
    encoder.set_color(color);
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
