//! ART against the Thue–Morse word itself, Algorithm 5.2 as printed, and brute force.

mod common;

use std::collections::HashMap;

use bluetile_core::{Art, ArtSequence, ArtTable, CellSampler, Cells, Error, Sampler, TableKind};
use common::check;

const ADAPTIVE: &[u8] = include_bytes!("../../host/tables/art-adaptive.table");

fn sequence(table: ArtTable<'_>, seed: u32) -> ArtSequence<'_> {
    Art::new(table, seed).sequence([0, 0]).unwrap()
}

fn tables() -> [ArtTable<'static>; 2] {
    [ArtTable::BLUE, ArtTable::from_bytes(ADAPTIVE).unwrap()]
}

#[test]
fn ids_name_the_last_21_letters_also_where_the_word_wraps() {
    let factor = |end: u32| (0..21).map(move |back| end.wrapping_sub(back).count_ones() % 2);
    let mut names = HashMap::new();
    for place in (0..3000).chain(u32::MAX - 99..=u32::MAX).chain(0x7fff_ff00..0x8000_0100) {
        let id = ArtTable::BLUE.id(place);
        assert_eq!(*names.entry(factor(place).collect::<Vec<_>>()).or_insert(id), id);
    }
    let mut ids: Vec<u8> = names.into_values().collect();
    ids.sort_unstable();
    assert!(ids.into_iter().eq(0..64));
}

/// Algorithm 5.2 in floats, on the bytes as the docs lay them out. It finds a child's ID from its
/// place in the word, not from the table of children.
fn printed(table: ArtTable, mut place: [u32; 2], mut index: u32) -> [f64; 2] {
    let (ids, s) = (table.id_count() as usize, table.subdivision());
    let (points, orders) = table.payload()[132 + 4 * ids..].split_at(4 * ids * ids);
    let tile = |[x, y]: [u32; 2]| usize::from(table.id(y)) * ids + usize::from(table.id(x));
    let (mut corner, mut side) = ([0.0; 2], 1.0);
    while index > 0 {
        let rank = (index % (s * s)) as usize;
        let child = u32::from(orders[8 * tile(place) + rank / 2] >> (rank % 2 * 4));
        side /= f64::from(s);
        for (axis, step) in [child & 3, child >> 2 & 3].into_iter().enumerate() {
            place[axis] = place[axis] * s + step;
            corner[axis] += side * f64::from(step);
        }
        index /= s * s;
    }
    let point = points[4 * tile(place)..].as_chunks().0;
    [0, 1].map(|i| corner[i] + side * f64::from(u16::from_le_bytes(point[i])) / 65536.0)
}

#[test]
fn samples_are_those_of_algorithm_5_2() {
    fn property(seed: u32, index: u32, shift: u8) {
        for table in tables() {
            let (sequence, index) = (sequence(table, seed), index >> (shift % 32));
            let unit = |offset: [u32; 2]| offset.map(|c| f64::from(c) / 2f64.powi(32));
            let is_root = |&place: &[u32; 2]| {
                (0..20).all(|i| printed(table, place, i) == unit(sequence.sample(i)))
            };
            let root = (0..96 * 96).map(|i| [40 + i % 96, 40 + i / 96]).find(is_root).unwrap();
            assert_eq!(unit(sequence.sample(index)), printed(table, root, index));
        }
    }
    check(property as fn(_, _, _));
}

#[test]
fn each_full_round_has_one_sample_in_every_tile_at_the_flat_distance() {
    let (table, mut samples) = (ArtTable::BLUE, vec![[0; 2]; 4096]);
    sequence(table, 3).fill(&mut samples);
    samples.sort_by_key(|[x, y]| (y >> 26, x >> 26));
    assert!(samples.iter().map(|[x, y]| (y >> 26) * 64 + (x >> 26)).eq(0..4096));
    // Only self-similar tiles leave the earlier samples where the small tiles want them.
    let in_cells = samples.iter().map(|sample| sample.map(|c| f64::from(c) / 2f64.powi(26)));
    assert!(common::least_distance(in_cells) > table.conflict_radius() - 0.003);
}

#[test]
fn the_bulk_form_gives_the_same_samples_for_any_length() {
    for table in tables() {
        for length in (0..70).chain([255, 256, 257, 1000, 4096, 4097, 70_000]) {
            let (sequence, mut out) = (sequence(table, length), vec![[0; 2]; length as usize]);
            sequence.fill(&mut out);
            assert!(out.into_iter().eq((0..length).map(|i| sequence.sample(i))), "{length}");
        }
    }
}

#[test]
fn importance_sampling_is_thresholding_with_either_bound() {
    fn property(seed: u32, peak: u16) {
        let peak = u32::from(peak) / 8;
        let density = |[x, y]: [u32; 2]| if y > 3 << 30 { 0 } else { ((x >> 16) * peak) >> 16 };
        for sequence in tables().map(|table| sequence(table, seed)) {
            let kept = |index| {
                let count = density(sequence.sample(index));
                (index < count).then(|| (index, sequence.sample_among(index, count)))
            };
            let expected: Vec<_> = (0..peak).filter_map(kept).collect();
            let loose = sequence.importance(density, |_, _| peak).collect();
            let tight =
                sequence.importance(density, |min, max| density([max[0], min[1]])).collect();
            for mut found in [loose, tight] as [Vec<_>; 2] {
                found.sort_unstable();
                assert_eq!(found, expected);
            }
        }
    }
    check(property as fn(_, _));
}

#[test]
fn importance_sampling_reaches_the_highest_density_without_visiting_it_all() {
    for sequence in tables().map(|table| sequence(table, 0)) {
        // A square of 2⁻²⁴ of the area holds 2⁸ of all 2³² samples.
        let density = |[x, y]: [u32; 2]| if x.max(y) < 1 << 20 { u32::MAX } else { 0 };
        let count = sequence.importance(density, |min, _| density(min)).count();
        assert!((255..=256).contains(&count), "{count}");
    }
}

#[test]
fn post_optimised_samples_move_smoothly_with_the_count() {
    let sequence = sequence(tables()[1], 5);
    for count in (1000..5000).chain([1 << 20, u32::MAX].map(|count| count - 1)) {
        for index in [0, 1, 77, 500, 999] {
            let [a, b] = [count, count + 1].map(|count| sequence.sample_among(index, count));
            let step = f64::from(a[0].abs_diff(b[0]).max(a[1].abs_diff(b[1]))) / 2f64.powi(32);
            assert!(step * f64::from(count).sqrt() < 0.03, "sample {index} jumps at {count}");
        }
    }
}

#[test]
fn the_conflict_radius_is_the_least_distance() {
    let (table, cells) = (ArtTable::BLUE, Cells::new([-100, 7], [300, 300]).unwrap());
    let least = common::least_distance(Art::new(table, 9).points(cells).map(|p| p.to_f64()));
    assert!((least - table.conflict_radius()).abs() < 1e-9, "{least}");
}

#[test]
fn unsound_payloads_and_wrong_requests_are_refused() {
    let (blue, unsound) = (ArtTable::BLUE.payload(), Err(Error::TableContent(TableKind::Art)));
    assert!(blue.len() <= 64_000);
    assert_eq!(ArtTable::from_payload(blue), Ok(ArtTable::BLUE));
    assert_eq!(ArtTable::from_payload(&blue[..blue.len() - 1]), unsound);
    // The shape, an ID, a child's ID, and an order.
    for (index, byte) in [(0, 0), (1, 3), (2, 2), (3, 1), (9, 64), (140, 64), (blue.len() - 1, 0)] {
        let mut payload = blue.to_vec();
        payload[index] = byte;
        assert_eq!(ArtTable::from_payload(&payload), unsound, "byte {index}");
    }
    let flat = [&[1, 1, 2, 0][..], &[0; 128], &[0, 0, 0, 0, 0, 128, 0, 64]].concat();
    let art = Art::new(ArtTable::from_payload(&flat).unwrap(), 0);
    assert_eq!(art.class(1).unwrap().point([4, 4]).offset, [1 << 31, 1 << 30]);
    assert_eq!(art.class(2), Err(Error::NoSuchClass(2)));
    assert_eq!(art.sequence([0, 0]), Err(Error::FlatTable));
}

/// These values are a promise to users. A change that alters one needs a new profile.
#[test]
fn value_stability() {
    let flat = Art::new(ArtTable::BLUE, 7);
    let flat = flat.points(Cells::new([-70, i32::MAX - 99], [200, 100]).unwrap());
    let [blue, adaptive] = tables().map(|table| {
        let sequence = sequence(table, 7);
        common::digest((0..100_000).map(|i| sequence.sample_among(i * 3, i * 40_000)))
    });
    let flat = common::digest(flat.map(|point| point.offset));
    assert_eq!([flat, blue, adaptive], [0x2d1e80e7, 0x0a6f3c3c, 0x0df42ae7]);
}
