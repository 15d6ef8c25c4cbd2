//! The colour function that lays a texture's tiles, checked against the tiles that it has.

use bluetile_core::tiling::{
    ColorFunction, CompactTiling, HaltonTiling, HashTiling, PermutationTiling,
};

use super::{AtlasSet, Texture};
use crate::core_seed;
use crate::tiling::{Method, TilingOptions};
use crate::{Error, Result};

const NO_SCANLINE: &str = "a scanline tiling, from any tile set, can only be laid row by row, so no shader or texture can use it; use the hash or compact method";

impl Texture {
    /// The colours of `tiling`, before its origin is applied. Every tile of theirs has a slot.
    pub(super) fn lattice<'a>(
        &self,
        tiling: &TilingOptions<'a>,
    ) -> Result<Box<dyn ColorFunction + Sync + 'a>> {
        let seed = core_seed(tiling.seed);
        let lattice: Box<dyn ColorFunction + Sync> = match tiling.method {
            Method::Hash(colors) => Box::new(HashTiling::new(colors, seed)),
            Method::Permutation(colors) => Box::new(PermutationTiling::new(colors, seed)),
            Method::Halton(colors, size) => Box::new(HaltonTiling::new(colors, size, seed)?),
            Method::Compact(colors) => Box::new(CompactTiling::new(colors, seed)),
            Method::SemiStochastic(weights) => Box::new(weights.tiling(tiling.seed)),
            Method::Scanline(_) => return Err(Error::Argument(NO_SCANLINE.into())),
        };
        let (colors, own) = (lattice.colors().get(), self.colors().get());
        let fault = match (self.set(), tiling.method) {
            _ if colors != own => format!("the tiling has {colors} colours, and the texture {own}"),
            (AtlasSet::Complete, _) | (AtlasSet::Compact, Method::Compact(_)) => {
                return Ok(lattice);
            }
            (AtlasSet::Compact, _) => {
                "the texture has a compact set, which lacks tiles of this tiling; \
                use `method = compact`, or build it with `set = complete`"
                    .into()
            }
            (AtlasSet::Pruned(pruned), Method::SemiStochastic(weights)) => {
                let apart: Vec<_> = weights.tiling(0).pruned_set().excluded().collect();
                let Some([a, b]) = pruned.iter().find(|pair| !apart.contains(pair)) else {
                    return Ok(lattice);
                };
                format!(
                    "colours {a} and {b} meet under these weights, but the texture is pruned of \
                     such tiles; keep them further apart, give a larger `extent`, or build it again"
                )
            }
            (AtlasSet::Pruned(_), _) => {
                "the texture has a pruned set; give `weights` that keep its \
                excluded colours apart, or build it with `set = complete`"
                    .into()
            }
        };
        Err(Error::Argument(fault))
    }
}
