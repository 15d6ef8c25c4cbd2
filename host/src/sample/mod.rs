//! Points at once, from a table or a formula, in any rectangle and in the user's units.
//! [`Scattered`] points follow a density map. For a
//! renderer there are also [`SobolSamples`] and the [`Directions`] of an [`EnvironmentMap`].
//!
//! ```
//! use bluetile::{Amount, Window};
//! use bluetile::sample::{Method, Sample};
//!
//! let field = Window::new([0.0, 0.0], [300.0, 200.0])?;
//! let trees = Sample::new(Method::default(), field, Amount::Count(1000), 0)?;
//! assert_eq!(trees.points().count(), 1000);
//! # Ok::<(), bluetile::Error>(())
//! ```

mod batch;
mod bounds;
mod endless;
mod environment;
mod fit;
mod frame;
mod method;
mod patch;
mod place;
mod profile;
mod region;
mod reuse;
mod samplers;
mod scatter;
mod sequence;
mod sobol;

use std::io::Write;

use bluetile_core::sobol::Sobol;
use bluetile_core::{Art, Halton, White};

use self::batch::{Batch, Selection};
pub use self::environment::{Directions, EnvironmentMap};
use self::frame::Frame;
use self::method::RADIUS_MARGIN;
pub use self::method::{Method, TilingKind};
use self::patch::Patch;
use self::place::{Rounding, place};
pub use self::profile::Profile;
pub use self::region::in_region;
pub use self::scatter::{Layer, ScatterOptions, Scattered};
use self::sequence::Prefix;
pub use self::sobol::SobolSamples;
use crate::core_seed;
use crate::domain::Number;
use crate::files::write::{
    BLOCK_POINTS, BlockRoom, Layout, PointSource, Rows, arrays, write_source,
};
use crate::files::{PointFormat, WriteOptions};
use crate::limits::{self, MAX_SAMPLE_POINTS};
use crate::{Amount, Classes, Error, PointSet, Progress, Result, Silent, Window};

/// A set of points that are computed as they are read, in constant memory.
///
/// ```
/// use bluetile::sample::{Method, Sample};
/// use bluetile::{Amount, Window};
///
/// let count = |west, east| -> bluetile::Result<u64> {
///     let chunk = Window::new([west, 0.0], [east, 50.0])?;
///     Ok(Sample::new(Method::default(), chunk, Amount::Radius(2.5), 7)?.count())
/// };
/// // Chunks of one endless set join exactly.
/// assert_eq!(count(-50.0, 0.0)? + count(0.0, 50.0)?, count(-50.0, 50.0)?);
/// # Ok::<(), bluetile::Error>(())
/// ```
pub struct Sample<'a> {
    amount: Amount,
    window: Window,
    frame: Frame,
    source: Source<'a>,
    class_names: Vec<String>,
    /// For each class, its number as often as a block can have points.
    class_columns: Vec<Vec<u32>>,
}

