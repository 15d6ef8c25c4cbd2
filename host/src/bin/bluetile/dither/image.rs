//! `bluetile dither`.

use std::path::PathBuf;

use bluetile::bluetile_core::mask::Levels;
use bluetile::dither::{DitherFormat, DitherOptions, DitherWriteOptions, Palette, Tones, dither};
use bluetile::files::Image;
use bluetile::request::{BitOrderName, tones_for_color};
use bluetile::{Error, Progress, Result};
use clap::Args;

use super::mask_flags::MaskFlags;
use crate::flags::{
    Global, file_path, open_input, open_output, parse_list, pick_format, refuse_terminal,
};

#[derive(Args)]
#[command(after_help = "In packed pixels, black is level 0, and a palette's colours count from 0 \
in the order given. For a display on which 1 is black, use --palette ffffff,000000.

Examples:
  bluetile dither photo.jpg -o bw.png
  bluetile dither photo.jpg --levels 4 --gray --linear -o screen.bin
  bluetile dither photo.jpg --palette 000000,ffffff,ff0000 -o badge.png
  bluetile dither sky.png --levels 32,64,32 --prefix sky -o sky.h")]
pub(crate) struct Command {
    /// An image file, or - for standard input
    image: PathBuf,

    /// Evenly spaced levels, 2 to 256: of grey, or of each channel where a colour image becomes a
    /// PNG. R,G,B gives each channel its own [default: black and white]
    #[arg(long, value_name = "L|R,G,B", allow_hyphen_values = true, value_parser = parse_levels)]
    levels: Option<Tones>,

    /// Levels of grey, also for a colour image
    #[arg(long, alias = "grey")]
    gray: bool,

    /// Mix these colours, 2 to 256
    #[arg(long, value_name = "RRGGBB,…", conflicts_with_all = ["levels", "gray"])]
    palette: Option<Palette>,

    /// Keep the mean light, not the mean of the values as encoded
    #[arg(long)]
    linear: bool,

    #[command(flatten)]
    mask: MaskFlags,

    /// The file to write; its extension picks the format [default: PNG on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The format to write, whatever the extension
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<DitherFormat>,

    /// Bits for each pixel: 1, 2, 4, 8, 16 or 24 [default: the fewest; in a PNG, 8 a channel]
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    bits: Option<u32>,

    /// Which end of a byte takes the first pixel, and which byte of a wider pixel comes first
    /// [default: msb]
    #[arg(long, value_enum, value_name = "ORDER", ignore_case = true)]
    bit_order: Option<BitOrderName>,

    /// The first word of every name in C and Rust source [default: image]
    #[arg(long, value_name = "NAME")]
    prefix: Option<String>,
}

fn parse_levels(text: &str) -> Result<Tones, String> {
    const FORM: &str = "one number or three, as in 4 or 32,64,32";
    let levels = |count| Levels::new(count).map_err(|error| error.to_string());
    if let Ok([count]) = parse_list(text, &[','], FORM) {
        return levels(count).map(Tones::Gray);
    }
    let [red, green, blue] = parse_list(text, &[','], FORM)?.map(levels);
    Ok(Tones::Rgb([red?, green?, blue?]))
}

impl Command {
    pub(super) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("dither")?;
        let path = file_path(self.output.as_deref());
        let known = ".png, .pbm, .bin, .c, .h or .rs";
        let format = pick_format(self.format, path, |path| DitherFormat::from_path(path), known)?;
        if !matches!(format, DitherFormat::C | DitherFormat::Rust) {
            refuse_terminal(path, "a dithered image")?;
        }
        let mut writing = DitherWriteOptions::from(format);
        (writing.bits, writing.prefix) = (self.bits, self.prefix.clone());
        writing.bit_order = self.bit_order.map(Into::into);

        let mut options = DitherOptions::default();
        (options.linear, options.offset, options.seed) =
            (self.linear, self.mask.offset, global.seed);
        options.tones =
            self.palette.clone().map(Tones::Palette).or(self.levels.clone()).unwrap_or_default();
        if self.gray && matches!(options.tones, Tones::Rgb(_)) {
            return Err(Error::Argument("--gray takes one number of --levels, not three".into()));
        }
        writing.check(&options.tones)?;
        let (table, input) = (self.mask.table()?, open_input(&self.image)?);
        let mut output = open_output(path)?;
        let image = Image::read(input)?;
        if let (Some(Tones::Gray(levels)), 3.., false) =
            (&self.levels, image.channels().count(), self.gray)
        {
            options.tones = tones_for_color(*levels, &writing, progress);
        }
        dither(&image, table.mask()?, &options, progress)?.write(
            &mut output,
            &writing,
            progress,
        )?;
        output.commit()
    }
}
