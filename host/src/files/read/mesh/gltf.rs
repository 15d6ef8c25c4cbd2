//! glTF 2.0, as JSON or as a GLB container: the triangles of its scene, where its nodes put them.

use std::borrow::Cow;
use std::io::Read;
use std::path::{Component, Path};

use base64::Engine;
use serde_json::Value;

use super::polygons::Polygons;
use crate::domain::vector3::{Vector3, add, add_scaled, cross, dot, scale};
use crate::files::read::number::excerpt;
use crate::files::read::source::Source;
use crate::{Progress, Result, limits};

pub(super) const MAGIC: &[u8] = b"glTF";

/// The modes of a primitive that are triangles: a list, a strip and a fan.
const LIST: usize = 4;
const STRIP: usize = 5;
const FAN: usize = 6;

/// Where the three axes go, and then the origin.
type Transform = [Vector3; 4];
const IDENTITY: Transform = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0; 3]];

type Parsed<T> = Result<T, String>;

pub(super) fn read(
    mut source: Source<'_>,
    mesh: &mut Polygons,
    progress: &dyn Progress,
) -> Result<()> {
    let bytes = source.read_whole(progress)?;
    let fault = |cause: String| source.error(cause);
    let (json, binary) =
        if bytes.starts_with(MAGIC) { chunks(&bytes).map_err(fault)? } else { (&bytes[..], None) };
    let root: Value = serde_json::from_slice(json.strip_prefix(b"\xef\xbb\xbf").unwrap_or(json))
        .map_err(|error| fault(format!("is damaged or cut short: {error}")))?;
    let is_compression =
        |name: &&str| name.ends_with("_compression") || name.ends_with("_instancing");
    if let Some(name) =
        list(&root["extensionsRequired"]).iter().filter_map(Value::as_str).find(is_compression)
    {
        return Err(fault(format!("needs the extension {}; export it without", excerpt(name))));
    }
    let folder = source.file.as_ref().and_then(|(path, _)| path.parent());
    let buffers = vec![None; list(&root["buffers"]).len()];
    let mut file = Document { root: &root, binary, folder, buffers };
    let instances = file.instances().map_err(fault)?;
    // A few bytes can show a mesh many times, so all is counted first.
    let (mut vertices, mut faces) = (0u64, 0u64);
    for (primitive, _) in
        instances.iter().flat_map(|(mesh, at)| triangles_of(mesh).map(move |own| (own, at)))
    {
        let own = file.accessor(&primitive["attributes"]["POSITION"], 3).map_err(fault)?.count;
        let indices = primitive
            .get("indices")
            .map(|indices| file.accessor(indices, 1).map(|found| found.count));
        let corners = indices.transpose().map_err(fault)?.unwrap_or(own);
        vertices += own.max(1) as u64;
        faces +=
            if mode(primitive) == LIST { corners / 3 } else { corners.saturating_sub(2) } as u64;
        limits::check_mesh(vertices, faces)?;
    }
    for (instance, transform) in instances {
        for primitive in triangles_of(instance).take_while(|_| !progress.is_cancelled()) {
            file.add(primitive, &transform, mesh).map_err(fault)?;
        }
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

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn whole(value: &Value) -> Option<usize> {
    value.as_u64()?.try_into().ok()
}

fn mode(primitive: &Value) -> usize {
    whole(&primitive["mode"]).unwrap_or(LIST)
}

fn triangles_of(mesh: &Value) -> impl Iterator<Item = &Value> {
    list(&mesh["primitives"]).iter().filter(|primitive| (LIST..=FAN).contains(&mode(primitive)))
}

fn turn(transform: &Transform, [x, y, z]: Vector3) -> Vector3 {
    add_scaled(add_scaled(scale(transform[0], x), y, transform[1]), z, transform[2])
}

/// The transform of `node` within that of its parent.
fn placed(parent: &Transform, node: &Value) -> Transform {
    let number =
        |key: &str, index: usize, default: f64| node[key][index].as_f64().unwrap_or(default);
    let triple =
        |key: &str, first: usize, default: f64| [0, 1, 2].map(|k| number(key, first + k, default));
    let own: Transform = std::array::from_fn(|column| match column {
        _ if node["matrix"].is_array() => triple("matrix", 4 * column, 0.0),
        3 => triple("translation", 0, 0.0),
        _ => {
            let (axis, half) = (IDENTITY[column], triple("rotation", 0, 0.0));
            let twice = scale(cross(half, axis), 2.0);
            let turned =
                add(add_scaled(axis, number("rotation", 3, 1.0), twice), cross(half, twice));
            scale(turned, number("scale", column, 1.0))
        }
    });
    let [x, y, z, origin] = own.map(|column| turn(parent, column));
    [x, y, z, add(origin, parent[3])]
}

struct Document<'a> {
    root: &'a Value,
    binary: Option<&'a [u8]>,
    folder: Option<&'a Path>,
    /// Those that have been needed.
    buffers: Vec<Option<Cow<'a, [u8]>>>,
}

/// Rows of numbers that are known to lie within `bytes`.
struct Accessor<'a> {
    bytes: &'a [u8],
    count: usize,
    stride: usize,
    /// The number that OpenGL gives their type, and their size.
    kind: usize,
    size: usize,
    is_normalized: bool,
}

