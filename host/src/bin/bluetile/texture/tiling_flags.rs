//! The flags that choose a texture's tiling, which rendering and the shaders share.

use std::path::PathBuf;

use bluetile::request::{TextureTilingName, TextureTilingRequest};
use bluetile::{DensityMap, Result, Tone};
use clap::Args;

use crate::flags::read_map;
use crate::tiling::parse_tiles;

#[derive(Args)]
pub(crate) struct TilingFlags {
    /// How to lay the tiles [default: hash; compact for a compact set; semi-stochastic with
    /// --weights]
    #[arg(long, value_enum)]
    method: Option<TextureTilingName>,

    /// One image for each colour or for each source; the brighter, the more of it shows there
    #[arg(long, value_name = "IMAGE", num_args = 1..)]
    weights: Vec<PathBuf>,

    /// The tiles, from the origin, that the weights cover [default: those rendered, and for a shader
    /// one to a pixel], or within which halton does not repeat [default: 1023x728]
    #[arg(long, value_name = "WxH", value_parser = parse_tiles)]
    extent: Option<[u32; 2]>,
}

impl TilingFlags {
    pub(crate) fn read(&self, seed: u64) -> Result<TextureTilingRequest> {
        let (method, extent) = (self.method, self.extent);
        Ok(TextureTilingRequest { method, weights: read_weights(&self.weights)?, extent, seed })
    }
}

/// The lattice's y grows down a texture, so the top row comes first.
pub(super) fn read_weights(paths: &[PathBuf]) -> Result<Vec<DensityMap>> {
    paths.iter().map(|path| read_map(path, Tone::Brightness)).collect()
}
