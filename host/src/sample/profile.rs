//! The built-in tables, by name.

use std::fmt;

use bluetile_core::mask::MaskTable;
use bluetile_core::scatter::ScatterTable;
use bluetile_core::{AaTable, ArtTable, LdbnTable, TableKind, TilePointsTable};

use crate::files::TableFile;
use crate::{Error, Result};

// These are too large for most firmware, so they are here and not in core.
static ADAPTIVE: &[u8] = include_bytes!("../../tables/art-adaptive.table");
static PINK_LARGE: &[u8] = include_bytes!("../../tables/aa-pink-large.table");

/// The name of a built-in table. It gives the same points in every release.
///
/// ```
/// use bluetile::bluetile_core::TableKind;
/// use bluetile::sample::Profile;
///
/// assert!(Profile::Adaptive.table(TableKind::Art)?.art()?.is_post_optimized());
/// assert!(Profile::Pink.table(TableKind::Ldbn).is_err());
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Profile {
    /// Evenly spread, with little low-frequency power (ldbn, art, aa, tiles, scatter)
    #[default]
    Blue,
    /// No power below a cutoff, and no peak above it (ldbn)
    Step,
    /// Small clusters that are evenly spread (aa)
    Green,
    /// Clusters and voids of many sizes, which visibly recur beyond about 5,000 points (aa)
    Pink,
    /// Pink from a larger table, for up to about 70,000 points (aa)
    PinkLarge,
    /// Post-optimised: even at every density, but not progressive (art)
    Adaptive,
}

impl Profile {
    /// The first sampler that has this profile.
    pub fn usual_kind(self) -> TableKind {
        match self {
            Self::Blue | Self::Step => TableKind::Ldbn,
            Self::Green | Self::Pink | Self::PinkLarge => TableKind::Aa,
            Self::Adaptive => TableKind::Art,
        }
    }

    /// This profile's table for a sampler.
    ///
    /// # Errors
    ///
    /// If the sampler has no such profile.
    pub fn table(self, kind: TableKind) -> Result<TableFile> {
        Ok(match (self, kind) {
            (Self::Blue, TableKind::Ldbn) => LdbnTable::BLUE.into(),
            (Self::Step, TableKind::Ldbn) => LdbnTable::STEP.into(),
            (Self::Blue, TableKind::Art) => ArtTable::BLUE.into(),
            (Self::Adaptive, TableKind::Art) => ArtTable::from_bytes(ADAPTIVE)?.into(),
            (Self::Blue, TableKind::Aa) => AaTable::BLUE.into(),
            (Self::Green, TableKind::Aa) => AaTable::GREEN.into(),
            (Self::Pink, TableKind::Aa) => AaTable::PINK.into(),
            (Self::PinkLarge, TableKind::Aa) => AaTable::from_bytes(PINK_LARGE)?.into(),
            (Self::Blue, TableKind::TilePoints) => TilePointsTable::BLUE.into(),
            (Self::Blue, TableKind::Mask) => MaskTable::BLUE.into(),
            (Self::Blue, TableKind::Scatter) => ScatterTable::BLUE.into(),
            _ => {
                let (kind, usual) = (kind.name(), self.usual_kind().name());
                return Err(Error::Argument(format!(
                    "{kind} has no built-in profile {self}; use {usual}, or bake a table"
                )));
            }
        })
    }
}

/// The name that the command takes.
impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Blue => "blue",
            Self::Step => "step",
            Self::Green => "green",
            Self::Pink => "pink",
            Self::PinkLarge => "pink-large",
            Self::Adaptive => "adaptive",
        })
    }
}
