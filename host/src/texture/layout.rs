//! Which tiles a texture has, and where each lies in its atlases.
//!
//! A packing makes the atlas a seamless texture itself, which any sampler can filter (Wei, 2004).
//! A pruned set has none, so its tiles lie in a grid, each within a margin of what surrounds it.

use bluetile_core::tiling::{ColorFunction, Colors, Packing, PrunedSet, Tile, TileSet};

use crate::{Error, Result, limits};

/// The most corner colours of a texture.
pub const MAX_COLORS: u32 = 8;

/// The sides that a tile may have, in pixels.
pub const TILE_SIDES: std::ops::RangeInclusive<u32> = 8..=1024;

/// The tiles that a texture holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AtlasSet {
    /// All C⁴, which serve any tiling.
    #[default]
    Complete,
    /// The 2C³ that the compact tiling uses.
    Compact,
    /// Those that hold none of these pairs of colours, for tilings that follow weights.
    Pruned(Vec<[u8; 2]>),
}

impl AtlasSet {
    /// The kind of set as one lower-case word.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Compact => "compact",
            Self::Pruned(_) => "pruned",
        }
    }
}

/// A grid of slots, row by row from the top of the atlas. The lattice's y grows down the image, as
/// texture coordinates do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct AtlasGrid {
    pub(super) colors: Colors,
    pub(super) set: AtlasSet,
    /// The side of a tile in pixels.
    pub(super) side: usize,
    /// The margin on each side of a tile in pixels, which is 0 in a packing.
    pub(super) padding: usize,
    pub(super) grid: [usize; 2],
    /// The tile in each slot. The last row of a padded grid may be short.
    pub(super) tiles: Vec<Tile>,
    /// The slot of each tile of the complete set, or 0 for one that is not in this set.
    slots: Vec<u32>,
}

impl AtlasGrid {
    pub(super) fn new(colors: Colors, side: u32, set: &AtlasSet) -> Result<Self> {
        if colors.get() > MAX_COLORS {
            let message = format!("a texture takes 2 to {MAX_COLORS} colours, not {colors}");
            return Err(Error::Limit(message));
        }
        if !TILE_SIDES.contains(&side) {
            let (least, most) = TILE_SIDES.into_inner();
            let message = format!("a tile takes {least} to {most} pixels a side, not {side}");
            return Err(Error::Limit(message));
        }
        let side = side as usize;
        let (set, padding, (grid, tiles)) = match set {
            AtlasSet::Compact if colors.get() > 2 => {
                (AtlasSet::Compact, 0, packed(Packing::compact(colors)))
            }
            AtlasSet::Pruned(excluded) if !excluded.is_empty() => {
                let pruned = PrunedSet::new(colors, excluded)?;
                (AtlasSet::Pruned(pruned.excluded().collect()), side.div_ceil(8), listed(&pruned))
            }
            _ => (AtlasSet::Complete, 0, packed(Packing::complete(colors))),
        };
        let mut slots = vec![0; colors.get().pow(4) as usize];
        for (slot, tile) in (0..).zip(&tiles) {
            slots[tile.index(colors) as usize] = slot;
        }
        let layout = Self { colors, set, side, padding, grid, tiles, slots };
        let [width, height] = layout.atlas_size();
        limits::check_pixels(width.into(), height.into()).map_err(|error| {
            Error::Limit(format!(
                "the atlas is too large: {error}; use fewer colours or smaller tiles"
            ))
        })?;
        Ok(layout)
    }

    /// The distance between slots in pixels.
    pub(super) fn pitch(&self) -> usize {
        self.side + 2 * self.padding
    }

    pub(super) fn atlas_size(&self) -> [u32; 2] {
        self.grid.map(|slots| (slots * self.pitch()) as u32)
    }

    pub(super) fn slot(&self, tile: Tile) -> usize {
        self.slots[tile.index(self.colors) as usize] as usize
    }

    /// The index within the atlas of the first pixel of the tile in `slot`.
    pub(super) fn first_pixel(&self, slot: usize) -> usize {
        let place = [slot % self.grid[0], slot / self.grid[0]];
        let [x, y] = place.map(|slots| slots * self.pitch() + self.padding);
        y * self.grid[0] * self.pitch() + x
    }
}

fn packed(packing: Packing) -> ([usize; 2], Vec<Tile>) {
    let [columns, rows] = packing.size().map(|side| side as i32);
    let tiles = (0..columns * rows).map(|i| packing.tile([i % columns, i / columns])).collect();
    ([columns as usize, rows as usize], tiles)
}

fn listed(set: &PrunedSet) -> ([usize; 2], Vec<Tile>) {
    let tiles: Vec<_> = (0..set.count()).filter_map(|index| set.get(index)).collect();
    let columns = (tiles.len() - 1).isqrt() + 1;
    ([columns, tiles.len().div_ceil(columns)], tiles)
}
