//! Radiance pictures (Ward, 1991), one row of luminance at a time.

use std::io::{self, BufReader, Read};

use image::codecs::hdr::HdrDecoder;
use image::{ImageDecoder, ImageError};

use crate::files::Input;
use crate::{Error, Result, limits};

/// The shares of red, green and blue in luminance, from Rec. 709.
const LUMINANCE: [f32; 3] = [0.2126, 0.7152, 0.0722];

pub(super) struct RadianceReader<'a> {
    pub(super) size: [u32; 2],
    name: String,
    source: BufReader<Input<'a>>,
    colors: Vec<[f32; 3]>,
}

impl<'a> RadianceReader<'a> {
    pub(super) fn new(input: Input<'a>) -> Result<Self> {
        let (name, mut source) = (input.name().to_owned(), BufReader::new(input));
        // Writers differ in the word after this, so the decoder's own check is too strict.
        let mut signature = Vec::new();
        source.by_ref().take(2).read_to_end(&mut signature)?;
        if signature != b"#?" {
            return Err(Error::input(name, "not a Radiance picture; save it as .hdr"));
        }
        let header =
            signature.as_slice().chain(source.by_ref().take(limits::MAX_LINE_BYTES as u64));
        let decoder = HdrDecoder::new_nonstrict(header).map_err(|error| explain(&name, error))?;
        let size = decoder.dimensions().into();
        Ok(Self { size, name, source, colors: Vec::new() })
    }

    pub(super) fn read_row(&mut self, luminance: &mut [f32]) -> Result<()> {
        // The decoder only reads whole pictures, so each row is given to it as one.
        self.colors.resize(luminance.len(), [0.0; 3]);
        let header = format!("\n-Y 1 +X {}\n", luminance.len());
        let picture = RowSource { header: header.as_bytes(), rest: &mut self.source, runs: 0 };
        HdrDecoder::new_nonstrict(picture)
            .and_then(|decoder| decoder.read_image(bytemuck::cast_slice_mut(&mut self.colors)))
            .map_err(|error| explain(&self.name, error))?;
        for (slot, [red, green, blue]) in luminance.iter_mut().zip(&self.colors) {
            *slot = LUMINANCE[0] * red + LUMINANCE[1] * green + LUMINANCE[2] * blue;
        }
        Ok(())
    }
}

/// A header, and then the file's next row.
struct RowSource<'r, 'a> {
    header: &'r [u8],
    rest: &'r mut BufReader<Input<'a>>,
    /// The run markers in a row that have just been read.
    runs: u32,
}

impl Read for RowSource<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.header.is_empty() { self.rest.read(buffer) } else { self.header.read(buffer) }
    }

    /// In the old encoding, each pixel 1, 1, 1 holds one more byte of a run's length. No row needs
    /// more than three, and eight would overflow the decoder's count.
    #[inline]
    fn read_exact(&mut self, buffer: &mut [u8]) -> io::Result<()> {
        if !self.header.is_empty() {
            return self.header.read_exact(buffer);
        }
        self.rest.read_exact(buffer)?;
        self.runs = if matches!(buffer, [1, 1, 1, _]) { self.runs + 1 } else { 0 };
        if self.runs > 4 {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "a run is longer than its row"));
        }
        Ok(())
    }
}

fn explain(name: &str, error: ImageError) -> Error {
    match error {
        ImageError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            Error::input(name, "the picture is damaged: the file is truncated")
        }
        ImageError::IoError(error) if error.kind() == io::ErrorKind::InvalidData => {
            Error::input(name, format_args!("the picture is damaged: {error}"))
        }
        ImageError::IoError(error) => error.into(),
        ImageError::Unsupported(error) => Error::input(
            name,
            format_args!("only RGBE pixels in rows from the top left (-Y +X) are read: {error}"),
        ),
        error => Error::input(name, format_args!("the picture is damaged: {error}")),
    }
}
