//! The corner tiles that give each pixel of a `SobolScreen` its block of samples.
//!
//! An entry has four *digits* in base x·(x + 1), read as a polynomial over the bits. The lowest
//! tells apart the pixels of a square of 2 × 2, the next the quarters of a square of 4 × 4, and so
//! on. A move deals the four values of one digit anew among the quarters of one square, so every
//! square keeps a whole block of the sequence. Annealing lowers the variance of the blurred error,
//! which is the sum over pairs of pixels of the blur's autocorrelation times the correlation of
//! their errors.

mod covariance;
mod disorder;

use self::covariance::Correlations;
use self::disorder::Disorder;
use super::blend;
use super::draws::{Draws, allowance, below};
use crate::Progress;

const TILES: usize = 16;
const SIDE: i32 = 16;
const PIXELS: usize = 256;
const LEVELS: usize = 4;

/// The standard deviation of the blur, in pixels.
const BLUR: f64 = 2.0;
/// The squared distance, in pixels, at which the blur's autocorrelation is taken to end.
const REACH_SQUARED: i32 = 81;

/// The weight of [`Disorder`], and of the correlation between the same pixel of two tiles, which
/// would show as a period of one tile.
const DISORDER: f32 = 0.025;
const VARIETY: f32 = 0.025;

const SWEEPS: u32 = 1200;
/// The first and the last, in units of the variance that one pixel adds to the blurred image.
const TEMPERATURES: [f64; 2] = [0.13, 0.006];

/// Optimises the table of [`SobolScreen`](bluetile_core::sobol::SobolScreen): 16 tiles of 16 × 16
/// bytes, with no header. Seed 0 gives the built-in one, which is the only one that it reads.
pub fn sobol(seed: u64, progress: &dyn Progress) -> Vec<u8> {
    let mut tiles = ScreenTiles::new();
    let mut draws = Draws::new(seed, 0);
    progress.start("iterations", Some(SWEEPS.into()));
    for sweep in (0..SWEEPS).take_while(|_| !progress.is_cancelled()) {
        // The first sweep deals at random.
        let done = f64::from(sweep) / f64::from(SWEEPS);
        let temperature = if sweep == 0 { f32::MAX } else { blend(TEMPERATURES, done) };
        if sweep > 0 {
            tiles.update_pairs();
        }
        for level in (0..LEVELS).rev() {
            tiles.prepare(level);
            for first in (0..TILES * PIXELS).step_by(4 << (2 * level)) {
                tiles.deal(level, first, temperature, &mut draws);
            }
        }
        progress.advance(1);
    }
    let mut table = vec![0; TILES * PIXELS];
    for (slot, &digits) in tiles.digits.as_flattened().iter().enumerate() {
        let [x, y] = from_morton(slot % PIXELS);
        table[slot - slot % PIXELS + (y * SIDE + x) as usize] = entry(digits).reverse_bits();
    }
    table
}

/// The polynomial with these digits in base x·(x + 1), two bits each.
fn entry(digits: u8) -> u8 {
    (0..LEVELS).rev().fold(0, |sum, level| sum << 2 ^ sum << 1 ^ digits >> (2 * level) & 3)
}

/// The pixel at a place in Morton order, in which every aligned square is one run.
fn from_morton(place: usize) -> [i32; 2] {
    [0, 1].map(|axis| (0..LEVELS).map(|bit| (place as i32 >> (2 * bit + axis) & 1) << bit).sum())
}

/// The steps to the nine tiles around one, itself among them.
fn step(direction: usize) -> [i32; 2] {
    [direction as i32 % 3 - 1, direction as i32 / 3 - 1]
}
const OWN_TILE: usize = 4;

/// The tiles that may lie one `step` from `tile`: those that agree on the corners they share.
fn fitting(tile: usize, step: [i32; 2]) -> Vec<usize> {
    let agrees = |other: usize, corner: i32| {
        let [x, y] = [corner % 2 - step[0], corner / 2 - step[1]];
        !((0..2).contains(&x) && (0..2).contains(&y))
            || tile >> corner & 1 == other >> (x + 2 * y) & 1
    };
    (0..TILES).filter(|&other| (0..4).all(|corner| agrees(other, corner))).collect()
}

/// A value for each exclusive or that may be applied to one digit.
type ByChange = [f32; 4];

fn add_scaled(sum: &mut ByChange, weight: f32, term: ByChange) {
    *sum = std::array::from_fn(|change| sum[change] + weight * term[change]);
}

