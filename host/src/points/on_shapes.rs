//! Points in a region and on a mesh.

use super::{ColumnValues, PointSet, unfit};
use crate::domain::Number;
use crate::domain::vector3::{Vector3, length, sub};
use crate::job::parallel;
use crate::{Domain, Error, Mesh, Result};

/// A point may be off a mesh by this share of its diagonal, as after rounding to three decimals.
const MESH_TOLERANCE: f64 = 1e-3;

/// The column that holds the number of each point's face.
const FACE: &str = "face";

/// A face, and barycentric coordinates on it.
type OnFace = (u32, [f64; 3]);

impl PointSet {
    /// Puts the points on the mesh that they lie on but for rounding, and gives them the columns
    /// `nx`, `ny`, `nz` and `face`: the normal and the number of the face that each is on.
    ///
    /// # Errors
    ///
    /// If there is no z, or a point is off the mesh by over a thousandth of its diagonal.
    pub fn on_mesh(&self, mesh: &Mesh) -> Result<Self> {
        if self.z.is_none() {
            return Err(unfit("it has no z, which a mesh needs"));
        }
        let domain = Domain::from(mesh.clone());
        // The first search sorts the faces, which the threads then share.
        mesh.nearest([0.0; 3]);
        let found = parallel::collect(self.len(), 256, |index| mesh.nearest(self.position(index)));
        let (faces, mut positions): (Vec<u32>, Vec<Vector3>) = found.into_iter().unzip();
        for (index, position) in positions.iter_mut().enumerate() {
            let off = length(sub(*position, self.position(index)));
            if off > MESH_TOLERANCE * mesh.diagonal() {
                let cause = format!("it is {} away from {domain}", Number(off));
                return Err(Error::input(format_args!("point {}", index + 1), cause));
            }
            let [x, y, _] = self.position(index);
            if off <= Domain::ON_SURFACE * mesh.diagonal() && domain.window().covers([x, y]) {
                *position = self.position(index);
            }
        }
        Self::in_space(&domain, &positions, faces, Some(self))
    }

    /// Points at `positions`, which are known to be in `domain`, and on a mesh to be on `faces`.
    /// The first have the classes and columns of `former`.
    pub(crate) fn in_space(
        domain: &Domain,
        positions: &[Vector3],
        faces: Vec<u32>,
        former: Option<&Self>,
    ) -> Result<Self> {
        let (xy, z) = positions.iter().map(|&[x, y, z]| ([x, y], z)).unzip();
        let mut points = match former {
            Some(former) => former.moved_within(domain, xy)?,
            None => Self { domain: domain.clone(), ..Self::new(domain.window(), xy)? },
        };
        points.z = Some(z);
        let Some(mesh) = domain.mesh() else { return Ok(points) };
        let normals = Vec::from_iter(faces.iter().map(|&face| mesh.normal(face)));
        // Adding zero turns -0 into 0.
        let columns = |axis: usize| normals.iter().map(|normal| normal[axis] + 0.0).collect();
        points
            .with_numbers(&["nx", "ny", "nz"], &columns)?
            .with_column(FACE, ColumnValues::Indices(faces))
    }

    fn with_numbers(mut self, names: &[&str], column: &dyn Fn(usize) -> Vec<f64>) -> Result<Self> {
        for (number, &name) in names.iter().enumerate() {
            self = self.with_column(name, ColumnValues::Numbers(column(number)))?;
        }
        Ok(self)
    }

    /// The mesh, and the face and the barycentric coordinates of each point.
    fn places_on_mesh(&self) -> Result<(Mesh, Vec<OnFace>)> {
        let faces = self.columns.iter().find(|column| column.name == FACE);
        match (self.domain.mesh(), faces.map(|column| &column.values)) {
            (Some(mesh), Some(ColumnValues::Indices(faces)))
                if faces.iter().all(|&face| (face as usize) < mesh.triangles().len()) =>
            {
                let place = |(index, &face)| (face, mesh.barycentric(face, self.position(index)));
                Ok((mesh.clone(), faces.iter().enumerate().map(place).collect()))
            }
            _ => Err(unfit("its faces are not known; call `on_mesh` first")),
        }
    }

    /// Adds the columns `b0`, `b1` and `b2`: each point's barycentric coordinates, which are the
    /// weights of the three corners of its face.
    ///
    /// # Errors
    ///
    /// Unless the points are on a mesh, and have their column `face`.
    pub fn with_barycentric(self) -> Result<Self> {
        let (_, places) = self.places_on_mesh()?;
        let column = |corner: usize| places.iter().map(|(_, weights)| weights[corner]).collect();
        self.with_numbers(&["b0", "b1", "b2"], &column)
    }

    /// Adds the columns `u` and `v`: each point's texture coordinates, with v up.
    ///
    /// # Errors
    ///
    /// Unless the points are on a mesh that has such coordinates, and have their column `face`.
    pub fn with_uv(self) -> Result<Self> {
        let (mesh, places) = self.places_on_mesh()?;
        let found: Option<Vec<_>> =
            places.into_iter().map(|(face, weights)| mesh.texture_at(face, weights)).collect();
        let found =
            found.ok_or_else(|| Error::input("the mesh", "it has no texture coordinates"))?;
        self.with_numbers(&["u", "v"], &|axis| found.iter().map(|place| place[axis]).collect())
    }

    /// These points where jobs measure them: on its map if their region is in degrees.
    pub(crate) fn in_plane(&self) -> std::borrow::Cow<'_, Self> {
        let Some(region) = self.domain.region().filter(|region| region.is_in_degrees()) else {
            return std::borrow::Cow::Borrowed(self);
        };
        let place = |&point: &[f64; 2]| region.plane().nearest(region.to_plane(point));
        let xy = self.xy.iter().map(place).collect();
        std::borrow::Cow::Owned(Self { domain: region.plane().clone().into(), xy, ..self.clone() })
    }

    /// Refuses points whose measures would be wrong if they were taken to fill their window.
    pub(crate) fn check_fills_window(&self, job: &str) -> Result<()> {
        if self.domain.region().is_some() || self.domain.mesh().is_some() {
            return Err(unfit(format_args!("{job} does not work in {}", self.domain)));
        }
        Ok(())
    }
}
