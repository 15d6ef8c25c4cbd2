//! Points as a raster picture: antialiased dots whose ink adds up, so that dots far smaller than a
//! pixel still give the right grey.

use std::f64::consts::PI;
use std::io::Write;

use super::picture::View;
use super::{BlockRoom, PointSource};
use crate::files::png::{Pixels, Png};
use crate::job::{check_cancelled, memory};
use crate::{Progress, Result};

/// The dots drawn between two looks at whether the job is cancelled. One may cover many pixels.
const DOTS_PER_LOOK: usize = 16;

/// A dot of a smaller radius, in pixels, is spread over the four nearest.
const SMALL_RADIUS: f64 = 0.6;

pub(super) fn write(
    source: &dyn PointSource,
    view: View<'_>,
    out: &mut dyn Write,
    progress: &dyn Progress,
) -> Result<()> {
    let png = Png { size: view.size, width_mm: view.options.width_mm, progress };
    match source.layout().class_names {
        None => {
            let gray = draw(source, view, &[[1.0]], progress)?;
            png.write(out, Pixels::Gray(&gray))
        }
        Some(names) => {
            let ink = |class| view.options.color(class).map(|level| 1.0 - f32::from(level) / 255.0);
            let inks: Vec<_> = (0..names.len()).map(ink).collect();
            png.write(out, Pixels::Rgb(&draw(source, view, &inks, progress)?))
        }
    }
}

/// The picture's bytes. Each class's ink says how much it darkens each of `N` channels.
fn draw<const N: usize>(
    source: &dyn PointSource,
    view: View<'_>,
    inks: &[[f32; N]],
    progress: &dyn Progress,
) -> Result<Vec<u8>> {
    let pixels = view.size[0] as usize * view.size[1] as usize;
    let mut canvas = memory::filled(pixels, [0f32; N], "the picture")?;
    let mut scratch = BlockRoom::default();
    for block in 0..source.block_count() {
        let rows = source.block(block, &mut scratch);
        for (index, &point) in rows.xy.iter().enumerate() {
            if index % DOTS_PER_LOOK == 0 {
                check_cancelled(progress)?;
            }
            let ink = inks[rows.classes.map_or(0, |classes| classes[index] as usize)];
            cover(
                view.size,
                view.to_pixels(point),
                view.radius_of(rows.first + index),
                |pixel, share| {
                    for (channel, ink) in canvas[pixel].iter_mut().zip(ink) {
                        *channel += ink * share as f32;
                    }
                },
            );
        }
        progress.advance(rows.xy.len() as u64);
    }
    let mut bytes = memory::reserved(N * pixels, "the picture")?;
    bytes.extend(canvas.as_flattened().iter().map(|ink| (255.5 - 255.0 * ink) as u8));
    Ok(bytes)
}

/// Calls `paint` with each pixel that a dot touches and the share of it that the dot covers.
#[inline]
fn cover(size: [u32; 2], center: [f64; 2], radius: f64, mut paint: impl FnMut(usize, f64)) {
    let reach = (radius + 0.5).max(1.0);
    let span = |axis: usize| {
        let end = (center[axis] + reach + 0.5) as usize;
        (center[axis] - reach + 0.5) as usize..end.min(size[axis] as usize)
    };
    // A disk with a one-pixel ramp at its edge has the area π(r² + 1/12); this takes that back.
    let ramp_end = (radius * radius - 1.0 / 12.0).max(0.0).sqrt() + 0.5;
    for y in span(1) {
        let dy = (y as f64 + 0.5 - center[1]).abs();
        for x in span(0) {
            let dx = (x as f64 + 0.5 - center[0]).abs();
            let share = if radius < SMALL_RADIUS {
                PI * radius * radius * (1.0 - dx).max(0.0) * (1.0 - dy).max(0.0)
            } else {
                (ramp_end - (dx * dx + dy * dy).sqrt()).clamp(0.0, 1.0)
            };
            paint(y * size[0] as usize + x, share);
        }
    }
}
