//! Exact counts, radii and spacings in arbitrary rectangles.

use bluetile::bluetile_core::{AaTable, ArtTable, TilePointsTable};
use bluetile::sample::{Method, Sample};
use bluetile::{Amount, Window};
use quickcheck::{Gen, QuickCheck, Testable};

use crate::common::Scratch;

fn check(tests: u64, property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(tests).quickcheck(property);
}

pub(super) fn methods() -> [Method<'static>; 7] {
    let tiles = Method::TilePoints(TilePointsTable::BLUE, Default::default());
    let (art, aa) = (Method::Art(ArtTable::BLUE), Method::Aa(AaTable::BLUE));
    [Method::default(), Method::Halton, Method::Jitter, Method::White, art, aa, tiles]
}

/// The points, checked to be as many as announced and inside the half-open window.
pub(super) fn points(method: Method, window: Window, amount: Amount, seed: u64) -> Vec<[f64; 2]> {
    let sample = Sample::new(method, window, amount, seed).unwrap();
    let points: Vec<_> = sample.points().collect();
    assert_eq!(points.len() as u64, sample.count(), "{method:?} in {window}");
    for point in &points {
        let inside = |axis: usize| (window.min()[axis]..window.max()[axis]).contains(&point[axis]);
        assert!(inside(0) && inside(1), "{point:?} is outside {window}");
    }
    points
}

