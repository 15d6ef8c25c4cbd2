//! Adaptive regular tiles (Ahmed, Niese, Huang and Deussen, 2017; chapter 5 of Ahmed's thesis).
//!
//! Each column and each row has an *ID*: the last few letters of the Thue–Morse word at its
//! coordinate. A cell is a *tile*, whose two IDs pick its point from a table. The word is its own
//! image under 0 → 01, 1 → 10, so a tile splits into smaller tiles of the same set, without end.

mod branches;
mod fill;
mod importance;
mod sequence;
mod steps;
mod table;

pub use sequence::ArtSequence;
pub use table::ArtTable;

use crate::cell_sampler::sealed::Lookup;
use crate::encoding::Encoding;
use crate::hash::Hasher;
use crate::{CellSampler, Cells, Error, Sampler};

/// Adaptive regular tiles: an endless set with one point per cell, and in each cell a
/// [sequence](Self::sequence) that refines it.
///
/// ```
/// use bluetile_core::{Art, ArtTable, CellSampler, Cells, Sampler};
///
/// let art = Art::new(ArtTable::BLUE, 42);
/// assert_eq!(art.points(Cells::new([-8, -8], [16, 16])?).count(), 256);
///
/// // A cell's sequence starts with the cell's own point.
/// assert_eq!(art.sequence([3, -5])?.sample(0), art.point([3, -5]).offset);
/// # Ok::<(), bluetile_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Art<'a> {
    table: ArtTable<'a>,
    /// The points of the chosen class.
    points: &'a [[u8; 4]],
    /// The places in the word of column 0 and of row 0.
    origin: [u32; 2],
}

impl<'a> Art<'a> {
    /// The set for `table` and `seed`: that of class 0, if the table has several. The seed picks
    /// the place in the Thue–Morse word at which each axis starts.
    pub const fn new(table: ArtTable<'a>, seed: u32) -> Self {
        Self { table, points: table.points, origin: Hasher::new(seed, *b"art ").pair([0, 0]) }
    }

    /// The set of one class of a multi-class table. Each class is well spread, and so is the union.
    ///
    /// # Errors
    ///
    /// Unless `class` is below [`ArtTable::class_count`].
    pub const fn class(self, class: u32) -> Result<Self, Error> {
        let start = (class as usize).wrapping_mul(self.table.tile_count());
        match self.table.points.split_at_checked(start) {
            Some((_, points)) if class < self.table.class_count() => Ok(Self { points, ..self }),
            _ => Err(Error::NoSuchClass(class)),
        }
    }

    /// The progressive sequence within `cell`. Equally long prefixes in adjacent cells fit together.
    ///
    /// # Errors
    ///
    /// If the table is flat: its [`subdivision`](ArtTable::subdivision) is 1.
    pub fn sequence(&self, cell: [i32; 2]) -> Result<ArtSequence<'a>, Error> {
        ArtSequence::new(self.table, self.ids(cell))
    }

    /// The table that it reads.
    pub const fn table(&self) -> ArtTable<'a> {
        self.table
    }

    #[inline(always)]
    fn shifted(&self, [x, y]: [i32; 2]) -> [u32; 2] {
        [self.origin[0].wrapping_add_signed(x), self.origin[1].wrapping_add_signed(y)]
    }

    #[inline(always)]
    fn ids(&self, cell: [i32; 2]) -> [u8; 2] {
        let [x, y] = self.shifted(cell);
        [self.table.id(x), self.table.id(y)]
    }
}

impl Lookup for Art<'_> {
    #[inline]
    fn offset(&self, cell: [i32; 2]) -> [u32; 2] {
        crate::entries::offset(crate::entries::word(self.points, self.table.tile(self.ids(cell))))
    }

    #[inline]
    fn fill<E: Encoding>(&self, cells: Cells, encoding: E, out: &mut [[E::Coordinate; 2]]) {
        fill::fill(self, cells, encoding, out);
    }
}

impl Sampler for Art<'_> {}

impl CellSampler for Art<'_> {}
