//! Counts the points of a very large text file without keeping them, so that one past the limit is
//! refused in a moment and in little memory. A count errs only downwards.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::PathBuf;

use crate::limits::{MAX_LINE_BYTES, MAX_POINTS};
use crate::{Error, Result};

/// The fewest bytes that a point takes as text, as in `0,0` and a line end.
const LEAST_BYTES: u64 = 4;

pub(super) fn too_many(name: &str) -> Error {
    Error::Limit(format!("{name}: there are more points than the limit of {MAX_POINTS} (2^24)"))
}

/// The file once more, if it is long enough to hold too many points.
fn reopen(file: Option<&(PathBuf, u64)>) -> Option<impl BufRead> {
    let (path, _) = file.filter(|(_, length)| *length > LEAST_BYTES * MAX_POINTS as u64)?;
    Some(BufReader::with_capacity(1 << 16, File::open(path).ok()?))
}

/// Refuses a table that has too many rows from line `first` on. The count ends where a footer or a
/// field of several lines could begin.
pub(super) fn check_rows(name: &str, file: Option<&(PathBuf, u64)>, first: u64) -> Result<()> {
    let Some(mut text) = reopen(file) else { return Ok(()) };
    let (mut line, mut rows) = (Vec::new(), 0);
    for number in 1.. {
        line.clear();
        if text.by_ref().take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut line)? == 0 {
            break;
        }
        let row = line.trim_ascii();
        if number < first || matches!(row.first(), Some(b'#' | b'%' | b'/' | b'`')) {
            continue;
        }
        let quotes = row.iter().filter(|&&byte| byte == b'"').count();
        if quotes % 2 == 1 || !row.iter().any(u8::is_ascii_digit) || line.len() == MAX_LINE_BYTES {
            break;
        }
        rows += 1;
        if rows > MAX_POINTS {
            return Err(too_many(name));
        }
    }
    Ok(())
}

/// Refuses a JSON array of too many arrays or objects, and a GeoJSON collection of too many features.
pub(super) fn check_json(name: &str, file: Option<&(PathBuf, u64)>) -> Result<()> {
    let Some(mut text) = reopen(file) else { return Ok(()) };
    let (mut depth, mut in_string, mut escaped) = (0i64, false, false);
    // The depth of the list of points, and the items so far in the one that is open.
    let (mut list_depth, mut items) = (None, 0);
    loop {
        let bytes = text.fill_buf()?;
        for &byte in bytes {
            match byte {
                _ if escaped => escaped = false,
                b'\\' => escaped = true,
                b'"' => in_string = !in_string,
                _ if in_string => {}
                b'[' | b'{' => {
                    let list = *list_depth.get_or_insert(if byte == b'[' { 1 } else { 2 });
                    items = if depth < list { 0 } else { items + usize::from(depth == list) };
                    depth += 1;
                    if items > MAX_POINTS {
                        return Err(too_many(name));
                    }
                }
                b']' | b'}' => depth -= 1,
                _ => {}
            }
        }
        match bytes.len() {
            0 => return Ok(()),
            length => text.consume(length),
        }
    }
}
