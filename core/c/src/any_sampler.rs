//! The one C type that holds any sampler, and what can be asked of it.

use bluetile_core::tiling::ColorFunction;
use bluetile_core::{
    Aa, Art, CellSampler, Halton, Jitter, Ldbn, TilePoints, TilePointsTable, White,
};

use crate::handle::{Erase, Handle};
use crate::status::Status;

/// An endless point set of any kind. Only the kinds and tables that you set up take flash.
#[repr(C)]
#[derive(Debug)]
pub struct Sampler {
    /// Private.
    opaque: [usize; 32],
}

impl Handle for Sampler {
    type Content = dyn Lookups;
}

/// An exact position.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// The cell, whose lower corner has these coordinates.
    pub cell: [i32; 2],
    /// The way from that corner, in steps of 2^-32 cells.
    pub offset: [u32; 2],
}

impl From<bluetile_core::Point> for Point {
    fn from(bluetile_core::Point { cell, offset }: bluetile_core::Point) -> Self {
        Self { cell, offset }
    }
}

/// A rectangle of whole cells, at most 65,536 each way.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Cells {
    /// The cell with the lowest coordinates.
    pub first: [i32; 2],
    /// The number of columns and of rows.
    pub size: [u32; 2],
}

/// Core's `Sampler`, in a form that can be a trait object.
pub(crate) trait Common {
    fn count(&self, cells: Cells) -> Result<u64, Status>;
    fn fill_fixed(&self, cells: Cells, out: &mut [[u32; 2]]) -> Result<usize, Status>;
    fn fill_f32(&self, cells: Cells, size: f32, out: &mut [[f32; 2]]) -> Result<usize, Status>;
    fn visit(&self, region: bluetile_core::Region, visitor: &mut dyn FnMut(Point) -> bool);
}

impl<S: bluetile_core::Sampler> Common for S {
    fn count(&self, Cells { first, size }: Cells) -> Result<u64, Status> {
        Ok(self.count(bluetile_core::Cells::new(first, size)?)?)
    }

    fn fill_fixed(&self, cells: Cells, out: &mut [[u32; 2]]) -> Result<usize, Status> {
        Ok(self.fill_fixed(bluetile_core::Cells::new(cells.first, cells.size)?, out)?.len())
    }

    fn fill_f32(&self, cells: Cells, size: f32, out: &mut [[f32; 2]]) -> Result<usize, Status> {
        Ok(self.fill_f32(bluetile_core::Cells::new(cells.first, cells.size)?, size, out)?.len())
    }

    fn visit(&self, region: bluetile_core::Region, visitor: &mut dyn FnMut(Point) -> bool) {
        self.points(region).all(|point| visitor(point.into()));
    }
}

/// What only some samplers have.
pub(crate) trait Lookups: Common {
    fn point_in(&self, _cell: [i32; 2]) -> Option<bluetile_core::Point> {
        None
    }

    fn art(&self) -> Option<Art<'static>> {
        None
    }

    fn tile_table(&self) -> Option<TilePointsTable<'static>> {
        None
    }
}

impl<T: Lookups + 'static> Erase<T> for dyn Lookups {
    fn erase(value: *const T) -> *const Self {
        value
    }
}

macro_rules! one_per_cell {
    ($($sampler:ty { $($more:tt)* })*) => {$(
        impl Lookups for $sampler {
            fn point_in(&self, cell: [i32; 2]) -> Option<bluetile_core::Point> {
                Some(self.point(cell))
            }
            $($more)*
        }
    )*};
}

one_per_cell! {
    Ldbn<'static> {}
    Halton {}
    Jitter {}
    Art<'static> {
        fn art(&self) -> Option<Art<'static>> {
            Some(*self)
        }
    }
}

impl Lookups for Aa<'static> {}

impl Lookups for White {}

impl<F: ColorFunction + Clone> Lookups for TilePoints<'static, F> {
    fn tile_table(&self) -> Option<TilePointsTable<'static>> {
        Some(self.table())
    }
}
