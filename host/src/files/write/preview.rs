//! Points on a mesh as a shaded picture, seen at a slant from above.

use std::io::Write;

use super::picture::{PictureOptions, View, class_color};
use super::{BlockRoom, Layout, PointSource};
use crate::domain::box_tree::bounds_of;
use crate::domain::vector3::{Vector3, add_scaled, cross, dot, length, normalized, sub};
use crate::files::png::{Pixels, write_png};
use crate::job::{check_cancelled, memory};
use crate::{Mesh, Progress, Result, Window};

/// The direction to the eye where y is up, and that to the light as the eye sees it.
const EYE: Vector3 = [0.55, 0.45, 0.7];
const LIGHT: Vector3 = [-0.35, 0.5, 0.79];

/// The colour of the surface in full light, and the share of it that is left in none.
const CLAY: [f64; 3] = [240.0, 232.0, 216.0];
const AMBIENT: f64 = 0.45;

/// The room around the model, as a share of its longer side.
const MARGIN: f64 = 0.03;

/// A picture no larger than this is drawn at twice its size and shrunk, for smooth edges.
const MAX_SMOOTHED: u32 = 2048;

/// The directions that are right, up and towards the eye. Up is y, but z for a surface that mostly
/// faces that way, as a terrain does.
fn camera(mesh: &Mesh) -> [Vector3; 3] {
    let faces = 0..mesh.triangles().len() as u32;
    let facing =
        faces.fold([0.0; 3], |sum, face| add_scaled(sum, mesh.face_area(face), mesh.normal(face)));
    let is_terrain = facing[2].abs() > 0.5 * mesh.area();
    let (eye, up) =
        if is_terrain { ([0.3, -0.6, 0.75], [0.0, 0.0, 1.0]) } else { (EYE, [0.0, 1.0, 0.0]) };
    let (eye, right) = (normalized(eye), normalized(cross(up, eye)));
    [right, cross(eye, right), eye]
}

pub(super) fn write(
    source: &dyn PointSource,
    mesh: &Mesh,
    options: &PictureOptions,
    out: &mut dyn Write,
    progress: &dyn Progress,
) -> Result<()> {
    let (axes, origin) = (camera(mesh), mesh.bounds()[0]);
    let seen = |point: Vector3| axes.map(|axis| dot(sub(point, origin), axis));
    let faces = || (0..mesh.triangles().len() as u32).filter(|&face| mesh.face_area(face) > 0.0);
    let [low, high] = bounds_of(faces().flat_map(|face| mesh.corners(face).map(seen)));
    let room = MARGIN * (high[0] - low[0]).max(high[1] - low[1]);
    let window = Window::new([low[0] - room, low[1] - room], [high[0] + room, high[1] + room])?;
    let view = View::new(Layout { window, ..source.layout() }, options)?;
    view.check_raster()?;
    let fine = if view.size[0].max(view.size[1]) <= MAX_SMOOTHED { 2 } else { 1 };
    let size = view.size.map(|side| side as usize * fine);
    let per_unit = size[0].max(size[1]) as f64 / window.size()[0].max(window.size()[1]);
    let to_canvas = |point: Vector3| {
        let [x, y, depth] = seen(point);
        let [x, y] = view.to_pixels([x, y]).map(|at| at * fine as f64);
        [x, y, depth * per_unit]
    };
    let pixels = memory::filled(size[0] * size[1], (f32::MIN, [255; 3]), "the picture")?;
    let mut canvas = Canvas { size, pixels };
    for face in faces() {
        check_cancelled(progress)?;
        let light = dot(axes.map(|axis| dot(mesh.normal(face), axis)), LIGHT).abs();
        let color = CLAY.map(|level| (level * (AMBIENT + (1.0 - AMBIENT) * light)) as u8);
        canvas.triangle(mesh.corners(face).map(to_canvas), color);
    }
    let mut scratch = BlockRoom::default();
    for block in 0..source.block_count() {
        check_cancelled(progress)?;
        let rows = source.block(block, &mut scratch);
        for (index, &[x, y]) in rows.xy.iter().enumerate() {
            let color = rows.classes.map_or([24; 3], |classes| class_color(classes[index]));
            let centre = to_canvas([x, y, rows.z.map_or(0.0, |z| z[index])]);
            canvas.ball(centre, (view.radius * fine as f64).max(0.75), color);
        }
        progress.advance(rows.xy.len() as u64);
    }
    write_png(out, view.size, Pixels::Rgb(&canvas.shrunk(fine)))
}

struct Canvas {
    size: [usize; 2],
    /// How near to the eye each is, and its colour.
    pixels: Vec<(f32, [u8; 3])>,
}

impl Canvas {
    /// Paints the pixels in a box to which `depth` gives one that is nearer than they are.
    fn paint(
        &mut self,
        [low, high]: [Vector3; 2],
        color: [u8; 3],
        depth: impl Fn(f64, f64) -> Option<f64>,
    ) {
        let span = |axis: usize| {
            (low[axis] + 0.5) as usize..self.size[axis].min((high[axis] + 0.5) as usize)
        };
        let (columns, rows) = (span(0), span(1));
        for y in rows {
            for x in columns.clone() {
                let pixel = &mut self.pixels[y * self.size[0] + x];
                match depth(x as f64 + 0.5, y as f64 + 0.5) {
                    Some(depth) if depth as f32 > pixel.0 => *pixel = (depth as f32, color),
                    _ => {}
                }
            }
        }
    }

    fn triangle(&mut self, [a, b, c]: [Vector3; 3], color: [u8; 3]) {
        let (first, second) = (sub(b, a), sub(c, a));
        let inverse = cross(first, second)[2].recip();
        self.paint(bounds_of([a, b, c]), color, |x, y| {
            let offset = [x - a[0], y - a[1], 0.0];
            let (u, v) = (cross(offset, second)[2] * inverse, cross(first, offset)[2] * inverse);
            (u >= 0.0 && v >= 0.0 && u + v <= 1.0).then(|| a[2] + u * first[2] + v * second[2])
        });
    }

    fn ball(&mut self, centre: Vector3, radius: f64, color: [u8; 3]) {
        self.paint([-radius, radius].map(|side| centre.map(|at| at + side)), color, |x, y| {
            let off = length([x - centre[0], y - centre[1], 0.0]);
            (off <= radius).then(|| centre[2] + (radius * radius - off * off).sqrt())
        });
    }

    /// The means of squares of `side` pixels.
    fn shrunk(&self, side: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        for rows in self.pixels.chunks(side * self.size[0]) {
            for x in (0..self.size[0]).step_by(side) {
                let square = || rows.chunks(self.size[0]).flat_map(|row| &row[x..x + side]);
                let sum = |channel: usize| {
                    square().map(|pixel| usize::from(pixel.1[channel])).sum::<usize>()
                };
                bytes.extend([0, 1, 2].map(|channel| (sum(channel) / (side * side)) as u8));
            }
        }
        bytes
    }
}
