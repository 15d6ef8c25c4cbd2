//! Tile packings for any number of colours, in closed form.
//!
//! A packing of the complete set is a de Bruijn torus with 2×2 windows, for which Cock (1988) and
//! Hurlbert and Isaak (1993) give constructions. With B and E the sequences of
//! [`de_bruijn`](super::de_bruijn), the colour at (x, y) is:
//!
//! - complete, C odd: B\[x + y(y − 1)/2\]. Each row is shifted against the last by another amount.
//! - complete, C even: E\[x\] where x + y is even, else E\[y\]. The two diagonals of a tile are
//!   pairs of E, one at x and one at y.
//! - compact: B\[x\] in even rows, and B\[x\] + x + ⌊y/2⌋ modulo C in odd ones.

use super::de_bruijn::{alternating, shells};
use super::tile::{positive, wrap};
use super::{ColorFunction, Colors, CompactSet, Tile};

/// An atlas layout: every tile of a set exactly once, matching its neighbours and wrapping round.
///
/// Filtering and mipmapping such an atlas shows no seams. It needs no table: both
/// [`tile`](ColorFunction::tile) and [`position`](Self::position) take constant time. As a
/// [`ColorFunction`] it repeats over the plane.
///
/// ```
/// use bluetile_core::tiling::{ColorFunction, Colors, Packing};
///
/// let packing = Packing::compact(Colors::new(5)?);
/// assert_eq!(packing.size(), [25, 10]);
/// assert_eq!(packing.position(packing.tile([24, 3])), Some([24, 3]));
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    colors: Colors,
    construction: Construction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Construction {
    ShiftedRows,
    Checkerboard,
    Compact,
}

impl Packing {
    /// The packing of the [`CompleteSet`](super::CompleteSet), C² × C² tiles.
    pub const fn complete(colors: Colors) -> Self {
        let odd = colors.get() % 2 == 1;
        let construction = if odd { Construction::ShiftedRows } else { Construction::Checkerboard };
        Self { colors, construction }
    }

    /// The packing of the [`CompactSet`], C² × 2C tiles.
    pub const fn compact(colors: Colors) -> Self {
        if colors.get() == 2 {
            return Self::complete(colors);
        }
        Self { colors, construction: Construction::Compact }
    }

    /// The width and height in tiles.
    #[inline(always)]
    pub const fn size(&self) -> [u32; 2] {
        let c = self.colors.get();
        [c * c, if matches!(self.construction, Construction::Compact) { 2 * c } else { c * c }]
    }

    /// The column and the row, from the south, that hold `tile`, if it is in the set.
    #[inline]
    pub fn position(&self, tile: Tile) -> Option<[u32; 2]> {
        let colors = self.colors;
        if !colors.cover(tile) {
            return None;
        }
        let [ne, se, sw, nw] = [tile.ne, tile.se, tile.sw, tile.nw].map(u32::from);
        let width = positive(self.size()[0]);
        let difference = |a: u32, b: u32| (a + width.get() - b) % width;
        Some(match self.construction {
            Construction::ShiftedRows => {
                let south = shells::find(sw, se);
                let y = difference(shells::find(nw, ne), south);
                [difference(south, shift(y) % width), y]
            }
            Construction::Checkerboard => {
                let rising = alternating::find(sw, ne, colors);
                if (ne + se + sw + nw) % 2 == 1 {
                    [alternating::find(nw, se, colors), rising]
                } else {
                    [rising, alternating::find(se, nw, colors)]
                }
            }
            Construction::Compact => {
                // Twist +1 has the plain sequence on its south side, and −1 on its north side.
                let choices = CompactSet::new(colors).choices(tile.se, tile.sw, tile.nw);
                let odd = choices.iter().position(|&choice| choice == tile.ne)? as u32;
                let (plain, next, raised) = if odd == 0 { (sw, se, nw) } else { (nw, ne, sw) };
                let x = shells::find(plain, next);
                [x, 2 * ((raised + 2 * width.get() - plain - x) % colors.divisor()) + odd]
            }
        })
    }
}

/// How far row `y` of an odd complete packing is shifted.
#[inline(always)]
fn shift(y: u32) -> u32 {
    (y * y - y) / 2
}

impl ColorFunction for Packing {
    fn colors(&self) -> Colors {
        self.colors
    }

    #[inline]
    fn color(&self, [x, y]: [i32; 2]) -> u8 {
        let [width, height] = self.size().map(positive);
        let (x, y) = (wrap(x, width), wrap(y, height));
        (match self.construction {
            Construction::ShiftedRows => shells::term((x + shift(y)) % width),
            Construction::Checkerboard => {
                alternating::term(if (x + y) % 2 == 1 { y } else { x }, self.colors)
            }
            Construction::Compact => {
                (shells::term(x) + y % 2 * (x + y / 2)) % self.colors.divisor()
            }
        }) as u8
    }
}
