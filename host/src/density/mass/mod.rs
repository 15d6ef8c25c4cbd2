//! Exact integrals of a density map over boxes and polygons, from its running sums.

mod dense;
mod rows;
mod shrink;
mod sparse;

use crate::geometry::vector::{Vector, add, cross, length, scale, sub};
use crate::{DensityMap, Result};
use dense::DenseSums;
use rows::{RowPart, RowSums};
use shrink::Shrunk;
use sparse::SparseSums;

/// The pixels kept along the closest spacing. Finer detail changes nothing, and costs time and memory.
const PIXELS_PER_SPACING: f64 = 4.0;

/// [`Mass::spacing`] is found to this share of the mass, in at most so many guesses.
const SPACING_TOLERANCE: f64 = 0.02;
const SPACING_GUESSES: usize = 24;

/// A density map over a rectangle at the origin, scaled to one unit of mass per point.
pub(crate) struct Mass {
    size: Vector,
    pub(crate) pixels: [usize; 2],
    /// The size of a pixel.
    pub(crate) pitch: Vector,
    sums: Sums,
    /// The mean spacing where the density is highest.
    pub(crate) finest: f64,
}

enum Sums {
    Dense(DenseSums),
    Sparse(SparseSums),
}

/// The mass below and to the left of each pixel corner of one row.
#[derive(Clone, Copy)]
pub(crate) enum RowOfSums<'a> {
    Dense(&'a [f64]),
    Sparse(&'a SparseSums, usize),
}

impl RowOfSums<'_> {
    #[inline(always)]
    pub(crate) fn at(self, column: usize) -> f64 {
        match self {
            Self::Dense(sums) => sums[column],
            Self::Sparse(sums, row) => sums.at(column, row),
        }
    }
}

/// What one side adds to the integrals over a polygon, by Green's theorem.
#[derive(Clone, Copy, Default)]
pub(crate) struct SideIntegrals {
    pub(crate) mass: f64,
    /// About the origin.
    pub(crate) moment: Vector,
    /// The integral of the density along the side itself.
    pub(crate) line_mass: f64,
}

impl SideIntegrals {
    /// For a density of 1 everywhere.
    #[inline(always)]
    pub(crate) fn of_plain(from: Vector, to: Vector) -> Self {
        let mass = 0.5 * cross(from, to);
        Self {
            mass,
            moment: scale(add(from, to), mass * (1.0 / 3.0)),
            line_mass: length(sub(to, from)),
        }
    }
}

impl Mass {
    /// `map` must not be blank.
    pub(crate) fn new(map: &DensityMap, size: Vector, total: f64) -> Result<Self> {
        let full = map.size().map(|side| side as usize);
        let finest = (size[0] * size[1] / total * map.mean() / f64::from(map.peak())).sqrt();
        let pixels = [0, 1].map(|axis| {
            let merged = (finest / PIXELS_PER_SPACING / size[axis] * full[axis] as f64).max(1.0);
            full[axis].div_ceil(merged as usize)
        });
        let shrunk = Shrunk::new(map, pixels, total);
        let sums = match SparseSums::new(&shrunk)? {
            Some(sums) => Sums::Sparse(sums),
            None => Sums::Dense(DenseSums::new(&shrunk)?),
        };
        let pitch = [0, 1].map(|axis| size[axis] / pixels[axis] as f64);
        Ok(Self { size, pixels, pitch, sums, finest })
    }

