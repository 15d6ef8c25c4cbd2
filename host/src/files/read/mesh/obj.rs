//! Wavefront's OBJ: its vertices, texture coordinates and faces.
//!
//! It is parsed here, because tobj, the one well-kept crate that reads `f64`, falls short. It
//! renumbers the vertices, on which weights by vertex depend, and names no line in its errors. It
//! takes a face that is cut short for a line, gives a face without texture coordinates those of the
//! one before, and needs about three times as long for a million triangles.

use super::polygons::Polygons;
use crate::files::read::lines::{Line, Lines};
use crate::files::read::number::excerpt;
use crate::files::read::source::Source;
use crate::job::check_cancelled;
use crate::limits::MAX_LINE_BYTES;
use crate::{Error, Progress, Result};

/// The next `N` words as numbers, of which the first `needed` must be there.
pub(super) fn numbers<'a, const N: usize>(
    words: &mut impl Iterator<Item = &'a str>,
    needed: usize,
) -> Result<[f64; N], String> {
    let mut numbers = [0.0; N];
    for (place, number) in numbers.iter_mut().enumerate() {
        *number = match words.next() {
            Some(word) => word.parse().map_err(|_| format!("{} is no number", excerpt(word)))?,
            None if place < needed => {
                return Err(format!("is cut short: expected {needed} numbers"));
            }
            None => 0.0,
        };
    }
    Ok(numbers)
}

/// The place from 0 of an index that counts from 1, or back from the last of `count` so far.
fn place(word: &str, count: usize) -> Result<u32, String> {
    let index: i64 = word.parse().map_err(|_| format!("{} is no index", excerpt(word)))?;
    let place = if index < 0 { count as i64 + index } else { index - 1 };
    place.try_into().map_err(|_| format!("the index {index} is none of the {count} so far"))
}

pub(super) fn read(source: Source<'_>, mesh: &mut Polygons, progress: &dyn Progress) -> Result<()> {
    let (mut lines, mut line, mut more) =
        (Lines::new(source, None)?, Line::default(), Line::default());
    let not_text = |error| match error {
        Error::Input { name, line, cause } if cause.contains("not text") => {
            Error::Input { name, line, cause: "this is not text, as an OBJ file is".into() }
        }
        error => error,
    };
    // A face may name a vertex that comes later, so the highest index is checked at the end.
    let (mut texture, mut highest) = (Vec::<[f32; 2]>::new(), None);
    while lines.read(&mut line).map_err(not_text)? {
        if line.number.is_multiple_of(1 << 12) {
            check_cancelled(progress)?;
            mesh.check_limits()?;
        }
        while let Some(start) = line.text.trim_end().strip_suffix('\\').filter(|start| {
            start.len() < MAX_LINE_BYTES && (start.starts_with('f') || start.starts_with('v'))
        }) {
            line.text.truncate(start.len());
            lines.read(&mut more).map_err(not_text)?;
            line.text.extend([" ", &more.text]);
        }
        let mut words = line.text.split('#').next().unwrap_or_default().split_ascii_whitespace();
        let mut parse = || {
            match words.next() {
                Some("v") => mesh.vertices.push(numbers(&mut words, 3)?),
                Some("vt") => texture.push(numbers::<2>(&mut words, 1)?.map(|at| at as f32)),
                Some("f") => {
                    let first = mesh.corners.len();
                    for mut indices in words.by_ref().map(|word| word.split('/')) {
                        let vertex =
                            place(indices.next().unwrap_or_default(), mesh.vertices.len())?;
                        let uv =
                            indices.next().filter(|word| !word.is_empty() && !texture.is_empty());
                        let uv = uv.map(|word| {
                            let found = texture.get(place(word, texture.len())? as usize).copied();
                            found.ok_or_else(|| {
                                format!(
                                    "the texture index {word} is none of the {} so far",
                                    texture.len()
                                )
                            })
                        });
                        mesh.push_corner(vertex, uv.transpose()?);
                        highest = highest.max(Some((vertex, line.number)));
                    }
                    if mesh.corners.len() < first + 3 {
                        return Err("is cut short: a face needs three corners".to_owned());
                    }
                    mesh.end_face();
                }
                _ => {}
            }
            Ok(())
        };
        parse().map_err(|cause| lines.error(line.number, cause))?;
    }
    let count = mesh.vertices.len();
    match highest.filter(|&(vertex, _)| vertex as usize >= count) {
        Some((vertex, line)) => {
            let index = u64::from(vertex) + 1;
            Err(lines.error(
                line,
                format!("a face has the index {index}, but there are only {count} vertices"),
            ))
        }
        None => Ok(()),
    }
}
