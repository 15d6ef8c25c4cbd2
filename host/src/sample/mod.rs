//! Points at once, from a table or a formula, in any rectangle and in the user's units.
//!
//! ```
//! use bluetile::Window;
//! use bluetile::sample::{Amount, Method, Sample};
//!
//! let field = Window::new([0.0, 0.0], [300.0, 200.0])?;
//! let trees = Sample::new(Method::default(), field, Amount::Count(1000), 0)?;
//! assert_eq!(trees.points().count(), 1000);
//! # Ok::<(), bluetile::Error>(())
//! ```

mod field;
mod fit;
mod frame;
mod patch;

use std::io::Write;

use bluetile_core::{Halton, Jitter, Ldbn, LdbnTable, White};

use self::field::Field;
use self::frame::Frame;
use self::patch::Patch;
use crate::files::write::{BLOCK_POINTS, Layout, PointSource, Rows, write_source};
use crate::files::{PointFormat, TableFile, WriteOptions};
use crate::limits::{self, MAX_SAMPLE_POINTS};
use crate::random::core_seed;
use crate::window::Number;
use crate::{Error, PointSet, Progress, Result, Window};

/// The share of a radius that is kept in hand for rounding.
const RADIUS_MARGIN: f64 = 1.0 / 1024.0;

/// The kind of points. The default is LDBN with the `blue` table.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Method<'a> {
    /// Low-discrepancy blue noise.
    Ldbn(LdbnTable<'a>),
    /// The Halton sequence for a count in a square, and otherwise a window on its endless form.
    Halton,
    /// The jittered grid.
    Jitter,
    /// Independent uniform points.
    White,
}

impl Default for Method<'_> {
    fn default() -> Self {
        Self::Ldbn(LdbnTable::BLUE)
    }
}

impl<'a> Method<'a> {
    /// The method that a table file is for, with that table.
    ///
    /// # Errors
    ///
    /// If the table's content is unsound.
    pub fn from_table(file: &'a TableFile) -> Result<Self> {
        Ok(Self::Ldbn(file.ldbn()?))
    }

    fn field(self, seed: u32) -> Box<dyn Field + 'a> {
        match self {
            Self::Ldbn(table) => Box::new(field::Stratified(Ldbn::new(table, seed))),
            Self::Halton => Box::new(field::Stratified(Halton::new(seed))),
            Self::Jitter => Box::new(field::Stratified(Jitter::new(seed))),
            Self::White => Box::new(White::new(seed)),
        }
    }

    /// The mean spacing at which no two points are closer than `radius`.
    fn spacing_for(self, radius: f64) -> Result<f64> {
        let conflict_radius = match self {
            Self::Ldbn(table) => table.conflict_radius(),
            Self::Halton | Self::Jitter | Self::White => 0.0,
        };
        if conflict_radius == 0.0 {
            return Err(Error::Argument(
                "these points keep no minimum distance, so they cannot keep a radius; give a \
                 spacing or a count, or use blue noise"
                    .into(),
            ));
        }
        Ok(radius / conflict_radius * (1.0 + RADIUS_MARGIN))
    }
}

/// How many points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Amount {
    /// Exactly so many.
    Count(u64),
    /// As dense as the method allows with no two points closer than this. The window is a view of
    /// one endless set, so adjacent windows join exactly.
    Radius(f64),
    /// One point per square of this side, on average. Adjacent windows join exactly.
    Spacing(f64),
}

/// A set of points that are computed as they are read, in constant memory.
pub struct Sample<'a> {
    amount: Amount,
    window: Window,
    frame: Frame,
    source: Source<'a>,
}

enum Source<'a> {
    /// The first `count` points of a sequence in the unit square.
    Sequence {
        count: u64,
        point: Box<dyn Fn(u32) -> [u32; 2] + Send + Sync>,
    },
    Patch(Patch<'a>),
}

