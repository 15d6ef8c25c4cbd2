//! Fills an image in short stretches of its rows, on all threads.

use crate::job::{check_cancelled, parallel};
use crate::{Error, Progress, Result, limits};

/// The most pixels in a [`Segment`]. So many floats stay in the first cache.
pub(super) const SEGMENT_PIXELS: usize = 2048;

/// The pixels that a thread takes at a time.
const PIECE_PIXELS: usize = 1 << 17;

/// A stretch of one row.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    /// Its first pixel, counted through the image.
    pub(super) index: usize,
    /// The same pixel on the mask.
    pub(super) place: [i32; 2],
    pub(super) length: usize,
}

/// Refuses an image that is empty or too large, or that runs off the mask.
pub(super) fn check_window(size: [u32; 2], offset: [i32; 2]) -> Result<()> {
    let ([width, height], [x, y]) = (size, offset);
    if width == 0 || height == 0 {
        return Err(Error::Argument(format!("an image of {width}x{height} has no pixels")));
    }
    limits::check_pixels(width.into(), height.into())?;
    if x.checked_add_unsigned(width - 1).and(y.checked_add_unsigned(height - 1)).is_none() {
        return Err(Error::Argument(format!(
            "{width}x{height} pixels from {x},{y} reach past the mask's last pixel, 2^31 - 1; \
             give a smaller `offset`"
        )));
    }
    Ok(())
}

/// An image of `channels` bytes a pixel. `work` writes those of each segment, and has a `scratch`
/// value for its own use.
pub(super) fn fill<S>(
    (size, offset): ([u32; 2], [i32; 2]),
    channels: usize,
    progress: &dyn Progress,
    scratch: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, Segment, &mut [u8]) + Sync,
) -> Result<Vec<u8>> {
    check_window(size, offset)?;
    let [width, height] = size.map(|side| side as usize);
    let mut bytes = vec![0; width * height * channels];
    progress.start("pixels", Some((width * height) as u64));
    parallel::map(bytes.chunks_mut(PIECE_PIXELS * channels).enumerate(), |(piece, mut out)| {
        let (mut index, mut scratch) = (piece * PIECE_PIXELS, scratch());
        while !out.is_empty() && !progress.is_cancelled() {
            let (x, y) = (index % width, index / width);
            let length = (width - x).min(SEGMENT_PIXELS).min(out.len() / channels);
            let place = [offset[0] + x as i32, offset[1] + y as i32];
            let (now, later) = out.split_at_mut(length * channels);
            work(&mut scratch, Segment { index, place, length }, now);
            (index, out) = (index + length, later);
        }
        progress.advance((index - piece * PIECE_PIXELS) as u64);
    });
    check_cancelled(progress)?;
    Ok(bytes)
}

/// Writes `values` into one channel of `pixels`.
pub(super) fn interleave(values: &[u8], channel: usize, pixels: &mut [u8]) {
    let pixels = pixels.chunks_exact_mut(pixels.len() / values.len());
    pixels.zip(values).for_each(|(pixel, &value)| pixel[channel] = value);
}
