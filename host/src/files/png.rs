//! PNG output.

use std::io::{self, Write};

use png::{BitDepth, ColorType};

use super::{Channels, Samples};
use crate::job::check_cancelled;
use crate::{Progress, Result, Silent};

/// The bytes of pixels that are compressed between two looks at whether the job is cancelled.
pub(crate) const BAND_BYTES: usize = 1 << 22;

/// An image of up to so many samples is compressed in one piece, which lets the encoder store noise
/// as it is. A larger one streams, in chunks of so many bytes.
const WHOLE_SAMPLES: usize = 1 << 24;
const CHUNK_BYTES: usize = 1 << 18;

/// Pixels, row by row from the top.
#[derive(Clone, Copy)]
pub(crate) enum Pixels<'a> {
    Gray(&'a [u8]),
    Rgb(&'a [u8]),
    Any(Channels, &'a Samples),
}

impl<'a> Pixels<'a> {
    /// The channels, the depth, and the samples as they lie in memory.
    fn parts(self) -> (Channels, BitDepth, &'a [u8]) {
        match self {
            Self::Gray(bytes) => (Channels::Gray, BitDepth::Eight, bytes),
            Self::Rgb(bytes) => (Channels::Rgb, BitDepth::Eight, bytes),
            Self::Any(channels, Samples::Eight(bytes)) => (channels, BitDepth::Eight, bytes),
            Self::Any(channels, Samples::Sixteen(words)) => {
                (channels, BitDepth::Sixteen, bytemuck::cast_slice(words))
            }
        }
    }
}

pub(crate) fn write_png(out: &mut dyn Write, size: [u32; 2], pixels: Pixels<'_>) -> Result<()> {
    Png { size, width_mm: None, progress: &Silent }.write(out, pixels)
}

/// A PNG that is to be written.
pub(crate) struct Png<'a> {
    pub(crate) size: [u32; 2],
    /// Its width on paper, which the file records as a resolution.
    pub(crate) width_mm: Option<f64>,
    pub(crate) progress: &'a dyn Progress,
}

/// Takes the next rows of a PNG.
pub(crate) type RowSink<'a> = dyn FnMut(Pixels<'_>) -> Result<()> + 'a;

impl Png<'_> {
    pub(crate) fn write(&self, out: &mut dyn Write, pixels: Pixels<'_>) -> Result<()> {
        self.write_bands(out, pixels, &mut |sink| sink(pixels))
    }

    /// Writes the rows that `supply` passes to its argument. They have the format of `like`.
    pub(crate) fn write_bands(
        &self,
        out: &mut dyn Write,
        like: Pixels<'_>,
        supply: &mut dyn FnMut(&mut RowSink<'_>) -> Result<()>,
    ) -> Result<()> {
        keeping_error(out, &mut |out| self.encode(out, like, supply))
    }

    fn encode(
        &self,
        out: &mut dyn Write,
        like: Pixels<'_>,
        supply: &mut dyn FnMut(&mut RowSink<'_>) -> Result<()>,
    ) -> Result<()> {
        let ((channels, depth, _), [width, height]) = (like.parts(), self.size);
        let mut encoder = png::Encoder::new(out, width, height);
        encoder.set_depth(depth);
        if matches!(like, Pixels::Any(..)) {
            // Photographs have few repeats for a slower search to find.
            encoder.set_compression(png::Compression::Fast);
        }
        encoder.set_color(match channels {
            Channels::Gray => ColorType::Grayscale,
            Channels::GrayAlpha => ColorType::GrayscaleAlpha,
            Channels::Rgb => ColorType::Rgb,
            Channels::Rgba => ColorType::Rgba,
        });
        encoder.set_pixel_dims(self.width_mm.map(|across| {
            let per_metre = ((1000.0 * f64::from(width) / across).round() as u32).max(1);
            png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }
        }));
        let mut writer = encoder.write_header().map_err(io::Error::other)?;
        let mut send = |write: &mut dyn FnMut(&[u8]) -> io::Result<()>| {
            supply(&mut |pixels| {
                for band in pixels.parts().2.chunks(BAND_BYTES) {
                    check_cancelled(self.progress)?;
                    if depth == BitDepth::Eight {
                        write(band)?;
                    } else {
                        let words = band.as_chunks().0.iter().map(|&word| u16::from_ne_bytes(word));
                        write(words.map(u16::to_be_bytes).collect::<Vec<_>>().as_flattened())?;
                    }
                }
                Ok(())
            })
        };
        if width as usize * height as usize * channels.count() <= WHOLE_SAMPLES {
            let mut whole = Vec::new();
            send(&mut |band| whole.write_all(band))?;
            writer.write_image_data(&whole).map_err(io::Error::other)?;
        } else {
            let mut stream =
                writer.stream_writer_with_size(CHUNK_BYTES).map_err(io::Error::other)?;
            send(&mut |band| stream.write_all(band))?;
            stream.finish().map_err(io::Error::other)?;
        }
        Ok(writer.finish().map_err(io::Error::other)?)
    }
}

/// Runs `encode` on `out`. If writing fails, the error is that of `out` itself: the `png` crate
/// loses its kind, by which a closed pipe is recognised.
pub(crate) fn keeping_error(
    out: &mut dyn Write,
    encode: &mut dyn FnMut(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let mut watched = Watched { out, error: None };
    let result = encode(&mut watched);
    watched.error.map_or(result, |error| Err(error.into()))
}

struct Watched<'a> {
    out: &'a mut dyn Write,
    /// The first one.
    error: Option<io::Error>,
}

impl Watched<'_> {
    fn keep(&mut self, error: io::Error) -> io::Error {
        self.error.get_or_insert(error).kind().into()
    }
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write_all(bytes).map(|()| bytes.len()).map_err(|error| self.keep(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|error| self.keep(error))
    }
}
