//! A region as pixels: how much of each it covers, and from that how it overlaps itself.

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use super::Region;
use crate::job::memory;
use crate::{Result, Window};

/// A share this near to none or all of a pixel differs from it only by rounding.
const ROUNDING: f32 = 1e-4;

impl Region {
    /// The share that the region covers of each pixel of `window`, which holds it, with the lowest
    /// row first. Each edge adds the area to its right, and the rows are then summed up.
    pub(crate) fn coverage(&self, window: Window, size: [usize; 2]) -> Result<Vec<f32>> {
        let [width, height] = size;
        let mut shares = memory::filled(width * height, 0f32, "the region's pixels")?;
        let to_pixels = |point: [f64; 2]| {
            let share = |axis: usize| (point[axis] - window.min()[axis]) / window.size()[axis];
            [0, 1].map(|axis| share(axis).clamp(0.0, 1.0) * size[axis] as f64)
        };
        for [a, b] in self.0.outline.edges.iter().map(|edge| edge.map(to_pixels)) {
            let ([low, high], sign) = if a[1] < b[1] { ([a, b], -1.0) } else { ([b, a], 1.0) };
            let x_at = |y: f64| low[0] + (y - low[1]) / (high[1] - low[1]) * (high[0] - low[0]);
            for row in (low[1] as usize..high[1].ceil() as usize).filter(|_| low[1] < high[1]) {
                let (bottom, top) = (low[1].max(row as f64), high[1].min(row as f64 + 1.0));
                let (left, right) = (x_at(bottom).min(x_at(top)), x_at(bottom).max(x_at(top)));
                let line = &mut shares[row * width..][..width];
                for column in left as usize..width.min(right as usize + 1) {
                    let (from, to) = (left.max(column as f64), right.min(column as f64 + 1.0));
                    let part = if left < right { (to - from) / (right - left) } else { 1.0 };
                    let (rise, before) =
                        (sign * part * (top - bottom), from.midpoint(to) - column as f64);
                    line[column] += (rise * (1.0 - before)) as f32;
                    if let Some(next) = line.get_mut(column + 1) {
                        *next += (rise * before) as f32;
                    }
                }
            }
        }
        for line in shares.chunks_mut(width) {
            let mut sum = 0.0;
            for share in line {
                sum += *share;
                *share = if sum < ROUNDING {
                    0.0
                } else if sum > 1.0 - ROUNDING {
                    1.0
                } else {
                    sum
                };
            }
        }
        Ok(shares)
    }
}

/// The share of a region that is still in it after a shift: its set covariance.
#[derive(Clone)]
pub(crate) struct Overlaps {
    pixels_per_unit: [f64; 2],
    /// By the shift in pixels, which wraps, with y running fastest.
    shares: Vec<f32>,
}

/// The pixels along each side of the bounds, and of a square in which no shift wraps onto another.
const PIXELS: usize = 512;
const SIDE: usize = 2 * PIXELS;

impl Overlaps {
    pub(super) fn new(region: &Region) -> Self {
        let bounds = region.bounds();
        let coverage = region.coverage(bounds, [PIXELS; 2]).unwrap_or_default();
        let mut values = vec![Complex64::ZERO; SIDE * SIDE];
        for (pixel, &share) in coverage.iter().enumerate() {
            values[pixel % PIXELS * SIDE + pixel / PIXELS] = f64::from(share).into();
        }
        let fft = FftPlanner::new().plan_fft_forward(SIDE);
        // The autocorrelation is the transform of the power, and is even, so forward will do.
        for _ in 0..2 {
            fft.process(&mut values);
            (0..SIDE).for_each(|a| (0..a).for_each(|b| values.swap(a * SIDE + b, b * SIDE + a)));
            fft.process(&mut values);
            values.iter_mut().for_each(|value| *value = value.norm_sqr().into());
        }
        let whole = values[0].re.max(f64::MIN_POSITIVE);
        let shares = values.iter().map(|value| (value.re / whole).sqrt() as f32).collect();
        Self { pixels_per_unit: bounds.size().map(|side| PIXELS as f64 / side), shares }
    }

    pub(crate) fn at(&self, shift: [f64; 2]) -> f64 {
        let [(x, u), (y, v)] = [0, 1].map(|axis| {
            let at = shift[axis] * self.pixels_per_unit[axis] + SIDE as f64;
            (at as usize, at.fract())
        });
        let share = |x: usize, y: usize| f64::from(self.shares[x % SIDE * SIDE + y % SIDE]);
        let along = |x: usize| (1.0 - v) * share(x, y) + v * share(x, y + 1);
        (1.0 - u) * along(x) + u * along(x + 1)
    }
}
