//! Points as a vector picture.

use super::picture::{PictureOptions, View, class_color};
use super::{Encoder, Layout, Rows};
use crate::files::markup::escape;

/// The length of a plotter's stroke, in pixels. Plotter drivers drop paths of no length at all.
const STROKE: &str = "0.01";

#[allow(dead_code)]
pub(super) fn write(
    source: &dyn super::PointSource,
    view: View,
    options: &PictureOptions,
    out: &mut dyn std::io::Write,
    progress: &dyn crate::Progress,
) -> crate::Result<()> {
    super::pipeline::run(source, &Svg::new(source.layout(), view, options), out, progress)
}

pub(super) struct Svg {
    view: View,
    width_mm: Option<f64>,
    plotter: bool,
    /// What follows the position in each class's dots, or in all dots.
    endings: Vec<String>,
}

impl Svg {
    pub(super) fn new(layout: Layout<'_>, view: View, options: &PictureOptions) -> Self {
        let (element, paint, shape) = if options.plotter {
            ("path", "stroke", format!("h{STROKE}\""))
        } else {
            ("circle", "fill", format!("\" r=\"{}\"", view.radius as f32))
        };
        let class_ending = |(class, name): (usize, &String)| {
            let [red, green, blue] = class_color(class as u32);
            let color = format!("#{red:02x}{green:02x}{blue:02x}");
            format!("{shape} {paint}=\"{color}\"><title>{}</title></{element}>\n", escape(name))
        };
        let endings = match layout.class_names {
            Some(names) => names.iter().enumerate().map(class_ending).collect(),
            None => vec![format!("{shape}/>\n")],
        };
        Self { view, width_mm: options.width_mm, plotter: options.plotter, endings }
    }
}

impl Encoder for Svg {
    fn header(&self) -> Vec<u8> {
        let [width, height] = self.view.size;
        let canvas = format!("width=\"{width}\" height=\"{height}\"");
        let size = self.width_mm.map_or(canvas.clone(), |across| {
            let down = across * f64::from(height) / f64::from(width);
            format!("width=\"{}mm\" height=\"{}mm\"", across as f32, down as f32)
        });
        let start = if self.plotter {
            let pen = 2.0 * self.view.radius as f32;
            format!(
                "<g fill=\"none\" stroke=\"#000\" stroke-width=\"{pen}\" stroke-linecap=\"round\">"
            )
        } else {
            format!("<rect {canvas} fill=\"#fff\"/>")
        };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {width} {height}\">\n\
             {start}\n"
        )
        .into()
    }

    fn encode(&self, rows: Rows<'_>, bytes: &mut Vec<u8>) {
        let mut digits = zmij::Buffer::new();
        let [before_x, before_y] =
            if self.plotter { ["<path d=\"M", " "] } else { ["<circle cx=\"", "\" cy=\""] };
        for (index, &point) in rows.xy.iter().enumerate() {
            // Viewers compute in f32, so further digits would only make the file larger.
            let [x, y] = self.view.to_pixels(point).map(|c| c.abs() as f32);
            bytes.extend_from_slice(before_x.as_bytes());
            bytes.extend_from_slice(digits.format_finite(x).as_bytes());
            bytes.extend_from_slice(before_y.as_bytes());
            bytes.extend_from_slice(digits.format_finite(y).as_bytes());
            let class = rows.classes.map_or(0, |classes| classes[index]);
            bytes.extend_from_slice(self.endings[class as usize].as_bytes());
        }
    }

    fn footer(&self) -> &'static str {
        if self.plotter { "</g>\n</svg>\n" } else { "</svg>\n" }
    }
}
