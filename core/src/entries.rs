//! Reads the four-byte entries of tables, with no way to panic. Constructors have checked every
//! index, so the fallbacks here are never taken.

/// Entry `index` as a little-endian word.
#[inline(always)]
pub(crate) const fn word(entries: &[[u8; 4]], index: usize) -> u32 {
    if index < entries.len() { u32::from_le_bytes(entries[index]) } else { 0 }
}

/// The offset that a word holds as two 16-bit fractions, x in the low half.
#[inline(always)]
pub(crate) const fn offset(word: u32) -> [u32; 2] {
    [word << 16, word & 0xffff_0000]
}

/// Up to `length` entries from `start` on.
#[inline(always)]
pub(crate) fn run<T>(entries: &[T], start: usize, length: usize) -> &[T] {
    let rest = entries.get(start..).unwrap_or_default();
    rest.get(..length).unwrap_or(rest)
}

/// Splits `count` entries of `N` bytes off the front of `bytes`, or gives none if it is too short.
pub(crate) const fn take<'a, const N: usize>(bytes: &mut &'a [u8], count: usize) -> &'a [[u8; N]] {
    match bytes.split_at_checked(count.saturating_mul(N)) {
        Some((taken, rest)) => {
            *bytes = rest;
            taken.as_chunks().0
        }
        None => &[],
    }
}
