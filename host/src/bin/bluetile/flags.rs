//! The flags that commands share.

use std::path::{Path, PathBuf};

use bluetile::files::{Output, PointFormat, WriteOptions};
use bluetile::{Backend, Error, Result, Window};
use clap::Args;

/// The flags that every command takes.
#[derive(Args)]
#[command(next_help_heading = "Options of every command", next_display_order = 100)]
pub(crate) struct Global {
    /// Picks one of many equally good results
    #[arg(long, global = true, value_name = "S", default_value_t = 0, allow_hyphen_values = true)]
    pub(crate) seed: u64,

    /// Where to compute
    #[arg(long, global = true, value_enum, default_value_t, hide_possible_values = false)]
    pub(crate) backend: Backend,

    /// CPU threads; the result does not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,

    /// No progress bars and no notes
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
}

impl Global {
    /// Refuses `--backend gpu` for a `job` that has no kernel.
    pub(crate) fn require_cpu(&self, job: &str) -> Result<()> {
        if self.backend == Backend::Gpu {
            let message = format!("{job} runs on the CPU only; leave out --backend gpu");
            return Err(Error::Argument(message));
        }
        Ok(())
    }
}

/// `--window` and `--size`.
#[derive(Args)]
pub(crate) struct WindowFlags {
    /// The rectangle that the points live in, in your units
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = parse_window)]
    window: Option<Window>,

    /// Short for --window 0,0,W,H
    #[arg(long, value_name = "WxH", allow_hyphen_values = true, value_parser = parse_size, conflicts_with = "window")]
    size: Option<Window>,
}

impl WindowFlags {
    /// The window, if one was given.
    pub(crate) fn get(&self) -> Option<Window> {
        self.window.or(self.size)
    }
}

/// `N` values between `separators`, which `form` shows to the user.
pub(crate) fn parse_list<T: std::str::FromStr, const N: usize>(
    text: &str,
    separators: &[char],
    form: &str,
) -> Result<[T; N], String> {
    let values: Option<Vec<T>> = text.split(separators).map(|v| v.trim().parse().ok()).collect();
    values.and_then(|values| values.try_into().ok()).ok_or_else(|| format!("expected {form}"))
}

/// What may stand between a width and a height.
pub(crate) const TIMES: &[char] = &['x', 'X', '×'];

pub(crate) fn parse_window(text: &str) -> Result<Window, String> {
    let [x0, y0, x1, y1] = parse_list(text, &[','], "four numbers, as in -1,0,3,2.5")?;
    Window::new([x0, y0], [x1, y1]).map_err(|error| error.to_string())
}

fn parse_size(text: &str) -> Result<Window, String> {
    let size = parse_list(text, TIMES, "a width and a height, as in 1920x1080")?;
    Window::new([0.0; 2], size).map_err(|error| error.to_string())
}

/// A number of points, also as `1e6` or `1_000_000`.
pub(crate) fn parse_count(text: &str) -> Result<u64, String> {
    let digits = text.replace('_', "");
    // `1.000` is one to some and a thousand to others, so a point needs an exponent.
    let scientific = || digits.parse::<f64>().ok().filter(|_| digits.contains(['e', 'E']));
    let whole = || scientific().filter(|n| *n >= 0.0 && n.fract() == 0.0).map(|n| n as u64);
    digits.parse().ok().or_else(whole).ok_or_else(|| "expected a count, as in 4096 or 1e6".into())
}

pub(crate) fn parse_seconds(text: &str) -> Result<std::time::Duration, String> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let limit = seconds.map(|seconds| std::time::Duration::from_secs_f64(seconds.min(1e9)));
    limit.ok_or_else(|| "expected a number of seconds above 0, as in 30 or 0.5".into())
}

/// The file at `path`, or standard output if there is none or it is `-`.
pub(crate) fn open_output(path: Option<&Path>) -> Result<Output> {
    file_path(path).map_or_else(|| Ok(Output::stdout()), Output::create)
}

/// `path`, unless it stands for standard output.
pub(crate) fn file_path(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != Path::new("-"))
}

/// Refuses to send bytes that are no text to a terminal.
pub(crate) fn refuse_terminal(path: Option<&Path>, what: &str) -> Result<()> {
    if file_path(path).is_none() && std::io::IsTerminal::is_terminal(&std::io::stdout()) {
        return Err(Error::Argument(format!("{what} is not text; give -o FILE or use a pipe")));
    }
    Ok(())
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

fn parse_length(text: &str) -> Result<Length, String> {
    let on_paper = |_| parse_millimetres(text).map(Length::Millimetres);
    text.parse().map(Length::Plain).or_else(on_paper).map_err(|_| "expected a number".into())
}

/// A length on paper, which must name its unit.
pub(crate) fn parse_millimetres(text: &str) -> Result<f64, String> {
    let text = text.trim().to_ascii_lowercase();
    let in_unit = |(unit, millimetres): (&str, f64)| {
        Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * millimetres)
    };
    let length = [("mm", 1.0), ("cm", 10.0), ("in", 25.4)].into_iter().find_map(in_unit);
    length
        .filter(|length| length.is_normal() && *length > 0.0)
        .ok_or_else(|| "expected a length above 0 with its unit, as in 180mm, 18cm or 7in".into())
}

impl PointOutput {
    /// Opens the destination. Call it before the work, so that a wrong path fails at once.
    pub(crate) fn open(&self) -> Result<(Output, WriteOptions)> {
        self.open_to_scale(None)
    }

    /// [`open`](Self::open) for a picture that has a size on paper.
    pub(crate) fn open_to_scale(
        &self,
        units_per_mm: Option<f64>,
    ) -> Result<(Output, WriteOptions)> {
        let path = file_path(self.output.as_deref());
        let format = match (self.format, path) {
            (Some(format), _) => format,
            (None, Some(path)) if path.extension().is_some() => PointFormat::from_path(path)
                .ok_or_else(|| {
                    Error::Argument(format!(
                        "the extension of {} names no format; use .csv, .dat, .txt, .rps, .npy, \
                         .json, .svg or .png, or give --format",
                        path.display()
                    ))
                })?,
            (None, _) => PointFormat::Csv,
        };
        if matches!(format, PointFormat::Rps | PointFormat::Npy | PointFormat::Png) {
            refuse_terminal(path, format.name())?;
        }
        let mut options = WriteOptions::from(format);
        options.picture.pixels = self.pixels;
        options.picture.dot_size = match (self.dot_size, units_per_mm) {
            (None, _) => None,
            (Some(Length::Plain(size)), _) => Some(size),
            (Some(Length::Millimetres(size)), Some(scale)) => Some(size * scale),
            (Some(Length::Millimetres(_)), None) => {
                let message = "a dot size on paper needs stipple's --width; or give a plain number";
                return Err(Error::Argument(message.into()));
            }
        };
        Ok((open_output(path)?, options))
    }
}
