//! Points that follow a density map, in layers and with lasting IDs, in the user's units.

mod count;
mod ground;
mod options;
mod placed;

use std::io::Write;

use self::ground::Ground;
pub use self::options::{Layer, ScatterOptions};
use self::placed::Placed;
use super::method::RADIUS_MARGIN;
use super::{check_limit, note_f32_slip, positive};
use crate::files::write::{BlockRoom, Layout, PointSource, Rows, write_source};
use crate::files::{PointFormat, WriteOptions};
use crate::job::check_cancelled;
use crate::{
    Amount, Classes, Column, ColumnValues, Domain, Error, PointSet, Progress, Region, Result,
    Window, limits,
};

/// The points of core's [`Scatter`](bluetile_core::scatter::Scatter) that a density map keeps. They
/// are computed as they are read, in constant memory.
///
/// With a spacing or a radius, which hold where the map is 1, they are a view of one endless set:
/// adjacent windows join exactly, and a denser map only adds points. With a count, the set is scaled
/// until so many are kept.
///
/// ```
/// use bluetile::sample::{Layer, ScatterOptions, Scattered};
/// use bluetile::{Amount, DensityMap, Silent, Window};
///
/// let map = DensityMap::new([2, 1], vec![0.0, 0.5])?;
/// let mut options = ScatterOptions::default();
/// (options.density, options.ids) = (Some(&map), true);
/// options.layers = vec![Layer::new("tree", 1.0), Layer::new("grass", 15.0)];
///
/// let field = Window::new([0.0, 0.0], [200.0, 100.0])?;
/// let plants = Scattered::new(field, Amount::Count(800), &options, &Silent)?.to_point_set(&Silent)?;
/// assert!(plants.len() == 800 && plants.xy().iter().all(|[x, _]| *x >= 100.0));
/// assert_eq!(plants.columns()[0].name(), "id");
/// # Ok::<(), bluetile::Error>(())
/// ```
pub struct Scattered<'a> {
    placed: Placed<'a>,
    amount: Amount,
    count: u64,
    domain: Domain,
    layer_names: Vec<String>,
    /// The columns' names and kinds, with no values.
    columns: Vec<Column>,
}

impl<'a> Scattered<'a> {
    /// Lays `amount` points in `window`. It counts them beforehand, which `progress` can cancel.
    ///
    /// # Errors
    ///
    /// If the amount is not positive or is too large, an option is out of range, the window is too far
    /// out for points this dense, or the map leaves no place for a count.
    pub fn new(
        window: Window,
        amount: Amount,
        options: &ScatterOptions<'a>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        Self::on(Ground { window, region: None }, amount, options, progress)
    }

