//! The permutation table of LDBN: its layout, its checks, and the distance it guarantees.

use core::fmt;

use crate::table_file::{self, built_in};
use crate::{Error, TableKind};

/// The permutations that turn the low-discrepancy template into blue noise. It borrows its bytes.
///
/// Its payload is `size` and `chunk` in 16 bits each, then `size` × `size` entries, row by row.
/// An entry holds two *ranks* below `chunk`:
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
    payload: &'a [u8],
    entries: &'a [u8],
    size_bits: u32,
    chunk: u32,
}

impl LdbnTable<'static> {
    /// The `blue` profile: 128 × 128 entries in chunks of 16. It takes 16 KB of flash if used.
    pub const BLUE: Self = Self::split(built_in!("ldbn-blue")).unwrap();

    /// The `step` profile, of the same shape: no power up to a cutoff and no peak beyond it, at
    /// the price of a minimum distance.
    pub const STEP: Self = Self::split(built_in!("ldbn-step")).unwrap();

    /// No permutation at all: the regular-looking template of Eq. 4.5.
    pub const TEMPLATE: Self = Self::split(&[1, 0, 1, 0, 0]).unwrap();
}

impl<'a> LdbnTable<'a> {
    /// The largest size.
    pub const MAX_SIZE: u32 = 4096;

    /// The table in a file that `bluetile bake ldbn` wrote. Bytes after its end are ignored, so
    /// `file` may be a whole flash partition.
    ///
    /// # Errors
    ///
    /// If the file is truncated, damaged, for another sampler or from a later release.
    pub const fn from_bytes(file: &'a [u8]) -> Result<Self, Error> {
        match table_file::payload(file, TableKind::Ldbn) {
            Ok(payload) => Self::from_payload(payload),
            Err(error) => Err(error),
        }
    }

    /// The table in a file's payload, laid out as described above.
    ///
    /// # Errors
    ///
    /// If the shape or the length is wrong, or a chunk does not hold each rank once.
    #[doc(hidden)]
    pub const fn from_payload(payload: &'a [u8]) -> Result<Self, Error> {
        match Self::split(payload) {
            Some(table) if table.permutes(0) && table.permutes(1) => Ok(table),
            _ => Err(Error::TableContent(TableKind::Ldbn)),
        }
    }

    /// Hands `sink` the bytes of the table's file, piece by piece.
    pub fn write_bytes(&self, sink: impl FnMut(&[u8])) {
        table_file::write(TableKind::Ldbn, self.payload, sink);
    }

    /// The bytes of the table without its file's header and checksum.
    #[doc(hidden)]
    pub const fn payload(&self) -> &'a [u8] {
        self.payload
    }

    /// Finds the parts, in constant time.
    const fn split(payload: &'a [u8]) -> Option<Self> {
        let Some((&[s0, s1, c0, c1], entries)) = payload.split_first_chunk() else { return None };
        let (size, chunk) =
            (u32::from_le_bytes([s0, s1, 0, 0]), u32::from_le_bytes([c0, c1, 0, 0]));
        match Self::entry_bytes(size, chunk) {
            Ok(bytes) if entries.len() as u64 == (size * size * bytes as u32) as u64 => {
                Some(Self { payload, entries, size_bits: size.trailing_zeros(), chunk })
            }
            _ => None,
        }
    }

    /// The bytes per entry: 1 for chunks up to 16, 2 up to 256, and 4 beyond.
    ///
    /// # Errors
    ///
    /// If no table can have this size and chunk size.
    #[doc(hidden)]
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
        self.run([x, y]).1(0)
    }

    /// The number of cells from (x, y) to the end of its chunk, and the offset of the i-th of them.
    #[inline(always)]
    pub(super) fn run(
        &self,
        [x, y]: [u32; 2],
    ) -> (u32, impl Fn(u32) -> [u32; 2] + Clone + use<'a>) {
        #[inline(always)]
        fn ranks<const N: usize>(bytes: &[u8], i: u32) -> [u32; 2] {
            bytes.as_chunks::<N>().0.get(i as usize).map_or([0; 2], |&entry| unpack(entry))
        }
        let (width, bytes) = (self.width(), self.bytes_from(x, y));
        let residues = [self.residue(y), self.residue(x)];
        let offset = move |i| {
            let ranks = match width {
                Width::One => ranks::<1>(bytes, i),
                Width::Two => ranks::<2>(bytes, i),
                Width::Four => ranks::<4>(bytes, i),
            };
            [ranks[0] | residues[0], ranks[1] | residues[1]]
        };
        (self.chunk - (x & (self.chunk - 1)), offset)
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

    /// The entries from cell (x, y) on.
    #[inline(always)]
    pub(super) fn bytes_from(&self, x: u32, y: u32) -> &'a [u8] {
        let mask = self.size() - 1;
        let index = (y & mask) << self.size_bits | x & mask;
        // `split` checked the length. The default only spares firmware a panic path.
        self.entries.get(index as usize * self.width() as usize..).unwrap_or_default()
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
