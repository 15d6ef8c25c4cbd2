//! Exact integrals of a density map over boxes and polygons, from its running sums.

use crate::DensityMap;
use crate::geometry::vector::{Vector, add, cross, length, scale, sub};

/// A density map over a rectangle at the origin, scaled to one unit of mass per point.
pub(crate) struct Mass {
    size: Vector,
    pub(super) pixels: [usize; 2],
    /// The size of a pixel.
    pub(super) pitch: Vector,
    /// The mass below and to the left of each pixel corner.
    sums: Vec<f64>,
    /// For each row and pixel edge, the x-moment of the mass to its left, in pixels.
    moments: Vec<f64>,
    /// The mean spacing where the density is highest.
    pub(crate) finest: f64,
}

/// What one side adds to the integrals over a polygon, by Green's theorem.
#[derive(Clone, Copy, Default)]
pub(super) struct SideIntegrals {
    pub(super) mass: f64,
    /// About the origin.
    pub(super) moment: Vector,
    /// The integral of the density along the side itself.
    pub(super) line_mass: f64,
}

impl SideIntegrals {
    /// For a density of 1 everywhere.
    #[inline(always)]
    pub(super) fn of_plain(from: Vector, to: Vector) -> Self {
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
    pub(crate) fn new(map: &DensityMap, size: Vector, total: f64) -> Self {
        let full = map.size().map(|side| side as usize);
        let peak = f64::from(map.weights().iter().copied().fold(0.0, f32::max));
        let finest = (size[0] * size[1] / total * map.mean() / peak).sqrt();
        // Detail far below the closest spacing changes nothing, and costs time and memory.
        let pixels = [0, 1].map(|axis| {
            let merged = (finest / 4.0 / size[axis] * full[axis] as f64).max(1.0);
            full[axis].div_ceil(merged as usize)
        });
        let stride = pixels[0] + 1;
        let mut sums = vec![0.0; stride * (pixels[1] + 1)];
        let unit = total / (map.mean() * map.weights().len() as f64);
        let columns: Vec<_> = (0..full[0]).map(|x| overlap(x, full[0], pixels[0])).collect();
        for (y, weights) in map.weights().chunks_exact(full[0]).enumerate() {
            for (row, share) in
                overlap(y, full[1], pixels[1]).into_iter().filter(|part| part.1 > 0.0)
            {
                let row = &mut sums[(row + 1) * stride + 1..][..pixels[0]];
                for (&weight, parts) in weights.iter().zip(&columns) {
                    for &(column, part) in parts {
                        row[column] += f64::from(weight) * unit * share * part;
                    }
                }
            }
        }
        let mut moments = vec![0.0; stride * pixels[1]];
        for y in 0..pixels[1] {
            let mut in_row = 0.0;
            for x in 0..pixels[0] {
                let (at, mass) = (y * stride + x, sums[(y + 1) * stride + x + 1]);
                in_row += mass;
                moments[at + 1] = moments[at] + mass * (x as f64 + 0.5);
                sums[at + stride + 1] = sums[at + 1] + in_row;
            }
        }
        let pitch = [0, 1].map(|axis| size[axis] / pixels[axis] as f64);
        Self { size, pixels, pitch, sums, moments, finest }
    }

    /// The mass below and to the left of each pixel corner of one row.
    #[inline(always)]
    pub(super) fn sums(&self, row: usize) -> &[f64] {
        &self.sums[row * (self.pixels[0] + 1)..][..=self.pixels[0]]
    }

    /// The mass of the box from `low` to `high`, which lies in the rectangle.
    #[inline]
    pub(super) fn of_box(&self, low: Vector, high: Vector) -> f64 {
        let split = |axis: usize, at: f64| {
            let at = at / self.pitch[axis];
            let index = (at as u32 as usize).min(self.pixels[axis] - 1);
            (index, at - index as f64)
        };
        let (left, right) = (split(0, low[0]), split(0, high[0]));
        let strip = |row: usize| {
            let sums = self.sums(row);
            let to = |(x, part): (usize, f64)| sums[x] + part * (sums[x + 1] - sums[x]);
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
        for _ in 0..24 {
            let ratio = 1.0 / held(side).max(1e-9);
            if (ratio - 1.0).abs() < 0.02 || large < 1.02 * small {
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
    pub(super) fn of_side(&self, from: Vector, to: Vector) -> SideIntegrals {
        let start = [from[0] / self.pitch[0], from[1] / self.pitch[1]];
        let travel = [to[0] / self.pitch[0] - start[0], to[1] / self.pitch[1] - start[1]];
        let mut pixel = start.map(|at| at.floor() as isize);
        let step = travel.map(|way| if way < 0.0 { -1 } else { 1 });
        let stride = travel.map(|way| 1.0 / way.abs().max(1e-300));
        // The share of the side that is behind when it next leaves a column, and a row.
        let mut exit = [0, 1].map(|axis| {
            let inside = start[axis] - pixel[axis] as f64;
            stride[axis] * if step[axis] < 0 { inside } else { 1.0 - inside }
        });
        let (mut sum, mut done) = (SideIntegrals::default(), 0.0);
        while done < 1.0 {
            let axis = usize::from(exit[1] < exit[0]);
            let until = exit[axis].min(1.0);
            let (share, middle) = (until - done, 0.5 * (until + done));
            let [x, y] = [start[0] + middle * travel[0], start[1] + middle * travel[1]];
            let [dx, dy] = [share * travel[0], share * travel[1]];
            let (density, left, moment) = self.row_integrals(pixel, x);
            sum.mass += dy * left;
            sum.moment[0] += dy * (moment + density * dx * dx / 24.0);
            sum.moment[1] += dy * (y * left + density * dx * dy / 12.0);
            sum.line_mass += share * density;
            done = until;
            exit[axis] += stride[axis];
            pixel[axis] += step[axis];
        }
        sum.moment = [sum.moment[0] * self.pitch[0], sum.moment[1] * self.pitch[1]];
        sum.line_mass *= length(sub(to, from)) / (self.pitch[0] * self.pitch[1]);
        sum
    }

    /// In pixels: the density of `pixel`, and the mass and moment of its row from 0 to `x` in it.
    #[inline(always)]
    fn row_integrals(&self, pixel: [isize; 2], x: f64) -> (f64, f64, f64) {
        let [(copy, column), (_, row)] = [0, 1].map(|axis| {
            let (at, count) = (pixel[axis], self.pixels[axis] as isize);
            let copy = if (0..count).contains(&at) { 0 } else { at.div_euclid(count) };
            (copy as f64, (at - copy * count) as usize)
        });
        let (below, above, width) = (self.sums(row), self.sums(row + 1), self.pixels[0]);
        let moments = &self.moments[row * (width + 1)..];
        let (mut left, mut moment) = (above[column] - below[column], moments[column]);
        let density = above[column + 1] - below[column + 1] - left;
        if copy != 0.0 {
            let whole = above[width] - below[width];
            moment += copy * (moments[width] + width as f64 * (left + 0.5 * (copy - 1.0) * whole));
            left += copy * whole;
        }
        let edge = pixel[0] as f64;
        (density, left + density * (x - edge), moment + 0.5 * density * (x - edge) * (x + edge))
    }
}

/// The two of `coarse` pixels that pixel `index` of `fine` falls in, and its share in each.
fn overlap(index: usize, fine: usize, coarse: usize) -> [(usize, f64); 2] {
    let (start, fine, count) = (index as u64 * coarse as u64, fine as u64, coarse as u64);
    let first = start / fine;
    let share = ((first + 1) * fine - start).min(count) as f64 / count as f64;
    [(first as usize, share), ((first as usize + 1).min(coarse - 1), 1.0 - share)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_across_the_seam_matches_a_fine_sum() {
        let weights: Vec<f32> = (0..35).map(|pixel| (pixel * pixel % 11) as f32).collect();
        let map = DensityMap::new([7, 5], weights).unwrap();
        let mass = Mass::new(&map, [3.0, 2.0], 6.0);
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
}
