//! Triangles and tetrahedra, which are cut in halves to spread points over them.

use crate::domain::vector3::{Vector3, add, add_scaled, length_squared, scale, sub};
use crate::job::Random;

/// A triangle or a tetrahedron.
#[derive(Clone, Copy)]
pub(crate) struct Simplex {
    corners: [Vector3; 4],
    count: usize,
}

impl Simplex {
    pub(crate) fn triangle([a, b, c]: [Vector3; 3]) -> Self {
        Self { corners: [a, b, c, c], count: 3 }
    }

    pub(crate) fn tetrahedron(corners: [Vector3; 4]) -> Self {
        Self { corners, count: 4 }
    }

    pub(crate) fn corners(&self) -> &[Vector3] {
        &self.corners[..self.count]
    }

    pub(crate) fn centre(&self) -> Vector3 {
        scale(self.corners().iter().copied().fold([0.0; 3], add), 1.0 / self.count as f64)
    }

    /// The squared length of the longest edge, and the halves on either side of its middle, which
    /// `bend` may move.
    #[inline]
    pub(crate) fn halves(&self, bend: impl Fn(Vector3) -> Vector3) -> (f64, [Self; 2]) {
        let (mut longest, mut ends) = (0.0, [0, 1]);
        for b in 1..self.count {
            for a in 0..b {
                let squared = length_squared(sub(self.corners[a], self.corners[b]));
                if squared > longest {
                    (longest, ends) = (squared, [a, b]);
                }
            }
        }
        let middle = bend(scale(add(self.corners[ends[0]], self.corners[ends[1]]), 0.5));
        let mut halves = [*self; 2];
        (halves[0].corners[ends[0]], halves[1].corners[ends[1]]) = (middle, middle);
        (longest, halves)
    }

    /// A place that is as likely anywhere inside.
    pub(crate) fn random_place(&self, random: &mut Random) -> Vector3 {
        let mut place = self.corners[0];
        for (dimensions, &corner) in self.corners().iter().enumerate().skip(1) {
            let share = random.unit();
            let away = [share, share.sqrt(), if dimensions == 3 { libm::cbrt(share) } else { 0.0 }];
            place = add_scaled(corner, away[dimensions - 1], sub(place, corner));
        }
        place
    }

    /// Calls `visit` with a random place in each of `count` parts of about equal size.
    pub(crate) fn deal(&self, count: usize, random: &mut Random, visit: &mut dyn FnMut(Vector3)) {
        if count == 1 {
            visit(self.random_place(random));
        } else if count > 1 {
            let (_, [first, second]) = self.halves(|middle| middle);
            let half = (count + random.below(2)) / 2;
            first.deal(half, random, visit);
            second.deal(count - half, random, visit);
        }
    }
}
