//! Renders soft shadows and depth of field with four samples per pixel: white noise on the left,
//! and `SobolScreen` on the right.
//!
//! `cargo run --example render > render.png`

use std::array::from_fn;

use bluetile::bluetile_core::sobol::SobolScreen;
use bluetile::bluetile_core::{White, warp};
use bluetile::files::{Channels, Image, Samples};

type Vector = [f32; 3];

const SIZE: [i32; 2] = [440, 330];
const SAMPLES: u32 = 4;
/// The centres of balls of radius 1, on the floor y = 0.
const BALLS: [Vector; 3] = [[-1.5, 1.0, 5.5], [0.6, 1.0, 8.5], [3.6, 1.0, 14.0]];
const FOCUS: f32 = 8.0;
const LENS_RADIUS: f32 = 0.25;
/// The cosine of the light's angular radius.
const LIGHT_COSINE: f32 = 0.93;
/// Three axes at right angles, of which the last points to the light.
const LIGHT_AXES: [Vector; 3] = [[0.0, 0.0, 1.0], [0.8, 0.6, 0.0], [-0.6, 0.8, 0.0]];

fn dot(a: Vector, b: Vector) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The nearest point that a ray hits, and the normal there.
fn trace(from: Vector, along: Vector) -> Option<(Vector, Vector)> {
    let at = |distance: f32| -> Vector { from_fn(|i| from[i] + distance * along[i]) };
    let balls = BALLS.map(|centre| {
        let to = from_fn(|i| centre[i] - from[i]);
        let middle = dot(to, along) / dot(along, along);
        let distance = middle - (middle * middle - (dot(to, to) - 1.0) / dot(along, along)).sqrt();
        (distance, from_fn(|i| at(distance)[i] - centre[i]))
    });
    let floor = (-from[1] / along[1], [0.0, 1.0, 0.0]);
    let hits = balls.into_iter().chain([floor]).filter(|hit| (1e-3..1e3).contains(&hit.0));
    hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(distance, normal)| (at(distance), normal))
}

/// The light along one path. `draw(group)` gives it four numbers from 0 to 1.
fn path([x, y]: [i32; 2], draw: impl Fn(u32) -> [f32; 4]) -> f32 {
    // The first two dimensions of a group are the best, so the light and the lens each get such a
    // pair.
    let ([light_u, light_v, ..], [lens_u, lens_v, pixel_u, pixel_v]) = (draw(0), draw(1));
    let lens = warp::disk([lens_u, lens_v]).map(|c| LENS_RADIUS * c);
    let [right, down] = [x as f32 + pixel_u, y as f32 + pixel_v].map(|c| c / SIZE[0] as f32);
    let along = [(right - 0.5) * FOCUS - lens[0], (0.15 - down) * FOCUS - lens[1], FOCUS];
    let Some((point, normal)) = trace([lens[0], 2.6 + lens[1], 0.0], along) else { return 0.8 };
    let cone = warp::cone([light_u, light_v], LIGHT_COSINE);
    let to_light = from_fn(|i| dot(cone, LIGHT_AXES.map(|axis| axis[i])));
    let lit = trace(point, to_light).map_or(dot(normal, to_light).max(0.0), |_| 0.0);
    0.04 + 0.75 * lit
}

fn main() -> bluetile::Result<()> {
    let screen = SobolScreen::new(0, SAMPLES);
    let white = |[x, y]: [i32; 2], index: u32, group: u32| {
        let noise = White::new((y * SIZE[0] + x) as u32);
        let [[a, b], [c, d]] = [0, 1].map(|half| noise.sample(4 * index + 2 * group + half));
        [a, b, c, d].map(|word| (word >> 8) as f32 / (1 << 24) as f32)
    };
    let ours = |pixel, index, group| screen.sample4_f32(pixel, index, group);
    let samplers: [&dyn Fn(_, _, _) -> _; 2] = [&white, &ours];

    let mut grays = Vec::new();
    for (y, sampler) in (0..SIZE[1]).flat_map(|y| samplers.map(|sampler| (y, sampler))) {
        for pixel in (0..SIZE[0]).map(|x| [x, y]) {
            let paths = (0..SAMPLES).map(|index| path(pixel, |group| sampler(pixel, index, group)));
            grays.push((255.0 * (paths.sum::<f32>() / SAMPLES as f32).powf(1.0 / 2.2)) as u8);
        }
    }
    let size = [2 * SIZE[0] as u32, SIZE[1] as u32];
    Image::new(size, Channels::Gray, Samples::Eight(grays))?.write_png(std::io::stdout().lock())
}
