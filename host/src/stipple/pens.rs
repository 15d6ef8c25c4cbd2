//! Pens of several colours, and how much of each a colour takes.

use std::str::FromStr;

use crate::{Error, Result};

/// The most pens in one drawing.
pub const MAX_PENS: usize = 8;

const NAMED: [(&str, u32); 11] = [
    ("black", 0x000000),
    ("gray", 0x808080),
    ("grey", 0x808080),
    ("red", 0xff0000),
    ("green", 0x008000),
    ("blue", 0x0000ff),
    ("cyan", 0x00ffff),
    ("magenta", 0xff00ff),
    ("yellow", 0xffff00),
    ("orange", 0xffa500),
    ("purple", 0x800080),
];

/// A pen. It parses from `RRGGBB`, with or without a `#`, or from a colour's name in CSS.
///
/// ```
/// let pen: bluetile::stipple::Pen = "cyan".parse()?;
/// assert_eq!(pen.color, [0, 255, 255]);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pen {
    /// The name of its class of dots, and of its layer.
    pub name: String,
    /// The red, green and blue of its ink on white paper.
    pub color: [u8; 3],
}

impl FromStr for Pen {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        let digits = text.strip_prefix('#').unwrap_or(&text);
        let is_hex = digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        let named = NAMED.iter().find(|(name, _)| *name == text);
        let (name, color) = match (named, u32::from_str_radix(digits, 16)) {
            (Some(&(name, color)), _) => (name.into(), color),
            (_, Ok(color)) if is_hex => (format!("#{digits}"), color),
            _ => {
                let names = NAMED.map(|(name, _)| name).join(", ");
                return Err(Error::Argument(format!(
                    "a pen is RRGGBB or one of {names}, not {text:?}"
                )));
            }
        };
        let [_, red, green, blue] = color.to_be_bytes();
        Ok(Self { name, color: [red, green, blue] })
    }
}

/// The steps of the table along each channel.
const STEPS: usize = 32;

/// Prices beside that of the squared error in colour. They pick among mixtures that look alike: the
/// one that does not pile ink on ink, that makes greys from grey pens, and that shares the work.
const PILING: f32 = 0.05;
const SATURATION: f32 = 0.004;
const MONOPOLY: f32 = 0.004;

/// The descent for one colour ends when no share changes by more, or after so many sweeps.
const SETTLED: f32 = 2e-5;
const SWEEPS: u32 = 200;

/// A pen with less than this part of a colour's ink would only speckle it.
const LEAST_PART: f32 = 0.04;

/// The share of the paper that each pen covers.
pub(super) type Mixture = [f32; MAX_PENS];

/// For each colour, the mixture nearest to it. A colour is given by how much it darkens red, green
/// and blue, and the pens' darkenings add up, as they do for dots that lie side by side.
pub(super) struct Separation(Vec<Mixture>);

impl Separation {
    pub(super) fn new(inks: &[[f32; 3]]) -> Self {
        let mut table: Vec<Mixture> = Vec::new();
        for index in 0..(STEPS + 1).pow(3) {
            let steps =
                [1, STEPS + 1, (STEPS + 1).pow(2)].map(|unit| (index / unit % (STEPS + 1), unit));
            // A neighbour's answer is a good start.
            let start = steps.iter().find(|step| step.0 > 0).map(|step| table[index - step.1]);
            let wanted = steps.map(|step| step.0 as f32 / STEPS as f32);
            table.push(nearest_mixture(inks, wanted, start.unwrap_or_default()));
        }
        Self(table)
    }

    /// By tetrahedral interpolation, in which a grey is made of greys alone.
    pub(super) fn mixture(&self, darkening: [f32; 3]) -> Mixture {
        let mut index = 0;
        let mut axes = [0, 1, 2].map(|axis| {
            let (at, unit) = (darkening[axis] * STEPS as f32, (STEPS + 1).pow(axis as u32));
            let step = (at as usize).min(STEPS - 1);
            index += step * unit;
            (at - step as f32, unit)
        });
        for (a, b) in [(0, 1), (1, 2), (0, 1)] {
            if axes[a].0 < axes[b].0 {
                axes.swap(a, b);
            }
        }
        let mut mixture = self.0[index];
        for (part, unit) in axes {
            let (from, to) = (&self.0[index], &self.0[index + unit]);
            (0..MAX_PENS).for_each(|pen| mixture[pen] += part * (to[pen] - from[pen]));
            index += unit;
        }
        let all: f32 = mixture.iter().sum();
        mixture.map(|share| if share > LEAST_PART * all.abs() { share.min(1.0) } else { 0.0 })
    }
}

/// Least squares with shares from 0 to 1, by coordinate descent from `mixture`.
fn nearest_mixture(inks: &[[f32; 3]], wanted: [f32; 3], mut mixture: Mixture) -> Mixture {
    let dot = |a: [f32; 3], b: [f32; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let shown =
        |channel: usize| inks.iter().zip(mixture).map(move |(ink, share)| ink[channel] * share);
    let mut error = [0, 1, 2].map(|channel| shown(channel).sum::<f32>() - wanted[channel]);
    let mut all: f32 = mixture.iter().sum();
    // In proportion to the grey in the colour, so that it takes nothing from a pale tint.
    let saturation_price = SATURATION * wanted.into_iter().fold(1.0, f32::min);
    for _ in 0..SWEEPS {
        let mut largest = 0.0f32;
        for (&ink @ [red, green, blue], share) in inks.iter().zip(&mut mixture) {
            let saturation = red.max(green).max(blue) - red.min(green).min(blue);
            let price =
                PILING * (all - 1.0).max(0.0) + saturation_price * saturation + MONOPOLY * *share;
            let step = (dot(error, ink) + price) / (dot(ink, ink) + PILING + MONOPOLY);
            let change = (*share - step).clamp(0.0, 1.0) - *share;
            error = [0, 1, 2].map(|channel| error[channel] + change * ink[channel]);
            (*share, all, largest) = (*share + change, all + change, largest.max(change.abs()));
        }
        if largest < SETTLED {
            break;
        }
    }
    mixture
}
