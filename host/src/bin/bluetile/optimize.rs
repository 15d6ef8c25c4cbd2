//! `bluetile optimize`.

use std::path::PathBuf;
use std::time::Duration;

use bluetile::files::write_points;
use bluetile::optimize::{DartClass, FpoSearch, Mask, Method, OptimizeOptions, Start, optimize};
use bluetile::request::{AmountRequest, DarkParts, SpaceRequest, check_optimized, note_stretching};
use bluetile::{Domain, PointSet, Progress, Result, Tone};
use clap::{Args, Subcommand};

use crate::flags::{
    AmountFlags, Edges, Global, PointInput, PointOutput, ShapeFlags, TimeLimit, WindowFlags,
    input_name, parse_count, parse_seconds, read_in_place, read_upright_map,
};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// The best points, by iteration
    Optimize(Optimize),
}

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile optimize -n 4096 -o points.png
  bluetile optimize start.csv --method fpo --bounded -o spread.csv
  bluetile optimize --method darts --radius 2.5 --size 200x100 -o trees.csv
  bluetile optimize --method darts --classes oak:8:40,shrub:3 --size 200x100 -o wood.csv
  bluetile optimize wells.csv --fixed -n 500 --method ccvt --disallow lake.png
  bluetile optimize --region county.geojson -n 5000 -o plots.geojson
  bluetile optimize --mesh model.glb -n 10000 -o points.ply")]
#[command(
    mut_arg("count", |flag| flag.help("Exactly N points, those of FILE included [default: as in FILE, or 1024]")),
    mut_arg("radius", |flag| flag.help("darts, and gaussian in space: no two points closer than R, in the window's units, and no room for another. With --density, it holds where the image is black. With -n, darts stop at N points")),
    mut_arg("spacing", |flag| flag.help("One point per D² of area").conflicts_with("count")),
    mut_group("AmountFlags", |group| group.multiple(true)),
)]
pub(crate) struct Optimize {
    /// The points to start from, or - for standard input [default: new ones from the seed]
    file: Option<PathBuf>,

    #[command(flatten)]
    amount: AmountFlags,

    /// How to spread the points
    #[arg(long, value_enum, default_value_t)]
    method: Method,

    #[command(flatten)]
    window: WindowFlags,

    #[command(flatten)]
    shapes: ShapeFlags,

    /// 3 fills a box over the window
    #[arg(long, value_name = "2|3", value_parser = clap::value_parser!(u8).range(2..=3), conflicts_with_all = ["region", "mesh"])]
    dimensions: Option<u8>,

    /// Fill a box whose z runs from 0 to D [default: the window's shorter side]
    #[arg(long, value_name = "D", allow_hyphen_values = true, conflicts_with_all = ["region", "mesh"])]
    depth: Option<f64>,

    /// Cover a sphere of radius R around the origin [default: as FILE, else 1]
    #[arg(long, value_name = "R", allow_negative_numbers = true, conflicts_with_all = ["dimensions", "depth", "region", "mesh", "window", "size", "torus", "bounded"])]
    sphere: Option<Option<f64>>,

    #[command(flatten)]
    edges: Edges,

    /// So many iterations; for fpo and push-pull, at most so many
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    iterations: Option<u32>,

    /// Stop after so many seconds, with the best result so far
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_seconds)]
    time_limit: Option<Duration>,

    /// The least distance between points, in hexagonal spacings [default: fpo 0.925, push-pull
    /// 0.85, darts 0.75]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    conflict_radius: Option<f64>,

    /// darts: classes with radii of their own, as in oak:8:40,shrub:3. The largest goes first, and one
    /// without a count takes its share of -n, or all the room that is left
    #[arg(long, value_name = "NAME:RADIUS[:COUNT],…", value_delimiter = ',', value_parser = parse_class)]
    classes: Vec<DartClass>,

    /// push-pull: the radius of the largest hole, in hexagonal spacings [default: 0.67]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    coverage_radius: Option<f64>,

    /// push-pull: the standard deviation of the cells' areas, over their mean [default: 0.0386]
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true)]
    capacity: Option<f64>,

    /// fpo: where to look for the farthest point [default: hybrid]
    #[arg(long, value_enum)]
    search: Option<FpoSearch>,

    /// Hold the points of FILE in place, or only its first M
    #[arg(long, value_name = "M", requires = "file")]
    fixed: Option<Option<usize>>,

    /// Carry the other columns of FILE along, such as IDs
    #[arg(long, requires = "file")]
    keep: bool,

    /// Keep points off the dark parts of an image that is stretched over the window
    #[arg(long, value_name = "IMAGE")]
    disallow: Option<PathBuf>,

    /// Follow the darkness of an image that is stretched over the window, or is a mesh's texture
    #[arg(long, value_name = "IMAGE")]
    density: Option<PathBuf>,

    #[command(flatten)]
    output: PointOutput,

    #[command(flatten)]
    input: PointInput,
}

