//! Examples that have a direction.

use std::f64::consts::TAU;

use super::*;
use crate::common::Scratch;

/// Rows 5 apart in a square of 100, with uneven steps along them.
fn scratch_with_rows() -> Scratch {
    let (scratch, mut random, mut csv) = (Scratch::new(), unit_random(4), String::from("x,y\n"));
    for row in 0..20 {
        let mut x = 2.0 * random();
        while x < 100.0 {
            csv += &format!("{x},{}\n", 5.0 * f64::from(row) + 2.0 + random());
            x += 1.2 + 1.6 * random();
        }
    }
    scratch.write("rows.csv", csv);
    scratch
}

/// 1 if all points lie on straight rows 5 apart, and 0 if they take no notice of them.
fn straightness(points: &[[f64; 2]]) -> f64 {
    let sum = |wave: fn(f64) -> f64| points.iter().map(|[_, y]| wave(TAU * y / 5.0)).sum::<f64>();
    sum(f64::sin).hypot(sum(f64::cos)) / points.len() as f64
}

const SYNTH: &str = "synth --example rows.csv --example-window 0,0,100,100";

#[test]
fn rows_stay_straight_on_both_back_ends() {
    let scratch = scratch_with_rows();
    for backend in ["cpu", "gpu"] {
        let run = scratch.run(&format!("{SYNTH} --directional --size 150x100 --backend {backend}"));
        if backend == "gpu" && run.status != 0 && run.stderr.contains("GPU") {
            return crate::common::skip("there is no GPU");
        }
        let found = straightness(&crate::common::parse_points(&run.stdout));
        assert!(
            run.status == 0 && found > 0.88 && !run.stderr.contains("warning"),
            "{found}: {}",
            run.stderr
        );
    }
}

#[test]
fn no_two_points_stand_side_by_side_in_a_row() {
    // In the example, steps along a row are at least 1.2.
    let points = scratch_with_rows().points(&format!("{SYNTH} --directional"));
    let is_beside = |a: &[f64; 2], b: &[f64; 2]| {
        a != b && (a[0] - b[0]).abs() < 0.7 && (a[1] - b[1]).abs() < 2.5
    };
    assert_eq!(points.iter().filter(|a| points.iter().any(|b| is_beside(a, b))).count(), 0);
}

#[test]
fn classes_keep_their_own_rows_on_both_back_ends() {
    let scratch = scratch_with_rows();
    let label =
        |[x, y]: [f64; 2]| format!("{x},{y},{}\n", ["vine", "olive"][(y / 5.0) as usize % 2]);
    let rows = crate::common::parse_points(&scratch.read("rows.csv"));
    scratch.write(
        "rows.csv",
        "x,y,class\n".to_owned() + &String::from_iter(rows.into_iter().map(label)),
    );
    for backend in ["cpu", "gpu"] {
        let run = scratch.run(&format!("{SYNTH} --directional --size 80x120 --backend {backend}"));
        if backend == "gpu" && run.status != 0 && run.stderr.contains("GPU") {
            return crate::common::skip("there is no GPU");
        }
        assert!(run.status == 0 && !run.stderr.contains("warning"), "{}", run.stderr);
        // For even and odd rows, the points that are vines and those that are not.
        let (mut counts, mut points) = ([[0; 2]; 2], Vec::new());
        for line in std::str::from_utf8(&run.stdout).unwrap().lines().skip(1) {
            let [x, y] = [0, 1].map(|k| line.split(',').nth(k).unwrap().parse::<f64>().unwrap());
            counts[(y / 5.0) as usize % 2][usize::from(line.ends_with("vine"))] += 1;
            points.push([x, y]);
        }
        let strays = (counts[0][0] + counts[1][1]).min(counts[0][1] + counts[1][0]);
        assert!(strays < 10 && straightness(&points) > 0.88, "{counts:?}");
    }
}

#[test]
fn a_lost_direction_gets_a_note() {
    let scratch = scratch_with_rows();
    assert!(scratch.run(&format!("{SYNTH} -n 100")).stderr.contains("loses without --directional"));
    scratch.ok("optimize --method darts -o even.csv");
    assert!(!scratch.run("synth --example even.csv -n 100").stderr.contains("direction"));
    scratch.refuses(&format!("{SYNTH} --directional --sphere"), 2, "output in the plane");
}

#[test]
fn slanted_pairs_keep_their_slant() {
    let (scratch, mut random) = (Scratch::new(), unit_random(5));
    let pair = |_| {
        let [x, y] = [random(), random()];
        format!("{x},{y}\n{},{}\n", (x + 0.02).fract(), (y + 0.02).fract())
    };
    scratch.write("pairs.csv", "x,y\n".to_owned() + &String::from_iter((0..400).map(pair)));
    let points = scratch.points("synth --example pairs.csv --example-torus --directional");
    let pairs_at = |dy: f64| {
        let is_at =
            |a: &[f64; 2], b: &[f64; 2]| (b[0] - a[0] - 0.02).hypot(b[1] - a[1] - dy) < 0.008;
        points.iter().filter(|a| points.iter().any(|b| is_at(a, b))).count()
    };
    assert!(pairs_at(0.02) > 2 * pairs_at(-0.02), "{} and {}", pairs_at(0.02), pairs_at(-0.02));
}
