//! Where a scatter's points may lie, and the map as core's density.

use bluetile_core::scatter::Density;
use bluetile_core::{Cells, Point};

use crate::{DensityMap, Region, Window};

/// A window, or a region within it. A *place* is in the plane in which lengths are measured, which
/// differs from the user's coordinates only for a region in degrees.
#[derive(Clone, Copy)]
pub(super) struct Ground<'a> {
    pub(super) window: Window,
    pub(super) region: Option<&'a Region>,
}

impl Ground<'_> {
    /// The rectangle around all its places.
    pub(super) fn bounds(self) -> Window {
        self.region.map_or(self.window, |region| region.plane().bounds())
    }

    pub(super) fn area(self) -> f64 {
        self.region.map_or(self.window.area(), |region| region.plane().area())
    }

    #[inline]
    pub(super) fn contains(self, place: [f64; 2]) -> bool {
        let within = |i: usize| (self.window.min()[i]..self.window.max()[i]).contains(&place[i]);
        self.region.map_or(within(0) & within(1), |region| region.plane().contains(place))
    }

    #[inline]
    pub(super) fn to_user(self, place: [f64; 2]) -> [f64; 2] {
        self.projected().map_or(place, |region| region.nearest(region.to_user(place)))
    }

    #[inline]
    fn projected(&self) -> Option<&Region> {
        self.region.filter(|region| region.is_in_degrees())
    }
}

/// The cells of a scatter on the ground, and the density over them.
#[derive(Clone, Copy)]
pub(super) struct Terrain<'a> {
    pub(super) ground: Ground<'a>,
    /// The place of cell 0.
    pub(super) origin: [f64; 2],
    pub(super) spacing: f64,
    pub(super) map: Option<&'a DensityMap>,
    pub(super) map_window: Window,
    /// The weight that keeps every point.
    pub(super) full: f32,
}

impl Terrain<'_> {
    #[inline]
    pub(super) fn place(&self, point: Point) -> [f64; 2] {
        let [x, y] = point.to_f64();
        [self.origin[0] + x * self.spacing, self.origin[1] + y * self.spacing]
    }

    /// The pixel under a point's very coordinates, so that a blank one stays empty.
    #[inline]
    fn pixel(&self, map: &DensityMap, point: Point) -> [usize; 2] {
        let (at, window) = (self.ground.to_user(self.place(point)), self.map_window);
        let along = |i: usize| {
            let pixels = map.size()[i];
            let pixel = (at[i] - window.min()[i]) / window.size()[i] * f64::from(pixels);
            (pixel as u32).min(pixels - 1) as usize
        };
        [along(0), along(1)]
    }

    #[inline]
    fn density_of(&self, weight: f32) -> u16 {
        (weight / self.full * f32::from(u16::MAX) + 0.5) as u16
    }

    /// The lowest and the highest density in `cells`, unless that means reading more than `most`
    /// pixels.
    pub(super) fn extremes(&self, cells: Cells, most: u64) -> [u16; 2] {
        let Some(map) = self.map else { return [u16::MAX; 2] };
        if self.ground.projected().is_some() {
            return [0, u16::MAX];
        }
        let [left, bottom] = self.pixel(map, Point { cell: cells.first(), offset: [0; 2] });
        let [right, top] = self.pixel(map, Point { cell: cells.last(), offset: [u32::MAX; 2] });
        if ((right - left + 1) * (top - bottom + 1)) as u64 > most {
            return [0, u16::MAX];
        }
        // Weights are not negative, so but for the sign of a zero their bits are in their order.
        let (mut low, mut high) = (u32::MAX, 0);
        for y in bottom..=top {
            for x in left..right + 1 {
                let bits = map.pixel(x, y).abs().to_bits();
                (low, high) = (low.min(bits), high.max(bits));
            }
        }
        [low, high].map(|bits| self.density_of(f32::from_bits(bits)))
    }
}

impl Density for &Terrain<'_> {
    #[inline]
    fn at(&self, point: Point) -> u16 {
        self.map.map_or(u16::MAX, |map| {
            let [x, y] = self.pixel(map, point);
            self.density_of(map.pixel(x, y))
        })
    }

    fn bounds(&self, cells: Cells) -> [u16; 2] {
        /// With more pixels to a cell, reading them all takes longer than asking for each point.
        const MOST_PER_CELL: u64 = 4;
        self.extremes(cells, MOST_PER_CELL * cells.count())
    }
}
