//! Orders the points of each tile so that equally long prefixes of all tiles are well spread.
//!
//! The tiles take turns to rank the point that is least crowded by the ranked ones: their own, and
//! those of the neighbours that they can have.

use bluetile_core::tiling::{Colors, Tile};

use crate::Progress;
use crate::bake::draws::{Draws, below};
use crate::bake::relax::Place;
use crate::job::parallel;

/// The most crowding that a point starts with, at random, so that ties fall anywhere.
const TIE_BREAK: f32 = 1e-6;

/// Keeps the crowding of two points in one place finite.
const LEAST_POWER: f32 = 1e-30;

/// The most neighbours that count in one direction. With three colours that is all of them.
const MOST_NEIGHBOURS: usize = 27;
/// The pairs of points that a set may take in each direction, which limits those in a large set.
const PAIRS: usize = 1 << 27;
/// Tiles of one turn do not see each other's choice. More turns per rank cost more hand-overs.
const TURNS: usize = 128;
/// From this rank on only a tile's own points count: the seams are then a small part of it.
const LAST_SHARED_RANK: usize = 1024;

struct Crowding {
    /// For each point, the sum of 1/d⁸ to the ranked ones.
    sums: Vec<f32>,
    /// The tile itself comes first.
    neighbours: Vec<Neighbour>,
}

struct Neighbour {
    tile: usize,
    step: Place,
    weight: f32,
    /// How many of its ranked points are in the sums.
    seen: usize,
}

pub(super) fn sort(tiles: &mut [Vec<Place>], colors: Colors, seed: u64, progress: &dyn Progress) {
    let (count, mut draws) = (tiles[0].len(), Draws::new(seed, Draws::START));
    let affordable = (PAIRS / tiles.len() / count / count).clamp(2, MOST_NEIGHBOURS);
    let crowding = |index: usize| {
        let mut neighbours = vec![Neighbour { tile: index, step: [0.0; 2], weight: 1.0, seen: 0 }];
        for step in (0..9).filter(|&i| i != 4).map(|i| [i % 3 - 1, i / 3 - 1]) {
            let legal = colors.get().pow(if step.contains(&0) { 2 } else { 3 }) as usize;
            let drawn = legal.min(affordable);
            for number in 0..drawn {
                let number = if drawn == legal { number } else { below(draws.next()[0], legal) };
                let (tile, weight) = (neighbour(index, step, colors, number), 1.0 / drawn as f32);
                neighbours.push(Neighbour { tile, step: step.map(|c| c as f32), weight, seen: 0 });
            }
        }
        // Far below any crowding, this only picks the very first points.
        Crowding { sums: (0..count).map(|_| TIE_BREAK * draws.point()[0]).collect(), neighbours }
    };
    let mut states: Vec<Crowding> = (0..tiles.len()).map(crowding).collect();
    let mut ranked = vec![0; tiles.len()];
    let per_turn = tiles.len().div_ceil(TURNS);
    progress.start("ranks", Some(count as u64));
    for rank in (0..count).take_while(|_| !progress.is_cancelled()) {
        for (turn, states) in states.chunks_mut(per_turn).enumerate() {
            let first = turn * per_turn;
            let choose =
                |(i, state): (usize, &mut Crowding)| state.choose(first + i, tiles, &ranked);
            let chosen = parallel::map(states.iter_mut().enumerate(), choose);
            for (index, chosen) in (first..).zip(chosen) {
                tiles[index].swap(rank, chosen);
                ranked[index] += 1;
            }
        }
        progress.advance(1);
    }
}

impl Crowding {
    /// The point that tile `index` should rank next, which it expects to be swapped into place.
    fn choose(&mut self, index: usize, tiles: &[Vec<Place>], ranked: &[usize]) -> usize {
        let rank = ranked[index];
        if rank == LAST_SHARED_RANK {
            self.neighbours.truncate(1);
        }
        let (sums, open) = (&mut self.sums[rank..], &tiles[index][rank..]);
        for Neighbour { tile: other, step, weight, seen } in &mut self.neighbours {
            for point in &tiles[*other][std::mem::replace(seen, ranked[*other])..ranked[*other]] {
                let at = [point[0] + step[0], point[1] + step[1]];
                for (sum, [x, y]) in sums.iter_mut().zip(open) {
                    let squared = (x - at[0]) * (x - at[0]) + (y - at[1]) * (y - at[1]);
                    *sum += *weight / ((squared * squared) * (squared * squared) + LEAST_POWER);
                }
            }
        }
        let least = (0..sums.len()).min_by(|&a, &b| sums[a].total_cmp(&sums[b])).unwrap_or(0);
        sums.swap(0, least);
        rank + least
    }
}

/// The index of tile `number` among those that fit one `step` away from tile `index`.
fn neighbour(index: usize, step: [i32; 2], colors: Colors, mut number: usize) -> usize {
    let tile = Tile::from_index(index as u32, colors).expect("the index is below C⁴");
    let mut color = |x: i32, y: i32| match [x + step[0], y + step[1]] {
        [0, 0] => tile.sw,
        [1, 0] => tile.se,
        [0, 1] => tile.nw,
        [1, 1] => tile.ne,
        _ => {
            let color = number % colors.get() as usize;
            number /= colors.get() as usize;
            color as u8
        }
    };
    let other = Tile { ne: color(1, 1), se: color(1, 0), sw: color(0, 0), nw: color(0, 1) };
    other.index(colors) as usize
}
