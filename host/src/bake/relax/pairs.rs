//! Verlet lists: the pairs of points that are within reach, kept for as long as they stay complete.

use super::Place;
use crate::Boundary;
use crate::geometry::Grid;

/// How much further than the reach a listed pair may be.
const SKIN: f32 = 0.6;

pub(super) struct Pairs {
    side: f32,
    reach: f32,
    /// The points as they were when the lists were made.
    listed: Vec<Place>,
    /// For each point, its partners of higher index. They are sorted, so that sums do not depend on
    /// the order in which the grid finds them.
    partners: Vec<u32>,
    ends: Vec<usize>,
}

impl Pairs {
    pub(super) fn new(side: f32, reach: f32) -> Self {
        Self { side, reach, listed: Vec::new(), partners: Vec::new(), ends: Vec::new() }
    }

    pub(super) fn update(&mut self, points: &[Place]) {
        let near = |(a, b): (&Place, &Place)| {
            let [dx, dy] = [a[0] - b[0], a[1] - b[1]];
            dx * dx + dy * dy < 0.249 * SKIN * SKIN
        };
        if self.listed.len() == points.len() && self.listed.iter().zip(points).all(near) {
            return;
        }
        let (side, radius) = (f64::from(self.side), f64::from(self.reach + SKIN));
        let wrap = |point: &Place| point.map(|c| f64::from(c).rem_euclid(side));
        let wrapped: Vec<_> = points.iter().map(wrap).collect();
        let grid = Grid::new(&wrapped, [0.0; 2], [side; 2], Boundary::Torus, radius / 2.0);
        let mut found = Vec::new();
        self.partners.clear();
        self.ends.clear();
        for (index, &point) in (0..).zip(&wrapped) {
            grid.for_each_within(point, radius, |slot, _, _| {
                found.extend(Some(grid.order()[slot]).filter(|&other| other > index));
            });
            found.sort_unstable();
            found.dedup();
            self.partners.append(&mut found);
            self.ends.push(self.partners.len());
        }
        self.listed = points.to_vec();
    }

    /// Calls `force` with the shortest offset from the second point of each listed pair to the
    /// first. Its result is added to the first point's force and taken from the second's.
    #[inline(always)]
    pub(super) fn push(
        &self,
        points: &[Place],
        forces: &mut [Place],
        mut force: impl FnMut(Place) -> Place,
    ) {
        let (side, per_side) = (self.side, 1.0 / self.side);
        // Adding and taking away 1.5 · 2²³ rounds to a whole number without a call.
        let shortest = |gap: f32| gap - side * (gap * per_side + 12_582_912.0 - 12_582_912.0);
        let mut start = 0;
        for (index, (point, &end)) in points.iter().zip(&self.ends).enumerate() {
            let mut sum = [0.0; 2];
            for &other in &self.partners[start..end] {
                let partner = points[other as usize];
                let [x, y] =
                    force([shortest(point[0] - partner[0]), shortest(point[1] - partner[1])]);
                let reaction = &mut forces[other as usize];
                *reaction = [reaction[0] - x, reaction[1] - y];
                sum = [sum[0] + x, sum[1] + y];
            }
            forces[index] = [forces[index][0] + sum[0], forces[index][1] + sum[1]];
            start = end;
        }
    }
}
