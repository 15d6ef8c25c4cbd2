//! How commands read points, density images and spectra.

use std::path::Path;

use bluetile::files::{Columns, DecimalMark, Image, Input, PointFormat, ReadOptions, read_points};
use bluetile::request::named_spectrum;
use bluetile::synth::Spectrum;
use bluetile::{DensityMap, Error, PointSet, Progress, Result, Silent, Tone, Window};
use clap::Args;

use super::{claim_input, file_path};

/// What messages call the input at `path`.
pub(crate) fn input_name(path: &Path) -> String {
    file_path(Some(path)).map_or_else(|| "standard input".into(), |path| path.display().to_string())
}

/// The file at `path`, or standard input for `-`. No result may then go to that file.
pub(crate) fn open_input(path: &Path) -> Result<Input<'static>> {
    claim_input(path)?;
    open_unclaimed(path)
}

fn open_unclaimed(path: &Path) -> Result<Input<'static>> {
    file_path(Some(path)).map_or_else(|| Ok(Input::stdin()), Input::open)
}

/// The points at `path`, for a command whose result is a new form of them and may replace them.
pub(crate) fn read_in_place(
    path: &Path,
    options: &ReadOptions,
    progress: &dyn Progress,
) -> Result<PointSet> {
    read_points(open_unclaimed(path)?, options, progress)
}

/// How a command reads points.
#[derive(Args)]
pub(crate) struct PointInput {
    /// The columns to read, by name or number from 1: X,Y[,z=Z][,class=C][,set=S] [default: by their names]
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

    /// The encoding of text, such as shift_jis [default: by the byte-order mark, else UTF-8 if it
    /// is that, else Windows-1252]
    #[arg(long, value_name = "NAME", help_heading = "Reading points")]
    encoding: Option<String>,

    /// The decimal mark, where 1,234 leaves it in doubt
    #[arg(long, value_enum, value_name = "MARK", help_heading = "Reading points")]
    decimal: Option<DecimalMark>,
}

impl PointInput {
    /// Refuses these flags where there is no file for them, which `file` would have named.
    /// Those for text stay if the command `reads_curve`.
    pub(crate) fn refuse_without(&self, file: &str, reads_curve: bool) -> Result<()> {
        let given = [
            ("--columns", self.columns.is_some()),
            ("--input-format", self.input_format.is_some()),
            ("--encoding", self.encoding.is_some() && !reads_curve),
            ("--decimal", self.decimal.is_some() && !reads_curve),
        ];
        given.iter().find(|(_, is_given)| *is_given).map_or(Ok(()), |(flag, _)| {
            Err(Error::Argument(format!(
                "{flag} is for reading points; give {file}, or leave it out"
            )))
        })
    }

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
        read_points(open_input(path)?, &self.options(window), progress)
    }
}

/// Whether `--spectrum` gives a name, with any parameters, and not a file.
pub(crate) fn is_spectrum_name(text: &Path) -> bool {
    let text = text.to_string_lossy();
    let name = text.split(':').next().unwrap_or_default().trim();
    Spectrum::NAMES.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// The target that `--spectrum` and `--spectrum-range` give.
pub(crate) fn read_spectrum(
    name_or_file: &Path,
    image_range: Option<f64>,
    options: &ReadOptions,
    progress: &dyn Progress,
) -> Result<Spectrum> {
    let text = name_or_file.to_string_lossy();
    if is_spectrum_name(name_or_file) {
        return named_spectrum(&text, image_range);
    }
    if text == "-" || text.contains(['.', '/', '\\']) || name_or_file.exists() {
        return Spectrum::read(open_input(name_or_file)?, image_range, options, progress);
    }
    let names = Spectrum::NAMES.join(", ");
    Err(Error::Argument(format!("the spectrum {text:?} is no file, and none of {names}")))
}

/// The weights of the image at `path`, top row first, for a lattice whose y points down.
pub(crate) fn read_map(path: &Path, tone: Tone) -> Result<DensityMap> {
    DensityMap::from_tones(&Image::read(open_input(path)?)?, &tone.into(), &Silent)
}

/// The weights of the image at `path`, upright in a window whose y points up.
pub(crate) fn read_upright_map(path: &Path, tone: Tone) -> Result<DensityMap> {
    read_map(path, tone).map(DensityMap::flipped)
}
