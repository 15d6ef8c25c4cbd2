//! A corner grid that is known to be a packing. The check shares nothing with the search.

use std::sync::OnceLock;

use bluetile_core::tiling::{Tile, TileSet};

use super::options::{PackOptions, Symmetry};
use super::set::SetKind;
use crate::files::Input;
use crate::tiling::{Colors, CornerGrid};
use crate::{Error, Result};

/// A torus that holds each tile of a complete or a balanced compact set exactly once.
///
/// As a [`TileSet`] it numbers its tiles row by row from the south-west, so
/// [`Method::Scanline`](crate::tiling::Method::Scanline) can tile with a set that a search found.
///
/// ```
/// use bluetile::pack::{PackOptions, pack};
///
/// let mut options = PackOptions::new(bluetile::tiling::Colors::new(3)?);
/// options.search = true;
/// let packing = pack(&options, &bluetile::Silent)?;
/// assert_eq!(packing.position(packing.grid().tile([4, 7]).unwrap()), Some([4, 7]));
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PackingGrid {
    grid: CornerGrid,
    set: SetKind,
    /// The place of each tile of the complete set, or `u32::MAX`. Built on first use.
    places: OnceLock<Vec<u32>>,
}

impl PackingGrid {
    /// Reads the JSON that [`CornerGrid::write`] wrote for a packing.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is no packing.
    pub fn read(input: Input<'_>) -> Result<Self> {
        let name = input.name().to_owned();
        Self::new(CornerGrid::read(input)?).map_err(|cause| Error::input(name, cause))
    }

    /// Checks `grid`, or says why it is no packing.
    fn new(grid: CornerGrid) -> Result<Self, String> {
        let (colors, [width, height]) = (grid.colors(), grid.size());
        if !grid.wraps() {
            return Err("it is a tiling, not a packing; `bluetile pack` makes one".into());
        }
        let fits = |set: &SetKind| set.tiles(colors) == width * height;
        let set =
            [SetKind::Complete, SetKind::Compact].into_iter().find(fits).ok_or_else(|| {
                format!("{width}x{height} holds no tile set of {} colours", colors.get())
            })?;
        // With the right number of tiles, none twice and no triple too often, all triples have
        // their full number of tiles.
        let mut completions = vec![0u64; colors.get().pow(3) as usize];
        for (place, tile) in (0..).zip(grid.tiles()) {
            let seen = &mut completions[Tile { ne: 0, ..tile }.index(colors) as usize];
            let repeated = *seen >> tile.ne & 1 == 1;
            if repeated || set == SetKind::Compact && seen.count_ones() == 2 {
                let fault =
                    if repeated { "occurs twice" } else { "is a third with its three corners" };
                return Err(format!("the tile at {},{} {fault}", place % width, place / width));
            }
            *seen |= 1 << tile.ne;
        }
        Ok(Self { grid, set, places: OnceLock::new() })
    }

    /// The result of a job, if it passes both checks. Only faulty hardware should make one fail.
    pub(super) fn checked(grid: CornerGrid, options: &PackOptions) -> Result<Self> {
        let checked = Self::new(grid).and_then(|packing| packing.check_options(options));
        checked.map_err(|fault| Error::Device(format!("the result failed its check ({fault})")))
    }

    /// Checks that it is what `options` asked for.
    fn check_options(self, options: &PackOptions) -> Result<Self, String> {
        let (grid, colors, size) = (&self.grid, options.colors, self.grid.size());
        if self.count() != options.set.tiles(colors) || options.size.is_some_and(|s| s != size) {
            return Err("it has the wrong size".into());
        }
        if let Symmetry::Shift(shift) = options.symmetry {
            let [dx, dy] = [0, 1].map(|axis| shift[axis].rem_euclid(size[axis] as i32) as u32);
            let raised = |[x, y]: [u32; 2]| {
                grid.color([x + dx, y + dy])
                    == grid.color([x, y]).map(|c| (c + 1) % colors.get() as u8)
            };
            if !places(size).all(raised) {
                return Err("it lacks the symmetry".into());
            }
        }
        // Tiles are distinct, so a square with only the first colours has all of their tiles.
        for fewer in (1..colors.get()).filter(|_| options.recursive) {
            let side = fewer * fewer;
            let wraps = |[x, y]: [u32; 2]| {
                let color = grid.color([x, y]);
                color < Some(fewer as u8) && color == grid.color([x % side, y % side])
            };
            if !places([side + 1; 2]).all(wraps) {
                return Err(format!("it holds no packing of {fewer} colours"));
            }
        }
        Ok(self)
    }

    /// The corners.
    pub fn grid(&self) -> &CornerGrid {
        &self.grid
    }

    /// The kind of set. With two colours it is always the complete one.
    ///
    /// A search picks its own compact set, which is seldom that of
    /// [`CompactTiling`](bluetile_core::tiling::CompactTiling). Lay it with the scanline method.
    pub fn set(&self) -> SetKind {
        self.set
    }

    /// The column and the row, from the south, that hold `tile`, if it is in the set.
    pub fn position(&self, tile: Tile) -> Option<[u32; 2]> {
        let width = self.grid.size()[0];
        self.dense_index(tile).map(|place| [place % width, place / width])
    }
}

fn places([width, height]: [u32; 2]) -> impl Iterator<Item = [u32; 2]> {
    (0..height).flat_map(move |y| (0..width).map(move |x| [x, y]))
}

impl TileSet for PackingGrid {
    fn colors(&self) -> Colors {
        self.grid.colors()
    }

    fn count(&self) -> u32 {
        self.grid.size().iter().product()
    }

    fn dense_index(&self, tile: Tile) -> Option<u32> {
        let colors = self.colors();
        let places = self.places.get_or_init(|| {
            let mut places = vec![u32::MAX; colors.get().pow(4) as usize];
            (0..)
                .zip(self.grid.tiles())
                .for_each(|(i, tile)| places[tile.index(colors) as usize] = i);
            places
        });
        let index = bluetile_core::tiling::CompleteSet::new(colors).dense_index(tile)?;
        Some(places[index as usize]).filter(|&place| place != u32::MAX)
    }

    fn get(&self, dense_index: u32) -> Option<Tile> {
        let width = self.grid.size()[0];
        let tile = self.grid.tile([dense_index % width, dense_index / width]);
        tile.filter(|_| dense_index < self.count())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Silent;
    use crate::pack::pack;

    #[test]
    fn the_check_notices_any_changed_corner() {
        for set in [SetKind::Complete, SetKind::Compact] {
            let options = PackOptions { set, ..PackOptions::new(Colors::new(3).unwrap()) };
            let good = pack(&options, &Silent).unwrap();
            for [bad_x, bad_y] in places(good.grid.size()) {
                let grid =
                    CornerGrid::from_rows(options.colors, good.grid.size(), true, |y, row| {
                        for (x, corner) in (0..).zip(row) {
                            let changed = [x, y as u32] == [bad_x, bad_y];
                            *corner =
                                (good.grid.color([x, y as u32]).unwrap() + u8::from(changed)) % 3;
                        }
                    });
                assert!(PackingGrid::new(grid).is_err());
            }
            for other in [
                PackOptions { recursive: true, ..options.clone() },
                PackOptions { symmetry: Symmetry::Shift([3, 0]), ..options.clone() },
                PackOptions { size: Some([3, 27]), ..options.clone() },
            ] {
                assert!(good.clone().check_options(&other).is_err());
            }
        }
    }
}
