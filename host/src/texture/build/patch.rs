//! Square patches of the sources, and the geometry that all tiles share.

use bluetile_core::tiling::Tile;

use super::phase::Phase;
use crate::files::Image;
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// A square of a tile's size within one source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Patch {
    pub(super) source: usize,
    /// Its top left pixel.
    pub(super) origin: [usize; 2],
}

/// A source as the searches see it: levels from 0 to 1, less their mean.
pub(super) struct Guide<'a> {
    pub(super) image: &'a Image,
    /// Where it may be cut, if that is to be in step with a pattern.
    pub(super) phase: Option<&'a Phase>,
    pub(super) size: [usize; 2],
    pub(super) channels: usize,
    pub(super) mean: [f32; 4],
}

impl<'a> Guide<'a> {
    pub(super) fn new(image: &'a Image, progress: &dyn Progress) -> Result<Self> {
        let (size, channels) = (image.size().map(|side| side as usize), image.channels().count());
        let mut guide = Self { image, phase: None, size, channels, mean: [0.0; 4] };
        let mut row = vec![0.0; size[0]];
        for channel in 0..channels {
            check_cancelled(progress)?;
            let row_sum = |y| {
                guide.row(channel, [0, y], &mut row, 0.0);
                row.iter().map(|&level| f64::from(level)).sum::<f64>()
            };
            let sum: f64 = (0..size[1]).map(row_sum).sum();
            guide.mean[channel] = (sum / (size[0] * size[1]) as f64) as f32;
        }
        Ok(guide)
    }

    /// Fills `out` with one channel from the pixel `[x, y]` rightwards, less `zero`.
    #[inline]
    pub(super) fn row(&self, channel: usize, [x, y]: [usize; 2], out: &mut [f32], zero: f32) {
        assert!(x + out.len() <= self.size[0]);
        self.image.read_channel(channel, y * self.size[0] + x, out);
        out.iter_mut().for_each(|level| *level -= zero);
    }

    /// One channel of one pixel, less its mean.
    #[inline]
    pub(super) fn at(&self, channel: usize, place: [usize; 2]) -> f32 {
        let mut level = [0.0];
        self.row(channel, place, &mut level, self.mean[channel]);
        level[0]
    }
}

/// What a pixel of a tile may show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Zone {
    /// A corner patch: the tile's outermost pixels, and as a rule all outside the inscribed disk.
    Corner,
    /// The cover patch: the middle, and the cross on which the corner patches meet.
    Cover,
    /// Either, as the cut decides.
    Overlap,
}

/// The radius within which the cut may not go, as a share of the disk's. Corner patches repeat
/// most, so it pays to show little of them.
pub(super) const INNER_RADIUS: f32 = 0.62;

/// The distance from a tip of the cross, in radii of the disk, at which a fault matters half as much.
const TIP_RADIUS: f32 = 0.1;

/// The division of a tile into four quadrants and three zones.
pub(super) struct Stencil {
    pub(super) side: usize,
    /// The first column and row of the far quadrants.
    pub(super) middle: usize,
    pub(super) zones: Vec<Zone>,
}

impl Stencil {
    /// The cut keeps to a ring within the inscribed disk.
    pub(super) fn new(side: usize) -> Self {
        Self::with_overlap(side, INNER_RADIUS..=1.0)
    }

    /// The cut may go anywhere, as it must to follow the joints of a wall.
    pub(super) fn open(side: usize) -> Self {
        Self::with_overlap(side, 0.0..=f32::MAX)
    }

    fn with_overlap(side: usize, radii: std::ops::RangeInclusive<f32>) -> Self {
        let mut stencil = Self { side, middle: side / 2, zones: Vec::new() };
        let zone = |[x, y]: [usize; 2]| {
            let on_rim = [x, y].iter().any(|&c| c == 0 || c == side - 1);
            let on_cross = [x, y].iter().any(|&c| c == stencil.middle || c + 1 == stencil.middle);
            match stencil.radius([x, y]) {
                _ if on_rim => Zone::Corner,
                radius if on_cross || radius < *radii.start() => Zone::Cover,
                radius if radius > *radii.end() => Zone::Corner,
                _ => Zone::Overlap,
            }
        };
        stencil.zones = (0..side * side).map(|i| zone([i % side, i / side])).collect();
        stencil
    }

    /// The distance of a pixel from the tile's centre, in radii of the inscribed disk.
    #[inline]
    pub(super) fn radius(&self, pixel: [usize; 2]) -> f32 {
        let [x, y] = pixel.map(|c| (2 * c + 1) as f32 / self.side as f32 - 1.0);
        (x * x + y * y).sqrt()
    }

    /// How much it matters that the patches agree at a pixel. The cut can avoid a fault anywhere in
    /// the overlap but near the tips of the cross, through which it must pass.
    pub(super) fn weight(&self, pixel: [usize; 2]) -> f32 {
        if self.zones[pixel[1] * self.side + pixel[0]] != Zone::Overlap {
            return 0.0;
        }
        let [x, y] = pixel.map(|c| ((2 * c + 1) as f32 / self.side as f32 - 1.0).abs());
        let (along, across) = (1.0 - x.max(y), x.min(y));
        TIP_RADIUS / (TIP_RADIUS + (along * along + across * across).sqrt())
    }

    /// The columns or rows of the near (0) or the far (1) quadrants.
    pub(super) fn half(&self, far: usize) -> std::ops::Range<usize> {
        if far == 0 { 0..self.middle } else { self.middle..self.side }
    }

    /// The column or row of a corner patch that a tile shows at `coordinate`. Each corner patch is
    /// centred on its corner, so this also holds for some way outside the tile.
    #[inline]
    pub(super) fn in_corner_patch(&self, coordinate: isize) -> usize {
        (coordinate - self.middle as isize).rem_euclid(self.side as isize) as usize
    }

    /// Where the source's pixels for `quadrant` of a tile begin, if `patch` is at that corner.
    pub(super) fn quadrant_origin(&self, patch: Patch, quadrant: usize) -> [usize; 2] {
        let first = [quadrant % 2, quadrant / 2].map(|far| self.half(far).start as isize);
        [0, 1].map(|axis| patch.origin[axis] + self.in_corner_patch(first[axis]))
    }
}

/// The colours of a tile's quadrants: left before right, top before bottom.
pub(super) fn quadrant_colors(tile: Tile) -> [usize; 4] {
    [tile.sw, tile.se, tile.nw, tile.ne].map(usize::from)
}
