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

/// The bits of a 32.32 position from `origin` as two `f32`, rounded down, with x in the low half; if
/// that is from 0 to 2²⁰ and there is a short way to it.
#[inline(always)]
pub(crate) fn near_to_f32(position: [i64; 2], origin: [i64; 2]) -> Option<u64> {
    // Left to itself, the compiler takes each axis through a register of its own.
    #[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
    if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
        use fearless_simd::{f64x2, i64x2, prelude::*, u16x8, u64x2};
        const NEAR: f64 = (1 << 20) as f64;
        const F32_DIGITS: i64 = -1 << (f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS);
        let position = i64x2::load_array(sse2, position) - i64x2::load_array(sse2, origin);
        // This sets the sign bit if any of the top 12 bits is set.
        let far = position.bitcast::<u16x8<_>>().saturating_add(0x7ff0).bitcast::<i64x2<_>>();
        if far.simd_lt(0).any_true() {
            return None;
        }
        // The position becomes the mantissa of `NEAR` + itself.
        let exact = (position | NEAR.to_bits() as i64).bitcast::<f64x2<_>>() - NEAR;
        let cut = (exact.bitcast::<i64x2<_>>() & F32_DIGITS).bitcast::<f64x2<_>>();
        return Some(sse2.narrow_f64x2(cut, cut).bitcast::<u64x2<_>>()[0]);
    }
    let _ = (position, origin);
    None
}

/// The sum of two positions, in one instruction if it can be.
#[inline(always)]
pub(crate) fn add(a: [i64; 2], b: [i64; 2]) -> [i64; 2] {
    #[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
    if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
        use fearless_simd::{i64x2, prelude::*};
        return (i64x2::load_array(sse2, a) + i64x2::load_array(sse2, b)).to_array();
    }
    [a[0].wrapping_add(b[0]), a[1].wrapping_add(b[1])]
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
pub(crate) fn level() -> fearless_simd::Level {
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