/// By a sweep along the longer side, over all pairs that could be nearer.
pub(super) fn least_distance(points: &[[f64; 2]], window: Window) -> f64 {
    let along = usize::from(window.size()[1] > window.size()[0]);
    let mut sorted = points.to_vec();
    sorted.sort_by(|a, b| a[along].total_cmp(&b[along]));
    let mut least = f64::INFINITY;
    for (i, a) in sorted.iter().enumerate() {
        let reach = a[along] + least;
        for b in sorted[i + 1..].iter().take_while(|b| b[along] < reach) {
            least = least.min(((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt());
        }
    }
    least
}

/// A window whose sides are up to 10⁶ to 1 either way, and most often nearly equal.
fn window((x, y, shape): (i16, i16, i8)) -> Window {
    let stretch = 10f64.powf(3.0 * (f64::from(shape) / 128.0).powi(3));
    let min = [f64::from(x) / 7.0, f64::from(y) / 7.0];
    Window::new(min, [min[0] + 3.0 * stretch, min[1] + 3.0 / stretch]).unwrap()
}

#[test]
fn every_small_count_is_exact() {
    for count in 1..=300 {
        for window in [Window::UNIT, Window::new([-2.0, 0.0], [0.0, 1.0]).unwrap()] {
            for method in methods() {
                assert_eq!(points(method, window, Amount::Count(count), 0).len() as u64, count);
            }
        }
    }
}

#[test]
fn any_count_rectangle_and_seed_keeps_its_distance() {
    fn property(count: u16, place: (i16, i16, i8), seed: u64) {
        let (count, window) = (256 + u64::from(count) * u64::from(count) / 400_000, window(place));
        let points = points(Method::default(), window, Amount::Count(count), seed);
        assert_eq!(points.len() as u64, count);
        assert!(least_distance(&points, window) >= 0.66 * window.hexagonal_spacing(count));
    }
    check(400, property as fn(_, _, _));
}

#[test]
fn counts_are_exact_across_blocks_and_in_slivers() {
    for (count, size) in [(100_003, [1.0, 1.0]), (70_001, [1e5, 1.0]), (300, [1.0, 1e9])] {
        let window = Window::new([0.0; 2], size).unwrap();
        for method in methods() {
            assert_eq!(points(method, window, Amount::Count(count), 0).len() as u64, count);
        }
    }
    let most = Sample::new(Method::default(), Window::UNIT, Amount::Count((1 << 32) - 1), 3);
    assert_eq!(most.unwrap().count(), (1 << 32) - 1);
}

#[test]
fn the_border_is_neither_thinned_nor_crowded() {
    // Over many counts and seeds, each strip of a quarter spacing along each edge holds its share.
    let window = Window::new([0.0; 2], [1.7, 1.0]).unwrap();
    let (mut found, mut expected) = ([[0.0f64; 4]; 4], [0.0; 4]);
    for run in 0..1000 {
        let count = 256 + run * 7 % 900;
        let width = 0.25 * window.mean_spacing(count);
        for [x, y] in points(Method::default(), window, Amount::Count(count), run) {
            for (edge, depth) in [x, 1.7 - x, y, 1.0 - y].into_iter().enumerate() {
                if let Some(strip) = found[edge].get_mut((depth / width) as usize) {
                    *strip += 1.0;
                }
            }
        }
        for (share, across) in expected.iter_mut().zip([1.7, 1.7, 1.0, 1.0]) {
            *share += count as f64 * width / across;
        }
    }
    for (strips, expected) in found.iter().zip(expected) {
        assert!(strips.iter().all(|n| (n / expected - 1.0).abs() < 0.04), "{strips:?}, {expected}");
    }
}

#[test]
fn windows_of_one_spacing_or_radius_join_exactly() {
    fn property(place: (i16, i16, i8), cut: u8, seed: u64) {
        let whole = window(place);
        let by_radius = (Method::default(), Amount::Radius(0.1));
        let by_spacing = methods().map(|method| (method, Amount::Spacing(0.1)));
        for (method, amount) in by_spacing.into_iter().chain([by_radius]) {
            let mut all = points(method, whole, amount, seed);
            // The hardest cut goes exactly through a point.
            let axis = usize::from(cut % 2);
            let (mut lower_max, mut upper_min) = (whole.max(), whole.min());
            // Tiles have few distinct coordinates, so a sliver of them can be empty.
            let chosen = all.iter().cycle().nth(all.len() / 2 + usize::from(cut));
            lower_max[axis] = chosen.map_or(lower_max[axis], |point| point[axis]);
            upper_min[axis] = lower_max[axis];
            let parts = [Window::new(whole.min(), lower_max), Window::new(upper_min, whole.max())];
            let parts = parts.into_iter().flatten();
            let mut joined: Vec<_> = parts.flat_map(|w| points(method, w, amount, seed)).collect();
            for list in [&mut all, &mut joined] {
                list.sort_by(|a, b| a.partial_cmp(b).unwrap());
            }
            assert_eq!(all, joined);
        }
    }
    check(60, property as fn(_, _, _));
}

#[test]
fn a_radius_is_kept_and_nearly_reached_and_a_spacing_gives_its_density() {
    let (scratch, window) = (Scratch::new(), Window::new([-400.0; 2], [400.0; 2]).unwrap());
    let points = scratch.points(&format!("sample --radius 2.5 --window {window}"));
    assert!((2.5..2.54).contains(&least_distance(&points, window)));
    assert_eq!(scratch.points(&format!("sample --spacing 8 --window {window}")).len(), 100 * 100);
}

#[test]
fn seeds_give_unrelated_sets() {
    let set = |seed| points(Method::default(), Window::UNIT, Amount::Count(1024), seed);
    let sets: Vec<_> = (0..30).chain([1 << 32, 1 << 63]).map(set).collect();
    for (i, a) in sets.iter().enumerate() {
        for b in &sets[..i] {
            // Two independent points in a cell are within 0.1 cells of each other 3% of the time.
            let near =
                |(p, q): &(&[f64; 2], &[f64; 2])| (p[0] - q[0]).hypot(p[1] - q[1]) < 0.1 / 32.0;
            assert!(a.iter().zip(b).filter(near).count() < 100);
        }
    }
}

#[test]
fn halton_in_a_square_is_the_textbook_sequence() {
    let points = Scratch::new().points("sample --method halton -n 4 --size 8x8");
    let expected = [[0.0, 0.0], [4.0, 8.0 / 3.0], [2.0, 16.0 / 3.0], [6.0, 8.0 / 9.0]];
    for (found, expected) in points.as_flattened().iter().zip(expected.as_flattened()) {
        assert!((found - expected).abs() < 1e-8);
    }
}

#[test]
fn a_sliver_is_filled_along_its_whole_length() {
    let window = Window::new([0.0; 2], [1e7, 1.0]).unwrap();
    let points = points(Method::Art(ArtTable::BLUE), window, Amount::Count(1000), 0);
    for fifth in 0..5 {
        let count = points.iter().filter(|point| (point[0] / 2e6) as usize == fifth).count();
        assert!(count.abs_diff(200) < 20, "{count} points in fifth {fifth}");
    }
}
