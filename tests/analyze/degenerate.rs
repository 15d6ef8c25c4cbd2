//! Sets that break naive geometry. Each gets right answers, or a reason.

use bluetile::analyze::{Analysis, Integrand, Measure, Report, ReportFormat};
use bluetile::{Boundary, PointSet, Silent, Window};
use quickcheck::{Gen, QuickCheck};
use serde_json::Value;

use super::{BOUNDARIES, assert_near, csv, json, number, options, white};
use crate::common::Scratch;

/// JSON has no NaN, which would show as a null within a curve, or as a null with no note.
#[track_caller]
fn assert_explained(found: &Value) {
    let notes = found["notes"].to_string();
    for (key, value) in found.as_object().unwrap() {
        let word = match key.as_str() {
            "min_distance" | "mean_distance" => "distances",
            "effective_nyquist" => "Nyquist",
            "low_band_power" => "low-band",
            "ripley_k" | "ripley_l" => "Ripley",
            "radial_distribution" => "radial distribution",
            "radial_power" | "anisotropy" => "spectrum",
            "pcf" => "pair correlation",
            key => key.split('_').next().unwrap(),
        };
        let is_of_pairs = [
            "Ripley",
            "pair correlation",
            "irregularity",
            "radial distribution",
            "nearest",
            "empty",
        ]
        .contains(&word);
        let explained = notes.contains(word) || (is_of_pairs && notes.contains("pair statistics"));
        assert!(
            if value.is_null() { explained } else { !value.to_string().contains("null") },
            "{key}: {value}, {notes}"
        );
    }
}

fn analyse(window: Window, xy: Vec<[f64; 2]>, boundary: Boundary) -> (Analysis, Report) {
    let (sets, mut options) = ([PointSet::new(window, xy).unwrap()], options(boundary));
    options.integrands = vec![Integrand::Disk];
    let (analysis, mut report) =
        (Analysis::new(&sets, &options, &Silent).unwrap(), Report::default());
    report.add("points", sets[0].clone(), analysis.clone());
    assert_explained(&serde_json::from_str(&report.to_json()).unwrap());
    (analysis, report)
}

#[test]
fn one_to_three_points() {
    let spacing = |count| Window::UNIT.hexagonal_spacing(count);
    for boundary in BOUNDARIES {
        let (one, report) = analyse(Window::UNIT, vec![[0.5, 0.5]], boundary);
        assert_eq!((one.spatial.min_distance, one.star_discrepancy), (None, Some(0.75)));
        assert_near(one.spatial.coverage_radius, 0.5f64.sqrt() / spacing(1), 1e-12);
        report.write(Vec::new(), ReportFormat::Png).unwrap();
        let gap = if boundary == Boundary::Torus { 0.2 } else { 0.8 };
        let two = analyse(Window::UNIT, vec![[0.1, 0.5], [0.9, 0.5]], boundary).0;
        assert_near(two.spatial.min_distance, gap / spacing(2), 1e-12);
        let three = analyse(Window::UNIT, vec![[0.1, 0.5], [0.9, 0.5], [0.1, 0.6]], boundary).0;
        assert_near(three.spatial.mean_distance, (0.2 + gap) / 3.0 / spacing(3), 1e-12);
    }
}

#[test]
fn duplicates_and_collinear_points() {
    let spacing = Window::UNIT.hexagonal_spacing(100);
    for boundary in BOUNDARIES {
        let pile = analyse(Window::UNIT, vec![[0.5, 0.5]; 100], boundary).0;
        assert_eq!(pile.spatial.mean_distance, Some(0.0));
        assert_near(pile.low_band_power(), 100.0, 1e-7);
        assert_near(pile.ripley_k.unwrap().value[0], 1.0, 1e-12);
        let row = (0..100).map(|i| [0.005 + 0.01 * f64::from(i), 0.5]).collect();
        let line = analyse(Window::UNIT, row, boundary).0.spatial;
        assert_near(line.mean_distance, 0.01 / spacing, 1e-12);
        assert_near(line.coverage_radius, 0.5f64.hypot(0.005) / spacing, 1e-9);
        assert_near(line.voronoi_area_deviation, 0.0, 1e-9);
    }
}

