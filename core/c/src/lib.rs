//! bluetile-core for C. The doc comments here become `include/bluetile.h`, whose opening comment
//! states the rule on pointers that every function relies on.

#![cfg_attr(target_os = "none", no_std)]
#![expect(unsafe_code, reason = "this crate is the C boundary")]
#![expect(unreachable_pub, reason = "the items are public to C, not to Rust")]

mod any_sampler;
mod handle;
mod lookups;
mod masks;
mod pointers;
mod samplers;
mod scatter;
mod sequences;
mod sobol;
mod status;
mod tilings;
mod version;
mod warps;

/// Required to link, but never reached: the firmware test finds no trace of it in any image.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
