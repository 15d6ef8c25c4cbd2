//! What a smoothed pair correlation loses of an example: its least distances and its largest hole.

use std::array::from_fn;

use rayon::prelude::*;

use crate::geometry::Grid;
use crate::job::Random;
use crate::{Boundary, PointSet};

/// No minimum distance is taken to be more than so many hexagonal spacings.
pub(super) const MAX_GAP: f64 = 2.0;

/// Points that coincide are a survey's rounding, and count as this far apart.
const ROUNDED_GAP: f64 = 0.1;

/// A larger hole than this is no limit on the output's.
const MAX_HOLE: f64 = 3.0;

/// The places at which holes are looked for, and how far they keep from the outermost points.
const PROBES: usize = 4096;
const INSET: f64 = 0.5;

pub(super) struct Gaps {
    grid: Grid<3>,
    corners: [[f64; 3]; 2],
    /// The hexagonal spacing, which is the unit of all results.
    spacing: f64,
}

impl Gaps {
    pub(super) fn new(example: &PointSet, spacing: f64) -> Self {
        let place = |(i, &[x, y]): (usize, &[f64; 2])| [x, y, example.z().map_or(0.0, |z| z[i])];
        let places: Vec<_> = example.xy().iter().enumerate().map(place).collect();
        let corners = [f64::min, f64::max].map(|pick| {
            places.iter().fold(places[0], |a, b| from_fn(|axis| pick(a[axis], b[axis])))
        });
        let grid = Grid::new(&places, corners[0], corners[1], Boundary::Bounded, spacing);
        Self { grid, corners, spacing }
    }

    /// Lowers the entry for each two groups to their least distance here.
    pub(super) fn lower_min_distances(&self, groups: &[u32], least: &mut [f64]) {
        let (grid, side) = (&self.grid, least.len().isqrt());
        let group = |slot: usize| groups[grid.order()[slot] as usize] as usize;
        let lower = |mut squares: Vec<f64>, slot: usize| {
            grid.for_each_within(grid.point(slot), MAX_GAP * self.spacing, |other, _, squared| {
                let square = &mut squares[group(slot) * side + group(other)];
                let squared =
                    if squared > 0.0 { squared } else { (ROUNDED_GAP * self.spacing).powi(2) };
                *square = if other == slot { *square } else { square.min(squared) };
            });
            squares
        };
        let slots = (0..groups.len()).into_par_iter().with_min_len(4096);
        let parts: Vec<_> = slots.fold(|| vec![f64::INFINITY; least.len()], lower).collect();
        for squares in parts {
            for (least, square) in least.iter_mut().zip(squares) {
                *least = least.min(square.sqrt() / self.spacing);
            }
        }
    }

    /// The greatest distance from a place among the points to the nearest, or infinity if it is large.
    pub(super) fn largest_hole(&self) -> f64 {
        let ([low, high], mut random) = (self.corners, Random::new(0, 0));
        let nearest = |_| {
            let probe = from_fn(|axis| {
                let span = (high[axis] - low[axis] - 2.0 * INSET * self.spacing).max(0.0);
                low[axis].midpoint(high[axis]) + (random.unit() - 0.5) * span
            });
            let mut least = f64::INFINITY;
            let radius = MAX_HOLE * self.spacing;
            self.grid.for_each_within(probe, radius, |_, _, squared| least = least.min(squared));
            least
        };
        (0..PROBES).map(nearest).fold(0.0, f64::max).sqrt() / self.spacing
    }
}
