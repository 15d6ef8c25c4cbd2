//! Ranked points that follow a density.

use core::ffi::c_void;

use bluetile_core::scatter::{self, ByteMap, Density, Scatter as CoreScatter, ScatterTable};

use crate::any_sampler::{Lookups, Point, Sampler};
use crate::handle::{Erase, Handle};
use crate::lookups::Region;
use crate::pointers::{put, slice};
use crate::status::{Status, status};

/// An endless set with one ranked point in each cell. A point is kept where the density, from 0 to
/// 65535, exceeds its rank. A function that takes `scatter` and `source` sets up the one from the
/// other, and they may be the same.
#[repr(C)]
#[derive(Debug)]
pub struct Scatter {
    /// Private.
    opaque: [usize; 32],
}

/// A point of a scatter.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct RankedPoint {
    /// Where it is.
    pub point: Point,
    /// A number that no other point has, and that no density or layer changes.
    pub id: u64,
    /// From 0 to 65534.
    pub rank: u16,
}

/// The density at a point, from 0 to 65535. It must give the same answer whenever it is asked.
pub type ScatterDensity = Option<unsafe extern "C" fn(context: *mut c_void, point: Point) -> u16>;

/// Takes one point, and returns whether to go on.
pub type RankedVisitor =
    Option<unsafe extern "C" fn(context: *mut c_void, point: RankedPoint) -> bool>;

#[derive(Clone, Copy)]
pub(crate) enum AnyDensity {
    Constant(u16),
    Map(ByteMap<'static>),
    Function(unsafe extern "C" fn(*mut c_void, Point) -> u16, *mut c_void),
}

type AnyScatter = CoreScatter<'static, AnyDensity>;

impl Density for AnyDensity {
    #[inline]
    fn at(&self, point: bluetile_core::Point) -> u16 {
        match self {
            Self::Constant(density) => *density,
            Self::Map(map) => map.at(point),
            // SAFETY: the caller gave this function with this context.
            Self::Function(function, context) => unsafe { function(*context, point.into()) },
        }
    }

    fn as_byte_map(&self) -> Option<&ByteMap<'_>> {
        if let Self::Map(map) = self { Some(map) } else { None }
    }

    fn bounds(&self, cells: bluetile_core::Cells) -> [u16; 2] {
        match self {
            Self::Constant(density) => [*density; 2],
            Self::Map(map) => map.bounds(cells),
            Self::Function(..) => [0, u16::MAX],
        }
    }
}

impl Handle for Scatter {
    type Content = AnyScatter;
}

impl Erase<Self> for AnyScatter {
    fn erase(value: *const Self) -> *const Self {
        value
    }
}

impl Lookups for AnyScatter {}

impl From<scatter::RankedPoint> for RankedPoint {
    fn from(found: scatter::RankedPoint) -> Self {
        Self { point: found.point.into(), id: found.id(), rank: found.rank }
    }
}

fn whole(table: ScatterTable<'static>, seed: u32) -> AnyScatter {
    CoreScatter::new(table, seed).thinned(AnyDensity::Constant(u16::MAX))
}

unsafe fn thin(
    scatter: *mut Scatter,
    source: *const Scatter,
    density: Result<AnyDensity, Status>,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { Scatter::set(scatter, Scatter::get(source).and_then(|all| Ok(all.thinned(density?)))) }
}

/// Stores whether there is a `point`, and if so the point.
unsafe fn put_if_any(
    point: Option<scatter::RankedPoint>,
    out: *mut RankedPoint,
    found: *mut bool,
) -> Result<(), Status> {
    if out.is_null() {
        return Err(Status::NullPointer);
    }
    // SAFETY: the header's rule.
    unsafe {
        put(found, point.is_some())?;
        point.map_or(Ok(()), |point| put(out, point.into()))
    }
}

/// All the points of the built-in `blue` table, of 48 KB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_blue(scatter: *mut Scatter, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Scatter::set(scatter, Ok(whole(ScatterTable::BLUE, seed))) }
}

/// All the points of the file that `bluetile bake scatter` wrote.
/// The file is checked but not copied, so it must outlive the scatter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_init(
    scatter: *mut Scatter,
    file: *const u8,
    bytes: usize,
    seed: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        let read = || Ok(whole(ScatterTable::from_bytes(slice(file, bytes)?)?, seed));
        Scatter::set(scatter, read())
    }
}

