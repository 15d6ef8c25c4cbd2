//! Threshold masks, and dithering with them.

use bluetile_core::mask::{self, BitOrder, Levels, MaskTable};

use crate::handle::{Erase, Handle};
use crate::pointers::{put, separate_slices, slice, slice_mut};
use crate::status::{Status, status};

/// A blue-noise threshold from 0 to 255 for every pixel of the plane, with no period. Rows run
/// towards greater x. Different seeds give uncorrelated masks.
#[repr(C)]
#[derive(Debug)]
pub struct Mask {
    /// Private.
    opaque: [usize; 16],
}

impl Handle for Mask {
    type Content = mask::Mask<'static>;
}

impl Erase<Self> for mask::Mask<'static> {
    fn erase(value: *const Self) -> *const Self {
        value
    }
}

/// The first pixel of a byte is in its most significant bits, as on most e-paper displays.
pub const BLUETILE_MSB_FIRST: u32 = 0;

/// The first pixel of a byte is in its least significant bits.
pub const BLUETILE_LSB_FIRST: u32 = 1;

/// How many levels a display has, and how it wants them packed into bytes.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct PackedFormat {
    /// From 2 to 2^bits.
    pub levels: u32,
    /// The bits of a pixel: 1, 2, 4 or 8.
    pub bits: u32,
    /// `BLUETILE_MSB_FIRST` or `BLUETILE_LSB_FIRST`.
    pub order: u32,
}

impl PackedFormat {
    fn checked(self) -> Result<mask::PackedFormat, Status> {
        let order = match self.order {
            BLUETILE_MSB_FIRST => BitOrder::MsbFirst,
            BLUETILE_LSB_FIRST => BitOrder::LsbFirst,
            _ => return Err(Status::BadArgument),
        };
        Ok(mask::PackedFormat::new(Levels::new(self.levels)?, self.bits, order)?)
    }
}

/// A mask with the built-in `blue` table, of 16 KB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_mask_blue(mask: *mut Mask, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Mask::set(mask, Ok(mask::Mask::new(MaskTable::BLUE, seed))) }
}

/// A mask with the built-in `small` table, of 4 KB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_mask_small(mask: *mut Mask, seed: u32) -> Status {
    // SAFETY: the header's rule.
    unsafe { Mask::set(mask, Ok(mask::Mask::new(MaskTable::SMALL, seed))) }
}

/// A mask with the file that `bluetile bake mask` wrote.
/// The file is checked but not copied, so it must outlive the mask.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_mask_init(
    mask: *mut Mask,
    file: *const u8,
    bytes: usize,
    seed: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe {
        let read = || Ok(mask::Mask::new(MaskTable::from_bytes(slice(file, bytes)?)?, seed));
        Mask::set(mask, read())
    }
}

/// An uncorrelated mask for each colour channel of `source`. Channel 0 is the same as `source`.
/// `mask` may be `source` itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_mask_channel(
    mask: *mut Mask,
    source: *const Mask,
    channel: u32,
) -> Status {
    // SAFETY: the header's rule.
    unsafe { Mask::set(mask, Mask::get(source).map(|source| source.channel(channel))) }
}

/// The threshold at pixel (x, y). As a fraction it is (threshold + 0.5) / 256.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_mask_threshold(
    mask: *const Mask,
    x: i32,
    y: i32,
    threshold: *mut u8,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(threshold, Mask::get(mask)?.threshold([x, y])) })
}

/// The thresholds of `count` pixels from (x, y) on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_mask_fill_row(
    mask: *const Mask,
    x: i32,
    y: i32,
    thresholds: *mut u8,
    count: usize,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe {
        Mask::get(mask)?.fill_row([x, y], slice_mut(thresholds, count)?);
        Ok(())
    })
}

/// Which of 2 to 256 evenly spaced `levels` shows `value` at pixel (x, y). Level 0 stands for the
/// value 0, and the last level for 255.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_mask_dither(
    mask: *const Mask,
    x: i32,
    y: i32,
    value: u8,
    levels: u32,
    level: *mut u8,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe { put(level, Mask::get(mask)?.dither([x, y], value, Levels::new(levels)?)) })
}

/// `bluetile_mask_dither` for `count` values from (x, y) on, a byte each. It refuses an `out` that
/// overlaps `values`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_mask_dither_row(
    mask: *const Mask,
    x: i32,
    y: i32,
    values: *const u8,
    count: usize,
    levels: u32,
    out: *mut u8,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe {
        let (values, out) = separate_slices(values, count, out, count)?;
        Ok(Mask::get(mask)?.dither_row([x, y], values, Levels::new(levels)?, out)?)
    })
}

/// `bluetile_mask_dither_row` with the levels packed into the first (count * bits + 7) / 8 of the
/// `capacity` bytes at `out`. Pixel (x, y) starts a byte, and the bits after the last pixel are 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bluetile_mask_dither_row_packed(
    mask: *const Mask,
    x: i32,
    y: i32,
    values: *const u8,
    count: usize,
    format: PackedFormat,
    out: *mut u8,
    capacity: usize,
) -> Status {
    // SAFETY: the header's rule.
    status(|| unsafe {
        let format = format.checked()?;
        let (values, out) = separate_slices(values, count, out, capacity.min(format.bytes(count)))?;
        Ok(Mask::get(mask)?.dither_row_packed([x, y], values, format, out)?)
    })
}
