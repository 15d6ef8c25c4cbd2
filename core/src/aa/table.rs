//! The thresholds and the displacement map of an AA pattern, and the distance they guarantee.

use core::fmt;

use super::{FRACTION_BITS, PHASE_STEP};
use crate::entries::{self, take};
use crate::table_file::{self, built_in};
use crate::{Error, TableKind};

/// The thresholds that sort indices into IDs, and a displacement for each pair of IDs. It borrows
/// its bytes.
///
/// ```
/// use bluetile_core::AaTable;
///
/// assert_eq!(AaTable::BLUE.id_count(), 63);
/// assert!(AaTable::BLUE.conflict_radius() > 0.92);
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct AaTable<'a> {
    payload: &'a [u8],
    /// No displacement is longer along an axis.
    reach: u16,
    thresholds: &'a [[u8; 4]],
    displacements: &'a [[u8; 4]],
}

impl AaTable<'static> {
    /// The `blue` profile: evenly spread points. Each profile takes 16 KB of flash if used.
    pub const BLUE: Self = Self::split(built_in!("aa-blue")).unwrap();

    /// The `green` profile: small clusters that are evenly spread.
    pub const GREEN: Self = Self::split(built_in!("aa-green")).unwrap();

    /// The `pink` profile: clusters and voids of many sizes. Its shapes visibly recur beyond about 70
    /// cells. The `pink-large` profile, which `bluetile export table` writes, takes 233 KB and is for
    /// larger views.
    pub const PINK: Self = Self::split(built_in!("aa-pink")).unwrap();
}

impl<'a> AaTable<'a> {
    /// The most IDs along each axis.
    pub const MAX_IDS: u32 = 255;

    /// What an index gains from one column or row of sites to the next, in steps of 2⁻³² of its
    /// range. The thresholds of Algorithm 3.1 are its multiples.
    #[doc(hidden)]
    pub const INDEX_STEP: u32 = PHASE_STEP << 1;

    /// The table in a file that `bluetile bake aa` wrote. Bytes after its end are ignored, so
    /// `file` may be a whole flash partition.
    ///
    /// # Errors
    ///
    /// If the file is truncated, damaged, for another sampler or from a later release.
    pub const fn from_bytes(file: &'a [u8]) -> Result<Self, Error> {
        match table_file::payload(file, TableKind::Aa) {
            Ok(payload) => Self::from_payload(payload),
            Err(error) => Err(error),
        }
    }

    /// The table in a file's payload, laid out as `docs/tables.md` describes.
    ///
    /// # Errors
    ///
    /// If the length is wrong, the thresholds do not rise from 0, or a displacement is out of reach.
    #[doc(hidden)]
    pub const fn from_payload(payload: &'a [u8]) -> Result<Self, Error> {
        match Self::split(payload) {
            Some(table) if table.thresholds_rise() && table.keeps_reach() => Ok(table),
            _ => Err(Error::TableContent(TableKind::Aa)),
        }
    }

    /// Hands `sink` the bytes of the table's file, piece by piece.
    pub fn write_bytes(&self, sink: impl FnMut(&[u8])) {
        table_file::write(TableKind::Aa, self.payload, sink);
    }

