//! Reading points from any sampler.

use core::ffi::c_void;

use crate::any_sampler::{Cells, Point, Sampler};
use crate::handle::Handle;
use crate::pointers::{put, slice_mut};
use crate::status::{Status, status};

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
