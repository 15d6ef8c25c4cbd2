//! `bluetile points convert`, and the flags of every command that reads points.

use std::path::{Path, PathBuf};

use bluetile::files::{
    Columns, DecimalMark, Input, PointFormat, ReadOptions, read_points, write_points,
};
use bluetile::{PointSet, Progress, Result, Window};
use clap::{Args, Subcommand};

use crate::flags::{Global, PointOutput, WindowFlags};

/// How a command reads points.
#[derive(Args)]
pub(crate) struct PointInput {
    /// The columns to read, by name or number from 1: X,Y[,z=Z][,class=C] [default: by their names]
    #[arg(long, value_name = "X,Y,…", help_heading = "Reading points")]
    columns: Option<Columns>,

    /// The format to read, whatever the extension
    #[arg(
        long,
        value_enum,
        value_name = "FORMAT",
        ignore_case = true,
        hide_possible_values = true,
        help_heading = "Reading points"
    )]
    input_format: Option<PointFormat>,

    /// The encoding of text, such as shift_jis [default: by the byte-order mark, else UTF-8]
    #[arg(long, value_name = "NAME", help_heading = "Reading points")]
    encoding: Option<String>,

    /// The decimal mark, where 1,234 leaves it in doubt
    #[arg(long, value_enum, value_name = "MARK", help_heading = "Reading points")]
    decimal: Option<DecimalMark>,
}

impl PointInput {
    /// The options for points that live in `window`, if that is known.
    pub(crate) fn options(&self, window: Option<Window>) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.input_format;
        options.window = window;
        options.columns.clone_from(&self.columns);
        options.encoding.clone_from(&self.encoding);
        options.decimal = self.decimal;
        options
    }

    /// The one point set in the file at `path`, or on standard input for `-`.
    pub(crate) fn read(
        &self,
        path: &Path,
        window: Option<Window>,
        progress: &dyn Progress,
    ) -> Result<PointSet> {
        read_points(Input::open(path)?, &self.options(window), progress)
    }
}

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
        write_points(&input.read(&file, window.get(), progress)?, &mut output, &options)?;
        output.commit()
    }
}