enum Source<'a> {
    Prefix(Prefix<'a>),
    Patch(Patch<'a>),
}

impl Source<'_> {
    fn selection(&self) -> &Selection {
        match self {
            Self::Prefix(prefix) => &prefix.selection,
            Self::Patch(patch) => &patch.selection,
        }
    }

    fn visit_block(&self, index: u64, visitor: &mut dyn FnMut(Batch<'_>)) {
        match self {
            Self::Prefix(prefix) => prefix.visit_block(index, visitor),
            Self::Patch(patch) => patch.visit_block(index, visitor),
        }
    }
}

impl<'a> Sample<'a> {
    /// Lays `amount` points of `method` in `window`. The points are those of core's sampler for
    /// [`core_seed`]`(seed)`.
    ///
    /// # Errors
    ///
    /// If the amount is not positive or is over [`MAX_SAMPLE_POINTS`], if the method cannot keep a
    /// radius, or if the window is too thin or too far out for points this dense.
    pub fn new(method: Method<'a>, window: Window, amount: Amount, seed: u64) -> Result<Self> {
        Self::with_progress(method, window, amount, seed, &Silent)
    }

    /// [`new`](Self::new) that can be cancelled. It counts the points beforehand, which takes
    /// seconds if there are billions and the method has no formula for their number.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new), and [`Error::Cancelled`].
    pub fn with_progress(
        method: Method<'a>,
        window: Window,
        amount: Amount,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let seed = core_seed(seed);
        progress.start("points", None);
        let (frame, source) = match amount {
            Amount::Count(count) => {
                let source = by_count(method, window, count, seed, progress)?;
                (Frame::onto(window, source.selection().bounds.max), source)
            }
            Amount::Spacing(spacing) => {
                by_spacing(method, window, positive("spacing", spacing)?, seed, progress)?
            }
            Amount::Radius(radius) => {
                let spacing = method.spacing_for(positive("radius", radius)?)?;
                by_spacing(method, window, spacing, seed, progress)?
            }
        };
        let classes = if let Source::Patch(patch) = &source { patch.class_count() } else { 0 };
        let class_names = (0..classes).map(|class| class.to_string()).collect();
        let class_columns = (0..classes as u32).map(|class| vec![class; BLOCK_POINTS]).collect();
        let sample = Self { amount, window, frame, source, class_names, class_columns };
        check_limit(sample.count() as f64)?;
        Ok(sample)
    }

    /// The number of points.
    pub fn count(&self) -> u64 {
        match &self.source {
            Source::Prefix(prefix) => prefix.count,
            Source::Patch(patch) => patch.count,
        }
    }

    /// Whether the table has several classes, which [`to_point_set`](Self::to_point_set) gives.
    pub fn has_classes(&self) -> bool {
        !self.class_names.is_empty()
    }

    /// The points, in the order in which they are written.
    pub fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        (0..self.block_count()).flat_map(|index| {
            let mut points = Vec::new();
            let count = self.place_block(index, self.frame, &mut points);
            points.truncate(count);
            points
        })
    }

    /// All the points in memory, with their classes if the table has several.
    ///
    /// # Errors
    ///
    /// If there are more than [`limits::MAX_POINTS`].
    pub fn to_point_set(&self) -> Result<PointSet> {
        limits::check_points(self.count())?;
        let (mut xy, mut classes, mut scratch) = (Vec::new(), Vec::new(), BlockRoom::default());
        xy.reserve_exact(self.count() as usize);
        for index in 0..self.block_count() {
            let rows = self.block(index, &mut scratch);
            xy.extend_from_slice(rows.xy);
            classes.extend_from_slice(rows.classes.unwrap_or_default());
        }
        let points = PointSet::new(self.window, xy)?;
        if self.class_names.is_empty() {
            return Ok(points);
        }
        points.with_classes(Classes::new(self.class_names.clone(), classes)?)
    }

    /// Writes the points as they are computed, using all threads.
    ///
    /// # Errors
    ///
    /// If writing fails or is cancelled, or the format cannot hold the points.
    pub fn write(
        &self,
        mut out: impl Write,
        options: &WriteOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        let (layout, blocks) = (self.layout(), self.block_count());
        // The binary formats take a block as it is placed, with no pass to encode it.
        match options.format {
            PointFormat::Rps if self.class_names.is_empty() => {
                let block = |index, window, out: &mut _| self.place_block(index, window, out);
                arrays::write_rps(layout, blocks, &block, &mut out, progress)
            }
            PointFormat::Npy if self.class_names.is_empty() => {
                let block = |index, out: &mut _| self.place_block(index, self.frame, out);
                arrays::write_npy(layout, blocks, &block, &mut out, progress)
            }
            _ => write_source(self, out, options, progress),
        }?;
        note_f32_slip(self.amount, self.window, options, progress);
        Ok(())
    }

    /// Writes the points of block `index` to the start of `out`, and returns their number.
    fn place_block<R: Rounding>(
        &self,
        index: u64,
        rounding: R,
        out: &mut Vec<[R::Coordinate; 2]>,
    ) -> usize {
        let (selection, mut end) = (self.source.selection(), 0);
        self.source.visit_block(index, &mut |batch| {
            end = place(batch, selection, (self.frame, rounding), out, end);
        });
        end
    }
}

impl std::fmt::Debug for Sample<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut sample = f.debug_struct("Sample");
        sample.field("window", &self.window).field("count", &self.count()).finish_non_exhaustive()
    }
}

