//! The permutation table of LDBN: its layout, its checks, and the distance it guarantees.

use core::fmt;

use crate::table_file::{self, built_in};
use crate::{Error, TableKind};

/// The permutations that turn the low-discrepancy template into blue noise. It borrows its bytes.
///
/// The table has `size` × `size` entries, row by row. An entry holds two *ranks* below `chunk`:
/// where the point's x offset stands among the `chunk` cells of its piece of column, and where its
/// y offset stands in its piece of row. It is a little-endian integer of
/// [`entry_bytes`](Self::entry_bytes), with the x rank at the top of its high half and the y rank
/// at the top of its low half.
///
/// A table file can be checked at compile time, and then costs nothing at start-up:
///
/// ```
/// use bluetile_core::LdbnTable;
///
/// # macro_rules! include_bytes { ($name:literal) => {
/// #     core::include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/tables/ldbn-blue.table")) } }
/// const TABLE: LdbnTable = match LdbnTable::from_bytes(include_bytes!("my.table")) {
///     Ok(table) => table,
///     Err(_) => panic!("my.table is not a sound LDBN table"),
/// };
/// assert_eq!((TABLE.size(), TABLE.chunk()), (128, 16));
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LdbnTable<'a> {
    entries: &'a [u8],
    size_bits: u32,
    chunk: u32,
}

impl LdbnTable<'static> {
    /// The `blue` profile: 128 × 128 entries in chunks of 16. It takes 16 KB of flash if used.
    pub const BLUE: Self = Self::built_in(built_in!("ldbn-blue"));

    /// The `step` profile, of the same shape: no power up to a cutoff and no peak beyond it, at
    /// the price of a minimum distance.
    pub const STEP: Self = Self::built_in(built_in!("ldbn-step"));

    /// No permutation at all: the regular-looking template of Eq. 4.5.
    pub const TEMPLATE: Self = Self { entries: &[0], size_bits: 0, chunk: 1 };

    const fn built_in(payload: &'static [u8]) -> Self {
        Self { entries: payload.split_at(4).1, size_bits: 7, chunk: 16 }
    }
}

impl<'a> LdbnTable<'a> {
    /// The largest size.
    pub const MAX_SIZE: u32 = 4096;

    /// A table from bare entries, laid out as described above.
    ///
    /// # Errors
    ///
    /// Unless `size` and `chunk` are powers of two with `chunk` ≤ `size` ≤ [`Self::MAX_SIZE`],
    /// `entries` has the right length, and every chunk holds each rank once.
    pub const fn new(size: u32, chunk: u32, entries: &'a [u8]) -> Result<Self, Error> {
        let entry_bytes = match Self::entry_bytes(size, chunk) {
            Ok(bytes) => bytes,
            Err(error) => return Err(error),
        };
        let expected = (size * size) as u64 * entry_bytes as u64;
        if entries.len() as u64 != expected {
            return Err(Error::Length { expected, found: entries.len() as u64 });
        }
        let table = Self { entries, size_bits: size.trailing_zeros(), chunk };
        if table.permutes(0) && table.permutes(1) { Ok(table) } else { Err(Error::LdbnEntries) }
    }

    /// The table in a file that `bluetile bake ldbn` wrote.
    ///
    /// # Errors
    ///
    /// If the file is truncated, damaged, for another sampler or from a later release.
    pub const fn from_bytes(file: &'a [u8]) -> Result<Self, Error> {
        match table_file::payload(file, TableKind::Ldbn) {
            Ok([s0, s1, c0, c1, entries @ ..]) => {
                let (size, chunk) =
                    (u16::from_le_bytes([*s0, *s1]), u16::from_le_bytes([*c0, *c1]));
                Self::new(size as u32, chunk as u32, entries)
            }
            Ok(_) => Err(Error::LdbnShape),
            Err(error) => Err(error),
        }
    }

    /// Hands `sink` the bytes of the table's file, piece by piece.
    pub fn write_bytes(&self, sink: impl FnMut(&[u8])) {
        let [size, chunk] = [self.size(), self.chunk].map(|n| (n as u16).to_le_bytes());
        table_file::write(TableKind::Ldbn, &[&size, &chunk, self.entries], sink);
    }

    /// The bytes per entry: 1 for chunks up to 16, 2 up to 256, and 4 beyond.
    ///
    /// # Errors
    ///
    /// If no table can have this size and chunk size.
    pub const fn entry_bytes(size: u32, chunk: u32) -> Result<usize, Error> {
        let powers = size.is_power_of_two() && chunk.is_power_of_two();
        if powers && chunk <= size && size <= Self::MAX_SIZE {
            Ok(Width::of(chunk) as usize)
        } else {
            Err(Error::LdbnShape)
        }
    }

    /// The number of cells after which the permutations repeat, each way.
    #[inline]
    pub const fn size(&self) -> u32 {
        1 << self.size_bits
    }

    /// The number of consecutive cells whose offsets are permuted among themselves.
    #[inline]
    pub const fn chunk(&self) -> u32 {
        self.chunk
    }

