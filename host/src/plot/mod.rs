//! The one plot facility: charts with labelled axes, on a sheet that is one HTML page or one PNG.
//!
//! A [`Chart`] turns into a list of marks, which one back end writes as SVG and another paints.

mod axis;
mod chart;
mod html;
mod marks;
pub(crate) mod pictures;
mod raster;
mod text;

use std::io::Write;
use std::path::Path;

pub(crate) use axis::Axis;
pub(crate) use chart::{Band, Chart, Series, Style};
pub(crate) use marks::{Color, GRAY, palette};

use crate::Result;

/// A format for reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportFormat {
    /// One page that needs no other file and no script.
    Html,
    /// One picture.
    Png,
}

impl ReportFormat {
    /// The format that a path's extension stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match crate::files::extension(path.as_ref())?.as_str() {
            "html" | "htm" => Some(Self::Html),
            "png" => Some(Self::Png),
            _ => None,
        }
    }
}

/// A whole report.
#[derive(Default)]
pub(crate) struct Sheet {
    pub(crate) title: String,
    /// The sentences that a reader should see first.
    pub(crate) findings: Vec<String>,
    /// Rows of cells, of which the first is the header. The first column holds the labels.
    pub(crate) table: Vec<Vec<String>>,
    pub(crate) further_tables: Vec<Table>,
    pub(crate) notes: Vec<String>,
    pub(crate) sections: Vec<Section>,
}

/// Rows as in [`Sheet::table`], under a caption.
pub(crate) struct Table {
    pub(crate) caption: String,
    pub(crate) rows: Vec<Vec<String>>,
}

/// Charts under one heading.
pub(crate) struct Section {
    pub(crate) heading: String,
    pub(crate) charts: Vec<Chart>,
}

impl Sheet {
    pub(crate) fn write(&self, out: &mut dyn Write, format: ReportFormat) -> Result<()> {
        match format {
            ReportFormat::Html => Ok(out.write_all(html::page(self)?.as_bytes())?),
            ReportFormat::Png => raster::write(self, out),
        }
    }
}
