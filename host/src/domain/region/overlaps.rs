//! How much of a region is still in it after a shift: its set covariance.
//!
//! The region is cut along level lines. Two such lines overlap by a length that is piecewise linear
//! in the shift along them, with a kink wherever a crossing of one meets a crossing of the other. So
//! the table is exact along x, and as fine as the shifts need, however far the polygons lie apart.

use super::Edge;
use crate::job::parallel;

/// The steps of the table from no shift to the longest, unless the outline is too ragged for that.
const STEPS: f64 = 128.0;

/// If the mean chord has fewer steps than this, another table covers so small a part of the reach,
/// and so on for so many tables.
const LEAST_CHORD: f64 = 16.0;
const ZOOM: f64 = 8.0;
const FINER_TABLES: u32 = 3;

/// Adding this to a small number rounds it to a whole one, which is then in the low bits.
const TO_LOW_BITS: f64 = (3u64 << 51) as f64;

/// The fewest crossings of the outline with the level lines.
const LEAST_CROSSINGS: f64 = 4096.0;

/// The table gets coarser until it takes at most so many crossings, and pairs of them.
const MAX_CROSSINGS: f64 = (1 << 22) as f64;
const MAX_PAIRS: f64 = (1 << 27) as f64;

/// Where a level line enters the region, with a sign of 1, or leaves it. x is in steps.
#[derive(Clone, Copy)]
struct Crossing {
    line: u64,
    x: f64,
    sign: f64,
}

/// The shares, for the shifts whose y is not negative. The opposite shift has the same.
pub(crate) struct Overlaps {
    steps: usize,
    steps_per_unit: f64,
    /// Row by row, each from `-steps` to `steps`.
    shares: Vec<f32>,
    /// For the short shifts, if the region has parts that are only a few steps wide.
    finer: Option<Box<Self>>,
}

impl Overlaps {
    /// For shifts up to `reach`, of closed `edges` that lie between the origin and `size`.
    pub(crate) fn new(edges: &[Edge], size: [f64; 2], reach: f64) -> Self {
        Self::with_finer(edges, size, reach, FINER_TABLES)
    }

    fn with_finer(edges: &[Edge], size: [f64; 2], reach: f64, tables: u32) -> Self {
        let rise: f64 = edges.iter().map(|[a, b]| (b[1] - a[1]).abs()).sum();
        let neighbours = 1.0 + rise / size[1] * (2.0 * reach / size[0]).min(1.0);
        let mut step = (reach / STEPS).max(rise / MAX_CROSSINGS);
        while rise / step * (reach / step) * neighbours > MAX_PAIRS {
            step *= 1.25;
        }
        let steps = (reach / step).ceil().max(1.0) as usize;
        let lines_per_step = (LEAST_CROSSINGS * step / rise).ceil();
        let crossings = crossings(edges, step, step / lines_per_step, size[0]);
        let lines = Vec::from_iter(crossings.chunk_by(|a, b| a.line == b.line));
        let row = |row: usize| row_of_lengths(&lines, row as u64 * lines_per_step as u64, steps);
        let lengths = parallel::collect(steps + 1, 8, row).concat();
        let whole = lengths[steps].max(f64::MIN_POSITIVE);
        let shares = lengths.iter().map(|length| (length / whole).max(0.0) as f32).collect();
        let is_coarse = 2.0 * whole <= LEAST_CHORD * crossings.len() as f64;
        let finer = (is_coarse && tables > 0)
            .then(|| Box::new(Self::with_finer(edges, size, reach / ZOOM, tables - 1)));
        Self { steps, steps_per_unit: step.recip(), shares, finer }
    }

    /// A shift past the reach gets the share at the table's edge.
    #[inline(always)]
    pub(crate) fn at(&self, [dx, dy]: [f64; 2]) -> f64 {
        let mut table = self;
        while let Some(finer) = &table.finer
            && dx.abs().max(dy.abs()) * finer.steps_per_unit < finer.steps as f64
        {
            table = finer;
        }
        let (steps, width) = (f64::from(table.steps as u32), 2 * table.steps + 1);
        let split = |at: f64, end: f64| {
            let at = if at < end - 1e-9 { at } else { end - 1e-9 };
            let at = if at > 0.0 { at } else { 0.0 };
            let node = at - 0.5 + TO_LOW_BITS;
            (node.to_bits() as u32 as usize, at - (node - TO_LOW_BITS))
        };
        let (x, u) = split(dx * table.steps_per_unit.copysign(dy) + steps, 2.0 * steps);
        let (y, v) = split(dy.abs() * table.steps_per_unit, steps);
        let shares = &table.shares[y * width + x..][..width + 2];
        let along = |at: usize| f64::from(shares[at]) + u * f64::from(shares[at + 1] - shares[at]);
        along(0) + v * (along(width) - along(0))
    }

