//! The pair energy of an LDBN table on its torus. Lengths are in cells.
//!
//! It is built from sums, products and maxima in a fixed order, which every processor and vector
//! width rounds alike, so that a table can be rebuilt bit for bit.

use fearless_simd::{f32x8, f32x16, prelude::*};

use super::ranks::Ranks;

/// Pairs further apart have no energy. A block of 8 × 8 cells holds all nearer ones.
const REACH: f32 = 3.5;
const BLOCK: usize = 8;
/// The cells copied around the torus on each side, so that a block is never split.
const HALO: usize = BLOCK / 2;
/// Nearer pairs pay the contact term.
const CONTACT: f32 = 0.9;

/// A bell that empties the low frequencies, (1 − d²/`REACH`²)¹², which is close to a Gaussian of
/// σ = 0.7; and a contact term, (`CONTACT`² − d²)², that raises the minimum distance.
#[derive(Clone, Copy)]
pub(super) struct PairEnergy {
    pub(super) contact_weight: f32,
}

/// The formula of [`PairEnergy`], written once for numbers and for vectors.
macro_rules! pair_energy {
    ($energy:expr, $squared_distance:expr, $zero:expr) => {{
        let squared = $squared_distance;
        let bell = (squared * (-1.0 / (REACH * REACH)) + 1.0).max($zero);
        let bell = bell * bell;
        let bell = bell * bell;
        let overlap = (-squared + CONTACT * CONTACT).max($zero);
        bell * bell * bell + overlap * overlap * $energy.contact_weight
    }};
}

/// One point moving.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) from: [f32; 2],
    pub(super) to: [f32; 2],
}

/// The points of a table, laid out for vector loads.
pub(super) struct Torus {
    size: usize,
    /// The x and the y coordinates, row by row, with the halo.
    coordinates: [Vec<f32>; 2],
}

impl Torus {
    pub(super) fn new(ranks: &Ranks) -> Self {
        let length = (ranks.size + 2 * HALO).pow(2);
        let mut torus = Self { size: ranks.size, coordinates: [0; 2].map(|_| vec![0.0; length]) };
        ranks.cells().for_each(|cell| torus.set(cell, ranks.position(cell)));
        torus
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.size + 2 * HALO
    }

    #[inline(always)]
    pub(super) fn get(&self, [x, y]: [usize; 2]) -> [f32; 2] {
        let index = (y + HALO) * self.stride() + x + HALO;
        [self.coordinates[0][index], self.coordinates[1][index]]
    }

    /// Puts the point of `cell`, and its copies in the halo, at `position`.
    #[inline(always)]
    pub(super) fn set(&mut self, cell: [usize; 2], position: [f32; 2]) {
        let (size, stride) = (self.size, self.stride());
        let shifted = |axis: usize, slot: usize| {
            position[axis] + (slot as i32 - (cell[axis] + HALO) as i32) as f32
        };
        let mut row = (cell[1] + HALO) & (size - 1);
        while row < stride {
            let mut column = (cell[0] + HALO) & (size - 1);
            while column < stride {
                self.coordinates[0][row * stride + column] = shifted(0, column);
                self.coordinates[1][row * stride + column] = shifted(1, row);
                column += size;
            }
            row += size;
        }
    }

    /// How the total energy changes if two points move at once, by equal distances.
    #[inline(always)]
    pub(super) fn change<S: Simd>(&self, simd: S, energy: PairEnergy, [a, b]: [Move; 2]) -> f32 {
        let lanes = (self.potential(simd, energy, a.to) - self.potential(simd, energy, a.from))
            + (self.potential(simd, energy, b.to) - self.potential(simd, energy, b.from));
        let (low, high) = lanes.split();
        let (low, high) = (low + high).split();
        let lanes = low + high;
        let potentials = (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);

        // The potentials saw both points at their old places.
        let pair = |p: [f32; 2], q: [f32; 2]| {
            let wrap = |gap: f32| gap.abs().min(self.size as f32 - gap.abs());
            let (dx, dy) = (wrap(p[0] - q[0]), wrap(p[1] - q[1]));
            pair_energy!(energy, dx * dx + dy * dy, 0.0)
        };
        let own = 2.0 * (pair_energy!(energy, 0f32, 0.0) - pair(a.to, a.from));
        let mutual =
            (pair(a.to, b.to) + pair(a.from, b.from)) - (pair(a.to, b.from) + pair(a.from, b.to));
        potentials + own + mutual
    }

    /// The energy between `at` and all points, as 16 partial sums.
    #[inline(always)]
    fn potential<S: Simd>(&self, simd: S, energy: PairEnergy, at: [f32; 2]) -> f32x16<S> {
        let stride = self.stride();
        let corner = (at[1] + 0.5) as usize * stride + (at[0] + 0.5) as usize;
        let zero = f32x16::splat(simd, 0.0);
        let mut sum = zero;
        for rows in 0..BLOCK / 2 {
            let start = corner + 2 * rows * stride;
            let dx = two_rows(simd, &self.coordinates[0][start..], stride) - at[0];
            let dy = two_rows(simd, &self.coordinates[1][start..], stride) - at[1];
            sum += pair_energy!(energy, dx * dx + dy * dy, zero);
        }
        sum
    }
}

#[inline(always)]
fn two_rows<S: Simd>(simd: S, values: &[f32], stride: usize) -> f32x16<S> {
    let upper = f32x8::from_slice(simd, &values[stride..stride + BLOCK]);
    f32x8::from_slice(simd, &values[..BLOCK]).combine(upper)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    /// The energy as its definition has it, over all pairs and in `f64`.
    fn total(ranks: &Ranks, contact_weight: f64) -> f64 {
        let points: Vec<_> =
            ranks.cells().map(|cell| ranks.position(cell).map(f64::from)).collect();
        let size = ranks.size as f64;
        let mut total = 0.0;
        for (i, p) in points.iter().enumerate() {
            for q in &points[..i] {
                let gaps = [0, 1].map(|axis| (p[axis] - q[axis] + 1.5 * size) % size - 0.5 * size);
                let squared = gaps[0] * gaps[0] + gaps[1] * gaps[1];
                total += (1.0 - squared / f64::from(REACH).powi(2)).max(0.0).powi(12);
                total += contact_weight * (f64::from(CONTACT).powi(2) - squared).max(0.0).powi(2);
            }
        }
        total
    }

    #[test]
    fn the_change_of_a_swap_matches_the_sum_over_all_pairs() {
        let mut ranks = Ranks::template(16, 8).unwrap();
        let mut torus = Torus::new(&ranks);
        for (step, chunk) in ranks.chunks().enumerate() {
            let places = [step % 8, (step + 1 + step / 8 % 7) % 8];
            let cells = places.map(|place| chunk.cell(place));
            let before = total(&ranks, 2.0);
            let [first, second] = cells.map(|cell| ranks.get(cell)[chunk.axis]);
            ranks.set(chunk, places[0], second);
            ranks.set(chunk, places[1], first);
            let moves = cells.map(|cell| Move { from: torus.get(cell), to: ranks.position(cell) });
            let energy = PairEnergy { contact_weight: 2.0 };
            let change = dispatch!(Level::new(), simd => torus.change(simd, energy, moves));
            let narrow = dispatch!(Level::baseline(), simd => torus.change(simd, energy, moves));
            assert_eq!(change.to_bits(), narrow.to_bits(), "vector widths round differently");
            assert!((f64::from(change) - (total(&ranks, 2.0) - before)).abs() < 1e-5);
            cells.into_iter().for_each(|cell| torus.set(cell, ranks.position(cell)));
        }
    }
}
