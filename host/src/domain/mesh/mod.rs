//! The surface of a model, as triangles.

mod nearest;

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::box_tree::{Bounds, bounds_of};
use super::vector3::{Vector3, add_scaled, cross, length, length_squared, normalized, sub};
use super::window::{Number, Window};
use crate::error::counted;
use crate::job::Random;
use crate::{Error, Result, limits};
use nearest::{FaceTree, nearest_weights};

/// A triangle that is lower than this share of its longest side has no area but for rounding.
const FLAT: f64 = 1e-12;

/// The diagonals between which the fourth power of a length can be computed with.
const DIAGONALS: std::ops::Range<f64> = 1e-50..1e50;

/// Triangles in space. They need not be joined, closed or wound alike, and those with no area are
/// passed over. A clone shares the data.
///
/// ```
/// use bluetile::optimize::optimize;
/// use bluetile::{Amount, Domain, Mesh, Silent};
///
/// let corners = vec![[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 0.0, 1.0]];
/// let sail = Domain::from(Mesh::new(corners, vec![[0, 1, 2]])?);
/// let rivets = optimize(&sail, Amount::Count(50), &Default::default(), &Silent)?.points;
/// assert!(rivets.xy().iter().all(|[_, y]| *y == 0.0));
/// assert_eq!(rivets.columns()[3].name(), "face");
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone)]
pub struct Mesh(Arc<MeshData>);

#[derive(Clone)]
struct MeshData {
    vertices: Vec<Vector3>,
    triangles: Vec<[u32; 3]>,
    texture: Option<Vec<[[f32; 2]; 3]>>,
    weights: Option<Vec<f32>>,
    /// The area of each face and of all before it.
    running_areas: Vec<f64>,
    /// Around the faces that have an area.
    bounds: Bounds,
    window: Window,
    tree: OnceLock<FaceTree>,
}

fn fault(cause: impl fmt::Display) -> Error {
    Error::input("the mesh", cause)
}

fn area_of([a, b, c]: [Vector3; 3]) -> f64 {
    let (first, second) = (sub(b, a), sub(c, a));
    let twice = length(cross(first, second));
    if twice <= FLAT * length_squared(first).max(length_squared(second)) {
        0.0
    } else {
        0.5 * twice
    }
}

impl Mesh {
    /// Each triangle gives the places of its corners in `vertices`, counted from 0. It is a *face*,
    /// whose number is its place in `triangles`.
    ///
    /// # Errors
    ///
    /// If a corner is no vertex or is not finite, no triangle has an area, or there are more than
    /// [`limits::MAX_VERTICES`] or [`limits::MAX_FACES`].
    pub fn new(vertices: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Result<Self> {
        limits::check_mesh(vertices.len() as u64, triangles.len() as u64)?;
        let (mut running_areas, mut area) = (Vec::with_capacity(triangles.len()), 0.0);
        let mut bounds = bounds_of([]);
        for (face, triangle) in triangles.iter().enumerate() {
            let corner = |index: u32| match vertices.get(index as usize) {
                Some(vertex) if vertex.iter().all(|at| at.abs() < DIAGONALS.end) => Ok(*vertex),
                Some(_) => {
                    Err(fault(format!("a corner of face {face} is not finite, or too large")))
                }
                None => Err(fault(format!(
                    "face {face} has the vertex index {index}, but there are only {} vertices",
                    vertices.len()
                ))),
            };
            let corners = [corner(triangle[0])?, corner(triangle[1])?, corner(triangle[2])?];
            let own = area_of(corners);
            if own > 0.0 {
                let earlier = bounds.into_iter().filter(|_| area > 0.0);
                bounds = bounds_of(earlier.chain(corners));
            }
            area += own;
            running_areas.push(area);
        }
        if area == 0.0 {
            return Err(fault(match triangles.len() {
                0 => "it has no faces, and so no area".into(),
                count => format!("it has {}, but no area", counted(count, "face")),
            }));
        }
        let [low, high] = bounds;
        let diagonal = length(sub(high, low));
        if !DIAGONALS.contains(&diagonal) {
            let diagonal = Number(diagonal);
            return Err(fault(format!("it is {diagonal} across; use other units")));
        }
        // Seen from above, a wall has no area.
        let margin = |axis: usize| if low[axis] < high[axis] { 0.0 } else { 0.01 * diagonal };
        let window = Window::new(
            [0, 1].map(|axis| low[axis] - margin(axis)),
            [0, 1].map(|axis| high[axis] + margin(axis)),
        )
        .map_err(|_| fault("it is too small for its distance from the origin"))?;
        let (texture, weights, tree) = Default::default();
        let data =
            MeshData { vertices, triangles, texture, weights, running_areas, bounds, window, tree };
        Ok(Self(Arc::new(data)))
    }

    /// Gives each corner of each face its place in an image, which covers the unit square with its
    /// second coordinate up, and repeats beyond it. NaN stands for a corner that has none.
    ///
    /// # Errors
    ///
    /// Unless there is one entry per face.
    pub fn with_texture_coordinates(mut self, corners: Vec<[[f32; 2]; 3]>) -> Result<Self> {
        let (given, faces) = (corners.len(), self.triangles().len());
        if given != faces {
            return Err(Error::Argument(format!(
                "texture coordinates for {given} of {faces} faces"
            )));
        }
        Arc::make_mut(&mut self.0).texture = Some(corners);
        Ok(self)
    }

    /// Gives each vertex a weight. Points are then as dense as the weights, which vary linearly
    /// across a face, times any density image.
    ///
    /// # Errors
    ///
    /// Unless there is one finite weight of at least 0 per vertex.
    pub fn with_weights(mut self, weights: Vec<f32>) -> Result<Self> {
        let (given, vertices) = (weights.len(), self.vertices().len());
        if given != vertices || !weights.iter().all(|weight| (0.0..=f32::MAX).contains(weight)) {
            return Err(Error::Argument(format!(
                "each of the {vertices} vertices needs one finite weight of at least 0"
            )));
        }
        Arc::make_mut(&mut self.0).weights = Some(weights);
        Ok(self)
    }

    /// The vertices.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.0.vertices
    }

