//! Synthesis around points that stay where they are.

use super::regions::{depth, rings, scratch_with_field};
use super::*;
use crate::common::{Scratch, parse_points, skip};

fn in_space(points: &[[f64; 2]]) -> Vec<Point> {
    points.iter().map(|&[x, y]| [x, y, 0.0]).collect()
}

#[test]
fn a_plot_is_extended_evenly_on_both_back_ends() {
    let scratch = Scratch::new();
    scratch.ok("optimize --method darts -n 400 --size 20x20 -o plot.csv");
    let plot = parse_points(&scratch.read("plot.csv"));
    for (target, backend, least) in [
        ("--example plot.csv --example-window 0,0,20,20 --example-torus", "cpu", 0.8),
        ("--spectrum blue -n 1200 --min-distance 0.6", "cpu", 0.6),
        ("--spectrum blue -n 1200 --min-distance 0.6", "gpu", 0.6),
    ] {
        let run = scratch.run(&format!(
            "synth {target} --start plot.csv --fixed --size 60x20 --backend {backend}"
        ));
        if backend == "gpu" && run.status != 0 && run.stderr.contains("GPU") {
            return skip("there is no GPU");
        }
        assert_eq!(run.status, 0, "{target}: {}", run.stderr);
        let points = parse_points(&run.stdout);
        assert_eq!((points.len(), &points[..400]), (1200, &plot[..]));
        assert!(distances(&in_space(&points), [60.0, 20.0, f64::INFINITY])[0] >= least, "{target}");
        for third in 0..3 {
            let count = points.iter().filter(|[x, _]| (x / 20.0) as u32 == third).count();
            assert!(count.abs_diff(400) <= 24, "{target}: {count} in third {third}");
        }
    }
}

#[test]
fn fixed_points_keep_their_places_and_classes_in_a_region() {
    let scratch = scratch_with_field();
    scratch.ok("optimize --method darts --classes oak:0.04,elm:0.04 -n 300 -o example.csv");
    // The first two are far closer than the example allows, and the third is on the border.
    let wells = "500060.0,6000020.0,elm\n500060.1,6000020.0,elm\n500000.0,6000000.0,oak\n";
    scratch.write("wells.csv", format!("x,y,class\n{wells}500010,6000040,oak\n"));
    let job = "synth --example example.csv --region field.wkt --start wells.csv";
    let csv =
        String::from_utf8(scratch.ok(&format!("{job} --fixed 3 -n 400 --min-distance 2"))).unwrap();
    assert!(csv.starts_with(&format!("x,y,class\n{wells}")) && !csv.contains("500010.0,"));
    assert_eq!(csv.matches("oak").count(), 200);
    let row = |line: &str| [0, 1].map(|k| line.split(',').nth(k).unwrap().parse().unwrap());
    let points = Vec::from_iter(csv.lines().skip(2).map(row));
    assert!(points.iter().all(|&point| depth(&rings(), point) > -1e-6));
    assert!(points.len() == 399 && distances(&in_space(&points), NO_PERIOD)[0] > 1.9);
    scratch.write("ash.csv", "x,y,class\n500060,6000020,ash\n");
    for (flags, status, cause) in [
        ("wells.csv --fixed 5", 2, "cannot fix 5 of 4"),
        ("wells.csv --fixed -n 3", 2, "fewer than the 4"),
        ("ash.csv --fixed -n 50", 1, "ash is not among the example's"),
    ] {
        scratch.refuses(&format!("{} -o out.csv", job.replace("wells.csv", flags)), status, cause);
    }
}
