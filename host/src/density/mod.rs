//! The one density map: how much of something there is, pixel by pixel, over a rectangle.

use rayon::prelude::*;

use crate::files::Image;
use crate::{Error, Result, limits};

/// How an image's pixels become weights. A transparent pixel weighs nothing in any of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    /// Black is 1 and white is 0, in the values as encoded.
    #[default]
    Darkness,
    /// Black is 1 and white is 0, in linear light, taking the image for sRGB.
    LinearDarkness,
    /// White is 1 and black is 0, in the values as encoded.
    Brightness,
}

/// A grid of weights that are finite and not negative. A job stretches it over its window, with
/// row 0 at the lower y edge.
///
/// ```
/// let ramp = bluetile::DensityMap::new([2, 1], vec![1.0, 3.0])?;
/// assert_eq!((ramp.at([0.9, 0.5]), ramp.mean()), (3.0, 2.0));
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct DensityMap {
    size: [u32; 2],
    weights: Vec<f32>,
}

impl DensityMap {
    /// A map of `size` pixels, width first, from its weights row by row.
    ///
    /// # Errors
    ///
    /// Unless there is one finite weight of at least 0 for each of 1 to [`limits::MAX_PIXELS`]
    /// pixels.
    pub fn new(size: [u32; 2], weights: Vec<f32>) -> Result<Self> {
        let ([width, height], found) = (size.map(u64::from), weights.len() as u64);
        limits::check_pixels(width, height)?;
        if found == 0 || found != width * height {
            let message = format!("{found} weights do not make a density map of {width}x{height}");
            return Err(Error::Argument(message));
        }
        if let Some(weight) = weights.iter().find(|weight| !(0.0..f32::INFINITY).contains(*weight))
        {
            let message = format!("a density must be finite and at least 0, not {weight}");
            return Err(Error::Argument(message));
        }
        Ok(Self { size, weights })
    }

    /// The weights of an image. Its top row becomes row 0, which suits pixel coordinates; where y
    /// points up, follow with [`flipped`](Self::flipped).
    pub fn from_image(image: &Image, tone: Tone) -> Self {
        let weight = |index| {
            let [red, green, blue, opacity] = image.rgba(index);
            let mut color = [red, green, blue];
            if tone == Tone::LinearDarkness {
                color = color.map(srgb_to_linear);
            }
            // Rec. 709, in a form that is exact for greys, so that white weighs exactly 0.
            let [red, green, blue] = color;
            let luma = (green + 0.2126 * (red - green) + 0.0722 * (blue - green)).clamp(0.0, 1.0);
            opacity * if tone == Tone::Brightness { luma } else { 1.0 - luma }
        };
        let [width, height] = image.size().map(|side| side as usize);
        let weights = (0..width * height).into_par_iter().map(weight).collect();
        Self { size: image.size(), weights }
    }

    /// The map upside down.
    #[must_use]
    pub fn flipped(mut self) -> Self {
        self.weights.reverse();
        self.weights.chunks_exact_mut(self.size[0] as usize).for_each(<[f32]>::reverse);
        self
    }

    /// The width and the height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The weights, row by row.
    pub fn weights(&self) -> &[f32] {
        &self.weights
    }

    /// The mean weight.
    pub fn mean(&self) -> f64 {
        self.weights.iter().map(|&weight| f64::from(weight)).sum::<f64>()
            / self.weights.len() as f64
    }

    /// The weight of the pixel at `place`, where the map covers the unit square. Outside it, the
    /// nearest pixel counts.
    #[inline]
    pub fn at(&self, place: [f64; 2]) -> f32 {
        let size = self.size.map(|side| side as usize);
        let [x, y] = [0, 1].map(|i| ((place[i] * size[i] as f64) as usize).min(size[i] - 1));
        self.weights[y * size[0] + x]
    }

    /// Refuses a map that leaves no place for a point.
    pub(crate) fn check_not_blank(&self) -> Result<()> {
        if self.weights.iter().all(|&weight| weight == 0.0) {
            let cause = "it is all white or transparent, which leaves no place for a point";
            return Err(Error::input("the density image", cause));
        }
        Ok(())
    }
}

impl std::fmt::Debug for DensityMap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "DensityMap({}x{})", self.size[0], self.size[1])
    }
}

fn srgb_to_linear(level: f32) -> f32 {
    if level <= 0.04045 {
        level / 12.92
    } else {
        // Measured from white, so that white stays exactly 1.
        libm::powf(1.0 - (1.0 - level) / 1.055, 2.4)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::{Channels, Samples};

    #[test]
    fn white_and_transparent_pixels_weigh_exactly_nothing() {
        let pixels = [[255, 255, 255, 255], [0, 0, 0, 0], [0, 0, 0, 255], [188, 188, 188, 255]];
        let image = Image::new([2, 2], Channels::Rgba, Samples::Eight(pixels.concat())).unwrap();
        // sRGB 188 is half of white's light.
        for (tone, gray) in [(Tone::Darkness, 67.0 / 255.0), (Tone::LinearDarkness, 0.497)] {
            let map = DensityMap::from_image(&image, tone);
            assert_eq!(map.weights()[..3], [0.0, 0.0, 1.0]);
            assert!((map.weights()[3] - gray).abs() < 1e-3);
            assert_eq!(map.flipped().at([0.0, 0.0]), 1.0);
        }
    }
}
