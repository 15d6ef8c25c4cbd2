//! The lines at which a region or a mesh ends, and the distance to them.

use super::box_tree::{Bounds, BoxTree, bounds_of, split_order};
use super::vector3::{NO_PERIOD, Vector3, add, add_scaled, dot, length, length_squared, sub};
use super::{Frame, Mesh};
use crate::job::parallel;

/// The segments in a leaf of the tree.
const LEAF: usize = 4;

/// Ends of edges are one if they agree to this share of the domain's diagonal.
const WELD: f64 = 1e-7;

pub(crate) type Segment = [Vector3; 2];

/// In a frame: a region's edges, which have it on their left, without those that two polygons share
/// from end to end; or the edges of a mesh that belong to one face only.
pub(crate) struct Borders {
    segments: Vec<Segment>,
    boxes: BoxTree,
}

impl Borders {
    /// Other domains have none.
    pub(crate) fn new(frame: &Frame) -> Self {
        let all = match frame.domain().mesh() {
            Some(mesh) => edges_of_faces(mesh, frame),
            None => frame.outline().iter().map(|edge| edge.map(|[x, y]| [x, y, 0.0])).collect(),
        };
        let lone = unshared(&all, WELD * length(frame.size()));
        let order = split_order(&Vec::from_iter(lone.iter().map(|&[a, b]| add(a, b))), LEAF);
        let segments = Vec::from_iter(order.iter().map(|&index| lone[index as usize]));
        let leaf = |run: &[Segment]| bounds_of(run.as_flattened().iter().copied());
        Self { boxes: BoxTree::new(&Vec::from_iter(segments.chunks(LEAF).map(leaf))), segments }
    }

    fn leaf(&self, leaf: usize) -> impl Iterator<Item = Segment> {
        self.segments[leaf * LEAF..].iter().take(LEAF).copied()
    }

    /// The distance from `place` to the nearest border. It is infinite if that is over `limit`.
    pub(crate) fn distance(&self, place: Vector3, limit: f64) -> f64 {
        let mut least = limit * limit;
        self.boxes.search(&[place; 2], NO_PERIOD, least, &mut |leaf| {
            for [from, to] in self.leaf(leaf) {
                let (along, offset) = (sub(to, from), sub(place, from));
                let share = (dot(along, offset) / length_squared(along)).clamp(0.0, 1.0);
                least = least.min(length_squared(add_scaled(offset, -share, along)));
            }
            least
        });
        if least < limit * limit { least.sqrt() } else { f64::INFINITY }
    }

    /// Calls `visit` for all segments that touch `bounds`, and some more.
    pub(crate) fn for_each_near(&self, bounds: &Bounds, visit: &mut dyn FnMut(Segment)) {
        self.boxes.search(bounds, NO_PERIOD, f64::MIN_POSITIVE, &mut |leaf| {
            self.leaf(leaf).for_each(&mut *visit);
            f64::MIN_POSITIVE
        });
    }
}

fn edges_of_faces(mesh: &Mesh, frame: &Frame) -> Vec<Segment> {
    let faces = (0..mesh.triangles().len() as u32).filter(|&face| mesh.face_area(face) > 0.0);
    let corners = faces.map(|face| mesh.corners(face).map(|corner| frame.enter(corner)));
    corners.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]).collect()
}

/// The segments whose two ends no other one has.
fn unshared(segments: &[Segment], grain: f64) -> Vec<Segment> {
    // Round coordinates must not fall on the line between two grains.
    let hash = |end: Vector3| {
        wyhash::wyhash(bytemuck::bytes_of(&end.map(|at| (at / grain + 0.37) as u64)), 0)
    };
    let keys = segments.iter().map(|&[from, to]| hash(from).wrapping_add(hash(to)));
    let mut keyed = Vec::from_iter(keys.zip(0..));
    parallel::sort(&mut keyed);
    let lone = keyed.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() == 1);
    lone.map(|same| segments[same[0].1 as usize]).collect()
}
