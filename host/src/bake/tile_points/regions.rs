//! The regions of a corner tile: an octagon round each corner, a strip along each edge, and the
//! interior. Points in regions that do not touch are at least a strip's width apart.

use std::f32::consts::SQRT_2;

use crate::bake::relax::Place;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Region {
    Corner,
    /// The strip that runs along this axis.
    Edge(usize),
    Interior,
}

/// Lengths are in mean spacings, from a corner of the lattice.
#[derive(Clone, Copy)]
pub(super) struct Regions {
    /// The side of a tile.
    pub(super) side: f32,
    /// The width of a strip, which is also the side of an octagon.
    pub(super) width: f32,
}

impl Regions {
    /// Narrows the strips if the octagons would meet.
    pub(super) fn new(points_per_tile: u32, width: f32) -> Self {
        let side = (points_per_tile as f32).sqrt();
        Self { side, width: width.min(0.4 * side) }
    }

    /// From the middle of an octagon to its sides.
    pub(super) fn apothem(self) -> f32 {
        0.5 * (1.0 + SQRT_2) * self.width
    }

    /// A quarter of the area of the strips and octagons within a tile.
    pub(super) fn area_per_edge(self) -> f32 {
        let apothem = self.apothem();
        0.5 * self.width * (self.side - 2.0 * apothem) + self.width * apothem
    }

    /// Whether `offset` from a corner is within its octagon.
    pub(super) fn in_octagon(self, offset: Place) -> bool {
        let ([u, v], apothem) = (offset.map(f32::abs), self.apothem());
        u < apothem && v < apothem && u + v < apothem + 0.5 * self.width
    }

    /// The tile that `place` is in.
    pub(super) fn tile(self, place: Place) -> [i32; 2] {
        place.map(|c| (c / self.side).floor() as i32)
    }

    pub(super) fn region(self, place: Place) -> Region {
        let offset = place.map(|c| c - self.side * (c / self.side).round());
        if self.in_octagon(offset) {
            return Region::Corner;
        }
        let along = (0..2).find(|&axis| offset[1 - axis].abs() < 0.5 * self.width);
        along.map_or(Region::Interior, Region::Edge)
    }
}
