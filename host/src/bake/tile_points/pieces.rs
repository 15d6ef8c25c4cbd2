//! The points of every corner, edge and interior, made in that order, each among the earlier ones.

use bluetile_core::tiling::{Colors, Tile};

use super::TilePointsOptions;
use super::fill::{Patch, SPACING};
use super::regions::{Region, Regions};
use crate::bake::draws::Draws;
use crate::bake::relax::Place;
use crate::job::parallel;
use crate::optimize::Method;
use crate::{Progress, Result};

/// A point keeps this far below the upper edges of a patch, so that rounding leaves it inside.
const EDGE_MARGIN: f32 = 1e-3;

/// The side of the torus out of which an octagon is cut.
const CORNER_PATCH: f32 = 8.0;
/// One tight piece sets the minimum distance of the whole set, so each is the best of some tries.
const MOST_TRIES: u32 = 12;
/// The distance that is worth giving up for a squared point of misfit less.
const MISFIT_COST: f32 = 0.05;

pub(super) struct Pieces {
    pub(super) colors: Colors,
    pub(super) regions: Regions,
    /// The corners by colour, the edges by axis and two colours, and the interiors by tile index.
    /// Points are measured from the lattice point at a piece's middle, start or south-west.
    pub(super) points: Vec<Vec<Place>>,
}

impl Pieces {
    pub(super) fn build(
        colors: Colors,
        options: &TilePointsOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        // The least distance that the method reaches on a torus.
        let width = match options.method {
            Method::Gaussian => SPACING.contact,
            Method::Fpo => 0.994,
            _ => 0.806,
        };
        let regions = Regions::new(options.points_per_tile, width);
        let mut pieces = Self { colors, regions, points: Vec::new() };
        let c = colors.get() as usize;
        type Make = fn(&Maker<'_>, usize, &mut Draws) -> Result<Vec<Place>>;
        let stages: [(usize, Make); 3] = [
            (c, |maker, _, draws| maker.corner(draws)),
            (2 * c * c, |maker, index, draws| maker.edge(index, draws)),
            (c.pow(4), |maker, index, draws| maker.interior(index, draws)),
        ];
        progress.start("regions", Some(stages.iter().map(|stage| stage.0 as u64).sum()));
        for (count, make) in stages {
            let maker = Maker { pieces: &pieces, options, progress };
            let piece = |index| {
                let mut draws = Draws::new(options.seed, (pieces.points.len() + index) as u32);
                make(&maker, index, &mut draws).inspect(|_| progress.advance(1))
            };
            let made: Vec<_> = parallel::map(0..count, piece).into_iter().collect::<Result<_>>()?;
            pieces.points.extend(made);
        }
        Ok(pieces)
    }

    /// The pieces whose lattice point is the south-west corner of `tile`.
    pub(super) fn owned_by(&self, tile: Tile) -> [usize; 4] {
        let first_interior = self.edge(2, 0, 0);
        let interior = first_interior + tile.index(self.colors) as usize;
        [tile.sw.into(), self.edge(0, tile.sw, tile.se), self.edge(1, tile.sw, tile.nw), interior]
    }

    fn edge(&self, axis: usize, from: u8, to: u8) -> usize {
        let c = self.colors.get() as usize;
        c + (axis * c + usize::from(from)) * c + usize::from(to)
    }

    /// The points of the corners and edges of `tile`, each with whether it is within the tile.
    fn around(&self, tile: Tile) -> impl Iterator<Item = (Place, bool)> {
        let Tile { ne, se, sw, nw } = tile;
        let pieces = [
            (sw.into(), [0, 0]),
            (se.into(), [1, 0]),
            (nw.into(), [0, 1]),
            (ne.into(), [1, 1]),
            (self.edge(0, sw, se), [0, 0]),
            (self.edge(0, nw, ne), [0, 1]),
            (self.edge(1, sw, nw), [0, 0]),
            (self.edge(1, se, ne), [1, 0]),
        ];
        pieces.into_iter().flat_map(move |(piece, [x, y]): (usize, [i32; 2])| {
            let side = self.regions.side;
            self.points[piece].iter().map(move |&point| {
                let place = [point[0] + x as f32 * side, point[1] + y as f32 * side];
                (place, self.regions.tile(point) == [-x, -y])
            })
        })
    }

    fn tile(&self, index: usize) -> Tile {
        Tile::from_index(index as u32, self.colors).expect("the index is below C⁴")
    }

    /// The points of each tile, in the unit square.
    pub(super) fn assemble(&self) -> Vec<Vec<Place>> {
        let assemble = |tile: Tile| {
            let shared = self.around(tile).filter_map(|(place, within)| within.then_some(place));
            let interior = self.points[self.owned_by(tile)[3]].iter().copied();
            shared.chain(interior).map(|place| place.map(|c| c / self.regions.side)).collect()
        };
        (0..self.colors.get().pow(4) as usize).map(|index| assemble(self.tile(index))).collect()
    }
}

struct Maker<'a> {
    pieces: &'a Pieces,
    options: &'a TilePointsOptions,
    progress: &'a dyn Progress,
}

