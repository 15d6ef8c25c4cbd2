//! Soft joins between a tile's patches, in two bands (Burt and Adelson, 1983).
//!
//! Tone, which is a patch blurred, fades over the whole feather. Detail, the rest, fades over a
//! quarter of it, so that little of it is seen double. The four corner patches fade into each other
//! under the cover, and the cover fades out towards the tile's border. So what lies on a border
//! depends only on the two corners at its ends, and goes on smoothly in every tile that fits there.

use super::patch::{Patch, Stencil};
use crate::files::Image;

/// The feather, over the width in which detail fades and over the radius of the blur.
const NARROWING: usize = 4;

/// Samples of a square, row by row: its tone and its detail.
pub(super) struct Bands {
    side: usize,
    levels: [Vec<f32>; 2],
}

pub(super) struct Feather<'a> {
    stencil: &'a Stencil,
    /// The pixels on each side of a join over which tone fades, and detail.
    reaches: [usize; 2],
    /// The pixels around a corner patch that may show.
    margin: usize,
}

impl<'a> Feather<'a> {
    pub(super) fn new(stencil: &'a Stencil, feather: usize) -> Self {
        Self { stencil, reaches: [feather, feather.div_ceil(NARROWING)], margin: feather }
    }

    /// The bands of a corner patch, with its margin.
    pub(super) fn corner(&self, image: &Image, patch: Patch) -> Bands {
        self.bands(
            image,
            patch.origin.map(|at| at - self.margin),
            self.stencil.side + 2 * self.margin,
        )
    }

    fn bands(&self, image: &Image, [left, top]: [usize; 2], side: usize) -> Bands {
        let channels = image.channels().count();
        let mut detail = vec![0.0; side * side * channels];
        for (y, row) in detail.chunks_exact_mut(side * channels).enumerate() {
            image.read_levels((top + y) * image.size()[0] as usize + left, row);
        }
        let tone = blurred(&detail, side, self.reaches[1]);
        detail.iter_mut().zip(&tone).for_each(|(level, tone)| *level -= tone);
        Bands { side, levels: [tone, detail] }
    }

    /// The levels of a tile with `padding`, row by row. `mask` says where the cut shows the `cover`.
    pub(super) fn tile(
        &self,
        corners: [&Bands; 4],
        (image, cover): (&Image, Patch),
        mask: &[bool],
        padding: usize,
    ) -> Vec<f32> {
        let (Stencil { side, middle, .. }, channels) = (self.stencil, image.channels().count());
        let (side, pitch) = (*side, *side + 2 * padding);
        let cover = self.bands(image, cover.origin, side);
        let mask: Vec<f32> = mask.iter().map(|&covered| f32::from(covered)).collect();
        let mut tile = vec![0.0; pitch * pitch * channels];
        let (mut row, mut opacities) = (vec![0.0; pitch * channels], vec![0.0; side * channels]);
        for (band, reach) in self.reaches.into_iter().enumerate() {
            let (split, fade) = (padding + middle, (2 * reach + 1) as f32);
            // Where the near and the far corners show in the padded tile, and the far one's share.
            let spans = [0..split + reach, split - reach..pitch];
            let far = |at: usize| eased(((at + reach + 1) as f32 - split as f32) / fade);
            let share = |half: usize, at: usize| if half == 1 { far(at) } else { 1.0 - far(at) };
            let in_corner = |half: usize, at: usize| at + self.margin + side * (1 - half) - split;
            let across = [0, 1].map(|half| {
                let shares = spans[half].clone().map(|x| share(half, x));
                Vec::from_iter(shares.flat_map(|share| std::iter::repeat_n(share, channels)))
            });
            let covered = blurred(&mask, side, reach);
            let inside =
                Vec::from_iter((0..side).map(|at| eased(at.min(side - 1 - at) as f32 / fade)));
            for (y, out) in tile.chunks_exact_mut(pitch * channels).enumerate() {
                row.fill(0.0);
                for (quadrant, corner) in corners.into_iter().enumerate() {
                    let (right, bottom) = (quadrant % 2, quadrant / 2);
                    if spans[bottom].contains(&y) {
                        let (first, down) = (spans[right].start, share(bottom, y));
                        let from = in_corner(bottom, y) * corner.side + in_corner(right, first);
                        let terms =
                            corner.levels[band][from * channels..].iter().zip(&across[right]);
                        for (sum, (level, across)) in row[first * channels..].iter_mut().zip(terms)
                        {
                            *sum += down * across * level;
                        }
                    }
                }
                if let Some(y) = y.checked_sub(padding).filter(|&y| y < side) {
                    for (x, pixel) in opacities.chunks_exact_mut(channels).enumerate() {
                        pixel.fill(eased(covered[y * side + x]) * inside[x] * inside[y]);
                    }
                    let over = cover.levels[band][y * side * channels..].iter().zip(&opacities);
                    for (under, (over, opacity)) in row[padding * channels..].iter_mut().zip(over) {
                        *under += opacity * (over - *under);
                    }
                }
                out.iter_mut().zip(&row).for_each(|(sum, level)| *sum += level);
            }
        }
        tile
    }
}

/// A ramp from 0 to 1 with no kink at its ends, which would show as a crease in a height map.
#[inline]
fn eased(share: f32) -> f32 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// The means over `reach` pixels each way in a square of `side`, whose edge goes on beyond it.
fn blurred(levels: &[f32], side: usize, reach: usize) -> Vec<f32> {
    let (width, scale) = (levels.len() / side, 1.0 / (2 * reach + 1).pow(2) as f32);
    let channels = width / side;
    let row = |y: usize| &levels[y.saturating_sub(reach).min(side - 1) * width..][..width];
    // Sums down the columns, between a copy of the first pixel and one of the last for each step out.
    let mut columns = vec![0.0; width + (2 * reach + 1) * channels];
    let (inner, mut means) = (reach * channels, vec![0.0; levels.len()]);
    for y in 0..2 * reach {
        columns[inner..].iter_mut().zip(row(y)).for_each(|(sum, level)| *sum += level);
    }
    for (y, means) in means.chunks_exact_mut(width).enumerate() {
        columns[inner..].iter_mut().zip(row(y + 2 * reach)).for_each(|(sum, level)| *sum += level);
        (0..inner).rev().for_each(|at| columns[at] = columns[at + channels]);
        (inner + width..columns.len()).for_each(|at| columns[at] = columns[at - channels]);
        for channel in 0..channels {
            let mut sum: f32 = (0..=2 * reach).map(|x| columns[x * channels + channel]).sum();
            for at in (channel..width).step_by(channels) {
                means[at] = sum * scale;
                sum += columns[at + 2 * inner + channels] - columns[at];
            }
        }
        columns[inner..].iter_mut().zip(row(y)).for_each(|(sum, level)| *sum -= level);
    }
    means
}