    /// [`new`](Self::new) for the points within `region`. The map lies on the region's window unless
    /// it has its own. If the region is in degrees, lengths are in metres, and the set is not the one
    /// that any other region has.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new).
    pub fn in_region(
        region: &'a Region,
        amount: Amount,
        options: &ScatterOptions<'a>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        Self::on(
            Ground { window: region.window(), region: Some(region) },
            amount,
            options,
            progress,
        )
    }

    fn on(
        ground: Ground<'a>,
        amount: Amount,
        options: &ScatterOptions<'a>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        progress.start("points", None);
        let by_spacing = |spacing| -> Result<_> {
            let placed = Placed::endless(ground, spacing, options)?;
            let count = placed.count(progress)?;
            check_limit(count as f64).map(|()| (placed, count))
        };
        let (placed, count) = match amount {
            Amount::Count(count) => (count::exactly(count, ground, options, progress)?, count),
            Amount::Spacing(spacing) => by_spacing(positive("spacing", spacing)?)?,
            Amount::Radius(radius) => {
                let least = options.table.conflict_radius(u16::MAX);
                by_spacing(positive("radius", radius)? / least * (1.0 + RADIUS_MARGIN))?
            }
        };
        let columns = if options.ids { placed.check_ids().map(|()| id_columns())? } else { vec![] };
        let domain = ground.region.map_or(ground.window.into(), |region| region.clone().into());
        let layer_names = options.layers.iter().map(|layer| layer.name.clone()).collect();
        Ok(Self { placed, amount, count, domain, layer_names, columns })
    }

    /// The number of points.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The side of a cell, which holds one point where the map is densest.
    pub fn spacing(&self) -> f64 {
        self.placed.spacing()
    }

    /// For each layer, a distance that its points keep from each other and from those of all earlier
    /// layers, wherever they are. Without layers there is one, for all the points.
    pub fn conflict_radii(&self) -> Vec<f64> {
        self.placed.conflict_radii()
    }

    /// All the points in memory. Their classes are the layers, and [`ScatterOptions::ids`] adds the
    /// columns `id` and `rank`.
    ///
    /// # Errors
    ///
    /// If there are more than [`limits::MAX_POINTS`], or `progress` cancels it.
    pub fn to_point_set(&self, progress: &dyn Progress) -> Result<PointSet> {
        limits::check_points(self.count)?;
        let mut all = BlockRoom { columns: self.columns.clone(), ..BlockRoom::default() };
        for index in 0..self.block_count() {
            check_cancelled(progress)?;
            self.append_block(index, &mut all);
        }
        let mut points =
            PointSet::new(self.domain.window(), Vec::new())?.moved_within(&self.domain, all.xy)?;
        if !self.layer_names.is_empty() {
            points = points.with_classes(Classes::new(self.layer_names.clone(), all.classes)?)?;
        }
        all.columns
            .into_iter()
            .try_fold(points, |points, own| points.with_column(own.name, own.values))
    }

    /// Writes the points as they are computed, using all threads.
    ///
    /// # Errors
    ///
    /// If writing fails or is cancelled, or the format cannot hold the layers or the IDs.
    pub fn write(
        &self,
        out: impl Write,
        options: &WriteOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        if !self.columns.is_empty() && matches!(options.format, PointFormat::Png | PointFormat::Svg)
        {
            return Err(Error::Argument(
                "a picture holds no IDs; leave out `ids`, or write csv".into(),
            ));
        }
        write_source(self, out, options, progress)?;
        note_f32_slip(self.amount, self.domain.window(), options, progress);
        Ok(())
    }

    fn append_block(&self, index: u64, BlockRoom { xy, classes, columns }: &mut BlockRoom) {
        use ColumnValues::{Ids, Numbers};
        let mut further = match &mut columns[..] {
            [Column { values: Ids(ids), .. }, Column { values: Numbers(ranks), .. }] => {
                Some((ids, ranks))
            }
            _ => None,
        };
        for layer in 0..self.placed.layer_count() {
            self.placed.visit(index, layer, |found, place| {
                xy.push(self.placed.ground.to_user(place));
                if let Some((ids, ranks)) = &mut further {
                    ids.push(found.id());
                    ranks.push(self.placed.appears_above(layer, found));
                }
            });
            if !self.layer_names.is_empty() {
                classes.resize(xy.len(), layer as u32);
            }
        }
    }
}

fn id_columns() -> Vec<Column> {
    vec![
        Column { name: "id".into(), values: ColumnValues::Ids(Vec::new()) },
        Column { name: "rank".into(), values: ColumnValues::Numbers(Vec::new()) },
    ]
}

impl std::fmt::Debug for Scattered<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut set = f.debug_struct("Scattered");
        set.field("window", &self.domain.window())
            .field("count", &self.count)
            .finish_non_exhaustive()
    }
}

impl PointSource for Scattered<'_> {
    fn layout(&self) -> Layout<'_> {
        let names = (!self.layer_names.is_empty()).then_some(&self.layer_names[..]);
        let shape = self.domain.region().map(|_| &self.domain);
        Layout {
            columns: &self.columns,
            shape,
            ..Layout::plain(self.domain.window(), self.count, names)
        }
    }

    fn block_count(&self) -> u64 {
        self.placed.block_count()
    }

    fn block<'b>(&'b self, index: u64, room: &'b mut BlockRoom) -> Rows<'b> {
        room.xy.clear();
        room.classes.clear();
        if room.columns.is_empty() {
            room.columns.clone_from(&self.columns);
        }
        room.columns.iter_mut().for_each(|column| column.values.pad(0));
        self.append_block(index, room);
        let classes = (!self.layer_names.is_empty()).then_some(&room.classes[..]);
        Rows { columns: &room.columns, ..Rows::plain(&room.xy, classes) }
    }
}
