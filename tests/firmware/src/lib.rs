//! Every lookup of core as a job that `harness.c` runs, on the host and on microcontrollers.
//!
//! A job makes about 4,096 results from a seed that the compiler cannot see, and hands each to
//! `record`. It is a function of its own, so that it can also be linked alone.

#![cfg_attr(target_os = "none", no_std)]
#![expect(unsafe_code, reason = "the jobs are called from C, and call back")]

mod ecosystem;
mod masks;
mod samplers;
mod scatter;
mod sobol;
mod tilings;

/// Buffers that the harness owns, so that they count neither as a job's stack nor as its RAM.
#[repr(C)]
struct Scratch {
    words: [[u32; 2]; 384],
    floats: [[f32; 2]; 384],
}

/// A number of four bytes.
trait Word {}
impl Word for u32 {}
impl Word for f32 {}

unsafe extern "C" {
    /// Adds `count` results, which take `length` words, to the checksum.
    fn record_words(words: *const u32, length: usize, count: usize);
}

/// Hands over results of `N` words each.
#[inline(always)]
fn record<T: Word, const N: usize>(results: &[[T; N]]) {
    record_as(results, results.len());
}

/// Hands over results that count as `count`.
#[inline(always)]
fn record_as<T: Word, const N: usize>(results: &[[T; N]], count: usize) {
    let words = results.as_flattened();
    // SAFETY: the harness only reads `words.len()` words, during the call.
    unsafe { record_words(words.as_ptr().cast(), words.len(), count) }
}

/// Defines jobs as C functions of a seed that return whether they ran to their end.
macro_rules! jobs {
    ($($name:ident($seed:ident $(, $scratch:ident)?) $body:block)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name($seed: u32, _scratch: &mut crate::Scratch) -> bool {
            #[inline(always)]
            fn run($seed: u32, _scratch: &mut crate::Scratch) -> Result<(), bluetile_core::Error> {
                $(let $scratch = _scratch;)?
                $body
            }
            run($seed, _scratch).is_ok()
        }
    )*};
}
use jobs;

/// Nothing defines this function, so an image that can reach a panic does not link.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn a_lookup_can_panic() -> !;
    }
    a_lookup_can_panic()
}

/// Shows that the link-time check can fail.
#[unsafe(no_mangle)]
extern "C" fn control_that_can_panic(seed: u32) -> bool {
    [true, false][seed as usize]
}
