//! `bluetile synth`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bluetile::analyze::{Abscissa, Curve};
use bluetile::files::{read_point_sets, write_points};
use bluetile::synth::{
    Correlation, Domain, ExampleOptions, SynthOptions, match_correlation, match_spectrum,
};
use bluetile::{Boundary, Classes, Error, PointSet, Progress, Result, Tone, Window};
use clap::{ArgGroup, Args, Subcommand};

use crate::flags::{
    Global, PointInput, PointOutput, RegionFlags, ShapeFlags, TimeLimit, WindowFlags, check_format,
    check_output, is_spectrum_name, note_stretching, open_input, open_report, parse_count,
    parse_seconds, parse_window, place_in, read_spectrum, read_upright_map,
};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Points that match an example, a pair correlation or a spectrum
    Synth(Box<Synth>),
}

#[derive(Args)]
#[command(group(ArgGroup::new("target").args(["example", "pcf", "spectrum"]).required(true).multiple(true)))]
#[command(after_help = "Examples:
  bluetile synth --example trees.csv --example-window 0,0,200,200 -n 100000 -o forest.csv
  bluetile synth --spectrum step -n 4096 -o step.png --report step.html
  bluetile synth --spectrum green:frequency=0.3 --density photo.jpg -n 20000 -o dots.svg")]
pub(crate) struct Synth {
    /// Exactly N points [default: by the example's density, else 1024]
    #[arg(short = 'n', long, value_name = "N", allow_hyphen_values = true, value_parser = parse_count)]
    count: Option<u64>,

    #[command(flatten)]
    window: WindowFlags,

    #[command(flatten)]
    shapes: ShapeFlags,

    /// 3 fills a box, and 2 the plane [default: as the example]
    #[arg(long, value_name = "2|3", value_parser = clap::value_parser!(u8).range(2..=3))]
    dimensions: Option<u8>,

    /// Fill a box whose z runs from 0 to D [default: the window's shorter side]
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    depth: Option<f64>,

    /// Cover a sphere of radius R [default: by the example's density, else 1]
    #[arg(long, value_name = "R", allow_negative_numbers = true, conflicts_with_all = ["dimensions", "depth"])]
    sphere: Option<Option<f64>>,

    /// Follow the darkness of an image that is stretched over the window, or is a mesh's texture
    #[arg(long, value_name = "IMAGE")]
    density: Option<PathBuf>,

    /// No two points closer than D, in the window's units; 0 for no limit [default: the example's]
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    min_distance: Option<f64>,

    /// Move these points instead of making new ones
    #[arg(long, value_name = "FILE", conflicts_with = "count")]
    start: Option<PathBuf>,

    /// The most steps of descent [default: 400]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    iterations: Option<u32>,

    /// Stop after so many seconds, with the best result so far
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_seconds)]
    time_limit: Option<Duration>,

    /// Plot the result over the target, as .html or .png
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,

    #[command(flatten)]
    output: PointOutput,

    #[command(flatten)]
    correlation: CorrelationFlags,

    #[command(flatten)]
    spectrum: SpectrumFlags,

    #[command(flatten)]
    input: PointInput,
}

#[derive(Args)]
#[command(next_help_heading = "Matching a pair correlation")]
struct CorrelationFlags {
    /// Points to imitate; give it again to pool several examples
    #[arg(long, value_name = "FILE")]
    example: Vec<PathBuf>,

