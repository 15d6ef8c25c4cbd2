//! Low-discrepancy blue noise (Ahmed et al., 2016; chapter 4 of Ahmed's thesis).
//!
//! Cell (X, Y) holds the point (X + φ(Y − Yₘ + L_Y), Y + φ(X − Xₘ + L_X)), Eq. 4.9, where φ
//! reverses bits, Xₘ is X modulo the chunk size and L comes from a table. Since φ(Y − Yₘ + L) =
//! φ(Y − Yₘ) + φ(L), the table stores φ(L), and the other term is constant along a chunk. Negative
//! coordinates are reversed in two's complement, which continues the van der Corput sequence
//! downwards with no seam.

mod fill;
mod table;

pub use table::LdbnTable;

use crate::cell_sampler::sealed::Lookup;
use crate::encoding::Encoding;
use crate::hash::mix;
use crate::{CellSampler, Cells, Sampler};

/// Low-discrepancy blue noise: an endless set with one point per cell, for one table read each.
///
/// ```
/// use bluetile_core::{Cells, Ldbn, LdbnTable, Sampler};
///
/// // Scatter objects over one 32 × 32 chunk of a world. Its neighbours will join it exactly.
/// let world = Ldbn::new(LdbnTable::BLUE, 42);
/// let chunk = Cells::new([-64, 32], [32, 32])?;
/// for point in world.points(chunk) {
///     let [x, y] = point.to_f32(chunk.first());
///     assert!(x < 32.0 && y < 32.0);
/// }
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ldbn<'a> {
    table: LdbnTable<'a>,
    /// The cell of Eq. 4.9 that appears as cell (0, 0).
    origin: [u32; 2],
}

impl<'a> Ldbn<'a> {
    /// The set for `table` and `seed`.
    ///
    /// Seed 0 is Eq. 4.9 itself, and has the lowest discrepancy. Any other seed moves the set by
    /// whole cells, which keeps its spacing and spectrum. Seeds 0 to 16,383 all start at different
    /// places in a table of size 128 or more, and so does each later run of that many.
    pub const fn new(table: LdbnTable<'a>, seed: u32) -> Self {
        // Multiples of this odd number, as two 7-bit halves, keep successive seeds far apart.
        const STRIDE: u32 = 0x24b1;
        let place = seed.wrapping_mul(STRIDE).wrapping_add(mix(seed >> 14));
        let (far_x, far_y) = (mix(seed), mix(seed.wrapping_mul(0x9e37_79b9)));
        Self { table, origin: [far_x << 7 | place & 127, far_y << 7 | place >> 7 & 127] }
    }

    /// The table that it reads.
    pub const fn table(&self) -> LdbnTable<'a> {
        self.table
    }

    #[inline(always)]
    fn shifted(&self, [x, y]: [i32; 2]) -> [u32; 2] {
        [self.origin[0].wrapping_add_signed(x), self.origin[1].wrapping_add_signed(y)]
    }
}

impl Lookup for Ldbn<'_> {
    #[inline]
    fn offset(&self, cell: [i32; 2]) -> [u32; 2] {
        self.table.offset(self.shifted(cell))
    }

    #[inline(always)]
    fn run(self, first: [i32; 2]) -> (u32, impl Fn(u32) -> [u32; 2] + Clone) {
        self.table.run(self.shifted(first))
    }

    #[inline]
    fn fill_positions(&self, cells: Cells, out: &mut [[i64; 2]]) {
        fill::fill_positions(self, cells, out);
    }

    #[inline]
    fn fill<E: Encoding>(&self, cells: Cells, encoding: E, out: &mut [[E::Coordinate; 2]]) {
        fill::fill(self, cells, encoding, out);
    }
}

impl Sampler for Ldbn<'_> {}

impl CellSampler for Ldbn<'_> {}
