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

/// The most vertices of a [`Mesh`](crate::Mesh).
pub const MAX_VERTICES: usize = 3 << 24;

/// The most triangles of a [`Mesh`](crate::Mesh).
pub const MAX_FACES: usize = 1 << 24;

/// The most vertices in all the rings of a [`Region`](crate::Region).
pub const MAX_OUTLINE_VERTICES: usize = 1 << 22;

/// Refuses a mesh over [`MAX_VERTICES`] or [`MAX_FACES`].
pub(crate) fn check_mesh(vertices: u64, faces: u64) -> Result<()> {
    if vertices > MAX_VERTICES as u64 || faces > MAX_FACES as u64 {
        return Err(Error::Limit(format!(
            "the mesh is over the limit of {MAX_FACES} (2^24) triangles, or of {MAX_VERTICES} vertices"
        )));
    }
    Ok(())
}

/// Refuses a region over [`MAX_OUTLINE_VERTICES`].
pub(crate) fn check_outline(vertices: u64) -> Result<()> {
    if vertices > MAX_OUTLINE_VERTICES as u64 {
        return Err(Error::Limit(format!(
            "the region's outline is over the limit of {MAX_OUTLINE_VERTICES} (2^22) vertices"
        )));
    }
    Ok(())
}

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