    /// The rectangle that was surveyed; once for all examples, or once for each
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = parse_window, requires = "example")]
    example_window: Vec<Window>,

    /// The polygons that were surveyed; once for all examples, or once for each
    #[arg(long, value_name = "FILE", requires = "example", conflicts_with = "example_torus")]
    example_region: Vec<PathBuf>,

    /// Match the example's offsets in every direction, and not only their lengths
    #[arg(long, requires = "example", conflicts_with_all = ["pcf", "blend"])]
    directional: bool,

    /// The examples wrap around, and need no edge correction
    #[arg(long, requires = "example")]
    example_torus: bool,

    /// A pcf.csv from `analyze --curves`, or two columns: distance in hexagonal spacings, and value
    #[arg(long, value_name = "FILE")]
    pcf: Vec<PathBuf>,

    /// The length of a hexagonal spacing, for a typed curve in other units
    #[arg(long, value_name = "D", allow_hyphen_values = true, requires = "pcf")]
    pcf_spacing: Option<f64>,

    /// Go this share of the way, from 0 to 1, from the first example or curve to the second
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    blend: Option<f64>,

    /// The width of the estimate's kernel in hexagonal spacings; 0 for a curve that is exact
    /// [default: 0.25, and 0 for a typed curve]
    #[arg(long, value_name = "SIGMA", allow_hyphen_values = true)]
    kernel: Option<f64>,

    /// Scale the curves to end at 1, so that the output has no patches of other density
    #[arg(long)]
    even: bool,

    /// How far to follow the examples, in hexagonal spacings [default: 4]
    #[arg(long, value_name = "R", allow_hyphen_values = true, requires = "example")]
    range: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Matching a spectrum")]
struct SpectrumFlags {
    /// blue, step, green, pink or magenta, with settings as in pink:width=0.1,peak=20; a table of
    /// frequency in cycles per mean spacing and power; or an image with zero frequency in the middle
    #[arg(long, value_name = "NAME|FILE", conflicts_with_all = ["example", "pcf", "blend", "kernel", "even", "example_window", "example_region", "directional", "example_torus", "range", "pcf_spacing"])]
    spectrum: Option<PathBuf>,

    /// The frequency at the edge of a spectrum image, in cycles per mean spacing [default: 2]
    #[arg(long, value_name = "F", allow_hyphen_values = true, conflicts_with_all = ["example", "pcf"])]
    spectrum_range: Option<f64>,

    /// How far points act on each other, in mean spacings; more resolves finer detail [default:
    /// 10, or 6 with --density]
    #[arg(long, value_name = "R", allow_hyphen_values = true, conflicts_with_all = ["example", "pcf"])]
    reach: Option<f64>,
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let Self::Synth(flags) = self;
        if flags.start.is_none() && flags.correlation.example.is_empty() {
            let is_named = flags.spectrum.spectrum.as_deref().is_some_and(is_spectrum_name);
            flags.input.refuse_without("--example or --start", !is_named)?;
        }
        let limit = TimeLimit::from_now(flags.time_limit);
        let (mut output, format) = flags.output.open()?;
        let report = flags.report.as_deref().map(open_report).transpose()?;
        let read_darkness = |path| read_upright_map(path, Tone::Darkness);
        let density = flags.density.as_deref().map(read_darkness).transpose()?;
        flags.shapes.region.check(!flags.correlation.example_region.is_empty())?;
        let shape = limit.during("reading the domain", progress, |progress| {
            flags.shapes.read(flags.window.get(), progress)
        })?;
        shape.iter().try_for_each(|shape| check_format(&format, shape))?;
        let window = flags.window.get().filter(|_| shape.is_none());
        let start = limit.during("reading the points", progress, |progress| {
            let window = shape.as_ref().map(|shape| shape.window()).or(window);
            flags.start.as_ref().map(|path| flags.input.read(path, window, progress)).transpose()
        })?;
        // Without a window, the output takes the image's proportions.
        let fixed_window =
            window.or(start.as_ref().map(PointSet::window)).filter(|_| shape.is_none());
        if let (Some(path), Some(map), Some(window)) = (&flags.density, &density, fixed_window) {
            note_stretching(path, map, window, progress);
        }

