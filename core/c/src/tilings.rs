//! Corner tilings and packings.

use bluetile_core::tiling::{
    self, ColorFunction, Colors, CompactTiling, HaltonTiling, HashTiling, Packing,
    PermutationTiling, ProbabilityField, SemiStochasticTiling,
};

use crate::handle::{Erase, Handle};
use crate::pointers::{put, slice, slice_mut};
use crate::status::{Status, status};

/// A corner tiling of any kind: one of 2 to 64 colours for each lattice point.
#[repr(C)]
#[derive(Debug)]
pub struct Tiling {
    /// Private.
    opaque: [u64; 36],
}

impl Handle for Tiling {
    type Content = dyn ColorFunction;
}

impl<T: ColorFunction + 'static> Erase<T> for dyn ColorFunction {
    fn erase(value: *const T) -> *const Self {
        value
    }
}

/// The colours at a tile's corners. x grows to the east and y to the north.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Tile {
    /// At (x + 1, y + 1).
    pub ne: u8,
    /// At (x + 1, y).
    pub se: u8,
    /// At (x, y).
    pub sw: u8,
    /// At (x, y + 1).
    pub nw: u8,
}

fn checked(colors: u32) -> Result<Colors, Status> {
    Ok(Colors::new(colors)?)
}

/// All C^4 tiles, in an atlas of C^2 by C^2.
pub const BLUETILE_SET_COMPLETE: u32 = 0;

/// The 2C^3 tiles of `bluetile_tiling_compact`, in an atlas of C^2 by 2C.
pub const BLUETILE_SET_COMPACT: u32 = 1;

fn packing(colors: u32, set: u32) -> Result<Packing, Status> {
    match set {
        BLUETILE_SET_COMPLETE => checked(colors).map(Packing::complete),
        BLUETILE_SET_COMPACT => checked(colors).map(Packing::compact),
        _ => Err(Status::BadArgument),
    }
}

/// Independent, uniform colours. The usual choice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_tiling_hash(
    tiling: *mut Tiling,
    colors: u32,
    seed: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { Tiling::set(tiling, checked(colors).map(|colors| HashTiling::new(colors, seed))) }
}

/// Random colours that repeat after the largest multiple of `colors` up to 256.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_tiling_permutation(
    tiling: *mut Tiling,
    colors: u32,
    seed: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        Tiling::set(tiling, checked(colors).map(|colors| PermutationTiling::new(colors, seed)))
    }
}

/// Random tiles from the compact set, which has 2C^3 tiles instead of C^4.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_tiling_compact(
    tiling: *mut Tiling,
    colors: u32,
    seed: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { Tiling::set(tiling, checked(colors).map(|colors| CompactTiling::new(colors, seed))) }
}

/// Evenly mixed colours that do not repeat within `width` by `height` tiles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_tiling_halton(
    tiling: *mut Tiling,
    colors: u32,
    width: u32,
    height: u32,
    seed: u32,
) -> Status {
    let halton = || Ok(HaltonTiling::new(checked(colors)?, [width, height], seed)?);
    // SAFETY: the header's rule.
    unsafe { Tiling::set(tiling, halton()) }
}

/// Turns the `colors` weights of one cell of a probability field into as many entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_field_encode(
    colors: u32,
    weights: *const u32,
    entries: *mut u32,
) -> Status {
    // SAFETY: the header's rule. The copy lets the two arrays be the same.
    status(|| unsafe {
        let (count, mut copy) = (checked(colors)?.get() as usize, [0; Colors::MAX_COUNT as usize]);
        let copy = copy.get_mut(..count).ok_or(Status::BadArgument)?;
        copy.copy_from_slice(slice(weights, count)?);
        Ok(ProbabilityField::encode(copy, slice_mut(entries, count)?)?)
    })
}

/// Random colours that follow a probability field, which is stretched over `width` by `height`
/// tiles. `entries` holds `columns` by `rows` cells from `bluetile_field_encode`, row by row from
/// the south, and must outlive the tiling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_tiling_semi_stochastic(
    tiling: *mut Tiling,
    colors: u32,
    entries: *const u32,
    columns: u32,
    rows: u32,
    width: u32,
    height: u32,
    seed: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        let following = || {
            let length =
                (columns as usize).saturating_mul(rows as usize).saturating_mul(colors as usize);
            let field =
                ProbabilityField::new(checked(colors)?, [columns, rows], slice(entries, length)?)?;
            Ok(SemiStochasticTiling::new(field, [width, height], seed)?)
        };
        Tiling::set(tiling, following())
    }
}

/// The seamless atlas of `BLUETILE_SET_COMPLETE` or `BLUETILE_SET_COMPACT`, as a tiling that repeats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_tiling_packing(
    tiling: *mut Tiling,
    colors: u32,
    set: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { Tiling::set(tiling, packing(colors, set)) }
}

/// The column and the row of `tile` in that atlas: 2 numbers. A tile that is not in the set is a
/// bad argument.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_packing_position(
    colors: u32,
    set: u32,
    tile: Tile,
    xy: *mut u32,
) -> Status {
    let Tile { ne, se, sw, nw } = tile;
    status(|| {
        let position = packing(colors, set)?.position(tiling::Tile { ne, se, sw, nw });
        // SAFETY: the header's rule.
        unsafe { put(xy.cast(), position.ok_or(Status::BadArgument)?) }
    })
}

/// The tile whose south-west corner is (x, y).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_tile_at(
    tiling: *const Tiling,
    x: i32,
    y: i32,
    out: *mut Tile,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe {
        let tiling::Tile { ne, se, sw, nw } = Tiling::get(tiling)?.tile([x, y]);
        put(out, Tile { ne, se, sw, nw })
    })
}

/// The colours of `count` lattice points, from (x, y) eastwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_fill_row(
    tiling: *const Tiling,
    x: i32,
    y: i32,
    colors: *mut u8,
    count: usize,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe {
        Tiling::get(tiling)?.fill_row([x, y], slice_mut(colors, count)?);
        Ok(())
    })
}
