//! The maps from the square, against the closed-form areas of parts of their shapes.

use std::f32::consts::PI;

use bluetile_core::warp;

/// The share of a Fibonacci lattice over the unit square that passes `test`.
fn share(test: impl Fn([f32; 2]) -> bool) -> f32 {
    const COUNT: u64 = 121_393;
    let point = |i: u64| [i, i * 75_025 % COUNT].map(|k| (k as f32 + 0.5) / COUNT as f32);
    (0..COUNT).filter(|&i| test(point(i))).count() as f32 / COUNT as f32
}

#[track_caller]
fn assert_share(expected: f32, test: impl Fn([f32; 2]) -> bool) {
    let found = share(test);
    assert!((found - expected).abs() < 5e-4, "{found} instead of {expected}");
}

#[test]
fn areas_are_preserved() {
    for h in [0.1f32, 0.35, 0.8] {
        let segment = (h.acos() - h * (1.0 - h * h).sqrt()) / PI;
        for [a, b] in [[1.0, 0.0], [0.6, 0.8], [-0.28, -0.96]] {
            let beyond = |x: f32, y: f32| a * x + b * y > h;
            assert_share(segment, |p| matches!(warp::disk(p), [x, y] if beyond(x, y)));
            // Archimedes: a cap's area is in proportion to its height.
            let cap = (1.0 - h) / 2.0;
            assert_share(cap, |p| matches!(warp::hemisphere(p), [x, y, _] if beyond(x, y)));
            assert_share(cap, |p| matches!(warp::sphere(p), [x, y, _] if beyond(x, y)));
            assert_share(cap, |p| matches!(warp::sphere(p), [_, y, z] if beyond(y, z)));
            assert_share(cap, |p| matches!(warp::cone(p, -1.0), [x, _, z] if beyond(x, z)));
        }
        assert_share((1.0 - h) / 0.95, |p| warp::cone(p, 0.05)[2] > h);
        assert_share(1.0 - h, |p| warp::hemisphere(p)[2] > h);
        assert_share(1.0 - h * h, |p| warp::cosine_hemisphere(p)[2] > h);
        for corner in 0..3 {
            assert_share((1.0 - h) * (1.0 - h), |p| warp::triangle(p)[corner] > h);
        }
    }
}

#[test]
fn the_edges_and_the_centre_stay_on_the_shape() {
    for point in (0..81).map(|i| [(i % 9) as f32 / 8.0, (i / 9) as f32 / 8.0]) {
        let length = |v: &[f32]| v.iter().map(|c| c * c).sum::<f32>().sqrt();
        assert!(length(&warp::disk(point)) <= 1.0 + 1e-6);
        for direction in [warp::hemisphere(point), warp::cosine_hemisphere(point)] {
            assert!((length(&direction) - 1.0).abs() < 1e-6 && direction[2] >= 0.0);
        }
        assert!((length(&warp::sphere(point)) - 1.0).abs() < 1e-6);
        for cos_max in [-3.0, -1.0, 0.0, 0.999_99, 1.0, 1.5] {
            let direction = warp::cone(point, cos_max);
            assert!((length(&direction) - 1.0).abs() < 1e-6 && direction[2] >= cos_max.min(1.0));
        }
        let weights = warp::triangle(point);
        assert!(weights.iter().all(|&w| w >= 0.0) && weights.iter().sum::<f32>() == 1.0);
    }
}

#[test]
fn neighbours_in_the_square_stay_neighbours_on_the_sphere() {
    let at = |i: u32, j: u32| warp::sphere([i as f32 / 200.0, j as f32 / 200.0]);
    for (i, j) in (0..200 * 200).map(|n| (n % 200, n / 200)) {
        for other in [at(i + 1, j), at(i, j + 1)] {
            let squared: f32 = at(i, j).iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum();
            // With no distortion, a step would be √(4π) = 3.5 times as long.
            assert!((2.0..6.5).contains(&(200.0 * squared.sqrt())), "{squared} at {i},{j}");
        }
    }
}
