//! Tiles, tile sets, packings and the scanline tiler, against enumeration.

use bluetile_core::Error;
use bluetile_core::tiling::*;

fn colors(count: u32) -> Colors {
    Colors::new(count).unwrap()
}

/// Every tile, in the order of its index.
fn all_tiles(count: u32) -> impl Iterator<Item = Tile> {
    let digit = move |index: u32, place| (index / count.pow(place) % count) as u8;
    (0..count.pow(4)).map(move |i| Tile {
        ne: digit(i, 3),
        se: digit(i, 2),
        sw: digit(i, 1),
        nw: digit(i, 0),
    })
}

/// Checks every method of `set` against `is_member`, and returns the members in dense order.
fn check_set(set: &dyn TileSet, is_member: impl Fn(Tile) -> bool) -> Vec<Tile> {
    let count = set.colors().get();
    let members: Vec<_> = (0..set.count()).map(|index| set.get(index).unwrap()).collect();
    assert_eq!(set.get(set.count()), None);
    assert_eq!(members.len(), all_tiles(count).filter(|&tile| is_member(tile)).count());
    // One colour too many, which no set may accept.
    for tile in all_tiles(count + 1) {
        let exists = [tile.ne, tile.se, tile.sw, tile.nw].iter().all(|&c| u32::from(c) < count);
        let member = exists && is_member(tile);
        assert_eq!(set.contains(tile), member);
        assert_eq!(set.completions(tile.se, tile.sw, tile.nw) >> tile.ne & 1 == 1, member);
        assert_eq!(set.dense_index(tile).map(|i| members[i as usize]), member.then_some(tile));
    }
    members
}

fn avoids(tile: Tile, excluded: &[[u8; 2]]) -> bool {
    let corners = [tile.ne, tile.se, tile.sw, tile.nw];
    !excluded.iter().any(|pair| pair.iter().all(|color| corners.contains(color)))
}

#[test]
fn indices_count_the_tiles_in_order() {
    for count in [2, 3, 7] {
        assert!(
            check_set(&CompleteSet::new(colors(count)), |_| true).into_iter().eq(all_tiles(count))
        );
    }
    let last = Tile { ne: 63, se: 63, sw: 63, nw: 63 };
    assert_eq!(Tile::from_index((1 << 24) - 1, colors(64)), Some(last));
    assert_eq!(Tile::from_index(u32::MAX, colors(2)), None);
    for count in [0, 1, 65, 258] {
        assert_eq!(Colors::new(count), Err(Error::ColorCount(count)));
    }
}

#[test]
fn wang_tiles_match_exactly_where_corner_tiles_do() {
    for (a, b) in all_tiles(3).flat_map(|a| all_tiles(3).map(move |b| (a, b))) {
        let [wang_a, wang_b] = [a, b].map(|tile| tile.to_wang(colors(3)));
        assert_eq!(wang_a.east == wang_b.west, (a.ne, a.se) == (b.nw, b.sw));
        assert_eq!(wang_a.north == wang_b.south, (a.nw, a.ne) == (b.sw, b.se));
        assert!(wang_a.north < 9 && wang_a.east < 9);
    }
}

#[test]
fn the_compact_set_has_the_tiles_of_twist_one() {
    for count in 2..=9 {
        check_set(&CompactSet::new(colors(count)), |Tile { ne, se, sw, nw }| {
            let twist = (u32::from(ne + sw) + 2 * count - u32::from(nw + se)) % count;
            count == 2 || twist == 1 || twist == count - 1
        });
    }
}

/// Schlömer (2012), Table 2.1: the sizes with k disjoint pairs excluded, up to nine colours.
#[test]
fn pruned_sets_match_the_thesis() {
    let table: [&[u32]; 5] = [
        &[16, 81, 256, 625, 1296, 2401, 4096, 6561],
        &[2, 31, 146, 431, 994, 1967, 3506, 5791],
        &[60, 261, 716, 1557, 2940, 5045],
        &[462, 1171, 2398, 4323],
        &[1880, 3625],
    ];
    for (k, sizes) in (0..).zip(table) {
        let excluded: Vec<_> = (0..k).map(|i| [2 * i, 2 * i + 1]).collect();
        for (count, &size) in (10 - sizes.len() as u32..).zip(sizes) {
            let set = PrunedSet::new(colors(count), &excluded).unwrap();
            assert_eq!(check_set(&set, |tile| avoids(tile, &excluded)).len() as u32, size);
        }
    }
}

