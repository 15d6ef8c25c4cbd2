//! Large allocations that fail with an error, where `vec!` would end the process.

use std::io::{self, ErrorKind};

use crate::Result;

/// An empty vector with room for `count` items. `what` names them in the error.
pub(crate) fn reserved<T>(count: usize, what: &str) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items
        .try_reserve_exact(count)
        .map_err(|_| lacking(count.saturating_mul(size_of::<T>()), what))?;
    Ok(items)
}

/// `count` copies of `value`.
pub(crate) fn filled<T: Clone>(count: usize, value: T, what: &str) -> Result<Vec<T>> {
    // Unlike `resize`, `vec!` leaves zeros to the system, which supplies each page at its first use.
    check(count.saturating_mul(size_of::<T>()), what)?;
    Ok(vec![value; count])
}

/// Refuses work that will allocate so many `bytes`, in pieces or in another crate, unless the system
/// would give them now.
pub(crate) fn check(bytes: usize, what: &str) -> Result<()> {
    // The compiler may drop an allocation that is never used, and take it for granted.
    reserved::<u8>(bytes, what).map(|room| drop(std::hint::black_box(room)))
}

fn lacking(bytes: usize, what: &str) -> io::Error {
    let message = format!("out of memory: cannot get {} MB for {what}", bytes.div_ceil(1_000_000));
    io::Error::new(ErrorKind::OutOfMemory, message)
}
