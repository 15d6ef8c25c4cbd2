//! A spectrum drawn as an image, with zero frequency in the middle.

use crate::files::Image;
use crate::{DensityMap, Error, Result, Tone};

/// Larger images are averaged down to this many cells a side, more than any fit resolves.
const MAX_SIDE: usize = 512;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Picture {
    /// Row 0 is the lowest frequency in y.
    brightness: DensityMap,
    /// The brightness of the border, which stands for a power of 1.
    unit: f64,
    /// The frequencies at the right edge and at the top.
    corner: [f64; 2],
}

impl Picture {
    /// `range` is the frequency at the middle of the nearer edges.
    pub(super) fn new(image: &Image, range: f64, name: &str) -> Result<Self> {
        if !(0.25..=4.0).contains(&range) {
            let message = format!("a spectrum image's range must be from 0.25 to 4, not {range}");
            return Err(Error::Argument(message));
        }
        let [width, height] = image.size().map(|side| side as usize);
        if width.min(height) < 8 || width.max(height) > 4 * width.min(height) {
            let cause = "a spectrum image must be at least 8 pixels a side, and about square";
            return Err(Error::input(name, cause));
        }
        let full = DensityMap::from_image(image, Tone::Brightness).flipped();
        let corner = [width, height].map(|side| range * side as f64 / width.min(height) as f64);
        let [columns, rows] = [width, height].map(|side| side.min(MAX_SIDE));
        let mut cells = vec![[0.0; 2]; columns * rows];
        for (index, &weight) in full.weights().iter().enumerate() {
            let (x, y) = (index % width * columns / width, index / width * rows / height);
            let [sum, count] = &mut cells[y * columns + x];
            (*sum, *count) = (*sum + f64::from(weight), *count + 1.0);
        }
        let weights: Vec<f32> = cells.iter().map(|[sum, count]| (sum / count) as f32).collect();
        let outer = |at: usize, side: usize| at.min(side - 1 - at) <= side / 32;
        let on_border =
            |index: &usize| outer(index % columns, columns) || outer(index / columns, rows);
        let border = || (0..weights.len()).filter(on_border).map(|index| f64::from(weights[index]));
        let unit = border().sum::<f64>() / border().count() as f64;
        if unit < 1e-3 {
            let cause = "its border is black, but stands for the power of 1 that every spectrum \
                         ends in; draw on grey";
            return Err(Error::input(name, cause));
        }
        Ok(Self {
            brightness: DensityMap::new([columns as u32, rows as u32], weights)?,
            unit,
            corner,
        })
    }

    /// The mean of the two opposite pixels, since every spectrum is even.
    pub(super) fn power(&self, frequency: [f64; 2]) -> f64 {
        if (0..2).any(|axis| frequency[axis].abs() >= self.corner[axis]) {
            return 1.0;
        }
        let side = |sign: f64| {
            let place = [0, 1].map(|axis| 0.5 + 0.5 * sign * frequency[axis] / self.corner[axis]);
            f64::from(self.brightness.at(place))
        };
        0.5 * (side(1.0) + side(-1.0)) / self.unit
    }

    pub(super) fn extent(&self) -> f64 {
        libm::hypot(self.corner[0], self.corner[1])
    }
}
