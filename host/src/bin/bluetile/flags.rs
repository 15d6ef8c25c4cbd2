//! The flags that commands share.

mod claims;
mod input;
mod output;
mod shapes;
mod time_limit;
mod values;

use std::path::PathBuf;

use bluetile::files::{Output, ReadOptions, WriteOptions};
pub(crate) use bluetile::request::DEFAULT_COUNT;
use bluetile::request::{place_in, reading_window};
use bluetile::{Amount, Backend, Boundary, PointSet, Progress, Result, Window};
use clap::Args;

pub(crate) use self::claims::{claim_input, claim_output};
pub(crate) use self::input::{
    PointInput, input_name, is_spectrum_name, open_input, read_in_place, read_map, read_spectrum,
    read_upright_map,
};
pub(crate) use self::output::{
    PointOutput, file_path, has_extension, open_output, open_report, open_text, pick_format,
    refuse_terminal,
};
pub(crate) use self::shapes::{RegionFlags, ShapeFlags};
pub(crate) use self::time_limit::TimeLimit;
use self::values::parse_size;
pub(crate) use self::values::{
    TIMES, parse_count, parse_list, parse_millimetres, parse_pixels, parse_seconds, parse_window,
};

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
        bluetile::request::require_cpu(self.backend, job)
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

/// `--bounded` and `--torus`, for a command that makes points.
#[derive(Args)]
pub(crate) struct Edges {
    /// Do not join opposite edges
    #[arg(long)]
    bounded: bool,

    /// Join opposite edges, which is the default for a window or a box
    #[arg(long, conflicts_with_all = ["bounded", "region", "mesh"])]
    torus: bool,
}

impl Edges {
    pub(crate) fn boundary(&self) -> Boundary {
        if self.bounded { Boundary::Bounded } else { Boundary::Torus }
    }
}

/// `-n`, `--radius` and `--spacing`. A command gives them its own help.
#[derive(Args)]
#[group(multiple = false)]
pub(crate) struct AmountFlags {
    #[arg(short = 'n', long, value_name = "N", allow_hyphen_values = true, value_parser = parse_count)]
    count: Option<u64>,

    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    radius: Option<f64>,

    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    spacing: Option<f64>,
}

impl AmountFlags {
    /// What the flags ask for, or else `count` points.
    pub(crate) fn or(&self, count: u64) -> Amount {
        let by_length = self.radius.map(Amount::Radius).or(self.spacing.map(Amount::Spacing));
        by_length.unwrap_or(Amount::Count(self.count.unwrap_or(count)))
    }

    /// Any count or spacing, and any radius, for a command that takes both.
    pub(crate) fn total_and_radius(&self) -> (Option<Amount>, Option<f64>) {
        (self.count.map(Amount::Count).or(self.spacing.map(Amount::Spacing)), self.radius)
    }
}

/// The arguments of a command that reads one point set and writes another.
#[derive(Args)]
pub(crate) struct PointFiles {
    /// The points, or - for standard input
    pub(crate) file: PathBuf,

    /// Carry the file's other columns along, such as IDs
    #[arg(long)]
    keep: bool,

    #[command(flatten)]
    window: WindowFlags,

    #[command(flatten)]
    output: PointOutput,

    #[command(flatten)]
    input: PointInput,
}

impl PointFiles {
    /// Opens the destination, and says how to read.
    pub(crate) fn open(&self) -> Result<(Output, WriteOptions, ReadOptions)> {
        let (output, format) = self.output.open_keeping(self.keep)?;
        let mut reading = self.input.options(self.window.get());
        reading.keep = self.keep;
        Ok((output, format, reading))
    }

    /// The points, in the region or on the mesh that any `shapes` give.
    pub(crate) fn read(
        &self,
        shapes: Option<&ShapeFlags>,
        reading: &ReadOptions,
        progress: &dyn Progress,
    ) -> Result<PointSet> {
        let Some(shapes) = shapes else { return read_in_place(&self.file, reading, progress) };
        shapes.region.check(false)?;
        let Some(shape) = shapes.read(self.window.get(), progress)? else {
            return self.read(None, reading, progress);
        };
        let mut reading = reading.clone();
        reading.window = Some(reading_window(&shape)?);
        let points = read_in_place(&self.file, &reading, progress)?;
        shapes.finish(place_in(points, &shape, &input_name(&self.file))?)
    }
}
