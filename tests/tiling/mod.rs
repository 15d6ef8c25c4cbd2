//! `tiling`, `pack` and `devices`. Results are checked from their JSON alone.

mod count;
mod devices;
mod lay;
mod pack;

use std::collections::{HashMap, HashSet};

/// The JSON that `pack` and `tiling` print.
#[derive(Debug, PartialEq, serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Grid {
    colors: usize,
    width: usize,
    height: usize,
    corners: Vec<Vec<usize>>,
}

impl Grid {
    fn parse(json: &[u8]) -> Self {
        let grid: Self = serde_json::from_slice(json).unwrap();
        assert!(grid.corners.iter().flatten().all(|&color| color < grid.colors));
        grid
    }

    fn at(&self, x: usize, y: usize) -> usize {
        let row = &self.corners[y % self.corners.len()];
        row[x % row.len()]
    }

    /// The ne, se, sw and nw colours of each tile.
    fn tiles(&self) -> impl Iterator<Item = [usize; 4]> {
        let cells = (0..self.height).flat_map(|y| (0..self.width).map(move |x| (x, y)));
        cells.map(|(x, y)| {
            [self.at(x + 1, y + 1), self.at(x + 1, y), self.at(x, y), self.at(x, y + 1)]
        })
    }

    fn tile_set(&self) -> HashSet<[usize; 4]> {
        self.tiles().collect()
    }

    #[track_caller]
    fn assert_shape(&self, extra: usize) {
        assert_eq!(self.corners.len(), self.height + extra);
        assert!(self.corners.iter().all(|row| row.len() == self.width + extra));
    }

    /// Checks the definition of a packing, with the balance of Schlömer's Eq. 3.1.
    #[track_caller]
    fn assert_packs(&self, set: &str) {
        self.assert_shape(0);
        let (colors, tiles) = (self.colors, self.tile_set());
        let choices = if set == "compact" { 2 } else { colors };
        assert_eq!([tiles.len(), self.width * self.height], [choices * colors.pow(3); 2]);
        let (mut bases, mut north_east) = (HashMap::new(), vec![0; colors]);
        for [ne, base @ ..] in tiles {
            *bases.entry(base).or_insert(0) += 1;
            north_east[ne] += 1;
        }
        assert!(bases.values().all(|&uses| uses == choices));
        assert!(north_east.iter().all(|&uses| uses == choices * colors * colors));
    }
}
