//! `bluetile sample`.

use std::path::{Path, PathBuf};

use bluetile::bluetile_core::TableKind;
use bluetile::files::TableFile;
use bluetile::sample::{Method, Profile, Sample, TilingKind};
use bluetile::{Error, Progress, Result};
use clap::{Args, ValueEnum};

use crate::flags::{AmountFlags, DEFAULT_COUNT, Global, PointOutput, WindowFlags, open_input};

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile sample -n 4096 -o points.png
  bluetile sample --method aa --profile green --size 16x9 -n 5000 -o clusters.svg
  bluetile sample --radius 2.5 --window -100,0,100,50 --seed 7 -o trees.csv")]
#[command(
    mut_arg("count", |flag| flag.help("Exactly N points [default: 1024]")),
    mut_arg("radius", |flag| flag.help("No two points closer than R; adjacent windows join exactly")),
    mut_arg("spacing", |flag| flag.help("One point per D² of area; adjacent windows join exactly")),
)]
pub(crate) struct Command {
    #[command(flatten)]
    amount: AmountFlags,

    #[command(flatten)]
    window: WindowFlags,

    /// The kind of points [default: ldbn, or the kind of --table or --profile]
    #[arg(long, value_enum)]
    method: Option<MethodName>,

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
    output: PointOutput,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MethodName {
    /// Low-discrepancy blue noise
    Ldbn,
    /// Adaptive regular tiles: with -n, a sequence of which every prefix is well spread
    Art,
    /// An AA pattern: the most even spacing, or another spectrum
    Aa,
    /// Points on corner tiles
    Tiles,
    /// The Halton sequence in bases 2 and 3
    Halton,
    /// One random point in each cell of a grid
    Jitter,
    /// Independent random points
    White,
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("sample")?;
        let table = self.table()?;
        let amount = self.amount.or(DEFAULT_COUNT);
        let window = self.window.get().unwrap_or_default();
        let method = self.method(table.as_ref())?;
        let sample = Sample::with_progress(method, window, amount, global.seed, progress)?;
        let (mut output, options) = self.output.open()?;
        sample.write(&mut output, &options, progress)?;
        if sample.count() == 0 {
            progress.note("no point falls in this window");
        }
        output.commit()
    }

    /// The table that the flags name, unless the method is a formula.
    fn table(&self) -> Result<Option<TableFile>> {
        let kind = match self.method {
            None => None,
            Some(MethodName::Ldbn) => Some(TableKind::Ldbn),
            Some(MethodName::Art) => Some(TableKind::Art),
            Some(MethodName::Aa) => Some(TableKind::Aa),
            Some(MethodName::Tiles) => Some(TableKind::TilePoints),
            Some(_) if self.table.is_none() && self.profile.is_none() => return Ok(None),
            Some(_) => {
                let message =
                    "halton, jitter and white use no table; leave out --table and --profile";
                return Err(Error::Argument(message.into()));
            }
        };
        find_table(self.table.as_deref(), self.profile, kind).map(Some)
    }

    fn method<'a>(&self, table: Option<&'a TableFile>) -> Result<Method<'a>> {
        let method = match (table, self.method) {
            (Some(table), _) => Method::from(table),
            (None, Some(MethodName::Halton)) => Method::Halton,
            (None, Some(MethodName::Jitter)) => Method::Jitter,
            (None, _) => Method::White,
        };
        match (method, self.tiling) {
            (Method::TilePoints(table, _), Some(tiling)) => Ok(Method::TilePoints(table, tiling)),
            (_, Some(_)) => Err(Error::Argument("--tiling is for --method tiles".into())),
            (_, None) => Ok(method),
        }
    }
}

/// The table in a file, or else a built-in one, checked to be of `kind` if that is given.
pub(crate) fn find_table(
    path: Option<&Path>,
    profile: Option<Profile>,
    kind: Option<TableKind>,
) -> Result<TableFile> {
    let Some(path) = path else {
        let profile = profile.unwrap_or_default();
        return profile.table(kind.unwrap_or(profile.usual_kind()));
    };
    let table = TableFile::read(open_input(path)?)?;
    if let Some(kind) = kind.filter(|&kind| kind != table.kind()) {
        let (path, found, kind) = (path.display(), table.kind().name(), kind.name());
        let message = format!("{path} is a table for {found}, not for {kind}; leave out --method");
        return Err(Error::Argument(message));
    }
    Ok(table)
}
