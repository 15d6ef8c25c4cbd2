//! A dithered image as a picture, as packed bytes, or as source code that holds those.

use std::io::{BufWriter, Write};
use std::path::Path;

use bluetile_core::mask::{BitOrder, Levels, PackedFormat};

use super::png_rows::{PngShape, write_png_rows};
use super::tones::{Dithered, Tones, value_of};
use crate::files::{Channels, extension};
use crate::job::check_cancelled;
use crate::{Error, Progress, Result};

/// A file format for a dithered image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum DitherFormat {
    /// A picture
    #[default]
    Png,
    /// A binary portable bitmap, for black and white
    Pbm,
    /// Packed pixels with no header; each row starts a byte
    #[cfg_attr(feature = "request", value(alias = "raw"))]
    Bin,
    /// The packed pixels as a C array
    C,
    /// The packed pixels as a Rust array
    Rust,
}

impl DitherFormat {
    /// The format that a path's extension stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Some(match extension(path.as_ref())?.as_str() {
            "png" => Self::Png,
            "pbm" => Self::Pbm,
            "bin" | "raw" => Self::Bin,
            "c" | "h" => Self::C,
            "rs" => Self::Rust,
            _ => return None,
        })
    }
}

/// How [`Dithered::write`] writes. A setting that the format has no use for is refused.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DitherWriteOptions {
    /// The format.
    pub format: DitherFormat,
    /// The bits of a pixel: 1, 2, 4, 8, 16 or 24. By default packed pixels take the fewest that hold
    /// them, and a PNG has 8 for each channel. With 1 to 8, a PNG holds the packed pixels.
    pub bits: Option<u32>,
    /// Where in a byte its first pixel goes, and which byte of a wider pixel comes first. The default
    /// is the most significant.
    pub bit_order: Option<BitOrder>,
    /// The first word of every name in source code. The default is `image`.
    pub prefix: Option<String>,
}

impl From<DitherFormat> for DitherWriteOptions {
    fn from(format: DitherFormat) -> Self {
        Self { format, ..Self::default() }
    }
}