fn parse_class(text: &str) -> Result<DartClass, String> {
    let class = |name: &str, radius: &str| match radius.trim().parse() {
        Ok(radius) => Ok(DartClass::new(name.trim(), radius)),
        Err(_) => Err("expected a radius after the name, as in oak:8".to_owned()),
    };
    match text.split(':').collect::<Vec<_>>()[..] {
        [name, radius] => class(name, radius),
        [name, radius, count] => Ok(class(name, radius)?.with_count(parse_count(count.trim())?)),
        _ => Err("expected a name, a radius and perhaps a count, as in oak:8 or oak:8:40".into()),
    }
}

impl Optimize {
    /// The domain, and the points of FILE in it.
    fn start(&self, progress: &dyn Progress) -> Result<(Domain, Option<PointSet>)> {
        self.shapes.region.check(false)?;
        let (window, dimensions, depth) = (self.window.get(), self.dimensions, self.depth);
        let shape = self.shapes.read(window, progress)?;
        let space = SpaceRequest { shape, window, dimensions, depth, sphere: self.sphere };
        let Some(path) = &self.file else { return space.start(None) };
        let read = |window| {
            let mut reading = self.input.options(window);
            reading.keep = self.keep;
            read_in_place(path, &reading, progress)
        };
        space.start(Some((&input_name(path), &read)))
    }
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let Self::Optimize(flags) = self;
        if flags.file.is_none() {
            flags.input.refuse_without("FILE", false)?;
        }
        let limit = TimeLimit::from_now(flags.time_limit);
        let (mut output, format) = flags.output.open_keeping(flags.keep)?;
        let (domain, given) =
            limit.during("reading the points", progress, |progress| flags.start(progress))?;
        let window = domain.window();
        let count = given.as_ref().map(PointSet::len);
        let (total, radius) = flags.amount.total_and_radius();
        let (amount, radius) =
            AmountRequest { total, radius, classes: &flags.classes }.amount_and_radius(count)?;
        let read_darkness = |path| {
            let map = read_upright_map(path, Tone::Darkness);
            let is_stretched = domain == window.into();
            map.inspect(|map| {
                if is_stretched {
                    note_stretching(&input_name(path), map, window, progress)
                }
            })
        };
        let density = flags.density.as_deref().map(read_darkness).transpose()?;
        let mask = flags.disallow.as_deref().map(read_darkness).transpose()?;
        let mask = mask.map(|darkness| DarkParts { darkness, window });

        let mut options = OptimizeOptions::from(flags.method);
        options.boundary = flags.edges.boundary();
        options.seed = global.seed;
        options.backend = global.backend;
        options.iterations = flags.iterations;
        options.time_limit = limit.left();
        options.conflict_radius = flags.conflict_radius;
        options.coverage_radius = flags.coverage_radius;
        options.capacity = flags.capacity;
        options.search = flags.search;
        options.fixed = flags.fixed.and_then(|first| first.or(count)).unwrap_or(0);
        options.disallowed = mask.as_ref().map(|mask| mask as &dyn Mask);
        options.density = density.as_ref();
        options.radius = radius;
        options.classes = &flags.classes;

        check_optimized(&format, (&domain, given.as_ref()), amount, &options)?;
        let start = given.as_ref().map_or(Start::from(&domain), Start::from);
        let result = optimize(start, amount, &options, progress)?;
        if given
            .as_ref()
            .is_some_and(|given| given.xy() == result.points.xy() && given.z() == result.points.z())
        {
            progress.note("no point moved and none was added; -n adds points");
        }
        write_points(&flags.shapes.finish(result.points)?, &mut output, &format)?;
        output.commit()?;
        result.shortfall.map_or(Ok(()), |shortfall| Err(shortfall.into()))
    }
}
