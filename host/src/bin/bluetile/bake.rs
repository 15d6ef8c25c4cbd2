//! `bluetile bake`.

use std::io::Write;
use std::path::PathBuf;

use bluetile::bake::{
    self, AaOptions, ArtOptions, LdbnOptions, MaskOptions, ScatterOptions, TilePointsOptions,
};
use bluetile::bluetile_core::{AnyTable, TilePointsTable};
use bluetile::files::{Output, ReadOptions, TableFile};
use bluetile::sample::Method;
use bluetile::synth::Spectrum;
use bluetile::tiling::Colors;
use bluetile::{Error, Progress, Result, optimize};
use clap::{Args, Subcommand};

use crate::flags::{
    Global, PointInput, WindowFlags, is_spectrum_name, open_output, parse_count, read_spectrum,
    refuse_terminal,
};
use crate::tiling::colors_up_to;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// A table for low-discrepancy blue noise; the defaults give the built-in `blue`
    Ldbn(Ldbn),
    /// A table for adaptive regular tiles; the defaults give the built-in `blue`
    Art(Art),
    /// A table for AA patterns; the defaults give the built-in `blue`
    Aa(Aa),
    /// Points on a set of corner tiles; the defaults give the built-in `blue`
    Tiles(Tiles),
    /// Thresholds on a set of corner tiles; the defaults give the built-in `blue`
    Mask(Mask),
    /// Ranked points for `sample --density`; the defaults give the built-in `blue`
    Scatter(Scatter),
    /// The tiles that are built into `sample --screen`, as plain bytes
    Sobol(TableOutput),
}

#[derive(Args)]
pub(crate) struct TableOutput {
    /// The table file to write [default: standard output]
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    path: Option<PathBuf>,
}

#[derive(Args)]
struct Target {
    /// The spectrum to match, as for `synth`: step, green, pink, magenta or blue, with any
    /// parameters, or a file [default: none, for the most even spacing]
    #[arg(long, value_name = "NAME|FILE")]
    spectrum: Option<PathBuf>,

    /// The frequency at the edge of a spectrum image, in cycles per mean spacing [default: 2]
    #[arg(long, value_name = "F", allow_hyphen_values = true, requires = "spectrum")]
    spectrum_range: Option<f64>,
}

impl Target {
    fn read(&self, options: &ReadOptions, progress: &dyn Progress) -> Result<Option<Spectrum>> {
        let open = |name| read_spectrum(name, self.spectrum_range, options, progress);
        self.spectrum.as_deref().map(open).transpose()
    }
}

#[derive(Args)]
pub(crate) struct Ldbn {
    #[command(flatten)]
    output: TableOutput,

    /// Cells along each side of the table, a power of two
    #[arg(long, value_name = "T", default_value_t = LdbnOptions::default().size)]
    table_size: u32,

    /// Cells whose offsets are permuted among themselves, a power of two
    #[arg(long, value_name = "M", default_value_t = LdbnOptions::default().chunk)]
    chunk: u32,

    /// How long to optimise
    #[arg(long, value_name = "N", default_value_t = LdbnOptions::default().iterations)]
    iterations: u32,

    #[command(flatten)]
    target: Target,

    /// Instead of optimising, come near to these points, one in each cell of a square grid
    #[arg(long, value_name = "FILE", conflicts_with_all = ["table_size", "iterations", "spectrum", "spectrum_range"])]
    reference: Option<PathBuf>,

    #[command(flatten)]
    window: WindowFlags,

    #[command(flatten)]
    input: PointInput,
}

impl Ldbn {
    fn bake(&self, seed: u64, progress: &dyn Progress) -> Result<TableFile> {
        if let Some(path) = &self.reference {
            let reference = self.input.read(path, self.window.get(), progress)?;
            return bake::ldbn_from_reference(&reference, self.chunk);
        }
        if self.window.get().is_some() {
            let message = "--window and --size are for --reference; the table's is --table-size";
            return Err(Error::Argument(message.into()));
        }
        self.input.refuse_without(
            "--reference",
            self.target.spectrum.as_deref().is_some_and(|text| !is_spectrum_name(text)),
        )?;
        let mut options = LdbnOptions::default();
        (options.size, options.chunk) = (self.table_size, self.chunk);
        (options.iterations, options.seed) = (self.iterations, seed);
        options.spectrum = self.target.read(&self.input.options(None), progress)?;
        bake::ldbn(&options, progress)
    }
}

