//! Points as the vertices of a binary PLY file.

use std::fmt::Write;

use super::text::column_names;
use super::{Encoder, Layout, Rows};
use crate::ColumnValues;
use crate::files::read::CLASS_COMMENT;

/// Points in the plane get a z of 0, which readers expect. A class is a number that the header names.
pub(super) struct Ply<'a>(pub(super) Layout<'a>);

impl Encoder for Ply<'_> {
    fn header(&self) -> Vec<u8> {
        let mut text = String::from("ply\nformat binary_little_endian 1.0\n");
        for (class, name) in self.0.class_names.unwrap_or_default().iter().enumerate() {
            _ = writeln!(text, "{CLASS_COMMENT}{class} {}", name.replace(char::is_control, " "));
        }
        _ = writeln!(text, "element vertex {}", self.0.count);
        let own = [false; 3].into_iter().chain(self.0.class_names.map(|_| true));
        let are_whole =
            self.0.columns.iter().map(|column| matches!(column.values, ColumnValues::Indices(_)));
        for (name, is_whole) in
            column_names(Layout { has_z: true, ..self.0 }).iter().zip(own.chain(are_whole))
        {
            let name = name.replace(|letter: char| !letter.is_ascii_graphic(), "_");
            _ = writeln!(text, "property {} {name}", if is_whole { "uint" } else { "double" });
        }
        (text + "end_header\n").into()
    }

    fn encode(&self, rows: Rows<'_>, bytes: &mut Vec<u8>) {
        for (index, &[x, y]) in rows.xy.iter().enumerate() {
            let position = [x, y, rows.z.map_or(0.0, |z| z[index])];
            bytes.extend_from_slice(position.map(f64::to_le_bytes).as_flattened());
            bytes.extend(rows.classes.into_iter().flat_map(|classes| classes[index].to_le_bytes()));
            for column in rows.columns {
                match &column.values {
                    ColumnValues::Indices(own) => {
                        bytes.extend(own[rows.first + index].to_le_bytes())
                    }
                    values => bytes.extend(values.number(rows.first + index).to_le_bytes()),
                }
            }
        }
    }
}