    /// The length of the shortest shift that leaves less than `share`, if the table has one.
    pub(crate) fn range(&self, share: f32) -> f64 {
        let finer = self.finer.as_ref().map(|finer| finer.range(share));
        if let Some(range) = finer.filter(|range| range.is_finite()) {
            return range;
        }
        let width = 2 * self.steps + 1;
        let low = self.shares.iter().enumerate().filter(|(_, own)| **own < share);
        let squared =
            low.map(|(at, _)| (at % width).abs_diff(self.steps).pow(2) + (at / width).pow(2));
        squared.min().map_or(f64::INFINITY, |squared| (squared as f64).sqrt() / self.steps_per_unit)
    }
}

/// The crossings with lines that are `pitch` apart, line by line and from left to right.
fn crossings(edges: &[Edge], step: f64, pitch: f64, width: f64) -> Vec<Crossing> {
    let mut found = Vec::new();
    for &[a, b] in edges {
        let ([low, high], sign) = if a[1] < b[1] { ([a, b], -1.0) } else { ([b, a], 1.0) };
        let [first, end] = [low, high].map(|at| (at[1] / pitch - 0.5).ceil() as u64);
        found.extend((first..end).map(|line| {
            let share =
                (((line as f64 + 0.5) * pitch - low[1]) / (high[1] - low[1])).clamp(0.0, 1.0);
            Crossing { line, x: (low[0] + share * (high[0] - low[0])) / step, sign }
        }));
    }
    let keys = found.iter().map(|at| at.line as f64 + 0.25 + 0.5 * at.x * step / width);
    parallel::order_of(keys).into_iter().map(|index| found[index as usize]).collect()
}

/// The length by which all lines overlap those `above` lines higher, for each shift along them.
fn row_of_lengths(lines: &[&[Crossing]], above: u64, steps: usize) -> Vec<f64> {
    let (reach, mut kinks) = (steps as f64, vec![0.0; 2 * steps + 2]);
    // The length and its slope at the first shift.
    let (mut length, mut slope, mut partner) = (0.0, 0.0, 0);
    for line in lines {
        let wanted = line[0].line + above;
        partner += lines[partner..].iter().take_while(|other| other[0].line < wanted).count();
        let Some(mut others) = lines.get(partner).copied().filter(|own| own[0].line == wanted)
        else {
            continue;
        };
        // Sums over the other line's crossings that are out of reach to the left.
        let (mut signs, mut places) = (0.0, 0.0);
        for own in *line {
            while let Some((other, rest)) = others.split_first()
                && other.x < own.x - reach
            {
                (signs, places, others) = (signs + other.sign, places + other.sign * other.x, rest);
            }
            slope -= own.sign * signs;
            length -= own.sign * (signs * (own.x - reach) - places);
            for other in others.iter().take_while(|other| other.x < own.x + reach) {
                let at = other.x - own.x + reach;
                let (node, sign) = (at as usize, own.sign * other.sign);
                kinks[node] -= sign * (node as f64 + 1.0 - at);
                kinks[node + 1] -= sign * (at - node as f64);
            }
        }
    }
    let next = |kink: &f64| {
        slope += kink;
        let later = length + slope;
        std::mem::replace(&mut length, later)
    };
    kinks[..=2 * steps].iter().map(next).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shifted_triangles_overlap_themselves_in_smaller_ones_however_far_apart() {
        let triangle = |at: f64| {
            let [a, b, c] = [[at, at], [at + 4.0, at], [at, at + 1.0]];
            [[a, b], [b, c], [c, a]]
        };
        let overlaps = Overlaps::new(&[triangle(0.0), triangle(1e4)].concat(), [1e4 + 4.0; 2], 2.0);
        for (shift, side) in [([1.0, 0.0], 0.75), ([0.4, 0.3], 0.6), ([0.4, -0.3], 0.7)] {
            assert!((overlaps.at(shift) - side * side).abs() < 2e-4, "{shift:?}");
        }
        assert!((overlaps.range(0.25) - 2.0 / 17f64.sqrt()).abs() < 0.02);
    }
}