#[derive(Args)]
pub(crate) struct Art {
    #[command(flatten)]
    output: TableOutput,

    /// Letters of the Thue-Morse word in an ID, 5 to 33; 5, 9, 15 and 21 give 12, 24, 44 and 64 IDs
    /// [default: 21, or 7 with --post-optimize]
    #[arg(long, value_name = "L")]
    id_length: Option<u32>,

    /// Children along each side of a tile: 2 or 4, or 1 for a flat table with no sequence
    /// [default: 4, or 1 with --classes or --spectrum, or 2 with --post-optimize]
    #[arg(long, value_name = "S")]
    subdivision: Option<u32>,

    /// Classes, each with one point in every tile
    #[arg(long, value_name = "K", default_value_t = ArtOptions::default().classes)]
    classes: u32,

    /// Add positions for each density: more even, but not progressive. Alone, it gives the
    /// built-in `adaptive`
    #[arg(long)]
    post_optimize: bool,

    /// How long to optimise
    #[arg(long, value_name = "N", default_value_t = ArtOptions::default().iterations)]
    iterations: u32,

    #[command(flatten)]
    target: Target,
}

impl Art {
    fn bake(&self, seed: u64, progress: &dyn Progress) -> Result<TableFile> {
        let mut options = ArtOptions::default();
        options.spectrum = self.target.read(&ReadOptions::default(), progress)?;
        if self.post_optimize {
            (options.id_length, options.subdivision) = (7, 2);
        }
        let flat = self.classes > 1 || options.spectrum.is_some();
        options.subdivision =
            self.subdivision.unwrap_or(if flat { 1 } else { options.subdivision });
        (options.id_length, options.classes) =
            (self.id_length.unwrap_or(options.id_length), self.classes);
        (options.post_optimize, options.iterations, options.seed) =
            (self.post_optimize, self.iterations, seed);
        bake::art(&options, progress)
    }
}

#[derive(Args)]
pub(crate) struct Aa {
    #[command(flatten)]
    output: TableOutput,

    /// IDs along each side of the table, an odd number from 9 to 241
    #[arg(long, value_name = "N", default_value_t = AaOptions::default().ids)]
    ids: u32,

    /// How long to optimise
    #[arg(long, value_name = "N", default_value_t = AaOptions::default().iterations)]
    iterations: u32,

    #[command(flatten)]
    target: Target,
}

impl Aa {
    fn bake(&self, seed: u64, progress: &dyn Progress) -> Result<TableFile> {
        let mut options = AaOptions::default();
        options.spectrum = self.target.read(&ReadOptions::default(), progress)?;
        (options.ids, options.iterations, options.seed) = (self.ids, self.iterations, seed);
        bake::aa(&options, progress)
    }
}

#[derive(Args)]
pub(crate) struct Tiles {
    #[command(flatten)]
    output: TableOutput,

    /// Corner colours, 2 to 8; there are C^4 tiles
    #[arg(long, value_name = "C", default_value_t = TilePointsOptions::default().colors, value_parser = colors_up_to(TilePointsTable::MAX_COLORS))]
    colors: Colors,

    /// Points in each tile
    #[arg(short = 'n', value_name = "N", default_value_t = TilePointsOptions::default().points_per_tile, value_parser = parse_per_tile)]
    points_per_tile: u32,

    /// What spreads the points: gaussian, fpo, ccvt, lloyd or darts
    #[arg(long, value_enum, default_value_t = TilePointsOptions::default().method, hide_possible_values = true)]
    method: optimize::Method,
}