        let mut options = SynthOptions::default();
        options.count = flags.count;
        options.window = window;
        options.domain = flags.domain()?;
        options.region = shape.as_ref().and_then(|shape| shape.region());
        options.mesh = shape.as_ref().and_then(|shape| shape.mesh());
        options.density = density.as_ref();
        options.start = start.as_ref();
        options.min_distance = flags.min_distance;
        options.reach = flags.spectrum.reach;
        options.iterations = flags.iterations;
        options.seed = global.seed;
        options.backend = global.backend;
        let domain = options.domain;
        let check = |example: Option<&PointSet>| {
            let mut like = PointSet::new(window.unwrap_or_default(), Vec::new())?;
            let is_solid = shape.is_none() && example.is_some_and(|example| example.z().is_some());
            if domain.map_or(is_solid, |domain| domain != Domain::Plane) {
                like = like.with_z(Vec::new())?;
            }
            if let Some(classes) = example.and_then(PointSet::classes) {
                like = like.with_classes(Classes::new(classes.names().into(), Vec::new())?)?;
            }
            // Without a window, the output's shape and so the picture's are not known yet.
            let known = if window.is_some() { format.clone() } else { format.format.into() };
            check_output(&known, Some(&like), like.window(), flags.count.unwrap_or(1))
        };
        let result = if let Some(spectrum) = &flags.spectrum.spectrum {
            check(None)?;
            let range = flags.spectrum.spectrum_range;
            let target = read_spectrum(spectrum, range, &flags.input.options(None), progress)?;
            options.time_limit = limit.left();
            match_spectrum(&target, &options, progress)?
        } else {
            let target = limit.during("measuring the example", progress, |progress| {
                flags.correlation.target(&flags.input, &flags.shapes.region, check, progress)
            })?;
            options.time_limit = limit.left();
            let target = if flags.correlation.even { target.levelled() } else { target };
            match_correlation(&target, &options, progress)?
        };

        write_points(&flags.shapes.finish(result.points.clone())?, &mut output, &format)?;
        if let Some((mut report, format)) = report {
            result.write_report(&mut report, format)?;
            report.commit()?;
        }
        output.commit()?;
        if let Some(shortfall) = &result.shortfall {
            return Err(Error::Unreached(format!("{shortfall}; wrote {}", result.summary())));
        }
        progress.note(&result.summary());
        Ok(())
    }
}

impl Synth {
    fn domain(&self) -> Result<Option<Domain>> {
        Ok(match (self.sphere, self.dimensions, self.depth) {
            (Some(radius), ..) => Some(Domain::Sphere { radius }),
            (_, Some(2), Some(_)) => {
                return Err(Error::Argument("the plane has no depth; leave out --depth".into()));
            }
            (_, Some(2), None) => Some(Domain::Plane),
            (_, None, None) => None,
            (_, _, depth) => Some(Domain::Box { depth }),
        })
    }
}

impl CorrelationFlags {
    /// `check` sees the first example, if there is one, before anything is learnt from it.
    fn target(
        &self,
        input: &PointInput,
        regions: &RegionFlags,
        check: impl Fn(Option<&PointSet>) -> Result<()>,
        progress: &dyn Progress,
    ) -> Result<Correlation> {
        let (examples, curves) = (self.example.len(), self.pcf.len());
        let fault = match self.blend {
            _ if ![0, 1, examples].contains(&self.example_window.len()) => {
                Some("give --example-window once, or once for each example")
            }
            _ if ![0, 1, examples].contains(&self.example_region.len()) => {
                Some("give --example-region once, or once for each example")
            }
            Some(_) if examples + curves != 2 => {
                Some("--blend takes exactly two examples or curves")
            }
            None if curves > 0 && examples + curves > 1 => {
                Some("a curve can only be blended with one other target; give --blend 0.5")
            }
            _ if self.pcf_spacing.is_some_and(|spacing| !(1e-100..1e100).contains(&spacing)) => {
                Some("--pcf-spacing must be a length above 0")
            }
            _ => None,
        };
        fault.map_or(Ok(()), |message| Err(Error::Argument(message.into())))?;
        let read = |(index, path): (usize, &PathBuf)| {
            let window = self.example_window.get(index).or(self.example_window.first()).copied();
            let outline = self.example_region.get(index).or(self.example_region.first());
            let region =
                outline.map(|outline| regions.read_other(outline, window, progress)).transpose()?;
            let window = region.as_ref().map(|region| region.window()).or(window);
            let sets = read_point_sets(open_input(path)?, &input.options(window), progress)?;
            let Some(region) = region.map(bluetile::Domain::from) else { return Ok(sets) };
            sets.into_iter().map(|set| place_in(set, &region, path)).collect()
        };
        let files: Vec<_> = self.example.iter().enumerate().map(read).collect::<Result<_>>()?;
        check(files.iter().flatten().next())?;
        let Some(share) = self.blend else {
            return match self.pcf.first() {
                Some(path) => self.curve(path, input, progress),
                None => self.learn(&files.concat(), &self.example, progress),
            };
        };
        let learn =
            |(sets, path): (&Vec<_>, _)| self.learn(sets, std::slice::from_ref(path), progress);
        let curves = self.pcf.iter().map(|path| self.curve(path, input, progress));
        let two: Vec<_> =
            files.iter().zip(&self.example).map(learn).chain(curves).collect::<Result<_>>()?;
        two[0].blend(&two[1], share, progress)
    }

