//! `bluetile tiling` and `pack`.

mod lay;
mod pack;

use std::path::PathBuf;

use bluetile::tiling::{Colors, CornerGrid, GridFormat};
use bluetile::{Error, Progress, Result};
use clap::{Args, Subcommand};

pub(crate) use self::lay::LayFlags;
use crate::flags::{Global, TIMES, file_path, open_output, parse_list, refuse_terminal};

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
    /// Writes what `make` gives. The destination is opened first, so a wrong path fails at once.
    fn write(&self, make: impl FnOnce() -> Result<CornerGrid>) -> Result<()> {
        let path = file_path(self.output.as_deref());
        let format = match (self.format, path.filter(|path| path.extension().is_some())) {
            (None, Some(path)) => GridFormat::from_path(path).ok_or_else(|| {
                let path = path.display();
                Error::Argument(format!(
                    "{path} is no .json, .svg or .png; rename it or give --format"
                ))
            })?,
            (format, _) => format.unwrap_or_default(),
        };
        if format == GridFormat::Png {
            refuse_terminal(path, "png")?;
        }
        let mut output = open_output(path)?;
        make()?.write(&mut output, format, self.pixels)?;
        output.commit()
    }
}

pub(crate) fn parse_colors(text: &str) -> Result<Colors, String> {
    let count = text.parse().map_err(|_| format!("expected a number from 2 to {}", Colors::MAX))?;
    Colors::new(count).map_err(|error| error.to_string())
}

pub(crate) fn parse_pair(text: &str) -> Result<[u8; 2], String> {
    parse_list(text, &[','], "two colours, as in 0,2")
}

pub(crate) fn parse_tiles(text: &str) -> Result<[u32; 2], String> {
    parse_list(text, TIMES, "a width and a height in whole tiles, as in 16x8")
}
