//! `Sample`'s vector paths against core's lookups of single points, over many blocks.

use bluetile::bluetile_core::mask::MaskTable;
use bluetile::bluetile_core::*;
use bluetile::files::{PointFormat, TableFile, write_points};
use bluetile::sample::{Method, Profile, Sample};
use bluetile::{Amount, Error, Progress, Silent, Window};

use super::amounts::{methods, points};

fn sorted(mut points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    points.sort_by_key(|point| point.map(f64::to_bits));
    points
}

#[test]
fn a_window_holds_the_points_that_core_finds_in_it() {
    // Bands of a few rows, parts of single rows, and a column.
    for (min, max) in [
        ([-2100.3, -4.6], [2000.2, 7.1]),
        ([1000.5, 0.25], [21000.0, 2.5]),
        ([-0.4, -9000.0], [1.7, 9000.9]),
    ] {
        let (window, region) = (Window::new(min, max).unwrap(), Region::new(min, max).unwrap());
        let check = |method, spacing, expected: &mut dyn Iterator<Item = Point>| {
            let found = points(method, window, Amount::Spacing(spacing), 3);
            let expected = expected.map(Point::to_f64).collect();
            assert!(sorted(found) == sorted(expected), "{method:?} in {window}");
        };
        check(Method::default(), 1.0, &mut Ldbn::new(LdbnTable::BLUE, 3).points(region));
        check(Method::Art(ArtTable::BLUE), 1.0, &mut Art::new(ArtTable::BLUE, 3).points(region));
        for table in [AaTable::BLUE, AaTable::PINK] {
            check(Method::Aa(table), 1.0, &mut Aa::new(table, 3).points(region));
        }
        check(Method::Halton, 1.0, &mut Halton::new(3).points(region));
        check(Method::White, 1.0, &mut White::new(3).points(region));
    }
    let (min, max, table) = ([-150.3, -1.2], [140.9, 1.4], TilePointsTable::BLUE);
    let expected = TilePoints::new(table, 3).points(Region::new(min, max).unwrap());
    let (method, window) = (Method::TilePoints(table, Default::default()), Window::new(min, max));
    let found = points(method, window.unwrap(), Amount::Spacing(0.125), 3);
    assert!(sorted(found) == sorted(expected.map(Point::to_f64).collect()));
}

#[test]
fn a_sequence_comes_in_the_order_of_its_indices() {
    let check = |method: Method, count: u32, sample: &dyn Fn(u32) -> [u32; 2]| {
        let found = points(method, Window::UNIT, Amount::Count(count.into()), 3);
        let expected = (0..count).map(|i| Point { cell: [0; 2], offset: sample(i) }.to_f64());
        assert!(found.into_iter().eq(expected), "{count} of {method:?}");
    };
    check(Method::Halton, 70_001, &|index| Halton::new(3).sample(index));
    check(Method::White, 40_001, &|index| White::new(3).sample(index));
    for profile in [Profile::Blue, Profile::Adaptive] {
        let file = profile.table(TableKind::Art).unwrap();
        let sequence = Art::new(file.art().unwrap(), 3).sequence([0, 0]).unwrap();
        for count in [20_000, 70_001, 270_000, 1_120_000] {
            check(Method::from(&file), count, &|index| sequence.sample_among(index, count));
        }
    }
}

#[test]
fn streamed_arrays_have_the_bytes_of_a_written_point_set() {
    let window = Window::new([-3.0, 0.1], [1.0, 2.1]).unwrap();
    for method in methods() {
        let sample = Sample::new(method, window, Amount::Count(40_003), 1).unwrap();
        for format in [PointFormat::Rps, PointFormat::Npy] {
            let (mut streamed, mut whole) = (Vec::new(), Vec::new());
            sample.write(&mut streamed, &format.into(), &Silent).unwrap();
            write_points(&sample.to_point_set().unwrap(), &mut whole, &format.into()).unwrap();
            assert!(streamed == whole, "{method:?} as {format:?}");
        }
    }
}

#[test]
fn counting_billions_of_points_can_be_cancelled() {
    struct Cancelled;
    impl Progress for Cancelled {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let window = Window::new([0.0; 2], [2.0, 1.0]).unwrap();
    for (method, amount) in [
        (Method::White, Amount::Spacing(3e-5)),
        (Method::Art(ArtTable::BLUE), Amount::Count(1_000_000_000)),
        (Method::Aa(AaTable::BLUE), Amount::Count(4_000_000_000)),
    ] {
        let result = Sample::with_progress(method, window, amount, 0, &Cancelled);
        assert!(matches!(result, Err(Error::Cancelled)), "{method:?}");
    }
}

#[test]
fn a_mask_is_not_taken_for_points() {
    let file = TableFile::from(MaskTable::BLUE);
    for amount in [Amount::Count(9), Amount::Spacing(0.1), Amount::Radius(0.1)] {
        let error = Sample::new(Method::from(&file), Window::UNIT, amount, 0).unwrap_err();
        assert!(error.to_string().contains("a mask table holds no points"), "{error}");
    }
}