impl Accessor<'_> {
    fn at(&self, row: usize, column: usize) -> f64 {
        let mut word = [0; 4];
        word[..self.size]
            .copy_from_slice(&self.bytes[row * self.stride + column * self.size..][..self.size]);
        let word = u32::from_le_bytes(word);
        let (value, full) = match self.kind {
            5120 => (f64::from(word as i8), 127.0),
            5121 => (word.into(), 255.0),
            5122 => (f64::from(word as i16), 32767.0),
            5123 => (word.into(), 65535.0),
            5125 => (word.into(), 1.0),
            _ => return f32::from_bits(word).into(),
        };
        if self.is_normalized { (value / full).max(-1.0) } else { value }
    }
}

impl<'a> Document<'a> {
    fn item(&self, kind: &str, index: &Value) -> Parsed<(usize, &'a Value)> {
        let all = list(&self.root[kind]);
        let found = whole(index).and_then(|index| Some((index, all.get(index)?)));
        found.ok_or_else(|| {
            format!("the index {} is none of its {} {kind}", excerpt(&index.to_string()), all.len())
        })
    }

    /// The meshes of the scene, depth first, each with its transform.
    fn instances(&self) -> Parsed<Vec<(&'a Value, Transform)>> {
        if list(&self.root["scenes"]).is_empty() {
            return Ok(list(&self.root["meshes"]).iter().map(|mesh| (mesh, IDENTITY)).collect());
        }
        let (_, scene) = self.item("scenes", self.root.get("scene").unwrap_or(&0.into()))?;
        let mut pending =
            Vec::from_iter(list(&scene["nodes"]).iter().rev().map(|node| (node, IDENTITY)));
        let (mut seen, mut instances) = (vec![false; list(&self.root["nodes"]).len()], Vec::new());
        while let Some((index, parent)) = pending.pop() {
            let (index, node) = self.item("nodes", index)?;
            if std::mem::replace(&mut seen[index], true) {
                return Err(format!("node {index} has two parents, or is its own"));
            }
            let transform = placed(&parent, node);
            if let Some(mesh) = node.get("mesh") {
                // A skinned mesh is placed by its joints alone, and is taken as it was bound to them.
                let transform = if node.get("skin").is_some() { IDENTITY } else { transform };
                instances.push((self.item("meshes", mesh)?.1, transform));
            }
            pending.extend(list(&node["children"]).iter().rev().map(|child| (child, transform)));
        }
        Ok(instances)
    }

