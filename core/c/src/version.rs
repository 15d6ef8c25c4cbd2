//! The release that the header belongs to. The header generator needs literal numbers.

/// With the next two, the release that this header belongs to.
pub const BLUETILE_VERSION_MAJOR: u32 = 0;
pub const BLUETILE_VERSION_MINOR: u32 = 1;
pub const BLUETILE_VERSION_PATCH: u32 = 0;

/// The latest format of table files that this release reads.
pub const BLUETILE_TABLE_FORMAT_VERSION: u16 = 1;

const _: () = {
    const fn is(text: &str, number: u32) -> bool {
        matches!(u32::from_str_radix(text, 10), Ok(parsed) if parsed == number)
    }
    assert!(is(env!("CARGO_PKG_VERSION_MAJOR"), BLUETILE_VERSION_MAJOR));
    assert!(is(env!("CARGO_PKG_VERSION_MINOR"), BLUETILE_VERSION_MINOR));
    assert!(is(env!("CARGO_PKG_VERSION_PATCH"), BLUETILE_VERSION_PATCH));
    assert!(bluetile_core::TABLE_FORMAT_VERSION == BLUETILE_TABLE_FORMAT_VERSION);
};
