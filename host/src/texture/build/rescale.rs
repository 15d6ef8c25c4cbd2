//! Scales an image by any factor along each axis, with the cubic of Catmull and Rom.

use crate::files::Image;
use crate::{Progress, Result};

/// The cubic reaches so many pixels of the coarser image.
const REACH: f64 = 2.0;

/// The whole pixels that `image` fills when [`rescaled`], with some slack for rounding.
fn scaled_size(image: &Image, factors: [f64; 2]) -> [u32; 2] {
    [0, 1].map(|axis| ((f64::from(image.size()[axis]) * factors[axis] + 1e-6) as u32).max(1))
}

/// `image`, larger by exactly these `factors` about its top left corner.
pub(super) fn rescaled(image: &Image, factors: [f64; 2], progress: &dyn Progress) -> Result<Image> {
    let (size, channels) = (scaled_size(image, factors), image.channels().count());
    let mut scaled = image.blank(size)?;
    let [columns, rows] = [0, 1].map(|axis| {
        Vec::from_iter((0..size[axis]).map(|pixel| taps(pixel, factors[axis], image.size()[axis])))
    });
    let width = image.size()[0] as usize;
    scaled.fill_rows(progress, &|y, out| {
        let (mut row, mut merged) = (vec![0.0; width * channels], vec![0.0; width * channels]);
        for (y, weight) in (rows[y].0..).zip(&rows[y].1) {
            image.read_levels(y * width, &mut row);
            merged.iter_mut().zip(&row).for_each(|(sum, level)| *sum += weight * level);
        }
        for (pixel, (first, weights)) in out.chunks_exact_mut(channels).zip(&columns) {
            for (channel, out) in pixel.iter_mut().enumerate() {
                let levels = merged[first * channels + channel..].iter().step_by(channels);
                *out = levels.zip(weights).map(|(level, weight)| level * weight).sum();
            }
        }
    })?;
    Ok(scaled)
}

/// The first of the `length` old pixels that a new `pixel` is made of, and their weights.
fn taps(pixel: u32, factor: f64, length: u32) -> (usize, Vec<f32>) {
    let centre = ((f64::from(pixel) + 0.5) / factor - 0.5).clamp(0.0, f64::from(length - 1));
    let width = factor.recip().max(1.0);
    let first = (centre - REACH * width).ceil() as usize;
    let last = ((centre + REACH * width) as usize).min(length as usize - 1);
    let cubic = |old: usize| match (old as f64 - centre).abs() / width {
        t if t < 1.0 => (1.5 * t - 2.5) * t * t + 1.0,
        t => ((2.5 - 0.5 * t) * t - 4.0) * t + 2.0,
    };
    let total: f64 = (first..=last).map(cubic).sum();
    (first, (first..=last).map(|old| (cubic(old) / total) as f32).collect())
}
