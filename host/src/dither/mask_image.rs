//! A window on a mask, or a mask that repeats without a seam, as an image.

use std::io::Write;
use std::path::Path;

use bluetile_core::mask::{Mask, MaskTable};
use bluetile_core::tiling::{ColorFunction, Colors, HashTiling, Packing, Tile};

use super::png_rows::{PngShape, write_png_rows};
use super::segments::{self, SEGMENT_PIXELS, Segment, check_window, interleave};
use crate::files::{Channels, Image, Samples, extension, npy_header};
use crate::job::check_cancelled;
use crate::{Error, Progress, Result, core_seed};

/// Which thresholds [`mask_image`] takes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MaskImageOptions {
    /// The width and the height. A seamless mask needs none, and then holds every tile once.
    pub size: Option<[u32; 2]>,
    /// Where on the mask the top left pixel is. y grows downwards.
    pub offset: [i32; 2],
    /// The number of uncorrelated masks, from 1 to 4: those of [`Mask::channel`].
    pub channels: u32,
    /// Whether opposite edges of the image fit together. It is then a whole number of tiles.
    pub seamless: bool,
    /// Picks one of many uncorrelated masks.
    pub seed: u64,
}

impl Default for MaskImageOptions {
    fn default() -> Self {
        Self { size: None, offset: [0; 2], channels: 1, seamless: false, seed: 0 }
    }
}

/// The thresholds of a mask, as an image of 8 bits a channel.
///
/// ```
/// use bluetile::dither::{MaskImageOptions, MaskProfile, mask_image};
///
/// let mut options = MaskImageOptions::default();
/// (options.seamless, options.channels) = (true, 4);
/// let texture = mask_image(MaskProfile::Blue.table(), &options, &bluetile::Silent)?;
/// assert_eq!(texture.size(), [128, 128]);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If an option is out of range or the size is missing, or if the job is cancelled.
pub fn mask_image(
    table: MaskTable<'_>,
    options: &MaskImageOptions,
    progress: &dyn Progress,
) -> Result<Image> {
    let channels = match options.channels {
        1 => Channels::Gray,
        2 => Channels::GrayAlpha,
        3 => Channels::Rgb,
        4 => Channels::Rgba,
        count => return Err(Error::Argument(format!("a mask has 1 to 4 `channels`, not {count}"))),
    };
    let packing_size = [table.colors().pow(2) * table.side(); 2];
    let Some(size) = options.size.or(options.seamless.then_some(packing_size)) else {
        return Err(Error::Argument("a mask that is not `seamless` needs a `size`".into()));
    };
    check_window(size, options.offset)?;
    let seed = core_seed(options.seed);
    let torus = options.seamless.then(|| TileTorus::new(table, size, seed)).transpose()?;
    let fill_row = |channel: usize, first, out: &mut [u8]| {
        let mask = Mask::new(table, seed).channel(channel as u32);
        match &torus {
            Some(torus) => torus.fill_row(mask, first, out),
            None => mask.fill_row(first, out),
        }
    };
    let work = |row: &mut [u8; SEGMENT_PIXELS], segment: Segment, out: &mut [u8]| {
        if channels == Channels::Gray {
            return fill_row(0, segment.place, out);
        }
        for channel in 0..channels.count() {
            fill_row(channel, segment.place, &mut row[..segment.length]);
            interleave(&row[..segment.length], channel, out);
        }
    };
    let window = (size, options.offset);
    let bytes = segments::fill(window, channels.count(), progress, || [0; SEGMENT_PIXELS], work)?;
    Image::new(size, channels, Samples::Eight(bytes))
}

/// A tiling whose opposite edges fit together.
struct TileTorus {
    size: [u32; 2],
    /// The index of each tile, row by row.
    tiles: Vec<u8>,
}

