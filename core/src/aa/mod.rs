//! AA patterns (Ahmed, Huang and Deussen, 2015; chapter 3 of Ahmed's thesis).
//!
//! AA(α) holds the integer points (x, y) whose *indices* {(αx + y)/2} and {(αy + x)/2} are both
//! below t = (α − 1)/2. Points with close indices have equal neighbourhoods, so thresholds sort
//! them into IDs, and one displacement for each pair of IDs shapes the whole pattern.
//!
//! Testing every integer point, as Algorithm 3.3 does, rejects nine in ten. But the columns that
//! hold any point are x = ⌈mγ⌉ for whole m, where γ = 1/(α − 1), and the *phase* −mγ modulo 2 has
//! the parity of x for its whole part and the index over t for its fraction. Column m and row n
//! meet in a point when m, n and x + y all have one parity. Scaled to one point per cell, that
//! *site* is (m/2, n/2). A phase is one wrapping 32-bit product, so it is as exact far from the
//! origin as near it.

mod fill;
mod points;
mod table;

pub use fill::AaStrip;
pub use table::AaTable;

use crate::buffered::Buffered;
use crate::encoding::{Encoding, WordFormat};
use crate::hash::Hasher;
use crate::sampler::sealed::Bulk;
use crate::{Cells, Point, Region, Sampler, simd};

/// What a phase gains from one column or row to the next: −γ in steps of 2⁻³¹, for
/// α = (5 − √3)/2 and so γ = 1 + 1/√3.
const PHASE_STEP: u32 = 0xc9e6_9d16_u32.wrapping_neg();

/// The fraction bits of a displacement.
const FRACTION_BITS: u32 = 12;

/// An AA pattern: an endless set with one point per cell on average, which is tied to no grid and
/// so can have any spectrum. A fill goes through its cells in strips about 2,048 wide.
///
/// ```
/// use bluetile_core::{Aa, AaTable, Cells, Sampler};
///
/// let pattern = Aa::new(AaTable::BLUE, 42);
/// let chunk = Cells::new([-64, 1_000_000], [32, 32])?;
/// let mut buffer = [[0.0; 2]; 1100];
/// let points = pattern.fill_f32(chunk, 1.0, &mut buffer)?;
/// assert_eq!(points.len(), pattern.points(chunk).count());
/// assert!(points.len().abs_diff(1024) < 16);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Aa<'a> {
    table: AaTable<'a>,
    /// The phases of column 0 and of row 0.
    origin: [u32; 2],
}

impl<'a> Aa<'a> {
    /// The set for `table` and `seed`. The seed picks the phases at the origin, which moves the
    /// pattern.
    pub const fn new(table: AaTable<'a>, seed: u32) -> Self {
        Self { table, origin: Hasher::new(seed, *b"aapt").pair([0, 0]) }
    }

    /// The table that it reads.
    pub const fn table(&self) -> AaTable<'a> {
        self.table
    }

    /// The strips of every rectangle that has the columns of `cells`, which are at most
    /// [`MAX_FILL_SIDE`](crate::MAX_FILL_SIDE).
    #[doc(hidden)]
    pub fn strips(&self, cells: Cells) -> impl Iterator<Item = AaStrip> + use<'a> {
        fill::strips(*self, cells)
    }

    /// [`Sampler::fill_fixed`] from [`strips`](Self::strips). It returns the number of points, unless
    /// the fill would fail.
    #[doc(hidden)]
    pub fn fill_strips(
        &self,
        cells: Cells,
        strips: &[AaStrip],
        out: &mut [[u32; 2]],
    ) -> Option<usize> {
        WordFormat::fixed_16(cells).ok()?;
        simd::widest(
            #[inline(always)]
            || fill::write(*self, cells, Some(strips), WordFormat::FIXED_16, out),
        )
    }

    /// The phase of the column or row that is `half` a cell, 0 or 1, past the start of `cell`.
    #[inline(always)]
    fn phase(&self, axis: usize, cell: i32, half: u32) -> u32 {
        let line = (cell as u32) << 1 | half;
        self.origin[axis & 1].wrapping_add(line.wrapping_mul(PHASE_STEP))
    }
}

impl Sampler for Aa<'_> {}

impl<'a> Bulk for Aa<'a> {
    #[inline]
    fn points_in(&self, region: Region) -> impl Iterator<Item = Point> + Clone + use<'a> {
        let points = points::Points::new(*self, region);
        Buffered::new(points.clone(), points)
    }

    fn count_in(&self, cells: Cells) -> u64 {
        fill::count(self, cells)
    }

    #[inline]
    fn fill_in<E: Encoding>(
        &self,
        cells: Cells,
        encoding: E,
        out: &mut [[E::Coordinate; 2]],
    ) -> Option<usize> {
        simd::widest(
            #[inline(always)]
            || fill::write(*self, cells, None, encoding, out),
        )
    }
}

/// A site's coordinate, in the steps of a displacement.
#[inline(always)]
fn site(cell: i32, half: u32) -> i32 {
    cell << FRACTION_BITS | (half << (FRACTION_BITS - 1)) as i32
}

/// The offset within its cell of a coordinate that is in the steps of a displacement.
#[inline(always)]
fn fraction(coordinate: i32) -> u32 {
    (coordinate as u32) << (32 - FRACTION_BITS)
}
