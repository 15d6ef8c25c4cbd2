//! The table of ART: its layout, its checks, and the distance it guarantees.

use core::fmt;

use crate::entries::{self, take};
use crate::table_file::{self, built_in};
use crate::{Error, TableKind};

const UNSOUND: Error = Error::TableContent(TableKind::Art);
/// The letters of the word that one run of the ID table covers.
pub(super) const BLOCK: u32 = 32;
const HEADER_BYTES: usize = 4 + 4 * BLOCK as usize;

/// The IDs, points and ranks of a set of adaptive regular tiles. It borrows its bytes.
///
/// ```
/// use bluetile_core::ArtTable;
///
/// let table = ArtTable::BLUE;
/// assert_eq!((table.id_count(), table.subdivision(), table.class_count()), (64, 4, 1));
/// assert!(table.conflict_radius() > 0.75);
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ArtTable<'a> {
    payload: &'a [u8],
    /// The shape, then the ID at each place of a block for each pair of letters.
    header: &'a [u8; HEADER_BYTES],
    pub(super) children: &'a [[u8; 4]],
    pub(super) points: &'a [[u8; 4]],
    pub(super) orders: &'a [[u8; 4]],
    pub(super) moves: &'a [[u8; 2]],
}

impl ArtTable<'static> {
    /// The `blue` profile: progressive, with 64 IDs each way and 4 × 4 subdivision. It takes 49 KB
    /// of flash if used.
    pub const BLUE: Self = Self::split(built_in!("art-blue")).unwrap();
}

impl<'a> ArtTable<'a> {
    /// The most classes.
    pub const MAX_CLASSES: u32 = 16;

    /// The numbers of samples in a tile for which a post-optimised table stores positions: the
    /// first 8 with 2 × 2 subdivision, and the first 16 with 4 × 4. The one after those is the
    /// first again, in each of the tile's children.
    #[doc(hidden)]
    pub const KEYFRAMES: [u16; 17] =
        [16, 19, 23, 27, 32, 38, 45, 54, 64, 76, 91, 108, 128, 152, 181, 215, 256];

    /// Where each keyframe starts among a tile's moves. A keyframe also holds the samples that
    /// appear before the next one.
    pub(super) const KEYFRAME_STARTS: [u16; 17] = {
        let (mut starts, mut frame) = ([0; 17], 1);
        while frame < 17 {
            starts[frame] = starts[frame - 1] + Self::KEYFRAMES[frame];
            frame += 1;
        }
        starts
    };

    /// The table in a file that `bluetile bake art` wrote. Bytes after its end are ignored, so
    /// `file` may be a whole flash partition.
    ///
    /// # Errors
    ///
    /// If the file is truncated, damaged, for another sampler or from a later release.
    pub const fn from_bytes(file: &'a [u8]) -> Result<Self, Error> {
        match table_file::payload(file, TableKind::Art) {
            Ok(payload) => Self::from_payload(payload),
            Err(error) => Err(error),
        }
    }

    /// The table in a file's payload, laid out as `docs/tables.md` describes.
    ///
    /// # Errors
    ///
    /// If the shape, the length, an ID or an order of children breaks that layout.
    #[doc(hidden)]
    pub const fn from_payload(payload: &'a [u8]) -> Result<Self, Error> {
        match Self::split(payload) {
            Some(table) if table.ids_exist() && table.orders_permute() => Ok(table),
            _ => Err(UNSOUND),
        }
    }

    /// Hands `sink` the bytes of the table's file, piece by piece.
    pub fn write_bytes(&self, sink: impl FnMut(&[u8])) {
        table_file::write(TableKind::Art, self.payload, sink);
    }

