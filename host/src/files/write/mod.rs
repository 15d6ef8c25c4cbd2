//! The one point writer. It takes points in blocks, so memory does not grow with their number.

pub(crate) mod arrays;
mod geojson;
pub(crate) mod number_rows;
mod picture;
mod pipeline;
mod ply;
mod preview;
mod raster;
mod svg;
mod text;

use std::io::Write;

pub use picture::PictureOptions;
pub(crate) use picture::class_color;

use super::PointFormat;
use crate::{Column, ColumnValues, Domain, Error, PointSet, Progress, Result, Silent, Window};

/// The points per block: enough to share among threads, few enough to stay in cache.
pub(crate) const BLOCK_POINTS: usize = 1 << 14;

/// How to write points.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The format.
    pub format: PointFormat,
    /// The look of the picture formats.
    pub picture: PictureOptions,
}

impl WriteOptions {
    /// Checks, before a long job, that `count` points with the window and the columns of `like` can
    /// be written.
    ///
    /// # Errors
    ///
    /// Those that [`write_points`] would give for the format or the picture.
    pub fn check(&self, like: &PointSet, count: u64) -> Result<()> {
        check_writable(Layout { count, ..like.layout() }, self)
    }
}

impl From<PointFormat> for WriteOptions {
    fn from(format: PointFormat) -> Self {
        Self { format, ..Self::default() }
    }
}

/// Writes a point set. Numbers read back exactly, except from `rps`, which rounds to `f32`.
///
/// ```
/// use bluetile::files::{PointFormat, write_points};
/// use bluetile::{PointSet, Window};
///
/// let mut csv = Vec::new();
/// let points = PointSet::new(Window::UNIT, vec![[0.1, 0.75]])?;
/// write_points(&points, &mut csv, &PointFormat::Csv.into())?;
/// assert_eq!(csv, b"x,y\n0.1,0.75\n");
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If writing fails, or the format would lose the third coordinate, the classes, a column or the
/// spacing. A picture leaves the columns out.
pub fn write_points(points: &PointSet, out: impl Write, options: &WriteOptions) -> Result<()> {
    write_source(points, out, options, &Silent)
}

/// [`write_points`] that reports its progress.
///
/// # Errors
///
/// As [`write_points`], and if `progress` cancels it.
pub fn write_points_with(
    points: &PointSet,
    out: impl Write,
    options: &WriteOptions,
    progress: &dyn Progress,
) -> Result<()> {
    write_source(points, out, options, progress)
}

/// What must be known of a set before its first point is written.
#[derive(Clone, Copy)]
pub(crate) struct Layout<'a> {
    pub(crate) window: Window,
    pub(crate) count: u64,
    pub(crate) has_z: bool,
    pub(crate) class_names: Option<&'a [String]>,
    /// The named columns: whole, or without values if each block makes its own.
    pub(crate) columns: &'a [Column],
    /// Where the points live, if that is a region or a mesh.
    pub(crate) shape: Option<&'a Domain>,
}

impl<'a> Layout<'a> {
    /// Of points in the plane that have, at most, classes.
    pub(crate) fn plain(window: Window, count: u64, class_names: Option<&'a [String]>) -> Self {
        Self { window, count, has_z: false, class_names, columns: &[], shape: None }
    }
}

/// One block of points.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub(crate) xy: &'a [[f64; 2]],
    pub(crate) z: Option<&'a [f64]>,
    pub(crate) classes: Option<&'a [u32]>,
    pub(crate) columns: &'a [Column],
    /// The place of the first point in the named columns.
    pub(crate) first: usize,
}

impl<'a> Rows<'a> {
    /// Of points in the plane that have, at most, classes.
    pub(crate) fn plain(xy: &'a [[f64; 2]], classes: Option<&'a [u32]>) -> Self {
        Self { xy, z: None, classes, columns: &[], first: 0 }
    }
}

/// Memory in which a source can make one block after another.
#[derive(Clone, Default)]
pub(crate) struct BlockRoom {
    pub(crate) xy: Vec<[f64; 2]>,
    pub(crate) classes: Vec<u32>,
    pub(crate) columns: Vec<Column>,
}

/// Points that can be had block by block, in any order and from any thread.
pub(crate) trait PointSource: Sync {
    fn layout(&self) -> Layout<'_>;

    fn block_count(&self) -> u64;

    /// Block `index`, of about [`BLOCK_POINTS`] points at most, made in `scratch` if need be.
    fn block<'a>(&'a self, index: u64, scratch: &'a mut BlockRoom) -> Rows<'a>;
}

