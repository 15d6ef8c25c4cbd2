//! Target power spectra, and their differential distributions (Zhou, Huang, Wei and Wang, "Point
//! Sampling with General Noise Spectrum", 2012, Section 4.2).
//!
//! A [`Spectrum`] uses libm and sums in a fixed order, so it gives the same bits everywhere.

mod named;
mod picture;

use std::f64::consts::{PI, TAU};
use std::io::{Cursor, Read};
use std::str::FromStr;

use super::curve::{Abscissa, Curve};
use super::knots::{end, target_curve, value_or_one};
use crate::files::{Image, Input, ReadOptions};
use crate::{Error, Progress, Result};
use named::Named;
use picture::Picture;

/// The highest frequency of a curve, in cycles per mean spacing.
const MAX_EXTENT: f64 = 64.0;

/// The power that a point set should have at each frequency. White noise has 1 everywhere.
///
/// Frequencies are in cycles per mean spacing: for N points in the unit square, the usual
/// frequency divided by √N. Distances are in mean spacings.
///
/// | Name, with its default parameters | Power |
/// | --- | --- |
/// | `step:cutoff=0.56` | 0 below the cutoff, then 1 |
/// | `blue:frequency=0.87,width=0.1,peak=1.7` | a Gaussian rise from 0 to the peak, and fall to 1 |
/// | `green:frequency=0.4,width=0.07,peak=4` | the same shape: evenly spread clusters |
/// | `pink:width=0.2,peak=6` | a Gaussian fall from the peak to 1: random clusters |
/// | `magenta:frequency=0.45,width=0.12,peak=4` | pink with a Gaussian gap at the frequency |
///
/// ```
/// use bluetile::synth::Spectrum;
///
/// let step: Spectrum = "step:cutoff=0.5".parse()?;
/// assert_eq!((step.power([0.3, 0.3]), step.power([0.0, 0.6])), (0.0, 1.0));
/// // The gap takes away π/4 of the closest pairs.
/// assert!((step.pair_correlation(&[0.0])[0] - 0.2146).abs() < 1e-4);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum(Shape);

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    Named(Named),
    Radial(Curve),
    Picture(Picture),
}

impl Spectrum {
    /// `blue` with its default parameters.
    pub const BLUE: Self = Self(Shape::Named(Named::BLUE));
    /// `step` with its default cutoff.
    pub const STEP: Self = Self(Shape::Named(Named::STEP));
    /// `green` with its default parameters.
    pub const GREEN: Self = Self(Shape::Named(Named::GREEN));
    /// `pink` with its default parameters.
    pub const PINK: Self = Self(Shape::Named(Named::PINK));
    /// `magenta` with its default parameters.
    pub const MAGENTA: Self = Self(Shape::Named(Named::MAGENTA));

    /// The names that [`from_str`](Self::from_str) knows.
    pub const NAMES: &[&str] = &Named::NAMES;

    /// The frequency at the edge of an image, unless another is given.
    pub const IMAGE_RANGE: f64 = 2.0;

    /// The isotropic spectrum that joins `[frequency, power]` knots by straight lines. It keeps the
    /// first power down to frequency 0, and is 1 after the last knot.
    ///
    /// # Errors
    ///
    /// Unless there are two knots or more, none negative, with rising frequencies up to 64.
    pub fn from_knots(knots: &[[f64; 2]]) -> Result<Self> {
        Self::radial(knots.iter().copied(), "the curve")
    }

    fn radial(knots: impl Iterator<Item = [f64; 2]>, name: &str) -> Result<Self> {
        let curve = target_curve(Abscissa::Frequency, knots, name)?;
        if end(&curve) > MAX_EXTENT {
            let cause = format!(
                "its frequencies go past {MAX_EXTENT}; give them in cycles per mean spacing, which \
                 is the frequency on the unit square divided by √N"
            );
            return Err(Error::input(name, cause));
        }
        Ok(Self(Shape::Radial(curve)))
    }

    /// The spectrum whose power is an image's brightness, scaled so that the border's is 1. Zero
    /// frequency is in the middle, y points up, and the nearer edges are at the frequency `range`.
    ///
    /// # Errors
    ///
    /// If the image is tiny, far from square or has a black border, or `range` is not from 0.25 to 4.
    pub fn from_image(image: &Image, range: f64) -> Result<Self> {
        Picture::new(image, range, "the spectrum image").map(|image| Self(Shape::Picture(image)))
    }

    /// Reads an image, as for [`from_image`](Self::from_image) with `image_range` or else
    /// [`IMAGE_RANGE`](Self::IMAGE_RANGE), or a table of frequency and power, as for [`from_knots`](Self::from_knots).
    ///
    /// # Errors
    ///
    /// As those two, and if the file is damaged or a table is given a range. The message gives the place.
    pub fn read(
        mut input: Input<'_>,
        image_range: Option<f64>,
        options: &ReadOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let (name, mut start) = (input.name().to_owned(), Vec::new());
        input.by_ref().take(4).read_to_end(&mut start)?;
        let is_image = start == b"\x89PNG" || start.starts_with(b"\xff\xd8\xff");
        let input = Input::new(name.clone(), Cursor::new(start).chain(input));
        if is_image {
            return Ok(Self(Shape::Picture(Picture::new(
                &Image::read(input)?,
                image_range.unwrap_or(Self::IMAGE_RANGE),
                &name,
            )?)));
        }
        if image_range.is_some() {
            return Err(Error::Argument(format!(
                "{name} is no image, so it has its own frequencies; leave out `image_range`"
            )));
        }
        Self::radial(Curve::read(input, Abscissa::Frequency, options, progress)?.natural(), &name)
    }

