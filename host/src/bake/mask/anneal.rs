//! The moves and the schedule. A pixel swaps its threshold with a near pixel of its piece, or steps
//! to a near threshold, as the Metropolis rule allows.
//!
//! The constants here were tuned against the measures in `docs/dither.md`.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::balance::{CommonDots, Histogram, MeanTile};
use super::energy::{ENERGY_UNIT, PairEnergy, SWAPS};
use super::pieces::{Piece, Pieces};
use crate::Progress;
use crate::bake::blend;
use crate::bake::draws::{Draws, allowance, below};

/// One run of cooling.
pub(super) struct Stage {
    /// The kernel's Gaussians, as a weight and 4σ² of the blur that each stands for.
    gaussians: [[f64; 2]; 2],
    /// Where the kernel ends, in pixels.
    reach: f64,
    /// The weight of the sparse kernel, and the share of dots with which that falls by a factor e.
    sparse: [f64; 2],
    /// The first and the last temperature.
    temperature: [f64; 2],
    /// The share of its visits on which a pixel is offered a step.
    step_rate: f64,
    /// Whether it ends with every grey's exact number of dots.
    is_last: bool,
}

/// From white noise to where the dots freeze. A kernel that is narrower than these makes a
/// checkerboard of mid-grey, and one that is wider leaves coarse grain.
pub(super) const FITTING: Stage = Stage {
    gaussians: [[0.5, 7.5], [1.0, 16.0]],
    reach: 10.5,
    sparse: [4.0, 0.012],
    temperature: [0.003, 0.0007],
    step_rate: 0.25,
    is_last: false,
};

/// Too cold to undo the fit of the tiles.
pub(super) const SETTLING: Stage = Stage {
    gaussians: [[0.25, 6.0], [1.3, 16.0]],
    reach: 8.5,
    sparse: [3.0, 0.03],
    temperature: [0.0006, 0.00003],
    step_rate: 1.0,
    is_last: true,
};

/// The dots of the darkest and lightest greys lie beyond the kernel's reach, so they also have a
/// wider one, the sparse kernel: (1 − d²/reach²) to this power.
const SPARSE_REACH: f64 = 14.5;
const SPARSE_POWER: f64 = 6.0;

/// The weight of the [`MeanTile`], for thresholds from 0 to 1, times the number of tiles. It is for
/// tiles of `LARGE_TILE` and more. A view holds more of smaller ones, so these need less.
const MEAN_TILE_WEIGHT: f64 = 0.04;
const LARGE_TILE: f64 = 32.0;

/// The weight of the [`CommonDots`] times the number of tiles, and the share of dots with which it
/// falls by a factor e. Only tiles below `LARGE_TILE` have so few dots that they need it.
const COMMON_DOTS: [f64; 2] = [2.0, 0.02];

/// The stiffness of the [`Histogram`], in temperatures. It stops falling at a temperature of
/// `STIFFNESS_FLOOR`, and in the `CLOSING` share of the last stage it grows by the factor `HARDENING`.
const STIFFNESS: f64 = 0.1;
const STIFFNESS_FLOOR: f64 = 0.0002;
const CLOSING: f64 = 0.04;
const HARDENING: f64 = 1000.0;

/// The number of values of the Metropolis allowance that are kept.
const ALLOWANCES: usize = 4096;

impl Stage {
    /// The kernel at a squared distance. Its value and its slope fall to 0 at `reach`, since a kernel
    /// that is cut off abruptly spoils the wider blurs.
    fn kernel(&self, squared: f64, reach: f64) -> f64 {
        let end = reach * reach;
        let term = |[weight, width]: [f64; 2]| {
            let tangent = libm::exp(-end / width) * (1.0 + (end - squared) / width);
            weight * (libm::exp(-squared / width) - tangent)
        };
        self.gaussians.map(term).iter().sum()
    }
}

/// Runs the `sweeps` of a bake that belong to `stage`, or fewer if it is cancelled.
pub(super) fn anneal(
    pieces: &mut Pieces<'_>,
    stage: &Stage,
    sweeps: Range<u32>,
    seed: u64,
    progress: &dyn Progress,
) {
    let mut state = Annealer::new(pieces, stage);
    for sweep in sweeps.clone() {
        let done = f64::from(sweep - sweeps.start + 1) / sweeps.len() as f64;
        let temperature = f64::from(blend(stage.temperature, done));
        let closing = if stage.is_last { (done - (1.0 - CLOSING)).max(0.0) / CLOSING } else { 0.0 };
        let stiffness =
            STIFFNESS * temperature.max(STIFFNESS_FLOOR) * libm::pow(HARDENING, closing);
        state.histogram.stiffness = stiffness * ENERGY_UNIT * state.repeats as f64;
        let (offers, mut draws) = (Offers::new(stage, temperature), Draws::new(seed, sweep));
        for piece in &mut pieces.list {
            if progress.is_cancelled() {
                return;
            }
            dispatch!(Level::new(), simd => state.stir(simd, piece, &offers, &mut draws));
        }
        if closing == 0.0 {
            state.histogram.adapt();
        }
        progress.advance(1);
    }
}

