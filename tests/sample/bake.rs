//! Baking LDBN tables.

use bluetile::bluetile_core::{Cells, Jitter, Ldbn, LdbnTable, Sampler};
use bluetile::{PointSet, Window, bake};

use super::amounts::least_distance;
use crate::common::{Scratch, fixture};

#[test]
fn annealing_spreads_the_points_for_any_shape_of_table() {
    let scratch = Scratch::new();
    for (size, chunk, least) in [(32, 16, 0.75), (32, 32, 0.75), (16, 8, 0.65), (4, 4, 0.5)] {
        scratch.ok(&format!(
            "bake ldbn --table-size {size} --chunk {chunk} --iterations 600 -o a.table"
        ));
        let points = scratch.points("sample -n 4096 --table a.table");
        let found = least_distance(&points, Window::UNIT) / Window::UNIT.hexagonal_spacing(4096);
        assert!(found > least, "size {size}, chunk {chunk}: {found}");
    }
}

/// The fixture stands for users' files of format version 1. That `bake` still makes the same bytes
/// shows that it can rebuild the built-in table, on this processor too.
#[test]
fn a_stored_table_opens_and_is_rebuilt_exactly() {
    let scratch = Scratch::new();
    let stored = std::fs::read(fixture("tables/ldbn-v1.table")).unwrap();
    assert!(scratch.ok("bake ldbn --table-size 16 --iterations 300") == stored);
    assert!(scratch.ok("bake ldbn --table-size 16 --iterations 300 --seed 1") != stored);
    scratch.write("v1.table", stored);
    let points = scratch.points("sample --table v1.table --spacing 1 --size 3x1");
    assert_eq!(points, [[0.4375, 0.75], [1.25, 0.3125], [2.875, 0.125]]);
}

#[test]
fn a_reference_set_is_matched_within_the_bound_of_appendix_b() {
    let cells = Cells::new([0, 0], [32, 32]).unwrap();
    let reference: Vec<_> = Jitter::new(1).points(cells).map(|point| point.to_f64()).collect();
    let window = Window::new([0.0; 2], [32.0; 2]).unwrap();
    let shuffled = PointSet::new(window, reference.iter().rev().copied().collect()).unwrap();
    let file = bake::ldbn_from_reference(&shuffled, 16).unwrap();
    let sampler = Ldbn::new(file.ldbn().unwrap(), 0);
    let matched: Vec<_> = sampler.points(cells).map(|point| point.to_f64()).collect();

    for (line, start, axis) in (0..128).map(|i| (i % 32, i / 32 % 2 * 16, i / 64)) {
        let index = |i: usize| if axis == 0 { i * 32 + line } else { line * 32 + i };
        let offsets = |i| [&reference, &matched].map(|set| set[index(i)][axis].fract());
        let mut pairs: Vec<_> = (start..start + 16).map(offsets).collect();
        pairs.sort_by(|a, b| a[0].total_cmp(&b[0]));
        assert!(pairs.is_sorted_by(|a, b| a[1] < b[1]), "the order differs");
        let gap = |(i, pair): (usize, &[f64; 2])| (pair[0] - (i as f64 + 0.5) / 16.0).abs();
        let discrepancy = pairs.iter().enumerate().map(gap).fold(0.0, f64::max) + 1.0 / 32.0;
        assert!(pairs.iter().all(|pair| (pair[0] - pair[1]).abs() <= discrepancy));
    }
}

#[test]
fn a_tables_own_points_as_the_reference_give_the_table_back() {
    let scratch = Scratch::new();
    scratch.ok("sample -n 16384 --size 7x7 -o blue.dat");
    let table = scratch.ok("bake ldbn --reference blue.dat --size 7x7");
    assert_eq!(LdbnTable::from_bytes(&table), Ok(LdbnTable::BLUE));

    scratch.ok("sample -n 256 --method white -o white.csv");
    scratch.refuses("bake ldbn --reference white.csv -o a.table", 1, "not stratified");
    scratch.ok("sample -n 900 -o odd.csv");
    scratch.refuses("bake ldbn --reference odd.csv -o a.table", 1, "and has 900");
}
