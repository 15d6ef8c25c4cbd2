//! Which corner tiling.

use bluetile_core::tiling::{CompactSet, CompleteSet, PrunedSet, TileSet};

use super::refuse;
use crate::pack::{PackingGrid, SetKind};
use crate::tiling::{Colors, Method, TilingOptions, Weights};
use crate::{DensityMap, Error, Progress, Result};

/// The ways to colour corners.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum TilingName {
    /// At random
    Hash,
    /// At random from a permutation table, with a period of at most 256
    Permutation,
    /// Evenly mixed, with few equal neighbours
    Halton,
    /// At random from any tile set, row by row
    Scanline,
    /// At random from the 2C³ tiles of a compact set
    Compact,
    /// At random, following the weights
    SemiStochastic,
}

/// The settings of a tiling.
#[derive(Debug)]
pub struct TilingRequest {
    pub colors: Option<Colors>,
    pub size: [u32; 2],
    pub method: Option<TilingName>,
    /// Upright, one for each colour.
    pub weights: Vec<DensityMap>,
    pub set: Option<SetKind>,
    pub exclude: Vec<[u8; 2]>,
    pub tiles: Option<PackingGrid>,
    pub origin: Option<[i32; 2]>,
    pub seed: u64,
}

impl TilingRequest {
    /// Calls `job` with the tiling.
    pub fn with<T>(
        &self,
        progress: &dyn Progress,
        job: &dyn Fn(&TilingOptions<'_>) -> Result<T>,
    ) -> Result<T> {
        let name = self.name()?;
        let lay = |method: Method<'_>| {
            let mut options = TilingOptions::from(method);
            (options.origin, options.seed) = (self.origin.unwrap_or_default(), self.seed);
            job(&options)
        };
        if let Some(packing) = &self.tiles {
            self.check_colors(packing.colors().get() as usize, "the packing's colours")?;
            return lay(Method::Scanline(packing));
        }
        if !self.weights.is_empty() {
            return lay(Method::SemiStochastic(&self.weigh(progress)?));
        }
        let Some(colors) = self.colors else {
            return refuse("a tiling needs `colors`, `weights` or `tiles`");
        };
        let pruned = PrunedSet::new(colors, &self.exclude)?;
        let (complete, compact) = (CompleteSet::new(colors), CompactSet::new(colors));
        lay(match name {
            TilingName::Hash => Method::Hash(colors),
            TilingName::Permutation => Method::Permutation(colors),
            TilingName::Halton => Method::Halton(colors, self.size),
            TilingName::Compact => Method::Compact(colors),
            TilingName::Scanline if self.set == Some(SetKind::Compact) => {
                Method::Scanline(&compact)
            }
            TilingName::Scanline if self.exclude.is_empty() => Method::Scanline(&complete),
            TilingName::Scanline => Method::Scanline(&pruned),
            TilingName::SemiStochastic => {
                return refuse("a semi-stochastic tiling needs `weights`");
            }
        })
    }

    fn name(&self) -> Result<TilingName> {
        let has_set = self.set.is_some() || !self.exclude.is_empty() || self.tiles.is_some();
        match (self.method, has_set, self.weights.is_empty()) {
            (None | Some(TilingName::Scanline), true, _) => Ok(TilingName::Scanline),
            (_, true, _) => {
                refuse("`set`, `exclude` and `tiles` need the scanline method; leave out `method`")
            }
            (None | Some(TilingName::Hash | TilingName::SemiStochastic), _, false) => {
                Ok(TilingName::SemiStochastic)
            }
            (_, _, false) => refuse("`weights` makes a semi-stochastic tiling; leave out `method`"),
            (name, ..) => Ok(name.unwrap_or(TilingName::Hash)),
        }
    }

    fn check_colors(&self, found: usize, what: &str) -> Result<()> {
        match self.colors.map(Colors::get) {
            Some(given) if given as usize != found => refuse(&format!(
                "`colors` is {given}, and the number of {what} is {found}; they must be equal"
            )),
            _ => Ok(()),
        }
    }

    fn weigh(&self, progress: &dyn Progress) -> Result<Weights> {
        self.check_colors(self.weights.len(), "`weights` images")?;
        Colors::new(self.weights.len() as u32).map_err(|error| {
            Error::Argument(format!("`weights` takes one image for each colour, and {error}"))
        })?;
        let weights = Weights::new(&self.weights, self.size, progress)?;
        let set = weights.tiling(self.seed).pruned_set();
        let pairs: Vec<_> = set.excluded().map(|[a, b]| format!("{a},{b}")).collect();
        if !pairs.is_empty() {
            let (pairs, needed, all) = (pairs.join(" "), set.count(), set.colors().get().pow(4));
            progress
                .note(&format!("colours {pairs} never meet, so {needed} of {all} tiles suffice"));
        }
        Ok(weights)
    }
}
