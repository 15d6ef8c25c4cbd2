//! Masks against the formula in `docs/tables.md`, and dithering against real numbers.

mod common;

use bluetile_core::mask::{BitOrder, Levels, Mask, MaskTable, PackedFormat};
use bluetile_core::tiling::{ColorFunction, Colors, HashTiling};
use bluetile_core::{Error, LdbnTable, TableKind, White};
use common::{check, digest};

fn random_bytes(seed: u32, count: usize) -> Vec<u8> {
    (0..count as u32).map(|index| White::new(seed).sample(index)[0] as u8).collect()
}

fn random_payload(colors: u16, side: u16) -> Vec<u8> {
    let count = usize::from(colors).pow(4) * usize::from(side).pow(2);
    [&colors.to_le_bytes()[..], &side.to_le_bytes(), &random_bytes(1, count)].concat()
}

/// Sides with a fast path and without, and the least and the greatest.
fn some_payload(shape: u8) -> Vec<u8> {
    let shapes = [(2, 16), (2, 32), (3, 4), (3, 7), (1, 32), (1, 50), (2, 24), (1, 256)];
    let (colors, side) = shapes[usize::from(shape) % shapes.len()];
    random_payload(colors, side)
}

/// Often so near an axis or the plane's end that a row crosses it.
fn some_pixel([x, y]: [i32; 2]) -> [i32; 2] {
    [[x, i32::MAX - (x >> 8 & 127), -(x >> 8 & 127), i32::MIN][x as usize % 4], y]
}

fn by_the_manual(table: MaskTable, seed: u32, pixel: [i32; 2]) -> u8 {
    let side = i64::from(table.side());
    let [x, y] = [(pixel[0], 0xc13f_a9a9), (pixel[1], 0x91e1_0da5)].map(|(pixel, step)| {
        i64::from(pixel) + i64::from(seed.wrapping_mul(step) >> 16) * side / 65536
    });
    let tile = Colors::new(table.colors()).map_or(0, |colors| {
        HashTiling::new(colors, seed).tile([x, y].map(|c| c.div_euclid(side) as i32)).index(colors)
    });
    let index = (i64::from(tile) * side + y.rem_euclid(side)) * side + x.rem_euclid(side);
    table.thresholds()[index as usize]
}

#[test]
fn pixels_and_rows_follow_the_formula_anywhere() {
    fn property(shape: u8, seed: u32, x: i32, y: i32, length: u16) {
        let payload = some_payload(shape);
        let table = MaskTable::from_payload(&payload).unwrap();
        let (mask, [x, y]) = (Mask::new(table, seed), some_pixel([x, y]));
        let mut row = vec![0; usize::from(length) % [60, 5000][seed as usize % 2]];
        mask.fill_row([x, y], &mut row);
        for (i, &threshold) in row.iter().enumerate() {
            let pixel = [x.wrapping_add(i as i32), y];
            assert_eq!([threshold, mask.threshold(pixel)], [by_the_manual(table, seed, pixel); 2]);
        }
        assert_eq!(mask.channel(3), Mask::new(table, seed.wrapping_add(0xdaa6_6d2b)));
    }
    check(property as fn(_, _, _, _, _));
}

#[test]
fn a_level_is_the_upper_one_past_the_threshold_and_keeps_the_mean() {
    for count in 2..=256 {
        let (levels, last) = (Levels::new(count).unwrap(), f64::from(count - 1));
        for value in 0..=255 {
            let (exact, mut sum) = (f64::from(value) * last / 255.0, 0.0);
            for threshold in 0..=255 {
                let is_upper = exact.fract() > (f64::from(threshold) + 0.5) / 256.0;
                let level = f64::from(levels.level(value, threshold));
                assert_eq!(level, exact.floor() + f64::from(is_upper));
                sum += level;
            }
            assert!((sum / 256.0 - exact).abs() <= 0.5 / 256.0);
        }
    }
}

