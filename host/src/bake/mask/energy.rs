//! The blurred error of all greys, and what a move changes in it.
//!
//! Summed over the greys, the squared error after a blur is a constant minus ½ Σ K(d)·|a − b| over
//! all pairs of thresholds a and b, where K is the blur's autocorrelation and d their distance. The
//! sums here are of integers, so every vector unit gives the same.

use fearless_simd::{i16x16, i32x8, prelude::*};

use super::pieces::{Piece, Pieces, places};

/// The offsets at which two pixels may swap their thresholds.
pub(super) const SWAPS: [[isize; 2]; 10] =
    [[1, 0], [0, 1], [1, 1], [-1, 1], [2, 0], [0, 2], [2, 1], [-2, 1], [1, 2], [-1, 2]];

/// The longest of the [`SWAPS`], rounded up.
const LONGEST_SWAP: f64 = 2.25;

/// The integers that stand for 1 in a kernel and in the weight of a grey.
const KERNEL_UNIT: f64 = 4096.0;
const GREY_UNIT: f64 = 16.0;

/// The energy of a kernel value of 1 over all greys, which is the unit of temperature.
pub(super) const ENERGY_UNIT: f64 = KERNEL_UNIT * GREY_UNIT * 256.0;

const LANES: usize = 16;

/// A kernel's weights around a pixel, in stretches of a row.
struct Stencil {
    /// Where each stretch starts, from the corner of the pixel's surroundings.
    starts: Vec<u32>,
    weights: Vec<Weights>,
    total: i32,
}

#[repr(align(32))]
struct Weights([i16; LANES]);

/// One kernel, with a weight for each grey, on a torus of pieces.
pub(super) struct PairEnergy {
    /// For each threshold, the summed weights of the greys below it. The energy goes by differences
    /// of these.
    heights: [i16; 256],
    /// The torus as heights, with a margin that repeats it.
    plane: Vec<i16>,
    period: usize,
    margin: usize,
    pitch: usize,
    /// The kernel without its centre.
    single: Stencil,
    /// For each swap, that kernel around the one pixel minus that around the other, and its value
    /// between the two.
    swaps: Vec<(Stencil, i32)>,
}

impl PairEnergy {
    /// `kernel` takes a squared distance and its own reach, which is `reach` unless the tiles are too
    /// small. `weight` takes the share of pixels that a grey has on or off, whichever is less.
    pub(super) fn new(
        pieces: &Pieces<'_>,
        reach: f64,
        kernel: &dyn Fn(f64, f64) -> f64,
        weight: &dyn Fn(f64) -> f64,
    ) -> Self {
        // No pixel of a move may feel another copy of that move.
        let reach = reach.min(pieces.side as f64 - LONGEST_SWAP);
        let (period, margin) = (pieces.period(), (reach + LONGEST_SWAP) as usize);
        let pitch = period + 2 * margin;
        let at = |[x, y]: [isize; 2]| match (x * x + y * y) as f64 {
            squared if squared == 0.0 || squared >= reach * reach => 0,
            squared => libm::round(KERNEL_UNIT * kernel(squared, reach)) as i16,
        };
        let swap = |[i, j]: [isize; 2]| {
            (
                Stencil::new(margin, pitch, &|[x, y]| at([x, y]) - at([x - i, y - j])),
                at([i, j]).into(),
            )
        };
        let mut heights = [0; 256];
        for grey in 1..256 {
            let share = grey.min(256 - grey) as f64 / 256.0;
            heights[grey] = heights[grey - 1] + libm::round(GREY_UNIT * weight(share)) as i16;
        }
        let (single, swaps) = (Stencil::new(margin, pitch, &at), SWAPS.map(swap).into());
        let plane = vec![0; pitch * pitch + LANES];
        let mut energy = Self { heights, plane, period, margin, pitch, single, swaps };
        for piece in &pieces.list {
            for (place, &threshold) in places(piece.size).zip(&piece.thresholds) {
                energy.write(piece, place, energy.heights[usize::from(threshold)]);
            }
        }
        energy
    }

    /// Changes the threshold at `place` of `piece`.
    #[inline(always)]
    pub(super) fn set(&mut self, piece: &Piece, place: [usize; 2], [from, to]: [u8; 2]) {
        let height = self.heights[usize::from(to)];
        if height != self.heights[usize::from(from)] {
            self.write(piece, place, height);
        }
    }

    /// Gives `place` of `piece` a height, wherever it appears.
    #[inline(always)]
    fn write(&mut self, piece: &Piece, place: [usize; 2], height: i16) {
        let period = self.period;
        for origin in &piece.origins {
            let first = |at: usize| if at >= period { at - period } else { at };
            let start = |axis: usize| first(origin[axis] + place[axis] + self.margin);
            let (left, mut y) = (start(0), start(1));
            while y < self.pitch {
                let mut x = left;
                while x < self.pitch {
                    self.plane[y * self.pitch + x] = height;
                    x += period;
                }
                y += period;
            }
        }
    }

    /// What changing the threshold at `place` of `piece` adds to the energy, were no grey to keep its
    /// number of dots.
    #[inline(always)]
    pub(super) fn of_step<S: Simd>(
        &self,
        simd: S,
        piece: &Piece,
        place: [usize; 2],
        change: [u8; 2],
    ) -> i64 {
        self.change(simd, (&self.single, 0), piece, place, change)
    }

    /// What swapping the thresholds at `place` and at `SWAPS[swap]` from it adds to the energy.
    #[inline(always)]
    pub(super) fn of_swap<S: Simd>(
        &self,
        simd: S,
        piece: &Piece,
        (place, swap): ([usize; 2], usize),
        change: [u8; 2],
    ) -> i64 {
        let (stencil, between) = &self.swaps[swap];
        self.change(simd, (stencil, *between), piece, place, change)
    }