    /// The bare entries.
    pub const fn entries(&self) -> &'a [u8] {
        self.entries
    }

    /// A distance in cells that no two points of the endless set fall short of, for any seed. It
    /// is within 1.5 / `size` of the true minimum, and takes one pass over the table.
    pub fn conflict_radius(&self) -> f64 {
        // Points two cells apart are more than one cell apart, so only adjacent cells matter.
        const ONE: f64 = (1u64 << 32) as f64;
        let size = self.size();
        let position = |x: u32, y: u32| {
            let offset = self.offset([x % size, y % size]);
            [f64::from(x) + f64::from(offset[0]) / ONE, f64::from(y) + f64::from(offset[1]) / ONE]
        };
        // Each repeat of the table moves by less than 1 / size across the way it repeats.
        let gap = |a: f64, b: f64, repeats: bool| {
            ((a - b).abs() - if repeats { 1.0 / f64::from(size) } else { 0.0 }).max(0.0)
        };
        let mut least = 1.0f64;
        for (x, y) in (size..2 * size).flat_map(|y| (size..2 * size).map(move |x| (x, y))) {
            let here = position(x, y);
            for (u, v) in [(x + 1, y), (x - 1, y + 1), (x, y + 1), (x + 1, y + 1)] {
                let there = position(u, v);
                let dx = gap(here[0], there[0], v / size != 1);
                let dy = gap(here[1], there[1], u / size != 1);
                least = least.min(dx * dx + dy * dy);
            }
        }
        libm::sqrt(least)
    }

    /// Eq. 4.9.
    #[inline(always)]
    pub(super) fn offset(&self, [x, y]: [u32; 2]) -> [u32; 2] {
        let ranks = self.ranks(x, y);
        [ranks[0] | self.residue(y), ranks[1] | self.residue(x)]
    }

    /// The bits of an offset below the rank: φ of the start of `coordinate`'s chunk.
    #[inline(always)]
    pub(super) fn residue(&self, coordinate: u32) -> u32 {
        (coordinate & self.chunk.wrapping_neg()).reverse_bits()
    }

    #[inline(always)]
    pub(super) const fn width(&self) -> Width {
        Width::of(self.chunk)
    }

    /// The entries from cell (x, y) on, where `N` is the table's entry width.
    #[inline(always)]
    pub(super) const fn entries_from<const N: usize>(&self, x: u32, y: u32) -> &'a [[u8; N]] {
        let mask = self.size() - 1;
        let index = (y & mask) << self.size_bits | x & mask;
        // `new` checked the length. The empty arm only spares firmware a panic path.
        match self.entries.as_chunks().0.split_at_checked(index as usize) {
            Some((_, rest)) => rest,
            None => &[],
        }
    }

    /// The ranks of cell (x, y), each at the top of a word.
    #[inline(always)]
    fn ranks(&self, x: u32, y: u32) -> [u32; 2] {
        #[inline(always)]
        fn first<const N: usize>(entries: &[[u8; N]]) -> [u32; 2] {
            match entries {
                [entry, ..] => unpack(*entry),
                [] => [0; 2],
            }
        }
        match self.width() {
            Width::One => first::<1>(self.entries_from(x, y)),
            Width::Two => first::<2>(self.entries_from(x, y)),
            Width::Four => first::<4>(self.entries_from(x, y)),
        }
    }

    /// Whether every chunk holds each rank along `axis` once, with the spare bits clear.
    const fn permutes(&self, axis: usize) -> bool {
        // No calls in the loop: each counts against the compiler's limit on constant evaluation.
        let (bytes, length) = (self.width() as u32, self.entries.len());
        let (rank_bits, mask) = (self.chunk.trailing_zeros(), self.size() - 1);
        // One bit per rank, which flips in every chunk and so never needs clearing.
        let mut seen = [0u32; Self::MAX_SIZE as usize / 32];
        let mut i = 0;
        while i < 1 << (2 * self.size_bits) {
            let cell =
                if axis == 0 { (i & mask) << self.size_bits | i >> self.size_bits } else { i };
            let (mut entry, mut index) = (0, ((cell + 1) * bytes) as usize);
            while index > (cell * bytes) as usize && index <= length {
                index -= 1;
                entry = entry << 8 | self.entries[index] as u32;
            }
            let half =
                if axis == 0 { entry >> (4 * bytes) } else { entry & ((1 << (4 * bytes)) - 1) };
            let rank = half >> (4 * bytes - rank_bits);
            let word = &mut seen[(rank % Self::MAX_SIZE / 32) as usize];
            if rank << (4 * bytes - rank_bits) != half
                || (*word >> (rank % 32) ^ i >> rank_bits) & 1 != 0
            {
                return false;
            }
            *word ^= 1 << (rank % 32);
            i += 1;
        }
        true
    }
}

impl fmt::Debug for LdbnTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = f.debug_struct("LdbnTable");
        table.field("size", &self.size()).field("chunk", &self.chunk).finish_non_exhaustive()
    }
}

/// The bytes per entry.
#[derive(Clone, Copy)]
pub(super) enum Width {
    One = 1,
    Two = 2,
    Four = 4,
}

impl Width {
    #[inline(always)]
    const fn of(chunk: u32) -> Self {
        match chunk {
            ..=16 => Self::One,
            17..=256 => Self::Two,
            _ => Self::Four,
        }
    }
}

/// An entry's two ranks, each at the top of a word.
#[inline(always)]
pub(super) const fn unpack<const N: usize>(entry: [u8; N]) -> [u32; 2] {
    let word = u32::from_le_bytes(match *entry.as_slice() {
        [a] => [0, 0, 0, a],
        [a, b] => [0, 0, a, b],
        [a, b, c, d] => [a, b, c, d],
        _ => [0; 4],
    });
    let half = 4 * N as u32;
    [word & !(u32::MAX >> half), word << half]
}
