//! The walk of Algorithm 5.2 over the built-in table, in one read for each digit.
//!
//! A table is packed for flash, so a step takes three reads and the arithmetic between them. A
//! 64-bit machine can spare 128 KB for all their results, which the compiler works out.

use super::ArtTable;
use crate::entries;

const IDS: usize = ArtTable::BLUE.id_count() as usize;
const RANKS: usize = 16;

/// At 16 × tile + rank: 16 × the child's tile + its place.
static STEPS: [u16; IDS * IDS * RANKS] = {
    let (table, mut steps, mut step) = (ArtTable::BLUE, [0; IDS * IDS * RANKS], 0);
    while step < IDS * IDS * RANKS {
        let (tile, rank) = (step / RANKS, step % RANKS);
        let place =
            (table.orders[2 * tile + rank / 8][rank % 8 / 2] >> (rank % 2 * 4) & 15) as usize;
        let column = table.children[tile % IDS][place % 4] as usize;
        let row = table.children[tile / IDS][place / 4] as usize;
        steps[step] = ((row * IDS + column) * RANKS + place) as u16;
        step += 1;
    }
    steps
};

/// Whether [`sample`] serves `table`. It may say no of a copy of the built-in one.
#[inline]
pub(super) fn serve(table: &ArtTable) -> bool {
    usize::BITS == 64 && core::ptr::eq(table.payload(), ArtTable::BLUE.payload())
}

/// Sample `index` of the tile with these IDs.
#[inline(always)]
pub(super) fn sample(table: &ArtTable, [column, row]: [u8; 2], mut index: u32) -> [u32; 2] {
    let mut step = ((usize::from(row) * IDS + usize::from(column)) * RANKS) as u16;
    let (mut path, mut depth) = ([0u32; 2], 0);
    while index > 0 {
        step = STEPS[usize::from(step & !15 | index as u16 & 15)];
        path = [path[0] << 2 | u32::from(step) & 3, path[1] << 2 | u32::from(step) >> 2 & 3];
        (index, depth) = (index >> 4, depth + 2);
    }
    let [x, y] = entries::offset(entries::word(table.points, usize::from(step) / RANKS));
    [(x | path[0]).rotate_right(depth), (y | path[1]).rotate_right(depth)]
}

#[cfg(test)]
mod tests {
    extern crate std;

    use crate::{Art, ArtTable, White};

    #[test]
    fn a_copy_of_the_table_gives_the_same_samples() {
        let payload = ArtTable::BLUE.payload().to_vec();
        let copy = ArtTable::from_payload(&payload).unwrap();
        assert!(super::serve(&ArtTable::BLUE) == (usize::BITS == 64) && !super::serve(&copy));
        for i in 0..20_000 {
            let [seed, index] = White::new(1).sample(i);
            let sample =
                |table| Art::new(table, seed).sequence([0, 0]).unwrap().sample(index >> (i % 32));
            assert_eq!(sample(ArtTable::BLUE), sample(copy));
        }
    }
}
