//! The samplers that have no fixed point per cell: AA patterns and corner-tile points.

mod common;

use bluetile_core::tiling::{ColorFunction, Colors, HashTiling, Packing, Tile};
use bluetile_core::{
    Aa, AaTable, Cells, Error, LdbnTable, Point, Sampler, TableKind, TilePoints, TilePointsTable,
};
use common::{check, digest, least_distance};

const PROFILES: [AaTable; 3] = [AaTable::BLUE, AaTable::GREEN, AaTable::PINK];

/// Checks the fills of a sampler against its iterator.
macro_rules! assert_fills_agree {
    ($sampler:expr, $cells:expr) => {{
        let (sampler, cells) = ($sampler, $cells);
        let fixed = |point: Point| {
            [0, 1].map(|i| point.cell[i].abs_diff(cells.first()[i]) << 16 | point.offset[i] >> 16)
        };
        let mut expected: Vec<_> = sampler.points(cells).map(fixed).collect();
        let count = expected.len();
        assert_eq!(sampler.count(cells), Ok(count as u64));
        let (mut words, mut floats) = (vec![[0; 2]; count + 3], vec![[0.0; 2]; count]);
        let found = sampler.fill_fixed(cells, &mut words).unwrap();
        let floats = sampler.fill_f32(cells, 1.0, &mut floats).unwrap();
        for (word, float) in found.as_flattened().iter().zip(floats.as_flattened()) {
            assert!((0.0..1e-3).contains(&(f64::from(*word) / 65536.0 - f64::from(*float))));
        }
        found.sort_unstable();
        expected.sort_unstable();
        assert_eq!(found, expected);
        if count > 0 {
            let short = sampler.fill_fixed(cells, &mut words[..count - 1]).map(drop);
            assert_eq!(
                short,
                Err(Error::Length { expected: count as u64, found: count as u64 - 1 })
            );
        }
    }};
}

#[test]
fn fills_give_the_points_of_the_iterator_anywhere() {
    fn property(seed: u32, x: i32, y: i32, width: u16, height: u8) {
        let first = [x.min(i32::MAX - 1199), y.min(i32::MAX - 23)];
        let [width, height] = [u32::from(width) % 1200 + 1, u32::from(height) % 24 + 1];
        let pattern = Aa::new(PROFILES[seed as usize % 3], seed);
        assert_fills_agree!(pattern, Cells::new(first, [width, height]).unwrap());
        let tiles = TilePoints::new(TilePointsTable::BLUE, seed).thinned(seed % 80);
        assert_fills_agree!(tiles, Cells::new(first, [width % 20 + 1, height]).unwrap());
    }
    check(property as fn(_, _, _, _, _));
}

/// Eq. 3.4 in floats, against a table that displaces nothing.
#[test]
fn the_sites_are_the_aa_pattern() {
    let plain = Aa::new(AaTable::from_payload(&[1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]).unwrap(), 0);
    let alpha = (5.0 - 3f64.sqrt()) / 2.0;
    let t = (alpha - 1.0) / 2.0;
    let is_set = |x: f64, y: f64| ((alpha * x + y) / 2.0).fract() < t;
    let mut printed = std::collections::HashSet::new();
    for (x, y) in (0..700 * 700).map(|i| (f64::from(i % 700), f64::from(i / 700))) {
        if is_set(x, y) && is_set(y, x) {
            printed.insert([x, y].map(|c| (2.0 * t * c) as i64));
        }
    }
    // The seed has moved the pattern, so look for the same piece of it.
    let piece = plain.points(Cells::new([0, 0], [12, 12]).unwrap());
    let piece: Vec<_> = piece.map(|point| point.to_fixed().map(|c| c >> 31)).collect();
    let matches = |[x, y]: [i64; 2]| {
        let within = (0..24 * 24).filter(|i| printed.contains(&[x + i % 24, y + i / 24]));
        piece.iter().all(|p| printed.contains(&[p[0] + x, p[1] + y]))
            && within.count() == piece.len()
    };
    assert!(piece.len() > 130 && (0..400 * 400).map(|i| [i % 400, i / 400]).any(matches));
}

#[test]
fn an_aa_pattern_keeps_its_density_and_distance_at_the_ends_of_the_plane() {
    for first in [[-100, -100], [i32::MIN, i32::MAX - 199], [1 << 30, -(1 << 30) - 100]] {
        let cells = Cells::new(first, [200, 200]).unwrap();
        let points: Vec<_> = Aa::new(AaTable::BLUE, 1).points(cells).collect();
        assert!(points.len().abs_diff(40_000) < 40, "{}", points.len());
        let near = |p: &Point| Point { cell: [0, 1].map(|i| p.cell[i] - first[i]), ..*p }.to_f64();
        let least = least_distance(points.iter().map(near));
        assert!((least - AaTable::BLUE.conflict_radius()).abs() < 1e-9, "{least}");
    }
}

