//! An LDBN table while it is being made.

use bluetile_core::LdbnTable;

use crate::files::TableFile;
use crate::{Error, Result};

/// The cells whose offsets along `axis` are permuted among themselves. For x offsets that is a
/// piece of a column, and for y offsets a piece of a row.
#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub(super) axis: usize,
    first: [usize; 2],
}

impl Chunk {
    #[inline(always)]
    pub(super) fn cell(self, place: usize) -> [usize; 2] {
        let [x, y] = self.first;
        if self.axis == 0 { [x, y + place] } else { [x + place, y] }
    }
}

/// For each cell, where its two offsets stand within their chunks.
pub(super) struct Ranks {
    pub(super) size: usize,
    pub(super) chunk: usize,
    entry_bytes: usize,
    ranks: Vec<[u16; 2]>,
}

impl Ranks {
    /// The ranks of the unpermuted template.
    pub(super) fn template(size: u32, chunk: u32) -> Result<Self> {
        let entry_bytes = LdbnTable::entry_bytes(size, chunk).map_err(|rule| {
            Error::Argument(format!("the size is {size} and the chunk size {chunk}, but {rule}"))
        })?;
        let rank = |place: u32| ((u64::from(place.reverse_bits()) * u64::from(chunk)) >> 32) as u16;
        let ranks = (0..size * size).map(|i| [rank(i / size), rank(i % size)]).collect();
        Ok(Self { size: size as usize, chunk: chunk as usize, entry_bytes, ranks })
    }

    /// All chunks: those of the x offsets, then those of the y offsets.
    pub(super) fn chunks(&self) -> impl Iterator<Item = Chunk> + use<> {
        let (size, chunk) = (self.size, self.chunk);
        let along = move |axis: usize| {
            (0..size * size / chunk).map(move |i| {
                let (line, start) = (i % size, i / size * chunk);
                Chunk { axis, first: if axis == 0 { [line, start] } else { [start, line] } }
            })
        };
        along(0).chain(along(1))
    }

    /// All cells, row by row.
    pub(super) fn cells(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let size = self.size;
        (0..size * size).map(move |i| [i % size, i / size])
    }

    #[inline(always)]
    pub(super) fn get(&self, [x, y]: [usize; 2]) -> [usize; 2] {
        self.ranks[y * self.size + x].map(usize::from)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, chunk: Chunk, place: usize, rank: usize) {
        let [x, y] = chunk.cell(place);
        self.ranks[y * self.size + x][chunk.axis] = rank as u16;
    }

    /// The cell's point, in cells: Eq. 4.9.
    #[inline(always)]
    pub(super) fn position(&self, cell: [usize; 2]) -> [f32; 2] {
        let ranks = self.get(cell);
        [0, 1].map(|axis| {
            let residue = ((cell[1 - axis] & !(self.chunk - 1)) as u16).reverse_bits();
            let offset = ranks[axis] as f32 / self.chunk as f32 + f32::from(residue) / 65536.0;
            cell[axis] as f32 + offset
        })
    }

    pub(super) fn to_table(&self) -> Result<TableFile> {
        let half = 4 * self.entry_bytes as u32;
        let spare = half - self.chunk.trailing_zeros();
        let entry = |&[x, y]: &[u16; 2]| {
            let word = (u32::from(x) << half | u32::from(y)) << spare;
            word.to_le_bytes().into_iter().take(self.entry_bytes)
        };
        let shape = [self.size, self.chunk].into_iter().flat_map(|n| (n as u16).to_le_bytes());
        let payload: Vec<u8> = shape.chain(self.ranks.iter().flat_map(entry)).collect();
        Ok(LdbnTable::from_payload(&payload)?.into())
    }
}
