//! The one image reader: PNG and JPEG, upright and at their own depth.

use std::io::{Cursor, Read};

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::{Channels, Image, Input, Samples};
use crate::{Error, Result, limits};

/// Room for the largest image at 16 bits in four channels, uncompressed.
const MAX_FILE_BYTES: u64 = 9 * limits::MAX_PIXELS;

impl Image {
    /// Reads a PNG or a JPEG, whatever its name, and turns it as its EXIF orientation says.
    ///
    /// # Errors
    ///
    /// If it cannot be read, is neither, is damaged, or has more than [`limits::MAX_PIXELS`].
    pub fn read(mut input: Input<'_>) -> Result<Self> {
        let mut bytes = Vec::new();
        input.by_ref().take(32).read_to_end(&mut bytes)?;
        let Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg)) = image::guess_format(&bytes)
        else {
            return Err(Error::input(input.name(), "not a PNG or JPEG image; save it as one"));
        };
        input.by_ref().take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
        let name = input.name();
        let damaged = |error: ImageError| {
            Error::input(name, format_args!("the image is damaged: {}", error.to_string().trim()))
        };

        let mut reader = ImageReader::with_format(Cursor::new(&bytes), format);
        let mut memory = Limits::no_limits();
        memory.max_alloc = Some(MAX_FILE_BYTES);
        reader.limits(memory);
        let mut decoder = reader.into_decoder().map_err(damaged)?;
        let (width, height) = decoder.dimensions();
        limits::check_pixels(width.into(), height.into())
            .map_err(|error| Error::Limit(format!("{name}: {error}")))?;
        // The JPEG decoder would paint what is missing grey, and say nothing.
        if format == ImageFormat::Jpeg && !jpeg_is_whole(&bytes) {
            return Err(Error::input(name, "the image is damaged: the file is truncated"));
        }
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let mut decoded = DynamicImage::from_decoder(decoder).map_err(damaged)?;
        decoded.apply_orientation(orientation);

        let size = [decoded.width(), decoded.height()];
        let channels = match decoded.color().channel_count() {
            1 => Channels::Gray,
            2 => Channels::GrayAlpha,
            3 => Channels::Rgb,
            _ => Channels::Rgba,
        };
        let samples = match decoded {
            DynamicImage::ImageLuma16(pixels) => Samples::Sixteen(pixels.into_raw()),
            DynamicImage::ImageLumaA16(pixels) => Samples::Sixteen(pixels.into_raw()),
            DynamicImage::ImageRgb16(pixels) => Samples::Sixteen(pixels.into_raw()),
            DynamicImage::ImageRgba16(pixels) => Samples::Sixteen(pixels.into_raw()),
            eight_bits => Samples::Eight(eight_bits.into_bytes()),
        };
        Self::new(size, channels, samples).map_err(|error| Error::input(name, error))
    }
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
