//! Simulated annealing of an LDBN table. A move swaps two offsets within one chunk, which keeps the
//! discrepancy bound, and is accepted by the Metropolis rule.

use fearless_simd::{Level, Simd, dispatch};

use super::energy::{Move, PairEnergy, Torus};
use super::evenness::{Pairings, discrepancy_change};
use super::ranks::{Chunk, Ranks};
use crate::Progress;
use crate::bake::blend;
use crate::bake::draws::{Draws, allowance, below};

/// The first and last temperature.
const TEMPERATURE: [f64; 2] = [0.008, 0.0003];
/// The first and last weight of the contact term. Stiff contacts at the start would jam the points.
const CONTACT_WEIGHT: [f64; 2] = [0.3, 3.0];
/// A move that costs more than this many temperatures is never accepted.
const HOPELESS: f32 = 24.0;
/// The swaps offered between two looks at the cancel hook.
const SWAPS_PER_CHECK: usize = 1 << 18;

pub(super) fn anneal(mut ranks: Ranks, sweeps: u32, seed: u64, progress: &dyn Progress) -> Ranks {
    if ranks.chunk == 1 {
        return ranks;
    }
    shuffle(&mut ranks, Draws::new(seed, Draws::START));
    let chunks: Vec<Chunk> = ranks.chunks().collect();
    let batch = SWAPS_PER_CHECK / ranks.chunk;
    let mut state = State {
        torus: Torus::new(&ranks),
        pairings: Pairings::new(&ranks),
        place_of_rank: vec![0; ranks.chunk],
        ranks,
    };
    progress.start("iterations", Some(sweeps.into()));
    for sweep in 0..sweeps {
        let done = f64::from(sweep + 1) / f64::from(sweeps);
        let energy = PairEnergy { contact_weight: blend(CONTACT_WEIGHT, done) };
        let (temperature, mut draws) = (blend(TEMPERATURE, done), Draws::new(seed, sweep));
        for chunks in chunks.chunks(batch) {
            if progress.is_cancelled() {
                return state.ranks;
            }
            dispatch!(Level::new(), simd => for &chunk in chunks {
                state.stir(simd, chunk, energy, temperature, &mut draws);
            });
        }
        progress.advance(1);
    }
    state.ranks
}

/// Algorithm 4.1: a random permutation of every chunk. The template's order would not melt.
fn shuffle(ranks: &mut Ranks, mut draws: Draws) {
    let mut order: Vec<usize> = (0..ranks.chunk).collect();
    for chunk in ranks.chunks() {
        for last in (1..order.len()).rev() {
            order.swap(last, below(draws.next()[0], last + 1));
        }
        order.iter().enumerate().for_each(|(place, &rank)| ranks.set(chunk, place, rank));
    }
}

struct State {
    ranks: Ranks,
    torus: Torus,
    pairings: Pairings,
    /// The inverse of the permutation being stirred.
    place_of_rank: Vec<u16>,
}

impl State {
    /// Offers as many swaps within `chunk` as it has cells.
    #[inline(always)]
    fn stir<S: Simd>(
        &mut self,
        simd: S,
        chunk: Chunk,
        energy: PairEnergy,
        temperature: f32,
        draws: &mut Draws,
    ) {
        let (length, axis) = (self.ranks.chunk, chunk.axis);
        for place in 0..length {
            self.place_of_rank[self.ranks.get(chunk.cell(place))[axis]] = place as u16;
        }
        for _ in 0..length {
            let [choice, chance] = draws.next();
            let [low, high] = ranks_to_swap(choice, length);
            let places = [low, high].map(|rank| usize::from(self.place_of_rank[rank]));
            let cells = places.map(|place| chunk.cell(place));
            let ranks = cells.map(|cell| self.ranks.get(cell));
            let distance = (high - low) as f32 / length as f32;
            let step = if axis == 0 { [distance, 0.0] } else { [0.0, distance] };
            let [a, b] = cells.map(|cell| self.torus.get(cell));
            let moves = [
                Move { from: a, to: [a[0] + step[0], a[1] + step[1]] },
                Move { from: b, to: [b[0] - step[0], b[1] - step[1]] },
            ];

            let mut change = self.torus.change(simd, energy, moves) + self.pairings.change(ranks);
            if change > HOPELESS * temperature {
                continue;
            }
            change += discrepancy_change(&self.place_of_rank, low, high);
            if change <= 0.0 || change < allowance(chance, temperature) {
                self.pairings.swap(ranks);
                self.place_of_rank.swap(low, high);
                self.ranks.set(chunk, places[0], high);
                self.ranks.set(chunk, places[1], low);
                for cell in cells {
                    self.torus.set(cell, self.ranks.position(cell));
                }
            }
        }
    }
}

/// Two ranks below `length`, the lower first. Most are about 1/16 cell apart, since few longer
/// moves succeed; one in eight is up to five times that, to get out of traps.
#[inline(always)]
fn ranks_to_swap(word: u32, length: usize) -> [usize; 2] {
    let short = length.div_ceil(16);
    let gap = if word.is_multiple_of(8) {
        short + 1 + below(word << 20, 4 * short)
    } else {
        1 + below(word << 20, short)
    };
    let gap = gap.min(length - 1);
    let low = below(word, length - gap);
    [low, low + gap]
}
