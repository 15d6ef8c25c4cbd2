//! The one point reader. It takes files as people save them, and refuses what is ambiguous.

mod arrays;
mod axes;
mod census;
mod collector;
mod columns;
mod dialect;
mod fields;
mod json;
mod legend;
mod lines;
mod mesh;
mod number;
mod ply;
mod records;
mod region;
mod source;
mod summary;
mod table;
mod text;
mod window;

use std::io::{Cursor, Read};

pub use columns::Columns;
pub(crate) use legend::Legend;
pub use mesh::read_mesh;
pub use number::DecimalMark;
pub(super) use ply::CLASS_COMMENT;
pub use region::{Coordinates, RegionOptions, read_region};
pub(crate) use table::{Entry, TextTable};

use super::{Input, PointFormat};
use crate::job::check_cancelled;
use crate::{Error, PointSet, Progress, Result, Window};
use collector::Collector;
use source::Source;

/// How to read points. The default works everything out from the file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format. By default it follows from the first bytes, and then from the extension.
    pub format: Option<PointFormat>,
    /// Where the points live. By default that is the unit square if they fit, and otherwise their
    /// bounding box.
    pub window: Option<Window>,
    /// Whether a bounding box with no area, as of points on one line, is widened instead of refused.
    /// That suits a job whose result does not depend on the window.
    pub widen_window: bool,
    /// The columns to take. By default they are those named `x`, `y`, `z` and `class`.
    pub columns: Option<Columns>,
    /// Whether the other columns, such as IDs, become [columns](PointSet::columns) of the points.
    pub keep: bool,
    /// The encoding of text that has no byte-order mark, such as `shift_jis`. By default it is
    /// UTF-8, and Windows-1252 where that fails.
    pub encoding: Option<String>,
    /// The decimal mark. By default the numbers themselves must leave no doubt about it.
    pub decimal: Option<DecimalMark>,
}

/// Reads a file that holds one point set.
///
/// ```
/// use bluetile::Silent;
/// use bluetile::files::{Input, ReadOptions, read_points};
///
/// let saved = "Survey of plot 7\r\nY;X;Class\r\n0,25;0,5;oak\r\n";
/// let input = Input::new("plot.csv", saved.as_bytes());
/// let trees = read_points(input, &ReadOptions::default(), &Silent)?;
/// assert_eq!(trees.xy(), [[0.5, 0.25]]);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// As [`read_point_sets`], and if the file holds several sets.
pub fn read_points(
    input: Input<'_>,
    options: &ReadOptions,
    progress: &dyn Progress,
) -> Result<PointSet> {
    let name = input.name().to_owned();
    let sets = read_point_sets(input, options, progress)?;
    let [points] = <[PointSet; 1]>::try_from(sets).map_err(|sets| {
        let count = sets.len();
        Error::input(name, format!("holds {count} point sets, and this job takes one; split it"))
    })?;
    Ok(points)
}

/// Reads all the point sets in a file. There is at least one, none is empty, and they share a
/// window. Whatever was assumed or left out is told to [`Progress::note`].
///
/// # Errors
///
/// If the file is damaged or ambiguous, has no points or too many, or has a point that is not
/// finite or is outside the window. The message gives the place. Also if `progress` cancels it.
pub fn read_point_sets(
    input: Input<'_>,
    options: &ReadOptions,
    progress: &dyn Progress,
) -> Result<Vec<PointSet>> {
    read_fenced(input, options, None, progress).map(|(sets, _)| sets)
}

/// Says why a point is refused, to which the reader adds its place in the file.
pub(crate) type Fence<'a> = &'a dyn Fn([f64; 2]) -> Result<(), String>;

/// [`read_point_sets`] for points that must pass `fence`, with what else the file says of them.
pub(crate) fn read_fenced(
    mut input: Input<'_>,
    options: &ReadOptions,
    fence: Option<Fence<'_>>,
    progress: &dyn Progress,
) -> Result<(Vec<PointSet>, Legend)> {
    let (name, file) = (input.name().to_owned(), input.file());
    let mut start = Vec::new();
    input.by_ref().take(64).read_to_end(&mut start)?;
    let format = options.format.unwrap_or_else(|| detect_format(&name, &start));
    let input = Source { file, ..Source::new(&name, Cursor::new(start).chain(input)) };
    let mut points = Collector::new(options, fence, progress);
    let outcome = match format {
        PointFormat::Csv | PointFormat::Dat | PointFormat::Psa => {
            text::read(input, options, &mut points, progress)
        }
        PointFormat::Rps => arrays::read_rps(input, options, &mut points),
        PointFormat::Bin => arrays::read_utk(input, options, &mut points),
        PointFormat::Npy => arrays::read_npy(input, options, &mut points),
        PointFormat::Json | PointFormat::GeoJson => {
            json::read(input, options, &mut points, progress)
        }
        PointFormat::Ply => ply::read(input, options, &mut points, progress),
        PointFormat::Svg | PointFormat::Png => {
            Err(Error::input(&name, "is a picture, from which points cannot be read"))
        }
    };
    // Ctrl-C also ends a program that feeds this one, and what came from it is then cut short.
    check_cancelled(progress)?;
    if points.is_over_limit() {
        return Err(census::too_many(&name));
    }
    outcome?;
    let legend = std::mem::take(&mut points.legend);
    Ok((points.finish(&name)?, legend))
}

fn detect_format(name: &str, start: &[u8]) -> PointFormat {
    let mut visible = start.iter().filter(|byte| byte.is_ascii_graphic());
    // A table may start with a name in brackets, as in `{1},0.5,0.5`.
    let is_json =
        matches!((visible.next(), visible.next()), (Some(b'['), _) | (Some(b'{'), Some(b'"')));
    match PointFormat::from_path(name) {
        // These floats may begin with any bytes.
        Some(PointFormat::Rps) => PointFormat::Rps,
        _ if start.starts_with(arrays::NPY_MAGIC) => PointFormat::Npy,
        _ if start.starts_with(arrays::UTK_MAGIC) => PointFormat::Bin,
        _ if start.starts_with(b"\x89PNG") => PointFormat::Png,
        _ if matches!(start.strip_prefix(ply::MAGIC), Some([b'\n' | b'\r', ..])) => {
            PointFormat::Ply
        }
        Some(format) => format,
        None if is_json => PointFormat::Json,
        None => PointFormat::Csv,
    }
}
