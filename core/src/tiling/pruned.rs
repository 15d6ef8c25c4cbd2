//! Tile sets without the colours that never meet (Schlömer, 2012, section 2.4).

use super::tile::{bit, members};
use super::{Colors, Tile, TileSet};
use crate::Error;

const SLOTS: usize = Colors::MAX_COUNT as usize;

/// The tiles that hold none of some excluded pairs of colours. The pairs may overlap.
///
/// The dense index keeps the order of [`Tile::index`], and takes up to C² steps either way.
/// Membership takes constant time.
///
/// ```
/// use bluetile_core::tiling::{Colors, PrunedSet, Tile, TileSet};
///
/// let set = PrunedSet::new(Colors::new(4)?, &[[0, 2], [1, 3]])?;
/// assert_eq!(set.count(), 60);
/// assert!(!set.contains(Tile { ne: 0, se: 1, sw: 2, nw: 1 }));
/// assert_eq!(set.dense_index(Tile { ne: 3, se: 3, sw: 3, nw: 3 }), Some(59));
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrunedSet {
    colors: Colors,
    /// For each colour, those that may share a tile with it, itself included.
    partners: [u64; SLOTS],
    /// For each colour, the number of members with it at the north-east corner.
    counts: [u32; SLOTS],
}

impl PrunedSet {
    /// The complete set without the tiles that hold both colours of an `excluded` pair.
    ///
    /// # Errors
    ///
    /// If a pair names a colour twice, or one that does not exist.
    pub fn new(colors: Colors, excluded: &[[u8; 2]]) -> Result<Self, Error> {
        let mut partners = [0; SLOTS];
        members(colors.all()).for_each(|color| partners[slot(color)] = colors.all());
        for &[a, b] in excluded {
            if a == b || u32::from(a.max(b)) >= colors.get() {
                return Err(Error::ColorPair([a, b]));
            }
            partners[slot(a)] &= !bit(b);
            partners[slot(b)] &= !bit(a);
        }
        Ok(Self::from_partners(colors, partners))
    }

    /// The set that excludes every pair but those that `scan` reports, as two sets of colours of
    /// which each meets all of the other.
    pub(super) fn from_meetings(
        colors: Colors,
        scan: impl FnOnce(&mut dyn FnMut(u64, u64)),
    ) -> Self {
        let mut partners = [0; SLOTS];
        members(colors.all()).for_each(|color| partners[slot(color)] = bit(color));
        scan(&mut |these, those| {
            members(these).for_each(|color| partners[slot(color)] |= those);
            members(those).for_each(|color| partners[slot(color)] |= these);
        });
        Self::from_partners(colors, partners)
    }

    fn from_partners(colors: Colors, partners: [u64; SLOTS]) -> Self {
        let mut set = Self { colors, partners, counts: [0; SLOTS] };
        for ne in members(colors.all()) {
            let rest = set.partners(ne);
            set.counts[slot(ne)] = members(rest).map(|se| set.pairs(rest & set.partners(se))).sum();
        }
        set
    }

    /// The excluded pairs, each with its lower colour first, in rising order.
    pub fn excluded(&self) -> impl Iterator<Item = [u8; 2]> {
        let all = self.colors.all();
        members(all)
            .flat_map(move |a| members(all & !self.partners(a) & !below(a)).map(move |b| [a, b]))
    }

    #[inline(always)]
    fn partners(&self, color: u8) -> u64 {
        self.partners[slot(color)]
    }

    /// The ways to colour two corners from the set `allowed`.
    fn pairs(&self, allowed: u64) -> u32 {
        members(allowed).map(|color| (allowed & self.partners(color)).count_ones()).sum()
    }
}

#[inline(always)]
fn slot(color: u8) -> usize {
    usize::from(color) % SLOTS
}

/// The set of the colours below `color`.
#[inline(always)]
fn below(color: u8) -> u64 {
    bit(color) - 1
}

/// The colour of `allowed` in whose run of `length(color)` tiles `index` falls, which becomes the
/// index within that run.
fn locate(allowed: u64, index: &mut u32, length: impl Fn(u8) -> u32) -> Option<u8> {
    members(allowed).find(|&color| {
        let beyond = index.checked_sub(length(color));
        *index = beyond.unwrap_or(*index);
        beyond.is_none()
    })
}

impl TileSet for PrunedSet {
    fn colors(&self) -> Colors {
        self.colors
    }

    fn count(&self) -> u32 {
        self.counts.iter().sum()
    }

    fn dense_index(&self, tile: Tile) -> Option<u32> {
        if !self.contains(tile) {
            return None;
        }
        let second = self.partners(tile.ne);
        let third = second & self.partners(tile.se);
        let fourth = third & self.partners(tile.sw);
        let by_ne = self.counts.iter().take(tile.ne.into()).copied();
        let by_se = members(second & below(tile.se)).map(|c| self.pairs(second & self.partners(c)));
        let by_sw =
            members(third & below(tile.sw)).map(|c| (third & self.partners(c)).count_ones());
        Some(by_ne.chain(by_se).chain(by_sw).sum::<u32>() + (fourth & below(tile.nw)).count_ones())
    }

    fn get(&self, mut dense_index: u32) -> Option<Tile> {
        let index = &mut dense_index;
        let ne = locate(self.colors.all(), index, |c| self.counts[slot(c)])?;
        let second = self.partners(ne);
        let se = locate(second, index, |c| self.pairs(second & self.partners(c)))?;
        let third = second & self.partners(se);
        let sw = locate(third, index, |c| (third & self.partners(c)).count_ones())?;
        let nw = locate(third & self.partners(sw), index, |_| 1)?;
        Some(Tile { ne, se, sw, nw })
    }

    #[inline]
    fn contains(&self, tile: Tile) -> bool {
        self.colors.cover(tile) && self.completions(tile.se, tile.sw, tile.nw) & bit(tile.ne) != 0
    }

    #[inline]
    fn completions(&self, se: u8, sw: u8, nw: u8) -> u64 {
        let given = bit(se) | bit(sw) | bit(nw);
        let common = self.partners(se) & self.partners(sw) & self.partners(nw);
        let valid = self.colors.cover(Tile { ne: 0, se, sw, nw }) && common & given == given;
        if valid { common } else { 0 }
    }
}
