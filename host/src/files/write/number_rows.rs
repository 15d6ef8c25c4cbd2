//! Rows of numbers that are no points in a window, such as samples in many dimensions.

use std::io::Write;

use super::pipeline::{Slot, stream};
use crate::files::{PointFormat, npy_header};
use crate::{Error, Progress, Result};

/// An array of finite numbers that can be had in blocks of whole rows, from any thread.
pub(crate) trait NumberRows: Sync {
    /// The length of each axis. The last is that of a row.
    fn shape(&self) -> Vec<u64>;

    /// The heading of a column.
    fn name(&self, column: usize) -> String;

    fn block_count(&self) -> u64;

    /// Puts the rows of block `index` in place of what `numbers` holds.
    fn block(&self, index: u64, numbers: &mut Vec<f64>);
}

/// Writes numbers that read back exactly.
pub(crate) fn write_rows(
    rows: &dyn NumberRows,
    out: &mut dyn Write,
    format: PointFormat,
    progress: &dyn Progress,
) -> Result<()> {
    let shape = rows.shape();
    let width = shape[shape.len() - 1] as usize;
    let (header, text) = match format {
        PointFormat::Npy => (npy_header("<f8", &shape), None),
        _ if shape.len() > 2 => {
            let message =
                format!("an array with {} axes needs the npy format; write a .npy", shape.len());
            return Err(Error::Argument(message));
        }
        PointFormat::Csv => {
            let names = Vec::from_iter((0..width).map(|column| rows.name(column)));
            ((names.join(",") + "\n").into(), Some(RowText::CSV))
        }
        PointFormat::Dat => (Vec::new(), Some(RowText::DAT)),
        PointFormat::Json => (b"[".into(), Some(RowText::JSON)),
        _ => {
            return Err(Error::Argument(format!(
                "the {} format holds no rows of {width} numbers; write csv, dat, json or npy",
                format.name()
            )));
        }
    };
    let make = |index: u64, slot: &mut Slot| {
        rows.block(index, &mut slot.numbers);
        slot.points = slot.numbers.len() / width;
        slot.bytes.clear();
        match &text {
            Some(text) => {
                slot.numbers.chunks(width).for_each(|row| text.push(row, &mut slot.bytes))
            }
            None => slot.bytes.extend(slot.numbers.iter().flat_map(|number| number.to_le_bytes())),
        }
    };
    progress.start("points", Some(shape[..shape.len() - 1].iter().product()));
    out.write_all(&header)?;
    // JSON has no comma before its first row.
    let mut skip = usize::from(format == PointFormat::Json);
    stream(rows.block_count(), &make, progress, &mut |slot| {
        out.write_all(&slot.bytes[std::mem::take(&mut skip)..])
    })?;
    if format == PointFormat::Json {
        out.write_all(b"\n]\n")?;
    }
    Ok(out.flush()?)
}

/// What stands around and between the numbers of a row.
struct RowText {
    before: &'static [u8],
    between: u8,
    after: u8,
}

impl RowText {
    const CSV: Self = Self { before: b"", between: b',', after: b'\n' };
    const DAT: Self = Self { before: b"", between: b' ', after: b'\n' };
    const JSON: Self = Self { before: b",\n[", between: b',', after: b']' };

    fn push(&self, row: &[f64], bytes: &mut Vec<u8>) {
        let mut digits = zmij::Buffer::new();
        bytes.extend_from_slice(self.before);
        for &number in row {
            bytes.extend_from_slice(digits.format_finite(number).as_bytes());
            bytes.push(self.between);
        }
        bytes.pop();
        bytes.push(self.after);
    }
}
