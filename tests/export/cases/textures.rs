//! Textures, against `texture render`.

use bluetile::bluetile_core::White;
use bluetile::files::{Channels, Image, Samples};

use crate::common::Scratch;
use crate::export::twin::{Query, Twin, read_png};

/// The side of a tile in pixels.
const TILE: u32 = 8;
/// The queries reach so many pixels each way from the origin.
const REACH: i32 = 64;

/// The pixel of a query in space.
fn voxel(q: Query) -> [i32; 3] {
    [q.cell[0], q.cell[1], q.index.cast_signed()].map(|c| c.rem_euclid(2 * REACH) - REACH)
}

pub(crate) fn textures() -> Vec<Twin> {
    let scratch = Scratch::new();
    let save = |name: &str, size, channels, samples| {
        let image = Image::new(size, channels, Samples::Eight(samples)).unwrap();
        image.write_png(std::fs::File::create(scratch.path(name)).unwrap()).unwrap();
    };
    // As a normal map, it leans by up to 45 degrees.
    let noise = (0..3 * 48 * 48).map(|i| 64 + (White::new(0).sample(i)[0] >> 25) as u8).collect();
    save("noise.png", [48, 48], Channels::Rgb, noise);
    for (color, band) in [0..3, 2..7, 6..9].into_iter().enumerate() {
        let weights = (0..9).map(|x| 255 * u8::from(band.contains(&x))).collect();
        save(&format!("w{color}.png"), [9, 1], Channels::Gray, weights);
    }

    // The middle of the pixel that `voxel` gives, in tiles.
    let (side, reach) = (2 * REACH, REACH as f32 - 0.5);
    let position =
        format!("((vec3f(vec3u(vec2u(q.cell), q.index) % {side}u) - {reach}) / {TILE}.0)");
    let levels = |color: String| format!("vec3u({color}.xyz * 255.0 + 0.5)");
    let twin = |(number, (build, tiling)): (usize, (&str, &str))| {
        scratch.ok(&format!("texture build noise.png --tile {TILE} {build} -o t{number}"));
        let window = format!("--size {side}x{side} --offset -{REACH},-{REACH}");
        let render = read_png(&scratch.ok(&format!("texture render t{number} {window} {tiling}")));
        let texel = |[x, y]: [i32; 2]| {
            let [r, g, b, _] = render.texels[((y + REACH) * side + x + REACH) as usize];
            [r, g, b].map(u32::from)
        };
        let flat = |q: Query| texel([voxel(q)[0], voxel(q)[1]]);
        let (uv, zero) = (format!("{position}.xy"), "vec2f(0.0, 0.0)");
        let twin = Twin::export(&scratch, &format!("texture t{number} {tiling}"))
            .with_atlas(&scratch.read(&format!("t{number}/color.png")))
            // A filter's weights are rounded.
            .within(1)
            .call(&levels(format!("bluetile_texture(atlas, trilinear, {uv})")), flat);
        if number > 0 {
            return twin;
        }
        let surface = format!("atlas, trilinear, {position}, vec3f(-2.0, 3.0, -1.5), 2.0");
        let bent = format!("(bluetile_triplanar_normal({surface}, vec2f(1.0, -0.5)) * 0.5 + 0.5)");
        let given = format!("bluetile_texture_grad(atlas, trilinear, {uv}, {zero}, {zero})");
        twin.call(&levels(given), flat)
            .call(&levels(format!("bluetile_triplanar({surface})")), |q| triplanar(q, texel).0)
            .call(&levels(bent), |q| triplanar(q, texel).1)
    };
    let builds = [
        ("--colors 2", "--seed 5"),
        ("--colors 3", "--method halton"),
        ("--colors 3 --set compact", ""),
        ("--colors 3 --exclude 0,2", "--weights w0.png w1.png w2.png --extent 8x8"),
    ];
    builds.into_iter().enumerate().map(twin).collect()
}

/// The colour and the bent normal, as 8-bit levels, where the normal is (-2, 3, -1.5).
fn triplanar(q: Query, texel: impl Fn([i32; 2]) -> [u32; 3]) -> ([u32; 3], [u32; 3]) {
    let dot = |a: [f64; 3], b: [f64; 3]| (0..3).map(|i| a[i] * b[i]).sum::<f64>();
    let unit = |v: [f64; 3]| v.map(|c| c / dot(v, v).sqrt());
    let (normal, point) = (unit([-2.0, 3.0, -1.5]), voxel(q).map(|c| f64::from(c) + 0.5));
    // Right and up for one who looks at the faces -x, +y and -z.
    let faces = [
        ([0.0, 0.0, 1.0], [0.0, 1.0, 0.0]),
        ([1.0, 0.0, 0.0], [0.0, 0.0, -1.0]),
        ([-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]),
    ];
    let (mut color, mut slope) = ([0.0; 3], [0.0; 3]);
    for ((right, up), along) in faces.into_iter().zip(normal) {
        let found = texel([dot(point, right), -dot(point, up)].map(|c| c.floor() as i32));
        let [x, y, _] = found.map(|level| f64::from(level) / 127.5 - 1.0);
        let (weight, z) = (along * along, (1.0 - x * x - y * y).sqrt());
        for i in 0..3 {
            color[i] += weight * f64::from(found[i]);
            slope[i] += weight * (x * right[i] - 0.5 * y * up[i]) / z;
        }
    }
    let bent = unit([0, 1, 2].map(|i| slope[i] + normal[i] * (1.0 - dot(normal, slope))));
    (color.map(|c| c.round() as u32), bent.map(|c| (127.5 * (c + 1.0)).round() as u32))
}
