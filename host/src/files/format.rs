//! The formats of point files, and their names and extensions.

use std::path::Path;

/// A format for points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum PointFormat {
    /// A header, then x,y and, where they apply, z and class.
    #[default]
    Csv,
    /// "x y" on each line, as UTK has it.
    #[cfg_attr(feature = "request", value(alias = "txt"))]
    Dat,
    /// The count, then "x y" on each line, as PSA has it.
    Psa,
    /// Little-endian f32 pairs with no header.
    Rps,
    /// UTK's binary format (read only).
    Bin,
    /// An N×D NumPy array.
    Npy,
    /// An N×D JSON array. Objects with x and y, and GeoJSON, are read too.
    Json,
    /// A vector picture (write only).
    Svg,
    /// A raster picture (write only).
    Png,
    /// Binary PLY vertices. Text is read too.
    Ply,
    /// A GeoJSON collection of points.
    #[cfg_attr(feature = "request", value(name = "geojson"))]
    GeoJson,
}

/// The extension of `path`, in lower case.
pub(crate) fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

impl PointFormat {
    /// The extensions that can be written, for a message.
    #[doc(hidden)]
    pub const EXTENSIONS: &str =
        ".csv, .dat, .txt, .rps, .npy, .json, .geojson, .ply, .svg or .png";

    /// The format that a path's extension stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Some(match extension(path.as_ref())?.as_str() {
            "csv" => Self::Csv,
            "dat" | "txt" => Self::Dat,
            "rps" => Self::Rps,
            "bin" => Self::Bin,
            "npy" => Self::Npy,
            "json" => Self::Json,
            "svg" => Self::Svg,
            "png" => Self::Png,
            "ply" => Self::Ply,
            "geojson" => Self::GeoJson,
            _ => return None,
        })
    }

    /// The name in lower case, such as `csv`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Dat => "dat",
            Self::Psa => "psa",
            Self::Rps => "rps",
            Self::Bin => "bin",
            Self::Npy => "npy",
            Self::Json => "json",
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Ply => "ply",
            Self::GeoJson => "geojson",
        }
    }
}
