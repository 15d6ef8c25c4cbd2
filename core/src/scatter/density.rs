//! What a scatter is thinned by.

use super::ByteMap;
use crate::{Cells, Point};

/// How much of a [`Scatter`](super::Scatter) is kept at each place: from 0 for nothing to 65,535 for
/// one point in every cell. It must give the same answer whenever it is asked.
///
/// A `u16` is a constant density, and a closure from [`Point`] to `u16` is a density too. Implement
/// the trait yourself to give [`bounds`](Self::bounds), which make it faster.
///
/// ```
/// use bluetile_core::scatter::{Scatter, ScatterTable};
/// use bluetile_core::{Cells, Point, Sampler};
///
/// let (all, chunk) = (Scatter::new(ScatterTable::BLUE, 0), Cells::new([-32, 0], [64, 64])?);
/// assert!(all.thinned(u16::MAX / 4).count(chunk)?.abs_diff(1024) < 20);
/// let east = |point: Point| if point.cell[0] < 0 { 0 } else { u16::MAX };
/// assert_eq!(all.thinned(east).count(chunk)?, 2048);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
pub trait Density {
    /// The density at `point`.
    fn at(&self, point: Point) -> u16;

    /// A lower and an upper bound on the density anywhere in `cells`, which are at most 32 each
    /// way. Only the points whose ranks lie between the two are asked for, and none if the upper
    /// bound is 0.
    #[inline]
    fn bounds(&self, cells: Cells) -> [u16; 2] {
        let _ = cells;
        [0, u16::MAX]
    }

    /// The map that this is, which a vector unit can read for many points at once.
    #[doc(hidden)]
    #[inline(always)]
    fn as_byte_map(&self) -> Option<&ByteMap<'_>> {
        None
    }
}

impl Density for u16 {
    #[inline(always)]
    fn at(&self, _: Point) -> u16 {
        *self
    }

    #[inline(always)]
    fn bounds(&self, _: Cells) -> [u16; 2] {
        [*self; 2]
    }
}

impl<F: Fn(Point) -> u16> Density for F {
    #[inline(always)]
    fn at(&self, point: Point) -> u16 {
        self(point)
    }
}
