//! Points as a GeoJSON collection of features (RFC 7946), with their classes and columns as properties.

use super::text::{column_names, push_coordinates, push_number};
use super::{Encoder, Layout, Rows};
use crate::ColumnValues;

pub(super) struct GeoJson {
    /// The name of each property, in quotes and with its colon.
    keys: Vec<String>,
    classes: Vec<String>,
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl GeoJson {
    pub(super) fn new(layout: Layout<'_>) -> Self {
        let names = column_names(layout).into_iter().skip(2 + usize::from(layout.has_z));
        let classes =
            layout.class_names.unwrap_or_default().iter().map(|name| quoted(name)).collect();
        Self { keys: names.map(|name| quoted(&name) + ":").collect(), classes }
    }
}

impl Encoder for GeoJson {
    const SEPARATOR_BYTES: usize = 1;

    fn header(&self) -> Vec<u8> {
        br#"{"type":"FeatureCollection","features":["#.into()
    }

    fn encode(&self, rows: Rows<'_>, bytes: &mut Vec<u8>) {
        for index in 0..rows.xy.len() {
            bytes.extend_from_slice(b",\n");
            bytes.extend_from_slice(
                br#"{"type":"Feature","geometry":{"type":"Point","coordinates":["#,
            );
            push_coordinates(rows, index, b',', bytes);
            bytes.extend_from_slice(br#"]},"properties":{"#);
            for (number, key) in self.keys.iter().enumerate() {
                bytes.extend((number > 0).then_some(b','));
                bytes.extend_from_slice(key.as_bytes());
                match rows.classes {
                    Some(classes) if number == 0 => {
                        bytes.extend(self.classes[classes[index] as usize].bytes())
                    }
                    classes => {
                        match &rows.columns[number - usize::from(classes.is_some())].values {
                            ColumnValues::Text(text) => {
                                bytes.extend(quoted(&text[rows.first + index]).bytes())
                            }
                            values => push_number(values, rows.first + index, "null", bytes),
                        }
                    }
                }
            }
            bytes.extend_from_slice(b"}}");
        }
    }

    fn footer(&self) -> &'static str {
        "\n]}\n"
    }
}
