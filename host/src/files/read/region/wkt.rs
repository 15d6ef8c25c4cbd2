//! The polygons of well-known text (OGC 06-103), wherever they stand: alone, in a collection, or in
//! a column of a table.
//!
//! It is parsed here, because the wkt crate is not light: with the four that it brings, it takes
//! 3.7 CPU seconds to build. Its errors name no place, and polygons would still have to be found in
//! their tables.

use super::Coordinates;
use crate::domain::Ring;
use crate::files::read::number::excerpt;

type Found = (Vec<Vec<Ring>>, Option<Coordinates>);

/// The polygons in `text` and what it says of their coordinates, unless it is no such text.
pub(super) fn polygons(text: &str) -> Option<Result<Found, String>> {
    let text = text.to_ascii_uppercase();
    let (mut polygons, mut is_wkt) = (Vec::new(), false);
    for (at, word) in text.match_indices("POLYGON") {
        let mut rest =
            text[at + word.len()..].trim_start().trim_start_matches(['Z', 'M']).trim_start();
        let found = match &text[..at] {
            _ if rest.starts_with("EMPTY") => Ok(Vec::new()),
            _ if !rest
                .strip_prefix('(')
                .is_some_and(|inner| inner.trim_start().starts_with(['(', 'E'])) =>
            {
                if rest.starts_with('(') && text[..at].trim().is_empty() {
                    return Some(Err(
                        "a polygon needs two brackets, as in POLYGON ((0 0, 1 0, 0 1))".into(),
                    ));
                }
                continue;
            }
            before if before.ends_with("MULTI") => items(&mut rest, |rest| items(rest, ring)),
            _ => items(&mut rest, ring).map(|rings| vec![rings]),
        };
        match found {
            Ok(found) => polygons.extend(found),
            Err(cause) => return Some(Err(cause)),
        }
        is_wkt = true;
    }
    let system = text.split_once("SRID=").map(|(_, number)| number.starts_with("4326;"));
    let said =
        system.map(|is_globe| if is_globe { Coordinates::Degrees } else { Coordinates::Planar });
    is_wkt.then_some(Ok((polygons, said)))
}

/// Takes a list in brackets off the start of `rest`.
fn items<T>(rest: &mut &str, item: fn(&mut &str) -> Result<T, String>) -> Result<Vec<T>, String> {
    let mut found = Vec::new();
    let take = |rest: &mut &str, sign: &str| {
        rest.trim_start().strip_prefix(sign).map(|after| *rest = after).is_some()
    };
    if take(rest, "EMPTY") {
        return Ok(found);
    }
    while take(rest, if found.is_empty() { "(" } else { "," }) {
        found.push(item(rest)?);
    }
    if !found.is_empty() && take(rest, ")") { Ok(found) } else { Err(unexpected(rest)) }
}

fn unexpected(rest: &str) -> String {
    match rest.trim() {
        "" => "is cut short within a polygon".into(),
        rest => format!("a polygon is damaged at {}", excerpt(rest)),
    }
}

fn ring(rest: &mut &str) -> Result<Ring, String> {
    items(rest, |rest| {
        let (vertex, after) = rest.split_at(rest.find([',', ')']).ok_or_else(|| unexpected(""))?);
        let numbers: Result<Vec<f64>, _> =
            vertex.split_ascii_whitespace().map(str::parse).collect();
        // A height and a measure may follow.
        let Ok(&[x, y] | &[x, y, _] | &[x, y, _, _]) = numbers.as_deref() else {
            return Err(unexpected(rest));
        };
        *rest = after;
        Ok([x, y])
    })
}
