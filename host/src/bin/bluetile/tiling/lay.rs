//! `bluetile tiling`.

use std::path::PathBuf;

use bluetile::pack::{PackingGrid, SetKind};
use bluetile::request::{TilingName, TilingRequest};
use bluetile::tiling::{Colors, TilingOptions, tiling};
use bluetile::{Progress, Result, Tone};
use clap::Args;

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
    method: Option<TilingName>,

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
        let weigh = |path: &PathBuf| read_upright_map(path, Tone::Brightness);
        let packing = |path: &PathBuf| PackingGrid::read(open_input(path)?);
        let request = TilingRequest {
            colors: self.colors,
            size: self.size,
            method: self.method,
            weights: self.weights.iter().map(weigh).collect::<Result<_>>()?,
            set: self.set,
            exclude: self.exclude.clone(),
            tiles: self.tiles.as_ref().map(packing).transpose()?,
            origin: self.origin,
            seed: global.seed,
        };
        request.with(progress, &job)
    }
}
