//! `bluetile points convert`.

use std::path::PathBuf;

use bluetile::files::{Input, read_points, write_points};
use bluetile::{Progress, Result};
use clap::{Args, Subcommand};

use crate::flags::{Global, PointInput, PointOutput, WindowFlags};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Write points in another format, or as a picture
    Convert(Convert),
}

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile points convert utk.bin -o points.npy
  bluetile points convert survey.csv --columns east,north,class=species -o trees.svg")]
pub(crate) struct Convert {
    /// The points, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    window: WindowFlags,

    #[command(flatten)]
    output: PointOutput,

    #[command(flatten)]
    input: PointInput,
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let Self::Convert(Convert { file, window, output, input }) = self;
        global.require_cpu("points convert")?;
        let (mut output, options) = output.open()?;
        let mut reading = input.options(window.get());
        reading.widen_window = true;
        write_points(&read_points(Input::open(file)?, &reading, progress)?, &mut output, &options)?;
        output.commit()
    }
}
