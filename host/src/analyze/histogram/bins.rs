//! The bins of a histogram of pairs.

use crate::{Error, Result};

/// The most bins by distance, and on each side of the middle one by difference.
const MAX_COUNT: u32 = 1 << 15;
const MAX_RADIUS: u32 = 1 << 10;

/// How pairs are binned. Widths are in the window's units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PairBins {
    /// By distance, from zero up. Each pair counts once.
    Distance {
        /// The number of bins, at most 2¹⁵.
        count: u32,
        /// The width of a bin.
        width: f64,
    },
    /// By difference, in a square of bins, row by row from the lowest y, whose middle one is
    /// centred on zero. Each pair counts twice, once in each direction.
    Difference {
        /// The number of bins on each side of the middle one, at most 2¹⁰.
        radius: u32,
        /// The width of a bin.
        width: f64,
    },
}

impl PairBins {
    pub(super) fn len(self) -> usize {
        match self {
            Self::Distance { count, .. } => count as usize,
            Self::Difference { radius, .. } => (2 * radius as usize + 1).pow(2),
        }
    }

    /// The width of a bin, and how many of them the histogram reaches from zero.
    pub(super) fn width_and_reach(self) -> Result<(f64, f64)> {
        match self {
            Self::Distance { count: count @ 1..=MAX_COUNT, width } if width > 0.0 => {
                Ok((width, count.into()))
            }
            Self::Difference { radius: radius @ 1..=MAX_RADIUS, width } if width > 0.0 => {
                Ok((width, f64::from(radius) + 0.5))
            }
            _ => Err(Error::Argument(format!("{self:?} has no bins, too many, or no width"))),
        }
    }
}
