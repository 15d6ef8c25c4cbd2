//! `bluetile points convert`.

use bluetile::files::{read_points, write_points};
use bluetile::{Progress, Result};
use clap::{Args, Subcommand};

use crate::flags::{Global, PointFiles, open_input};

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
    #[command(flatten)]
    files: PointFiles,
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let Self::Convert(Convert { files: PointFiles { file, window, output, input } }) = self;
        global.require_cpu("points convert")?;
        let (mut output, options) = output.open()?;
        let mut reading = input.options(window.get());
        reading.widen_window = true;
        write_points(&read_points(open_input(&file)?, &reading, progress)?, &mut output, &options)?;
        output.commit()
    }
}
