//! Each fast method against its definition, computed by brute force.

use std::f64::consts::{PI, TAU};

use bluetile::analyze::{self, Analysis, PairCorrelation, Periodogram, Spatial};
use bluetile::{Boundary, Classes, PointSet, Silent, Window};
use quickcheck::{Gen, QuickCheck};

use super::{BOUNDARIES, assert_near, grid, length, offset, options, plot, white};

fn star_by_every_box(points: &[[f64; 2]]) -> f64 {
    let edges = |axis: usize| points.iter().map(move |point| point[axis]).chain([1.0]);
    let error = |(x, y): (f64, f64)| {
        let share = |count: usize| count as f64 / points.len() as f64;
        let open = share(points.iter().filter(|p| p[0] < x && p[1] < y).count());
        let closed = share(points.iter().filter(|p| p[0] <= x && p[1] <= y).count());
        f64::max(x * y - open, closed - x * y)
    };
    edges(0).flat_map(|x| edges(1).map(move |y| (x, y))).map(error).fold(0.0, f64::max)
}

fn warnock(points: &[[f64; 2]]) -> f64 {
    let count = points.len() as f64;
    let singles: f64 = points.iter().map(|[x, y]| (1.0 - x * x) * (1.0 - y * y)).sum();
    let row = |a: &[f64; 2]| {
        points.iter().map(|b| (1.0 - a[0].max(b[0])) * (1.0 - a[1].max(b[1]))).sum::<f64>()
    };
    (1.0 / 9.0 - singles / (2.0 * count) + points.iter().map(row).sum::<f64>() / (count * count))
        .sqrt()
}

#[test]
fn discrepancies_match_their_definitions_with_ties_and_on_edges() {
    fn property(first: (u16, u16), rest: Vec<(u16, u16)>, coarseness: u8) {
        let levels = [3, 16, 60_000][usize::from(coarseness % 3)];
        let place =
            |(x, y): (u16, u16)| [x, y].map(|at| f64::from(at % (levels + 1)) / f64::from(levels));
        let xy: Vec<_> = rest.into_iter().chain([first]).map(place).collect();
        let moved = xy.iter().map(|[x, y]| [8.0 * x - 8.0, 0.5 * y]).collect();
        let points = PointSet::new(Window::new([-8.0, 0.0], [0.0, 0.5]).unwrap(), moved).unwrap();
        assert_near(analyze::star_discrepancy(&points), star_by_every_box(&xy), 1e-13);
        assert_near(analyze::l2_star_discrepancy(&points), warnock(&xy), 1e-12);
    }
    let property = property as fn(_, _, _);
    QuickCheck::new().rng(Gen::from_size_and_seed(150, 1)).tests(200).quickcheck(property);
}

fn direct_power(points: &PointSet, frequency: [isize; 2]) -> f64 {
    let size = points.window().size();
    let phase = |p: &[f64; 2]| {
        TAU * (frequency[0] as f64 * p[0] / size[0] + frequency[1] as f64 * p[1] / size[1])
    };
    let sum = |wave: fn(f64) -> f64| points.xy().iter().map(phase).map(wave).sum::<f64>();
    (sum(f64::cos).powi(2) + sum(f64::sin).powi(2)) / points.len() as f64
}

#[test]
fn the_periodogram_matches_the_direct_sum() {
    let mut xy = white(plot(), 200, 1).xy().to_vec();
    xy.extend([plot().min(), plot().max()]);
    let points = PointSet::new(plot(), xy).unwrap();
    let periodogram = Periodogram::new(&points, 3.0).unwrap();
    let [width, height] = periodogram.highest().map(|highest| highest as isize);
    assert_eq!([width, height], [58, 31]);
    for frequency in (-width..=width).flat_map(|fx| (-height..=height).map(move |fy| [fx, fy])) {
        let amplitude = periodogram.power(frequency).map(f64::sqrt);
        assert_near(amplitude, direct_power(&points, frequency).sqrt(), 2e-9);
    }
    assert_eq!(periodogram.power([width + 1, 0]), None);
}

#[test]
fn a_low_band_below_one_in_a_hundred_million_is_measured_to_six_digits() {
    let (lattice, noise) = (grid(32), white(Window::UNIT, 1024, 2));
    let shaken =
        lattice.xy().iter().zip(noise.xy()).map(|(p, n)| [p[0] + 3e-6 * n[0], p[1] + 3e-6 * n[1]]);
    let points = PointSet::new(Window::UNIT, shaken.collect()).unwrap();
    let square = (-16..=16).flat_map(|fx| (-16..=16).map(move |fy| [fx, fy]));
    let band: Vec<_> = square.filter(|[fx, fy]| (1..=256).contains(&(fx * fx + fy * fy))).collect();
    let expected = band.iter().map(|&f| direct_power(&points, f)).sum::<f64>() / band.len() as f64;
    assert!((1e-9..1e-8).contains(&expected));
    for extent in [0.5, 4.0] {
        assert_near(
            Periodogram::new(&points, extent).unwrap().low_band_power(),
            expected,
            1e-6 * expected,
        );
    }
}

/// The mean over pairs of a point in `from` and another in `to` of `term(distance)`, edge-corrected
/// and times the volume.
fn over_pairs<const D: usize>(
    [from, to]: [&[[f64; D]]; 2],
    size: [f64; D],
    boundary: Boundary,
    term: impl Fn(f64) -> f64,
) -> f64 {
    let (mut sum, mut pairs) = (0.0, 0.0);
    for (a, b) in from.iter().flat_map(|a| to.iter().map(move |b| (a, b))).filter(|(a, b)| a != b) {
        let offset = offset(*a, *b, size, boundary);
        let lost = |axis: usize| if boundary == Boundary::Torus { 0.0 } else { offset[axis].abs() };
        let weight: f64 = (0..D).map(|axis| size[axis] / (size[axis] - lost(axis))).product();
        (sum, pairs) = (sum + weight * term(length(offset)), pairs + 1.0);
    }
    sum / pairs * size.iter().product::<f64>()
}

