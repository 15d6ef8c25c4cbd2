//! Which tiles a texture has, and how they are laid.

use super::refuse;
use crate::texture::{AtlasSet, Texture};
use crate::tiling::{Colors, Method, TilingOptions, Weights};
use crate::{DensityMap, Progress, Result};

/// The same for every window, so that windows join.
const HALTON_EXTENT: [u32; 2] = [1023, 728];

/// The sets of tiles that a texture can have.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum AtlasSetName {
    /// All C⁴ tiles, for any tiling
    Complete,
    /// 2C³ tiles, for the compact tiling
    Compact,
    /// Only the tiles that a weighted tiling needs
    Pruned,
}

/// The settings that choose the tiles to make.
#[derive(Debug)]
pub struct AtlasSetRequest {
    pub set: Option<AtlasSetName>,
    pub exclude: Vec<[u8; 2]>,
    /// Top row first, one for each colour or for each source.
    pub weights: Vec<DensityMap>,
    pub extent: Option<[u32; 2]>,
}

impl AtlasSetRequest {
    /// The tiles of a texture that has so many `sources`.
    pub fn set(self, colors: Colors, sources: usize, progress: &dyn Progress) -> Result<AtlasSet> {
        match (self.set, self.exclude.is_empty() && self.weights.is_empty()) {
            (None | Some(AtlasSetName::Complete), true) => Ok(AtlasSet::Complete),
            (Some(AtlasSetName::Compact), true) => Ok(AtlasSet::Compact),
            (Some(AtlasSetName::Pruned), true) => {
                refuse("`set = pruned` needs `exclude` or `weights`")
            }
            (None | Some(AtlasSetName::Pruned), false) => {
                let mut excluded = self.exclude;
                if !self.weights.is_empty() {
                    let weights = weigh(&self.weights, colors, sources, self.extent, progress)?;
                    excluded.extend(weights.tiling(0).pruned_set().excluded());
                    if excluded.is_empty() {
                        progress.note("these weights let all colours meet, so the set is complete");
                    }
                }
                Ok(AtlasSet::Pruned(excluded))
            }
            (Some(_), false) => {
                refuse("`exclude` and `weights` need `set = pruned`; leave out `set`")
            }
        }
    }
}

/// The ways to lay a texture's tiles.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum TextureTilingName {
    /// At random
    Hash,
    /// At random from a permutation table, with a period of at most 256 tiles
    Permutation,
    /// Evenly mixed, with few equal neighbours
    Halton,
    /// At random from the tiles of a compact set
    Compact,
    /// At random, following the weights
    SemiStochastic,
}

/// The settings that choose a texture's tiling, which rendering and the shaders share.
#[derive(Debug)]
pub struct TextureTilingRequest {
    pub method: Option<TextureTilingName>,
    /// Top row first, one for each colour or for each source.
    pub weights: Vec<DensityMap>,
    pub extent: Option<[u32; 2]>,
    pub seed: u64,
}

impl TextureTilingRequest {
    /// The weights, if there are any. Without an extent they cover so many `pixels`, if given.
    pub fn weights(
        &self,
        texture: &Texture,
        pixels: Option<[u32; 2]>,
        progress: &dyn Progress,
    ) -> Result<Option<Weights>> {
        let tiles = pixels.map(|size| size.map(|side| side.div_ceil(texture.tile_side()).max(1)));
        let (colors, extent) = (texture.colors(), self.extent.or(tiles));
        let weigh = || weigh(&self.weights, colors, texture.source_count(), extent, progress);
        (!self.weights.is_empty()).then(weigh).transpose()
    }

    /// The tiling, given its [`weights`](Self::weights).
    pub fn options<'a>(
        &self,
        texture: &Texture,
        weights: Option<&'a Weights>,
    ) -> Result<TilingOptions<'a>> {
        use TextureTilingName as Name;
        let colors = texture.colors();
        let method = match (self.method, weights) {
            (None | Some(Name::Hash | Name::SemiStochastic), Some(weights)) => {
                Method::SemiStochastic(weights)
            }
            (_, Some(_)) => {
                return refuse("`weights` makes a semi-stochastic tiling; leave out `method`");
            }
            (Some(Name::SemiStochastic), _) => {
                return refuse("a semi-stochastic tiling needs `weights`");
            }
            (Some(Name::Halton), _) => Method::Halton(colors, self.extent.unwrap_or(HALTON_EXTENT)),
            _ if self.extent.is_some() => {
                return refuse("`extent` needs `weights` or `method = halton`");
            }
            (Some(Name::Permutation), _) => Method::Permutation(colors),
            (Some(Name::Compact), _) => Method::Compact(colors),
            (None, _) if *texture.set() == AtlasSet::Compact => Method::Compact(colors),
            (None | Some(Name::Hash), _) => Method::Hash(colors),
        };
        let mut options = TilingOptions::from(method);
        options.seed = self.seed;
        Ok(options)
    }
}

/// Takes one map for each colour or for each source. Without an `extent`, a pixel is a corner.
fn weigh(
    maps: &[DensityMap],
    colors: Colors,
    sources: usize,
    extent: Option<[u32; 2]>,
    progress: &dyn Progress,
) -> Result<Weights> {
    let colors = colors.get() as usize;
    let (given, by_source) = (maps.len(), (2..colors).contains(&sources));
    if given != colors && !(by_source && given == sources) {
        let or = if by_source { format!(" or of the {sources} sources") } else { String::new() };
        return refuse(&format!(
            "`weights` has {given} images; give one for each of the {colors} colours{or}"
        ));
    }
    // A source's weight is shared among its colours.
    let share = |color: usize| {
        let map = &maps[color % given];
        let shares = (color % given..colors).step_by(given).count() as f32;
        DensityMap::new(map.size(), map.weights().iter().map(|weight| weight / shares).collect())
    };
    let maps: Vec<_> = (0..colors).map(share).collect::<Result<_>>()?;
    let corners = |axis: usize| maps.iter().map(|map| map.size()[axis]).fold(2, u32::max);
    Weights::new(&maps, extent.unwrap_or([corners(0) - 1, corners(1) - 1]), progress)
}
