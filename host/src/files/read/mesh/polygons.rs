//! The faces that a parser finds, and their way to triangles.

use crate::domain::vector3::{Vector3, add, cross, dot, sub};
use crate::job::check_cancelled;
use crate::{Error, Mesh, Progress, Result, limits};

/// The texture coordinates of a corner that has none.
pub(super) const NO_TEXTURE: [f32; 2] = [f32::NAN; 2];

/// The most corners of a face that is not convex. Cutting it up takes their square in time.
const MAX_CONCAVE: usize = 1 << 14;

#[derive(Default)]
pub(super) struct Polygons {
    pub(super) vertices: Vec<Vector3>,
    /// The vertex at each corner, face after face.
    pub(super) corners: Vec<u32>,
    /// For each corner, unless there are none at all.
    pub(super) texture: Vec<[f32; 2]>,
    /// Where each face's corners end.
    ends: Vec<u32>,
}

impl Polygons {
    pub(super) fn check_limits(&self) -> Result<()> {
        let triangles = self.corners.len() - 2 * self.ends.len();
        limits::check_mesh(self.vertices.len() as u64, triangles as u64)
    }

    /// Makes a face of the corners since the last, or drops them if they are fewer than three.
    pub(super) fn end_face(&mut self) {
        let first = self.ends.last().map_or(0, |&end| end as usize);
        if self.corners.len() < first + 3 {
            self.corners.truncate(first);
            self.texture.truncate(first);
        } else {
            self.ends.push(self.corners.len() as u32);
        }
    }

    pub(super) fn push_corner(&mut self, vertex: u32, texture: Option<[f32; 2]>) {
        if let Some(texture) = texture {
            self.texture.resize(self.corners.len(), NO_TEXTURE);
            self.texture.push(texture);
        }
        self.corners.push(vertex);
    }

    pub(super) fn into_mesh(mut self, progress: &dyn Progress) -> Result<Mesh> {
        let has_texture = !self.texture.is_empty();
        self.texture.resize(if has_texture { self.corners.len() } else { 0 }, NO_TEXTURE);
        let (mut triangles, mut texture, mut first) = (Vec::new(), Vec::new(), 0);
        for end in self.ends.iter().map(|&end| end as usize) {
            let corners = &self.corners[first..end];
            let mut push = |triangle: [usize; 3]| {
                triangles.push(triangle.map(|corner| corners[corner]));
                texture.extend(
                    has_texture.then(|| triangle.map(|corner| self.texture[first + corner])),
                );
            };
            if corners.len() == 3 {
                push([0, 1, 2]);
            } else {
                // `Mesh::new` tells of a corner that is no vertex.
                let place =
                    |&vertex: &u32| self.vertices.get(vertex as usize).copied().unwrap_or_default();
                triangulate(&Vec::from_iter(corners.iter().map(place)), &mut push, progress)?;
            }
            first = end;
        }
        let mesh = Mesh::new(self.vertices, triangles)?;
        if has_texture { mesh.with_texture_coordinates(texture) } else { Ok(mesh) }
    }
}

/// Cuts a face into a fan from its first corner if that stays within it, and otherwise cuts off ears
/// (Meisters, 1975).
fn triangulate(
    places: &[Vector3],
    push: &mut dyn FnMut([usize; 3]),
    progress: &dyn Progress,
) -> Result<()> {
    let twice = |[a, b, c]: [usize; 3]| cross(sub(places[b], places[a]), sub(places[c], places[a]));
    let fan = || (2..places.len()).map(|last| [0, last - 1, last]);
    let normal = fan().map(twice).fold([0.0; 3], add);
    let turn = |triangle: [usize; 3]| dot(twice(triangle), normal);
    if !fan().any(|triangle| turn(triangle) < 0.0) {
        fan().for_each(push);
        return Ok(());
    }
    if places.len() > MAX_CONCAVE {
        let cause =
            format!("a face that is not convex has over {MAX_CONCAVE} corners; triangulate it");
        return Err(Error::input("the mesh", cause));
    }
    let (mut left, mut at, mut misses) = (Vec::from_iter(0..places.len()), 0, 0);
    while left.len() > 2 {
        check_cancelled(progress)?;
        let [a, b, c] = [0, 1, 2].map(|step| left[(at + step) % left.len()]);
        let is_inside = |&other: &usize| {
            [[a, b], [b, c], [c, a]].iter().all(|&[from, to]| turn([from, to, other]) >= 0.0)
                && [a, b, c].iter().all(|&corner| places[corner] != places[other])
        };
        // A face that crosses itself runs out of ears.
        if misses >= left.len() || (turn([a, b, c]) >= 0.0 && !left.iter().any(is_inside)) {
            push([a, b, c]);
            left.remove((at + 1) % left.len());
            misses = if misses >= left.len() { misses } else { 0 };
        } else {
            misses += 1;
        }
        at = (at + 1) % left.len();
    }
    Ok(())
}
