//! Input on which geometric code tends to hang or panic.

use quickcheck::{Arbitrary, Gen};

use super::*;

#[track_caller]
fn check_distinct_and_inside(points: &PointSet, what: &str) {
    let max = points.window().max();
    assert!(points.xy().iter().all(|point| point[0] < max[0] && point[1] < max[1]), "{what}");
    let mut sorted = points.xy().to_vec();
    sorted.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert!(sorted.windows(2).all(|pair| pair[0] != pair[1]), "{what}: duplicates");
}

#[test]
fn duplicates_lines_and_grids_are_spread() {
    let steps = || (0..100).map(|step| f64::from(step) / 99.0);
    let starts = [
        ("one place", vec![[0.5; 2]; 100]),
        ("pairs", white(50, 7).xy().repeat(2)),
        ("edge", steps().map(|at| [at, 1.0]).collect()),
        ("diagonal", steps().map(|at| [at, at]).collect()),
        ("grid", (0..100).map(|k| [f64::from(k % 10) / 9.0, f64::from(k / 10) / 9.0]).collect()),
    ];
    for (name, xy) in starts {
        for method in METHODS.into_iter().filter(|&method| method != Method::Darts) {
            for options in [method.into(), bounded(method)] {
                let points = run(&unit(xy.clone()), 100, &options).points;
                check_distinct_and_inside(&points, &format!("{method} from {name}"));
                let least = Spatial::new(&points, options.boundary).min_distance.unwrap();
                assert!(least > 0.6, "{method} from {name}, {:?}: {least}", options.boundary);
            }
        }
        for method in [Method::Fpo, Method::Ccvt, Method::Lloyd, Method::Darts] {
            let mut options = OptimizeOptions::from(method);
            options.fixed = 100;
            let points = make(&unit(xy.clone()), 150, &options);
            assert_eq!(points.xy()[..100], xy);
            check_distinct_and_inside(&unit(points.xy()[100..].to_vec()), name);
        }
    }
}

#[test]
fn a_few_points_in_any_window() {
    for size in [[1.0, 1.0], [1000.0, 0.001], [1e-150, 1e100]] {
        let window = Window::new([0.0; 2], size).unwrap();
        for method in METHODS {
            for count in [0, 1, 2, 3, 40] {
                for options in [method.into(), bounded(method)] {
                    let what = format!("{method}, {count} in {window}");
                    check_distinct_and_inside(&run(window, count, &options).points, &what);
                }
            }
        }
    }
}

#[test]
fn two_points_on_a_torus_end_up_opposite() {
    for method in [Method::Gaussian, Method::Fpo] {
        let points = make(Window::UNIT, 2, &method.into());
        assert!(clearance(&points.xy()[..1], points.xy()[1]) > 0.66, "{method}");
    }
}

#[test]
fn arbitrary_lattice_points_give_a_valid_result() {
    let mut source = Gen::from_size_and_seed(30, 5);
    for case in 0..120 {
        let cells = Vec::<(u8, u8)>::arbitrary(&mut source);
        let height = f64::from(1 + u8::arbitrary(&mut source) % 40);
        let xy = cells.iter().map(|&(x, y)| [f64::from(x % 5), f64::from(y % 5) / 4.0 * height]);
        let window = Window::new([0.0; 2], [4.0, height]).unwrap();
        let start = PointSet::new(window, xy.collect()).unwrap();
        let method = METHODS[case % 5];
        let mut options = if case % 2 == 0 { method.into() } else { bounded(method) };
        options.iterations = Some(30);
        let points = run(&start, start.len() + case % 3, &options).points;
        check_distinct_and_inside(&points, &format!("{method} from {start:?}"));
    }
}