    /// What [`of_step`](Self::of_step) gives in white noise, for a pixel that goes from `threshold` to
    /// the next.
    pub(super) fn mean_step(&self, threshold: usize) -> f64 {
        let weight = f64::from(self.heights[threshold + 1] - self.heights[threshold]);
        weight * f64::from(self.single.total) * (255 - threshold) as f64 / 256.0
    }

    #[inline(always)]
    fn change<S: Simd>(
        &self,
        simd: S,
        (stencil, between): (&Stencil, i32),
        piece: &Piece,
        [x, y]: [usize; 2],
        [from, to]: [u8; 2],
    ) -> i64 {
        let (from, to) = (self.heights[usize::from(from)], self.heights[usize::from(to)]);
        let (low, high) = (from.min(to), from.max(to));
        if low == high {
            return 0;
        }
        // For any v, |high − v| − |low − v| is high + low − 2·clamp(v, low, high).
        let (floor, ceiling) = (i16x16::splat(simd, low), i16x16::splat(simd, high));
        let mut sum = 0;
        for origin in &piece.origins {
            let around = &self.plane[(origin[1] + y) * self.pitch + origin[0] + x..];
            let mut sums = i32x8::splat(simd, 0);
            for (&start, weights) in stencil.starts.iter().zip(&stencil.weights) {
                let heights = load(simd, &around[start as usize..start as usize + LANES]);
                let weights = load(simd, &weights.0);
                sums += heights.max(floor).min(ceiling).pairwise_dot_product(weights);
            }
            sum +=
                i64::from(sums.reduce_sum().wrapping_sub(stencil.total.wrapping_mul(low.into())));
        }
        let pair = i64::from(between) * i64::from(high - low) * piece.origins.len() as i64;
        (if from < to { sum } else { -sum }) - pair
    }
}

/// `from_slice` would go through the stack in a build with debug assertions, which doubles the time.
#[inline(always)]
fn load<S: Simd>(simd: S, lanes: &[i16]) -> i16x16<S> {
    let mut vector = i16x16::splat(simd, 0);
    *vector = lanes.try_into().unwrap_or_default();
    vector
}

impl Stencil {
    /// The weights within `margin` of a pixel, on a plane with rows of `pitch`.
    fn new(margin: usize, pitch: usize, weight: &dyn Fn([isize; 2]) -> i16) -> Self {
        let mut stencil = Self { starts: Vec::new(), weights: Vec::new(), total: 0 };
        let at = |x: usize, y: usize| weight([x, y].map(|c| c as isize - margin as isize));
        for y in 0..=2 * margin {
            let mut next = 0;
            while let Some(x) = (next..=2 * margin).find(|&x| at(x, y) != 0) {
                let weights: [i16; LANES] = std::array::from_fn(|lane| at(x + lane, y));
                stencil.total += weights.into_iter().map(i32::from).sum::<i32>();
                stencil.starts.push((y * pitch + x) as u32);
                stencil.weights.push(Weights(weights));
                next = x + LANES;
            }
        }
        stencil
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::bake::mask::pieces::TileGrid;
    use crate::job::Random;

    const REACH: f64 = 5.5;

    fn kernel(squared: f64, reach: f64) -> f64 {
        (reach * reach - squared) / 64.0
    }

    /// −½ Σ K·|a − b| over all pairs of the torus.
    fn total(pieces: &Pieces<'_>) -> f64 {
        let (period, mut total) = (pieces.period(), 0.0);
        let mut torus = vec![0.0; period * period];
        for piece in &pieces.list {
            for [left, top] in &piece.origins {
                for ([x, y], &threshold) in places(piece.size).zip(&piece.thresholds) {
                    torus[(top + y) * period + left + x] = f64::from(threshold) / 256.0;
                }
            }
        }
        for [x, y] in places([period; 2]) {
            for [i, j] in places([11, 11]) {
                let other =
                    torus[(y + j + period - 5) % period * period + (x + i + period - 5) % period];
                let squared = (i.abs_diff(5).pow(2) + j.abs_diff(5).pow(2)) as f64;
                total -=
                    kernel(squared, REACH).max(0.0) * (torus[y * period + x] - other).abs() / 4.0;
            }
        }
        total * ENERGY_UNIT
    }

    #[test]
    fn the_change_of_a_swap_matches_the_sum_over_all_pairs() {
        let mut random = Random::new(0, 0);
        for (grid, shared) in [(TileGrid::packing(1), 0), (TileGrid::packing(2), 6)] {
            let table = Vec::from_iter((0..16 * 144).map(|_| random.word() as u8));
            let mut pieces = Pieces::cut(&grid, 12, shared, &table);
            let mut energy = PairEnergy::new(&pieces, REACH, &kernel, &|_| 1.0);
            for (swap, [i, j]) in SWAPS.into_iter().enumerate().cycle().take(50) {
                let (before, index) = (total(&pieces), random.below(pieces.list.len()));
                let piece = &mut pieces.list[index];
                let first = [2 + random.below(2), random.below(4)];
                let second = [first[0].wrapping_add_signed(i), first[1].wrapping_add_signed(j)];
                let [a, b] = [first, second].map(|[x, y]| y * piece.size[0] + x);
                let change = [piece.thresholds[a], piece.thresholds[b]];
                let at = |level| dispatch!(level, simd => energy.of_swap(simd, piece, (first, swap), change));
                let found = [Level::new(), Level::baseline()].map(at);
                piece.thresholds.swap(a, b);
                energy.set(piece, first, change);
                energy.set(piece, second, [change[1], change[0]]);
                assert_eq!(found.map(|change| change as f64), [total(&pieces) - before; 2]);
            }
        }
    }
}
