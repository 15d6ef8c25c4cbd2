//! Reading points from any sampler.

use core::ffi::c_void;

use bluetile_core::tiling::ColorFunction;
use bluetile_core::{
    Aa, Art, CellSampler, Halton, Jitter, Ldbn, TilePoints, TilePointsTable, White,
};

use crate::handle::{Erase, Handle};
use crate::pointers::{put, slice_mut};
use crate::samplers::Sampler;
use crate::status::{Status, status};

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

/// The positions with min <= p < max, as 32.32 fixed-point numbers of cells.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Region {
    /// The lower corner.
    pub min: [i64; 2],
    /// The upper corner.
    pub max: [i64; 2],
}

/// Takes one point, and returns whether to go on.
pub type Visitor = Option<unsafe extern "C" fn(context: *mut c_void, point: Point) -> bool>;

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

/// The point in cell (x, y), for the samplers that have one in each: LDBN, ART, Halton and jitter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_point_at(
    sampler: *const Sampler,
    x: i32,
    y: i32,
    out: *mut Point,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe {
        put(out, Sampler::get(sampler)?.point_in([x, y]).ok_or(Status::Unsupported)?.into())
    })
}

/// Calls `visitor` with each point in `region`. Adjacent regions join exactly. `context` is passed
/// on as it is, and may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_points(
    sampler: *const Sampler,
    region: Region,
    visitor: Visitor,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe {
        let (sampler, visitor) = (Sampler::get(sampler)?, visitor.ok_or(Status::NullPointer)?);
        let region = bluetile_core::Region::from_fixed(region.min, region.max)?;
        sampler.visit(region, &mut |point| visitor(context, point));
        Ok(())
    })
}

/// The number of points in `cells`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_count(
    sampler: *const Sampler,
    cells: Cells,
    count: *mut u64,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(count, Sampler::get(sampler)?.count(cells)?) })
}

/// Writes the points in `cells`, as 16.16 fixed-point numbers of cells from its lower corner, and
/// their number. `xy` has room for `capacity` points, which is twice as many numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_fill_fixed(
    sampler: *const Sampler,
    cells: Cells,
    xy: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe {
        put(count, 0)?;
        put(count, Sampler::get(sampler)?.fill_fixed(cells, slice_mut(xy.cast(), capacity)?)?)
    })
}

/// Like `bluetile_fill_fixed`, in units where a cell is `cell_size` wide. No coordinate reaches the
/// upper edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_fill_f32(
    sampler: *const Sampler,
    cells: Cells,
    cell_size: f32,
    xy: *mut f32,
    capacity: usize,
    count: *mut usize,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe {
        put(count, 0)?;
        let out = slice_mut(xy.cast(), capacity)?;
        put(count, Sampler::get(sampler)?.fill_f32(cells, cell_size, out)?)
    })
}
