//! Where the nodes of a glTF scene put its meshes.
//!
//! These nodes are not gltf-json's, whose transforms are `f32`: that moves a model at a northing of
//! 4,649,776.37 m by 13 cm.

use gltf_json::Mesh;
use serde::Deserialize;

use super::{Document, Parsed, item};
use crate::domain::vector3::{Vector3, add, add_scaled, cross, dot, scale};

#[derive(Deserialize)]
pub(super) struct Scene {
    #[serde(default)]
    nodes: Vec<usize>,
}

#[derive(Deserialize)]
pub(super) struct Node {
    #[serde(default)]
    children: Vec<usize>,
    mesh: Option<usize>,
    skin: Option<usize>,
    /// Column by column.
    matrix: Option<[f64; 16]>,
    translation: Option<Vector3>,
    /// A unit quaternion, with its real part last.
    rotation: Option<[f64; 4]>,
    scale: Option<Vector3>,
}

/// Where the three axes go, and then the origin.
#[derive(Clone, Copy)]
pub(super) struct Transform([Vector3; 4]);

impl Transform {
    const IDENTITY: Self = Self([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0; 3]]);

    fn turn(&self, [x, y, z]: Vector3) -> Vector3 {
        add_scaled(add_scaled(scale(self.0[0], x), y, self.0[1]), z, self.0[2])
    }

    pub(super) fn apply(&self, point: Vector3) -> Vector3 {
        add(self.turn(point), self.0[3])
    }

    pub(super) fn is_mirrored(&self) -> bool {
        dot(cross(self.0[0], self.0[1]), self.0[2]) < 0.0
    }

    /// The transform of a `node` whose parent has this one.
    fn then(&self, node: &Node) -> Self {
        let [i, j, k, real] = node.rotation.unwrap_or([0.0, 0.0, 0.0, 1.0]);
        let [x, y, z, origin] = [0, 1, 2, 3].map(|column| match node.matrix {
            Some(matrix) => [0, 1, 2].map(|row| matrix[4 * column + row]),
            None if column == 3 => node.translation.unwrap_or_default(),
            None => {
                let (axis, half) = (Self::IDENTITY.0[column], [i, j, k]);
                let twice = scale(cross(half, axis), 2.0);
                let turned = add(add_scaled(axis, real, twice), cross(half, twice));
                scale(turned, node.scale.map_or(1.0, |factors| factors[column]))
            }
        });
        Self([self.turn(x), self.turn(y), self.turn(z), self.apply(origin)])
    }
}

impl Document {
    /// The meshes of the scene, depth first, each with its transform.
    pub(super) fn instances(&self) -> Parsed<Vec<(&Mesh, Transform)>> {
        if self.scenes.is_empty() {
            return Ok(self.meshes.iter().map(|mesh| (mesh, Transform::IDENTITY)).collect());
        }
        let roots = item(&self.scenes, "scenes", self.scene)?.nodes.iter().rev();
        let mut pending = Vec::from_iter(roots.map(|&node| (node, Transform::IDENTITY)));
        let (mut seen, mut instances) = (vec![false; self.nodes.len()], Vec::new());
        while let Some((index, parent)) = pending.pop() {
            let node = item(&self.nodes, "nodes", index)?;
            if std::mem::replace(&mut seen[index], true) {
                return Err(format!("node {index} has two parents, or is its own"));
            }
            let transform = parent.then(node);
            if let Some(mesh) = node.mesh {
                // A skinned mesh is placed by its joints alone, and is taken as it was bound to them.
                let transform = if node.skin.is_some() { Transform::IDENTITY } else { transform };
                instances.push((item(&self.meshes, "meshes", mesh)?, transform));
            }
            pending.extend(node.children.iter().rev().map(|&child| (child, transform)));
        }
        Ok(instances)
    }
}
