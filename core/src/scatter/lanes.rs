//! The two loops over a tile that a compiler does not vectorise by itself: comparing bytes into bits,
//! and dropping the points whose bits are clear. Each has a plain twin.

use core::ops::Range;

use super::table::{SIDE, TileData};
use crate::entries;
#[cfg(any(test, all(feature = "simd", target_arch = "x86_64", any(unix, windows))))]
use crate::simd;

/// For each row of a tile, a bit for each column.
pub(super) type Marks = [u32; SIDE];

/// Room for a tile's points, and for the vector that is written after the last.
pub(super) type Room = [u32; SIDE * SIDE + SIDE];

/// The bytes from `first` to `first + more`.
#[derive(Clone, Copy)]
pub(super) struct ByteRange {
    pub(super) first: u8,
    pub(super) more: u8,
}

/// For each of two ranges, marks the cells in some `columns` and `rows` whose high rank is in it. The
/// marks of other rows stay as they are.
#[inline]
pub(super) fn mark(
    tile: TileData<'_>,
    [columns, rows]: [Range<usize>; 2],
    ranges: [ByteRange; 2],
    marks: [&mut Marks; 2],
) {
    #[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
    fearless_simd::dispatch!(simd::level(), simd => vector::mark(simd, tile, [columns, rows], ranges, marks));
    #[cfg(not(all(feature = "simd", target_arch = "x86_64", any(unix, windows))))]
    plain_mark(tile, [columns, rows], ranges, marks);
}

#[cfg(any(test, not(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))))]
#[inline(always)]
fn plain_mark(
    tile: TileData<'_>,
    [columns, rows]: [Range<usize>; 2],
    ranges: [ByteRange; 2],
    marks: [&mut Marks; 2],
) {
    for (ByteRange { first, more }, marks) in ranges.into_iter().zip(marks) {
        for y in rows.clone() {
            let bytes = entries::run(&tile.high_ranks[y % SIDE], columns.start, columns.len());
            let append =
                |bits: u32, byte: &u8| bits << 1 | u32::from(byte.wrapping_sub(first) <= more);
            marks[y % SIDE] = bytes.iter().rev().fold(0, append).wrapping_shl(columns.start as u32);
        }
    }
}

/// The marked points as 8.8 fixed-point numbers of cells from the tile's corner, x in the low half.
pub(super) fn pack<'r>(tile: TileData<'_>, marks: &Marks, room: &'r mut Room) -> &'r [u32] {
    #[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
    {
        use fearless_simd::Simd;
        let length = if let Some(wide) = simd::level().as_avx512() {
            Some(wide.vectorize(
                #[inline(always)]
                || vector::pack::<_, 16>(wide, tile, marks, room),
            ))
        } else {
            let narrow = simd::level().as_avx2();
            narrow.map(|avx2| {
                avx2.vectorize(
                    #[inline(always)]
                    || vector::pack::<_, 8>(avx2, tile, marks, room),
                )
            })
        };
        if let Some(length) = length {
            return entries::run(room, 0, length);
        }
    }
    let mut length = 0;
    for (y, bits) in marks.iter().enumerate().filter(|(_, bits)| **bits != 0) {
        for x in 0..SIDE {
            let (Some(slot), [east, north]) = (room.get_mut(length), tile.steps([x, y])) else {
                break;
            };
            *slot = (y as u32) << 24 | north << 16 | (x as u32) << 8 | east;
            length += (bits >> x & 1) as usize;
        }
    }
    entries::run(room, 0, length)
}

#[cfg(all(feature = "simd", target_arch = "x86_64", any(unix, windows)))]
mod vector {
    use fearless_simd::{mask32x8, mask32x16, prelude::*, u8x32, u16x16, u32x8};

    use super::*;

    #[inline(always)]
    pub(super) fn mark<S: Simd>(
        simd: S,
        tile: TileData<'_>,
        [columns, rows]: [Range<usize>; 2],
        [a, b]: [ByteRange; 2],
        [in_a, in_b]: [&mut Marks; 2],
    ) {
        let wanted = ((1u64 << columns.len()) - 1) << columns.start;
        for y in rows {
            let bytes = u8x32::from_slice(simd, &tile.high_ranks[y % SIDE]);
            in_a[y % SIDE] = ((bytes - a.first).simd_le(a.more).to_bitmask() & wanted) as u32;
            in_b[y % SIDE] = ((bytes - b.first).simd_le(b.more).to_bitmask() & wanted) as u32;
        }
    }

    /// It drops points `LANES` at a time, which is 8 or 16, and returns how many are left.
    #[inline(always)]
    pub(super) fn pack<S: Simd, const LANES: usize>(
        simd: S,
        tile: TileData<'_>,
        marks: &Marks,
        room: &mut Room,
    ) -> usize {
        let columns = u32x8::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7]) << 8;
        // With the last bit of each offset, which is always set.
        let (mut cells, mut end) = (simd.combine_u32x8(columns, columns + (8 << 8)) | 0x1_0001, 0);
        for (places, &bits) in tile.places.iter().zip(marks) {
            let Some(slots) = room.get_mut(end..).and_then(<[_]>::first_chunk_mut::<SIDE>) else {
                break;
            };
            for (half, places) in places.as_flattened().as_chunks::<32>().0.iter().enumerate() {
                let (low, high): (u16x16<S>, _) = simd.widen_u8x32(u8x32::from_slice(simd, places));
                let offsets: fearless_simd::u32x16<S> = simd.combine_u16x16(low, high).bitcast();
                let words = offsets | cells | (half as u32 * (16 << 8));
                let before = |lane: usize| (bits & ((1 << lane) - 1)).count_ones() as usize;
                let (lane, own) = (16 * half, u64::from(bits >> (16 * half)));
                if LANES == 16 {
                    let kept = words.compress(mask32x16::from_bitmask(simd, own));
                    kept.store_slice(&mut slots[before(lane)..][..16]);
                } else {
                    let (low, high) = words.split();
                    low.compress(mask32x8::from_bitmask(simd, own))
                        .store_slice(&mut slots[before(lane)..][..8]);
                    high.compress(mask32x8::from_bitmask(simd, own >> 8))
                        .store_slice(&mut slots[before(lane + 8)..][..8]);
                }
            }
            (cells, end) = (cells + (1 << 24), end + bits.count_ones() as usize);
        }
        end
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scatter::ScatterTable;

    #[test]
    fn every_vector_level_marks_what_the_plain_loop_does() {
        let ranges = [ByteRange { first: 0, more: 255 }, ByteRange { first: 100, more: 77 }];
        for part in [[0..32, 0..32], [31..32, 5..6], [3..20, 9..32]] {
            let (tile, mut expected) = (ScatterTable::BLUE.tile(5), [[0; SIDE]; 2]);
            plain_mark(tile, part.clone(), ranges, expected.each_mut());
            simd::testing::at_every_level(|| {
                let mut found = [[0; SIDE]; 2];
                mark(tile, part.clone(), ranges, found.each_mut());
                assert_eq!(found, expected);
            });
        }
    }
}
