//! The flags that choose a texture's tiling, which rendering and the shaders share.

use std::path::PathBuf;

use bluetile::texture::{AtlasSet, Texture};
use bluetile::tiling::{Method, TilingOptions, Weights};
use bluetile::{DensityMap, Error, Progress, Result, Tone};
use clap::{Args, ValueEnum};

use crate::flags::read_map;
use crate::tiling::parse_tiles;

/// The same for every window, so that windows join.
const HALTON_EXTENT: [u32; 2] = [1023, 728];

#[derive(Args)]
pub(crate) struct TilingFlags {
    /// How to lay the tiles [default: hash; compact for a compact set; semi-stochastic with
    /// --weights]
    #[arg(long, value_enum)]
    method: Option<MethodName>,

    /// One image for each colour or for each source; the brighter, the more of it shows there
    #[arg(long, value_name = "IMAGE", num_args = 1..)]
    weights: Vec<PathBuf>,

    /// The tiles, from the origin, that the weights cover [default: those rendered, and for a shader
    /// one to a pixel], or within which halton does not repeat [default: 1023x728]
    #[arg(long, value_name = "WxH", value_parser = parse_tiles)]
    extent: Option<[u32; 2]>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MethodName {
    /// At random
    Hash,
    /// At random from a permutation table, with a period of at most 256 tiles
    Permutation,
    /// Evenly mixed, with few equal neighbours
    Halton,
    /// At random from the tiles of a compact set
    Compact,
    /// At random, following --weights
    SemiStochastic,
}

impl TilingFlags {
    /// The weights, if there are any. They cover `tiles` unless `--extent` says otherwise.
    pub(crate) fn weights(
        &self,
        texture: &Texture,
        tiles: Option<[u32; 2]>,
        progress: &dyn Progress,
    ) -> Result<Option<Weights>> {
        let (colors, extent) = (texture.colors().get() as usize, self.extent.or(tiles));
        let read = || read_weights(&self.weights, colors, texture.source_count(), extent, progress);
        (!self.weights.is_empty()).then(read).transpose()
    }

    pub(crate) fn options<'a>(
        &self,
        texture: &Texture,
        weights: Option<&'a Weights>,
        seed: u64,
    ) -> Result<TilingOptions<'a>> {
        let colors = texture.colors();
        let wrong = |message: &str| Err(Error::Argument(message.into()));
        let method = match (self.method, weights) {
            (None | Some(MethodName::Hash | MethodName::SemiStochastic), Some(weights)) => {
                Method::SemiStochastic(weights)
            }
            (_, Some(_)) => {
                return wrong("--weights makes a semi-stochastic tiling; leave out --method");
            }
            (Some(MethodName::SemiStochastic), _) => {
                return wrong("a semi-stochastic tiling needs --weights");
            }
            (Some(MethodName::Halton), _) => {
                Method::Halton(colors, self.extent.unwrap_or(HALTON_EXTENT))
            }
            _ if self.extent.is_some() => {
                return wrong("--extent needs --weights or --method halton");
            }
            (Some(MethodName::Permutation), _) => Method::Permutation(colors),
            (Some(MethodName::Compact), _) => Method::Compact(colors),
            (None, _) if *texture.set() == AtlasSet::Compact => Method::Compact(colors),
            (None | Some(MethodName::Hash), _) => Method::Hash(colors),
        };
        let mut options = TilingOptions::from(method);
        options.seed = seed;
        Ok(options)
    }
}

/// Reads one image for each colour or for each source. Without an `extent`, a pixel is a corner.
pub(super) fn read_weights(
    paths: &[PathBuf],
    colors: usize,
    sources: usize,
    extent: Option<[u32; 2]>,
    progress: &dyn Progress,
) -> Result<Weights> {
    let (given, by_source) = (paths.len(), (2..colors).contains(&sources));
    if given != colors && !(by_source && given == sources) {
        let or = if by_source { format!(" or of the {sources} sources") } else { String::new() };
        let message =
            format!("--weights has {given} images; give one for each of the {colors} colours{or}");
        return Err(Error::Argument(message));
    }
    let read = |(index, path): (usize, &PathBuf)| {
        // The lattice's y grows down a texture, so the top row comes first.
        let map = read_map(path, Tone::Brightness)?;
        // A source's weight is shared among its colours.
        let shares = (index..colors).step_by(given).count() as f32;
        DensityMap::new(map.size(), map.weights().iter().map(|weight| weight / shares).collect())
    };
    let mut maps: Vec<_> = paths.iter().enumerate().map(read).collect::<Result<_>>()?;
    (given..colors).for_each(|color| maps.push(maps[color % given].clone()));
    let corners = |axis: usize| maps.iter().map(|map| map.size()[axis]).fold(2, u32::max);
    Weights::new(&maps, extent.unwrap_or([corners(0) - 1, corners(1) - 1]), progress)
}
