//! Points as a vector picture, for the screen or for a pen plotter.

use std::io::Write;

use super::picture::{PictureOptions, View};
use super::{Encoder, PointSource, Rows, pipeline};
use crate::files::markup::escape;
use crate::{Progress, Result};

/// A picture with no width on paper is taken to be plotted this large, along its longer side, or at
/// the 96 pixels to an inch of CSS if that is less.
const SMALLEST_PLOT_MM: f64 = 100.0;
const CSS_PIXELS_PER_MM: f64 = 96.0 / 25.4;

/// The distance between the circles that fill a large dot, in widths of the pen.
const FILL_PITCH: f64 = 0.8;

pub(super) fn write(
    source: &dyn PointSource,
    view: View<'_>,
    options: &PictureOptions,
    out: &mut dyn Write,
    progress: &dyn Progress,
) -> Result<()> {
    let ([width, height], names) = (view.size, source.layout().class_names);
    let layers = names.filter(|_| !options.pen_colors.is_empty());
    let canvas = format!("width=\"{width}\" height=\"{height}\"");
    let size = options.width_mm.map_or(canvas.clone(), |across| {
        let down = across * f64::from(height) / f64::from(width);
        format!("width=\"{}mm\" height=\"{}mm\"", across as f32, down as f32)
    });
    write!(out, "<svg xmlns=\"http://www.w3.org/2000/svg\" ")?;
    if layers.is_some() {
        write!(out, "xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" ")?;
    }
    writeln!(out, "{size} viewBox=\"0 0 {width} {height}\">")?;
    if !options.plotter {
        writeln!(out, "<rect {canvas} fill=\"#fff\"/>")?;
    }
    let pen = |color: &str| {
        let width = 2.0 * view.radius as f32;
        format!(
            "fill=\"none\" stroke=\"{color}\" stroke-width=\"{width}\" stroke-linecap=\"round\""
        )
    };
    if let Some(layers) = layers {
        for (class, name) in layers.iter().enumerate() {
            let (number, color) = (class + 1, hex(options.color(class)));
            let paint = if options.plotter { pen(&color) } else { format!("fill=\"{color}\"") };
            // vpype and AxiDraw take a layer's number from the start of its label.
            let group = format!(
                "id=\"layer{number}\" inkscape:groupmode=\"layer\" inkscape:label=\"{number} {}\" \
                 style=\"mix-blend-mode:multiply\" {paint}",
                escape(name)
            );
            let dots = Dots { only: Some(class as u32), ..Dots::new(view, Some(group), None) };
            pipeline::run(source, &dots, out, progress)?;
        }
    } else {
        let dots = Dots::new(view, options.plotter.then(|| pen("#000")), names);
        pipeline::run(source, &dots, out, progress)?;
    }
    Ok(writeln!(out, "</svg>")?)
}

fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The elements for all dots, or for those of `only` one class.
struct Dots<'a> {
    view: View<'a>,
    /// The attributes of the group around them, if there is one.
    group: Option<String>,
    only: Option<u32>,
    /// The length of a plotter's stroke, in pixels.
    stroke: f64,
    /// What ends the dots of each class, or all dots.
    endings: Vec<String>,
}

impl<'a> Dots<'a> {
    /// With `class_names`, each dot has its class's colour and name.
    fn new(view: View<'a>, group: Option<String>, class_names: Option<&[String]>) -> Self {
        let (options, [width, height]) = (view.options, view.size.map(f64::from));
        let (element, paint) =
            if options.plotter { ("path", "stroke") } else { ("circle", "fill") };
        let class_ending = |(class, name): (usize, &String)| {
            let color = hex(options.color(class));
            format!("\" {paint}=\"{color}\"><title>{}</title></{element}>\n", escape(name))
        };
        let endings = match class_names {
            Some(names) => names.iter().enumerate().map(class_ending).collect(),
            None => vec!["\"/>\n".into()],
        };
        let pixels_per_mm = match options.width_mm {
            Some(across) => width / across,
            None => CSS_PIXELS_PER_MM.max(width.max(height) / SMALLEST_PLOT_MM),
        };
        Self { view, group, only: None, stroke: PictureOptions::STROKE_MM * pixels_per_mm, endings }
    }

    /// The path that inks a dot of `radius`: a stroke, or circles from the middle outwards.
    fn plot(&self, [x, y]: [f64; 2], radius: f64, put: &mut impl FnMut(&str, f64)) {
        let (size, outermost) = (self.view.size.map(f64::from), radius - self.view.radius);
        if outermost < self.stroke {
            // Plotter software crops to the page, which would leave too little of a stroke.
            put("<path d=\"M", (x - 0.5 * self.stroke).min(size[0] - self.stroke).max(0.0));
            put(" ", y.min(size[1] - 0.5 * self.stroke).max(0.5 * self.stroke));
            return put("h", self.stroke);
        }
        // The innermost circle is small enough for the pen to cover its middle.
        let pitch = FILL_PITCH * 2.0 * self.view.radius;
        let circles = (outermost / pitch + 0.5).ceil();
        for circle in 0..circles as usize {
            let radius = outermost * (circle as f64 + 0.5) / (circles - 0.5);
            put(if circle == 0 { "<path d=\"M" } else { "L" }, x + radius);
            put(" ", y);
            for across in [-2.0 * radius, 2.0 * radius] {
                put("a", radius);
                put(" ", radius);
                put(" 0 0 1 ", across);
                put(" ", 0.0);
            }
        }
    }
}

impl Encoder for Dots<'_> {
    fn header(&self) -> Vec<u8> {
        self.group.as_ref().map_or(Vec::new(), |group| format!("<g {group}>\n").into())
    }

    fn encode(&self, rows: Rows<'_>, bytes: &mut Vec<u8>) {
        let (mut digits, usual) =
            (zmij::Buffer::new(), format!("\" r=\"{}", self.view.radius as f32));
        for (index, &point) in rows.xy.iter().enumerate() {
            let class = rows.classes.map_or(0, |classes| classes[index]);
            if self.only.is_some_and(|only| only != class) {
                continue;
            }
            let mut put = |text: &str, number: f64| {
                bytes.extend_from_slice(text.as_bytes());
                // Viewers compute in f32, so further digits would only make the file larger.
                bytes.extend_from_slice(digits.format_finite(number as f32).as_bytes());
            };
            let [x, y] = self.view.to_pixels(point).map(f64::abs);
            let radius = self.view.radius_of(rows.first + index);
            if self.view.options.plotter {
                self.plot([x, y], radius, &mut put);
            } else {
                put("<circle cx=\"", x);
                put("\" cy=\"", y);
                if radius > self.view.radius {
                    put("\" r=\"", radius);
                } else {
                    bytes.extend_from_slice(usual.as_bytes());
                }
            }
            let ending = self.endings.get(class as usize).unwrap_or(&self.endings[0]);
            bytes.extend_from_slice(ending.as_bytes());
        }
    }

    fn footer(&self) -> &'static str {
        if self.group.is_some() { "</g>\n" } else { "" }
    }
}
