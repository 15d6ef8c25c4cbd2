//! Reading and writing points, regions, meshes, images and tables.

pub(crate) mod csv_text;
mod decode;
mod format;
mod image;
mod input;
pub(crate) mod markup;
mod npy;
mod output;
pub(crate) mod png;
mod read;
mod table;
pub(crate) mod write;

pub use format::PointFormat;
pub(crate) use format::extension;
pub use image::{Channels, Image, Samples};
pub use input::Input;
pub(crate) use npy::npy_header;
pub use output::Output;
pub use read::{
    Columns, Coordinates, DecimalMark, ReadOptions, RegionOptions, read_mesh, read_point_sets,
    read_points, read_region,
};
pub(crate) use read::{Entry, Legend, TextTable, read_fenced};
pub use table::TableFile;
pub use write::{PictureOptions, WriteOptions, write_points, write_points_with};
