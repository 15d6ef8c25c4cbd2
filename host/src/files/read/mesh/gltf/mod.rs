//! glTF 2.0, as JSON or as a GLB container: the triangles of its scene, where its nodes put them.
//!
//! gltf-json parses the meshes, accessors and buffers. Materials, skins and animations are passed
//! over, so no fault or extension of theirs keeps a model from being read.

mod buffers;
mod scene;

use gltf_json::accessor::Type;
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Buffer, Index, buffer::View};
use serde::Deserialize;

use super::polygons::Polygons;
use crate::files::read::number::excerpt;
use crate::files::read::source::Source;
use crate::{Progress, Result, limits};
use buffers::Buffers;
use scene::{Node, Scene, Transform};

pub(super) const MAGIC: &[u8] = b"glTF";

type Parsed<T> = Result<T, String>;

/// The parts of the JSON that say where the triangles are.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", expecting = "a glTF model")]
struct Document {
    extensions_required: Vec<String>,
    scene: usize,
    scenes: Vec<Scene>,
    nodes: Vec<Node>,
    meshes: Vec<gltf_json::Mesh>,
    accessors: Vec<Accessor>,
    buffer_views: Vec<View>,
    buffers: Vec<Buffer>,
}

/// The one at `index` of `all`, which the file calls `kind`.
fn item<'a, T>(all: &'a [T], kind: &str, index: usize) -> Parsed<&'a T> {
    all.get(index).ok_or_else(|| format!("the index {index} is none of its {} {kind}", all.len()))
}

pub(super) fn read(
    mut source: Source<'_>,
    mesh: &mut Polygons,
    progress: &dyn Progress,
) -> Result<()> {
    let bytes = source.read_whole(progress)?;
    let fault = |cause: String| source.error(cause);
    let (json, binary) =
        if bytes.starts_with(MAGIC) { chunks(&bytes).map_err(fault)? } else { (&bytes[..], None) };
    let json = String::from_utf8_lossy(json);
    let document: Document = serde_json::from_str(json.trim_end_matches('\0'))
        .map_err(|error| fault(format!("is damaged or cut short: {error}")))?;
    let is_compression =
        |name: &&String| name.ends_with("_compression") || name.ends_with("_instancing");
    if let Some(name) = document.extensions_required.iter().find(is_compression) {
        return Err(fault(format!("needs the extension {}; export it without", excerpt(name))));
    }
    let folder = source.file.as_ref().and_then(|(path, _)| path.parent());
    let mut buffers = Buffers::new(&document, binary, folder);
    let instances = document.instances().map_err(fault)?;
    let placed = || {
        instances.iter().flat_map(|(own, transform)| {
            own.primitives.iter().filter_map(move |own| Some((Triangles::of(own)?, transform)))
        })
    };
    // A few bytes can show a mesh many times, so all is counted first.
    let (mut vertices, mut faces) = (0u64, 0u64);
    for (triangles, _) in placed() {
        let mut count = |index, shape| buffers.rows(index, shape).map(|rows| rows.count);
        let own = count(triangles.positions, Type::Vec3).map_err(fault)?;
        let corners = triangles.indices.map_or(Ok(own), |index| count(index, Type::Scalar));
        vertices += own.max(1) as u64;
        faces += triangles.count(corners.map_err(fault)?) as u64;
        limits::check_mesh(vertices, faces)?;
    }
    for (triangles, transform) in placed().take_while(|_| !progress.is_cancelled()) {
        triangles.add(&mut buffers, transform, mesh).map_err(fault)?;
    }
    Ok(())
}

/// The JSON and the binary chunk of a GLB file.
fn chunks(bytes: &[u8]) -> Parsed<(&[u8], Option<&[u8]>)> {
    let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let chunk = |at: usize| bytes.get(at + 8..)?.get(..word(at)?);
    match (word(4), chunk(12).filter(|_| word(8) <= Some(bytes.len()))) {
        (Some(2), Some(json)) => Ok((json, chunk(20 + json.len()))),
        (Some(version), _) if version != 2 => {
            Err(format!("is GLB version {version}, and only 2 is read"))
        }
        _ => Err("is cut short: it holds fewer bytes than its header announces".into()),
    }
}

/// A primitive that is a list, a strip or a fan of triangles.
struct Triangles {
    mode: Mode,
    positions: Index<Accessor>,
    texture: Option<Index<Accessor>>,
    indices: Option<Index<Accessor>>,
}

impl Triangles {
    /// The format says to pass over a primitive without positions.
    fn of(primitive: &Primitive) -> Option<Self> {
        let Valid(mode @ (Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)) =
            primitive.mode
        else {
            return None;
        };
        let attribute = |name: Semantic| primitive.attributes.get(&Valid(name)).copied();
        let (positions, texture) =
            (attribute(Semantic::Positions)?, attribute(Semantic::TexCoords(0)));
        Some(Self { mode, positions, texture, indices: primitive.indices })
    }

    /// The triangles that so many `corners` make.
    fn count(&self, corners: usize) -> usize {
        if self.mode == Mode::Triangles { corners / 3 } else { corners.saturating_sub(2) }
    }

    fn add(
        &self,
        buffers: &mut Buffers<'_>,
        transform: &Transform,
        mesh: &mut Polygons,
    ) -> Parsed<()> {
        let (positions, first) = (buffers.rows(self.positions, Type::Vec3)?, mesh.vertices.len());
        let (count, mut texture) = (positions.count, Vec::new());
        let vertex = |row| transform.apply([0, 1, 2].map(|axis| positions.at(row, axis)));
        mesh.vertices.extend((0..count).map(vertex));
        if let Some(index) = self.texture {
            // In this format v points down.
            let uv = buffers.rows(index, Type::Vec2)?;
            let place = |row| [uv.at(row, 0) as f32, 1.0 - uv.at(row, 1) as f32];
            texture.extend((0..uv.count.min(count)).map(place));
        }
        let indices = self.indices.map(|index| buffers.rows(index, Type::Scalar)).transpose()?;
        let is_mirrored = transform.is_mirrored();
        for face in 0..self.count(indices.as_ref().map_or(count, |indices| indices.count)) {
            let [a, b, c] = match self.mode {
                Mode::Triangles => [3 * face, 3 * face + 1, 3 * face + 2],
                Mode::TriangleStrip => [face, face + 1 + face % 2, face + 2 - face % 2],
                _ => [face + 1, face + 2, 0],
            };
            for corner in if is_mirrored { [a, c, b] } else { [a, b, c] } {
                let index = indices.as_ref().map_or(corner as f64, |indices| indices.at(corner, 0));
                if !(0.0..count as f64).contains(&index) {
                    return Err(format!(
                        "the index {index} is none of a primitive's {count} vertices"
                    ));
                }
                let index = index as usize;
                mesh.push_corner((first + index) as u32, texture.get(index).copied());
            }
            mesh.end_face();
        }
        Ok(())
    }
}