impl DitherWriteOptions {
    /// Checks, before the work, that an image in `tones` can be written so.
    ///
    /// # Errors
    ///
    /// If the format cannot hold the tones or has no use for a setting, or the prefix is no name.
    pub fn check(&self, tones: &Tones) -> Result<()> {
        use DitherFormat::{C, Pbm, Png, Rust};
        let refuse = |message: &str| Err(Error::Argument(message.into()));
        let is_name = |name: &str| {
            name.starts_with(|c: char| c.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        let bits = Packer::new(tones, self)?.bits;
        match (self.format, &self.prefix) {
            (Pbm, _) if *tones != Tones::default() || bits > 1 => {
                refuse("a PBM holds only black and white, at one bit a pixel; write another format")
            }
            (Png | Pbm, _) if self.bit_order.is_some() => {
                refuse("a picture has its own order of bits; leave out `bit_order`")
            }
            (Png, _) if self.bits.is_some() && (bits > 8 || matches!(tones, Tones::Rgb(_))) => {
                refuse("a PNG packs only greys or a palette, in up to 8 bits; leave out `bits`")
            }
            (C | Rust, Some(prefix)) if !is_name(prefix) => refuse(&format!(
                "{prefix:?} cannot begin a name; use letters, digits and underscores, as in logo_2"
            )),
            (C | Rust, _) | (_, None) => Ok(()),
            (_, Some(_)) => refuse("`prefix` is for C and Rust source; leave it out"),
        }
    }
}

/// Packs rows of codes. The levels of red, green and blue make one number, with red at the top.
struct Packer {
    /// The bits of each code of a pixel.
    fields: Vec<u32>,
    bits: u32,
    order: BitOrder,
}

impl Packer {
    const WIDTHS: [u32; 6] = [1, 2, 4, 8, 16, 24];

    fn new(tones: &Tones, options: &DitherWriteOptions) -> Result<Self> {
        let counts = match tones {
            Tones::Gray(levels) => vec![levels.get()],
            Tones::Rgb(levels) => levels.map(Levels::get).to_vec(),
            Tones::Palette(palette) => vec![palette.colors().len() as u32],
        };
        let fields: Vec<u32> =
            counts.iter().map(|count| count.next_power_of_two().ilog2()).collect();
        let least =
            Self::WIDTHS.into_iter().find(|&bits| bits >= fields.iter().sum()).unwrap_or(24);
        let bits = options.bits.unwrap_or(least);
        if bits < least || !Self::WIDTHS.contains(&bits) {
            return Err(Error::Argument(format!(
                "`bits` must be 1, 2, 4, 8, 16 or 24, and at least {least} for these tones, not {bits}"
            )));
        }
        Ok(Self { fields, bits, order: options.bit_order.unwrap_or_default() })
    }

    fn row_bytes(&self, width: u32) -> u64 {
        (u64::from(width) * u64::from(self.bits)).div_ceil(8)
    }

    fn append(&self, codes: &[u8], out: &mut Vec<u8>) {
        let numbers = codes.chunks_exact(self.fields.len()).map(|pixel| {
            pixel
                .iter()
                .zip(&self.fields)
                .fold(0, |number, (&code, bits)| number << bits | u32::from(code))
        });
        let Ok(format) = PackedFormat::new(Levels::TWO, self.bits, self.order) else {
            let length = self.bits as usize / 8;
            return numbers.for_each(|number| match self.order {
                BitOrder::LsbFirst => out.extend(&number.to_le_bytes()[..length]),
                _ => out.extend(&number.to_be_bytes()[4 - length..]),
            });
        };
        let joined: Vec<u8>;
        let pixels = if self.fields.len() == 1 {
            codes
        } else {
            joined = numbers.map(|number| number as u8).collect();
            &joined
        };
        let start = out.len();
        out.resize(start + format.bytes(pixels.len()), 0);
        format.pack(pixels, &mut out[start..]);
    }
}

impl Dithered {
    /// Writes the image. `docs/dither.md` describes the formats.
    ///
    /// # Errors
    ///
    /// If the options fail their [`check`](DitherWriteOptions::check), if writing fails, or if the
    /// job is cancelled.
    pub fn write(
        &self,
        mut out: impl Write,
        options: &DitherWriteOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        self.write_to(&mut out, options, progress)
    }

    fn write_to(
        &self,
        out: &mut dyn Write,
        options: &DitherWriteOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        /// The pixels between two looks at the cancel hook. They fill whole bytes.
        const STRETCH: usize = 1 << 16;
        options.check(&self.tones)?;
        let packer = Packer::new(&self.tones, options)?;
        let (header, footer) = match options.format {
            DitherFormat::Png => {
                return self.write_png(out, options.bits.map(|_| &packer), progress);
            }
            DitherFormat::Pbm => (format!("P4\n{} {}\n", self.size[0], self.size[1]), ""),
            DitherFormat::Bin => (String::new(), ""),
            DitherFormat::C => (self.source_header(options, &packer), "\n};\n"),
            DitherFormat::Rust => (self.source_header(options, &packer), "\n];\n"),
        };
        let mut out = BufWriter::with_capacity(STRETCH, out);
        out.write_all(header.as_bytes())?;
        let (mut bytes, mut negative, mut written) = (Vec::new(), Vec::new(), 0);
        let rows = (0..self.size[1] as usize).map(|y| self.row(y));
        for codes in rows.flat_map(|row| row.chunks(STRETCH * packer.fields.len())) {
            check_cancelled(progress)?;
            bytes.clear();
            if options.format == DitherFormat::Pbm {
                negative.clear();
                negative.extend(codes.iter().map(|code| code ^ 1));
                packer.append(&negative, &mut bytes);
            } else {
                packer.append(codes, &mut bytes);
            }
            match options.format {
                DitherFormat::C | DitherFormat::Rust => write_literals(&mut out, &bytes, written)?,
                _ => out.write_all(&bytes)?,
            }
            written += bytes.len();
        }
        out.write_all(footer.as_bytes())?;
        Ok(out.flush()?)
    }

    fn write_png(
        &self,
        out: &mut dyn Write,
        packer: Option<&Packer>,
        progress: &dyn Progress,
    ) -> Result<()> {
        let Some(packer) = packer else {
            let row = |y, out: &mut Vec<u8>| self.tones.append_samples(self.row(y), out);
            return write_png_rows(
                out,
                PngShape::bytes(self.size, self.tones.channels()),
                &row,
                progress,
            );
        };
        let palette = match self.tones {
            Tones::Palette(ref palette) => Some(palette.colors().concat()),
            Tones::Gray(levels) if levels.get() < 1 << packer.bits => {
                let grey = |level| [value_of(levels)(&(level as u8)); 3];
                Some((0..levels.get()).flat_map(grey).collect())
            }
            Tones::Gray(_) | Tones::Rgb(_) => None,
        };
        let shape =
            PngShape { size: self.size, channels: Channels::Gray, bits: packer.bits, palette };
        write_png_rows(out, shape, &|y, out| packer.append(self.row(y), out), progress)
    }

    /// Source code up to the first byte.
    fn source_header(&self, options: &DitherWriteOptions, packer: &Packer) -> String {
        let ([width, height], bits) = (self.size, packer.bits);
        let prefix = options.prefix.as_deref().unwrap_or("image");
        let (upper, stride) = (prefix.to_uppercase(), packer.row_bytes(width));
        let end = if packer.order == BitOrder::LsbFirst { "least" } else { "most" };
        let about = format!(
            "Rows from the top, of {bits}-bit pixels, {end} significant first. Written by `bluetile dither`."
        );
        let length = stride * u64::from(height);
        match options.format {
            DitherFormat::Rust => format!(
                "/// Pixels in a row.\npub const {upper}_WIDTH: u32 = {width};\n\
                 /// Rows.\npub const {upper}_HEIGHT: u32 = {height};\n\
                 /// Bytes in a row.\npub const {upper}_STRIDE: usize = {stride};\n\n\
                 /// {about}\n#[rustfmt::skip]\npub static {upper}_PIXELS: [u8; {length}] = ["
            ),
            _ => format!(
                "/* {about}\n * Include it in one file. */\n#include <stdint.h>\n\n\
                 #define {upper}_WIDTH {width}\n#define {upper}_HEIGHT {height}\n\
                 #define {upper}_STRIDE {stride} /* bytes in a row */\n\n\
                 const uint8_t {prefix}_pixels[{length}] = {{"
            ),
        }
    }
}

/// Writes `bytes` as items of an array literal that has `written` items already.
fn write_literals(out: &mut impl Write, bytes: &[u8], written: usize) -> std::io::Result<()> {
    const PER_LINE: usize = 16;
    let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
    for (index, &byte) in (written..).zip(bytes) {
        if index % PER_LINE == 0 {
            out.write_all(b"\n   ")?;
        }
        out.write_all(&[b' ', b'0', b'x', digit(byte >> 4), digit(byte & 15), b','])?;
    }
    Ok(())
}
