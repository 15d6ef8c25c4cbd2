//! The named spectra: the step of Heck, Schlömer and Deussen (2013), and the colours of Zhou,
//! Huang, Wei and Wang (2012).
//!
//! Built-in tables are baked from these, so the formulas and their defaults never change.

use std::fmt;

use crate::{Error, Result};

/// A shape with its parameters. Frequencies and widths are in cycles per mean spacing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Named {
    Step { cutoff: f64 },
    Blue(Band),
    Green(Band),
    Pink { width: f64, peak: f64 },
    Magenta(Band),
}

/// A Gaussian band, and the power at its peak.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Band {
    pub(super) frequency: f64,
    pub(super) width: f64,
    pub(super) peak: f64,
}

impl Named {
    /// Just under 1/√π, the widest step that any point set can have.
    pub(super) const STEP: Self = Self::Step { cutoff: 0.56 };
    pub(super) const BLUE: Self = Self::Blue(Band { frequency: 0.87, width: 0.1, peak: 1.7 });
    pub(super) const GREEN: Self = Self::Green(Band { frequency: 0.4, width: 0.07, peak: 4.0 });
    pub(super) const PINK: Self = Self::Pink { width: 0.2, peak: 6.0 };
    pub(super) const MAGENTA: Self =
        Self::Magenta(Band { frequency: 0.45, width: 0.12, peak: 4.0 });

    const ALL: [Self; 5] = [Self::BLUE, Self::STEP, Self::GREEN, Self::PINK, Self::MAGENTA];

    pub(super) const NAMES: [&str; Self::ALL.len()] = {
        let (mut names, mut index) = ([""; Self::ALL.len()], 0);
        while index < names.len() {
            names[index] = Self::ALL[index].name();
            index += 1;
        }
        names
    };

    /// The defaults of the name that `text` starts with.
    fn find(text: &str) -> Option<Self> {
        let name = text.split(':').next()?.trim();
        Self::ALL.into_iter().find(|named| named.name().eq_ignore_ascii_case(name))
    }

    /// `NAME` or `NAME:KEY=VALUE,…`.
    pub(super) fn parse(text: &str) -> Result<Self> {
        let refuse = |cause: String| Error::Argument(format!("the spectrum {text:?} {cause}"));
        let mut named = Self::find(text)
            .ok_or_else(|| refuse(format!("is none of {}", Self::NAMES.join(", "))))?;
        let example = named.to_string();
        let settings = text.split_once(':').map(|(_, settings)| settings.split(','));
        for setting in settings.into_iter().flatten() {
            let (key, value) = setting.split_once('=').unwrap_or((setting, ""));
            let key = key.trim().to_ascii_lowercase();
            let parameter = named.parameters().into_iter().find(|(name, _)| *name == key);
            let (Some((_, parameter)), Ok(value)) = (parameter, value.trim().parse()) else {
                return Err(refuse(format!("has no setting {setting:?}; write it as {example}")));
            };
            let [low, high] = match key.as_str() {
                "peak" => [1.0, 1000.0],
                "width" => [0.01, 1.0],
                _ => [0.01, 4.0],
            };
            if !(low..=high).contains(&value) {
                return Err(refuse(format!("needs a {key} from {low} to {high}")));
            }
            *parameter = value;
        }
        Ok(named)
    }

    const fn name(self) -> &'static str {
        match self {
            Self::Step { .. } => "step",
            Self::Blue(_) => "blue",
            Self::Green(_) => "green",
            Self::Pink { .. } => "pink",
            Self::Magenta(_) => "magenta",
        }
    }

    fn parameters(&mut self) -> Vec<(&'static str, &mut f64)> {
        match self {
            Self::Step { cutoff } => vec![("cutoff", cutoff)],
            Self::Pink { width, peak } => vec![("width", width), ("peak", peak)],
            Self::Blue(band) | Self::Green(band) | Self::Magenta(band) => {
                let Band { frequency, width, peak } = band;
                vec![("frequency", frequency), ("width", width), ("peak", peak)]
            }
        }
    }

    pub(super) fn power(self, at: f64) -> f64 {
        let bell = |centre: f64, width: f64| {
            let away = (at - centre) / width;
            libm::exp(-0.5 * away * away)
        };
        match self {
            Self::Step { cutoff } => f64::from(at >= cutoff),
            Self::Blue(band) | Self::Green(band) if at < band.frequency => {
                band.peak * bell(band.frequency, band.width)
            }
            Self::Blue(band) | Self::Green(band) => {
                1.0 + (band.peak - 1.0) * bell(band.frequency, band.width)
            }
            Self::Pink { width, peak } => 1.0 + (peak - 1.0) * bell(0.0, width),
            Self::Magenta(Band { frequency, width, peak }) => {
                (1.0 + (peak - 1.0) * bell(0.0, width)) * (1.0 - bell(frequency, width))
            }
        }
    }

    /// The frequency from which the power is 1, to a few millionths of the peak.
    pub(super) fn extent(self) -> f64 {
        match self {
            Self::Step { cutoff } => cutoff,
            Self::Pink { width, .. } => 5.0 * width,
            Self::Blue(band) | Self::Green(band) | Self::Magenta(band) => {
                band.frequency + 5.0 * band.width
            }
        }
    }
}

/// The form that [`Named::parse`] takes, with every parameter.
impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut named = *self;
        let settings = named.parameters().into_iter().map(|(key, value)| format!("{key}={value}"));
        write!(f, "{}:{}", self.name(), settings.collect::<Vec<_>>().join(","))
    }
}
