//! Checked ways from C's pointers to Rust's values. Each needs its pointer to be null or valid.

use crate::status::Status;

/// Stores `value`, without reading what was there.
pub(crate) unsafe fn put<T>(place: *mut T, value: T) -> Result<(), Status> {
    check(place, 1)?;
    // SAFETY: it is not null, so it is valid.
    unsafe { place.write(value) };
    Ok(())
}

fn check<T>(first: *const T, length: usize) -> Result<(), Status> {
    if first.is_null() {
        Err(Status::NullPointer)
    } else if length > isize::MAX as usize / size_of::<T>() || !first.is_aligned() {
        Err(Status::BadArgument)
    } else {
        Ok(())
    }
}

pub(crate) unsafe fn slice<'a, T>(first: *const T, length: usize) -> Result<&'a [T], Status> {
    check(first, length)?;
    // SAFETY: it is not null, so it is valid for `length` elements.
    Ok(unsafe { core::slice::from_raw_parts(first, length) })
}

pub(crate) unsafe fn slice_mut<'a, T>(first: *mut T, length: usize) -> Result<&'a mut [T], Status> {
    check(first, length)?;
    // SAFETY: it is not null, so it is valid for `length` elements, which are plain numbers.
    Ok(unsafe { core::slice::from_raw_parts_mut(first, length) })
}

/// Bytes to read and bytes to write, which must not overlap.
pub(crate) unsafe fn separate_slices<'a>(
    input: *const u8,
    input_length: usize,
    output: *mut u8,
    output_length: usize,
) -> Result<(&'a [u8], &'a mut [u8]), Status> {
    check(input, input_length)?;
    check(output, output_length)?;
    let distance = output.addr().wrapping_sub(input.addr());
    if distance < input_length || distance.wrapping_neg() < output_length {
        return Err(Status::BadArgument);
    }
    // SAFETY: the caller's promise, and no byte is in both.
    unsafe { Ok((slice(input, input_length)?, slice_mut(output, output_length)?)) }
}