/// Which moves are worth working out at a temperature.
struct Offers {
    temperature: f64,
    /// For each of the [`SWAPS`], the most that the two thresholds may differ.
    widest_swaps: [u8; SWAPS.len()],
    longest_step: usize,
    /// A step is offered if a random word is at most this.
    step_chance: u32,
}

impl Offers {
    fn new(stage: &Stage, temperature: f64) -> Self {
        // At these limits about one move in ten is accepted.
        const SWAP_PER_ROOT: f64 = 1800.0;
        const SWAP_FALL: f64 = -0.7;
        const STEP_PER_TEMPERATURE: f64 = 4000.0;
        let widest = |[x, y]: [isize; 2]| {
            (SWAP_PER_ROOT * temperature.sqrt() * libm::pow((x * x + y * y) as f64, SWAP_FALL))
                as u8
        };
        Self {
            temperature,
            widest_swaps: SWAPS.map(widest),
            longest_step: (1.5 + STEP_PER_TEMPERATURE * temperature) as usize,
            step_chance: (stage.step_rate * f64::from(u32::MAX)) as u32,
        }
    }

    /// A bit for each of the [`SWAPS`] that is offered at a pixel. Gathering them spares a branch for
    /// each, which could not be predicted.
    #[inline(always)]
    fn swaps_at(&self, piece: &Piece, [x, y]: [usize; 2]) -> u32 {
        let (width, mut swaps) = (piece.size[0], 0);
        let rest = &piece.thresholds[y * width + x..];
        for (swap, &[i, j]) in SWAPS.iter().enumerate() {
            let step = (j as usize).wrapping_mul(width).wrapping_add_signed(i);
            let gap = rest[0].abs_diff(*rest.get(step).unwrap_or(&rest[0]));
            let is_inside = x.wrapping_add_signed(i) < width;
            swaps |= u32::from(is_inside & (gap.wrapping_sub(1) < self.widest_swaps[swap])) << swap;
        }
        swaps
    }
}

struct Annealer {
    pairs: [PairEnergy; 2],
    histogram: Histogram,
    mean_tile: MeanTile,
    common_dots: Option<CommonDots>,
    side: usize,
    repeats: usize,
    /// How much a move may cost at a temperature of 1, for evenly spaced random words.
    allowances: Vec<f32>,
}

/// A piece during one sweep.
struct Visit<'a> {
    piece: &'a mut Piece,
    /// The number of tiles that have it.
    count: u8,
    /// Where in a tile it starts.
    in_tile: usize,
    /// The temperature, in the energy of all its copies.
    heat: f64,
}

impl Annealer {
    fn new(pieces: &Pieces<'_>, stage: &Stage) -> Self {
        let sparse =
            |squared: f64, reach: f64| libm::pow(1.0 - squared / (reach * reach), SPARSE_POWER);
        let pairs = [
            PairEnergy::new(
                pieces,
                stage.reach,
                &|squared, reach| stage.kernel(squared, reach),
                &|_| 1.0,
            ),
            PairEnergy::new(pieces, SPARSE_REACH, &sparse, &|share| {
                stage.sparse[0] * libm::exp(-share / stage.sparse[1])
            }),
        ];
        let (side, repeats, tiles) = (pieces.side, pieces.repeats(), pieces.tile_count());
        let price = |t| repeats as f64 * (pairs[0].mean_step(t) + pairs[1].mean_step(t));
        // A single tile is its own mean.
        let weight = if tiles == 1 { 0.0 } else { MEAN_TILE_WEIGHT / tiles as f64 };
        let weight = weight * (side as f64 / LARGE_TILE).min(1.0);
        let unit = ENERGY_UNIT * repeats as f64 / (256 * tiles) as f64;
        let common = |share: f64| unit * COMMON_DOTS[0] * libm::exp(-share / COMMON_DOTS[1]);
        let has_lattice = stage.is_last && tiles > 1 && (side as f64) < LARGE_TILE;
        let word = |index: usize| ((2 * index + 1) * ((1 << 31) / ALLOWANCES)) as u32;
        Self {
            histogram: Histogram::new(pieces, price),
            mean_tile: MeanTile::new(
                pieces,
                weight * ENERGY_UNIT * repeats as f64 / (256.0 * 256.0),
            ),
            common_dots: has_lattice.then(|| CommonDots::new(pieces, common)),
            pairs,
            side,
            repeats,
            allowances: (0..ALLOWANCES).map(|index| allowance(word(index), 1.0)).collect(),
        }
    }