    /// The bytes of the table without its file's header and checksum.
    #[doc(hidden)]
    pub const fn payload(&self) -> &'a [u8] {
        self.payload
    }

    /// The number of IDs along each axis. There are as many tiles as its square.
    #[inline(always)]
    pub const fn id_count(&self) -> u32 {
        self.header[0] as u32
    }

    /// The children of a tile along each axis: 2 or 4, or 1 if the table is flat.
    #[inline(always)]
    pub const fn subdivision(&self) -> u32 {
        self.header[1] as u32
    }

    /// The number of classes, each with one point in every tile. Only flat tables have several.
    pub const fn class_count(&self) -> u32 {
        self.header[2] as u32
    }

    /// Whether samples move to suit their density: see [`ArtSequence::sample_among`].
    ///
    /// [`ArtSequence::sample_among`]: crate::ArtSequence::sample_among
    pub const fn is_post_optimized(&self) -> bool {
        self.header[3] != 0
    }

    /// The ID of the column or row at `place` in the Thue–Morse word.
    #[inline(always)]
    #[doc(hidden)]
    pub fn id(&self, place: u32) -> u8 {
        self.ids_from(place).first().copied().unwrap_or(0)
    }

    /// A distance in cells that no two points of the flat tiling fall short of, whatever their
    /// classes and the seed. It is exact up to 1.
    pub fn conflict_radius(&self) -> f64 {
        // The word's first nine blocks hold every three letters, and so every two adjacent IDs.
        const SPAN: u32 = 9 * BLOCK;
        let ids = |place| [self.id(place), self.id(place + 1)];
        let distinct = |&place: &u32| (0..place).all(|earlier| ids(earlier) != ids(place));
        let point = |class: u32, ids: [u8; 2], cell: [i64; 2]| {
            let index = class as usize * self.tile_count() + self.tile(ids);
            let word = i64::from(entries::word(self.points, index));
            [cell[0] << 16 | word & 0xffff, cell[1] << 16 | word >> 16]
        };
        // Points two cells apart are more than one cell apart, so only adjacent cells matter.
        let mut least = 1 << 32;
        for [west, east] in (0..SPAN).filter(distinct).map(ids) {
            for [south, north] in (0..SPAN).map(ids) {
                let block = |i: u32| {
                    let (x, y) = (i & 1, i >> 1 & 1);
                    let ids = [[west, east][x as usize], [south, north][y as usize]];
                    point(i >> 2, ids, [x.into(), y.into()])
                };
                for (i, j) in (0..4 * self.class_count()).flat_map(|i| (0..i).map(move |j| (i, j)))
                {
                    let (p, q) = (block(i), block(j));
                    least = least.min((p[0] - q[0]).pow(2) + (p[1] - q[1]).pow(2));
                }
            }
        }
        libm::sqrt(least as f64) / 65536.0
    }

    /// The IDs from `place` to the end of its block. An ID is at most 33 letters long, so it lies
    /// within the images of two letters under five doublings.
    #[inline(always)]
    pub(super) fn ids_from(&self, place: u32) -> &'a [u8] {
        // Wrapping joins the letters 01 at the end to 01 at the start, which the word also does.
        let letter = |place: u32| (place & !(BLOCK - 1)).count_ones() & 1;
        let before = letter(place.wrapping_sub(BLOCK));
        let block = 4 + (2 * before + letter(place)) * BLOCK;
        let within = place % BLOCK;
        entries::run(self.header, (block + within) as usize, (BLOCK - within) as usize)
    }

    #[inline(always)]
    pub(super) const fn tile_count(&self) -> usize {
        (self.id_count() * self.id_count()) as usize
    }

    /// The number of the tile with these column and row IDs.
    #[inline(always)]
    pub(super) const fn tile(&self, [column, row]: [u8; 2]) -> usize {
        row as usize * self.id_count() as usize + column as usize
    }

    /// The keyframes that each tile of a post-optimised table stores.
    #[inline(always)]
    pub(super) const fn keyframe_count(&self) -> usize {
        if self.subdivision() == 2 { 8 } else { 16 }
    }

    /// Finds the parts, in constant time.
    const fn split(payload: &'a [u8]) -> Option<Self> {
        let Some((header, mut rest)) = payload.split_first_chunk::<HEADER_BYTES>() else {
            return None;
        };
        let [ids, subdivision, classes, post_optimized, ..] = *header;
        let (children, moves) = match (subdivision, classes as u32, post_optimized) {
            (1, 1..=Self::MAX_CLASSES, 0) => (0, 0),
            (2 | 4, 1, 0) => (ids as usize, 0),
            (2, 1, 1) => (ids as usize, Self::KEYFRAME_STARTS[8] as usize),
            (4, 1, 1) => (ids as usize, Self::KEYFRAME_STARTS[16] as usize),
            _ => return None,
        };
        let tiles = ids as usize * ids as usize;
        let (points, orders) = (classes as usize * tiles, 2 * children * children);
        if rest.len() != 4 * (children + points + orders) + 2 * moves * tiles {
            return None;
        }
        Some(Self {
            payload,
            header,
            children: take(&mut rest, children),
            points: take(&mut rest, points),
            orders: take(&mut rest, orders),
            moves: take(&mut rest, moves * tiles),
        })
    }

    const fn ids_exist(&self) -> bool {
        const fn all_below(mut ids: &[u8], count: u8) -> bool {
            while let [id, rest @ ..] = ids {
                if *id >= count {
                    return false;
                }
                ids = rest;
            }
            true
        }
        let [count, _, _, _, blocks @ ..] = self.header;
        all_below(blocks, *count) && all_below(self.children.as_flattened(), *count)
    }

    /// Whether each tile's order names every child once.
    const fn orders_permute(&self) -> bool {
        let (ranks, every_child) = if self.subdivision() == 2 { (4, 0x33) } else { (16, 0xffff) };
        let mut orders = self.orders.as_flattened().as_chunks().0;
        while let [order, rest @ ..] = orders {
            let (order, mut seen, mut rank) = (u64::from_le_bytes(*order), 0u32, 0);
            while rank < ranks {
                seen |= 1 << (order >> (4 * rank) & 15);
                rank += 1;
            }
            if seen != every_child {
                return false;
            }
            orders = rest;
        }
        true
    }
}

impl fmt::Debug for ArtTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArtTable")
            .field("id_count", &self.id_count())
            .field("subdivision", &self.subdivision())
            .field("class_count", &self.class_count())
            .field("is_post_optimized", &self.is_post_optimized())
            .finish_non_exhaustive()
    }
}
