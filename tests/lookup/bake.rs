//! Baking ART, AA and tile tables.

use bluetile::analyze::Spatial;
use bluetile::bake::{self, TilePointsOptions};
use bluetile::bluetile_core::tiling::Packing;
use bluetile::bluetile_core::{Cells, Point, Sampler, TilePoints};
use bluetile::files::{Input, TableFile};
use bluetile::optimize::Method;
use bluetile::synth::Spectrum;
use bluetile::{Boundary, PointSet, Silent, Window};

use super::quality::assert_matches;
use super::{assert_spaced, points};
use crate::common::{Scratch, fixture};

fn baked(arguments: &str) -> TableFile {
    let bytes = Scratch::new().ok(&format!("bake {arguments}"));
    TableFile::read(Input::new("the table", &bytes[..])).unwrap()
}

/// The fixtures stand for users' files of format version 1. That `bake` still makes the same bytes
/// shows that it can rebuild the built-in tables, on this processor too.
#[test]
fn stored_tables_open_and_are_rebuilt_exactly_on_any_threads() {
    for (kind, flags, first) in [
        ("art", "--id-length 5 --iterations 100", [0.5730133056640625, 0.2955169677734375]),
        ("aa", "--ids 9 --iterations 50", [0.07196044921875, 0.10455322265625]),
        ("tiles", "--colors 2 -n 16", [0.892120361328125, 0.9028167724609375]),
    ] {
        let stored = Input::open(fixture(&format!("tables/{kind}-v1.table"))).unwrap();
        let stored = TableFile::read(stored).unwrap();
        assert_eq!(points(&stored, 16, 0).xy()[0], first);
        assert_eq!(baked(&format!("{kind} {flags} --threads 1")), stored);
        assert_eq!(baked(&format!("{kind} {flags} --threads 3")), stored);
        assert_ne!(baked(&format!("{kind} {flags} --seed 1")), stored);
    }
}

#[test]
fn art_bakes_flat_with_either_subdivision_and_post_optimised() {
    for (flags, count, least) in [
        ("--subdivision 1 --iterations 2000", 4096, [0.78, 0.84]),
        ("--subdivision 2 --iterations 400", 4096, [0.55, 0.80]),
        ("--iterations 400", 4096, [0.68, 0.84]),
        ("--post-optimize --iterations 600", 7000, [0.0, 0.80]),
    ] {
        assert_spaced(&points(&baked(&format!("art --id-length 5 {flags}")), count, 0), least);
    }
}

#[test]
#[ignore = "takes 20 seconds"]
fn art_is_post_optimised_with_16_children_too() {
    let table = baked("art --id-length 5 --subdivision 4 --post-optimize --iterations 600");
    for count in [3000, 7000] {
        assert_spaced(&points(&table, count, 0), [0.0, 0.80]);
    }
}

#[test]
fn each_class_of_a_multi_class_table_is_even_and_so_is_their_union() {
    let all = points(&baked("art --id-length 9 --classes 3 --iterations 2000"), 5000, 0);
    assert_spaced(&all, [0.6, 0.78]);
    let classes = all.classes().unwrap();
    assert_eq!((all.len(), classes.names().len()), (5000, 3));
    for class in 0..3 {
        let own = all.xy().iter().zip(classes.indices()).filter(|&(_, &index)| index == class);
        let own = PointSet::new(Window::UNIT, own.map(|(&point, _)| point).collect()).unwrap();
        assert_spaced(&own, [0.6, 0.78]);
    }
}

#[test]
fn ldbn_aa_and_flat_art_match_a_spectrum() {
    let target: Spectrum = "step:cutoff=0.45".parse().unwrap();
    for kind in [
        "ldbn --table-size 64 --iterations 1200",
        "aa --ids 47 --iterations 400",
        "art --iterations 600",
    ] {
        let table = baked(&format!("{kind} --spectrum step:cutoff=0.45"));
        assert_matches(&points(&table, 4096, 0), &target, 0.15);
    }
}

/// The measures of tiles on their packing, as the thesis takes them, and their least
/// distance in any tiling.
fn packed(method: Method, colors: u32, points_per_tile: u32) -> (Spatial, f64) {
    let mut options = TilePointsOptions::default();
    (options.colors, options.method, options.points_per_tile) =
        (bluetile::tiling::Colors::new(colors).unwrap(), method, points_per_tile);
    let file = bake::tile_points(&options, &Silent).unwrap();
    let table = file.tile_points().unwrap();
    let set = TilePoints::with_tiling(table, Packing::complete(table.colors())).unwrap();
    let side = colors * colors;
    let xy = set.points(Cells::new([0, 0], [side; 2]).unwrap()).map(Point::to_f64).collect();
    let points = PointSet::new(Window::new([0.0; 2], [side.into(); 2]).unwrap(), xy).unwrap();
    let spacing = Window::UNIT.hexagonal_spacing(points_per_tile.into());
    (Spatial::new(&points, Boundary::Torus), table.conflict_radius() / spacing)
}

