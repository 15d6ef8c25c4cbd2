//! The sampler, and what can be asked of it one point at a time.

use core::ops::Range;

use super::parts::LaidTile;
use super::table::SIDE;
use super::{Density, ScatterTable};
use crate::hash::{Hasher, mix};
use crate::{Point, Region};

/// An endless set of ranked points, one in each cell, of which a [`Density`] keeps some.
///
/// It is a [`Sampler`](crate::Sampler) of the kept points. They come tile by tile, in bands of 32
/// rows from the lowest, and row by row within a tile. Where the tiles start depends on the seed.
///
/// ```
/// use bluetile_core::scatter::{Scatter, ScatterTable};
/// use bluetile_core::{Cells, Sampler};
///
/// const ALL: Scatter = Scatter::new(ScatterTable::BLUE, 7);
/// let (trees, grass) = (ALL.layer(0..1024), ALL.layer(1024..u16::MAX));
///
/// let chunk = Cells::new([-64, 1_000_000], [64, 64])?;
/// assert_eq!(trees.count(chunk)? + grass.count(chunk)?, 64 * 64);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scatter<'a, D = u16> {
    pub(super) ranking: Ranking<'a>,
    pub(super) density: D,
}

/// All of a scatter but its density.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ranking<'a> {
    pub(super) table: ScatterTable<'a>,
    corners: Hasher,
    numbers: Hasher,
    /// The cells by which the seed moves the tiles.
    shift: [u8; 2],
    /// The layer's first rank, and how many it has.
    pub(super) first: u16,
    pub(super) span: u16,
}

/// A point of a [`Scatter`], with its rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RankedPoint {
    /// Where it is.
    pub point: Point,
    /// From 0 to 65,534, whatever the layer.
    pub rank: u16,
}

impl RankedPoint {
    /// A number that no other point of the scatter has, and that no density or layer changes.
    ///
    /// It is the Morton code of the cell, whose coordinates count 0, −1, 1, −2 and so on. So it is
    /// below 2³² within 32,768 cells of the origin, and an `f64` holds it within 2²⁵ cells.
    #[inline]
    pub const fn id(&self) -> u64 {
        const fn spread(coordinate: i32) -> u64 {
            let bits = (coordinate << 1 ^ coordinate >> 31) as u32 as u64;
            let bits = (bits | bits << 16) & 0x0000_ffff_0000_ffff;
            let bits = (bits | bits << 8) & 0x00ff_00ff_00ff_00ff;
            let bits = (bits | bits << 4) & 0x0f0f_0f0f_0f0f_0f0f;
            let bits = (bits | bits << 2) & 0x3333_3333_3333_3333;
            (bits | bits << 1) & 0x5555_5555_5555_5555
        }
        spread(self.point.cell[0]) | spread(self.point.cell[1]) << 1
    }
}

impl<'a> Scatter<'a> {
    /// The greatest reach of [`nearest`](Self::nearest), in cells.
    pub const MAX_REACH: u32 = 16;

    /// All the points of `table`. Different seeds give unrelated sets.
    pub const fn new(table: ScatterTable<'a>, seed: u32) -> Self {
        let [x, y] = Hasher::new(seed, *b"move").pair([0, 0]);
        let ranking = Ranking {
            table,
            corners: Hasher::new(seed, *b"scat"),
            numbers: Hasher::new(seed, *b"rand"),
            shift: [(x >> 27) as u8, (y >> 27) as u8],
            first: 0,
            span: u16::MAX,
        };
        Self { ranking, density: u16::MAX }
    }
}

