//! Fixed points, disallowed regions and densities.

use bluetile::DensityMap;

use super::*;

const CONSTRAINED: [Method; 4] = [Method::Fpo, Method::Ccvt, Method::Lloyd, Method::Darts];

/// As for a corner tile: the frame of one set stays, and the inside is made anew.
#[test]
fn a_fixed_frame_gets_a_new_interior() {
    let frame = |point: [f64; 2]| point.iter().any(|at| !(0.06..0.94).contains(at));
    for (method, least) in CONSTRAINED.into_iter().zip([0.91, 0.6, 0.6, 0.7]) {
        let whole = make(Window::UNIT, 256, &method.into());
        let kept = unit(whole.xy().iter().copied().filter(|&point| frame(point)).collect());
        let mut options = OptimizeOptions::from(method);
        (options.fixed, options.seed) = (kept.len(), 1);
        options.disallowed = Some(&frame);
        let tile = make(&kept, 256, &options);
        let (fixed, free) = tile.xy().split_at(kept.len());
        assert_eq!(fixed, kept.xy());
        assert!(!free.iter().copied().any(frame), "{method}");
        assert!(row(&tile)[0] >= least, "{method}: {:?}", row(&tile));
    }
}

#[test]
fn points_leave_a_disallowed_region_and_do_not_crowd_its_edge() {
    let distance = |[x, y]: [f64; 2]| (x - 0.5).hypot(y - 0.5);
    let pond = |point| distance(point) < 0.35;
    for method in [Method::Fpo, Method::Ccvt, Method::Lloyd] {
        let mut options = OptimizeOptions::from(method);
        options.disallowed = Some(&pond);
        let points = make(&white(1000, 5), 1000, &options);
        assert!(!points.xy().iter().copied().any(pond), "{method}");
        let shore = points.xy().iter().filter(|&&point| distance(point) < 0.45).count() as f64;
        let share = 0.08 * std::f64::consts::PI / (1.0 - 0.1225 * std::f64::consts::PI);
        assert!((shore / 1000.0 / share - 1.0).abs() < 0.1, "{method}: {shore}");
    }
}

#[test]
fn a_small_allowed_patch_takes_all_the_points_and_none_is_an_error() {
    let elsewhere = |[x, y]: [f64; 2]| x > 0.05 || y > 0.05;
    for method in CONSTRAINED {
        let mut options = bounded(method);
        options.disallowed = Some(&elsewhere);
        assert!(!make(Window::UNIT, 50, &options).xy().iter().copied().any(elsewhere), "{method}");
        options.disallowed = Some(&|_| true);
        let error = optimize(Window::UNIT, Amount::Count(50), &options, &Silent).unwrap_err();
        assert!(error.to_string().contains("leaves too little"), "{error}");
    }
}

#[test]
fn points_follow_a_density_and_keep_off_white() {
    // A ramp in 8 steps, over a row with white squares.
    let blocks = [1, 2, 3, 4, 5, 6, 7, 8, 8, 0, 0, 4, 0, 1, 8, 0].map(|weight| weight as f32);
    let fine =
        (0..400 * 100).map(|pixel| blocks[pixel / 400 / 50 * 8 + pixel % 400 / 50]).collect();
    let maps = [DensityMap::new([8, 2], blocks.to_vec()), DensityMap::new([400, 100], fine)];
    let window = Window::new([10.0, 20.0], [18.0, 22.0]).unwrap();
    for method in [Method::Gaussian, Method::Ccvt] {
        for (map, mut options) in maps.iter().zip([method.into(), bounded(method)]) {
            options.density = map.as_ref().ok();
            let points = make(window, 57 * 60, &options);
            let mut counts = [0.0; 16];
            for &[x, y] in points.xy() {
                counts[(y - 20.0) as usize * 8 + (x - 10.0) as usize] += 1.0;
            }
            for (count, weight) in counts.into_iter().zip(blocks) {
                let miss = (count - 60.0 * weight).abs();
                assert!(miss <= (60.0 * weight).sqrt(), "{method}: {counts:?}");
            }
            // In the spacing of the darkest block.
            let least = Spatial::new(&points, options.boundary).min_distance.unwrap()
                * (128.0f64 / 57.0).sqrt();
            assert!(least > 0.6, "{method}: {least}");
        }
    }
}

#[test]
fn a_callers_points_move_to_the_ink() {
    let mut speck = vec![0.0; 200 * 200];
    (speck[20 * 200 + 30], speck[150 * 200 + 170]) = (1.0, 1.0);
    let map = DensityMap::new([200, 200], speck).unwrap();
    for method in [Method::Gaussian, Method::Ccvt] {
        let mut options = bounded(method);
        options.density = Some(&map);
        for count in [1, 3, 200] {
            let points = make(&white(count, 6), count, &options);
            assert!(points.xy().iter().all(|&point| map.at(point) > 0.0), "{method}");
            let first = points.xy().iter().filter(|point| point[0] < 0.5).count();
            assert!(first.abs_diff(count / 2) <= 1 + count / 20, "{method}: {first} of {count}");
        }
    }
}
