//! Where and how commands write.

use std::path::{Path, PathBuf};

use bluetile::analyze::ReportFormat;
use bluetile::files::{Output, PointFormat, WriteOptions};
use bluetile::{Error, Result};
use clap::Args;

use super::{claim_output, parse_millimetres};

/// The file at `path`, or standard output if there is none or it is `-`. It must be no input of the
/// command, and take no other result.
pub(crate) fn open_output(path: Option<&Path>) -> Result<Output> {
    claim_output(path.unwrap_or(Path::new("-")))?;
    file_path(path).map_or_else(|| Ok(Output::stdout()), Output::create)
}

/// [`open_output`] for plain text, whose file must not be named like a picture or a page.
pub(crate) fn open_text(path: Option<&Path>) -> Result<Output> {
    match path.filter(|path| ["png", "svg", "html"].iter().any(|end| has_extension(path, end))) {
        Some(path) => Err(Error::Argument(format!(
            "-o takes plain text here, and {} is named like a picture or a page",
            path.display()
        ))),
        None => open_output(path),
    }
}

/// `path`, unless it stands for standard output.
pub(crate) fn file_path(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != Path::new("-"))
}

/// The format that is `given`, or else the one among the `known` extensions that `path` has.
pub(crate) fn pick_format<F: Default>(
    given: Option<F>,
    path: Option<&Path>,
    from_path: fn(&Path) -> Option<F>,
    known: &str,
) -> Result<F> {
    match (given, path.filter(|path| path.extension().is_some())) {
        (None, Some(path)) => from_path(path).ok_or_else(|| {
            Error::Argument(format!(
                "the extension of {} names no format; use {known}, or give --format",
                path.display()
            ))
        }),
        (given, _) => Ok(given.unwrap_or_default()),
    }
}

/// Refuses to send bytes that are no text to a terminal.
pub(crate) fn refuse_terminal(path: Option<&Path>, what: &str) -> Result<()> {
    if file_path(path).is_none() && std::io::IsTerminal::is_terminal(&std::io::stdout()) {
        return Err(Error::Argument(format!("{what} is not text; give -o FILE or use a pipe")));
    }
    Ok(())
}

pub(crate) fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Opens the destination of `--report`. Call it before the work, so that a wrong path fails at once.
pub(crate) fn open_report(path: &Path) -> Result<(Output, ReportFormat)> {
    let format = ReportFormat::from_path(path).ok_or_else(|| {
        Error::Argument(format!("the report {} must end in .html or .png", path.display()))
    })?;
    Ok((open_output(Some(path))?, format))
}

/// Where and how a command writes points.
#[derive(Args)]
pub(crate) struct PointOutput {
    /// The file to write; its extension picks the format [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The format to write, whatever the extension
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<PointFormat>,

    /// The longer side of a picture [default: 1024 to 2048, by the number of points]
    #[arg(long, value_name = "N")]
    pixels: Option<u32>,

    /// The diameter of a picture's dots, in the window's units [default: 0.4 mean spacings]
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = parse_length)]
    dot_size: Option<Length>,
}

#[derive(Clone, Copy)]
enum Length {
    /// In the window's units.
    Plain(f64),
    Millimetres(f64),
}

impl Length {
    fn in_units(self, units_per_mm: Option<f64>) -> Result<f64> {
        match (self, units_per_mm) {
            (Self::Plain(size), _) => Ok(size),
            (Self::Millimetres(size), Some(scale)) => Ok(size * scale),
            (Self::Millimetres(_), None) => {
                let message = "a dot size on paper needs stipple's --width; or give a plain number";
                Err(Error::Argument(message.into()))
            }
        }
    }
}

fn parse_length(text: &str) -> Result<Length, String> {
    let on_paper = |_| parse_millimetres(text).map(Length::Millimetres);
    text.parse().map(Length::Plain).or_else(on_paper).map_err(|_| "expected a number".into())
}

impl PointOutput {
    /// [`open`](Self::open) for a command that may be told to `keep` the other columns.
    pub(crate) fn open_keeping(&self, keep: bool) -> Result<(Output, WriteOptions)> {
        let (output, options) = self.open()?;
        if keep && matches!(options.format, PointFormat::Svg | PointFormat::Png) {
            return Err(Error::Argument("a picture has no columns; leave out --keep".into()));
        }
        Ok((output, options))
    }

    /// Takes `--dot-size` out, in the window's units, for a command that has its own use for it.
    pub(crate) fn take_dot_size(&mut self, units_per_mm: Option<f64>) -> Result<Option<f64>> {
        self.dot_size.take().map(|size| size.in_units(units_per_mm)).transpose()
    }

    /// Opens the destination. Call it before the work, so that a wrong path fails at once.
    pub(crate) fn open(&self) -> Result<(Output, WriteOptions)> {
        let path = file_path(self.output.as_deref());
        let known = PointFormat::EXTENSIONS;
        let format = pick_format(self.format, path, |path| PointFormat::from_path(path), known)?;
        if matches!(
            format,
            PointFormat::Rps | PointFormat::Npy | PointFormat::Ply | PointFormat::Png
        ) {
            refuse_terminal(path, format.name())?;
        }
        let is_picture = matches!(format, PointFormat::Svg | PointFormat::Png);
        if !is_picture && (self.pixels.is_some() || self.dot_size.is_some()) {
            let message = "--pixels and --dot-size are for pictures; write an .svg or a .png";
            return Err(Error::Argument(message.into()));
        }
        let mut options = WriteOptions::from(format);
        options.picture.pixels = self.pixels;
        options.picture.dot_size = self.dot_size.map(|size| size.in_units(None)).transpose()?;
        Ok((open_output(path)?, options))
    }
}