impl<'a, D: Density + Clone> Scatter<'a, D> {
    /// Keeps the points whose rank is below `density` at their position. It replaces any earlier
    /// density.
    #[must_use]
    #[inline]
    pub const fn thinned<E: Density + Clone>(&self, density: E) -> Scatter<'a, E> {
        Scatter { ranking: self.ranking, density }
    }

    /// Only the points with these ranks, in place of any earlier layer. The density then says what
    /// share of them is kept, from the lowest rank up, so each layer can have a map of its own.
    ///
    /// Its points stay [`conflict_radius`](ScatterTable::conflict_radius)`(ranks.end)` from each
    /// other and from all points of lower rank, whatever the maps are.
    #[must_use]
    #[inline]
    pub const fn layer(mut self, ranks: Range<u16>) -> Self {
        self.ranking.first = ranks.start;
        self.ranking.span = ranks.end.saturating_sub(ranks.start);
        self
    }

    /// The table that it reads.
    pub const fn table(&self) -> ScatterTable<'a> {
        self.ranking.table
    }

    /// The point in `cell`, if it is kept.
    #[inline]
    pub fn point(&self, cell: [i32; 2]) -> Option<RankedPoint> {
        let found = self.ranking.tile_at(cell).point(self.ranking.within_tile(cell));
        self.keeps(found).then_some(found)
    }

    /// The kept point that is nearest to `position`, if one is nearer than `reach` cells. That is
    /// the procedural object distribution of Lagae and Dutré (2006, section 7.3.3).
    ///
    /// The position is rounded down to 1/256 of a cell, and the reach is at most
    /// [`MAX_REACH`](Scatter::MAX_REACH). Of two points that are as near, the one in the lower row
    /// wins, and then the one further west.
    ///
    /// ```
    /// use bluetile_core::scatter::{Scatter, ScatterTable};
    ///
    /// let all = Scatter::new(ScatterTable::BLUE, 7);
    /// let own = all.point([5, -9]).unwrap();
    /// assert_eq!(all.nearest(own.point, 1), Some(own));
    /// assert_eq!(all.thinned(0).nearest(own.point, 16), None);
    /// ```
    pub fn nearest(&self, position: Point, reach: u32) -> Option<RankedPoint> {
        let in_steps = |point: Point| point.to_fixed().map(|along| along >> 24);
        let (centre, reach) = (in_steps(position), reach.min(Scatter::MAX_REACH) as i32);
        let mut radius = reach.min(2);
        loop {
            let edge = |by: i32| position.to_fixed().map(|p| p.saturating_add(i64::from(by) << 32));
            let (mut least, mut nearest) = (((radius << 8).pow(2), [i32::MIN; 2]), None);
            for found in self.ranked_points(Region::from_fixed(edge(-radius), edge(radius)).ok()?) {
                let (at, [column, row]) = (in_steps(found.point), found.point.cell);
                let [x, y] = [(at[0] - centre[0]) as i32, (at[1] - centre[1]) as i32];
                let key = (x * x + y * y, [row, column]);
                if key < least {
                    (least, nearest) = (key, Some(found));
                }
            }
            if nearest.is_some() || radius == reach {
                return nearest;
            }
            radius = reach.min(radius * 2);
        }
    }

    /// Random number `index` of the point with this [`id`](RankedPoint::id), for its rotation, its
    /// scale, its kind and so on. All 32 bits are uniform, and depend on the seed but not on the
    /// density or the layer.
    #[inline]
    pub const fn random(&self, id: u64, index: u32) -> u32 {
        let [a, b] = self.ranking.numbers.pair([id as u32, (id >> 32) as u32]);
        mix(mix(a.wrapping_add(index)) ^ b)
    }

    /// [`random`](Self::random) as a fraction, from 0 up to but not including 1.
    #[inline]
    pub const fn random_f32(&self, id: u64, index: u32) -> f32 {
        (self.random(id, index) >> 8) as f32 / (1 << 24) as f32
    }

    #[inline(always)]
    pub(super) fn keeps(&self, RankedPoint { point, rank }: RankedPoint) -> bool {
        rank.wrapping_sub(self.ranking.first) < self.ranking.kept_ranks(self.density.at(point))
    }
}

impl<'a> Ranking<'a> {
    /// How many of the layer's ranks `density` keeps.
    #[inline(always)]
    pub(super) fn kept_ranks(&self, density: u16) -> u16 {
        ((u32::from(density) * u32::from(self.span) + 0xffff) >> 16) as u16
    }

    /// The column and the row of `cell` in its tile.
    #[inline(always)]
    pub(super) fn within_tile(&self, cell: [i32; 2]) -> [usize; 2] {
        self.shifted(cell).map(|along| along as usize % SIDE)
    }

    #[inline]
    pub(super) fn tile_at(&self, cell: [i32; 2]) -> LaidTile<'a> {
        // A corner is named by its cell, so that the tiles still fit where the words wrap round.
        let [west, south] = self.shifted(cell).map(|along| along & !(SIDE as u32 - 1));
        let (east, north) = (west.wrapping_add(SIDE as u32), south.wrapping_add(SIDE as u32));
        let (south, north) = (self.corners.row(south), self.corners.row(north));
        let [ne, se, sw, nw] = [north(east), south(east), south(west), north(west)];
        let [column, row] = self.within_tile(cell);
        LaidTile {
            data: self
                .table
                .tile((ne >> 31 << 3 | se >> 31 << 2 | sw >> 31 << 1 | nw >> 31) as usize),
            corner: [cell[0].wrapping_sub(column as i32), cell[1].wrapping_sub(row as i32)],
            // Never 63, so that the highest density exceeds every rank.
            fine_rank: (((sw & 0xffff) * 63) >> 16) as u16,
        }
    }

    #[inline(always)]
    fn shifted(&self, [x, y]: [i32; 2]) -> [u32; 2] {
        [
            (x as u32).wrapping_add(self.shift[0].into()),
            (y as u32).wrapping_add(self.shift[1].into()),
        ]
    }
}
