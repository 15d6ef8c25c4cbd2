//! Samples for a renderer. Setting a sampler up costs two hashes, so each call does it anew.

use bluetile_core::sobol::{self, Sobol};

use crate::pointers::{put, slice_mut};
use crate::status::{Status, status};

/// Sobol samples for each pixel of an image, whose errors cancel between neighbours. Any values
/// will do, and it needs no setting up.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct SobolScreen {
    /// Each seed gives unrelated samples.
    pub seed: u32,
    /// The planned number. It is rounded up to a power of two, at most 2^24, which makes a pass.
    /// Indices past that begin further, unrelated passes.
    pub samples_per_pixel: u32,
}

impl SobolScreen {
    fn sampler(self) -> sobol::SobolScreen {
        sobol::SobolScreen::new(self.seed, self.samples_per_pixel)
    }
}

/// Has `fill` write `count` samples of four numbers.
#[inline(always)]
unsafe fn fill_samples<T>(out: *mut T, count: usize, fill: impl FnOnce(&mut [[T; 4]])) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { slice_mut(out.cast(), count) }.map(fill))
}

/// One coordinate of Owen-scrambled Sobol sample `index`, in steps of 2^-32. Dimensions 0 to 3 are
/// well spread together, and so is each further group of four.
#[unsafe(no_mangle)]
pub extern "C" fn bluetile_sobol_sample(seed: u32, index: u32, dimension: u32) -> u32 {
    Sobol::new(seed).sample(index, dimension)
}

/// The same as a float from 0 up to, but not including, 1.
#[unsafe(no_mangle)]
pub extern "C" fn bluetile_sobol_sample_f32(seed: u32, index: u32, dimension: u32) -> f32 {
    Sobol::new(seed).sample_f32(index, dimension)
}

/// Dimensions 4 * group to 4 * group + 3 of sample `index`: 4 numbers, in steps of 2^-32.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sobol_sample4(
    seed: u32,
    index: u32,
    group: u32,
    out: *mut u32,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out.cast(), Sobol::new(seed).sample4(index, group)) })
}

/// The same as floats below 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sobol_sample4_f32(
    seed: u32,
    index: u32,
    group: u32,
    out: *mut f32,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out.cast(), Sobol::new(seed).sample4_f32(index, group)) })
}

/// `bluetile_sobol_sample4` for `count` indices from `first` on: four times as many numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sobol_fill(
    seed: u32,
    first: u32,
    group: u32,
    out: *mut u32,
    count: usize,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { fill_samples(out, count, |out| Sobol::new(seed).fill(first, group, out)) }
}

/// The same as floats below 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sobol_fill_f32(
    seed: u32,
    first: u32,
    group: u32,
    out: *mut f32,
    count: usize,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { fill_samples(out, count, |out| Sobol::new(seed).fill_f32(first, group, out)) }
}

/// One coordinate of sample `index` of pixel (x, y), in steps of 2^-32.
#[unsafe(no_mangle)]
pub extern "C" fn bluetile_sobol_screen_sample(
    screen: SobolScreen,
    x: i32,
    y: i32,
    index: u32,
    dimension: u32,
) -> u32 {
    screen.sampler().sample([x, y], index, dimension)
}

/// The same as a float below 1.
#[unsafe(no_mangle)]
pub extern "C" fn bluetile_sobol_screen_sample_f32(
    screen: SobolScreen,
    x: i32,
    y: i32,
    index: u32,
    dimension: u32,
) -> f32 {
    screen.sampler().sample_f32([x, y], index, dimension)
}

/// Dimensions 4 * group to 4 * group + 3 of sample `index` of pixel (x, y): 4 numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sobol_screen_sample4(
    screen: SobolScreen,
    x: i32,
    y: i32,
    index: u32,
    group: u32,
    out: *mut u32,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out.cast(), screen.sampler().sample4([x, y], index, group)) })
}

/// The same as floats below 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sobol_screen_sample4_f32(
    screen: SobolScreen,
    x: i32,
    y: i32,
    index: u32,
    group: u32,
    out: *mut f32,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(out.cast(), screen.sampler().sample4_f32([x, y], index, group)) })
}

/// `bluetile_sobol_screen_sample4` for one pixel and `count` indices from `first` on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sobol_screen_fill(
    screen: SobolScreen,
    x: i32,
    y: i32,
    first: u32,
    group: u32,
    out: *mut u32,
    count: usize,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { fill_samples(out, count, |out| screen.sampler().fill([x, y], first, group, out)) }
}

/// The same as floats below 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sobol_screen_fill_f32(
    screen: SobolScreen,
    x: i32,
    y: i32,
    first: u32,
    group: u32,
    out: *mut f32,
    count: usize,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { fill_samples(out, count, |out| screen.sampler().fill_f32([x, y], first, group, out)) }
}

/// `bluetile_sobol_screen_sample4` for one index and `count` pixels from (x, y) on, along x.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sobol_screen_fill_row(
    screen: SobolScreen,
    x: i32,
    y: i32,
    index: u32,
    group: u32,
    out: *mut u32,
    count: usize,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { fill_samples(out, count, |out| screen.sampler().fill_row([x, y], index, group, out)) }
}

/// The same as floats below 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_sobol_screen_fill_row_f32(
    screen: SobolScreen,
    x: i32,
    y: i32,
    index: u32,
    group: u32,
    out: *mut f32,
    count: usize,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        fill_samples(out, count, |out| screen.sampler().fill_row_f32([x, y], index, group, out))
    }
}
