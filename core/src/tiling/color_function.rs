//! The interface of the tilings that can be read anywhere, in any order.

use super::{Colors, Tile};

/// A tiling of the whole plane, as a colour for each lattice point.
///
/// Neighbouring tiles always match, since they ask for the same corners. Coordinates wrap round
/// from `i32::MAX` to `i32::MIN`.
///
/// ```
/// use bluetile_core::tiling::{ColorFunction, Colors};
///
/// struct Chequered(Colors);
///
/// impl ColorFunction for Chequered {
///     fn colors(&self) -> Colors {
///         self.0
///     }
///
///     fn color(&self, [x, y]: [i32; 2]) -> u8 {
///         (x ^ y) as u8 & 1
///     }
/// }
/// assert_eq!(Chequered(Colors::new(2)?).tile([0, 0]).se, 1);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
pub trait ColorFunction {
    /// The number of colours.
    fn colors(&self) -> Colors;

    /// The colour of the lattice point `corner`, which is below [`colors`](Self::colors).
    fn color(&self, corner: [i32; 2]) -> u8;

    /// The tile whose south-west corner is `cell`.
    #[inline]
    fn tile(&self, cell: [i32; 2]) -> Tile {
        let ([x, y], [east, north]) = (cell, cell.map(|c| c.wrapping_add(1)));
        Tile {
            ne: self.color([east, north]),
            se: self.color([east, y]),
            sw: self.color([x, y]),
            nw: self.color([x, north]),
        }
    }

    /// Writes the colours from `first` eastwards, on the vector unit where there is one.
    #[inline]
    fn fill_row(&self, first: [i32; 2], out: &mut [u8]) {
        fill_row_from_copy(self, first, out);
    }
}

/// [`ColorFunction::fill_row`], which vectorises best if `tiling` is a copy and not a reference.
#[inline(always)]
pub(super) fn fill_row_from_copy(tiling: impl ColorFunction, [x, y]: [i32; 2], out: &mut [u8]) {
    fill_row(
        x,
        out,
        #[inline(always)]
        move |x| tiling.color([x, y]),
    );
}

/// Writes `color(x)` for each x from `first` on.
#[inline(always)]
pub(super) fn fill_row(first: i32, out: &mut [u8], color: impl Fn(i32) -> u8) {
    crate::simd::widest(
        #[inline(always)]
        move || {
            // The loop must own what it reads, or every store could change it.
            let color = color;
            for (i, slot) in out.iter_mut().enumerate() {
                *slot = color(first.wrapping_add(i as i32));
            }
        },
    );
}

impl<F: ColorFunction + ?Sized> ColorFunction for &F {
    #[inline(always)]
    fn colors(&self) -> Colors {
        (**self).colors()
    }

    #[inline(always)]
    fn color(&self, corner: [i32; 2]) -> u8 {
        (**self).color(corner)
    }

    #[inline(always)]
    fn tile(&self, cell: [i32; 2]) -> Tile {
        (**self).tile(cell)
    }

    #[inline(always)]
    fn fill_row(&self, first: [i32; 2], out: &mut [u8]) {
        (**self).fill_row(first, out);
    }
}
