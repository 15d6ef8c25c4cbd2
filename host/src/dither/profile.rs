//! The built-in masks, by name.

use bluetile_core::mask::MaskTable;

/// The name of a built-in mask. It gives the same thresholds in every release.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum MaskProfile {
    /// The smoothest tones, from 16 KB
    #[default]
    Blue,
    /// Nearly as smooth, from 4 KB
    Small,
}

impl MaskProfile {
    /// Its table.
    pub fn table(self) -> MaskTable<'static> {
        match self {
            Self::Blue => MaskTable::BLUE,
            Self::Small => MaskTable::SMALL,
        }
    }
}
