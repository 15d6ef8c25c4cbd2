//! The kinds of tile set that can be packed.

use crate::tiling::Colors;

/// A kind of tile set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum SetKind {
    /// All C⁴ tiles.
    #[default]
    Complete,
    /// 2C³ tiles: two north-east colours for any three other corners.
    Compact,
}

impl SetKind {
    /// The number of tiles.
    pub(super) fn tiles(self, colors: Colors) -> u32 {
        colors.get().pow(3) * self.choices(colors)
    }

    /// The number of tiles that share their three corners other than the north-east one.
    pub(super) fn choices(self, colors: Colors) -> u32 {
        match self {
            Self::Complete => colors.get(),
            Self::Compact => 2,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Compact => "compact",
        }
    }
}
