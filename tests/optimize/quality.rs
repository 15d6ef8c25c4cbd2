//! What each method reaches with 4,096 points, beside the publications' tables.

use bluetile::Backend;
use bluetile::analyze::Periodogram;
use bluetile::optimize::FpoSearch;

use super::*;

fn low_band(points: &PointSet) -> f64 {
    Periodogram::new(points, 1.0).unwrap().low_band_power().unwrap()
}

fn check_gaussian(points: &PointSet) {
    let ([min, mean, bonds], low) = (row(points), low_band(points));
    assert!(
        min >= 0.82 && mean >= 0.86 && bonds <= 0.5 && low <= 1e-6,
        "{min} {mean} {bonds} {low}"
    );
}

#[test]
fn gaussian_empties_the_low_band_from_any_start() {
    check_gaussian(&make(Window::UNIT, 4096, &OptimizeOptions::default()));
    check_gaussian(&make(&white(4096, 1), 4096, &OptimizeOptions::default()));
    check_gaussian(&make(&unit(vec![[0.3, 0.3]; 4096]), 4096, &OptimizeOptions::default()));
}

#[test]
fn gaussian_is_as_good_on_the_gpu() {
    if bluetile::backend::gpu_for_test("gaussian on the GPU") {
        let mut options = OptimizeOptions::default();
        options.backend = Backend::Gpu;
        check_gaussian(&make(Window::UNIT, 1024, &options));
    }
}

#[test]
fn every_search_of_fpo_reaches_the_authors_distance() {
    for search in [FpoSearch::Global, FpoSearch::Local, FpoSearch::Hybrid] {
        let mut options = OptimizeOptions::from(Method::Fpo);
        options.search = Some(search);
        for points in [make(Window::UNIT, 4096, &options), make(&white(4096, 2), 4096, &options)] {
            let [min, _, bonds] = row(&points);
            assert!(min >= 0.925 && bonds <= 0.45, "{search:?}: {min} {bonds}");
        }
    }
}

#[test]
fn one_global_sweep_empties_a_cluster_and_a_local_one_does_not() {
    let cluster = unit(white(500, 3).xy().iter().map(|point| point.map(|at| 0.01 * at)).collect());
    let [global, local] = [FpoSearch::Global, FpoSearch::Local].map(|search| {
        let mut options = OptimizeOptions::from(Method::Fpo);
        (options.search, options.iterations) = (Some(search), Some(1));
        row(&make(&cluster, 500, &options))[0]
    });
    assert!(global > 0.65 && local < 0.3, "{global} {local}");
}

#[test]
fn ccvt_has_equal_cells_and_stays_irregular() {
    let options = Method::Ccvt.into();
    for points in [make(Window::UNIT, 4096, &options), make(&white(4096, 4), 4096, &options)] {
        let ([min, mean, bonds], low) = (row(&points), low_band(&points));
        assert!(min >= 0.7 && mean >= 0.855 && bonds <= 0.55, "{min} {mean} {bonds}");
        assert!(low <= 2.5e-3, "{low}");
        // Schlömer's Table 4.2 has 1.49e-3.
        assert!(Spatial::new(&points, Boundary::Torus).ccvt_energy.unwrap() < 2e-3);
    }
}

#[test]
fn push_pull_meets_the_default_and_table_6_1() {
    for radii in [None, Some([0.8, 0.63]), Some([0.9, 0.65])] {
        let mut options = OptimizeOptions::from(Method::PushPull);
        options.conflict_radius = radii.map(|radii| radii[0]);
        options.coverage_radius = radii.map(|radii| radii[1]);
        let spatial = Spatial::new(&make(Window::UNIT, 4096, &options), Boundary::Torus);
        let [conflict, coverage] = radii.unwrap_or([0.85, 0.67]);
        assert!(spatial.min_distance.unwrap() >= conflict, "{spatial:?}");
        assert!(spatial.coverage_radius.unwrap() <= coverage, "{spatial:?}");
        assert!(spatial.voronoi_area_deviation.unwrap() <= 0.0386, "{spatial:?}");
        assert!(spatial.bond_order.unwrap() <= 0.55, "{spatial:?}");
    }
}