impl PointSource for Sample<'_> {
    fn layout(&self) -> Layout<'_> {
        let class_names = (!self.class_names.is_empty()).then_some(&self.class_names[..]);
        Layout::plain(self.window, self.count(), class_names)
    }

    fn block_count(&self) -> u64 {
        match &self.source {
            Source::Prefix(prefix) => prefix.block_count(),
            Source::Patch(patch) => patch.block_count(),
        }
    }

    fn block<'b>(&'b self, index: u64, room: &'b mut BlockRoom) -> Rows<'b> {
        let points = &mut room.xy;
        let count = self.place_block(index, self.frame, points);
        let class = if let Source::Patch(patch) = &self.source { patch.class(index) } else { 0 };
        let classes = self.class_columns.get(class).map(|column| &column[..count]);
        Rows::plain(&points[..count], classes)
    }
}

fn by_count<'a>(
    method: Method<'a>,
    window: Window,
    count: u64,
    seed: u32,
    progress: &dyn Progress,
) -> Result<Source<'a>> {
    if count == 0 {
        return Err(Error::Argument("the number of points must be at least 1".into()));
    }
    check_limit(count as f64)?;
    frame::check_precision(window, window.mean_spacing(count))?;
    let [width, height] = window.size();
    let square = (width / height - 1.0).abs() < fit::SAME_LENGTH;
    let shares = [width, height].map(|side| if square { 1.0 } else { side / width.max(height) });
    let prefix = match method {
        Method::White => {
            let white = White::new(seed);
            Some(Prefix::new(count, Box::new(move |first, out| white.fill_samples(first, out))))
        }
        Method::Halton if square => {
            let halton = Halton::new(seed);
            Some(Prefix::new(count, Box::new(move |first, out| halton.fill_samples(first, out))))
        }
        Method::Sobol => {
            let fill = move |first, out: &mut _| sobol::fill_plane(Sobol::new(seed), first, out);
            Some(Prefix::new(count, Box::new(fill)))
        }
        Method::Art(table) => match Art::new(table, seed).sequence([0, 0]) {
            Ok(art) => Prefix::art(art, table.is_post_optimized(), shares, count, progress)?,
            Err(_) => None,
        },
        _ => None,
    };
    match prefix {
        Some(prefix) => Ok(Source::Prefix(prefix)),
        None => {
            fit::exact_count(method.endless_set(seed)?, window, count, progress).map(Source::Patch)
        }
    }
}

fn by_spacing<'a>(
    method: Method<'a>,
    window: Window,
    spacing: f64,
    seed: u32,
    progress: &dyn Progress,
) -> Result<(Frame, Source<'a>)> {
    check_limit(window.area() / spacing / spacing)?;
    let cell = spacing * f64::from(method.points_per_cell()).sqrt();
    let (frame, bounds) = Frame::endless(window, cell)?;
    let set = method.endless_set(seed)?;
    let count = set.count(bounds, progress)?;
    Ok((frame, Source::Patch(Patch { set, selection: Selection::all_in(bounds), count })))
}

/// Says so if the format may bring points nearer than a radius that was asked for.
fn note_f32_slip(amount: Amount, window: Window, options: &WriteOptions, progress: &dyn Progress) {
    if let (Amount::Radius(radius), PointFormat::Rps) = (amount, options.format) {
        let slip = 2.0 * f64::from(f32::EPSILON) * frame::farthest(window);
        if slip > radius * RADIUS_MARGIN {
            progress.note(&format!(
                "rounding to f32 may bring points up to {slip:.1e} nearer than the radius; \
                     npy and csv are exact"
            ));
        }
    }
}

fn positive(name: &str, length: f64) -> Result<f64> {
    if length > 0.0 && length.is_finite() {
        return Ok(length);
    }
    Err(Error::Argument(format!("the {name} must be a positive number, not {}", Number(length))))
}

fn check_limit(count: f64) -> Result<()> {
    if count > MAX_SAMPLE_POINTS as f64 {
        let count = if count < 1e12 { format!("{count:.0}") } else { format!("about {count:.1e}") };
        return Err(Error::Limit(format!(
            "that makes {count} points, and the limit is {MAX_SAMPLE_POINTS} (2^32); ask for fewer, \
             or sample adjacent windows by radius or spacing"
        )));
    }
    Ok(())
}
