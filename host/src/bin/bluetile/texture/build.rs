//! `bluetile texture build`.

use std::path::PathBuf;

use bluetile::files::Image;
use bluetile::request::{AtlasSetName, AtlasSetRequest};
use bluetile::texture::{AtlasSet, FolderOutput, MAX_COLORS, Source, Texture, TextureOptions};
use bluetile::tiling::Colors;
use bluetile::{Error, Progress, Result};
use clap::Args;

use super::tiling_flags::read_weights;
use crate::flags::{Global, claim_output, open_input};
use crate::tiling::{colors_up_to, parse_pair, parse_tiles};

#[derive(Args)]
#[command(after_help = "Examples:
  bluetile texture build grass.jpg --colors 3 --tile 128 -o grass
  bluetile texture build rock.png --map normal=rock_n.png --map height=rock_h.png -o rock
  bluetile texture build wall.jpg --align --flatten --tile 256 -o wall
  bluetile texture build grass.png gravel.png --colors 4 -o path")]
pub(crate) struct Command {
    /// The photographs: PNG, JPEG, WebP, TIFF, TGA, BMP, GIF or PNM; colour c shows image c, counting round
    #[arg(value_name = "IMAGE", required = true)]
    images: Vec<PathBuf>,

    /// The folder to make
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,

    /// The number of corner colours, from 2 to 8; more repeat less, and need a larger atlas
    #[arg(long, value_name = "C", default_value_t = TextureOptions::default().colors, value_parser = colors_up_to(MAX_COLORS))]
    colors: Colors,

    /// The side of a tile; best a power of two, and about a quarter of the image's
    #[arg(long, value_name = "PIXELS", default_value_t = TextureOptions::default().tile_side)]
    tile: u32,

    /// A companion map, cut along the same seams; repeat it for each image, in their order
    #[arg(long = "map", value_name = "NAME=IMAGE", value_parser = parse_map)]
    maps: Vec<(String, PathBuf)>,

    /// The tiles to make [default: complete; pruned with --exclude or --weights]
    #[arg(long, value_enum)]
    set: Option<AtlasSetName>,

    /// Pairs of colours, counted from 0, that never share a tile
    #[arg(long, value_name = "A,B", num_args = 1.., value_parser = parse_pair)]
    exclude: Vec<[u8; 2]>,

    /// Prune the pairs of colours that never meet under these weights of `texture render`
    #[arg(long, value_name = "IMAGE", num_args = 1..)]
    weights: Vec<PathBuf>,

    /// The tiles that the weights will cover [default: one to a pixel]
    #[arg(long, value_name = "WxH", value_parser = parse_tiles, requires = "weights")]
    extent: Option<[u32; 2]>,

    /// Blend over this many pixels on each side of a cut, as for smooth surfaces and height maps
    #[arg(long, value_name = "PIXELS", default_value_t = TextureOptions::default().feather)]
    feather: u32,

    /// For walls, tiles and planks seen square on: find the period, rescale so that it divides the
    /// tile, and cut in step
    #[arg(long)]
    align: bool,

    /// Take uneven light, such as a vignette, out of the photographs first
    #[arg(long)]
    flatten: bool,

    /// Replace the texture in DIR; other files there are kept
    #[arg(long)]
    force: bool,
}

fn parse_map(text: &str) -> Result<(String, PathBuf), String> {
    let (name, path) =
        text.split_once('=').ok_or("expected NAME=IMAGE, as in normal=rock_n.png")?;
    Ok((name.into(), path.into()))
}

impl Command {
    pub(super) fn run(self, global: &Global, progress: &dyn Progress) -> Result<()> {
        let mut options = TextureOptions::default();
        (options.colors, options.tile_side, options.feather) =
            (self.colors, self.tile, self.feather);
        (options.set, options.seed) = (self.set(progress)?, global.seed);
        (options.align, options.flatten) = (self.align, self.flatten);
        let sources = self.sources(progress)?;
        let open = if self.force { FolderOutput::replace } else { FolderOutput::create };
        let output = open(&self.output)?;
        output.replaced_files().iter().try_for_each(|file| claim_output(file))?;
        output.commit_with(&Texture::build(&sources, &options, progress)?, progress)
    }

    fn set(&self, progress: &dyn Progress) -> Result<AtlasSet> {
        let (exclude, weights) = (self.exclude.clone(), read_weights(&self.weights)?);
        let request = AtlasSetRequest { set: self.set, exclude, weights, extent: self.extent };
        request.set(self.colors, self.images.len(), progress)
    }

    fn sources(&self, progress: &dyn Progress) -> Result<Vec<Source>> {
        let named = |name: &str| self.maps.iter().filter(|map| map.0 == name).count();
        let images = self.images.len();
        if let Some((name, _)) = self.maps.iter().find(|map| named(&map.0) != images) {
            let times = if images == 1 {
                "only once".into()
            } else {
                format!("once for each of the {images} images")
            };
            return Err(Error::Argument(format!("give --map {name}=IMAGE {times}")));
        }
        let source = |(index, path): (usize, &PathBuf)| {
            let input = open_input(path)?;
            let mut source =
                Source::new(input.name().to_owned(), Image::read_with(input, progress)?);
            for (place, (name, path)) in self.maps.iter().enumerate() {
                if self.maps[..place].iter().filter(|map| map.0 == *name).count() == index {
                    source =
                        source.with_map(name, Image::read_with(open_input(path)?, progress)?)?;
                }
            }
            Ok(source)
        };
        self.images.iter().enumerate().map(source).collect()
    }
}
