//! The tones that an image is dithered to, and the image in them.

use bluetile_core::mask::Levels;

use super::palette::Palette;
use crate::files::{Channels, Image, Samples};

/// What a pixel can be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tones {
    /// Evenly spaced greys from black to white.
    Gray(Levels),
    /// Evenly spaced levels of red, of green and of blue.
    Rgb([Levels; 3]),
    /// Any colours.
    Palette(Palette),
}

/// Black and white.
impl Default for Tones {
    fn default() -> Self {
        Self::Gray(Levels::TWO)
    }
}

impl Tones {
    /// The codes that make up one pixel.
    pub(super) fn codes_per_pixel(&self) -> usize {
        if matches!(self, Self::Rgb(_)) { 3 } else { 1 }
    }

    /// The channels that show them.
    pub(super) fn channels(&self) -> Channels {
        if matches!(self, Self::Gray(_)) { Channels::Gray } else { Channels::Rgb }
    }

    /// Appends the 8-bit samples that `codes` stand for.
    pub(super) fn append_samples(&self, codes: &[u8], samples: &mut Vec<u8>) {
        match self {
            Self::Gray(levels) => samples.extend(codes.iter().map(value_of(*levels))),
            Self::Rgb(levels) => {
                let [red, green, blue] = levels.map(value_of);
                let pixels = codes.as_chunks().0.iter();
                samples.extend(pixels.flat_map(|[r, g, b]| [red(r), green(g), blue(b)]));
            }
            Self::Palette(palette) => {
                samples.extend(codes.iter().flat_map(|&code| palette.colors()[usize::from(code)]));
            }
        }
    }
}

/// The 8-bit value nearest to each level.
pub(super) fn value_of(levels: Levels) -> impl Fn(&u8) -> u8 {
    // In 2⁻¹⁶, and rounded up so that halves go up as well.
    let step = (255u32 << 16).div_ceil(levels.get() - 1);
    move |&level| ((u32::from(level) * step + (1 << 15)) >> 16) as u8
}

/// An image in few tones, which [`dither`](super::dither()) makes.
#[derive(Clone, PartialEq, Eq)]
pub struct Dithered {
    pub(super) size: [u32; 2],
    pub(super) tones: Tones,
    pub(super) codes: Vec<u8>,
}

impl Dithered {
    /// The width and the height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Each pixel's level, three levels, or place in the palette, row by row from the top.
    pub fn codes(&self) -> &[u8] {
        &self.codes
    }

    /// How it looks, in 8-bit grey or RGB.
    pub fn to_image(&self) -> Image {
        let mut samples = Vec::new();
        self.tones.append_samples(&self.codes, &mut samples);
        Image::new(self.size, self.tones.channels(), Samples::Eight(samples))
            .expect("it has the size of the image that it was made from")
    }

    /// The codes of row `y`.
    pub(super) fn row(&self, y: usize) -> &[u8] {
        let length = self.size[0] as usize * self.tones.codes_per_pixel();
        &self.codes[y * length..][..length]
    }
}

impl std::fmt::Debug for Dithered {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Dithered({}x{}, {:?})", self.size[0], self.size[1], self.tones)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_level_has_the_nearest_value() {
        for last in 1..=255u8 {
            let value = value_of(Levels::new(u32::from(last) + 1).unwrap());
            for level in 0..=last {
                assert_eq!(
                    value(&level),
                    (255.0 * f64::from(level) / f64::from(last)).round() as u8
                );
            }
        }
    }
}
