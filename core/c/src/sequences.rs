//! The sequences in the unit square.

use core::ffi::c_void;

use bluetile_core::{ArtSequence, Halton, White};

use crate::any_sampler::Sampler;
use crate::handle::Handle;
use crate::pointers::{put, slice_mut};
use crate::status::{Status, status};

/// The number of samples that the whole square would get if it were everywhere as dense as here.
pub type Density = Option<unsafe extern "C" fn(context: *mut c_void, x: u32, y: u32) -> u32>;

/// At least the highest density from (x0, y0) to (x1, y1) inclusive. A closer bound saves time.
pub type DensityBound =
    Option<unsafe extern "C" fn(context: *mut c_void, x0: u32, y0: u32, x1: u32, y1: u32) -> u32>;

/// Takes one sample with its index, and returns whether to go on.
pub type SampleVisitor =
    Option<unsafe extern "C" fn(context: *mut c_void, index: u32, x: u32, y: u32) -> bool>;

unsafe fn sequence(art: *const Sampler, cell: [i32; 2]) -> Result<ArtSequence<'static>, Status> {
    // SAFETY: the header's rule.
    Ok(unsafe { Sampler::get(art) }?.art().ok_or(Status::Unsupported)?.sequence(cell)?)
}

/// Sample `index` of the Halton sequence: 2 numbers, in steps of 2^-32.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_halton_sample(seed: u32, index: u32, xy: *mut u32) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(xy.cast(), Halton::new(seed).sample(index)) })
}

/// Sample `index` of white noise: 2 numbers, in steps of 2^-32.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_white_sample(seed: u32, index: u32, xy: *mut u32) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(xy.cast(), White::new(seed).sample(index)) })
}

/// Sample `index` of the progressive sequence in cell (x, y): 2 numbers, in steps of 2^-32 cells.
/// A post-optimised table moves it to suit a total of `count` samples; any other ignores `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_art_sample(
    art: *const Sampler,
    x: i32,
    y: i32,
    index: u32,
    count: u32,
    xy: *mut u32,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(xy.cast(), sequence(art, [x, y])?.sample_among(index, count)) })
}

/// The first `count` samples of the progressive sequence in cell (x, y): twice as many numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_art_fill(
    art: *const Sampler,
    x: i32,
    y: i32,
    xy: *mut u32,
    count: usize,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe {
        sequence(art, [x, y])?.fill(slice_mut(xy.cast(), count)?);
        Ok(())
    })
}

/// Calls `visitor` with samples in cell (x, y) that follow `density`. Positions are in steps of
/// 2^-32 cells. `context` is passed on as it is, and may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_art_importance(
    art: *const Sampler,
    x: i32,
    y: i32,
    density: Density,
    bound: DensityBound,
    visitor: SampleVisitor,
    context: *mut c_void,
) -> Status {
    let (Some(density), Some(bound), Some(visitor)) = (density, bound, visitor) else {
        return Status::NullPointer;
    };
    // SAFETY: the header's rule.
    status(|| unsafe {
        let density = |[x, y]: [u32; 2]| density(context, x, y);
        let bound = |[x0, y0]: [u32; 2], [x1, y1]: [u32; 2]| bound(context, x0, y0, x1, y1);
        let mut samples = sequence(art, [x, y])?.importance(density, bound);
        samples.all(|(index, [x, y])| visitor(context, index, x, y));
        Ok(())
    })
}
