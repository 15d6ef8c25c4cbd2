//! A density map at fewer pixels, each of which holds the mass that it covers.

use crate::DensityMap;

pub(super) struct Shrunk<'a> {
    pub(super) map: &'a DensityMap,
    pub(super) pixels: [usize; 2],
    /// The mass of one of the map's pixels, at a weight of 1.
    unit: f64,
}

impl<'a> Shrunk<'a> {
    /// With a mass of `total` in all.
    pub(super) fn new(map: &'a DensityMap, pixels: [usize; 2], total: f64) -> Self {
        Self { map, pixels, unit: total / map.total() }
    }

    /// Calls `add(column, row, mass)` for the parts of every pixel that is not blank.
    pub(super) fn for_each_part(&self, mut add: impl FnMut(usize, usize, f64)) {
        for y in 0..self.map.size()[1] as usize {
            let rows = self.overlap(1, y);
            let pixels = self.map.runs(y).flat_map(|(first, run)| (first..).zip(run));
            for (x, &weight) in pixels.filter(|(_, weight)| **weight > 0.0) {
                for (column, across) in self.overlap(0, x) {
                    for (row, down) in rows.into_iter().filter(|part| part.1 * across > 0.0) {
                        add(column, row, f64::from(weight) * self.unit * down * across);
                    }
                }
            }
        }
    }

    /// Calls `visit(row, masses)` for every row, from the first on.
    pub(super) fn for_each_row(&self, mut visit: impl FnMut(usize, &[f64])) {
        let [width, height] = self.map.size().map(|side| side as usize);
        let columns: Vec<_> = (0..width).map(|x| self.overlap(0, x)).collect();
        // Merging rows runs on the vector unit, so it comes first and leaves less for the columns.
        let (mut merged, mut masses) = (vec![0.0; width], vec![0.0; self.pixels[0]]);
        for row in 0..self.pixels[1] {
            for y in row * height / self.pixels[1]..((row + 1) * height).div_ceil(self.pixels[1]) {
                let parts = self.overlap(1, y).into_iter().filter(|part| part.0 == row);
                let share = self.unit * parts.map(|part| part.1).sum::<f64>();
                for (first, run) in self.map.runs(y) {
                    for (sum, &weight) in merged[first..].iter_mut().zip(run) {
                        *sum += share * f64::from(weight);
                    }
                }
            }
            masses.fill(0.0);
            for (sum, parts) in merged.iter_mut().zip(&columns) {
                parts.iter().for_each(|&(column, share)| masses[column] += *sum * share);
                *sum = 0.0;
            }
            visit(row, &masses);
        }
    }

    /// The two pixels along `axis` that the map's pixel `index` falls in, and its share in each.
    fn overlap(&self, axis: usize, index: usize) -> [(usize, f64); 2] {
        let (fine, coarse) = (u64::from(self.map.size()[axis]), self.pixels[axis] as u64);
        let start = index as u64 * coarse;
        let first = start / fine;
        let share = ((first + 1) * fine - start).min(coarse) as f64 / coarse as f64;
        [(first as usize, share), ((first + 1).min(coarse - 1) as usize, 1.0 - share)]
    }
}
