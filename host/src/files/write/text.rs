//! The text formats, with the shortest digits that read back exactly.

use super::{Encoder, Layout, Rows};
use crate::files::{PointFormat, csv_text};

fn push_coordinates(rows: Rows<'_>, index: usize, separator: u8, bytes: &mut Vec<u8>) {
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

/// One point per line: CSV, and the plain lists of UTK and PSA.
pub(super) struct Lines {
    header: String,
    separator: u8,
    /// Each class's field, with the comma before it.
    class_fields: Vec<String>,
}

impl Lines {
    pub(super) fn new(layout: Layout<'_>, format: PointFormat) -> Self {
        let z = if layout.has_z { ",z" } else { "" };
        let class = if layout.class_names.is_some() { ",class" } else { "" };
        let (header, separator) = match format {
            PointFormat::Csv => (format!("x,y{z}{class}\n"), b','),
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
        for index in 0..rows.xy.len() {
            push_coordinates(rows, index, self.separator, bytes);
            if let Some(classes) = rows.classes {
                bytes.extend_from_slice(self.class_fields[classes[index] as usize].as_bytes());
            }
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
            bytes.push(b']');
        }
    }

    fn footer(&self) -> &'static str {
        "\n]\n"
    }
}
