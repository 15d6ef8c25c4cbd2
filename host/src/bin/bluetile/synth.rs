//! `bluetile synth`.

use std::path::PathBuf;
use std::time::Duration;

use bluetile::analyze::{Abscissa, Curve};
use bluetile::files::{read_point_sets, write_points};
use bluetile::request::{
    TargetRequest, check_synthesized, note_stretching, place_in, synth_domain,
};
use bluetile::synth::{Correlation, SynthOptions, match_correlation, match_spectrum};
use bluetile::{Error, PointSet, Progress, Result, Tone, Window};
use clap::{ArgGroup, Args, Subcommand};

use crate::flags::{
    Global, PointInput, PointOutput, RegionFlags, ShapeFlags, TimeLimit, WindowFlags, input_name,
    is_spectrum_name, open_input, open_report, parse_count, parse_seconds, parse_window,
    read_spectrum, read_upright_map,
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

    /// Start from these points; -n adds more
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,

    /// Hold the points of --start in place, or only its first M, and make the rest around them
    #[arg(long, value_name = "M", requires = "start")]
    fixed: Option<Option<usize>>,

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
        let window = flags.window.get().filter(|_| shape.is_none());
        let start = limit.during("reading the points", progress, |progress| {
            let window = shape.as_ref().map(|shape| shape.window()).or(window);
            flags.start.as_ref().map(|path| flags.input.read(path, window, progress)).transpose()
        })?;
        // Without a window, the output takes the image's proportions.
        let fixed_window =
            window.or(start.as_ref().map(PointSet::window)).filter(|_| shape.is_none());
        if let (Some(path), Some(map), Some(window)) = (&flags.density, &density, fixed_window) {
            note_stretching(&input_name(path), map, window, progress);
        }

        let mut options = SynthOptions::default();
        options.count = flags.count;
        options.window = window;
        options.domain = synth_domain(flags.sphere, flags.dimensions, flags.depth)?;
        options.region = shape.as_ref().and_then(|shape| shape.region());
        options.mesh = shape.as_ref().and_then(|shape| shape.mesh());
        options.density = density.as_ref();
        options.start = start.as_ref();
        let given = start.as_ref().map_or(0, PointSet::len);
        options.fixed = flags.fixed.map_or(0, |first| first.unwrap_or(given));
        options.min_distance = flags.min_distance;
        options.reach = flags.spectrum.reach;
        options.iterations = flags.iterations;
        options.seed = global.seed;
        options.backend = global.backend;
        let check = |example: Option<&PointSet>| {
            check_synthesized(&format, shape.as_ref(), example, &options)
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

impl CorrelationFlags {
    /// `check` sees the first example, if there is one, before anything is learnt from it.
    fn target(
        &self,
        input: &PointInput,
        regions: &RegionFlags,
        check: impl Fn(Option<&PointSet>) -> Result<()>,
        progress: &dyn Progress,
    ) -> Result<Correlation> {
        let mut request = TargetRequest {
            pcf_spacing: self.pcf_spacing,
            blend: self.blend,
            kernel: self.kernel,
            range: self.range,
            example_torus: self.example_torus,
            directional: self.directional,
            even: self.even,
            ..TargetRequest::default()
        };
        let count = self.example.len();
        let windows =
            TargetRequest::outline_of_each("example_window", &self.example_window, count)?;
        let outlines =
            TargetRequest::outline_of_each("example_region", &self.example_region, count)?;
        request.check(count, self.pcf.len())?;
        for ((path, window), outline) in self.example.iter().zip(windows).zip(outlines) {
            let read = |outline: &PathBuf| regions.read_other(outline, window.copied(), progress);
            let region = outline.map(read).transpose()?.map(bluetile::Domain::from);
            let window = region.as_ref().map(|region| region.window()).or(window.copied());
            let mut sets = read_point_sets(open_input(path)?, &input.options(window), progress)?;
            let name = input_name(path);
            if let Some(region) = &region {
                let placed = sets.into_iter().map(|set| place_in(set, region, &name));
                sets = placed.collect::<Result<_>>()?;
            }
            request.examples.push((name, sets));
        }
        check(request.examples.first().and_then(|(_, sets)| sets.first()))?;
        for path in &self.pcf {
            let (file, reading) = (open_input(path)?, input.options(None));
            let curve = Curve::read(file, Abscissa::Distance, &reading, progress)?;
            request.curves.push((input_name(path), curve));
        }
        request.correlation(progress)
    }
}
