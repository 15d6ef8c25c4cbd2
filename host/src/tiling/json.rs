//! A corner grid as JSON: `{"colors", "width", "height", "corners"}`, with one row to a line.

use std::io::{self, BufReader, Read, Write};

use serde::Deserialize;

use super::{Colors, CornerGrid};
use crate::files::Input;
use crate::{Error, Result};

/// The longest file that is read. The largest grid takes a fifth of this.
const MAX_BYTES: u64 = 1 << 29;

pub(super) fn write(grid: &CornerGrid, out: &mut dyn Write) -> io::Result<()> {
    let (colors, [width, height]) = (grid.colors().get(), grid.size());
    write!(out, r#"{{"colors": {colors}, "width": {width}, "height": {height}, "corners": ["#)?;
    let mut line = Vec::new();
    for (y, row) in grid.rows().enumerate() {
        out.write_all(if y == 0 { b"\n[" } else { b",\n[" })?;
        // Every number is written as three bytes, and the next starts where this one really ends.
        line.resize(3 * row.len(), 0);
        let mut end = 0;
        for &color in row {
            let (tens, ones) = (b'0' + color / 10, b'0' + color % 10);
            let long = color >= 10;
            line[end..end + 3].copy_from_slice(&if long {
                [tens, ones, b',']
            } else {
                [ones, b',', 0]
            });
            end += 2 + usize::from(long);
        }
        line[end - 1] = b']';
        out.write_all(&line[..end])?;
    }
    out.write_all(b"\n]}\n")
}

#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Document {
    colors: u32,
    width: u32,
    height: u32,
    corners: Vec<Vec<u8>>,
}

pub(super) fn read(input: Input<'_>) -> Result<CornerGrid> {
    let name = input.name().to_owned();
    // A shell on Windows redirects output as UTF-16, or with a byte-order mark.
    let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
    let text = BufReader::new(decoder.strip_bom(true).build(input.take(MAX_BYTES)));
    let Document { colors, width, height, corners } =
        serde_json::from_reader(text).map_err(|error| {
            if error.is_io() {
                return Error::Io(error.into());
            }
            Error::input(
                &name,
                format!("not the JSON of `bluetile pack` or `bluetile tiling`: {error}"),
            )
        })?;
    let colors = Colors::new(colors).map_err(|error| Error::input(&name, error))?;
    super::check_size([width, height]).map_err(|error| Error::input(&name, error))?;
    let wraps = corners.len() == height as usize;
    let [columns, rows] = [width, height].map(|side| side as usize + usize::from(!wraps));
    if corners.len() != rows {
        let cause = format!("it has {} rows of corners for a height of {height}", corners.len());
        return Err(Error::input(name, cause));
    }
    for (y, row) in corners.iter().enumerate() {
        if row.len() != columns {
            let cause = format!("row {y} has {} corners, and must have {columns}", row.len());
            return Err(Error::input(name, cause));
        }
        if let Some(color) = row.iter().find(|&&color| u32::from(color) >= colors.get()) {
            let cause = format!("row {y} has colour {color}, and the last is {}", colors.get() - 1);
            return Err(Error::input(name, cause));
        }
    }
    Ok(CornerGrid::from_corners(colors, [width, height], wraps, corners.concat()))
}
