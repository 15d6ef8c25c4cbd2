//! The choice of a cover patch for each tile.
//!
//! Tiles that share corners have the same best matches, and taking those would repeat one part of
//! the source all over the plane. So tiles choose in turn, and what is used grows dearer.

use std::collections::HashSet;

use bluetile_core::tiling::Tile;

use super::patch::{Guide, Patch, Stencil, quadrant_colors};
use super::search::{Match, Search, origins};
use super::statistics::blotchiness;
use crate::job::{Random, check_cancelled, parallel};
use crate::{Progress, Result};

/// The price of a place as crowded as all would be if the covers were spread evenly. Prices are in
/// the units of a match's error.
const CROWDING: f32 = 0.06;

/// The price of being twice as blotchy as usual, and the number of matches measured for that.
const BLOTCHINESS: f32 = 0.05;
const SHORTLIST: usize = 16;

/// The price of repeating a cover or a corner patch. Only a regular pattern that has run out of
/// places in phase makes it worth paying.
const REPETITION: f32 = 0.3;

/// The random stream that orders the tiles' turns, clear of those that choose the corners.
const TURN_STREAM: u64 = 2 << 32;

/// How much more blotches count in a tile that fits beside itself, and so can show several times in a row.
const ROW_FACTOR: f32 = 4.0;

/// Keeps a flat source from dividing by 0.
const LEAST_BLOTCHINESS: f32 = 1e-9;

