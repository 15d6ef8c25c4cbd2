//! Puts patches together into an atlas, at the sources' own depth.

use super::feather::Feather;
use super::patch::{Patch, Stencil, quadrant_colors};
use crate::files::Image;
use crate::job::{check_cancelled, memory, parallel};
use crate::texture::layout::AtlasGrid;
use crate::{Progress, Result};

/// The squares of `f32` samples that feathering holds for each corner patch, and for each thread.
const FEATHER_SQUARES: [usize; 2] = [4, 8];

/// How every map of a texture is put together.
pub(super) struct Collage<'a> {
    pub(super) layout: &'a AtlasGrid,
    pub(super) stencil: &'a Stencil,
    /// One for each colour.
    pub(super) corners: &'a [Patch],
    /// One for each tile.
    pub(super) covers: &'a [Patch],
    /// For each tile, the pixels that show its cover.
    pub(super) masks: &'a [Vec<bool>],
    /// The pixels on each side of a cut over which the patches are blended.
    pub(super) feather: usize,
}

impl Collage<'_> {
    /// The atlas of one map, from that map of each source. They all have one pixel format.
    pub(super) fn paint(&self, sources: &[&Image], progress: &dyn Progress) -> Result<Image> {
        let mut atlas = sources[0].blank(self.layout.atlas_size())?;
        let (pitch, [columns, rows]) = (self.layout.pitch(), self.layout.grid);
        let row_bytes = pitch * atlas.pixel_bytes();
        let feather = (self.feather > 0).then(|| Feather::new(self.stencil, self.feather));
        let mut bands = Vec::new();
        if let Some(feather) = &feather {
            let squares = FEATHER_SQUARES[0] * self.corners.len()
                + FEATHER_SQUARES[1] * rayon::current_num_threads();
            let square = pitch * pitch * sources[0].channels().count() * size_of::<f32>();
            memory::check(squares * square, "feathering")?;
            bands =
                parallel::map(self.corners, |&patch| feather.corner(sources[patch.source], patch));
        }

        let mut slots = Vec::from_iter((0..columns * rows).map(|_| Vec::with_capacity(pitch)));
        for (index, row) in atlas.bytes_mut().chunks_exact_mut(row_bytes).enumerate() {
            slots[index / columns / pitch * columns + index % columns].push(row);
        }
        let painted = parallel::map(slots.into_iter().enumerate(), |(slot, rows)| {
            check_cancelled(progress)?;
            // Spare slots repeat tiles, so that coarse mipmaps do not darken.
            let (slot, padding) = (slot % self.covers.len(), self.layout.padding);
            if let Some(feather) = &feather {
                let corners = quadrant_colors(self.layout.tiles[slot]).map(|color| &bands[color]);
                let cover = (sources[self.covers[slot].source], self.covers[slot]);
                let levels = feather.tile(corners, cover, &self.masks[slot], padding);
                for (levels, row) in levels.chunks_exact(levels.len() / pitch).zip(rows) {
                    Image::store_levels(levels, row);
                }
            } else {
                for (y, row) in (-(padding as isize)..).zip(rows) {
                    self.copy_row(sources, slot, y, row);
                }
            }
            Ok(())
        });
        painted.into_iter().collect::<Result<()>>()?;
        Ok(atlas)
    }

    /// Row `y` of the tile in `slot`, with its padding and with hard cuts.
    fn copy_row(&self, sources: &[&Image], slot: usize, y: isize, out: &mut [u8]) {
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
        let (under, over) = (&mut out[padding * pixel..], from(self.covers[slot], [0, y]));
        let mut start = 0;
        for run in self.masks[slot][y * stencil.side..][..stencil.side].chunk_by(|a, b| a == b) {
            let bytes = start..start + run.len() * pixel;
            start = bytes.end;
            if run[0] {
                under[bytes.clone()].copy_from_slice(&over[bytes]);
            }
        }
    }
}
