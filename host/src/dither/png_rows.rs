//! PNG output row by row, at any depth, for images that are noise.

use std::io::{self, Write};

use png::{BitDepth, ColorType, DeflateCompression, Filter};

use crate::files::Channels;
use crate::files::png::keeping_error;
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// The bytes in a chunk of the file, and between two looks at the cancel hook.
const CHUNK_BYTES: usize = 1 << 16;

/// What a PNG's header says.
pub(super) struct PngShape {
    pub(super) size: [u32; 2],
    pub(super) channels: Channels,
    pub(super) bits: u32,
    /// If there is one, each pixel is an index into it.
    pub(super) palette: Option<Vec<u8>>,
}

impl PngShape {
    /// A byte for each channel.
    pub(super) fn bytes(size: [u32; 2], channels: Channels) -> Self {
        Self { size, channels, bits: 8, palette: None }
    }
}

/// Writes the rows that `row` appends to an empty buffer.
pub(super) fn write_png_rows(
    out: &mut dyn Write,
    shape: PngShape,
    row: &dyn Fn(usize, &mut Vec<u8>),
    progress: &dyn Progress,
) -> Result<()> {
    keeping_error(out, &mut |out| encode(out, &shape, row, progress))
}

fn encode(
    out: &mut dyn Write,
    shape: &PngShape,
    row: &dyn Fn(usize, &mut Vec<u8>),
    progress: &dyn Progress,
) -> Result<()> {
    let mut encoder = png::Encoder::new(out, shape.size[0], shape.size[1]);
    encoder.set_depth(BitDepth::from_u8(shape.bits as u8).unwrap_or(BitDepth::Eight));
    encoder.set_color(match shape.channels {
        _ if shape.palette.is_some() => ColorType::Indexed,
        Channels::Gray => ColorType::Grayscale,
        Channels::GrayAlpha => ColorType::GrayscaleAlpha,
        Channels::Rgb => ColorType::Rgb,
        Channels::Rgba => ColorType::Rgba,
    });
    if let Some(palette) = &shape.palette {
        encoder.set_palette(palette);
    }
    // Neighbours predict nothing here, and a longer search finds little more.
    encoder.set_filter(Filter::NoFilter);
    encoder.set_deflate_compression(DeflateCompression::Level(1));
    let mut file = encoder.write_header().map_err(io::Error::other)?;
    let mut stream = file.stream_writer_with_size(CHUNK_BYTES).map_err(io::Error::other)?;
    let mut bytes = Vec::new();
    for y in 0..shape.size[1] as usize {
        bytes.clear();
        row(y, &mut bytes);
        for chunk in bytes.chunks(CHUNK_BYTES) {
            check_cancelled(progress)?;
            stream.write_all(chunk)?;
        }
    }
    stream.finish().map_err(io::Error::other)?;
    Ok(file.finish().map_err(io::Error::other)?)
}