fn parse_per_tile(text: &str) -> Result<u32, String> {
    parse_count(text)?.try_into().map_err(|_| "that is far more than a tile holds".into())
}

impl Tiles {
    fn bake(&self, seed: u64, progress: &dyn Progress) -> Result<TableFile> {
        let mut options = TilePointsOptions::default();
        (options.colors, options.points_per_tile) = (self.colors, self.points_per_tile);
        (options.method, options.seed) = (self.method, seed);
        bake::tile_points(&options, progress)
    }
}

#[derive(Args)]
pub(crate) struct Mask {
    #[command(flatten)]
    output: TableOutput,

    /// Corner colours, 1 to 3; there are C^4 tiles, so 1 gives a plain mask that repeats
    #[arg(long, value_name = "C", default_value_t = MaskOptions::default().colors, allow_hyphen_values = true)]
    colors: u32,

    /// The side of a tile, 4 to 256; 16 gives the built-in `small`
    #[arg(long, alias = "side", value_name = "PIXELS", default_value_t = MaskOptions::default().tile_side, allow_hyphen_values = true)]
    tile: u32,

    /// How long to optimise [default: 20000, and fewer for a table larger than `blue`]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    iterations: Option<u32>,
}

impl Mask {
    fn bake(&self, seed: u64, progress: &dyn Progress) -> Result<TableFile> {
        let mut options = MaskOptions::default();
        (options.colors, options.tile_side) = (self.colors, self.tile);
        (options.iterations, options.seed) = (self.iterations, seed);
        bake::mask(&options, progress)
    }
}

#[derive(Args)]
pub(crate) struct Scatter {
    #[command(flatten)]
    output: TableOutput,

    /// How long to optimise
    #[arg(long, value_name = "N", default_value_t = ScatterOptions::default().iterations, allow_hyphen_values = true)]
    iterations: u32,
}

impl Scatter {
    fn bake(&self, seed: u64, progress: &dyn Progress) -> Result<TableFile> {
        let mut options = ScatterOptions::default();
        (options.iterations, options.seed) = (self.iterations, seed);
        bake::scatter(&options, progress)
    }
}

/// Nothing reads such a table from a file, so an unfinished one is of no use.
fn write_sobol(mut output: Output, seed: u64, progress: &dyn Progress) -> Result<()> {
    let table = bake::sobol(seed, progress);
    if progress.is_cancelled() {
        return Err(Error::Cancelled);
    }
    output.write_all(&table)?;
    output.commit()
}

impl Command {
    pub(crate) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("bake")?;
        let (Self::Ldbn(Ldbn { output, .. })
        | Self::Art(Art { output, .. })
        | Self::Aa(Aa { output, .. })
        | Self::Tiles(Tiles { output, .. })
        | Self::Mask(Mask { output, .. })
        | Self::Scatter(Scatter { output, .. })
        | Self::Sobol(output)) = &self;
        refuse_terminal(output.path.as_deref(), "a table")?;
        let mut output = open_output(output.path.as_deref())?;
        let table = match &self {
            Self::Ldbn(flags) => flags.bake(global.seed, progress),
            Self::Art(flags) => flags.bake(global.seed, progress),
            Self::Aa(flags) => flags.bake(global.seed, progress),
            Self::Tiles(flags) => flags.bake(global.seed, progress),
            Self::Mask(flags) => flags.bake(global.seed, progress),
            Self::Scatter(flags) => flags.bake(global.seed, progress),
            Self::Sobol(_) => return write_sobol(output, global.seed, progress),
        }?;
        output.write_all(table.as_bytes())?;
        output.commit()?;
        if progress.is_cancelled() {
            let reached = match table.table() {
                AnyTable::Points(_) => {
                    let radius = Method::from(&table).conflict_radius();
                    format!("with points at least {radius:.3} hexagonal spacings apart")
                }
                AnyTable::Mask(_) => "whose tones are right but grainier".into(),
            };
            return Err(Error::Unreached(format!(
                "interrupted; wrote the table so far, {reached}"
            )));
        }
        Ok(())
    }
}
