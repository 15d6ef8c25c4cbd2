//! A region as pixels: how much of each it covers.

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
