//! Sets of tiles: the complete one, and a balanced compact one (Schlömer, 2012, section 3.3).

use super::tile::bit;
use super::{Colors, Tile};

/// A set of tiles, numbered without gaps.
pub trait TileSet {
    /// The number of colours.
    fn colors(&self) -> Colors;

    /// The number of tiles.
    fn count(&self) -> u32;

    /// The number of `tile` within this set, below [`count`](Self::count), if it is a member.
    fn dense_index(&self, tile: Tile) -> Option<u32>;

    /// The member with this [`dense_index`](Self::dense_index).
    fn get(&self, dense_index: u32) -> Option<Tile>;

    /// Whether `tile` is a member.
    #[inline]
    fn contains(&self, tile: Tile) -> bool {
        self.dense_index(tile).is_some()
    }

    /// The north-east colours that make a member of these three, with bit c set for colour c.
    #[inline]
    fn completions(&self, se: u8, sw: u8, nw: u8) -> u64 {
        let fits = |&ne: &u8| self.contains(Tile { ne, se, sw, nw });
        (0..self.colors().get() as u8).filter(fits).fold(0, |set, ne| set | bit(ne))
    }
}

impl<S: TileSet + ?Sized> TileSet for &S {
    fn colors(&self) -> Colors {
        (**self).colors()
    }

    fn count(&self) -> u32 {
        (**self).count()
    }

    fn dense_index(&self, tile: Tile) -> Option<u32> {
        (**self).dense_index(tile)
    }

    fn get(&self, dense_index: u32) -> Option<Tile> {
        (**self).get(dense_index)
    }

    fn contains(&self, tile: Tile) -> bool {
        (**self).contains(tile)
    }

    fn completions(&self, se: u8, sw: u8, nw: u8) -> u64 {
        (**self).completions(se, sw, nw)
    }
}

/// All C⁴ tiles. The dense index is [`Tile::index`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CompleteSet {
    colors: Colors,
}

impl CompleteSet {
    /// The set over `colors`.
    pub const fn new(colors: Colors) -> Self {
        Self { colors }
    }
}

impl TileSet for CompleteSet {
    fn colors(&self) -> Colors {
        self.colors
    }

    fn count(&self) -> u32 {
        self.colors.get().pow(4)
    }

    #[inline]
    fn dense_index(&self, tile: Tile) -> Option<u32> {
        self.colors.cover(tile).then(|| tile.index(self.colors))
    }

    #[inline]
    fn get(&self, dense_index: u32) -> Option<Tile> {
        Tile::from_index(dense_index, self.colors)
    }

    #[inline]
    fn completions(&self, se: u8, sw: u8, nw: u8) -> u64 {
        if self.colors.cover(Tile { ne: 0, se, sw, nw }) { self.colors.all() } else { 0 }
    }
}

/// The 2C³ tiles whose *twist*, ne − nw − se + sw, is ±1 modulo C. For two colours, all 16.
///
/// Any three corners leave two choices for the fourth, and each colour is equally common at each
/// corner. The dense index is ((t·C + se)·C + sw)·C + nw, where t is 0 for twist +1, and else 1.
///
/// ```
/// use bluetile_core::tiling::{Colors, CompactSet, TileSet};
///
/// let set = CompactSet::new(Colors::new(8)?);
/// assert_eq!(set.count(), 1024); // The complete set has 4,096.
/// assert_eq!(set.completions(0, 0, 0), 1 << 1 | 1 << 7);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CompactSet {
    colors: Colors,
}

impl CompactSet {
    /// The set over `colors`.
    pub const fn new(colors: Colors) -> Self {
        Self { colors }
    }

    /// The two twists of the members. Modulo 2, −1 is +1, so 0 takes its place.
    #[inline(always)]
    pub(super) const fn twists(self) -> [u32; 2] {
        [1, if self.colors.get() == 2 { 0 } else { self.colors.get() - 1 }]
    }

    /// The two north-east colours that go with these three, in the order of their twists.
    #[inline(always)]
    pub(super) fn choices(self, se: u8, sw: u8, nw: u8) -> [u8; 2] {
        let colors = self.colors;
        let sum = colors.reduce(u32::from(se) + u32::from(nw));
        let untwisted = colors.reduce(sum + colors.get() - u32::from(sw));
        self.twists().map(|twist| colors.reduce(untwisted + twist) as u8)
    }
}

impl TileSet for CompactSet {
    fn colors(&self) -> Colors {
        self.colors
    }

    fn count(&self) -> u32 {
        2 * self.colors.get().pow(3)
    }

    #[inline]
    fn dense_index(&self, tile: Tile) -> Option<u32> {
        if !self.colors.cover(tile) {
            return None;
        }
        let choice = self.choices(tile.se, tile.sw, tile.nw).iter().position(|&c| c == tile.ne)?;
        Some(Tile { ne: choice as u8, ..tile }.index(self.colors))
    }

    #[inline]
    fn get(&self, dense_index: u32) -> Option<Tile> {
        let tile = Tile::from_index(dense_index, self.colors)?;
        let ne = *self.choices(tile.se, tile.sw, tile.nw).get(usize::from(tile.ne))?;
        Some(Tile { ne, ..tile })
    }

    #[inline]
    fn completions(&self, se: u8, sw: u8, nw: u8) -> u64 {
        if !self.colors.cover(Tile { ne: 0, se, sw, nw }) {
            return 0;
        }
        let [first, second] = self.choices(se, sw, nw);
        bit(first) | bit(second)
    }
}
