//! `bluetile texture render`.

use std::path::PathBuf;

use bluetile::texture::COLOR_MAP;
use bluetile::{Error, Progress, Result};
use clap::Args;

use super::{TilingFlags, read_texture};
use crate::flags::{
    Global, file_path, has_extension, open_output, parse_list, parse_pixels, refuse_terminal,
};

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile texture render grass --size 4096x4096 -o lawn.png
  bluetile texture render rock --size 1024x1024 --offset -1024,0 --map height -o west.png
  bluetile texture render path --size 4096x2048 --weights lawn.png track.png -o park.png")]
pub(crate) struct Command {
    /// A folder from `bluetile texture build`
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// The width and height in pixels
    #[arg(long, value_name = "WxH", value_parser = parse_pixels)]
    size: [u32; 2],

    /// The top left pixel on the endless texture; adjacent windows join exactly
    #[arg(long, value_name = "X,Y", default_value = "0,0", allow_hyphen_values = true, value_parser = parse_offset)]
    offset: [i64; 2],

    /// The map to render
    #[arg(long, value_name = "NAME", default_value = COLOR_MAP)]
    map: String,

    #[command(flatten)]
    tiling: TilingFlags,

    /// The PNG to write [default: standard output]
    #[arg(short, long, value_name = "IMAGE")]
    output: Option<PathBuf>,
}

fn parse_offset(text: &str) -> Result<[i64; 2], String> {
    parse_list(text, &[','], "two whole numbers, as in -512,2048")
}

impl Command {
    pub(super) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let path = file_path(self.output.as_deref());
        if let Some(path) =
            path.filter(|path| path.extension().is_some() && !has_extension(path, "png"))
        {
            return Err(Error::Argument(format!(
                "a texture is written as PNG; rename {} to .png",
                path.display()
            )));
        }
        refuse_terminal(path, "png")?;
        let texture = read_texture(&self.folder, progress)?;
        let request = self.tiling.read(global.seed)?;
        let weights = request.weights(&texture, Some(self.size), progress)?;
        let tiling = request.options(&texture, weights.as_ref())?;
        let mut output = open_output(path)?;
        texture.render_png(&self.map, &tiling, self.offset, self.size, &mut output, progress)?;
        output.commit()
    }
}