fn gaussian(radius: f64, width: f64) -> impl Fn(f64) -> f64 {
    move |distance| (-((radius - distance) / width).powi(2)).exp() / (PI.sqrt() * width)
}

#[test]
fn k_and_the_pair_correlation_of_classes_match_the_sums_over_all_pairs() {
    let classes = Classes::new(
        ["a", "b", "lone"].map(String::from).into(),
        (0..400).map(|i| if i == 399 { 2 } else { u32::from(i >= 150) }).collect(),
    );
    let points = white(plot(), 400, 3).with_classes(classes.unwrap()).unwrap();
    let (all, size, width) = (points.xy(), plot().size(), 0.25 * plot().hexagonal_spacing(400));
    let of_class = |name: &String| match name.as_str() {
        "a" => &all[..150],
        "b" => &all[150..399],
        _ => &all[399..],
    };
    for boundary in BOUNDARIES {
        let mut options = options(boundary);
        options.radii = Some(vec![0.7, 0.11, 1.5]);
        let k = analyze::ripley_k(&points, &options, &Silent).unwrap();
        let pcf = PairCorrelation::new(&points, &options, &Silent).unwrap();
        assert_eq!((&k.x[..], pcf.classes.len()), (&[0.11, 0.7, 1.5][..], 5));
        for (index, &r) in k.x.iter().enumerate() {
            assert_near(
                k.value[index],
                over_pairs([all; 2], size, boundary, |d| f64::from(d <= r)),
                1e-10,
            );
            let g = |sets| over_pairs(sets, size, boundary, gaussian(r, width)) / (TAU * r);
            assert_near(pcf.all.value[index], g([all; 2]), 1e-6);
            for pair in &pcf.classes {
                assert_near(
                    pair.curve.value[index],
                    g(pair.classes.each_ref().map(of_class)),
                    2e-6,
                );
            }
        }
    }
}

#[test]
fn measures_in_three_dimensions_match_the_sums_over_all_pairs() {
    let z: Vec<_> = white(Window::UNIT, 600, 5).xy().iter().map(|p| 5.0 * p[0] - 1.0).collect();
    let points = white(plot(), 600, 4).with_z(z.clone()).unwrap();
    let all: Vec<_> = points.xy().iter().zip(z).map(|(&[x, y], z)| [x, y, z]).collect();
    let (size, spacing) = ([7.5, 4.0, 5.0], (2f64.sqrt() * 150.0 / 600.0).cbrt());
    for boundary in BOUNDARIES {
        let mut options = options(boundary);
        (options.radii, options.z_range) = (Some(vec![1.1]), Some([-1.0, 4.0]));
        let found = Analysis::new(std::slice::from_ref(&points), &options, &Silent).unwrap();
        let k = over_pairs([&all; 2], size, boundary, |d| f64::from(d <= 1.1));
        assert_near(found.ripley_k.unwrap().value[0], k, 1e-10);
        let g = over_pairs([&all; 2], size, boundary, gaussian(1.1, 0.25 * spacing))
            / (4.0 * PI * 1.21);
        assert_near(found.pcf.unwrap().all.value[0], g, 1e-6);
        assert_near(
            found.spatial.mean_distance,
            nearest(&all, size, boundary).sum::<f64>() / 600.0 / spacing,
            1e-12,
        );
        assert_eq!(found.star_discrepancy, None);
    }
}

fn nearest<const D: usize>(
    all: &[[f64; D]],
    size: [f64; D],
    boundary: Boundary,
) -> impl Iterator<Item = f64> {
    all.iter().map(move |a| {
        let others = all.iter().filter(|b| a != *b);
        others.map(|b| length(offset(*a, *b, size, boundary))).fold(f64::INFINITY, f64::min)
    })
}

#[test]
fn voronoi_measures_match_a_search_from_every_pixel() {
    let (points, size, spacing) =
        (white(plot(), 40, 6), plot().size(), plot().hexagonal_spacing(40));
    for boundary in BOUNDARIES {
        let (mut areas, mut farthest) = ([0.0; 40], 0f64);
        for (column, row) in (0..750).flat_map(|column| (0..400).map(move |row| (column, row))) {
            let pixel = [-2.995 + 0.01 * f64::from(column), 10.005 + 0.01 * f64::from(row)];
            let distances = points.xy().iter().map(|&p| length(offset(pixel, p, size, boundary)));
            let (owner, distance) =
                distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
            areas[owner] += 1.0 / 300_000.0;
            farthest = farthest.max(distance);
        }
        let energy = 40.0 * areas.iter().map(|area| (area - 1.0 / 40f64).powi(2)).sum::<f64>();
        let (found, nearest) =
            (Spatial::new(&points, boundary), || nearest(points.xy(), size, boundary));
        assert_near(found.min_distance, nearest().fold(f64::INFINITY, f64::min) / spacing, 1e-12);
        assert_near(found.mean_distance, nearest().sum::<f64>() / 40.0 / spacing, 1e-12);
        assert_near(found.coverage_radius, farthest / spacing, 0.0071 / spacing);
        assert_near(found.ccvt_energy, energy, 1e-3);
        assert_near(found.voronoi_area_deviation, energy.sqrt(), 1e-3);
    }
}