fn check_table_4_3(wanted: &[u32]) {
    let table = [
        (2, 16, 0.847, 0.906),
        (2, 64, 0.892, 0.919),
        (2, 256, 0.910, 0.926),
        (3, 16, 0.818, 0.903),
        (3, 64, 0.868, 0.919),
        (3, 256, 0.891, 0.926),
        (4, 16, 0.795, 0.903),
        (4, 64, 0.844, 0.919),
        (4, 256, 0.873, 0.926),
    ];
    for (colors, points, min, mean) in table.into_iter().filter(|row| wanted.contains(&row.0)) {
        let (spatial, least) = packed(Method::Fpo, colors, points);
        println!("fpo, {colors}, {points}: {least:.3} in any tiling; {spatial:?}");
        assert!(least >= min && spatial.mean_distance.unwrap() >= mean);
    }
}

#[allow(clippy::approx_constant, reason = "0.318 is the table's figure, not 1/π")]
fn check_table_4_2(wanted: &[u32]) {
    let table = [
        (2, 16, 0.544, 0.849, 7.34e-3),
        (2, 64, 0.473, 0.863, 6.00e-3),
        (2, 256, 0.318, 0.876, 4.02e-3),
        (3, 16, 0.492, 0.839, 8.40e-3),
        (3, 64, 0.392, 0.862, 5.72e-3),
        (3, 256, 0.339, 0.877, 4.26e-3),
        (4, 16, 0.424, 0.841, 8.26e-3),
        (4, 64, 0.329, 0.862, 5.79e-3),
        (4, 256, 0.294, 0.877, 4.26e-3),
    ];
    for (colors, points, min, mean, energy) in
        table.into_iter().filter(|row| wanted.contains(&row.0))
    {
        let (spatial, least) = packed(Method::Ccvt, colors, points);
        println!("ccvt, {colors}, {points}: {least:.3} in any tiling; {spatial:?}");
        assert!(least >= min && spatial.mean_distance.unwrap() >= mean);
        assert!(spatial.ccvt_energy.unwrap() <= energy);
    }
}

#[test]
fn fpo_tiles_meet_table_4_3() {
    check_table_4_3(&[2, 3]);
}

#[test]
fn ccvt_tiles_meet_table_4_2() {
    check_table_4_2(&[2, 3]);
}

#[test]
#[ignore = "slow: 256 tiles in each of six sets"]
fn four_colour_tiles_meet_tables_4_2_and_4_3() {
    check_table_4_2(&[4]);
    check_table_4_3(&[4]);
}

#[test]
fn tiles_hold_any_number_of_points_by_any_method() {
    let counts: [&[u32]; 3] = [&[1, 2, 7, 8], &[1, 3, 8, 30], &[1, 20]];
    for (method, counts) in [Method::Gaussian, Method::Darts, Method::Lloyd].into_iter().zip(counts)
    {
        for &points in counts {
            let (_, least) = packed(method, 2, points);
            assert!(least > if points < 16 { 0.2 } else { 0.55 }, "{method}, {points}: {least}");
        }
    }
    assert_spaced(&points(&baked("tiles --colors 8 -n 17 --method darts"), 5000, 0), [0.4, 0.7]);
}

#[test]
fn wrong_usage_is_refused() {
    let scratch = Scratch::new();
    std::fs::copy(fixture("tables/aa-v1.table"), scratch.path("aa.table")).unwrap();
    for (arguments, cause) in [
        ("bake art --id-length 34", "5 to 33 letters"),
        ("bake art --subdivision 3", "1 (flat), 2 or 4"),
        ("bake art --classes 0", "1 to 16 classes"),
        ("bake art --classes 2 --subdivision 4", "for flat tables"),
        ("bake art --spectrum step --post-optimize", "one density"),
        ("bake art --post-optimize --id-length 17 --subdivision 4", "up to 16 letters"),
        ("bake aa --ids 64", "odd number"),
        ("bake aa --iterations 0", "at least 1"),
        ("bake aa --spectrum purple", "is no file"),
        ("bake ldbn --spectrum step --table-size 1024", "up to 512"),
        ("bake tiles --colors 9", "2 to 8 colours"),
        ("bake tiles -n 0", "1 to 65535 points"),
        ("bake tiles --colors 8 -n 5000", "2^24"),
        ("bake tiles --method push-pull", "cannot keep to a region"),
        ("sample --method art --table aa.table", "a table for aa, not for art"),
        ("sample --method ldbn --profile pink", "use aa"),
        ("sample --profile green --radius 0.01", "no minimum distance"),
        ("sample --tiling halton", "for --method tiles"),
    ] {
        scratch.refuses(&format!("{arguments} -o out"), 2, cause);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_keeps_a_sound_table() {
    let scratch = Scratch::new();
    for kind in [
        "art --iterations 4000000000",
        "aa --iterations 4000000000",
        "tiles --colors 5 --method fpo",
    ] {
        assert!(scratch.interrupt(&format!("bake {kind} -o a.table")).contains("so far"));
        assert_eq!(scratch.points("sample -n 100 --table a.table").len(), 100);
    }
}
