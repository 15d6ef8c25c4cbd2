//! How commands read points and density images.

use std::path::Path;

use bluetile::files::{Columns, DecimalMark, Image, Input, PointFormat, ReadOptions, read_points};
use bluetile::{DensityMap, PointSet, Progress, Result, Tone, Window};
use clap::Args;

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

/// The weights of the image at `path`, top row first, for a lattice whose y points down.
pub(crate) fn read_map(path: &Path, tone: Tone) -> Result<DensityMap> {
    Ok(DensityMap::from_image(&Image::read(Input::open(path)?)?, tone))
}

/// The weights of the image at `path`, upright in a window whose y points up.
pub(crate) fn read_upright_map(path: &Path, tone: Tone) -> Result<DensityMap> {
    read_map(path, tone).map(DensityMap::flipped)
}
