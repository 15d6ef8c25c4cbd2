//! Status codes.

use core::ffi::c_char;

use bluetile_core::Error;

/// How a call ended. Later releases may add codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum Status {
    /// Done.
    Ok = 0,
    /// A pointer is null.
    NullPointer = 1,
    /// The sampler, tiling or mask is all zeros: it was never set up, or that failed.
    NotSetUp = 2,
    /// A number is out of range, a rectangle is empty, too large or past the plane's edge, or
    /// two arrays overlap.
    BadArgument = 3,
    /// The results do not fit.
    BufferTooSmall = 4,
    /// This kind of sampler or table cannot do that.
    Unsupported = 5,
    /// The bytes are no table, or a truncated or damaged one.
    BadTable = 6,
    /// The table comes from a later release.
    NewerTable = 7,
    /// The table is for another sampler.
    WrongTable = 8,
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        match error {
            Error::Length { .. } => Self::BufferTooSmall,
            Error::FlatTable => Self::Unsupported,
            Error::NotATable
            | Error::TableTruncated { .. }
            | Error::TableChecksum
            | Error::TableContent(_) => Self::BadTable,
            Error::TableVersion(_) | Error::UnknownTableKind(_) => Self::NewerTable,
            Error::WrongTableKind { .. } => Self::WrongTable,
            _ => Self::BadArgument,
        }
    }
}

/// The status of `call`, in which `?` works.
#[inline(always)]
pub(crate) fn status(call: impl FnOnce() -> Result<(), Status>) -> Status {
    call().err().unwrap_or(Status::Ok)
}

/// A line of English for a status. It is never null, and lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn bluetile_status_message(status: i32) -> *const c_char {
    let messages = [
        c"done",
        c"a pointer is null",
        c"the sampler, tiling or mask is not set up",
        c"an argument is out of range",
        c"the buffer is too small",
        c"this kind of sampler or table cannot do that",
        c"the bytes are not a sound table",
        c"the table needs a newer bluetile",
        c"the table is for another sampler",
    ];
    messages.get(status as usize).unwrap_or(&c"unknown status").as_ptr()
}
