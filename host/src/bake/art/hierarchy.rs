//! A set of recursive tiles while it is being made.

use super::word::Word;
use crate::bake::entry;
use crate::bake::relax::Place;

/// The most children of a tile.
pub(super) const MOST_CHILDREN: usize = 16;

/// A child's *place* is its row times the subdivision, plus its column.
pub(super) struct Hierarchy {
    pub(super) subdivision: usize,
    /// For each ID, those of its children.
    child_ids: Vec<[u8; 4]>,
    /// For each tile, its children by place.
    children: Vec<[u16; MOST_CHILDREN]>,
    /// For each tile, its point in the unit square.
    pub(super) points: Vec<Place>,
    /// For each tile, the places of its children by rank.
    pub(super) orders: Vec<[u8; MOST_CHILDREN]>,
}

impl Hierarchy {
    pub(super) fn new(word: &Word, subdivision: u32) -> Self {
        let children = |id| {
            let child =
                |place| if place < subdivision { word.child(id, subdivision, place) } else { 0 };
            [0, 1, 2, 3].map(|place| child(place) as u8)
        };
        let child_ids: Vec<[u8; 4]> = (0..word.id_count()).map(children).collect();
        let (ids, tiles, side) = (child_ids.len(), child_ids.len().pow(2), subdivision as usize);
        let child = |tile: usize, place: usize| {
            let (column, row) =
                (child_ids[tile % ids][place % side], child_ids[tile / ids][place / side % side]);
            u16::from(row) * ids as u16 + u16::from(column)
        };
        Self {
            subdivision: side,
            children: (0..tiles)
                .map(|tile| std::array::from_fn(|place| child(tile, place)))
                .collect(),
            child_ids,
            points: vec![[0.5; 2]; tiles],
            orders: vec![std::array::from_fn(|rank| rank as u8); tiles],
        }
    }

    pub(super) fn child_count(&self) -> usize {
        self.subdivision * self.subdivision
    }

    #[inline]
    fn cell(&self, place: u8) -> [u8; 2] {
        [place & (self.subdivision as u8 - 1), place >> (self.subdivision / 2)]
    }

    #[inline]
    pub(super) fn child(&self, tile: usize, place: u8) -> usize {
        self.children[tile][usize::from(place)].into()
    }

    /// A `point` of the child at `place`, in the parent's square: Eq. 5.5.
    #[inline(always)]
    fn in_parent(&self, place: u8, point: Place) -> Place {
        let ([x, y], side) = (self.cell(place), if self.subdivision == 2 { 0.5 } else { 0.25 });
        [(f32::from(x) + point[0]) * side, (f32::from(y) + point[1]) * side]
    }

    /// The point of the child at `place`, in the parent's square.
    #[inline(always)]
    pub(super) fn child_point(&self, tile: usize, place: u8) -> Place {
        self.in_parent(place, self.points[self.child(tile, place)])
    }

    /// Puts every point on that of its tile's first child, so many times over. This sums Eq. 5.6.
    pub(super) fn snap(&mut self, passes: u32) {
        for _ in 0..passes {
            for tile in 0..self.points.len() {
                self.points[tile] = self.child_point(tile, self.orders[tile][0]);
            }
        }
    }

    /// Algorithm 5.2.
    pub(super) fn sample(&self, tile: usize, index: usize) -> Place {
        if index == 0 {
            return self.points[tile];
        }
        let place = self.orders[tile][index % self.child_count()];
        self.in_parent(place, self.sample(self.child(tile, place), index / self.child_count()))
    }

    /// Appends the children, the points and the orders to a table's payload.
    pub(super) fn write(&self, payload: &mut Vec<u8>) {
        payload.extend(self.child_ids.as_flattened());
        payload.extend(self.points.iter().copied().flat_map(entry));
        for order in &self.orders {
            let nibbles = order[..self.child_count()].iter().map(|&place| self.cell(place));
            let packed =
                nibbles.rev().fold(0, |packed, [x, y]| packed << 4 | u64::from(y << 2 | x));
            payload.extend(packed.to_le_bytes());
        }
    }
}

/// A bell that empties the low frequencies, and a term that raises the minimum distance. Lengths
/// are in mean spacings.
#[derive(Clone, Copy)]
pub(super) struct PairEnergy {
    pub(super) reach: f32,
    pub(super) contact: f32,
    pub(super) stiffness: f32,
}

impl PairEnergy {
    #[inline(always)]
    pub(super) fn at(self, squared_distance: f32) -> f32 {
        let positive = |value: f32| if value > 0.0 { value } else { 0.0 };
        let bell = positive(1.0 - squared_distance * (1.0 / (self.reach * self.reach)));
        let (bell, overlap) =
            (bell * bell, positive(self.contact * self.contact - squared_distance));
        bell * bell * bell + self.stiffness * overlap * overlap
    }
}