/// `table`, by the exclusive or of two pixels' digits and then by a change to digit `level`.
fn by_change(level: usize, table: &[f32; PIXELS]) -> [ByChange; PIXELS] {
    std::array::from_fn(|digits| {
        [0, 1, 2, 3].map(|change| table[(digits ^ change << (2 * level)) % PIXELS])
    })
}

/// A pixel within reach of another.
#[derive(Clone, Copy)]
struct Near {
    pixel: u8,
    /// The index of the offset between the two, or of its opposite.
    offset: u8,
    /// The blur's autocorrelation there.
    weight: f32,
}

struct ScreenTiles {
    /// The digits of each pixel, in Morton order.
    digits: [[u8; PIXELS]; TILES],
    /// For each pixel and direction, the pixels within reach in that tile.
    near: Vec<[Vec<Near>; 9]>,
    /// For each tile and direction, the tiles that may lie there.
    fitting: [[Vec<usize>; 9]; TILES],
    /// By the exclusive or of two pixels' digits.
    correlations: Correlations,
    disorder: Disorder,
    /// The blur's autocorrelation at each offset.
    weights: Vec<f32>,
    /// The energy of two pixels of one tile, by their offset and the exclusive or of their digits.
    pairs: Vec<[f32; PIXELS]>,
    /// `pairs` and the correlations between two tiles, laid out for the level in hand.
    in_one_tile: Vec<[ByChange; PIXELS]>,
    in_two_tiles: [ByChange; PIXELS],
}

impl ScreenTiles {
    fn new() -> Self {
        let squared = |[x, y]: [i32; 2]| x * x + y * y;
        let offsets = (0..SIDE).flat_map(|y| (-SIDE..SIDE).map(move |x| [x, y]));
        let offsets: Vec<_> =
            offsets.filter(|&[x, y]| (y, x) > (0, 0) && squared([x, y]) < REACH_SQUARED).collect();
        let gaussian = |squared: i32| libm::exp(-f64::from(squared) / (4.0 * BLUR * BLUR));
        let weight = |&offset| (gaussian(squared(offset)) - gaussian(REACH_SQUARED)) as f32;
        let weights: Vec<_> = offsets.iter().map(weight).collect();
        let near = |from: usize, direction: usize| {
            let (from, step) = (from_morton(from), step(direction));
            let within_reach = |pixel: u8| {
                let to = from_morton(pixel.into());
                let [x, y] = [0, 1].map(|i| to[i] + SIDE * step[i] - from[i]);
                let offset =
                    offsets.iter().position(|&known| known == [x, y] || known == [-x, -y])?;
                Some(Near { pixel, offset: offset as u8, weight: weights[offset] })
            };
            (0..=u8::MAX).filter_map(within_reach).collect()
        };
        let by_entry = Correlations::new();
        let by_digits = |table: [f32; PIXELS]| {
            std::array::from_fn(|digits| table[usize::from(entry(digits as u8))])
        };
        let correlations = Correlations {
            in_one_tile: by_digits(by_entry.in_one_tile),
            in_two_tiles: by_digits(by_entry.in_two_tiles),
        };
        Self {
            digits: [std::array::from_fn(|pixel| pixel as u8); TILES],
            near: (0..PIXELS).map(|pixel| std::array::from_fn(|to| near(pixel, to))).collect(),
            fitting: std::array::from_fn(|tile| std::array::from_fn(|to| fitting(tile, step(to)))),
            disorder: Disorder::new(correlations.in_one_tile, offsets.len()),
            correlations,
            weights,
            pairs: vec![[0.0; PIXELS]; offsets.len()],
            in_one_tile: Vec::new(),
            in_two_tiles: [[0.0; 4]; PIXELS],
        }
    }

    /// Works out `pairs` for the order that the tiles have now.
    fn update_pairs(&mut self) {
        let mut counts = vec![[0u16; PIXELS]; self.pairs.len()];
        for digits in &self.digits {
            for (own, near) in digits.iter().zip(&self.near) {
                for near in &near[OWN_TILE] {
                    let difference = own ^ digits[usize::from(near.pixel)];
                    counts[usize::from(near.offset)][usize::from(difference)] += 1;
                }
            }
        }
        for (offset, (pairs, counts)) in self.pairs.iter_mut().zip(counts).enumerate() {
            let frequencies = counts.map(|count| f32::from(count) / (2 * TILES * PIXELS) as f32);
            let order = self.disorder.update(offset, frequencies);
            let blurred = self.correlations.in_one_tile.map(|value| self.weights[offset] * value);
            *pairs = std::array::from_fn(|digits| blurred[digits] + DISORDER * order[digits]);
        }
    }

