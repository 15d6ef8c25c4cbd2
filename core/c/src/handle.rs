//! Keeps a Rust value of any type in a C struct of fixed size, behind a trait object. Only the code
//! and the table of the types that a program sets up are then linked.

use crate::status::Status;

/// What the C struct holds. `view` comes first, so it can be read without knowing `T`.
#[repr(C)]
struct Holder<D: ?Sized, T> {
    view: Option<fn(*const ()) -> *const D>,
    value: T,
}

/// A trait object type that `T` can be seen as.
pub(crate) trait Erase<T> {
    fn erase(value: *const T) -> *const Self;
}

/// A C struct of plain words, with the trait that its content has.
pub(crate) trait Handle: Sized {
    type Content: ?Sized;

    /// Fills `handle`, which must be null or writable, with a value, or with zeros on an error.
    #[inline(always)]
    unsafe fn set<T>(handle: *mut Self, value: Result<T, Status>) -> Status
    where
        Self::Content: Erase<T>,
    {
        const {
            assert!(size_of::<Holder<Self::Content, T>>() <= size_of::<Self>());
            assert!(align_of::<Holder<Self::Content, T>>() <= align_of::<Self>());
        }
        if handle.is_null() {
            return Status::NullPointer;
        }
        let view = |holder: *const ()| {
            let offset = core::mem::offset_of!(Holder<Self::Content, T>, value);
            Self::Content::erase(holder.wrapping_byte_add(offset).cast::<T>())
        };
        // SAFETY: it is not null, so it is writable, and a holder fits in it.
        unsafe {
            handle.write_bytes(0, 1);
            match value {
                Ok(value) => {
                    handle.cast::<Holder<_, T>>().write(Holder { view: Some(view), value })
                }
                Err(status) => return status,
            }
        }
        Status::Ok
    }

    /// The value in `handle`, which must be null, all zeros, or a copy of what `set` wrote.
    #[inline(always)]
    unsafe fn get<'a>(handle: *const Self) -> Result<&'a Self::Content, Status> {
        // SAFETY: it starts with a `view`, or with zeros, which are `None`.
        let holder = unsafe { handle.cast::<Holder<Self::Content, ()>>().as_ref() };
        let view = holder.ok_or(Status::NullPointer)?.view.ok_or(Status::NotSetUp)?;
        // SAFETY: `set` stored this `view` beside a value of the type that it expects.
        Ok(unsafe { &*view(handle.cast()) })
    }
}
