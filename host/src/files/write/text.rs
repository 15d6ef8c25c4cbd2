//! The text formats, with the shortest digits that read back exactly.

use std::io::Write;

use super::{Encoder, Layout, Rows};
use crate::files::{PointFormat, csv_text};
use crate::points::unused_name;
use crate::{Column, ColumnValues};

pub(super) fn push_coordinates(rows: Rows<'_>, index: usize, separator: u8, bytes: &mut Vec<u8>) {
    let mut digits = zmij::Buffer::new();
    let [x, y] = rows.xy[index];
    bytes.extend_from_slice(digits.format_finite(x).as_bytes());
    bytes.push(separator);
    bytes.extend_from_slice(digits.format_finite(y).as_bytes());
    if let Some(z) = rows.z {
        bytes.push(separator);
        bytes.extend_from_slice(digits.format_finite(z[index]).as_bytes());
    }
}

/// Adds the number that point `index` has in a column, or what stands for a `missing` one.
pub(super) fn push_number(values: &ColumnValues, index: usize, missing: &str, bytes: &mut Vec<u8>) {
    if let ColumnValues::Ids(ids) = values {
        // Writing to a vector cannot fail.
        return drop(write!(bytes, "{}", ids[index]));
    }
    let (number, mut digits) = (values.number(index), zmij::Buffer::new());
    let text = if number.is_finite() { digits.format_finite(number) } else { missing };
    let whole = text.strip_suffix(".0").filter(|_| matches!(values, ColumnValues::Indices(_)));
    bytes.extend_from_slice(whole.unwrap_or(text).as_bytes());
}

/// Adds the values that point `index` has in `columns`, each after the separator.
fn push_columns(
    columns: &[Column],
    index: usize,
    separator: u8,
    missing: &str,
    bytes: &mut Vec<u8>,
) {
    for column in columns {
        bytes.push(separator);
        match &column.values {
            ColumnValues::Text(text) if !text[index].is_empty() => {
                bytes.extend_from_slice(csv_text::field(&text[index]).as_bytes());
            }
            values => push_number(values, index, missing, bytes),
        }
    }
}

/// The names of all columns. One that has the name of one before it gets a number.
pub(super) fn column_names(layout: Layout<'_>) -> Vec<String> {
    let own =
        [("x", true), ("y", true), ("z", layout.has_z), ("class", layout.class_names.is_some())];
    let mut names: Vec<String> = own.iter().filter(|own| own.1).map(|own| own.0.into()).collect();
    for column in layout.columns {
        let is_taken = |name: &str| names.iter().any(|taken| taken.eq_ignore_ascii_case(name));
        names.push(unused_name(&column.name, is_taken));
    }
    names
}

fn csv_header(layout: Layout<'_>) -> String {
    Vec::from_iter(column_names(layout).iter().map(|name| csv_text::field(name))).join(",") + "\n"
}

/// One point per line: CSV, and the plain lists of UTK and PSA.
pub(super) struct Lines {
    header: String,
    separator: u8,
    /// Each class's field, with the comma before it.
    class_fields: Vec<String>,
}

impl Lines {
    pub(super) fn new(layout: Layout<'_>, format: PointFormat) -> Self {
        let (header, separator) = match format {
            PointFormat::Csv => (csv_header(layout), b','),
            PointFormat::Psa => (format!("{}\n", layout.count), b' '),
            _ => (String::new(), b' '),
        };
        let names = layout.class_names.unwrap_or_default().iter();
        let class_fields = names.map(|name| format!(",{}", csv_text::field(name))).collect();
        Self { header, separator, class_fields }
    }
}

impl Encoder for Lines {
    fn header(&self) -> Vec<u8> {
        self.header.clone().into()
    }

    fn encode(&self, rows: Rows<'_>, bytes: &mut Vec<u8>) {
        let missing = if self.separator == b',' { "" } else { "nan" };
        for index in 0..rows.xy.len() {
            push_coordinates(rows, index, self.separator, bytes);
            if let Some(classes) = rows.classes {
                bytes.extend_from_slice(self.class_fields[classes[index] as usize].as_bytes());
            }
            push_columns(rows.columns, rows.first + index, self.separator, missing, bytes);
            bytes.push(b'\n');
        }
    }
}

/// An array of arrays, one to a line.
pub(super) struct Json;

impl Encoder for Json {
    const SEPARATOR_BYTES: usize = 1;

    fn header(&self) -> Vec<u8> {
        b"[".into()
    }

    fn encode(&self, rows: Rows<'_>, bytes: &mut Vec<u8>) {
        for index in 0..rows.xy.len() {
            bytes.extend_from_slice(b",\n[");
            push_coordinates(rows, index, b',', bytes);
            push_columns(rows.columns, rows.first + index, b',', "null", bytes);
            bytes.push(b']');
        }
    }

    fn footer(&self) -> &'static str {
        "\n]\n"
    }
}