    /// Whether the power is the same in every direction, as for all but images.
    pub fn is_isotropic(&self) -> bool {
        !matches!(self.0, Shape::Picture(_))
    }

    /// The power at a frequency vector.
    pub fn power(&self, frequency: [f64; 2]) -> f64 {
        let [x, y] = frequency;
        match &self.0 {
            Shape::Picture(picture) => picture.power(frequency),
            _ => self.radial_power((x * x + y * y).sqrt()),
        }
    }

    /// The mean power on the ring at `frequency`.
    pub fn radial_power(&self, frequency: f64) -> f64 {
        const DIRECTIONS: u32 = 256;
        match &self.0 {
            Shape::Named(named) => named.power(frequency),
            Shape::Radial(curve) => value_or_one(curve, frequency),
            Shape::Picture(picture) => {
                let power = |step: u32| {
                    let angle = PI * (f64::from(step) + 0.5) / f64::from(DIRECTIONS);
                    picture.power([libm::cos(angle), libm::sin(angle)].map(|part| part * frequency))
                };
                (0..DIRECTIONS).map(power).sum::<f64>() / f64::from(DIRECTIONS)
            }
        }
    }

    /// The frequency from which the power is 1.
    pub fn extent(&self) -> f64 {
        match &self.0 {
            Shape::Named(named) => named.extent(),
            Shape::Radial(curve) => end(curve),
            Shape::Picture(picture) => picture.extent(),
        }
    }

    /// The pair correlation at each of `distances`: 1 plus the Hankel transform of the radial power
    /// less 1. If it is negative anywhere, no point set has this spectrum.
    pub fn pair_correlation(&self, distances: &[f64]) -> Vec<f64> {
        let rings = (self.extent() * 256.0).clamp(512.0, 4096.0) as u32;
        let width = self.extent() / f64::from(rings);
        let ring = |ring: u32| {
            let frequency = (f64::from(ring) + 0.5) * width;
            (TAU * frequency, (self.radial_power(frequency) - 1.0) * TAU * frequency * width)
        };
        let rings: Vec<_> = (0..rings).map(ring).collect();
        let wave = |r: f64| rings.iter().map(move |(k, excess)| excess * libm::j0(k * r));
        distances.iter().map(|&distance| 1.0 + wave(distance).sum::<f64>()).collect()
    }

    /// The differential distribution, which is the pair correlation by direction too, at the offset
    /// `[x, y]` for each `y` and then each `x` of `offsets`.
    pub(crate) fn differential_distribution(&self, offsets: &[f64]) -> Vec<f64> {
        const CELLS: usize = 512;
        let cell = 2.0 * self.extent() / CELLS as f64;
        let frequency = |index: usize| (index as f64 + 0.5) * cell - self.extent();
        let waves = |&offset: &f64| -> Vec<(f64, f64)> {
            (0..CELLS).map(|index| libm::sincos(TAU * frequency(index) * offset)).collect()
        };
        let waves: Vec<_> = offsets.iter().map(waves).collect();
        let mut values = vec![1.0; offsets.len() * offsets.len()];
        // The transform is separable, and the lower half of the plane repeats the upper.
        for row in CELLS / 2..CELLS {
            let excess = |column| self.power([frequency(column), frequency(row)]) - 1.0;
            let excess: Vec<f64> = (0..CELLS).map(|i| 2.0 * cell * cell * excess(i)).collect();
            for (x, along_x) in waves.iter().enumerate() {
                let terms = excess.iter().zip(along_x);
                let (sin, cos) = terms
                    .fold((0.0, 0.0), |sum, (e, wave)| (sum.0 + e * wave.0, sum.1 + e * wave.1));
                for (y, along_y) in waves.iter().enumerate() {
                    values[y * offsets.len() + x] += cos * along_y[row].1 - sin * along_y[row].0;
                }
            }
        }
        values
    }
}

/// A name, with any of its parameters: `pink` or `green:frequency=0.3,peak=6`.
impl FromStr for Spectrum {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Named::parse(text).map(|named| Self(Shape::Named(named)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transforms_match_the_closed_forms() {
        let distances = [0.3, 1.0, 2.5, 9.0];
        let step = Spectrum::STEP.pair_correlation(&distances);
        let pink = Spectrum::PINK.pair_correlation(&distances);
        let plane = Spectrum::PINK.differential_distribution(&distances);
        let gaussian = |r2: f64| 1.0 + 5.0 * TAU * 0.04 * (-2.0 * PI * PI * 0.04 * r2).exp();
        for (i, r) in distances.into_iter().enumerate() {
            assert!((step[i] - (1.0 - 0.56 * libm::j1(TAU * 0.56 * r) / r)).abs() < 1e-4);
            assert!((pink[i] - gaussian(r * r)).abs() < 1e-4);
            assert!((plane[i] - gaussian(r * r + 0.09)).abs() < 1e-4);
        }
    }

    #[test]
    fn every_default_has_a_pair_correlation_that_is_not_negative() {
        let distances: Vec<f64> = (0..200).map(|step| f64::from(step) * 0.02).collect();
        for name in Spectrum::NAMES {
            let values = name.parse::<Spectrum>().unwrap().pair_correlation(&distances);
            assert!(values.iter().all(|&value| value > 0.0), "{name}");
        }
    }
}