impl TileTorus {
    /// The packing if that has the right size, and otherwise random corners that wrap round.
    fn new(table: MaskTable<'_>, size: [u32; 2], seed: u32) -> Result<Self> {
        let side = table.side();
        if size.iter().any(|length| length % side != 0) {
            let [width, height] = size.map(|length| length.next_multiple_of(side));
            return Err(Error::Argument(format!(
                "a seamless mask is a whole number of tiles of {side} pixels; give a `size` such \
                 as {width}x{height}, or none"
            )));
        }
        let [across, down] = size.map(|length| (length / side) as i32);
        let Ok(colors) = Colors::new(table.colors()) else {
            return Ok(Self { size, tiles: vec![0; (across * down) as usize] });
        };
        let (packing, random) = (Packing::complete(colors), HashTiling::new(colors, seed));
        let is_packing = size == packing.size().map(|tiles| tiles * side);
        let corners: &dyn ColorFunction = if is_packing { &packing } else { &random };
        let tile = |i: i32| {
            let [ne, se, sw, nw] = [[1, 1], [1, 0], [0, 0], [0, 1]]
                .map(|[x, y]| corners.color([(i % across + x) % across, (i / across + y) % down]));
            Tile { ne, se, sw, nw }.index(colors) as u8
        };
        Ok(Self { size, tiles: (0..across * down).map(tile).collect() })
    }

    /// Writes thresholds from `first` on. Each mask has the torus turned by another amount.
    fn fill_row(&self, mask: Mask<'_>, first: [i32; 2], mut out: &mut [u8]) {
        let [mut x, y] = [0, 1].map(|axis| {
            let shift = mask.grid_shift(axis, self.size[axis].min(1 << 16));
            (i64::from(first[axis]) + i64::from(shift)).rem_euclid(self.size[axis].into()) as usize
        });
        let (width, side) = (self.size[0] as usize, mask.table().side() as usize);
        let tiles = &self.tiles[y / side * (width / side)..];
        while !out.is_empty() {
            let start = (usize::from(tiles[x / side]) * side + y % side) * side + x % side;
            let (run, later) = out.split_at_mut(out.len().min(side - x % side));
            run.copy_from_slice(&mask.table().thresholds()[start..][..run.len()]);
            (x, out) = ((x + run.len()) % width, later);
        }
    }
}

/// A file format for thresholds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum MaskFormat {
    /// 8-bit grey, grey and alpha, RGB or RGBA
    #[default]
    Png,
    /// A NumPy array of uint8: H×W, or H×W×K for several channels
    Npy,
}

impl MaskFormat {
    /// The format that a path's extension stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match extension(path.as_ref())?.as_str() {
            "png" => Some(Self::Png),
            "npy" => Some(Self::Npy),
            _ => None,
        }
    }
}

/// Writes what [`mask_image`] made.
///
/// # Errors
///
/// If the image has 16 bits a channel, if writing fails, or if the job is cancelled.
pub fn write_mask(
    mask: &Image,
    mut out: impl Write,
    format: MaskFormat,
    progress: &dyn Progress,
) -> Result<()> {
    /// The bytes between two looks at the cancel hook.
    const STRETCH: usize = 1 << 22;
    let Samples::Eight(bytes) = mask.samples() else {
        return Err(Error::Argument("a mask has 8 bits a channel, and this image 16".into()));
    };
    let ([width, height], channels) = (mask.size(), mask.channels().count());
    match format {
        MaskFormat::Png => {
            let length = width as usize * channels;
            let row = |y: usize, row: &mut Vec<u8>| row.extend(&bytes[y * length..][..length]);
            let shape = PngShape::bytes(mask.size(), mask.channels());
            write_png_rows(&mut out, shape, &row, progress)
        }
        MaskFormat::Npy => {
            let shape = [height.into(), width.into(), channels as u64];
            out.write_all(&npy_header("|u1", &shape[..if channels == 1 { 2 } else { 3 }]))?;
            bytes.chunks(STRETCH).try_for_each(|stretch| {
                check_cancelled(progress)?;
                Ok(out.write_all(stretch)?)
            })
        }
    }
}
