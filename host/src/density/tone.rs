//! How an image's pixels become weights.

use crate::domain::Number;
use crate::files::{Image, Samples};
use crate::{Error, Result};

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

/// A [`Tone`] with adjustments, for [`DensityMap::from_tones`](super::DensityMap::from_tones). By
/// default a pixel weighs its darkness as encoded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ToneCurve {
    /// Whether to measure in linear light, taking the image for sRGB.
    pub linear: bool,
    /// Whether white is the ink and black the paper. Transparent pixels stay paper.
    pub invert: bool,
    /// Pixels lighter than this, from 0 to 1 as encoded, weigh nothing. With `invert` it applies to
    /// the negative. The default, 1, keeps all.
    pub cutoff: f64,
    /// The power to which each weight is raised, from 0.1 to 10. Above 1 it lightens the mid-tones.
    pub gamma: f64,
}

impl From<Tone> for ToneCurve {
    fn from(tone: Tone) -> Self {
        let (linear, invert) = (tone == Tone::LinearDarkness, tone == Tone::Brightness);
        Self { linear, invert, cutoff: 1.0, gamma: 1.0 }
    }
}

impl Default for ToneCurve {
    fn default() -> Self {
        Tone::default().into()
    }
}

impl ToneCurve {
    /// How much an ink of this colour darkens red, green and blue.
    pub(crate) fn darkening_of_ink(&self, color: [u8; 3]) -> [f32; 3] {
        let levels = color.map(|level| f32::from(level) / 255.0);
        levels.map(|level| 1.0 - if self.linear { srgb_to_linear(level) } else { level })
    }
}

/// A curve applied to one image.
pub(crate) struct Weigher<'a> {
    image: &'a Image,
    curve: ToneCurve,
    /// The highest level of a sample.
    white: f32,
    /// The linear light of each level, if the curve asks for it.
    light: Vec<f32>,
}

impl<'a> Weigher<'a> {
    pub(crate) fn new(image: &'a Image, curve: ToneCurve) -> Result<Self> {
        let ranges = [("cutoff", curve.cutoff, 0.0, 1.0), ("gamma", curve.gamma, 0.1, 10.0)];
        for (name, value, low, high) in ranges {
            if !(low..=high).contains(&value) {
                let message =
                    format!("`{name}` must be from {low} to {high}, not {}", Number(value));
                return Err(Error::Argument(message));
            }
        }
        let top = if matches!(image.samples(), Samples::Eight(_)) { 0xff } else { u16::MAX };
        let white = f32::from(top);
        let levels = (0..=top).filter(|_| curve.linear);
        let light = levels.map(|level| srgb_to_linear(f32::from(level) / white)).collect();
        Ok(Self { image, curve, white, light })
    }

    /// The weight of pixel `index`.
    #[inline]
    pub(crate) fn weight(&self, index: usize) -> f32 {
        let [red, green, blue, opacity] = self.image.rgba(index);
        let ink = |color: [f32; 3]| {
            opacity * if self.curve.invert { luma(color) } else { 1.0 - luma(color) }
        };
        let mut weight = ink([red, green, blue]);
        // The slack keeps a pixel that is exactly at the cutoff, however the two are rounded.
        if 1.0 - weight > self.curve.cutoff as f32 + 2.0 * f32::EPSILON {
            return 0.0;
        }
        if self.curve.linear {
            weight = ink([self.light(red), self.light(green), self.light(blue)]);
        }
        self.raised(weight)
    }

    /// What [`weight`](Self::weight) would be for each of red, green and blue alone, with no cutoff.
    pub(crate) fn darkening(&self, index: usize) -> [f32; 3] {
        let [red, green, blue, opacity] = self.image.rgba(index);
        [red, green, blue].map(|level| {
            let level = if self.curve.linear { self.light(level) } else { level };
            self.raised(opacity * if self.curve.invert { level } else { 1.0 - level })
        })
    }

    #[inline]
    fn light(&self, level: f32) -> f32 {
        self.light[(level * self.white + 0.5) as usize]
    }

    #[inline]
    fn raised(&self, weight: f32) -> f32 {
        if self.curve.gamma == 1.0 { weight } else { libm::powf(weight, self.curve.gamma as f32) }
    }

    /// Whether all `count` pixels from `first` on weigh nothing.
    pub(super) fn is_blank(&self, first: usize, count: usize) -> bool {
        let pixel = self.image.pixel_bytes();
        let bytes = &self.image.bytes()[first * pixel..][..count * pixel];
        let are_equal = || bytes[pixel..] == bytes[..bytes.len() - pixel];
        self.weight(first) == 0.0
            && (are_equal() || (first..first + count).all(|index| self.weight(index) == 0.0))
    }
}

/// Rec. 709, in a form that is exact for greys, so that white weighs exactly 0.
#[inline]
pub(crate) fn luma([red, green, blue]: [f32; 3]) -> f32 {
    (green + 0.2126 * (red - green) + 0.0722 * (blue - green)).clamp(0.0, 1.0)
}

pub(crate) fn srgb_to_linear(level: f32) -> f32 {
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
    use crate::DensityMap;
    use crate::files::Channels;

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