/// `source` with the same density everywhere, in place of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_thinned(
    scatter: *mut Scatter,
    source: *const Scatter,
    density: u16,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { thin(scatter, source, Ok(AnyDensity::Constant(density))) }
}

/// `source` with the density of `height` rows of `width` bytes, which are stretched `over` a
/// rectangle with row 0 at the lowest y. 0 keeps nothing and 255 everything, and the edge goes on
/// beyond. The pixels are not copied: they must outlive the scatter, and not change during a call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_thinned_by_map(
    scatter: *mut Scatter,
    source: *const Scatter,
    pixels: *const u8,
    width: u32,
    height: u32,
    over: Region,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        let map = || {
            let length =
                (width as usize).checked_mul(height as usize).ok_or(Status::BadArgument)?;
            let over = bluetile_core::Region::from_fixed(over.min, over.max)?;
            Ok(AnyDensity::Map(ByteMap::new(slice(pixels, length)?, [width, height], over)?))
        };
        thin(scatter, source, map())
    }
}

/// `source` with the density that a function gives. `context` is passed on as it is, and may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_thinned_by_function(
    scatter: *mut Scatter,
    source: *const Scatter,
    density: ScatterDensity,
    context: *mut c_void,
) -> Status {
    let density = density.map(|function| AnyDensity::Function(function, context));
    // SAFETY: the header's rule.
    unsafe { thin(scatter, source, density.ok_or(Status::NullPointer)) }
}

/// Only the ranks from `first` up to but not including `end`, in place of any earlier layer. The
/// density then says what share of them is kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_layer(
    scatter: *mut Scatter,
    source: *const Scatter,
    first: u16,
    end: u16,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { Scatter::set(scatter, Scatter::get(source).map(|source| source.layer(first..end))) }
}

/// The kept points as a sampler, for `bluetile_count` and the fills.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_scatter(
    sampler: *mut Sampler,
    scatter: *const Scatter,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { Sampler::set(sampler, Scatter::get(scatter).copied()) }
}

/// Whether the point in cell (x, y) is kept, and if so the point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_point(
    scatter: *const Scatter,
    x: i32,
    y: i32,
    out: *mut RankedPoint,
    found: *mut bool,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put_if_any(Scatter::get(scatter)?.point([x, y]), out, found) })
}

/// Whether a kept point is nearer to `position` than `reach` cells, and if so the nearest. The reach
/// is at most 16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_nearest(
    scatter: *const Scatter,
    position: Point,
    reach: u32,
    out: *mut RankedPoint,
    found: *mut bool,
) -> Status {
    let position = bluetile_core::Point { cell: position.cell, offset: position.offset };
    // SAFETY: the header's rule.
    status(|| unsafe { put_if_any(Scatter::get(scatter)?.nearest(position, reach), out, found) })
}

/// Calls `visitor` with each kept point in `region`. Adjacent regions join exactly. `context` is
/// passed on as it is, and may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_ranked_points(
    scatter: *const Scatter,
    region: Region,
    visitor: RankedVisitor,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe {
        let (scatter, visitor) = (Scatter::get(scatter)?, visitor.ok_or(Status::NullPointer)?);
        let region = bluetile_core::Region::from_fixed(region.min, region.max)?;
        scatter.ranked_points(region).all(|found| visitor(context, found.into()));
        Ok(())
    })
}

/// Random number `index` of the point with this `id`, for its rotation, scale, kind and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_random(
    scatter: *const Scatter,
    id: u64,
    index: u32,
    out: *mut u32,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out, Scatter::get(scatter)?.random(id, index)) })
}

/// The same as a fraction, from 0 up to but not including 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_random_f32(
    scatter: *const Scatter,
    id: u64,
    index: u32,
    out: *mut f32,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out, Scatter::get(scatter)?.random_f32(id, index)) })
}

/// A distance in cells that no two points with ranks below `density` fall short of. It searches the
/// whole table, which takes about a millisecond on a desktop.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_scatter_conflict_radius(
    scatter: *const Scatter,
    density: u16,
    out: *mut f64,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out, Scatter::get(scatter)?.table().conflict_radius(density)) })
}
