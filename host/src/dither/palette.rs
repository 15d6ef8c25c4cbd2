//! The colours that a display or a press can show.

use std::str::FromStr;

use crate::{Error, Result};

/// 2 to 256 sRGB colours. A pixel's code is its colour's place among them, from 0.
///
/// ```
/// let inks: bluetile::dither::Palette = "000000,ffffff,#FF0000".parse()?;
/// assert_eq!(inks.colors()[2], [255, 0, 0]);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Palette {
    colors: Vec<[u8; 3]>,
}

impl Palette {
    /// A palette of colours given as red, green and blue. One that comes twice has its first code.
    ///
    /// # Errors
    ///
    /// If there are more than 256, or no two that differ.
    pub fn new(colors: Vec<[u8; 3]>) -> Result<Self> {
        if colors.len() > 256 {
            let message = format!("a palette has at most 256 colours, not {}", colors.len());
            return Err(Error::Argument(message));
        }
        if colors.iter().all(|color| *color == colors[0]) {
            return Err(Error::Argument("a palette needs at least two different colours".into()));
        }
        Ok(Self { colors })
    }

    /// The colours, by code.
    pub fn colors(&self) -> &[[u8; 3]] {
        &self.colors
    }
}

/// Colours as `RRGGBB` in hexadecimal, with or without `#`, between commas.
impl FromStr for Palette {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let color = |word: &str| {
            let digits = word.strip_prefix('#').unwrap_or(word);
            let is_hex = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
            match u32::from_str_radix(digits, 16).map(u32::to_be_bytes) {
                Ok([_, color @ ..]) if is_hex => Ok(color),
                _ => Err(Error::Argument(format!(
                    "{word:?} is no colour; give six hexadecimal digits, as in 000000,ffffff,ff0000"
                ))),
            }
        };
        Self::new(text.split(',').map(str::trim).map(color).collect::<Result<_>>()?)
    }
}