#[test]
fn a_dense_cluster_is_measured_or_called_too_costly() {
    let cluster =
        |count| white(Window::new([0.5; 2], [0.500_001; 2]).unwrap(), count, 1).xy().to_vec();
    let small = analyse(Window::UNIT, cluster(1000), Boundary::Bounded).0;
    assert_near(small.ripley_k.unwrap().value[0], 1.0, 1e-5);
    let sets = [PointSet::new(Window::UNIT, cluster(140_000)).unwrap()];
    let mut options = options(Boundary::Torus);
    options.max_frequency = 0.5;
    let large = Analysis::new(&sets, &options, &Silent).unwrap();
    assert!(large.pcf.is_none() && large.aliasing.is_none());
    assert!(
        large
            .notes
            .iter()
            .any(|note| note.contains("pair correlation") && note.contains("too costly"))
    );
    assert_near(large.star_discrepancy, 0.75, 1e-5);
}

#[test]
fn survey_coordinates_give_the_result_of_small_ones() {
    let scratch = Scratch::new();
    let near: Vec<_> = white(Window::UNIT, 300, 2)
        .xy()
        .iter()
        .map(|p| p.map(|at| (at * 400.0).round() / 4.0))
        .collect();
    scratch.write("near.csv", csv(&near));
    scratch.write(
        "far.csv",
        csv(&near.iter().map(|[x, y]| [x + 500_000.25, y + 4_649_776.5]).collect::<Vec<_>>()),
    );
    let found = json(&scratch, "far.csv --window 500000.25,4649776.5,500100.25,4649876.5");
    assert_eq!(found, json(&scratch, "near.csv --size 100x100"));
    assert!(number(&found["mean_distance"]) > 0.4);
}

#[test]
fn no_small_set_in_any_window_gives_a_panic_or_an_unexplained_gap() {
    fn property(first: (u8, u8), rest: Vec<(u8, u8)>, shape: (u8, u8), torus: bool) {
        let size = [shape.0, shape.1]
            .map(|pick| [1.0, 3.0, 1e-3, 1e7, 1e-60, 1e90][usize::from(pick % 6)]);
        let place =
            |(x, y): (u8, u8)| [f64::from(x % 9) / 8.0 * size[0], f64::from(y % 9) / 8.0 * size[1]];
        let xy = rest.into_iter().chain([first]).map(place).collect();
        let window = Window::new([0.0; 2], size).unwrap();
        let (analysis, report) = analyse(window, xy, BOUNDARIES[usize::from(torus)]);
        if (analysis.count as usize).is_multiple_of(8) {
            let mut page = Vec::new();
            report.write(&mut page, ReportFormat::Html).unwrap();
            let page = String::from_utf8(page).unwrap();
            assert!(!page.lines().any(|line| !line.starts_with("<image") && line.contains("NaN")));
        }
    }
    let property = property as fn(_, _, _, _);
    QuickCheck::new().rng(Gen::from_size_and_seed(40, 1)).tests(120).quickcheck(property);
}

#[test]
fn tight_clusters_skip_their_pairs_unless_a_measure_is_named() {
    let spots = white(Window::new([0.0; 2], [1e-3; 2]).unwrap(), 12_000, 1);
    let place =
        |(index, [x, y]): (usize, &[f64; 2])| [x + 0.25 + 0.5 * (index % 2) as f64, y + 0.5];
    let xy: Vec<_> = spots.xy().iter().enumerate().map(place).collect();
    let skipped = analyse(Window::UNIT, xy.clone(), Boundary::Torus).0;
    assert!(skipped.ripley_k.is_none() && skipped.nearest_neighbour_g.is_some());
    assert!(skipped.notes.iter().any(|note| note.contains("unless named in `measures`")));
    let mut options = options(Boundary::Torus);
    options.measures = Some(vec![Measure::RipleyK, Measure::MeanDistance]);
    let named = super::analyse(&PointSet::new(Window::UNIT, xy).unwrap(), &options);
    assert_near(named.ripley_k.unwrap().value[20], 0.5, 1e-4);
    assert_near(named.spatial.mean_distance, skipped.spatial.mean_distance.unwrap(), 1e-9);
}

#[test]
fn many_points_on_a_hair_of_a_torus_do_not_circle_it_for_ever() {
    let xy = white(Window::UNIT, 9000, 1).xy().iter().map(|[x, y]| [*x, y * 1e-30]).collect();
    let points = PointSet::new(Window::new([0.0; 2], [1.0, 1e-30]).unwrap(), xy).unwrap();
    let mut options = options(Boundary::Torus);
    assert!(super::analyse(&points, &options).ripley_k.is_none());
    options.radii = Some(vec![1e-31]);
    assert_eq!(super::analyse(&points, &options).empty_space_f.unwrap().value, [0.0]);
}
