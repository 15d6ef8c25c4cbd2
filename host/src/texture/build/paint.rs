//! Puts patches together into an atlas, at the sources' own depth.

use rayon::prelude::*;

use super::patch::{Patch, Stencil, quadrant_colors};
use crate::Result;
use crate::files::Image;
use crate::texture::Layout;

/// The opacity of a cover that hides the corners.
const OPAQUE: u8 = u8::MAX;

/// How every map of a texture is put together.
pub(super) struct Plan<'a> {
    pub(super) layout: &'a Layout,
    pub(super) stencil: &'a Stencil,
    /// One for each colour.
    pub(super) corners: &'a [Patch],
    /// One for each tile.
    pub(super) covers: &'a [Patch],
    /// For each tile, its cover's opacity at each pixel.
    pub(super) opacities: &'a [Vec<u8>],
}

/// The opacities of `mask`, blurred over `feather` pixels each way. The blur narrows towards the
/// tile's outermost pixels, which must stay those of the corner patches.
pub(super) fn opacities(mask: &[bool], side: usize, feather: usize) -> Vec<u8> {
    if feather == 0 {
        return mask.iter().map(|&covered| if covered { OPAQUE } else { 0 }).collect();
    }
    // The covered pixels above and to the left of each pixel corner.
    let mut counts = vec![0u32; (side + 1) * (side + 1)];
    for (y, row) in mask.chunks_exact(side).enumerate() {
        let mut in_row = 0;
        for (x, &covered) in row.iter().enumerate() {
            in_row += u32::from(covered);
            counts[(y + 1) * (side + 1) + x + 1] = counts[y * (side + 1) + x + 1] + in_row;
        }
    }
    let opacity = |x: usize, y: usize| {
        let reach = feather.min(x).min(y).min(side - 1 - x).min(side - 1 - y);
        let [[left, right], [top, bottom]] = [x, y].map(|c| [c - reach, c + reach + 1]);
        let band = |y: usize| counts[y * (side + 1) + right] - counts[y * (side + 1) + left];
        ((band(bottom) - band(top)) * u32::from(OPAQUE) / (2 * reach as u32 + 1).pow(2)) as u8
    };
    (0..side * side).map(|index| opacity(index % side, index / side)).collect()
}

impl Plan<'_> {
    /// The atlas of one map, from that map of each source. They all have one pixel format.
    pub(super) fn paint(&self, sources: &[&Image]) -> Result<Image> {
        let mut atlas = sources[0].blank(self.layout.atlas_size())?;
        let (pitch, pixel) = (self.layout.pitch(), atlas.pixel_bytes());
        let [columns, _] = self.layout.grid;
        let rows = atlas.bytes_mut().par_chunks_exact_mut(columns * pitch * pixel);
        rows.enumerate().for_each(|(y, row)| {
            for (column, out) in row.chunks_exact_mut(pitch * pixel).enumerate() {
                // Spare slots repeat tiles, so that coarse mipmaps do not darken.
                let slot = (y / pitch * columns + column) % self.covers.len();
                self.paint_row(
                    sources,
                    slot,
                    (y % pitch) as isize - self.layout.padding as isize,
                    out,
                );
            }
        });
        Ok(atlas)
    }

    /// Row `y` of the tile in `slot`, with its padding.
    fn paint_row(&self, sources: &[&Image], slot: usize, y: isize, out: &mut [u8]) {
        let (stencil, padding, pixel) =
            (self.stencil, self.layout.padding, sources[0].pixel_bytes());
        let from = |patch: Patch, [x, y]: [usize; 2]| {
            let (image, [left, top]) = (sources[patch.source], patch.origin);
            &image.bytes()[((top + y) * image.size()[0] as usize + left + x) * pixel..]
        };
        let colors = quadrant_colors(self.layout.tiles[slot]);
        let colors = &colors[if y < stencil.middle as isize { 0 } else { 2 }..];
        let (left, right) = out.split_at_mut((padding + stencil.middle) * pixel);
        for (half, color, x) in
            [(left, colors[0], -(padding as isize)), (right, colors[1], stencil.middle as isize)]
        {
            let first = [x, y].map(|coordinate| stencil.in_corner_patch(coordinate));
            half.copy_from_slice(&from(self.corners[color], first)[..half.len()]);
        }

        let Some(y) = usize::try_from(y).ok().filter(|&y| y < stencil.side) else { return };
        let sixteen_bits = pixel > sources[0].channels().count();
        let under = out[padding * pixel..].chunks_exact_mut(pixel);
        let over = from(self.covers[slot], [0, y]).chunks_exact(pixel);
        let opacities = &self.opacities[slot][y * stencil.side..][..stencil.side];
        for ((under, over), &opacity) in under.zip(over).zip(opacities) {
            let blend = |a: u16, b: u16| {
                let sum =
                    u32::from(a) * u32::from(OPAQUE - opacity) + u32::from(b) * u32::from(opacity);
                ((sum + u32::from(OPAQUE / 2)) / u32::from(OPAQUE)) as u16
            };
            if sixteen_bits {
                for (a, b) in under.as_chunks_mut().0.iter_mut().zip(over.as_chunks().0) {
                    *a = blend(u16::from_ne_bytes(*a), u16::from_ne_bytes(*b)).to_ne_bytes();
                }
            } else {
                under
                    .iter_mut()
                    .zip(over)
                    .for_each(|(a, &b)| *a = blend((*a).into(), b.into()) as u8);
            }
        }
    }
}
