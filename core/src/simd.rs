//! Run-time choice of the vector unit.
//!
//! Loops are plain Rust, shaped so that the compiler vectorises them, and are compiled once for
//! each vector level. Rust never reorders or fuses float operations, so all levels agree to the bit.

/// Whether there is a vector unit, and so enough stack for a vector loop's tables.
pub(crate) const AVAILABLE: bool =
    cfg!(any(target_feature = "sse2", target_feature = "neon", target_feature = "simd128"));

/// Runs `job` compiled for the widest vector unit present. Mark it and all that it calls
/// `#[inline(always)]`: only inlined code is compiled again.
#[inline(always)]
pub(crate) fn widest<R>(job: impl FnOnce() -> R) -> R {
    #[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
    return fearless_simd::dispatch!(level(), _ => job());
    #[cfg(not(all(feature = "simd", target_arch = "x86_64", any(unix, windows))))]
    job()
}

#[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
#[inline]
fn level() -> fearless_simd::Level {
    #[cfg(test)]
    if let Some(level) = testing::FORCED.get() {
        return level;
    }
    fearless_simd::Level::new()
}

#[cfg(test)]
pub(crate) mod testing {
    extern crate std;

    #[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
    std::thread_local! {
        pub(super) static FORCED: core::cell::Cell<Option<fearless_simd::Level>> =
            const { core::cell::Cell::new(None) };
    }

    /// Runs `check` once at each vector level that this processor has.
    pub(crate) fn at_every_level(mut check: impl FnMut()) {
        #[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
        {
            use fearless_simd::Level;
            let best = Level::new();
            let lower = [
                best.as_sse2().map(Level::Sse2),
                best.as_sse4_2().map(Level::Sse4_2),
                best.as_avx2().map(Level::Avx2),
            ];
            for level in lower.into_iter().flatten() {
                FORCED.set(Some(level));
                check();
            }
            FORCED.set(None);
        }
        check();
    }
}
