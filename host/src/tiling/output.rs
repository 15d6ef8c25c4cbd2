//! The ways to write a corner grid.

use std::io::Write;
use std::path::Path;

use super::{CornerGrid, json, picture};
use crate::files::extension;
use crate::{Error, Result};

/// A file format for a [`CornerGrid`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum GridFormat {
    /// The colours as numbers.
    #[default]
    Json,
    /// A vector picture.
    Svg,
    /// A raster picture.
    Png,
}

impl GridFormat {
    /// The format that the extension of `path` names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match extension(path.as_ref())?.as_str() {
            "json" => Some(Self::Json),
            "svg" => Some(Self::Svg),
            "png" => Some(Self::Png),
            _ => None,
        }
    }
}

/// How to write a [`CornerGrid`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GridOptions {
    /// The format.
    pub format: GridFormat,
    /// The length of a picture's longer side. By default that is about 1,024, and at least one
    /// pixel for each tile.
    pub pixels: Option<u32>,
}

impl From<GridFormat> for GridOptions {
    fn from(format: GridFormat) -> Self {
        Self { format, pixels: None }
    }
}

impl GridOptions {
    /// Checks, before a long job, that a grid of `size` tiles can be written.
    ///
    /// # Errors
    ///
    /// If a picture would have no pixels or too many, or JSON is given pixels.
    pub fn check(&self, size: [u32; 2]) -> Result<()> {
        match self.format {
            GridFormat::Json if self.pixels.is_some() => {
                Err(Error::Argument("`pixels` is for pictures; write an .svg or a .png".into()))
            }
            GridFormat::Json => Ok(()),
            GridFormat::Svg => picture::canvas(size, self.pixels).map(drop),
            GridFormat::Png => picture::raster_canvas(size, self.pixels).map(drop),
        }
    }
}

impl CornerGrid {
    /// Writes the colours, or a picture.
    ///
    /// # Errors
    ///
    /// If writing fails, or as for [`GridOptions::check`].
    pub fn write(&self, mut out: impl Write, options: &GridOptions) -> Result<()> {
        options.check(self.size())?;
        match options.format {
            GridFormat::Json => Ok(json::write(self, &mut out)?),
            GridFormat::Svg => picture::write_svg(self, &mut out, options.pixels),
            GridFormat::Png => picture::write_raster(self, &mut out, options.pixels),
        }
    }
}