/// One cover patch for each of `tiles`.
pub(super) fn choose(
    guides: &[Guide<'_>],
    corners: &[Patch],
    tiles: &[Tile],
    stencil: &Stencil,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<Patch>> {
    let mut order: Vec<_> = (0..tiles.len()).collect();
    Random::new(seed, TURN_STREAM).shuffle(&mut order);
    let mut turns = vec![Vec::new(); guides.len()];
    for slot in order {
        let eligible = cover_sources(tiles[slot], guides.len(), corners.len());
        let source = eligible.min_by_key(|&source| turns[source].len()).unwrap_or(0);
        turns[source].push(slot);
    }

    let places = |guide| origins(guide, stencil.side).iter().product::<usize>();
    let searched = guides.iter().zip(&turns).filter(|(_, slots)| !slots.is_empty());
    progress.start("places", Some(searched.map(|(guide, _)| places(guide) as u64).sum()));
    let mut covers = vec![corners[0]; tiles.len()];
    for (source, slots) in turns.iter().enumerate().filter(|(_, slots)| !slots.is_empty()) {
        // Cells small enough that each tile has several to itself.
        let cell = (places(&guides[source]) / (4 * slots.len())).isqrt().clamp(1, stencil.side / 8);
        let own: Vec<_> = slots.iter().map(|&slot| tiles[slot]).collect();
        let found =
            Search::new(guides, source, corners, stencil, progress)?.run(&own, cell, progress)?;
        let mut usage =
            Usage::new(origins(&guides[source], stencil.side), stencil.side, slots.len());
        for (&slot, matches) in slots.iter().zip(&found) {
            check_cancelled(progress)?;
            let price = |&Match { origin, error }| {
                let repeats =
                    continues_a_corner(Patch { source, origin }, tiles[slot], corners, stencil);
                // Twice, since a quadrant that fits perfectly takes up to as much off the error.
                (error + usage.price(origin) + 2.0 * REPETITION * f32::from(repeats), origin)
            };
            let origin = plainest(
                matches.iter().map(price).collect(),
                tiles[slot],
                &guides[source],
                stencil.side,
            );
            usage.add(origin);
            covers[slot] = Patch { source, origin };
        }
    }
    Ok(covers)
}

/// The cheapest of the `priced` origins, once those that would catch the eye have paid for it.
fn plainest(
    mut priced: Vec<(f32, [usize; 2])>,
    tile: Tile,
    guide: &Guide<'_>,
    side: usize,
) -> [usize; 2] {
    priced.sort_by(|a, b| a.0.total_cmp(&b.0));
    priced.truncate(SHORTLIST);
    let measured: Vec<_> = parallel::map(&priced, |&(_, origin)| blotchiness(guide, origin, side));
    let mut sorted = measured.clone();
    sorted.sort_by(f32::total_cmp);
    let usual = sorted[sorted.len() / 4] + LEAST_BLOTCHINESS;
    let Tile { ne, se, sw, nw } = tile;
    let rate =
        BLOTCHINESS * if [sw, nw] == [se, ne] || [sw, se] == [nw, ne] { ROW_FACTOR } else { 1.0 };
    let totals = priced.iter().zip(measured).map(|(&(price, origin), measure)| {
        (price + rate * (measure / usual - 1.0).clamp(0.0, 1.0), origin)
    });
    totals.min_by(|a, b| a.0.total_cmp(&b.0)).map_or([0; 2], |best| best.1)
}

/// The sources that have most of the tile's corners. Sources beyond the number of colours count
/// round, and so get a share of the covers.
fn cover_sources(tile: Tile, sources: usize, colors: usize) -> impl Iterator<Item = usize> {
    let kinds = sources.min(colors);
    let corners = quadrant_colors(tile).map(|color| color % kinds);
    let votes = move |kind: usize| corners.iter().filter(|&&corner| corner == kind).count();
    let most = corners.map(votes).into_iter().max();
    (0..sources).filter(move |source| Some(votes(source % kinds)) == most)
}

/// Whether `cover` just goes on from one of the tile's corner patches. That fits a quadrant
/// perfectly, and would show all of that patch, and the same surroundings, time and again.
fn continues_a_corner(cover: Patch, tile: Tile, corners: &[Patch], stencil: &Stencil) -> bool {
    quadrant_colors(tile).into_iter().enumerate().any(|(quadrant, color)| {
        let shown = stencil.quadrant_origin(corners[color], quadrant);
        let first = [quadrant % 2, quadrant / 2].map(|far| stencil.half(far).start);
        let near = |axis: usize| {
            (cover.origin[axis] + first[axis]).abs_diff(shown[axis]) <= stencil.side / 16
        };
        corners[color].source == cover.source && near(0) && near(1)
    })
}

/// How much the covers so far overlap each place in a source.
struct Usage {
    cell: usize,
    grid: [usize; 2],
    crowding: Vec<f32>,
    /// The crowding that evenly spread covers would reach, or that of one if that is more.
    fair: f32,
    taken: HashSet<[usize; 2]>,
}

impl Usage {
    /// The cells over which covers count as overlapping.
    const REACH: usize = 4;

    fn new(origins: [usize; 2], side: usize, covers: usize) -> Self {
        let cell = side / 8;
        let grid = origins.map(|count| count.div_ceil(cell));
        let share: f32 =
            grid.iter().map(|&cells| (Self::REACH as f32 / cells as f32).min(1.0)).product();
        let (crowding, fair) = (vec![0.0; grid[0] * grid[1]], (covers as f32 * share).max(1.0));
        Self { cell, grid, crowding, fair, taken: HashSet::new() }
    }

    fn price(&self, origin: [usize; 2]) -> f32 {
        let [x, y] = origin.map(|pixel| pixel / self.cell);
        CROWDING * self.crowding[y * self.grid[0] + x] / self.fair
            + REPETITION * f32::from(self.taken.contains(&origin))
    }

    fn add(&mut self, origin: [usize; 2]) {
        self.taken.insert(origin);
        let [columns, rows] = [0, 1].map(|axis| {
            let centre = origin[axis] / self.cell;
            let near =
                centre.saturating_sub(Self::REACH)..self.grid[axis].min(centre + Self::REACH);
            near.map(move |cell| (cell, 1.0 - cell.abs_diff(centre) as f32 / Self::REACH as f32))
        });
        for (y, down) in rows {
            for (x, across) in columns.clone() {
                self.crowding[y * self.grid[0] + x] += across * down;
            }
        }
    }
}
