//! `bluetile tiling`.

use std::path::PathBuf;

use bluetile::bluetile_core::tiling::{CompactSet, CompleteSet, PrunedSet, TileSet};
use bluetile::pack::{PackingGrid, SetKind};
use bluetile::tiling::{Colors, Method, TilingOptions, Weights, tiling};
use bluetile::{Error, Progress, Result, Tone};
use clap::{Args, ValueEnum};

use super::{GridOutput, colors_up_to, parse_pair, parse_tiles};
use crate::flags::{Global, open_input, parse_list, read_upright_map};

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile tiling --colors 4 --size 32x16 --method halton -o tiling.png
  bluetile tiling --size 64x64 --weights grass.png gravel.png water.png")]
pub(crate) struct Command {
    #[command(flatten)]
    tiling: LayFlags,

    #[command(flatten)]
    output: GridOutput,
}

/// Which tiling.
#[derive(Args)]
pub(crate) struct LayFlags {
    /// The number of corner colours, from 2 to 64
    #[arg(long, value_name = "C", value_parser = colors_up_to(Colors::MAX_COUNT), required_unless_present_any = ["weights", "tiles"])]
    colors: Option<Colors>,

    /// The width and height in tiles
    #[arg(long, value_name = "WxH", value_parser = parse_tiles)]
    size: [u32; 2],

    /// How to colour the corners [default: hash; semi-stochastic with --weights; scanline with
    /// --set, --exclude or --tiles]
    #[arg(long, value_enum)]
    method: Option<MethodName>,

    /// One image for each colour, stretched over the tiling; the brighter, the likelier
    #[arg(long, value_name = "IMAGE", num_args = 1.., group = "source")]
    weights: Vec<PathBuf>,

    /// The tile set of a scanline tiling [default: complete]
    #[arg(long, value_enum, group = "source")]
    set: Option<SetKind>,

    /// Pairs of colours, counted from 0, that never share a tile
    #[arg(long, value_name = "A,B", num_args = 1.., group = "source", value_parser = parse_pair)]
    exclude: Vec<[u8; 2]>,

    /// Use the tiles of a packing from `bluetile pack`
    #[arg(long, value_name = "FILE", group = "source")]
    tiles: Option<PathBuf>,

    /// The south-west corner on the endless plane; adjacent tilings join exactly, and with halton
    /// they must be of one size [default: 0,0]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = parse_origin, conflicts_with = "source")]
    origin: Option<[i32; 2]>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MethodName {
    /// At random
    Hash,
    /// At random from a permutation table, with a period of at most 256
    Permutation,
    /// Evenly mixed, with few equal neighbours
    Halton,
    /// At random from any tile set, row by row
    Scanline,
    /// At random from the 2C³ tiles of `pack --set compact`
    Compact,
    /// At random, following --weights
    SemiStochastic,
}

fn parse_origin(text: &str) -> Result<[i32; 2], String> {
    parse_list(text, &[','], "two whole numbers, as in -64,128")
}

impl Command {
    pub(super) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        global.require_cpu("tiling")?;
        let size = self.tiling.size;
        self.output.write(|| self.tiling.with(global, progress, |options| tiling(options, size)))
    }
}

impl LayFlags {
    /// Calls `job` with the tiling that the flags describe.
    pub(crate) fn with<T>(
        &self,
        global: &Global,
        progress: &dyn Progress,
        job: impl Fn(&TilingOptions<'_>) -> Result<T>,
    ) -> Result<T> {
        let has_set = self.set.is_some() || !self.exclude.is_empty() || self.tiles.is_some();
        let name =
            self.method.unwrap_or(if has_set { MethodName::Scanline } else { MethodName::Hash });
        if has_set && name != MethodName::Scanline {
            let message =
                "--set, --exclude and --tiles need the scanline method; leave out --method";
            return Err(Error::Argument(message.into()));
        }
        if !self.weights.is_empty()
            && !matches!(name, MethodName::Hash | MethodName::SemiStochastic)
        {
            return Err(Error::Argument(
                "--weights makes a semi-stochastic tiling; leave out --method".into(),
            ));
        }
        let lay = |method: Method<'_>| {
            let mut options = TilingOptions::from(method);
            (options.origin, options.seed) = (self.origin.unwrap_or_default(), global.seed);
            job(&options)
        };
        if let Some(path) = &self.tiles {
            let packing = PackingGrid::read(open_input(path)?)?;
            self.check_colors(packing.colors().get() as usize, "the packing's colours")?;
            return lay(Method::Scanline(&packing));
        }
        let Some(colors) = self.colors.filter(|_| self.weights.is_empty()) else {
            return lay(Method::SemiStochastic(&self.read_weights(global, progress)?));
        };
        let pruned = PrunedSet::new(colors, &self.exclude)?;
        let (complete, compact) = (CompleteSet::new(colors), CompactSet::new(colors));
        let method = match name {
            MethodName::Hash => Method::Hash(colors),
            MethodName::Permutation => Method::Permutation(colors),
            MethodName::Halton => Method::Halton(colors, self.size),
            MethodName::Compact => Method::Compact(colors),
            MethodName::Scanline if self.set == Some(SetKind::Compact) => {
                Method::Scanline(&compact)
            }
            MethodName::Scanline if self.exclude.is_empty() => Method::Scanline(&complete),
            MethodName::Scanline => Method::Scanline(&pruned),
            MethodName::SemiStochastic => {
                return Err(Error::Argument("a semi-stochastic tiling needs --weights".into()));
            }
        };
        lay(method)
    }

    fn check_colors(&self, found: usize, what: &str) -> Result<()> {
        match self.colors.map(Colors::get) {
            Some(given) if given as usize != found => Err(Error::Argument(format!(
                "--colors is {given}, and the number of {what} is {found}; they must be equal"
            ))),
            _ => Ok(()),
        }
    }

    fn read_weights(&self, global: &Global, progress: &dyn Progress) -> Result<Weights> {
        self.check_colors(self.weights.len(), "--weights images")?;
        Colors::new(self.weights.len() as u32).map_err(|error| {
            Error::Argument(format!("--weights takes one image for each colour, and {error}"))
        })?;
        let read = |path: &PathBuf| read_upright_map(path, Tone::Brightness);
        let maps: Vec<_> = self.weights.iter().map(read).collect::<Result<_>>()?;
        let weights = Weights::new(&maps, self.size, progress)?;
        if !global.quiet {
            let set = weights.tiling(global.seed).pruned_set();
            let pairs: Vec<_> = set.excluded().map(|[a, b]| format!("{a},{b}")).collect();
            if !pairs.is_empty() {
                let (pairs, needed, all) =
                    (pairs.join(" "), set.count(), set.colors().get().pow(4));
                progress.note(&format!(
                    "colours {pairs} never meet, so {needed} of {all} tiles suffice"
                ));
            }
        }
        Ok(weights)
    }
}
