//! `bluetile mask`.

use std::path::PathBuf;

use bluetile::dither::{MaskFormat, MaskImageOptions, mask_image, write_mask};
use bluetile::{Progress, Result};
use clap::Args;

use super::mask_flags::MaskFlags;
use crate::flags::{Global, file_path, open_output, parse_pixels, pick_format, refuse_terminal};

#[derive(Args)]
#[command(after_help = "Thresholds go from 0 to 255. To dither, turn a pixel on where its value, \
from 0 to 1, is above (threshold + 0.5) / 256.

Examples:
  bluetile mask --size 1920x1080 -o mask.png
  bluetile mask --seamless --channels 4 -o texture.png
  bluetile mask --size 512x512 --offset -512,0 --seed 3 -o frame3.npy")]
pub(crate) struct Command {
    /// The width and height in pixels [default with --seamless: every tile once]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true, required_unless_present = "seamless", value_parser = parse_pixels)]
    size: Option<[u32; 2]>,

    #[command(flatten)]
    mask: MaskFlags,

    /// Uncorrelated masks in one image, 1 to 4
    #[arg(long, value_name = "K", default_value_t = 1, allow_hyphen_values = true)]
    channels: u32,

    /// Make opposite edges fit, for a texture that repeats
    #[arg(long)]
    seamless: bool,

    /// The file to write; its extension picks the format [default: PNG on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The format to write, whatever the extension
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<MaskFormat>,
}

impl Command {
    pub(super) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("mask")?;
        let path = file_path(self.output.as_deref());
        let format =
            pick_format(self.format, path, |path| MaskFormat::from_path(path), ".png or .npy")?;
        refuse_terminal(path, "a mask")?;
        let table = self.mask.table()?;
        let mut output = open_output(path)?;
        let mut options = MaskImageOptions::default();
        (options.size, options.offset) = (self.size, self.mask.offset);
        (options.channels, options.seamless, options.seed) =
            (self.channels, self.seamless, global.seed);
        let image = mask_image(table.mask()?, &options, progress)?;
        write_mask(&image, &mut output, format, progress)?;
        output.commit()
    }
}
