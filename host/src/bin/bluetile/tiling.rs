//! `bluetile tiling` and `pack`.

mod lay;
mod pack;

use std::path::PathBuf;

use bluetile::tiling::{Colors, CornerGrid, GridFormat, GridOptions};
use bluetile::{Progress, Result};
use clap::{Args, Subcommand};

pub(crate) use self::lay::LayFlags;
use crate::flags::{
    Global, TIMES, file_path, open_output, parse_list, pick_format, refuse_terminal,
};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// A corner tiling
    Tiling(lay::Command),
    /// A tile packing: each tile of a set once, on a torus
    Pack(pack::Command),
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        match self {
            Self::Tiling(command) => command.run(global, progress),
            Self::Pack(command) => command.run(global, progress),
        }
    }
}

/// Where and how a command writes corners.
#[derive(Args)]
struct GridOutput {
    /// The file to write: .json, .svg or .png [default: JSON on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The format to write, whatever the extension
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<GridFormat>,

    /// The longer side of a picture [default: about 1024]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pixels: Option<u32>,
}

impl GridOutput {
    fn options(&self) -> Result<GridOptions> {
        let path = file_path(self.output.as_deref());
        let known = ".json, .svg or .png";
        let format = pick_format(self.format, path, |path| GridFormat::from_path(path), known)?;
        if format == GridFormat::Png {
            refuse_terminal(path, "png")?;
        }
        let mut options = GridOptions::from(format);
        options.pixels = self.pixels;
        Ok(options)
    }

    /// Writes what `make` gives. The destination is opened first, so a wrong path fails at once.
    fn write(&self, make: impl FnOnce() -> Result<CornerGrid>) -> Result<()> {
        let (options, mut output) = (self.options()?, open_output(self.output.as_deref())?);
        make()?.write(&mut output, &options)?;
        output.commit()
    }
}

/// A parser for a number of colours up to `most`.
pub(crate) fn colors_up_to(most: u32) -> impl Fn(&str) -> Result<Colors, String> + Clone {
    move |text| {
        let colors = text.parse().ok().filter(|&count| count <= most).map(Colors::new);
        colors
            .and_then(Result::ok)
            .ok_or_else(|| format!("expected 2 to {most} colours, not {text}"))
    }
}

pub(crate) fn parse_pair(text: &str) -> Result<[u8; 2], String> {
    parse_list(text, &[','], "two colours, as in 0,2")
}

pub(crate) fn parse_tiles(text: &str) -> Result<[u32; 2], String> {
    parse_list(text, TIMES, "a width and a height in whole tiles, as in 16x8")
}
