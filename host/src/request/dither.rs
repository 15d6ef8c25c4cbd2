//! Which mask, and which tones.

use bluetile_core::mask::{BitOrder, Levels};

use super::refuse;
use crate::dither::{DitherFormat, DitherWriteOptions, MaskProfile, Tones};
use crate::files::{Input, TableFile};
use crate::{Progress, Result};

/// The end of a byte that takes the first pixel.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum BitOrderName {
    /// The most significant
    #[value(alias = "msb-first")]
    Msb,
    /// The least significant
    #[value(alias = "lsb-first")]
    Lsb,
}

impl From<BitOrderName> for BitOrder {
    fn from(name: BitOrderName) -> Self {
        match name {
            BitOrderName::Msb => Self::MsbFirst,
            BitOrderName::Lsb => Self::LsbFirst,
        }
    }
}

/// The table in a `file`, checked to be a mask, or else the built-in one.
pub fn find_mask(file: Option<Input<'_>>, profile: MaskProfile) -> Result<TableFile> {
    let Some(file) = file else { return Ok(profile.table().into()) };
    let name = file.name().to_owned();
    let table = TableFile::read(file)?;
    if table.mask().is_err() {
        let kind = table.kind().name();
        return refuse(&format!(
            "{name} is a table for {kind}, not a mask; `bluetile bake mask` makes one"
        ));
    }
    Ok(table)
}

/// What one number of levels means for a colour image: it keeps its colours unless it is packed.
pub fn tones_for_color(
    levels: Levels,
    writing: &DitherWriteOptions,
    progress: &dyn Progress,
) -> Tones {
    let count = levels.get();
    if writing.format == DitherFormat::Png && writing.bits.is_none() {
        progress.note(&format!(
            "the image has colour channels, so each channel gets {count} levels; `gray` gives greys"
        ));
        return Tones::Rgb([levels; 3]);
    }
    if !matches!(writing.format, DitherFormat::Png | DitherFormat::Pbm) {
        progress.note(&format!(
            "the colour image is packed as {count} greys; `levels = {count},{count},{count}` keeps \
             its colours"
        ));
    }
    Tones::Gray(levels)
}
