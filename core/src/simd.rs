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

/// Copies to `room`, which is at least as long as `words`, those whose low byte is in a set of 256
/// bits. No branch could predict which they are, so there is none.
pub(crate) fn keep_by_low_byte<'a>(words: &[u32], set: [u32; 8], room: &'a mut [u32]) -> &'a [u32] {
    let (mut rest, mut length) = (words, 0);
    // The compiler does not vectorise this, and before AVX2 no instruction would help.
    #[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
    if let Some(avx2) = level().as_avx2() {
        use fearless_simd::{prelude::*, u32x8};
        avx2.vectorize(
            #[inline(always)]
            || {
                let (set, mut end) = (u32x8::from_slice(avx2, &set), 0);
                let (chunks, tail) = words.as_chunks::<8>();
                for chunk in chunks {
                    let Some(slots) = room.get_mut(end..end + 8) else { break };
                    let words = u32x8::from_slice(avx2, chunk);
                    let bytes = set.swizzle_dyn(((words >> 3) & 31).to_bytes());
                    let is_kept = ((bytes >> (words & 7)) & 1).simd_eq(1);
                    words.compress(is_kept).store_slice(slots);
                    end += is_kept.to_bitmask().count_ones() as usize;
                }
                (rest, length) = (tail, end);
            },
        );
    }
    while let Some(&word) = rest.split_off_first()
        && let Some(slot) = room.get_mut(length)
    {
        *slot = word;
        length += (set[word as usize / 32 % 8] >> (word % 32) & 1) as usize;
    }
    crate::entries::run(room, 0, length)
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