impl PointSource for PointSet {
    fn layout(&self) -> Layout<'_> {
        let plain =
            Layout::plain(self.window(), self.len() as u64, self.classes().map(|c| c.names()));
        let shape =
            Some(self.domain()).filter(|own| own.region().is_some() || own.mesh().is_some());
        Layout { has_z: self.z().is_some(), columns: self.columns(), shape, ..plain }
    }

    fn block_count(&self) -> u64 {
        self.len().div_ceil(BLOCK_POINTS) as u64
    }

    fn block<'a>(&'a self, index: u64, _: &'a mut BlockRoom) -> Rows<'a> {
        let start = index as usize * BLOCK_POINTS;
        let range = start..self.len().min(start + BLOCK_POINTS);
        let classes = self.classes().map(|classes| &classes.indices()[range.clone()]);
        let z = self.z().map(|z| &z[range.clone()]);
        Rows { z, columns: self.columns(), first: start, ..Rows::plain(&self.xy()[range], classes) }
    }
}

/// A format whose blocks can be encoded apart and joined.
trait Encoder: Sync {
    /// How many bytes at the start of each row separate it from the one before.
    const SEPARATOR_BYTES: usize = 0;

    fn header(&self) -> Vec<u8>;

    fn encode(&self, rows: Rows<'_>, bytes: &mut Vec<u8>);

    fn footer(&self) -> &'static str {
        ""
    }
}

/// The look of a picture, with dots that suit the spacing within a region or on a mesh.
fn look(layout: Layout<'_>, options: &WriteOptions) -> PictureOptions {
    /// The usual diameter of a dot, in mean spacings.
    const DOT: f64 = 0.4;
    let area =
        |shape: &Domain| shape.region().map_or(shape.measure(), |region| region.drawn_area());
    let usual = layout.shape.map(|shape| DOT * (area(shape) / layout.count.max(1) as f64).sqrt());
    let largest = 16.0 * layout.window.mean_spacing(layout.count.max(1));
    let dot_size = options.picture.dot_size.or(usual.map(|usual| usual.min(largest)));
    PictureOptions { dot_size, ..options.picture.clone() }
}

/// Refuses what `options` cannot write of a set with this layout.
fn check_writable(layout: Layout<'_>, options: &WriteOptions) -> Result<()> {
    use PointFormat::*;
    let refuse = |what: &str| {
        let name = options.format.name();
        Err(Error::Argument(format!("the {name} format {what}; write csv instead")))
    };
    let is_text = |column: &Column| matches!(column.values, ColumnValues::Text(_));
    match options.format {
        Bin => refuse("is read only"),
        Dat | Psa | Rps | Npy | Json if layout.class_names.is_some() => refuse("holds no classes"),
        Dat | Json | Npy | Ply if layout.columns.iter().any(is_text) => {
            refuse("holds no columns of text")
        }
        Psa | Rps if !layout.columns.is_empty() => refuse("holds no further columns"),
        Psa | Rps if layout.has_z => refuse("holds no third coordinate"),
        Rps => arrays::Rps::new(layout).map(drop),
        Svg => picture::View::new(layout, &look(layout, options)).map(drop),
        Png => picture::View::new(layout, &look(layout, options))?.check_raster(),
        Csv | Dat | Psa | Npy | Json | Ply | GeoJson => Ok(()),
    }
}

pub(crate) fn write_source(
    source: &dyn PointSource,
    mut out: impl Write,
    options: &WriteOptions,
    progress: &dyn Progress,
) -> Result<()> {
    let (layout, out) = (source.layout(), &mut out as &mut dyn Write);
    check_writable(layout, options)?;
    progress.start("points", Some(layout.count));
    let look = look(layout, options);
    let view = || picture::View::new(layout, &look);
    match options.format {
        PointFormat::Png => match layout.shape.and_then(Domain::mesh) {
            Some(mesh) => preview::write(source, mesh, &look, out, progress),
            None => raster::write(source, view()?, out, progress),
        },
        PointFormat::Ply => pipeline::run(source, &ply::Ply(layout), out, progress),
        PointFormat::GeoJson => {
            pipeline::run(source, &geojson::GeoJson::new(layout), out, progress)
        }
        PointFormat::Svg => svg::write(source, view()?, &options.picture, out, progress),
        PointFormat::Rps => pipeline::run(source, &arrays::Rps::new(layout)?, out, progress),
        PointFormat::Npy => pipeline::run(source, &arrays::Npy(layout), out, progress),
        PointFormat::Json => pipeline::run(source, &text::Json, out, progress),
        format => pipeline::run(source, &text::Lines::new(layout, format), out, progress),
    }?;
    Ok(out.flush()?)
}
