//! LDBN against Eq. 4.9 as printed, and its table format.

mod common;

use std::collections::HashSet;

use bluetile_core::{CellSampler, Cells, Error, Ldbn, LdbnTable, Sampler, TableKind, White};
use common::check;

/// A random table in the thesis's form, (L_X, L_Y) per cell, and as a payload.
fn random_table(size: usize, chunk: usize, seed: u32) -> (Vec<[u32; 2]>, Vec<u8>) {
    let mut table = vec![[0; 2]; size * size];
    for start in (0..size * size).step_by(chunk) {
        for axis in 0..2 {
            let mut order: Vec<u32> = (0..chunk as u32).collect();
            order.sort_by_cached_key(|&i| White::new(seed).sample(start as u32 + i)[axis]);
            for (i, value) in (start..).zip(order) {
                // L_X is permuted along rows, and L_Y along columns.
                table[if axis == 0 { i } else { i % size * size + i / size }][axis] = value;
            }
        }
    }
    let bytes = LdbnTable::entry_bytes(size as u32, chunk as u32).unwrap();
    let entry = |&[l_x, l_y]: &[u32; 2]| {
        let word = l_y.reverse_bits() | l_x.reverse_bits() >> (4 * bytes);
        word.to_le_bytes().into_iter().skip(4 - bytes)
    };
    let shape = [size, chunk].into_iter().flat_map(|n| (n as u16).to_le_bytes());
    let payload = shape.chain(table.iter().flat_map(entry)).collect();
    (table, payload)
}

#[test]
fn tables_of_every_shape_follow_equation_4_9() {
    let shapes =
        [(1, 1), (2, 2), (8, 1), (16, 4), (64, 16), (256, 8), (32, 32), (256, 256), (512, 512)];
    for (size, chunk) in shapes {
        let (plain, payload) = random_table(size as usize, chunk as usize, size);
        let sampler = Ldbn::new(LdbnTable::from_payload(&payload).unwrap(), 0);
        for first in [[0, 0], [-307, -5], [i32::MAX - 599, i32::MIN]] {
            let cells = Cells::new(first, [600, 11]).unwrap();
            let mut filled = vec![[0; 2]; 6600];
            sampler.fill_offsets(cells, &mut filled).unwrap();
            for (point, filled) in sampler.points(cells).zip(filled) {
                let [x, y] = point.cell.map(|c| c as u32);
                let [l_x, l_y] = plain[(y % size * size + x % size) as usize];
                let expected = [y - y % chunk + l_y, x - x % chunk + l_x].map(u32::reverse_bits);
                assert_eq!([point.offset, filled], [expected; 2], "size {size}, chunk {chunk}");
            }
        }
    }
}

fn least_distance(sampler: Ldbn, cells: Cells) -> f64 {
    let nearest = |point: bluetile_core::Point| {
        let ([x, y], here) = (point.cell, point.to_fixed());
        let distances = [[1, 0], [-1, 1], [0, 1], [1, 1]].map(|[i, j]| {
            let there = sampler.point([x + i, y + j]).to_fixed();
            ((here[0] - there[0]) as f64).hypot((here[1] - there[1]) as f64) / 2f64.powi(32)
        });
        distances.into_iter().fold(f64::MAX, f64::min)
    };
    sampler.points(cells).map(nearest).fold(f64::MAX, f64::min)
}

#[test]
fn the_conflict_radius_holds_everywhere_and_is_nearly_reached() {
    let radius = LdbnTable::BLUE.conflict_radius();
    let sampler = |seed| Ldbn::new(LdbnTable::BLUE, seed);
    // Around the origin, the bits that the table does not fix change the most.
    let least = least_distance(sampler(0), Cells::new([-300, -300], [600, 600]).unwrap());
    assert!(radius <= least && least < radius + 1.5 / 128.0, "{radius} against {least}");
    for seed in 1..40 {
        let first = White::new(0).sample(seed).map(|word| word as i32 / 2);
        assert!(least_distance(sampler(seed), Cells::new(first, [130, 130]).unwrap()) >= radius);
    }
}

#[test]
fn seeds_start_at_different_places_in_the_table() {
    let corner = Cells::new([0, 0], [4, 4]).unwrap();
    let ranks = |seed| -> Vec<_> {
        let sampler = Ldbn::new(LdbnTable::BLUE, seed);
        sampler.points(corner).map(|point| point.offset.map(|offset| offset >> 28)).collect()
    };
    for first in [0, 77 << 14] {
        assert_eq!((first..first + 16384).map(ranks).collect::<HashSet<_>>().len(), 16384);
    }
    // Seeds made of a high part alone, such as `x << 16`, differ too.
    assert!((0..100).map(|x| ranks(x << 16)).collect::<HashSet<_>>().len() >= 98);
}

fn file_of(table: LdbnTable) -> Vec<u8> {
    let mut file = Vec::new();
    table.write_bytes(|part| file.extend_from_slice(part));
    file
}

#[test]
fn the_built_in_table_is_sound_and_never_changes() {
    let file = include_bytes!("../tables/ldbn-blue.table");
    assert_eq!(LdbnTable::from_bytes(file), Ok(LdbnTable::BLUE));
    assert_eq!(file_of(LdbnTable::BLUE), file);
    assert_eq!(u32::from_le_bytes(*file.last_chunk().unwrap()), 0x72177f0f);
}

#[test]
fn every_cut_and_every_flipped_bit_of_a_file_is_noticed() {
    let payload = random_table(8, 4, 0).1;
    let file = file_of(LdbnTable::from_payload(&payload).unwrap());
    assert_eq!(TableKind::of(&file), Ok(TableKind::Ldbn));
    for length in 0..file.len() {
        let error = LdbnTable::from_bytes(&file[..length]);
        assert!(matches!(error, Err(Error::TableTruncated { .. })), "{length}: {error:?}");
    }
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(LdbnTable::from_bytes(&damaged).is_err());
    }
    let in_flash = [&file[..], &[0xff; 100]].concat();
    assert_eq!(LdbnTable::from_bytes(&in_flash), LdbnTable::from_payload(&payload));
    let mut newer = file;
    newer[8] = 2;
    assert_eq!(LdbnTable::from_bytes(&newer), Err(Error::TableVersion(2)));
}

#[test]
fn entries_that_are_no_permutations_are_refused() {
    fn property(shape: u8, seed: u32, bit: u32) {
        let (size, chunk) = [(4, 1), (8, 4), (16, 16), (32, 32)][usize::from(shape % 4)];
        let mut payload = random_table(size, chunk, seed).1;
        let bit = bit as usize % (8 * payload.len());
        payload[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(LdbnTable::from_payload(&payload), Err(Error::TableContent(TableKind::Ldbn)));
    }
    check(property as fn(_, _, _));
    for (size, chunk) in [(0, 0), (12, 4), (16, 3), (8, 16), (8192, 16)] {
        assert_eq!(LdbnTable::entry_bytes(size, chunk), Err(Error::LdbnShape));
    }
    assert!(LdbnTable::from_payload(&[2, 0, 1, 0, 0, 0, 0]).is_err());
}
