//! STL, as text or binary.
//!
//! stl_io parses binary files. Text is parsed here, because that crate rounds it to `f32`, which
//! moves a northing of 4,649,776.37 m by 13 cm, and drops every solid after the first.

use std::io::Cursor;

use super::obj::numbers;
use super::polygons::Polygons;
use crate::files::read::source::Source;
use crate::job::check_cancelled;
use crate::{Error, Progress, Result, limits};

/// A binary file's title and its number of triangles, and then each triangle.
pub(super) const HEADER_BYTES: usize = 84;
const TRIANGLE_BYTES: usize = 50;

pub(super) fn read(
    mut source: Source<'_>,
    mesh: &mut Polygons,
    progress: &dyn Progress,
) -> Result<()> {
    let mut bytes = source.read_whole(progress)?;
    // Binary files may begin with "solid" too, but text has no zero byte.
    if !bytes[..bytes.len().min(HEADER_BYTES + TRIANGLE_BYTES)].contains(&0) {
        return read_text(&String::from_utf8_lossy(&bytes), &source.name, mesh, progress);
    }
    let Some(([.., a, b, c, d], body)) = bytes.split_first_chunk::<HEADER_BYTES>() else {
        return Err(source.error("is cut short within its header"));
    };
    let (count, triangles) =
        (u32::from_le_bytes([*a, *b, *c, *d]), body.as_chunks::<TRIANGLE_BYTES>().0);
    if triangles.len() != count as usize {
        let held = triangles.len();
        let cause = if held < count as usize { "is cut short" } else { "is damaged" };
        return Err(source.error(format_args!(
            "{cause}: as an STL file it announces {count} triangles, and holds {held}"
        )));
    }
    limits::check_mesh(0, count.into())?;
    // The crate would take a file whose title begins with "solid" for text.
    bytes[0] = 0;
    for triangle in stl_io::create_stl_reader(&mut Cursor::new(&bytes[..]))? {
        check_cancelled(progress)?;
        for corner in triangle?.vertices {
            mesh.push_corner(mesh.vertices.len() as u32, None);
            mesh.vertices.push(corner.0.map(f64::from));
        }
        mesh.end_face();
    }
    Ok(())
}

fn read_text(text: &str, name: &str, mesh: &mut Polygons, progress: &dyn Progress) -> Result<()> {
    let (mut is_closed, mut corners) = (false, 0);
    for (line, number) in text.split_inclusive(['\n', '\r']).scan(1, |next, line| {
        Some((line, std::mem::replace(next, *next + u64::from(line.ends_with('\n')))))
    }) {
        let fault = |cause: String| Error::Input { name: name.into(), line: Some(number), cause };
        let mut words = line.split_ascii_whitespace();
        while let Some(word) = words.next() {
            if word.eq_ignore_ascii_case("vertex") {
                mesh.push_corner(mesh.vertices.len() as u32, None);
                mesh.vertices.push(numbers(&mut words, 3).map_err(fault)?);
                (is_closed, corners) = (false, corners + 1);
            } else if word.eq_ignore_ascii_case("endloop") {
                if std::mem::take(&mut corners) < 3 {
                    return Err(fault("a facet needs three vertices".into()));
                }
                mesh.end_face();
                check_cancelled(progress)?;
                mesh.check_limits()?;
            } else if word.eq_ignore_ascii_case("solid") || word.eq_ignore_ascii_case("endsolid") {
                // The rest of the line is a name.
                is_closed = word.len() > "solid".len() && corners == 0;
                break;
            }
        }
    }
    if is_closed || mesh.vertices.is_empty() {
        Ok(())
    } else {
        Err(Error::input(name, "is cut short: it has no endsolid"))
    }
}
