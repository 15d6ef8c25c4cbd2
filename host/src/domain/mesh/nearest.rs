//! The place on a mesh that is nearest to a point.

use super::Mesh;
use crate::domain::box_tree::{BoxTree, bounds_of, split_order};
use crate::domain::vector3::{
    NO_PERIOD, Vector3, add, add_scaled, cross, dot, length_squared, sub,
};

/// The faces in a leaf of the tree.
const LEAF: usize = 4;

/// The faces that have an area, sorted into a tree.
#[derive(Clone)]
pub(super) struct FaceTree {
    faces: Vec<u32>,
    boxes: BoxTree,
}

impl FaceTree {
    pub(super) fn new(mesh: &Mesh) -> Self {
        let faces = mesh.faces_in_order(LEAF);
        let leaf = |faces: &[u32]| bounds_of(faces.iter().flat_map(|&face| mesh.corners(face)));
        Self { boxes: BoxTree::new(&Vec::from_iter(faces.chunks(LEAF).map(leaf))), faces }
    }

    /// The nearest face, and the nearest place on it.
    pub(super) fn nearest(&self, mesh: &Mesh, point: Vector3) -> (u32, Vector3) {
        let (mut least, mut best) = (f64::MAX, (self.faces[0], mesh.corners(self.faces[0])[0]));
        self.boxes.search(&[point; 2], NO_PERIOD, least, &mut |leaf| {
            for &face in self.faces[leaf * LEAF..].iter().take(LEAF) {
                let place = mesh.position(face, nearest_weights(mesh.corners(face), point));
                let squared = length_squared(sub(place, point));
                if squared < least {
                    (least, best) = (squared, (face, place));
                }
            }
            least
        });
        best
    }
}

impl Mesh {
    /// The faces that have an area, in runs of `leaf` that lie together.
    pub(crate) fn faces_in_order(&self, leaf: usize) -> Vec<u32> {
        let faces = 0..self.triangles().len() as u32;
        let faces = Vec::from_iter(faces.filter(|&face| self.face_area(face) > 0.0));
        let centre = |&face: &u32| self.corners(face).into_iter().fold([0.0; 3], add);
        let order = split_order(&Vec::from_iter(faces.iter().map(centre)), leaf);
        order.into_iter().map(|index| faces[index as usize]).collect()
    }
}

/// The barycentric coordinates of the place in a triangle that is nearest to `point`.
pub(super) fn nearest_weights(corners: [Vector3; 3], point: Vector3) -> [f64; 3] {
    let [first, second, to_point] = [corners[1], corners[2], point].map(|at| sub(at, corners[0]));
    let normal = cross(first, second);
    let [u, v] = [cross(to_point, second), cross(first, to_point)]
        .map(|part| dot(part, normal) / length_squared(normal));
    if u >= 0.0 && v >= 0.0 && u + v <= 1.0 {
        return [(1.0 - u - v).max(0.0), u, v];
    }
    let (mut least, mut best) = (f64::MAX, [1.0, 0.0, 0.0]);
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        let (edge, offset) = (sub(corners[to], corners[from]), sub(point, corners[from]));
        let share = (dot(edge, offset) / length_squared(edge)).clamp(0.0, 1.0);
        let squared = length_squared(add_scaled(offset, -share, edge));
        if squared < least {
            (least, best) = (squared, [0.0; 3]);
            (best[from], best[to]) = (1.0 - share, share);
        }
    }
    best
}
