//! The one image reader. Images come out upright and at their own depth.

mod signature;
mod tiff;

use std::io::{Cursor, Read};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use image::metadata::Orientation;
use image::{ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::{Channels, Image, Input, Samples};
use crate::job::{check_cancelled, memory};
use crate::{Error, Progress, Result, Silent, limits};

/// Room for the largest image at 16 bits in four channels, uncompressed.
const MAX_FILE_BYTES: u64 = 9 * limits::MAX_PIXELS;

/// The bytes read, and the time spent waiting for the decoder, between two looks at whether the job
/// is cancelled.
const READ_BYTES: u64 = 1 << 24;
const WAIT: Duration = Duration::from_millis(50);

/// An image as it is stored.
struct Decoded {
    image: Image,
    orientation: Orientation,
    /// Whether further pages follow it.
    has_more: bool,
}

enum Failure {
    Damaged(String),
    /// A sound file that uses a part of its format for which there is no decoder.
    Unsupported(String),
    Other(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<ImageError> for Failure {
    fn from(error: ImageError) -> Self {
        match error {
            ImageError::Unsupported(cause) => Self::Unsupported(cause.to_string()),
            other => Self::Damaged(other.to_string()),
        }
    }
}

impl Image {
    /// Reads a PNG, JPEG, WebP, TIFF, BMP, GIF, PNM or TGA image, whatever its name, and turns it as
    /// its orientation tag says. Of several frames or pages it takes the first.
    ///
    /// # Errors
    ///
    /// If it cannot be read, is none of those, is damaged, has more than [`limits::MAX_PIXELS`], or
    /// does not fit in memory.
    pub fn read(input: Input<'_>) -> Result<Self> {
        Self::read_with(input, &Silent)
    }

    /// [`read`](Self::read) that `progress` can cancel. A decoder cannot be stopped, so it then runs
    /// to its end on a thread of its own.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read), and if it is cancelled.
    pub fn read_with(mut input: Input<'_>, progress: &dyn Progress) -> Result<Self> {
        let (mut file, name) = (Vec::new(), input.name().to_owned());
        input.by_ref().take(signature::LENGTH).read_to_end(&mut file)?;
        let format = signature::format_of(&file).map_err(|cause| Error::input(&name, cause))?;
        let mut rest = input.take(MAX_FILE_BYTES);
        while rest.by_ref().take(READ_BYTES).read_to_end(&mut file)? > 0 {
            check_cancelled(progress)?;
        }

        let (sender, receiver) = mpsc::channel();
        let work = move || {
            let decoded = if format == ImageFormat::Tiff {
                tiff::decode(file)
            } else {
                decode(&file, format)
            };
            _ = sender.send(decoded.and_then(Decoded::upright));
        };
        std::thread::Builder::new().spawn(work)?;
        let outcome = loop {
            match receiver.recv_timeout(WAIT) {
                Ok(outcome) => break outcome,
                Err(RecvTimeoutError::Timeout) => check_cancelled(progress)?,
                Err(_) => break Err(Failure::Damaged("the decoder failed".into())),
            }
        };
        let cause = match outcome {
            Ok(Decoded { image, has_more, .. }) => {
                if has_more {
                    progress.note(&format!("{name} has several pages, of which the first is used"));
                }
                return Ok(image);
            }
            Err(Failure::Other(Error::Limit(cause))) => {
                return Err(Error::Limit(format!("{name}: {cause}")));
            }
            Err(Failure::Other(error)) => error.to_string(),
            Err(Failure::Damaged(cause)) => format!("the image is damaged: {}", cause.trim()),
            Err(Failure::Unsupported(cause)) => {
                let format = format!("{format:?}").to_uppercase();
                format!("this kind of {format} cannot be read: {cause}; save it as PNG")
            }
        };
        Err(Error::input(name, cause))
    }
}

fn decode(file: &[u8], format: ImageFormat) -> Result<Decoded, Failure> {
    let mut reader = ImageReader::with_format(Cursor::new(file), format);
    let mut room = Limits::no_limits();
    room.max_alloc = Some(MAX_FILE_BYTES);
    reader.limits(room);
    let mut decoder = reader.into_decoder()?;
    let ((width, height), color) = (decoder.dimensions(), decoder.color_type());
    limits::check_pixels(width.into(), height.into())?;
    // These decoders would paint what is missing grey, and say nothing.
    let is_whole = match format {
        ImageFormat::Jpeg => jpeg_is_whole(file),
        ImageFormat::WebP => riff_is_whole(file),
        _ => true,
    };
    if !is_whole {
        return Err(Failure::Damaged("the file is truncated".into()));
    }
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let channels = match color.channel_count() {
        1 => Channels::Gray,
        2 => Channels::GrayAlpha,
        3 => Channels::Rgb,
        _ => Channels::Rgba,
    };
    // The decoders' own buffers, in sizes of the image: coefficients, planes or a frame.
    let copies = match format {
        ImageFormat::Jpeg | ImageFormat::WebP => 2,
        ImageFormat::Gif | ImageFormat::Tga => 1,
        _ => 0,
    };
    memory::check((1 + copies) * decoder.total_bytes() as usize + file.len(), "the image")?;
    let count = width as usize * height as usize * channels.count();
    let samples = match color.bytes_per_pixel() / color.channel_count() {
        1 => Samples::Eight(vec![0; count]),
        2 => Samples::Sixteen(vec![0; count]),
        _ => return Err(Failure::Unsupported(format!("its pixels are {color:?}"))),
    };
    let mut image = Image::new([width, height], channels, samples)?;
    decoder.read_image(image.bytes_mut())?;
    Ok(Decoded { image, orientation, has_more: false })
}

impl Decoded {
    fn upright(self) -> Result<Self, Failure> {
        // Whether the stored axes are swapped, and whether each of them runs backwards.
        let (swapped, backwards) = match self.orientation {
            Orientation::NoTransforms => return Ok(self),
            Orientation::FlipHorizontal => (false, [true, false]),
            Orientation::FlipVertical => (false, [false, true]),
            Orientation::Rotate180 => (false, [true, true]),
            Orientation::Rotate90FlipH => (true, [false, false]),
            Orientation::Rotate90 => (true, [false, true]),
            Orientation::Rotate270 => (true, [true, false]),
            Orientation::Rotate270FlipH => (true, [true, true]),
        };
        let (stored @ [width, height], pixel) = (self.image.size(), self.image.pixel_bytes());
        let mut image = self.image.blank(if swapped { [height, width] } else { stored })?;
        let (row_bytes, bytes) = (image.size()[0] as usize * pixel, self.image.bytes());
        for (y, row) in image.bytes_mut().chunks_exact_mut(row_bytes).enumerate() {
            for (x, out) in row.chunks_exact_mut(pixel).enumerate() {
                let place = if swapped { [y, x] } else { [x, y] };
                let from = |axis: usize| {
                    if backwards[axis] {
                        stored[axis] as usize - 1 - place[axis]
                    } else {
                        place[axis]
                    }
                };
                out.copy_from_slice(
                    &bytes[(from(1) * width as usize + from(0)) * pixel..][..pixel],
                );
            }
        }
        Ok(Self { image, orientation: Orientation::NoTransforms, ..self })
    }
}

/// Whether the file is as long as its header says, but for a last byte of padding.
fn riff_is_whole(file: &[u8]) -> bool {
    let stated = file.get(4..).and_then(<[u8]>::first_chunk).map(|&size| u32::from_le_bytes(size));
    stated.is_some_and(|size| u64::from(size) + 8 <= file.len() as u64 + 1)
}

/// Whether an end marker follows the start of the scan. Segments before that are stepped over,
/// since a thumbnail in one has markers of its own.
fn jpeg_is_whole(file: &[u8]) -> bool {
    let mut rest = file;
    loop {
        rest = match rest {
            [0xff, 0xda, scan @ ..] => return scan.windows(2).any(|marker| marker == [0xff, 0xd9]),
            [0xff, 0xc0..=0xcf | 0xdb..=0xfe, high, low, ..] => {
                rest.get(2 + usize::from(u16::from_be_bytes([*high, *low]))..).unwrap_or_default()
            }
            [_, later @ ..] => later,
            [] => return false,
        };
    }
}

#[cfg(test)]
mod tests {
    use image::codecs::jpeg::JpegEncoder;
    use image::{ExtendedColorType, ImageEncoder};

    use super::*;

    /// 32 × 16, black on the left and white on the right, to be shown turned a quarter clockwise.
    fn sideways_jpeg() -> Vec<u8> {
        let pixels: Vec<u8> = (0..512).map(|i| if i % 32 < 16 { 0 } else { 255 }).collect();
        let mut file = Vec::new();
        let mut encoder = JpegEncoder::new(&mut file);
        let exif = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0";
        encoder.set_exif_metadata(exif.to_vec()).unwrap();
        encoder.write_image(&pixels, 32, 16, ExtendedColorType::L8).unwrap();
        file
    }

    fn read(file: &[u8]) -> Result<Image> {
        Image::read(Input::new("picture", file))
    }

    #[test]
    fn exif_orientation_is_applied() {
        let image = read(&sideways_jpeg()).unwrap();
        assert_eq!(image.size(), [16, 32]);
        assert!(image.rgba(15)[0] < 0.05 && image.rgba(16 * 31)[0] > 0.95);
    }

    #[test]
    fn all_eight_orientations_are_those_of_the_image_crate() {
        let stored = image::RgbImage::from_raw(3, 2, (0..18).collect()).unwrap();
        for orientation in (1..=8).filter_map(Orientation::from_exif) {
            let image = Image::new([3, 2], Channels::Rgb, Samples::Eight(stored.to_vec())).unwrap();
            let found =
                Decoded { image, orientation, has_more: false }.upright().ok().unwrap().image;
            let mut expected = image::DynamicImage::from(stored.clone());
            expected.apply_orientation(orientation);
            assert_eq!((found.size()[0], found.bytes()), (expected.width(), expected.as_bytes()));
        }
    }

    #[test]
    fn files_cut_short_are_refused() {
        let (jpeg, mut png) = (sideways_jpeg(), Vec::new());
        read(&jpeg).unwrap().write_png(&mut png).unwrap();
        // A PNG's last 20 bytes are checksums and an end marker, and hold no pixels.
        for file in [&jpeg[..], &png[..png.len() - 24]] {
            for length in 0..file.len() {
                let error = read(&file[..length]).unwrap_err();
                assert!(error.to_string().starts_with("picture: "), "{error}");
            }
        }
    }

    #[test]
    fn an_oversized_image_is_refused_from_its_header() {
        let mut file = Vec::new();
        let mut writer = png::Encoder::new(&mut file, 20_000, 20_000).write_header().unwrap();
        writer.write_chunk(png::chunk::IDAT, &[]).unwrap();
        drop(writer);
        assert!(read(&file).unwrap_err().to_string().contains("20000x20000 is over the limit"));
    }
}
