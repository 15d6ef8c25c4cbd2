//! Random tilings whose colour probabilities vary over the plane (Schlömer, 2012, section 2.4).

use core::num::NonZeroU32;

use super::color_function::fill_row_from_copy;
use super::tile::positive;
use super::{ColorFunction, Colors, ProbabilityField, PrunedSet};
use crate::Error;
use crate::hash::Hasher;

/// Random colours that follow a [`ProbabilityField`].
///
/// The field is stretched over the corners from (0, 0) to the tiling's size. Beyond them its edge
/// goes on for ever.
///
/// ```
/// use bluetile_core::tiling::*;
///
/// // Three bands from west to east, so colours 0 and 2 never meet.
/// let mut entries = [0; 9];
/// for (band, cell) in entries.chunks_mut(3).enumerate() {
///     ProbabilityField::encode(&[0, 1, 2].map(|color| (color == band).into()), cell)?;
/// }
/// let field = ProbabilityField::new(Colors::new(3)?, [3, 1], &entries)?;
/// let tiling = SemiStochasticTiling::new(field, [29, 10], 0)?;
/// assert_eq!([9, 10, 20].map(|x| tiling.color([x, 5])), [0, 1, 2]);
/// assert_eq!(tiling.pruned_set().count(), 31);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemiStochasticTiling<'a> {
    field: ProbabilityField<'a>,
    axes: [Axis; 2],
    hasher: Hasher,
}

/// The map from corners to the field's cells along one axis. `corners · cells` fits 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Axis {
    corners: NonZeroU32,
    cells: NonZeroU32,
}

impl Axis {
    #[inline(always)]
    fn cell(self, corner: i32) -> u32 {
        (corner.max(0) as u32).min(self.corners.get() - 1) * self.cells.get() / self.corners
    }

    /// Every pair of cells in which the two sides of a tile can lie.
    fn spans(self) -> impl Iterator<Item = [u32; 2]> {
        let span = move |tile: i32| [self.cell(tile), self.cell(tile + 1)];
        let last = self.corners.get() as i32 - 1;
        let next = move |&tile: &i32| {
            let [near, far] = span(tile);
            let last_in_cell = (((near + 1) * self.corners.get() - 1) / self.cells) as i32;
            (tile < last).then(|| if near == far { last_in_cell.max(tile + 1) } else { tile + 1 })
        };
        core::iter::successors(Some(-1), next).map(span)
    }
}

impl<'a> SemiStochasticTiling<'a> {
    /// Stretches `field` over `size` tiles: corner x reads column ⌊x · columns / (width + 1)⌋.
    ///
    /// # Errors
    ///
    /// If `size` has no area, or its corners times the field's cells along an axis reach 2³¹.
    pub fn new(field: ProbabilityField<'a>, size: [u32; 2], seed: u32) -> Result<Self, Error> {
        let cells = field.size().map(positive);
        let max = cells.map(|cells| (i32::MAX as u32 / cells).saturating_sub(1));
        if size[0] == 0 || size[1] == 0 {
            return Err(Error::EmptyRegion);
        }
        if size[0] > max[0] || size[1] > max[1] {
            return Err(Error::TilingTooLarge { max });
        }
        let axis = |tiles: u32, cells| Axis { corners: positive(tiles + 1), cells };
        let axes = [axis(size[0], cells[0]), axis(size[1], cells[1])];
        Ok(Self { field, axes, hasher: Hasher::new(seed, *b"semi") })
    }

    /// The tiles that this tiling needs: the set without each pair of colours that no seed can
    /// bring together on a tile. It takes one pass over the field.
    pub fn pruned_set(&self) -> PrunedSet {
        PrunedSet::from_meetings(self.colors(), |meet| {
            let mut previous = [0; 4];
            for [south, north] in self.axes[1].spans() {
                for [west, east] in self.axes[0].spans() {
                    let cells = [[west, south], [east, south], [west, north], [east, north]];
                    let supports @ [a, b, c, d] = cells.map(|cell| self.field.support(cell));
                    if core::mem::replace(&mut previous, supports) != supports {
                        meet(a, b | c | d);
                        meet(b, c | d);
                        meet(c, d);
                    }
                }
            }
        })
    }
}

impl ColorFunction for SemiStochasticTiling<'_> {
    fn colors(&self) -> Colors {
        self.field.colors()
    }

    #[inline(always)]
    fn color(&self, [x, y]: [i32; 2]) -> u8 {
        let cell = [self.axes[0].cell(x), self.axes[1].cell(y)];
        self.field.sample(cell, self.hasher.pair([x as u32, y as u32]))
    }

    fn fill_row(&self, first: [i32; 2], out: &mut [u8]) {
        fill_row_from_copy(*self, first, out);
    }
}