    /// The bytes of the table without its file's header and checksum.
    #[doc(hidden)]
    pub const fn payload(&self) -> &'a [u8] {
        self.payload
    }

    /// The number of IDs along each axis.
    #[inline(always)]
    pub const fn id_count(&self) -> u32 {
        self.thresholds.len() as u32
    }

    /// A distance in cells that no two points of the endless set fall short of, for any seed. It is
    /// exact up to 1.
    pub fn conflict_radius(&self) -> f64 {
        const CELL: i64 = 1 << FRACTION_BITS;
        let farthest = ((CELL + 2 * i64::from(self.reach)) / (CELL / 2)) as i32;
        let mut least = CELL * CELL;
        // Each pair of sites once: the second is above the first, or beside it to the east.
        let steps = (0..=farthest).flat_map(|b| (-farthest..=farthest).map(move |a| [a, b]));
        for [a, b] in steps.filter(|&[a, b]| (a + b) % 2 == 0 && (b > 0 || a > 0)) {
            let mut rows = [Default::default(); 2 * Self::MAX_IDS as usize];
            let count = rows.iter_mut().zip(self.contexts(b)).map(|(r, c)| *r = c).count();
            for (columns, flips_x) in self.contexts(a) {
                let meets = |row: &&([u8; 2], bool)| (row.1 != flips_x) == (a % 2 != 0);
                for &(rows, _) in entries::run(&rows, 0, count).iter().filter(meets) {
                    let [from, to] = [0, 1].map(|end| {
                        let row = usize::from(rows[end]) * self.thresholds.len();
                        let index = row + usize::from(columns[end]);
                        displacement(entries::word(self.displacements, index))
                    });
                    let dx = i64::from(to[0] - from[0]) + i64::from(a) * CELL / 2;
                    let dy = i64::from(to[1] - from[1]) + i64::from(b) * CELL / 2;
                    least = least.min(dx * dx + dy * dy);
                }
            }
        }
        libm::sqrt(least as f64) / CELL as f64
    }

    /// Every pair of IDs that two lines `steps` apart can have, and whether their parities differ.
    /// The answer changes only where the index of either crosses a threshold.
    fn contexts(&self, steps: i32) -> impl Iterator<Item = ([u8; 2], bool)> {
        let gain = PHASE_STEP.wrapping_mul(steps as u32);
        let starts = self.thresholds.iter().map(|&bytes| u32::from_le_bytes(bytes).div_ceil(2));
        starts.flat_map(move |phase| [phase, phase.wrapping_sub(gain)]).map(move |first| {
            let second = first.wrapping_add(gain);
            ([self.id(first), self.id(second)], (first ^ second) >> 31 != 0)
        })
    }

    /// The ID of a column or row: the last threshold that its index has reached.
    #[inline(always)]
    pub(super) fn id(&self, phase: u32) -> u8 {
        let (index, mut id, mut length) = (phase << 1, 0, self.thresholds.len());
        while length > 1 {
            let half = length / 2;
            id += if entries::word(self.thresholds, id + half) <= index { half } else { 0 };
            length -= half;
        }
        id as u8
    }

    /// The least index that has this ID, if there is such an ID.
    #[inline(always)]
    pub(super) fn threshold(&self, id: usize) -> Option<u32> {
        self.thresholds.get(id).map(|&bytes| u32::from_le_bytes(bytes))
    }

    /// The displacements of the row with this phase, by column ID.
    #[inline(always)]
    pub(super) fn row(&self, phase: u32) -> &'a [[u8; 4]] {
        let ids = self.thresholds.len();
        entries::run(self.displacements, usize::from(self.id(phase)) * ids, ids)
    }

    /// How many cells, at most, a point lies from the cell of its site.
    #[inline(always)]
    #[doc(hidden)]
    pub fn margin(&self) -> u32 {
        let reach = u32::from(self.reach);
        let (back, forth) = (reach + (1 << FRACTION_BITS) - 1, reach + (1 << (FRACTION_BITS - 1)));
        back.max(forth) >> FRACTION_BITS
    }

    /// Finds the parts, in constant time.
    const fn split(payload: &'a [u8]) -> Option<Self> {
        let Some((&[n0, n1, r0, r1], mut rest)) = payload.split_first_chunk() else { return None };
        let (ids, reach) = (u16::from_le_bytes([n0, n1]) as usize, u16::from_le_bytes([r0, r1]));
        if ids == 0 || ids > Self::MAX_IDS as usize || rest.len() != 4 * ids * (ids + 1) {
            return None;
        }
        let thresholds = take(&mut rest, ids);
        Some(Self { payload, reach, thresholds, displacements: take(&mut rest, ids * ids) })
    }

    const fn thresholds_rise(&self) -> bool {
        let mut id = 1;
        while id < self.thresholds.len() {
            if entries::word(self.thresholds, id - 1) >= entries::word(self.thresholds, id) {
                return false;
            }
            id += 1;
        }
        entries::word(self.thresholds, 0) == 0
    }

    const fn keeps_reach(&self) -> bool {
        let mut parts = self.displacements.as_flattened().as_chunks().0;
        while let [part, rest @ ..] = parts {
            if i16::from_le_bytes(*part).unsigned_abs() > self.reach {
                return false;
            }
            parts = rest;
        }
        self.reach <= 1 << 15
    }
}

/// The two signed halves of an entry of the displacement map.
#[inline(always)]
pub(super) fn displacement(word: u32) -> [i32; 2] {
    [(word << 16) as i32 >> 16, word as i32 >> 16]
}

impl fmt::Debug for AaTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AaTable").field("id_count", &self.id_count()).finish_non_exhaustive()
    }
}