    /// Offers moves to each pixel of a piece in turn.
    #[inline(always)]
    fn stir<S: Simd>(&mut self, simd: S, piece: &mut Piece, offers: &Offers, draws: &mut Draws) {
        let ([width, height], copies) = (piece.size, piece.origins.len());
        let [left, top] = piece.origins[0].map(|start| start % self.side);
        let mut visit = Visit {
            piece,
            count: (copies / self.repeats) as u8,
            in_tile: top * self.side + left,
            heat: offers.temperature * ENERGY_UNIT * copies as f64,
        };
        for y in 0..height {
            for x in 0..width {
                let mut swaps = offers.swaps_at(visit.piece, [x, y]);
                while swaps != 0 {
                    self.offer_swap(
                        simd,
                        &mut visit,
                        ([x, y], swaps.trailing_zeros() as usize),
                        draws.next()[0],
                    );
                    swaps &= swaps - 1;
                }
                let [chance, word] = draws.next();
                if chance <= offers.step_chance {
                    let length = 1 + below(word << 17, offers.longest_step) as i8;
                    self.offer_step(
                        simd,
                        &mut visit,
                        [x, y],
                        if word >> 15 & 1 == 0 { length } else { -length },
                        word,
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn offer_swap<S: Simd>(
        &mut self,
        simd: S,
        visit: &mut Visit<'_>,
        swap: ([usize; 2], usize),
        word: u32,
    ) {
        let (first, [i, j]) = (swap.0, SWAPS[swap.1]);
        let second = [first[0].wrapping_add_signed(i), first[1].wrapping_add_signed(j)];
        let width = visit.piece.size[0];
        let (a, b) = (first[1] * width + first[0], second[1] * width + second[0]);
        let change = [visit.piece.thresholds[a], visit.piece.thresholds[b]];
        let back = [change[1], change[0]];
        let rise = f64::from(visit.count) * (f64::from(change[1]) - f64::from(change[0]));
        let (here, there) = (self.in_tile(visit, first), self.in_tile(visit, second));
        let pairs = self.pairs[0].of_swap(simd, visit.piece, swap, change)
            + self.pairs[1].of_swap(simd, visit.piece, swap, change);
        let cost = pairs as f64
            + self.mean_tile.of_rise(here, rise)
            + self.mean_tile.of_rise(there, -rise)
            + self.common_cost(visit, here, change)
            + self.common_cost(visit, there, back);
        if self.allows(cost, visit, word) {
            visit.piece.thresholds.swap(a, b);
            for pairs in &mut self.pairs {
                pairs.set(visit.piece, first, change);
                pairs.set(visit.piece, second, back);
            }
            self.mean_tile.raise(here, rise);
            self.mean_tile.raise(there, -rise);
            if let Some(dots) = &mut self.common_dots {
                dots.change(here, visit.count, change);
                dots.change(there, visit.count, back);
            }
        }
    }

    #[inline(always)]
    fn offer_step<S: Simd>(
        &mut self,
        simd: S,
        visit: &mut Visit<'_>,
        place: [usize; 2],
        step: i8,
        word: u32,
    ) {
        let index = place[1] * visit.piece.size[0] + place[0];
        let from = visit.piece.thresholds[index];
        let Some(to) = from.checked_add_signed(step) else { return };
        let (change, here, rise) =
            ([from, to], self.in_tile(visit, place), f64::from(visit.count) * f64::from(step));
        let pairs = self.pairs[0].of_step(simd, visit.piece, place, change)
            + self.pairs[1].of_step(simd, visit.piece, place, change);
        let cost = pairs as f64
            + self.mean_tile.of_rise(here, rise)
            + self.histogram.of_step(visit.count.into(), change)
            + self.common_cost(visit, here, change);
        if self.allows(cost, visit, word) {
            visit.piece.thresholds[index] = to;
            for pairs in &mut self.pairs {
                pairs.set(visit.piece, place, change);
            }
            self.mean_tile.raise(here, rise);
            self.histogram.step(visit.count.into(), change);
            if let Some(dots) = &mut self.common_dots {
                dots.change(here, visit.count, change);
            }
        }
    }

    #[inline(always)]
    fn common_cost(&self, visit: &Visit<'_>, place: usize, change: [u8; 2]) -> f64 {
        self.common_dots.as_ref().map_or(0.0, |dots| dots.of_change(place, visit.count, change))
    }

    #[inline(always)]
    fn in_tile(&self, visit: &Visit<'_>, [x, y]: [usize; 2]) -> usize {
        visit.in_tile + y * self.side + x
    }

    /// The Metropolis rule, by the top bits of a random `word`.
    #[inline(always)]
    fn allows(&self, cost: f64, visit: &Visit<'_>, word: u32) -> bool {
        cost <= visit.heat * f64::from(self.allowances[below(word, ALLOWANCES)])
    }
}