impl<'a> Sample<'a> {
    /// Lays `amount` points of `method` in `window`. Different seeds give different sets.
    ///
    /// # Errors
    ///
    /// If the amount is not positive or is over [`MAX_SAMPLE_POINTS`], if the method cannot keep a
    /// radius, or if the window is too thin or too far out for points this dense.
    pub fn new(method: Method<'a>, window: Window, amount: Amount, seed: u64) -> Result<Self> {
        let seed = core_seed(seed);
        let (frame, source) = match amount {
            Amount::Count(count) => by_count(method, window, count, seed)?,
            Amount::Spacing(spacing) => {
                by_spacing(method, window, positive("spacing", spacing)?, seed)?
            }
            Amount::Radius(radius) => {
                by_spacing(method, window, method.spacing_for(positive("radius", radius)?)?, seed)?
            }
        };
        let sample = Self { amount, window, frame, source };
        check_limit(sample.count() as f64)?;
        Ok(sample)
    }

    /// The number of points.
    pub fn count(&self) -> u64 {
        match &self.source {
            Source::Sequence { count, .. } => *count,
            Source::Patch(patch) => patch.count(),
        }
    }

    /// The points, in the order in which they are written.
    pub fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        (0..self.block_count()).flat_map(|index| {
            let mut points = Vec::new();
            self.block(index, &mut points);
            points
        })
    }

    /// All the points in memory.
    ///
    /// # Errors
    ///
    /// If there are more than [`limits::MAX_POINTS`].
    pub fn to_point_set(&self) -> Result<PointSet> {
        limits::check_points(self.count())?;
        PointSet::new(self.window, self.points().collect())
    }

    /// Writes the points as they are computed, using all threads.
    ///
    /// # Errors
    ///
    /// If writing fails or is cancelled, or the format cannot hold the points.
    pub fn write(
        &self,
        out: impl Write,
        options: &WriteOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        write_source(self, out, options, progress)?;
        if let (Amount::Radius(radius), PointFormat::Rps) = (self.amount, options.format) {
            let slip = 2.0 * f64::from(f32::EPSILON) * frame::farthest(self.window);
            if slip > radius * RADIUS_MARGIN {
                progress.note(&format!(
                    "rounding to f32 may bring points up to {slip:.1e} nearer than the radius; \
                     npy and csv are exact"
                ));
            }
        }
        Ok(())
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
        Layout { window: self.window, count: self.count(), has_z: false, class_names: None }
    }

    fn block_count(&self) -> u64 {
        match &self.source {
            Source::Sequence { count, .. } => count.div_ceil(BLOCK_POINTS as u64),
            Source::Patch(patch) => patch.block_count(),
        }
    }

    fn block<'b>(&'b self, index: u64, points: &'b mut Vec<[f64; 2]>) -> Rows<'b> {
        points.clear();
        match &self.source {
            Source::Sequence { count, point } => {
                let start = index * BLOCK_POINTS as u64;
                let indices = start..(start + BLOCK_POINTS as u64).min(*count);
                points.extend(indices.map(|i| self.frame.place(point(i as u32).map(i64::from))));
            }
            Source::Patch(patch) => patch.block(index, |positions| {
                points.extend(positions.iter().map(|&position| self.frame.place(position)));
            }),
        }
        Rows { xy: points, z: None, classes: None }
    }
}

fn by_count(
    method: Method<'_>,
    window: Window,
    count: u64,
    seed: u32,
) -> Result<(Frame, Source<'_>)> {
    if count == 0 {
        return Err(Error::Argument("the number of points must be at least 1".into()));
    }
    check_limit(count as f64)?;
    frame::check_precision(window, window.mean_spacing(count))?;
    let [width, height] = window.size();
    // Edges such as 0.1 and 0.4 give a square whose sides differ by rounding.
    let square = (width / height - 1.0).abs() < 1e-9;
    let point: Box<dyn Fn(u32) -> [u32; 2] + Send + Sync> = match method {
        Method::White => Box::new(move |index| White::new(seed).sample(index)),
        Method::Halton if square => Box::new(move |index| Halton::new(seed).sample(index)),
        _ => {
            let (patch, extent) = fit::exact_count(method.field(seed), window, count)?;
            return Ok((Frame::onto(window, extent), Source::Patch(patch)));
        }
    };
    Ok((Frame::onto(window, [1 << 32; 2]), Source::Sequence { count, point }))
}

fn by_spacing(
    method: Method<'_>,
    window: Window,
    spacing: f64,
    seed: u32,
) -> Result<(Frame, Source<'_>)> {
    check_limit(window.area() / spacing / spacing)?;
    let (frame, bounds) = Frame::endless(window, spacing)?;
    Ok((frame, Source::Patch(Patch::new(method.field(seed), bounds))))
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
