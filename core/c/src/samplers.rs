//! Setting up a sampler.

use bluetile_core::tiling::ColorFunction;
use bluetile_core::{
    Aa, AaTable, Art, ArtTable, Error, Halton, Jitter, Ldbn, LdbnTable, TilePoints,
    TilePointsTable, White,
};

use crate::any_sampler::Sampler;
use crate::handle::Handle;
use crate::pointers::slice;
use crate::status::Status;
use crate::tilings::Tiling;

/// Reads a table file, which the caller keeps for as long as the sampler.
unsafe fn parse<T>(
    file: *const u8,
    bytes: usize,
    from_bytes: impl FnOnce(&'static [u8]) -> Result<T, Error>,
) -> Result<T, Status> {
    // SAFETY: the header's rule.
    Ok(from_bytes(unsafe { slice(file, bytes) }?)?)
}

/// Low-discrepancy blue noise, with the built-in `blue` table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_ldbn_blue(sampler: *mut Sampler, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Sampler::set(sampler, Ok(Ldbn::new(LdbnTable::BLUE, seed))) }
}

/// Low-discrepancy blue noise, with the built-in `step` table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_ldbn_step(sampler: *mut Sampler, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Sampler::set(sampler, Ok(Ldbn::new(LdbnTable::STEP, seed))) }
}

/// Low-discrepancy blue noise, with the file that `bluetile bake ldbn` wrote.
/// The file is checked but not copied, so it must outlive the sampler.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_ldbn(
    sampler: *mut Sampler,
    file: *const u8,
    bytes: usize,
    seed: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        Sampler::set(
            sampler,
            parse(file, bytes, LdbnTable::from_bytes).map(|table| Ldbn::new(table, seed)),
        )
    }
}

/// Adaptive regular tiles, with the built-in `blue` table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_art_blue(sampler: *mut Sampler, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Sampler::set(sampler, Ok(Art::new(ArtTable::BLUE, seed))) }
}

/// Adaptive regular tiles, with the file that `bluetile bake art` wrote.
/// The file is checked but not copied, so it must outlive the sampler.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_art(
    sampler: *mut Sampler,
    file: *const u8,
    bytes: usize,
    seed: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        Sampler::set(
            sampler,
            parse(file, bytes, ArtTable::from_bytes).map(|table| Art::new(table, seed)),
        )
    }
}

/// An AA pattern, with the built-in `blue` table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_aa_blue(sampler: *mut Sampler, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Sampler::set(sampler, Ok(Aa::new(AaTable::BLUE, seed))) }
}

/// An AA pattern, with the built-in `green` table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_aa_green(sampler: *mut Sampler, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Sampler::set(sampler, Ok(Aa::new(AaTable::GREEN, seed))) }
}

/// An AA pattern, with the built-in `pink` table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_aa_pink(sampler: *mut Sampler, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Sampler::set(sampler, Ok(Aa::new(AaTable::PINK, seed))) }
}

/// An AA pattern, with the file that `bluetile bake aa` wrote.
/// The file is checked but not copied, so it must outlive the sampler.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_aa(
    sampler: *mut Sampler,
    file: *const u8,
    bytes: usize,
    seed: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        Sampler::set(
            sampler,
            parse(file, bytes, AaTable::from_bytes).map(|table| Aa::new(table, seed)),
        )
    }
}

/// Points on corner tiles, with the built-in `blue` table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_tiles_blue(sampler: *mut Sampler, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Sampler::set(sampler, Ok(TilePoints::new(TilePointsTable::BLUE, seed))) }
}

/// Points on corner tiles, with the file that `bluetile bake tiles` wrote.
/// The file is checked but not copied, so it must outlive the sampler.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_tiles(
    sampler: *mut Sampler,
    file: *const u8,
    bytes: usize,
    seed: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        Sampler::set(
            sampler,
            parse(file, bytes, TilePointsTable::from_bytes)
                .map(|table| TilePoints::new(table, seed)),
        )
    }
}

/// The Halton sequence, spread over the plane.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_halton(sampler: *mut Sampler, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Sampler::set(sampler, Ok(Halton::new(seed))) }
}

/// The jittered grid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_jitter(sampler: *mut Sampler, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Sampler::set(sampler, Ok(Jitter::new(seed))) }
}

/// White noise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_white(sampler: *mut Sampler, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Sampler::set(sampler, Ok(White::new(seed))) }
}

/// One class of `art`, whose table has several. `sampler` may be `art` itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_art_class(
    sampler: *mut Sampler,
    art: *const Sampler,
    index: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        let class = || Ok(Sampler::get(art)?.art().ok_or(Status::Unsupported)?.class(index)?);
        Sampler::set(sampler, class())
    }
}

/// The table of `tiles`, laid out by `tiling`, with only the `per_tile` points of lowest rank in
/// each tile. The sampler points to `tiling`, which must stay where and as it is for as long.
/// `sampler` may be `tiles` itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sampler_tiles_with_tiling(
    sampler: *mut Sampler,
    tiles: *const Sampler,
    tiling: *const Tiling,
    per_tile: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        let laid = || {
            let table = Sampler::get(tiles)?.tile_table().ok_or(Status::Unsupported)?;
            let tiling: &'static dyn ColorFunction = Tiling::get(tiling)?;
            Ok(TilePoints::with_tiling(table, tiling)?.thinned(per_tile))
        };
        Sampler::set(sampler, laid())
    }
}
