//! The sphere, boxes and point clouds.

use std::f64::consts::PI;

use super::*;
use crate::common::Scratch;

#[test]
fn the_sphere_is_covered_evenly() {
    let points = csv_positions(&Scratch::new().ok("optimize --sphere 2 -n 2000"));
    assert!(points.iter().all(|[x, y, z]| (x * x + y * y + z * z - 4.0).abs() < 1e-12));
    let found = quality(&points, 16.0 * PI);
    assert!(points.len() == 2000 && found[0] >= 0.84 && found[1] >= 0.87, "{found:?}");
}

#[test]
fn a_box_is_filled_evenly() {
    let spacing = (2f64.sqrt() * 3.0 / 2000.0).cbrt();
    for (edges, period) in [("--torus", [2.0, 1.0, 1.5]), ("--bounded", NO_PERIOD)] {
        let points = csv_positions(
            &Scratch::new().ok(&format!("optimize --size 2x1 --depth 1.5 -n 2000 {edges}")),
        );
        let found = distances(&points, period).map(|distance| distance / spacing);
        assert!(points.len() == 2000 && found[0] >= 0.84 && found[1] >= 0.87, "{edges}: {found:?}");
        let is_inner = |point: &&Point| {
            point.iter().zip([2.0, 1.0, 1.5]).all(|(&at, side)| at.min(side - at) > 2.0 * spacing)
        };
        let core: f64 = [2.0, 1.0, 1.5].iter().map(|side| 1.0 - 4.0 * spacing / side).product();
        let outer = 2000 - points.iter().filter(is_inner).count();
        assert!((outer as f64 / (2000.0 * (1.0 - core)) - 1.0).abs() < 0.07);
    }
}

#[test]
fn few_points_and_radii_work_in_space() {
    let scratch = Scratch::new();
    for (domain, period) in [("--sphere", NO_PERIOD), ("--dimensions 3", [1.0; 3])] {
        for method in ["gaussian", "darts"] {
            let run = |amount: &str| {
                csv_positions(&scratch.ok(&format!("optimize {domain} --method {method} {amount}")))
            };
            assert_eq!([0, 1, 2, 17].map(|count| run(&format!("-n {count}")).len()), [0, 1, 2, 17]);
            let points = run("--radius 0.3");
            assert!(points.len() > 20 && distances(&points, period)[0] >= 0.3);
            assert_eq!(run("--radius 9").len(), 1);
        }
    }
}

#[test]
fn a_cloud_is_ranked_and_divided_in_space() {
    let (scratch, mut random) = (Scratch::new(), unit_random(2));
    let row = |_| format!("{},{},{}\n", random(), random(), 3.0 * random());
    scratch.write(
        "cloud.csv",
        "x,y,z\n".to_owned() + &String::from_iter((0..500).map(row)) + "0.5,0.5,1\n0.5,0.5,1\n",
    );
    assert!(scratch.run("points rank cloud.csv").stderr.contains("--dimensions 3"));
    let ranked = csv_positions(&scratch.ok("points rank cloud.csv --bounded --dimensions 3"));
    let apart = |a: &Point, b: &Point| (0..3).map(|k| (a[k] - b[k]).powi(2)).sum::<f64>();
    let mut gaps = vec![f64::INFINITY; ranked.len()];
    for (rank, point) in ranked.iter().enumerate() {
        assert!(rank < 2 || gaps[rank..].iter().all(|&gap| gap <= gaps[rank] * (1.0 + 1e-6)));
        gaps.iter_mut().zip(&ranked).for_each(|(gap, other)| *gap = gap.min(apart(point, other)));
    }
    assert_eq!((ranked.len(), ranked[501]), (502, [0.5, 0.5, 1.0]));
    let spread = |flags: &str| {
        let rows =
            rows(&scratch.ok(&format!("points partition cloud.csv --parts 4 --bounded {flags}")));
        distances(
            &Vec::from_iter(
                rows.iter().filter(|row| row[3] == 0.0).map(|row| [row[0], row[1], row[2]]),
            ),
            NO_PERIOD,
        )[1]
    };
    assert!(spread("--dimensions 3") > 1.1 * spread(""));
}
