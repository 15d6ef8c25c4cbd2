//! Reading and writing points, images and tables.

pub(crate) mod csv_text;
mod format;
mod image;
mod input;
pub(crate) mod markup;
mod output;
pub(crate) mod png;
mod read;
mod table;
pub(crate) mod write;

pub use format::PointFormat;
pub use image::{Channels, Image, Samples};
pub use input::Input;
pub use output::Output;
pub use read::*;
pub use table::TableFile;
pub use write::{PictureOptions, WriteOptions, write_points};
