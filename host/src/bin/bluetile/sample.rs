//! `bluetile sample`.

use std::path::PathBuf;

use bluetile::files::{Input, TableFile};
use bluetile::sample::{Amount, Method, Sample};
use bluetile::{Error, Progress, Result};
use clap::{Args, ValueEnum};

use crate::flags::{Global, PointOutput, WindowFlags, parse_count};

/// The number of points when no flag says otherwise.
const DEFAULT_COUNT: u64 = 1024;

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile sample -n 4096 -o points.png
  bluetile sample --radius 2.5 --window -100,0,100,50 --seed 7 -o trees.csv")]
pub(crate) struct Command {
    /// Exactly N points [default: 1024]
    #[arg(short = 'n', value_name = "N", group = "amount", allow_hyphen_values = true, value_parser = parse_count)]
    count: Option<u64>,

    /// No two points closer than R; adjacent windows join exactly
    #[arg(long, value_name = "R", group = "amount", allow_hyphen_values = true)]
    radius: Option<f64>,

    /// One point per D² of area; adjacent windows join exactly
    #[arg(long, value_name = "D", group = "amount", allow_hyphen_values = true)]
    spacing: Option<f64>,

    #[command(flatten)]
    window: WindowFlags,

    /// The kind of points [default: ldbn, or the kind of --table]
    #[arg(long, value_enum)]
    method: Option<MethodName>,

    /// A built-in table [default: blue]
    #[arg(long, value_enum, value_name = "P", conflicts_with = "table")]
    profile: Option<Profile>,

    /// A table from `bluetile bake`
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,

    #[command(flatten)]
    output: PointOutput,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MethodName {
    /// Low-discrepancy blue noise
    Ldbn,
    /// The Halton sequence in bases 2 and 3
    Halton,
    /// One random point in each cell of a grid
    Jitter,
    /// Independent random points
    White,
}

#[derive(Clone, Copy, ValueEnum)]
enum Profile {
    /// Evenly spread, with little low-frequency power
    Blue,
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("sample")?;
        let table =
            self.table.as_ref().map(|path| TableFile::read(Input::open(path)?)).transpose()?;
        let amount = match (self.radius, self.spacing) {
            (Some(radius), _) => Amount::Radius(radius),
            (_, Some(spacing)) => Amount::Spacing(spacing),
            _ => Amount::Count(self.count.unwrap_or(DEFAULT_COUNT)),
        };
        let window = self.window.get().unwrap_or_default();
        let sample = Sample::new(self.method(table.as_ref())?, window, amount, global.seed)?;
        let (mut output, options) = self.output.open()?;
        sample.write(&mut output, &options, progress)?;
        if sample.count() == 0 {
            progress.note("no point falls in this window");
        }
        output.commit()
    }

    fn method<'a>(&self, table: Option<&'a TableFile>) -> Result<Method<'a>> {
        let formula = match self.method {
            None | Some(MethodName::Ldbn) => {
                return table.map_or(Ok(Method::default()), Method::from_table);
            }
            Some(MethodName::Halton) => Method::Halton,
            Some(MethodName::Jitter) => Method::Jitter,
            Some(MethodName::White) => Method::White,
        };
        if table.is_some() || self.profile.is_some() {
            let message = "halton, jitter and white use no table; leave out --table and --profile";
            return Err(Error::Argument(message.into()));
        }
        Ok(formula)
    }
}