    fn prepare(&mut self, level: usize) {
        self.in_one_tile.clear();
        self.in_one_tile.extend(self.pairs.iter().map(|table| by_change(level, table)));
        self.in_two_tiles = by_change(level, &self.correlations.in_two_tiles);
    }

    /// Deals digit `level` anew among the quarters of the square that begins at slot `first`.
    fn deal(&mut self, level: usize, first: usize, temperature: f32, draws: &mut Draws) {
        /// Swaps tried on one square. They are cheap beside working out its energies.
        const SWAPS: usize = 12;
        let (tile, first, quarter) = (first / PIXELS, first % PIXELS, 1 << (2 * level));
        let (outside, between) = self.energies(level, tile, first);
        let energy = |changes: [usize; 4]| {
            let pairs = |a: usize| (0..a).map(move |b| between[a][b][changes[a] ^ changes[b]]);
            (0..4).map(|a| outside[a][changes[a]] + pairs(a).sum::<f32>()).sum::<f32>()
        };
        let pixels = &mut self.digits[tile][first..first + 4 * quarter];
        let old = [0, 1, 2, 3].map(|a| usize::from(pixels[a * quarter] >> (2 * level) & 3));
        let changes = |dealt: [usize; 4]| [0, 1, 2, 3].map(|a| dealt[a] ^ old[a]);
        let (mut dealt, mut present) = (old, energy([0; 4]));
        for _ in 0..SWAPS {
            let [pick, chance] = draws.next();
            let mut tried = dealt;
            for last in 1..4 {
                tried.swap(last, below(pick << (8 * last - 8), last + 1));
            }
            let new = energy(changes(tried));
            if new - present <= allowance(chance, temperature) {
                (dealt, present) = (tried, new);
            }
        }
        for (pixels, change) in pixels.chunks_mut(quarter).zip(changes(dealt)) {
            pixels.iter_mut().for_each(|digits| *digits ^= (change as u8) << (2 * level));
        }
    }

    /// The energy of each quarter of a square with all that lies outside the square, and with each
    /// other quarter. A neighbouring tile counts as the mean of those that fit there.
    fn energies(
        &self,
        level: usize,
        tile: usize,
        first: usize,
    ) -> ([ByChange; 4], [[ByChange; 4]; 4]) {
        let Self { in_one_tile, in_two_tiles, .. } = self;
        let (mut outside, mut between) = ([[0.0; 4]; 4], [[[0.0; 4]; 4]; 4]);
        let quarter_of = |pixel: usize| pixel.wrapping_sub(first) >> (2 * level);
        for pixel in first..first + (4 << (2 * level)) {
            let (own, digits) = (quarter_of(pixel), self.digits[tile][pixel]);
            let difference = |tile: usize, other: u8| {
                usize::from(digits ^ self.digits[tile % TILES][usize::from(other)])
            };
            let mut sum = [0.0; 4];
            for near in &self.near[pixel][OWN_TILE] {
                let term = in_one_tile[usize::from(near.offset)][difference(tile, near.pixel)];
                match between[own].get_mut(quarter_of(near.pixel.into())) {
                    Some(pair) => add_scaled(pair, 1.0, term),
                    None => add_scaled(&mut sum, 1.0, term),
                }
            }
            for other in (0..TILES).filter(|&other| other != tile) {
                add_scaled(&mut sum, VARIETY, in_two_tiles[difference(other, pixel as u8)]);
            }
            for direction in (0..9).filter(|&direction| direction != OWN_TILE) {
                let fitting = &self.fitting[tile][direction];
                let share = 1.0 / fitting.len() as f32;
                for four in fitting.as_chunks::<4>().0 {
                    for &Near { pixel: other, weight, .. } in &self.near[pixel][direction] {
                        let [a, b, c, d] = four.map(|tile| in_two_tiles[difference(tile, other)]);
                        let term = std::array::from_fn(|i| (a[i] + b[i]) + (c[i] + d[i]));
                        add_scaled(&mut sum, weight * share, term);
                    }
                }
            }
            add_scaled(&mut outside[own], 1.0, sum);
        }
        (outside, between)
    }
}