#[test]
fn push_pull_meets_a_tight_capacity() {
    let mut options = OptimizeOptions::from(Method::PushPull);
    options.capacity = Some(0.01);
    let spatial = Spatial::new(&make(Window::UNIT, 1024, &options), Boundary::Torus);
    assert!(spatial.voronoi_area_deviation.unwrap() <= 0.01);
}

#[test]
fn darts_and_lloyd_match_table_4_1() {
    let rows =
        [(Method::Darts, [0.75, 0.805, 0.367], 0.02), (Method::Lloyd, [0.795, 0.939, 0.804], 0.08)];
    for (method, published, tolerance) in rows {
        let found = row(&make(Window::UNIT, 4096, &method.into()));
        assert!(
            (0..3).all(|k| (found[k] - published[k]).abs() <= tolerance),
            "{method}: {found:?}"
        );
    }
}

#[test]
fn darts_by_radius_leave_no_gap() {
    let window = Window::new([500000.25, 4649776.5], [500130.25, 4649846.5]).unwrap();
    for options in [Method::Darts.into(), bounded(Method::Darts)] {
        let points = optimize(window, Amount::Radius(1.25), &options, &Silent).unwrap().points;
        let spatial = Spatial::new(&points, options.boundary);
        let spacing = window.hexagonal_spacing(points.len() as u64);
        assert!(spatial.min_distance.unwrap() * spacing >= 1.25);
        assert!(spatial.coverage_radius.unwrap() * spacing <= 1.25 + 1e-6);
        // Random sequential adsorption of disks jams when they cover 0.547 of the plane.
        let covered = points.len() as f64 * std::f64::consts::PI * 0.625 * 0.625 / window.area();
        assert!(
            options.boundary == Boundary::Bounded || (covered - 0.547).abs() < 0.006,
            "{covered}"
        );
    }
}

#[test]
fn no_method_leaves_a_lattice_in_the_spectrum() {
    for method in METHODS {
        let points = make(Window::UNIT, 1024, &method.into());
        let spectrum = Periodogram::new(&points, 1.5).unwrap();
        let peaks = [[32, 0], [0, 32], [32, 32]].map(|at| spectrum.power(at).unwrap());
        assert!(peaks.iter().all(|&power| power < 25.0), "{method}: {peaks:?}");
    }
}

#[test]
fn the_border_of_a_bounded_window_is_as_dense_as_the_interior() {
    for method in METHODS {
        let points = make(Window::UNIT, 4096, &bounded(method));
        // The band fades out from 1 to 3 spacings, so that it does not cut through a row.
        let weight = |at: &f64| ((3.0 - 64.0 * at.min(1.0 - at)) / 2.0).clamp(0.0, 1.0);
        let density = points.xy().as_flattened().iter().map(weight).sum::<f64>() / (8.0 * 64.0);
        let tolerance = if method == Method::Darts { 0.04 } else { 0.02 };
        assert!((density - 1.0).abs() < tolerance, "{method}: {density}");
        assert!(Spatial::new(&points, Boundary::Bounded).min_distance.unwrap() > 0.7, "{method}");
    }
}

#[test]
fn a_rectangle_is_not_a_stretched_square() {
    let window = Window::new([-7.0, 100.0], [23.0, 103.0]).unwrap();
    for method in METHODS {
        assert!(row(&make(window, 777, &method.into()))[0] > 0.7, "{method}");
    }
}

#[test]
fn push_pull_meets_tough_targets_without_crystals() {
    let mut options = OptimizeOptions::from(Method::PushPull);
    (options.conflict_radius, options.coverage_radius) = (Some(0.92), Some(0.62));
    let [least, _, bond_order] = row(&make(Window::UNIT, 1024, &options));
    assert!(least >= 0.92 && bond_order <= 0.62, "{bond_order}");
}