#[test]
fn dithered_and_packed_rows_hold_the_levels_of_single_pixels() {
    fn property(shape: u8, seed: u32, x: i32, y: i32, length: u16, choice: u32) {
        let payload = some_payload(shape);
        let mask = Mask::new(MaskTable::from_payload(&payload).unwrap(), seed);
        let ([x, y], bits) = (some_pixel([x, y]), 1 << (choice % 4));
        let levels = Levels::new(2 + (choice >> 3) % ((1 << bits) - 1)).unwrap();
        let values = random_bytes(seed, usize::from(length) % [60, 9000][choice as usize >> 2 & 1]);
        let level = |i: usize| mask.dither([x.wrapping_add(i as i32), y], values[i], levels);
        let expected: Vec<u8> = (0..values.len()).map(level).collect();

        let mut row = vec![0xaa; values.len() + 1];
        mask.dither_row([x, y], &values, levels, &mut row).unwrap();
        assert_eq!(row, [&expected[..], &[0xaa]].concat());

        for order in [BitOrder::MsbFirst, BitOrder::LsbFirst] {
            let byte = |group: &[u8]| {
                let shift =
                    |i| if order == BitOrder::LsbFirst { i * bits } else { 8 - bits - i * bits };
                (0..).zip(group).fold(0, |byte, (i, level)| byte | level << shift(i))
            };
            let bytes: Vec<u8> =
                expected.chunks(8 / bits as usize).map(byte).chain([0xaa]).collect();
            let format = PackedFormat::new(levels, bits, order).unwrap();
            let mut packed = vec![0xaa; format.bytes(values.len()) + 1];
            mask.dither_row_packed([x, y], &values, format, &mut packed).unwrap();
            assert_eq!(packed, bytes);
        }
    }
    check(property as fn(_, _, _, _, _, _));
}

#[test]
fn different_seeds_and_channels_are_uncorrelated() {
    for table in [MaskTable::BLUE, MaskTable::SMALL] {
        let frames = (0..24).map(|seed| Mask::new(table, seed));
        let channels = (1..4).map(|channel| Mask::new(table, 0).channel(channel));
        let image = |mask: Mask| {
            let mut image = vec![0; 256 * 256];
            (0..).zip(image.chunks_mut(256)).for_each(|(y, row)| mask.fill_row([0, y], row));
            image.into_iter().map(|threshold| f64::from(threshold) - 127.5).collect::<Vec<_>>()
        };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let images: Vec<_> = frames.chain(channels).map(image).collect();
        for (i, a) in images.iter().enumerate() {
            for b in &images[..i] {
                assert!(dot(a, b).abs() < 0.04 * dot(a, a), "{}", dot(a, b) / dot(a, a));
            }
        }
    }
}

#[test]
fn built_in_tables_are_sound_and_their_output_never_changes() {
    let files: [&[u8]; 2] =
        [include_bytes!("../tables/mask-blue.table"), include_bytes!("../tables/mask-small.table")];
    let found = [(MaskTable::BLUE, files[0]), (MaskTable::SMALL, files[1])].map(|(table, file)| {
        assert_eq!(MaskTable::from_bytes(file), Ok(table));
        let output = |i: u32| {
            let (mask, pixel) = (
                Mask::new(table, i / 64).channel(i % 3),
                White::new(1).sample(i).map(|c| c as i32),
            );
            [mask.threshold(pixel), mask.dither(pixel, i as u8, Levels::new(2 + i % 5).unwrap())]
                .map(u32::from)
        };
        [u32::from_le_bytes(*file.last_chunk().unwrap()), digest((0..4096).map(output))]
    });
    assert_eq!(found, [[0x91d86405, 0x48210059], [0xee726f40, 0xf812dd71]]);
}

#[test]
fn bad_arguments_and_tables_are_refused() {
    for count in [0, 1, 257] {
        assert_eq!(Levels::new(count), Err(Error::LevelCount(count)));
    }
    for (levels, bits) in [(3, 1), (5, 2), (17, 4), (2, 0), (2, 3), (2, 32)] {
        let format = PackedFormat::new(Levels::new(levels).unwrap(), bits, BitOrder::MsbFirst);
        assert_eq!(format, Err(Error::PackedBits { levels, bits }));
    }
    let (mask, mut out) = (Mask::new(MaskTable::SMALL, 0), [7; 2]);
    let (short, format) = (Error::Length { expected: 3, found: 2 }, BitOrder::default());
    let format = PackedFormat::new(Levels::TWO, 1, format).unwrap();
    assert_eq!(mask.dither_row([0, 0], &[0; 3], Levels::TWO, &mut out), Err(short));
    assert_eq!(mask.dither_row_packed([0, 0], &[0; 17], format, &mut out), Err(short));
    assert_eq!(out, [7; 2]);

    let shapes = [(0, 8), (4, 8), (2, 0), (2, 3), (1, 257)];
    let cut = random_payload(2, 8)[..1027].to_vec();
    for payload in shapes.map(|(colors, side)| random_payload(colors, side)).iter().chain([&cut]) {
        assert_eq!(MaskTable::from_payload(payload), Err(Error::TableContent(TableKind::Mask)));
    }
    let (expected, found) = (TableKind::Ldbn, TableKind::Mask);
    let file = include_bytes!("../tables/mask-small.table");
    assert_eq!(LdbnTable::from_bytes(file), Err(Error::WrongTableKind { expected, found }));
}
