//! The sizes past which a job is refused at once, before anything is allocated.

use crate::{Error, Result};

/// The most points in a [`Sample`](crate::sample::Sample), which streams in constant memory.
pub const MAX_SAMPLE_POINTS: u64 = 1 << 32;

/// The most points into or out of any other job.
pub const MAX_POINTS: usize = 1 << 24;

/// The longest line in a text file.
pub const MAX_LINE_BYTES: usize = 1 << 20;

/// The most pixels in an image that is read or written.
pub const MAX_PIXELS: u64 = 1 << 28;

/// Refuses a point set over [`MAX_POINTS`].
pub(crate) fn check_points(count: u64) -> Result<()> {
    if count > MAX_POINTS as u64 {
        return Err(Error::Limit(format!(
            "{count} points are more than the limit of {MAX_POINTS} (2^24)"
        )));
    }
    Ok(())
}

/// Refuses an image over [`MAX_PIXELS`].
pub(crate) fn check_pixels(width: u64, height: u64) -> Result<()> {
    if width.saturating_mul(height) > MAX_PIXELS {
        return Err(Error::Limit(format!(
            "an image of {width}x{height} is over the limit of {MAX_PIXELS} (2^28) pixels"
        )));
    }
    Ok(())
}
