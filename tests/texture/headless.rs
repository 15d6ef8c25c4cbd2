//! Draws an expression with an exported WGSL shader.

use super::pictures::Plane;
use crate::export::device::{Gpu, Rgba};

/// The red, green and blue of a square of `side` pixels, each the value of `color`: a WGSL
/// expression of `pixel`, `atlas` and `trilinear`. Levels go from 0 to 255, and are not rounded.
/// The atlas has ordinary mipmaps, and repeats.
pub(super) fn draw_rgb(
    gpu: &Gpu,
    shader: &str,
    color: &str,
    atlas: [&Plane; 3],
    side: u32,
) -> [Plane; 3] {
    const STEPS_PER_LEVEL: f64 = 256.0;
    let source = format!(
        "{shader}
        @fragment fn paint(@builtin(position) position: vec4f) -> @location(0) vec4u {{
            let pixel = position.xy;
            return vec4u(saturate({color}) * 255.0 * {STEPS_PER_LEVEL:?} + 0.5);
        }}"
    );
    let halve = |level: &[Plane; 3]| {
        let is_last = level[0].width.min(level[0].height()) == 1;
        (!is_last).then(|| level.each_ref().map(|plane| plane.shrunk(2)))
    };
    let interleave = |level: [Plane; 3]| {
        let texel = |i| [0, 1, 2, 2].map(|channel| f64::round(level[channel].levels[i]) as u8);
        let texels = (0..level[0].levels.len()).map(texel).collect();
        Rgba { width: level[0].width as u32, texels }
    };
    let mipmaps: Vec<_> =
        std::iter::successors(Some(atlas.map(Plane::clone)), halve).map(interleave).collect();
    let pixels = gpu.draw(&source, &[], &mipmaps, [side; 2]);
    [0, 1, 2].map(|channel| Plane {
        width: side as usize,
        levels: pixels.iter().map(|pixel| f64::from(pixel[channel]) / STEPS_PER_LEVEL).collect(),
    })
}

/// The same in grey, and in whole levels.
pub(super) fn draw(gpu: &Gpu, shader: &str, color: &str, atlas: &Plane, side: u32) -> Plane {
    let [Plane { width, levels }, ..] = draw_rgb(gpu, shader, color, [atlas; 3], side);
    Plane { width, levels: levels.into_iter().map(f64::round).collect() }
}
