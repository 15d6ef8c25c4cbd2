//! `bluetile points convert`.

use bluetile::files::write_points;
use bluetile::{Progress, Result};
use clap::{Args, Subcommand};

use crate::flags::{Global, PointFiles, ShapeFlags};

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

    /// Turn the points upside down in their window, as for pixel coordinates whose y points down
    #[arg(long, conflicts_with_all = ["region", "mesh"])]
    flip_y: bool,

    #[command(flatten)]
    shapes: ShapeFlags,
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let Self::Convert(Convert { files, flip_y, shapes }) = self;
        global.require_cpu("points convert")?;
        let (mut output, format, mut reading) = files.open()?;
        reading.widen_window = true;
        let points = files.read(Some(&shapes), &reading, progress)?;
        write_points(&if flip_y { points.flipped() } else { points }, &mut output, &format)?;
        output.commit()
    }
}