#[test]
fn excluded_pairs_may_overlap() {
    let excluded = [[0, 2], [0, 3], [0, 4], [1, 3], [1, 4], [2, 4]];
    let set = PrunedSet::new(colors(6), &excluded).unwrap();
    assert!(check_set(&set, |tile| avoids(tile, &excluded)).is_sorted());
    assert!(set.excluded().eq(excluded));
    assert_eq!(PrunedSet::new(colors(64), &[]).unwrap().count(), 1 << 24);
    for pair in [[1, 1], [0, 6]] {
        assert_eq!(PrunedSet::new(colors(6), &[pair]), Err(Error::ColorPair(pair)));
    }
}

#[test]
fn packings_hold_each_tile_once_where_position_says() {
    for count in 2..=64 {
        let colors = colors(count);
        let cases: [(_, &dyn TileSet); 2] = [
            (Packing::complete(colors), &CompleteSet::new(colors)),
            (Packing::compact(colors), &CompactSet::new(colors)),
        ];
        for (packing, set) in cases {
            let [width, height] = packing.size();
            assert_eq!(width * height, set.count());
            // A tile that leads back to its cell is in no other. Large sets are sampled.
            for cell in (0..set.count()).rev().step_by(1 + set.count() as usize / 30_011) {
                let [x, y] = [cell % width, cell / width];
                let tile = packing.tile([x as i32, y as i32]);
                assert!(set.contains(tile));
                assert_eq!(packing.position(tile), Some([x, y]), "{count} colours");
                assert_eq!(packing.tile([x as i32 - width as i32, (y + height) as i32]), tile);
            }
            for tile in all_tiles(5) {
                assert_eq!(packing.position(tile).is_some(), set.contains(tile));
            }
        }
    }
}

/// A set given by its members.
struct Listed(Vec<Tile>);

impl TileSet for Listed {
    fn colors(&self) -> Colors {
        colors(3)
    }

    fn count(&self) -> u32 {
        self.0.len() as u32
    }

    fn dense_index(&self, tile: Tile) -> Option<u32> {
        self.0.iter().position(|&member| member == tile).map(|index| index as u32)
    }

    fn get(&self, dense_index: u32) -> Option<Tile> {
        self.0.get(dense_index as usize).copied()
    }
}

#[test]
fn scanline_rows_match_and_use_the_whole_set() {
    let chain = PrunedSet::new(colors(4), &[[0, 2], [0, 3], [1, 3]]).unwrap();
    // Proper colourings, in which a tile that fits often leaves none for the next place.
    let proper = |t: &Tile| t.ne != t.se && t.se != t.sw && t.sw != t.nw && t.nw != t.ne;
    let listed = Listed(all_tiles(3).filter(proper).collect());
    let sets: [&dyn TileSet; 4] =
        [&CompleteSet::new(colors(3)), &CompactSet::new(colors(4)), &chain, &listed];
    for set in sets {
        let mut tiler = Scanline::new(set, [Column::default(); 101], 1).unwrap();
        let rows: Vec<Vec<_>> = (0..100).map(|_| tiler.next_row().unwrap().collect()).collect();
        let mut used = vec![false; set.count() as usize];
        rows.iter()
            .flatten()
            .for_each(|&tile| used[set.dense_index(tile).unwrap() as usize] = true);
        assert!(!used.contains(&false));
        for (x, y) in (0..99).flat_map(|x| (0..99).map(move |y| (x, y))) {
            let (tile, east, north) = (rows[y][x], rows[y][x + 1], rows[y + 1][x]);
            assert_eq!(
                [tile.ne, tile.se, tile.ne, tile.nw],
                [east.nw, east.sw, north.se, north.sw]
            );
        }
    }
}

#[test]
fn scanline_reports_a_dead_end() {
    let row = [Column::default(); 5];
    let mut one_row =
        Scanline::new(Listed(vec![Tile { ne: 1, se: 0, sw: 0, nw: 1 }]), row, 0).unwrap();
    assert_eq!(one_row.next_row().unwrap().len(), 4);
    assert_eq!(one_row.next_row().err(), Some(Error::DeadEnd));
    let mut empty = Scanline::new(Listed(vec![]), row, 0).unwrap();
    assert_eq!(empty.next_row().err(), Some(Error::DeadEnd));
    assert!(Scanline::new(Listed(vec![]), [Column::default(); 1], 0).is_err());
}
