//! `bluetile sample`.

mod scatter;

use std::path::PathBuf;

use bluetile::files::write_points_with;
use bluetile::request::{SamplerName, SamplerRequest};
use bluetile::sample::{
    Directions, EnvironmentMap, Method, Profile, Sample, SobolSamples, TilingKind, in_region,
};
use bluetile::{Amount, Error, Progress, Result};
use clap::Args;

use self::scatter::ScatterFlags;
use crate::flags::{
    AmountFlags, DEFAULT_COUNT, Global, PointOutput, RegionFlags, WindowFlags, open_input,
    parse_pixels,
};

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile sample -n 4096 -o points.png
  bluetile sample --method aa --profile green --size 16x9 -n 5000 -o clusters.svg
  bluetile sample --radius 2.5 --window -100,0,100,50 --seed 7 -o trees.csv
  bluetile sample --density forest.png --size 800x600 --radius 2 --ids -o trees.csv
  bluetile sample --method sobol -n 4096 --dimensions 12 -o samples.npy
  bluetile sample --method sobol -n 4 --dimensions 8 --screen 640x360 -o screen.npy
  bluetile sample --environment sky.hdr -n 256 -o lights.csv")]
#[command(
    mut_arg("count", |flag| flag.help("Exactly N points [default: 1024, or 1 for each pixel of --screen]")),
    mut_arg("radius", |flag| flag.help("No two points closer than R; adjacent windows join exactly")),
    mut_arg("spacing", |flag| flag.help("One point per D² of area; adjacent windows join exactly")),
)]
pub(crate) struct Command {
    #[command(flatten)]
    amount: AmountFlags,

    #[command(flatten)]
    window: WindowFlags,

    #[command(flatten)]
    region: RegionFlags,

    /// The kind of points [default: ldbn, or the kind of --table or --profile, or scatter with
    /// --density, --ids or --layers, or sobol with --dimensions, --screen or --environment]
    #[arg(long, value_enum)]
    method: Option<SamplerName>,

    /// A built-in table [default: blue]
    #[arg(long, value_enum, value_name = "P", conflicts_with = "table")]
    profile: Option<Profile>,

    /// A table from `bluetile bake`
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,

    /// How corner tiles are laid out [default: hash]
    #[arg(long, value_enum, value_name = "METHOD")]
    tiling: Option<TilingKind>,

    #[command(flatten)]
    scatter: ScatterFlags,

    /// Coordinates in each Sobol sample, each from 0 to 1 [default: 2]
    #[arg(long, value_name = "D", allow_hyphen_values = true, conflicts_with_all = ["profile", "table", "tiling"])]
    dimensions: Option<u32>,

    /// N Sobol samples for each pixel, with blue-noise error, as an H×W×N×D .npy
    #[arg(long, value_name = "WxH", allow_hyphen_values = true, value_parser = parse_pixels, conflicts_with_all = ["profile", "table", "tiling", "window", "size", "region"])]
    screen: Option<[u32; 2]>,

    /// Directions to the light of this latitude-longitude Radiance map, as x,y,z,weight with y up;
    /// a weight is the solid angle that a direction stands for
    #[arg(long, value_name = "FILE.hdr", conflicts_with_all = ["dimensions", "screen", "window", "size", "region"])]
    environment: Option<PathBuf>,

    #[command(flatten)]
    output: PointOutput,
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("sample")?;
        self.region.check(false)?;
        if self.screen.is_some() || self.dimensions.is_some_and(|dimensions| dimensions != 2) {
            return self.write_sobol(global.seed, progress);
        }
        let sampler = SamplerRequest {
            method: self.method,
            profile: self.profile,
            tiling: self.tiling,
            is_for_rendering: self.dimensions.is_some() || self.environment.is_some(),
        };
        let file = self.table.as_deref().map(open_input).transpose()?;
        let table = match self.scatter.first_given() {
            Some(setting) => Some(sampler.scatter_table(file, setting)?),
            None => sampler.table(file)?,
        };
        let method = sampler.method(table.as_ref())?;
        if let Some(path) = &self.environment {
            let count = self.count(DEFAULT_COUNT, "--environment")?;
            let input = open_input(path)?;
            let (mut output, options) = self.output.open()?;
            let map = EnvironmentMap::read(input, progress)?;
            let directions = Directions::new(&map, method, count, global.seed, progress)?;
            directions.write(&mut output, &options, progress)?;
            return output.commit();
        }
        let amount = self.amount.or(DEFAULT_COUNT);
        let region = self.region.read(self.window.get(), progress)?;
        let window = self.window.get().unwrap_or_default();
        if let Method::Scatter(table) = method {
            let (mut output, options) = self.output.open()?;
            let place = (window, region.as_ref());
            self.scatter.write(
                table,
                place,
                amount,
                global.seed,
                (&mut output, &options),
                progress,
            )?;
            return output.commit();
        }
        if let Some(region) = region {
            let (mut output, options) = self.output.open()?;
            let points = in_region(method, &region, amount, global.seed, progress)?;
            write_points_with(&points, &mut output, &options, progress)?;
            if points.is_empty() {
                progress.note("no point falls in this region");
            }
            return output.commit();
        }
        let sample = Sample::with_progress(method, window, amount, global.seed, progress)?;
        let (mut output, options) = self.output.open()?;
        sample.write(&mut output, &options, progress)?;
        if sample.count() == 0 {
            progress.note("no point falls in this window");
        }
        output.commit()
    }

    /// Samples that are no points in a window.
    fn write_sobol(&self, seed: u64, progress: &dyn Progress) -> Result<()> {
        let (flag, default) =
            if self.screen.is_some() { ("--screen", 1) } else { ("--dimensions", DEFAULT_COUNT) };
        if self.method.is_some_and(|method| method != SamplerName::Sobol) {
            return Err(Error::Argument(format!("{flag} is for --method sobol")));
        }
        if self.window.get().is_some() || self.region.is_given() {
            let message = "--region, --window and --size are for two dimensions; other samples lie from 0 to 1";
            return Err(Error::Argument(message.into()));
        }
        let samples =
            SobolSamples::new(self.count(default, flag)?, self.dimensions.unwrap_or(2), seed)?;
        let samples = self.screen.map_or(Ok(samples), |size| samples.on_screen(size))?;
        let (mut output, options) = self.output.open()?;
        samples.write(&mut output, &options, progress)?;
        output.commit()
    }

    /// The count, for a `flag` that goes with no other amount.
    fn count(&self, default: u64, flag: &str) -> Result<u64> {
        match self.amount.or(default) {
            Amount::Count(count) => Ok(count),
            _ => Err(Error::Argument(format!("{flag} takes -n, and no --radius or --spacing"))),
        }
    }
}