    #[inline(always)]
    pub(crate) fn sums(&self, row: usize) -> RowOfSums<'_> {
        match &self.sums {
            Sums::Dense(sums) => RowOfSums::Dense(sums.row(row)),
            Sums::Sparse(sums) => RowOfSums::Sparse(sums, row),
        }
    }

    /// The mass of the box from `low` to `high`, which lies in the rectangle.
    #[inline]
    pub(crate) fn of_box(&self, low: Vector, high: Vector) -> f64 {
        let split = |axis: usize, at: f64| {
            let at = at / self.pitch[axis];
            let index = (at as u32 as usize).min(self.pixels[axis] - 1);
            (index, at - index as f64)
        };
        let (left, right) = (split(0, low[0]), split(0, high[0]));
        let strip = |row: usize| {
            let sums = self.sums(row);
            let to = |(x, part): (usize, f64)| {
                let before = sums.at(x);
                before + part * (sums.at(x + 1) - before)
            };
            to(right) - to(left)
        };
        let below = |(y, part): (usize, f64)| (1.0 - part) * strip(y) + part * strip(y + 1);
        below(split(1, high[1])) - below(split(1, low[1]))
    }

    /// The side of the square around `point` that holds one unit of mass.
    pub(crate) fn spacing(&self, point: Vector) -> f64 {
        let held = |side: f64| {
            let low = point.map(|at| (at - 0.5 * side).max(0.0));
            let high = [0, 1].map(|axis| (point[axis] + 0.5 * side).min(self.size[axis]));
            // What the edge cuts off is taken to be like the rest.
            self.of_box(low, high) * side * side / ((high[0] - low[0]) * (high[1] - low[1]))
        };
        // The answer is between `small` and `large`. Each guess assumes an even density.
        let (mut small, mut large) = (self.finest, f64::INFINITY);
        let mut side = small;
        for _ in 0..SPACING_GUESSES {
            let ratio = 1.0 / held(side).max(1e-9);
            if (ratio - 1.0).abs() < SPACING_TOLERANCE || large < (1.0 + SPACING_TOLERANCE) * small
            {
                side = (side * ratio.sqrt()).max(small).min(large);
                break;
            }
            *(if ratio > 1.0 { &mut small } else { &mut large }) = side;
            let guess = side * ratio.sqrt().min(4.0);
            let useful = guess > 1.01 * small && 1.01 * guess < large;
            side = if useful || large.is_infinite() { guess } else { (small * large).sqrt() };
        }
        side
    }

    /// The integrals along the side from `from` to `to`. Beyond the rectangle the map repeats.
    pub(crate) fn of_side(&self, from: Vector, to: Vector) -> SideIntegrals {
        let start = [from[0] / self.pitch[0], from[1] / self.pitch[1]];
        let end = [to[0] / self.pitch[0], to[1] / self.pitch[1]];
        let mut sum = match &self.sums {
            Sums::Dense(sums) => self.walk(sums, start, sub(end, start)),
            Sums::Sparse(sums) => self.walk(sums, start, sub(end, start)),
        };
        sum.moment = [sum.moment[0] * self.pitch[0], sum.moment[1] * self.pitch[1]];
        sum.line_mass *= length(sub(to, from)) / (self.pitch[0] * self.pitch[1]);
        sum
    }

    /// [`of_side`](Self::of_side) in pixels, and with `line_mass` for a length of 1. It goes from
    /// pixel to pixel, and leaps over clearings.
    #[inline(always)]
    fn walk(&self, sums: &impl RowSums, start: Vector, travel: Vector) -> SideIntegrals {
        let mut pixel = [start[0].floor() as isize, start[1].floor() as isize];
        let forward = [travel[0] >= 0.0, travel[1] >= 0.0];
        let step = forward.map(|forward| if forward { 1 } else { -1 });
        let stride = travel.map(|way| 1.0 / way.abs().max(f64::MIN_POSITIVE));
        // The share of the side that is behind when it leaves a column, or a row.
        let leaving = |axis: usize, pixel: isize| {
            ((pixel + isize::from(forward[axis])) as f64 - start[axis]).abs() * stride[axis]
        };
        let mut exit = [leaving(0, pixel[0]), leaving(1, pixel[1])];
        let (mut sum, mut done) = (SideIntegrals::default(), 0.0);
        while done < 1.0 {
            if let Some(clearing) = sums.clearing(pixel) {
                let last = [0, 1].map(|axis| clearing.span[axis][usize::from(forward[axis])]);
                exit = [leaving(0, last[0]), leaving(1, last[1])];
                let axis = usize::from(exit[1] < exit[0]);
                let until = exit[axis].min(1.0).max(done);
                let [mass, x_moment, y_moment] =
                    clearing.to_the_left(start[1] + done * travel[1], start[1] + until * travel[1]);
                (sum.mass, sum.moment) = (sum.mass + mass, add(sum.moment, [x_moment, y_moment]));
                let (other, [low, high]) = (1 - axis, clearing.span[1 - axis]);
                pixel[other] = ((start[other] + until * travel[other]) as isize).clamp(low, high);
                pixel[axis] = last[axis] + step[axis];
                (exit, done) = ([leaving(0, pixel[0]), leaving(1, pixel[1])], until);
                continue;
            }
            let axis = usize::from(exit[1] < exit[0]);
            let until = exit[axis].min(1.0);
            let (share, middle) = (until - done, 0.5 * (until + done));
            let [x, y] = [start[0] + middle * travel[0], start[1] + middle * travel[1]];
            let [dx, dy] = [share * travel[0], share * travel[1]];
            let RowPart { density, mass, moment } = self.row_to(sums, pixel, x);
            sum.mass += dy * mass;
            sum.moment[0] += dy * (moment + density * dx * dx / 24.0);
            sum.moment[1] += dy * (y * mass + density * dx * dy / 12.0);
            sum.line_mass += share * density;
            done = until;
            exit[axis] += stride[axis];
            pixel[axis] += step[axis];
        }
        sum
    }

    /// The row of `pixel`, from 0 to `x` in it.
    #[inline(always)]
    fn row_to(&self, sums: &impl RowSums, pixel: [isize; 2], x: f64) -> RowPart {
        let wrap = |axis: usize| {
            let (at, count) = (pixel[axis], self.pixels[axis] as isize);
            let copy = if (0..count).contains(&at) { 0 } else { at.div_euclid(count) };
            (copy as f64, (at - copy * count) as usize)
        };
        let ((copy, column), (_, row)) = (wrap(0), wrap(1));
        let mut part = sums.before(column, row);
        if copy != 0.0 {
            let width = self.pixels[0] as f64;
            let whole = sums.before(self.pixels[0] - 1, row).extended(width - 1.0, width);
            let shifted = width * (part.mass + 0.5 * (copy - 1.0) * whole.mass);
            part.moment += copy * (whole.moment + shifted);
            part.mass += copy * whole.mass;
        }
        part.extended(pixel[0] as f64, x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_across_the_seam_matches_a_fine_sum() {
        let weights: Vec<f32> = (0..35).map(|pixel| (pixel * pixel % 11) as f32).collect();
        let map = DensityMap::new([7, 5], weights).unwrap();
        let mass = Mass::new(&map, [3.0, 2.0], 6.0).unwrap();
        let corners = [[-0.7, -0.3], [3.6, 0.4], [1.1, 2.5]];
        let sides = [0, 1, 2].map(|k| (corners[k], corners[(k + 1) % 3]));
        let mut difference = [0.0; 3];
        for (from, to) in sides {
            let side = mass.of_side(from, to);
            let parts = [side.mass, side.moment[0], side.moment[1]];
            difference = [0, 1, 2].map(|k| difference[k] + parts[k]);
        }
        let step = 1.0 / 350.0;
        for sample in 0..1750 * 1400 {
            let at = [sample % 1750, sample / 1750].map(|k| (f64::from(k) + 0.5) * step - 1.0);
            if sides.iter().all(|&(from, to)| cross(sub(to, from), sub(at, from)) > 0.0) {
                let weight = map.at([at[0].rem_euclid(3.0) / 3.0, at[1].rem_euclid(2.0) / 2.0]);
                let part = f64::from(weight) / map.mean() * step * step;
                difference = [0, 1, 2].map(|k| difference[k] - part * [1.0, at[0], at[1]][k]);
            }
        }
        assert!(difference.iter().all(|part| part.abs() < 2e-3), "{difference:?}");
    }

    #[test]
    fn sparse_sums_give_what_dense_ones_do() {
        let (size, mut random) = ([640.0, 411.0], crate::job::Random::new(1, 0));
        let weight = |(x, y): (u32, u32)| if x == 2 * y || x == 639 { 1 + y % 3 } else { 0 };
        let weights = (0..640 * 411).map(|index| weight((index % 640, index / 640)) as f32);
        let map = DensityMap::new([640, 411], weights.collect()).unwrap();
        for count in [3.0, 500.0] {
            let [sparse, mut dense] = [(); 2].map(|()| Mass::new(&map, size, count).unwrap());
            assert!(matches!(sparse.sums, Sums::Sparse(_)));
            dense.sums =
                Sums::Dense(DenseSums::new(&Shrunk::new(&map, dense.pixels, count)).unwrap());
            assert!((sparse.of_box([0.0; 2], size) - count).abs() < 1e-9);
            for trial in 0..2000 {
                let [from, mut to] = [(); 2].map(|()| size.map(|side| side * random.unit()));
                let [low, high] = crate::geometry::vector::bounds(&[from, to]);
                assert!((sparse.of_box(low, high) - dense.of_box(low, high)).abs() < 1e-9);
                match trial % 4 {
                    axis @ (0 | 1) => to[axis] = from[axis],
                    2 => to = sub(scale(to, 3.0), size),
                    _ => {}
                }
                let [a, b] = [&sparse, &dense].map(|mass| mass.of_side(from, to));
                let apart = (a.mass - b.mass).abs() + (a.line_mass - b.line_mass).abs();
                assert!(apart + length(sub(a.moment, b.moment)) < 1e-6, "{from:?} to {to:?}");
            }
        }
    }
}