/// Two tiles, wherever they are put.
struct Pair([(Tile, [i32; 2]); 2]);

impl ColorFunction for Pair {
    fn colors(&self) -> Colors {
        TilePointsTable::BLUE.colors()
    }

    fn color(&self, [x, y]: [i32; 2]) -> u8 {
        let corner = |&(tile, at): &(Tile, [i32; 2])| match [x - at[0], y - at[1]] {
            [u @ 0..=1, v @ 0..=1] => {
                Some([tile.sw, tile.se, tile.nw, tile.ne][(2 * v + u) as usize])
            }
            _ => None,
        };
        self.0.iter().find_map(corner).unwrap()
    }
}

#[test]
fn the_minimum_distance_holds_across_every_legal_pair_of_tiles() {
    let table = TilePointsTable::BLUE;
    let tiles = || (0..81).map(|index| Tile::from_index(index, table.colors()).unwrap());
    let (mut least, mut pairs) = (f64::MAX, 0);
    for (a, b) in tiles().flat_map(|a| tiles().map(move |b| (a, b))) {
        for step in [[1, 0], [0, 1], [1, 1], [-1, 1]] {
            let pair = Pair([(a, [0, 0]), (b, step)]);
            if pair.tile(step) == b {
                let set = TilePoints::with_tiling(table, &pair).unwrap();
                let cells = [[0, 0], step].map(|cell| Cells::new(cell, [1, 1]).unwrap());
                let points = cells.into_iter().flat_map(|cells| set.points(cells));
                (least, pairs) = (least.min(least_distance(points.map(Point::to_f64))), pairs + 1);
            }
        }
    }
    assert_eq!(pairs, 2 * 3i32.pow(6) + 2 * 3i32.pow(7));
    assert!((least - table.conflict_radius()).abs() < 1e-12);
    let hexagonal_spacing = (2.0 / 3f64.sqrt() / 64.0).sqrt();
    assert!(least >= 0.87 * hexagonal_spacing);
}

#[test]
fn built_in_tables_are_sound_and_damaged_ones_are_refused() {
    for table in PROFILES {
        assert!(table.payload().len() <= 20_000);
        assert_eq!(AaTable::from_payload(table.payload()), Ok(table));
    }
    let mut step = Vec::new();
    LdbnTable::STEP.write_bytes(|part| step.extend_from_slice(part));
    assert_eq!(LdbnTable::from_bytes(&step), Ok(LdbnTable::STEP));
    // The number of IDs, the reach, the first threshold and the order of the others.
    for (index, byte) in [(0, 62), (3, 0), (4, 1), (11, 255)] {
        let mut payload = AaTable::BLUE.payload().to_vec();
        payload[index] = byte;
        assert_eq!(AaTable::from_payload(&payload), Err(Error::TableContent(TableKind::Aa)));
    }
    let tiles = TilePointsTable::BLUE;
    assert_eq!(TilePointsTable::from_payload(tiles.payload()), Ok(tiles));
    for payload in [&tiles.payload()[..400], &[2, 0, 0, 0], &[1, 0, 1, 0, 0, 0, 0, 0]] {
        assert!(TilePointsTable::from_payload(payload).is_err());
    }
    let four = HashTiling::new(Colors::new(4).unwrap(), 0);
    let refusal = Error::TooManyColors { table: 3, tiling: 4 };
    assert_eq!(TilePoints::with_tiling(tiles, four), Err(refusal));
    assert!(TilePoints::with_tiling(tiles, Packing::complete(Colors::new(2).unwrap())).is_ok());
}

/// These values are a promise to users. A change that alters one needs a new profile.
#[test]
fn value_stability() {
    use bluetile_core::Ldbn;
    let cells = Cells::new([-70, i32::MAX - 149], [150, 150]).unwrap();
    let words = |point: Point| [point.cell.map(|c| c as u32), point.offset];
    let [blue, green, pink] = PROFILES.map(|t| digest(Aa::new(t, 7).points(cells).flat_map(words)));
    let tiles = digest(TilePoints::new(TilePointsTable::BLUE, 7).points(cells).flat_map(words));
    let step = digest(Ldbn::new(LdbnTable::STEP, 7).points(cells).flat_map(words));
    let expected = [0x1b37c727, 0xe3443e95, 0xe34a11c3, 0x639ac2a2, 0xee826b1e];
    assert_eq!([blue, green, pink, tiles, step], expected);
}
