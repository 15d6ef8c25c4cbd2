//! `bluetile pack`.

use std::io::Write;
use std::time::Duration;

use bluetile::pack::{PackOptions, SetKind, Shard, Symmetry, count, pack};
use bluetile::tiling::Colors;
use bluetile::{Progress, Result};
use clap::Args;

use super::{GridOutput, colors_up_to, parse_tiles};
use crate::flags::{Global, open_text, parse_list, parse_seconds};

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile pack --colors 5 -o atlas.png
  bluetile pack --colors 6 --set compact --size 24x18
  bluetile pack --colors 3 --count --symmetry 3,0")]
pub(crate) struct Command {
    /// The number of corner colours, from 2 to 64
    #[arg(long, value_name = "C", value_parser = colors_up_to(Colors::MAX_COUNT))]
    colors: Colors,

    /// The tile set
    #[arg(long, value_enum, default_value_t)]
    set: SetKind,

    /// The width and height in tiles; searched for if no construction has it [default: C²xC², or
    /// C²x2C if compact; in a search, the nearest to a square]
    #[arg(long, value_name = "WxH", value_parser = parse_tiles)]
    size: Option<[u32; 2]>,

    /// Search for a packing that depends on --seed, instead of constructing one
    #[arg(long)]
    search: bool,

    /// Search for a packing that holds one for each smaller number of colours
    #[arg(long)]
    recursive: bool,

    /// Print the number of packings, shifted copies included
    #[arg(long, conflicts_with_all = ["search", "recursive", "format", "pixels"])]
    count: bool,

    /// Moving by DX,DY adds one to the colour. With auto, a search tries all that fit and a count
    /// imposes none
    #[arg(long, value_name = "auto|none|DX,DY", default_value = "auto", allow_hyphen_values = true, value_parser = parse_symmetry)]
    symmetry: Symmetry,

    /// Count only part K of N, from 1/N to N/N; the parts add up
    #[arg(long, value_name = "K/N", requires = "count", conflicts_with_all = ["search", "recursive"], value_parser = parse_shard)]
    shard: Option<Shard>,

    /// Give up a search or a count after so many seconds
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_seconds)]
    time_limit: Option<Duration>,

    #[command(flatten)]
    output: GridOutput,
}

fn parse_symmetry(text: &str) -> Result<Symmetry, String> {
    match text.to_ascii_lowercase().as_str() {
        "auto" => Ok(Symmetry::Auto),
        "none" => Ok(Symmetry::None),
        _ => parse_list(text, &[','], "auto, none or a shift, as in 3,0").map(Symmetry::Shift),
    }
}

fn parse_shard(text: &str) -> Result<Shard, String> {
    let [part, parts] = parse_list(text, &['/'], "a part and the number of parts, as in 1/8")?;
    Shard::new(part, parts).map_err(|error| error.to_string())
}

impl Command {
    pub(super) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let mut options = PackOptions::new(self.colors);
        options.set = self.set;
        options.size = self.size;
        options.search = self.search;
        options.symmetry = self.symmetry;
        options.recursive = self.recursive;
        options.seed = global.seed;
        options.backend = global.backend;
        options.time_limit = self.time_limit;
        if !self.count {
            self.output.options()?.check(options.packing_size())?;
            return self.output.write(|| Ok(pack(&options, progress)?.grid().clone()));
        }
        let mut output = open_text(self.output.output.as_deref())?;
        let packings = count(&options, self.shard.unwrap_or(Shard::ALL), progress)?;
        writeln!(output, "{packings}")?;
        output.commit()
    }
}
