//! Meshes from OBJ, PLY, STL, glTF and GLB files.

mod gltf;
mod obj;
mod ply;
mod polygons;
mod stl;

use std::io::{Cursor, Read};
use std::path::Path;

use super::lines;
use super::source::{Source, naming};
use crate::files::{Input, extension};
use crate::job::check_cancelled;
use crate::{Error, Mesh, Progress, Result};
use polygons::Polygons;

/// Reads the surface of a model. The format follows from the first bytes, and then from the
/// extension. A face with more than three corners becomes triangles, which are numbered in turn.
///
/// A glTF file may have its buffers in other files, in its own folder or below. No other is opened.
///
/// ```
/// use bluetile::Silent;
/// use bluetile::files::{Input, read_mesh};
///
/// let square = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 1 2 3 4\n";
/// let mesh = read_mesh(Input::new("square.obj", square.as_bytes()), &Silent)?;
/// assert_eq!((mesh.triangles().len(), mesh.area()), (2, 4.0));
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If the file is damaged or cut short, for the causes of [`Mesh::new`], and if `progress` cancels it.
pub fn read_mesh(mut input: Input<'_>, progress: &dyn Progress) -> Result<Mesh> {
    let (name, file) = (input.name().to_owned(), input.file());
    let mut start = Vec::new();
    input.by_ref().take(stl::HEADER_BYTES as u64).read_to_end(&mut start)?;
    let is_marked = encoding_rs::Encoding::for_bom(&start).is_some();
    let mut source = Source::new(&name, Cursor::new(start.clone()).chain(input));
    if is_marked {
        source = lines::decode(source, None)?;
        start.clear();
        source.bytes.by_ref().take(stl::HEADER_BYTES as u64).read_to_end(&mut start)?;
        source = Source::new(&name, Cursor::new(start.clone()).chain(source.bytes));
    }
    let text = start.trim_ascii_start();
    let read = match extension(Path::new(&name)).as_deref() {
        _ if start.starts_with(super::ply::MAGIC) => ply::read,
        _ if start.starts_with(gltf::MAGIC) => gltf::read,
        Some("obj") => obj::read,
        Some("stl") => stl::read,
        Some("ply") => ply::read,
        Some("gltf" | "glb") => gltf::read,
        _ if text.starts_with(b"{") => gltf::read,
        _ if text.starts_with(b"solid") || start.contains(&0) => stl::read,
        _ => obj::read,
    };
    source.file = file;
    let mut polygons = Polygons::default();
    let outcome = read(source, &mut polygons, progress);
    check_cancelled(progress)?;
    polygons.check_limits()?;
    outcome?;
    if polygons.vertices.is_empty() {
        return Err(Error::input(
            name,
            "holds no mesh; the formats are OBJ, PLY, STL, glTF and GLB",
        ));
    }
    polygons.into_mesh(progress).map_err(|error| naming(&name, error))
}