    /// The faces.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.0.triangles
    }

    /// The texture coordinates at the corners of each face, if there are any.
    pub fn texture_coordinates(&self) -> Option<&[[[f32; 2]; 3]]> {
        self.0.texture.as_deref()
    }

    /// The area of all faces.
    pub fn area(&self) -> f64 {
        self.0.running_areas.last().copied().unwrap_or_default()
    }

    pub(crate) fn weights(&self) -> Option<&[f32]> {
        self.0.weights.as_deref()
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    pub(crate) fn diagonal(&self) -> f64 {
        length(sub(self.0.bounds[1], self.0.bounds[0]))
    }

    pub(super) fn window(&self) -> Window {
        self.0.window
    }

    #[inline]
    pub(crate) fn corners(&self, face: u32) -> [Vector3; 3] {
        let ([a, b, c], vertices) = (self.0.triangles[face as usize], &self.0.vertices);
        [vertices[a as usize], vertices[b as usize], vertices[c as usize]]
    }

    pub(crate) fn face_area(&self, face: u32) -> f64 {
        area_of(self.corners(face))
    }

    /// The unit vector out of the side from which the corners run counter-clockwise.
    pub(crate) fn normal(&self, face: u32) -> Vector3 {
        let [a, b, c] = self.corners(face);
        normalized(cross(sub(b, a), sub(c, a)))
    }

    /// The place that has these barycentric coordinates.
    #[inline]
    pub(crate) fn position(&self, face: u32, [_, u, v]: [f64; 3]) -> Vector3 {
        let ([a, b, c], [low, high]) = (self.corners(face), self.0.bounds);
        let place = add_scaled(add_scaled(a, u, sub(b, a)), v, sub(c, a));
        [0, 1, 2].map(|axis| place[axis].max(low[axis]).min(high[axis]))
    }

    /// The barycentric coordinates of the place on `face` that is nearest to `point`.
    pub(crate) fn barycentric(&self, face: u32, point: Vector3) -> [f64; 3] {
        nearest_weights(self.corners(face), point)
    }

    /// The texture coordinates at these barycentric ones.
    pub(crate) fn texture_at(&self, face: u32, weights: [f64; 3]) -> Option<[f64; 2]> {
        let corners = self.texture_coordinates()?[face as usize];
        Some([0, 1].map(|axis| (0..3).map(|k| weights[k] * f64::from(corners[k][axis])).sum()))
    }

    /// The face that is nearest to `point`, and the nearest place on it.
    pub(crate) fn nearest(&self, point: Vector3) -> (u32, Vector3) {
        // Not `get_or_init`: a thread that waits for the sort may take up work that comes back here.
        if self.0.tree.get().is_none() {
            _ = self.0.tree.set(FaceTree::new(self));
        }
        self.0.tree.wait().nearest(self, point)
    }

    /// A face and a place on it, as likely anywhere on the mesh.
    pub(crate) fn random_place(&self, random: &mut Random) -> (u32, Vector3) {
        self.place_at([(); 3].map(|()| random.unit()))
    }

    /// The face at a share of the whole area, and the place on it for two more fractions.
    pub(super) fn place_at(&self, [share, a, b]: [f64; 3]) -> (u32, Vector3) {
        let before = (share * self.area()).min(self.area().next_down());
        let face = self.0.running_areas.partition_point(|&area| area <= before) as u32;
        (face, self.position(face, [a.min(b), (a - b).abs(), 1.0 - a.max(b)]))
    }
}

impl PartialEq for Mesh {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        let bits = |mesh: &'_ MeshData| {
            mesh.texture.as_deref().map(|texture| bytemuck::cast_slice::<_, u32>(texture).to_vec())
        };
        Arc::ptr_eq(a, b)
            || (a.vertices == b.vertices
                && a.triangles == b.triangles
                && a.weights == b.weights
                && bits(a) == bits(b))
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mesh({})", counted(self.triangles().len(), "face"))
    }
}