impl Maker<'_> {
    fn corner(&self, draws: &mut Draws) -> Result<Vec<Place>> {
        let regions = self.pieces.regions;
        let patch = Patch {
            corner: [-0.5 * CORNER_PATCH; 2],
            side: CORNER_PATCH,
            fixed: Vec::new(),
            count: (CORNER_PATCH * CORNER_PATCH) as usize,
            allows: &|_| true,
        };
        let quarter = regions.width * regions.apothem();
        let misfit = |points: &[Place]| {
            let tiles = [[0, 0], [-1, 0], [0, -1], [-1, -1]];
            let excess = tiles.map(|tile| self.count_in(points, tile) - quarter);
            0.25 * excess.iter().map(|excess| excess * excess).sum::<f32>()
        };
        self.best(&patch, draws, |place| regions.in_octagon(place), misfit)
    }

    fn edge(&self, index: usize, draws: &mut Draws) -> Result<Vec<Place>> {
        let (regions, c) = (self.pieces.regions, self.pieces.colors.get() as usize);
        let (axis, ends) = (index / c / c, [index / c % c, index % c]);
        // Work as for an edge along x.
        let turn = |point: &Place| [point[axis], point[1 - axis]];
        let [start, end] =
            ends.map(|color| self.pieces.points[color].iter().map(turn).collect::<Vec<_>>());
        let far = end.iter().map(|&[x, y]| [x + regions.side, y]);
        let fixed: Vec<Place> = start.iter().copied().chain(far).collect();
        let side = regions.side + 2.0 * regions.apothem() + 0.01;
        let patch = Patch {
            corner: [0.5 * (regions.side - side), -0.5 * side],
            side,
            count: ((side * side).round() as usize).saturating_sub(fixed.len()),
            fixed,
            allows: &|[x, y]| {
                !regions.in_octagon([x, y]) && !regions.in_octagon([x - regions.side, y])
            },
        };
        // What a strip and its corners have too many or too few, the interiors must make up.
        let misfit = |points: &[Place]| {
            let excess = [0, -1].map(|row| {
                let corners = self.count_in(&start, [0, row]) + self.count_in(&end, [-1, row]);
                self.count_in(points, [0, row]) + 0.5 * corners - regions.area_per_edge()
            });
            excess[0] * excess[0] + excess[1] * excess[1]
        };
        let in_strip = |place: Place| {
            regions.region(place) == Region::Edge(0)
                && regions.tile(place)[0] == 0
                && place[1].abs() < regions.width
        };
        Ok(self.best(&patch, draws, in_strip, misfit)?.iter().map(turn).collect())
    }

    fn interior(&self, index: usize, draws: &mut Draws) -> Result<Vec<Place>> {
        let (regions, tile) = (self.pieces.regions, self.pieces.tile(index));
        let shared = self.pieces.around(tile).filter(|&(_, within)| within).count();
        // The tile and its strips: whatever is further out is a strip's width from the interior.
        let (low, side) = (-0.5 * regions.width, regions.side + regions.width);
        let in_patch =
            |place: &Place| place.iter().all(|&c| c > low && c < low + side - EDGE_MARGIN);
        let patch = Patch {
            corner: [low; 2],
            side,
            fixed: self.pieces.around(tile).map(|(place, _)| place).filter(in_patch).collect(),
            count: self.options.points_per_tile as usize - shared,
            allows: &|place| {
                regions.region(place) == Region::Interior && regions.tile(place) == [0, 0]
            },
        };
        self.best(&patch, draws, |_| true, |_| 0.0)
    }

    fn count_in(&self, points: &[Place], tile: [i32; 2]) -> f32 {
        points.iter().filter(|&&point| self.pieces.regions.tile(point) == tile).count() as f32
    }

    fn makes_interiors(&self) -> bool {
        self.pieces.points.len() == self.pieces.edge(2, 0, 0)
    }

    /// As many as a small set can afford. Shared pieces are few, and matter to many tiles.
    fn tries(&self) -> u32 {
        let TilePointsOptions { colors, points_per_tile, method, .. } = *self.options;
        let budget = if method == Method::Gaussian { 1 << 16 } else { 1 << 13 };
        let least = if self.makes_interiors() || points_per_tile > 256 { 1 } else { 4 };
        (budget / (colors.get().pow(4) * points_per_tile)).clamp(least, MOST_TRIES)
    }

    /// Fills `patch` several times, and gives the `cut` with the best distance and least `misfit`.
    fn best(
        &self,
        patch: &Patch<'_>,
        draws: &mut Draws,
        cut: impl Fn(Place) -> bool,
        misfit: impl Fn(&[Place]) -> f32,
    ) -> Result<Vec<Place>> {
        let (per_tile, regions) = (self.options.points_per_tile, self.pieces.regions);
        let mut best = (f32::MIN, Vec::new());
        // FPO now and then jams short of its distance, so it goes on trying until it does not.
        let is_fpo = self.options.method == Method::Fpo;
        let (usual, mut jammed) = (self.tries(), true);
        for tried in 0..if is_fpo { MOST_TRIES.min(4 * usual) } else { usual } {
            if is_fpo && !jammed && (tried >= usual || self.makes_interiors()) {
                break;
            }
            let mut points = Vec::new();
            for point in patch.fill(self.options.method, draws, self.progress)? {
                // A tile has a part of eight shared pieces, which together must not overfill it.
                let is_shared = regions.region(point) != Region::Interior;
                let full = || self.count_in(&points, regions.tile(point)) >= (per_tile / 8) as f32;
                if cut(point) && !(is_shared && full()) {
                    points.push(point);
                }
            }
            let distance = patch.least_distance(&points);
            let score = distance - MISFIT_COST * misfit(&points);
            if score > best.0 {
                (best, jammed) = ((score, points), distance < 0.99 * regions.width);
            }
        }
        Ok(best.1)
    }
}