    fn load(&self, buffer: &Value) -> Parsed<Cow<'a, [u8]>> {
        let Some(uri) = buffer["uri"].as_str() else {
            return self
                .binary
                .map(Cow::Borrowed)
                .ok_or_else(|| "is cut short: a buffer has no data".into());
        };
        if let Some((_, data)) =
            uri.strip_prefix("data:").and_then(|uri| uri.split_once(";base64,"))
        {
            let decoded =
                base64::engine::general_purpose::STANDARD_NO_PAD.decode(data.trim_end_matches('='));
            return decoded.map(Cow::Owned).map_err(|_| "a buffer's base64 text is damaged".into());
        }
        let (relative, shown) = (unescaped(uri), excerpt(uri));
        let outside =
            || format!("its buffer {shown} is not in the model's own folder, and no other is read");
        let is_below = Path::new(&relative)
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        let folder = self
            .folder
            .filter(|_| is_below && !relative.contains([':', '\\']))
            .ok_or_else(outside)?;
        let failed = |error: std::io::Error| format!("cannot read its buffer {shown}: {error}");
        // Links are followed before the check, since one could lead out.
        let folder = Path::new(".").join(folder).canonicalize().map_err(failed)?;
        let path = folder.join(relative).canonicalize().map_err(failed)?;
        if !(path.starts_with(&folder) && path.is_file()) {
            return Err(outside());
        }
        let (mut bytes, length) = (Vec::new(), buffer["byteLength"].as_u64().unwrap_or_default());
        std::fs::File::open(path)
            .and_then(|file| file.take(length).read_to_end(&mut bytes))
            .map_err(failed)?;
        Ok(Cow::Owned(bytes))
    }

    /// The accessor at `index`, whose rows must have `width` numbers.
    fn accessor(&mut self, index: &Value, width: usize) -> Parsed<Accessor<'_>> {
        let (index, accessor) = self.item("accessors", index)?;
        if accessor.get("sparse").is_some() || accessor.get("bufferView").is_none() {
            return Err(format!("accessor {index} is sparse or compressed; export it plainly"));
        }
        let (_, view) = self.item("bufferViews", &accessor["bufferView"])?;
        let (slot, buffer) = self.item("buffers", &view["buffer"])?;
        if self.buffers[slot].is_none() {
            self.buffers[slot] = Some(self.load(buffer)?);
        }
        let number = |value: &Value| whole(value).unwrap_or_default();
        let (kind, count) = (number(&accessor["componentType"]), number(&accessor["count"]));
        let size = match kind {
            _ if accessor["type"] != ["SCALAR", "VEC2", "VEC3"][width - 1] => None,
            5120 | 5121 => Some(1),
            5122 | 5123 => Some(2),
            5125 | 5126 => Some(4),
            _ => None,
        };
        let size = size.ok_or_else(|| format!("accessor {index} has the wrong type"))?;
        let stride = number(&view["byteStride"]).max(width * size);
        let bytes = || {
            let viewed = self.buffers[slot].as_deref()?.get(number(&view["byteOffset"])..)?;
            let own = viewed
                .get(..number(&view["byteLength"]))?
                .get(number(&accessor["byteOffset"])..)?;
            own.get(..count.checked_mul(stride)?.saturating_sub(stride - width * size))
        };
        let bytes = bytes().ok_or_else(|| {
            format!("is cut short: it cannot hold the {count} rows of accessor {index}")
        })?;
        Ok(Accessor {
            bytes,
            count,
            stride,
            kind,
            size,
            is_normalized: accessor["normalized"] == true,
        })
    }

    fn add(&mut self, primitive: &Value, transform: &Transform, mesh: &mut Polygons) -> Parsed<()> {
        let (attributes, first) = (&primitive["attributes"], mesh.vertices.len());
        let positions = self.accessor(&attributes["POSITION"], 3)?;
        let (count, mut texture) = (positions.count, Vec::new());
        let vertex =
            |row| add(turn(transform, [0, 1, 2].map(|axis| positions.at(row, axis))), transform[3]);
        mesh.vertices.extend((0..count).map(vertex));
        if let Some(index) = attributes.get("TEXCOORD_0") {
            // In this format v points down.
            let uv = self.accessor(index, 2)?;
            texture.extend(
                (0..uv.count.min(count))
                    .map(|row| [uv.at(row, 0) as f32, 1.0 - uv.at(row, 1) as f32]),
            );
        }
        let indices = primitive.get("indices").map(|index| self.accessor(index, 1)).transpose()?;
        let corners = indices.as_ref().map_or(count, |indices| indices.count);
        let (mode, is_mirrored) =
            (mode(primitive), dot(cross(transform[0], transform[1]), transform[2]) < 0.0);
        for face in 0..if mode == LIST { corners / 3 } else { corners.saturating_sub(2) } {
            let [a, b, c] = match mode {
                LIST => [3 * face, 3 * face + 1, 3 * face + 2],
                STRIP => [face, face + 1 + face % 2, face + 2 - face % 2],
                _ => [face + 1, face + 2, 0],
            };
            for corner in if is_mirrored { [a, c, b] } else { [a, b, c] } {
                let index = indices.as_ref().map_or(corner as f64, |indices| indices.at(corner, 0));
                if !(0.0..count as f64).contains(&index) {
                    return Err(format!(
                        "the index {index} is none of a primitive's {count} vertices"
                    ));
                }
                mesh.push_corner(
                    (first + index as usize) as u32,
                    texture.get(index as usize).copied(),
                );
            }
            mesh.end_face();
        }
        Ok(())
    }
}

/// `uri` with each `%XX` as the byte that it stands for.
fn unescaped(uri: &str) -> String {
    let mut parts = uri.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        let escape = part
            .split_at_checked(2)
            .and_then(|(code, rest)| Some((u8::from_str_radix(code, 16).ok()?, rest)));
        let (byte, rest) = escape.unwrap_or((b'%', part));
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