    fn learn(
        &self,
        examples: &[PointSet],
        paths: &[PathBuf],
        progress: &dyn Progress,
    ) -> Result<Correlation> {
        let mut options = ExampleOptions::default();
        options.boundary = if self.example_torus { Boundary::Torus } else { Boundary::Bounded };
        options.kernel = self.kernel.unwrap_or(options.kernel);
        options.directional = self.directional;
        options.range = self.range.unwrap_or(options.range);
        let target = Correlation::from_examples(examples, &options, progress);
        if let ([_], [path]) = (examples, paths) { blame(target, path) } else { target }
    }

    fn curve(
        &self,
        path: &Path,
        input: &PointInput,
        progress: &dyn Progress,
    ) -> Result<Correlation> {
        // These have the columns of a pair correlation, and only their names tell them from one.
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if ["ripley_k", "irregularity_curve"].iter().any(|other| name.starts_with(other)) {
            let path = path.display();
            progress.note(&format!(
                "{path} is read as a pair correlation, which analyze calls pcf.csv"
            ));
        }
        let mut curve =
            Curve::read(open_input(path)?, Abscissa::Distance, &input.options(None), progress)?;
        // Only `analyze` writes the unit into a file, and its curves are estimates.
        let typed = curve.unit == 1.0;
        if !typed && self.pcf_spacing.is_some() {
            progress.note(&format!(
                "{} states its own spacing, so --pcf-spacing does not apply to it",
                path.display()
            ));
        }
        let usual = if typed { 0.0 } else { ExampleOptions::default().kernel };
        let kernel = Some(self.kernel.unwrap_or(usual)).filter(|&kernel| kernel != 0.0);
        let spacing = if typed { self.pcf_spacing } else { Some(curve.unit) };
        curve.unit = spacing.unwrap_or(1.0);
        let target = Correlation::from_knots(&Vec::from_iter(curve.natural()), kernel);
        let target = blame(target.map_err(with_spacing_flag), path)?;
        if let Some(spacing) = spacing { target.with_spacing(spacing) } else { Ok(target) }
    }
}

/// Adds the way out to a complaint that a curve may be in other units.
fn with_spacing_flag(error: Error) -> Error {
    match error {
        Error::Input { name, cause, .. } if cause.contains("other units") => {
            Error::input(name, cause + ", as --pcf-spacing does")
        }
        other => other,
    }
}

/// Puts the file's name into a complaint about its content.
fn blame<T>(result: Result<T>, path: &Path) -> Result<T> {
    result.map_err(|error| match error {
        Error::Input { cause, .. } if path == Path::new("-") => {
            Error::input("standard input", cause)
        }
        Error::Input { cause, .. } => Error::input(path.display(), cause),
        other => other,
    })
}
