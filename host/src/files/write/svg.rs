//! Points as a vector picture.

use super::picture::{View, class_color};
use super::{Encoder, Layout, Rows};
use crate::files::markup::escape;

pub(super) struct Svg {
    view: View,
    /// What follows the position in each class's circles, or in all circles.
    endings: Vec<String>,
}

impl Svg {
    pub(super) fn new(layout: Layout<'_>, view: View) -> Self {
        let radius = view.radius as f32;
        let class_ending = |(class, name): (usize, &String)| {
            let [red, green, blue] = class_color(class as u32);
            let fill = format!("#{red:02x}{green:02x}{blue:02x}");
            format!("\" r=\"{radius}\" fill=\"{fill}\"><title>{}</title></circle>\n", escape(name))
        };
        let endings = match layout.class_names {
            Some(names) => names.iter().enumerate().map(class_ending).collect(),
            None => vec![format!("\" r=\"{radius}\"/>\n")],
        };
        Self { view, endings }
    }
}

impl Encoder for Svg {
    fn header(&self) -> Vec<u8> {
        let [width, height] = self.view.size;
        let size = format!("width=\"{width}\" height=\"{height}\"");
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {width} {height}\">\n\
             <rect {size} fill=\"#fff\"/>\n"
        )
        .into()
    }

    fn encode(&self, rows: Rows<'_>, bytes: &mut Vec<u8>) {
        let mut digits = zmij::Buffer::new();
        for (index, &point) in rows.xy.iter().enumerate() {
            // Viewers compute in f32, so further digits would only make the file larger.
            let [x, y] = self.view.to_pixels(point).map(|c| c.abs() as f32);
            bytes.extend_from_slice(b"<circle cx=\"");
            bytes.extend_from_slice(digits.format_finite(x).as_bytes());
            bytes.extend_from_slice(b"\" cy=\"");
            bytes.extend_from_slice(digits.format_finite(y).as_bytes());
            let class = rows.classes.map_or(0, |classes| classes[index]);
            bytes.extend_from_slice(self.endings[class as usize].as_bytes());
        }
    }

    fn footer(&self) -> &'static str {
        "</svg>\n"
    }
}
