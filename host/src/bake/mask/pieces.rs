//! The rectangles of thresholds that are annealed, and where they lie on a torus of tiles.
//!
//! A strip along each border belongs to the edge, and is the same in all tiles with that edge. A
//! square around each corner belongs to the corner. The rest of a tile is its own.

use bluetile_core::tiling::{ColorFunction, Colors, Packing};

/// A square torus of corner colours, on which every tile comes equally often.
pub(super) struct TileGrid {
    colors: usize,
    tiles: usize,
    corners: Vec<u8>,
}

impl TileGrid {
    /// Every tile once.
    pub(super) fn packing(colors: u32) -> Self {
        let (packing, tiles) = (Colors::new(colors).map(Packing::complete), colors.pow(2) as i32);
        let color = |i| packing.map_or(0, |packing| packing.color([i % tiles, i / tiles]));
        let corners = (0..tiles * tiles).map(color).collect();
        Self { colors: colors as usize, tiles: tiles as usize, corners }
    }

    /// Every tile among nearly all its possible neighbours, if that takes few tiles.
    pub(super) fn varied(colors: u32) -> Option<Self> {
        /// 8 × 8 corners that a search found. They hold each tile 4 times, and 118 of the 128 pairs.
        const TWO_COLORS: u64 = 0xa270_73df_2368_5762;
        let corners = (0..64).map(|bit| (TWO_COLORS >> bit & 1) as u8).collect();
        (colors == 2).then_some(Self { colors: 2, tiles: 8, corners })
    }

    /// A number for the colours at some `steps` from the corner `[x, y]`.
    fn key(&self, [x, y]: [usize; 2], steps: &[[usize; 2]]) -> usize {
        let color = |[i, j]: &[usize; 2]| {
            self.corners[(y + j) % self.tiles * self.tiles + (x + i) % self.tiles]
        };
        steps.iter().fold(0, |key, step| key * self.colors + usize::from(color(step)))
    }
}

/// The steps to a tile's corners, in the order of its index.
const TILE_CORNERS: [[usize; 2]; 4] = [[1, 1], [1, 0], [0, 0], [0, 1]];

/// A rectangle of thresholds that is the same wherever it appears.
pub(super) struct Piece {
    pub(super) size: [usize; 2],
    /// Its first pixel in each place where it appears on the torus.
    pub(super) origins: Vec<[usize; 2]>,
    /// Row by row.
    pub(super) thresholds: Vec<u8>,
}

/// Pieces that cover a torus. Its pixel 0 is half a shared strip before the first tile.
pub(super) struct Pieces<'a> {
    pub(super) list: Vec<Piece>,
    pub(super) side: usize,
    grid: &'a TileGrid,
    shared: usize,
}

impl<'a> Pieces<'a> {
    /// Cuts a table's `thresholds` into pieces with strips that are `shared` pixels wide.
    pub(super) fn cut(grid: &'a TileGrid, side: usize, shared: usize, thresholds: &[u8]) -> Self {
        let mut pieces = Self { list: Vec::new(), side, grid, shared };
        let own = side - shared;
        let kinds: [(_, _, &[_]); 4] = [
            ([0, 0], [shared, shared], &[[0, 0]]),
            ([shared, 0], [own, shared], &[[0, 0], [1, 0]]),
            ([0, shared], [shared, own], &[[0, 0], [0, 1]]),
            ([shared, shared], [own, own], &TILE_CORNERS),
        ];
        for ([x, y], size, steps) in kinds.into_iter().filter(|(_, size, _)| !size.contains(&0)) {
            let mut origins = vec![Vec::new(); grid.colors.pow(steps.len() as u32)];
            for [i, j] in places([grid.tiles; 2]) {
                origins[grid.key([i, j], steps)].push([i * side + x, j * side + y]);
            }
            for origins in origins {
                let read = |place| thresholds[pieces.in_table(origins[0], place)];
                let thresholds = places(size).map(read).collect();
                pieces.list.push(Piece { size, origins, thresholds });
            }
        }
        pieces
    }

    /// Writes the pieces back into a table's `thresholds`.
    pub(super) fn paste(&self, thresholds: &mut [u8]) {
        for piece in &self.list {
            for &origin in &piece.origins {
                for (place, &threshold) in places(piece.size).zip(&piece.thresholds) {
                    thresholds[self.in_table(origin, place)] = threshold;
                }
            }
        }
    }

    /// Visits each threshold, with its place in a tile and the number of tiles that have it.
    pub(super) fn for_each_in_tile(&self, mut visit: impl FnMut(usize, u8, u8)) {
        for piece in &self.list {
            let count = (piece.origins.len() / self.repeats()) as u8;
            let [left, top] = piece.origins[0].map(|start| start % self.side);
            for ([x, y], &threshold) in places(piece.size).zip(&piece.thresholds) {
                visit((top + y) * self.side + left + x, count, threshold);
            }
        }
    }

    /// The pixels along the torus.
    pub(super) fn period(&self) -> usize {
        self.grid.tiles * self.side
    }

    /// The number of different tiles.
    pub(super) fn tile_count(&self) -> usize {
        self.grid.colors.pow(4)
    }

    /// How often the torus holds each tile.
    pub(super) fn repeats(&self) -> usize {
        self.grid.tiles.pow(2) / self.tile_count()
    }

    /// Where a table keeps the pixel at `place` of a piece at `origin`.
    fn in_table(&self, origin: [usize; 2], place: [usize; 2]) -> usize {
        let [x, y] =
            [0, 1].map(|axis| origin[axis] + place[axis] + self.period() - self.shared / 2);
        let tile = self.grid.key([x / self.side, y / self.side], &TILE_CORNERS);
        (tile * self.side + y % self.side) * self.side + x % self.side
    }
}

/// The places in a rectangle, row by row.
pub(super) fn places([width, height]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    (0..height).flat_map(move |y| (0..width).map(move |x| [x, y]))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_varied_grid_has_every_tile_four_times_and_most_pairs() {
        let (grid, mut counts, mut pairs) = (TileGrid::varied(2).unwrap(), [0; 16], HashSet::new());
        for [x, y] in places([8, 8]) {
            let [tile, east, north] =
                [[x, y], [x + 1, y], [x, y + 1]].map(|at| grid.key(at, &TILE_CORNERS));
            counts[tile] += 1;
            pairs.extend([(0, tile, east), (1, tile, north)]);
        }
        assert_eq!((counts, pairs.len()), ([4; 16], 118));
    }
}
