//! Two de Bruijn sequences of order 2, in closed form both ways.
//!
//! Each is a cycle of C² colours in which every ordered pair of colours is adjacent exactly once.

use super::Colors;
use super::tile::positive;

/// The sequence 0, 0 1 1, 0 2 1 2 2, 0 3 1 3 2 3 3, …, in which shell k starts at k² and holds the
/// pairs whose larger colour is k. Its first C² terms serve for any C, and the next is the first
/// again.
pub(super) mod shells {
    /// The term at `index`, below 64².
    #[inline(always)]
    pub(in crate::tiling) fn term(index: u32) -> u32 {
        let mut shell = 0;
        for step in [32, 16, 8, 4, 2, 1] {
            if (shell + step) * (shell + step) <= index {
                shell += step;
            }
        }
        let within = index - shell * shell;
        if within % 2 == 1 { shell } else { within / 2 }
    }

    /// The index at which `first` is followed by `second`.
    #[inline(always)]
    pub(in crate::tiling) fn find(first: u32, second: u32) -> u32 {
        if first < second {
            second * second + 2 * first
        } else if second > 0 {
            first * first + 2 * second - 1
        } else {
            first * first + 2 * first
        }
    }
}

/// For even C, a sequence in which the pair at index i has a sum of the same parity as i.
///
/// With m = C/2, block u + mv is 2u, 2v, 2u + 1, 2v + 1. The parities of a pair give its place in
/// the block, and the halves give u and v.
pub(super) mod alternating {
    use super::{Colors, positive};

    /// The term at `index`, below C².
    #[inline(always)]
    pub(in crate::tiling) fn term(index: u32, colors: Colors) -> u32 {
        let (block, half) = (index / 4, positive(colors.get() / 2));
        2 * (if index % 2 == 1 { block / half } else { block % half }) + index / 2 % 2
    }

    /// The index at which `first` is followed by `second`.
    #[inline(always)]
    pub(in crate::tiling) fn find(first: u32, second: u32, colors: Colors) -> u32 {
        let (a, b, half) = (first / 2, second / 2, colors.get() / 2);
        let (u, v, place) = match (first % 2, second % 2) {
            (0, 0) => (a, b, 0),
            (0, _) => (b, a, 1),
            // This pair ends in the next block.
            (_, 0) => (if b == 0 { half - 1 } else { b - 1 }, a, 3),
            _ => (a, b, 2),
        };
        4 * (u + half * v) + place
    }
}
