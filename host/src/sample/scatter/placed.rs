//! A scatter at one scale, block by block.

use std::ops::Range;

use bluetile_core::scatter::{Density, RankedPoint, Scatter};
use bluetile_core::{Cells, Sampler};

use super::ScatterOptions;
use super::ground::{Ground, Terrain};
use crate::domain::Number;
use crate::sample::bounds::{Blocks, sum_blocks};
use crate::sample::frame::{Frame, check_precision};
use crate::{Error, Progress, Result, Window, core_seed};

/// The most cells in the rectangle around the points.
pub(super) const MAX_CELLS: f64 = (1u64 << 34) as f64;

/// The order in which points go if the whole map fades, from the last: a point's rank over the
/// density at it, and then its ID.
pub(super) type Faintness = (u64, u64);

pub(super) struct Placed<'a> {
    pub(super) ground: Ground<'a>,
    terrain: Terrain<'a>,
    all: Scatter<'a>,
    layers: Vec<Range<u16>>,
    /// The cells that the ground touches, unless it falls between two positions.
    cells: Option<Cells>,
    blocks: Blocks,
    /// Points that are this faint or fainter are left out.
    pub(super) cutoff: Option<Faintness>,
}

impl<'a> Placed<'a> {
    /// With cell 0 at the origin, and every point kept where the map is 1.
    pub(super) fn endless(
        ground: Ground<'a>,
        spacing: f64,
        options: &ScatterOptions<'a>,
    ) -> Result<Self> {
        if let Some(peak) = options.density.map(|map| map.peak()).filter(|&peak| peak > 1.0) {
            return Err(Error::Argument(format!(
                "with a spacing or a radius a density is from 0 to 1, and this one reaches {peak}"
            )));
        }
        Self::new(ground, [0.0; 2], spacing, 1.0, options)
    }

    /// With cell 0 at `origin`, and every point kept where the map is `full`.
    pub(super) fn new(
        ground: Ground<'a>,
        origin: [f64; 2],
        spacing: f64,
        full: f32,
        options: &ScatterOptions<'a>,
    ) -> Result<Self> {
        if options.density.is_none() && options.density_window.is_some() {
            return Err(Error::Argument(
                "`density_window` is for a `density`; give one, or leave it out".into(),
            ));
        }
        let (around, layers) = (ground.bounds(), options.layer_ranks()?);
        let [across, up] = around.size().map(|side| (side / spacing).ceil());
        if across * up > MAX_CELLS {
            return Err(Error::Limit(format!(
                "at a spacing of {} the window has {:.1e} cells, and the limit is 2^34; ask for \
                 fewer points, or sample adjacent windows by radius or spacing",
                Number(spacing),
                across * up
            )));
        }
        check_precision(around, spacing)?;
        let [low, high] = [around.min(), around.max()].map(|[x, y]| [x - origin[0], y - origin[1]]);
        let bounds = Frame::endless(Window::new(low, high)?, spacing)?.1;
        let (map, map_window) = (options.density, options.density_window.unwrap_or(ground.window));
        Ok(Self {
            ground,
            terrain: Terrain { ground, origin, spacing, map, map_window, full },
            all: Scatter::new(options.table, core_seed(options.seed)),
            layers,
            cells: bounds.cells(),
            blocks: bounds.squares(),
            cutoff: None,
        })
    }

    pub(super) fn spacing(&self) -> f64 {
        self.terrain.spacing
    }

    pub(super) fn layer_count(&self) -> usize {
        self.layers.len()
    }

    pub(super) fn block_count(&self) -> u64 {
        self.blocks.count()
    }

    pub(super) fn conflict_radii(&self) -> Vec<f64> {
        let radius = |ranks: &Range<u16>| self.all.table().conflict_radius(ranks.end);
        self.layers.iter().map(|ranks| radius(ranks) * self.spacing()).collect()
    }

    /// Whether the map keeps nothing in the whole rectangle.
    pub(super) fn is_blank(&self) -> bool {
        self.cells.is_some_and(|cells| self.terrain.extremes(cells, u64::MAX)[1] == 0)
    }

    /// Refuses IDs that a reader of 64-bit floats would confuse.
    pub(super) fn check_ids(&self) -> Result<()> {
        const REACH: i32 = 1 << 25;
        let mut corners =
            self.cells.iter().flat_map(|cells| [cells.first(), cells.last()]).flatten();
        if corners.all(|cell| (-REACH..REACH).contains(&cell)) {
            return Ok(());
        }
        Err(Error::Limit(
            "beyond 2^25 spacings from 0, IDs are too long for the 64-bit floats that most programs \
             read them as; move the window nearer, or leave out `ids`"
                .into(),
        ))
    }

    /// The weight of the map above which a point of `layer` is kept.
    pub(super) fn appears_above(&self, layer: usize, found: RankedPoint) -> f64 {
        let ranks = &self.layers[layer];
        let highest_without = (u32::from(found.rank - ranks.start) << 16) / ranks.len() as u32;
        // A weight is rounded to the nearest density.
        (f64::from(highest_without) + 0.5) / f64::from(u16::MAX) * f64::from(self.terrain.full)
    }

    pub(super) fn faintness(&self, layer: usize, found: RankedPoint) -> Faintness {
        let density = f64::from((&self.terrain).at(found.point));
        ((self.appears_above(layer, found) / density).to_bits(), found.id())
    }

    /// Visits the points of one layer in block `index`, with their places.
    #[inline]
    pub(super) fn visit(
        &self,
        index: u64,
        layer: usize,
        mut visitor: impl FnMut(RankedPoint, [f64; 2]),
    ) {
        let Some(cells) = self.blocks.get(index).cells() else { return };
        for found in self.layer(layer).ranked_points(cells) {
            let place = self.terrain.place(found.point);
            if self.ground.contains(place)
                && self.cutoff.is_none_or(|cutoff| self.faintness(layer, found) < cutoff)
            {
                visitor(found, place);
            }
        }
    }

    pub(super) fn count(&self, progress: &dyn Progress) -> Result<u64> {
        sum_blocks(self.block_count(), progress, &|index| {
            let whole = self.blocks.get(index).cells().filter(|&cells| self.is_all_wanted(cells));
            let count_layer = |layer| match whole {
                Some(cells) => self.layer(layer).count(cells).expect("a block is small"),
                None => {
                    let mut count = 0;
                    self.visit(index, layer, |_, _| count += 1);
                    count
                }
            };
            (0..self.layer_count()).map(count_layer).sum()
        })
    }

    /// Whether only the map decides on the points in `cells`.
    fn is_all_wanted(&self, cells: Cells) -> bool {
        let is_inner = |all: Cells| {
            (0..2).all(|i| all.first()[i] < cells.first()[i] && cells.last()[i] < all.last()[i])
        };
        self.ground.region.is_none() && self.cutoff.is_none() && self.cells.is_some_and(is_inner)
    }

    fn layer(&self, layer: usize) -> Scatter<'a, &Terrain<'a>> {
        self.all.thinned(&self.terrain).layer(self.layers[layer].clone())
    }
}
