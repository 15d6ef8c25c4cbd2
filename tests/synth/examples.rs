//! Synthesis from examples and from pair correlation curves.

use std::f64::consts::PI;

use super::pattern::{Pattern, WOOD, draw, relative_rms, wood};
use crate::common::{Scratch, parse_points, reference_data};

/// The whole within 5%, each class and each two within 10%, with the shares and least distances.
#[track_caller]
fn check_match(name: &str, example: &Pattern, output: &Pattern) {
    let classes = example.class_names();
    assert_eq!(output.class_names(), classes);
    for &class in [""].iter().chain(&classes) {
        let (wanted, found) = (example.class(class), output.class(class));
        let error = relative_rms(&found.own_correlation(), &wanted.own_correlation());
        assert!(error < if class.is_empty() { 0.05 } else { 0.1 }, "{name} {class}: {error}");
        let due = (wanted.points.len() * output.points.len()) as f64 / example.points.len() as f64;
        assert!((found.points.len() as f64 - due).abs() < 1.0, "{name} {class}");
        assert!(found.min_distance(true) >= wanted.min_distance(false), "{name} {class}");
    }
    for (a, b) in
        classes.iter().flat_map(|a| classes.iter().map(move |b| (a, b))).filter(|(a, b)| a <= b)
    {
        let [wanted, found] = [example, output].map(|all| {
            let (first, second) = (all.class(a), all.class(b));
            first.correlation(if a == b { &first } else { &second }, all.hexagonal_spacing())
        });
        assert!(relative_rms(&found, &wanted) < 0.1, "{name}: {a} to {b}");
    }
}

fn measure(scratch: &Scratch, arguments: &str, key: &str) -> f64 {
    let json = scratch.ok(&format!("analyze {arguments} --json"));
    serde_json::from_slice::<serde_json::Value>(&json).unwrap()[key].as_f64().unwrap()
}

#[test]
fn field_surveys_are_matched_without_holes() {
    let surveys = [
        ("cells", [0.0, 0.0, 1.0, 1.0], 1.6),
        ("redwood", [0.0, -1.0, 1.0, 0.0], 4.0),
        ("amacrine", [0.0, 0.0, 1.60120845921, 1.0], 1.6),
        ("longleaf", [0.0, 0.0, 200.0, 200.0], 4.0),
        ("lansing", [0.0, 0.0, 1.0, 1.0], 2.5),
    ];
    for (name, [x0, y0, x1, y1], largest_hole) in surveys {
        let Some(path) = reference_data(&format!("patterns/{name}.csv")) else { return };
        let (scratch, csv) = (Scratch::new(), std::fs::read(path).unwrap());
        scratch.write("example.csv", &csv);
        let example = Pattern::parse(&csv, [x1 - x0, y1 - y0, 0.0], false);
        let window = format!("--example-window {x0},{y0},{x1},{y1}");
        scratch.ok(&format!("synth --example example.csv {window} -n 4000 -o out.csv"));
        let output = example.grown(&scratch.read("out.csv"));
        check_match(name, &example, &output);
        let [width, height, _] = output.size.map(|side| side * (1.0 + 1e-9));
        let torus = format!("out.csv --torus --window {x0},{y0},{},{}", x0 + width, y0 + height);
        let hole = measure(&scratch, &torus, "coverage_radius");
        assert!(hole < largest_hole, "{name} has a hole of {hole}");
    }
}

#[test]
fn classes_are_matched_on_any_number_of_threads() {
    let scratch = Scratch::new();
    let (example, csv) = (wood(&scratch), scratch.ok(&format!("{WOOD} -n 2000 --threads 1")));
    check_match("wood", &example, &example.grown(&csv));
    assert!(csv == scratch.ok(&format!("{WOOD} -n 2000 --threads 3")));
    assert!(csv != scratch.ok(&format!("{WOOD} -n 2000 --seed 1")));
}

#[test]
fn a_gpu_meets_the_same_quality_and_repeats_itself() {
    if !bluetile::backend::gpu_for_test("synthesis from an example") {
        return;
    }
    let scratch = Scratch::new();
    let (example, command) = (wood(&scratch), format!("{WOOD} -n 1000 --backend gpu"));
    let csv = scratch.ok(&command);
    check_match("wood", &example, &example.grown(&csv));
    assert!(csv == scratch.ok(&command));
}

#[test]
fn the_count_and_the_window_follow_from_each_other() {
    let scratch = Scratch::new();
    let count = wood(&scratch).points.len();
    let extent = |flags: &str| {
        let points = scratch.points(&format!("{WOOD} --iterations 0 --min-distance 0 {flags}"));
        (
            points.len(),
            [0, 1].map(|axis| points.iter().map(|p| p[axis]).fold(f64::MIN, f64::max).ceil()),
        )
    };
    assert_eq!(extent(""), (count, [30.0, 20.0]));
    assert_eq!(extent("--window -10,0,10,60"), (2 * count, [10.0, 60.0]));
    assert_eq!(extent("-n 500 --size 2x3"), (500, [2.0, 3.0]));
    for count in 1..5 {
        assert_eq!(extent(&format!("-n {count}")).0, count);
    }
}

#[test]
fn a_planar_example_fills_a_box_whose_points_are_an_example_too() {
    let scratch = Scratch::new();
    let example = wood(&scratch).class("oak");
    scratch.write("wood.csv", example.to_csv());
    let csv = scratch.ok(&format!("{WOOD} -n 1500 --size 1x1 --dimensions 3"));
    let solid = Pattern::parse(&csv, [1.0; 3], true);
    assert!(relative_rms(&solid.own_correlation(), &example.own_correlation()) < 0.05);
    let least = |pattern: &Pattern| pattern.min_distance(true) / pattern.hexagonal_spacing();
    assert!(least(&solid) >= least(&example));
    scratch.write("solid.csv", csv);
    let again = Pattern::parse(
        &scratch.ok("synth --example solid.csv --example-torus --seed 1"),
        [1.0; 3],
        true,
    );
    assert!(relative_rms(&again.own_correlation(), &solid.own_correlation()) < 0.05);
}

#[test]
fn a_sphere_keeps_the_density_and_the_correlation() {
    let scratch = Scratch::new();
    let example = wood(&scratch);
    let area = 600.0 * 2000.0 / example.points.len() as f64;
    let csv = scratch.ok(&format!("{WOOD} -n 2000 --sphere"));
    // A torus far larger than the sphere, with the sphere's area, measures chords as in the plane.
    let sphere = Pattern::parse(&csv, [area.sqrt(), area.sqrt(), 0.0], true);
    let radius = (area / (4.0 * PI)).sqrt();
    for ([x, y, z], _) in &sphere.points {
        assert!(((x * x + y * y + z * z).sqrt() / radius - 1.0).abs() < 1e-12);
    }
    assert!(relative_rms(&sphere.own_correlation(), &example.own_correlation()) < 0.05);
    assert!(sphere.min_distance(true) >= example.min_distance(false));
    let northern = sphere.points.iter().filter(|point| point.0[2] > 0.5 * radius).count();
    assert!((440..560).contains(&northern), "{northern}");
}

#[test]
fn a_density_image_is_followed_and_white_stays_empty() {
    let scratch = Scratch::new();
    wood(&scratch);
    // Upright: the top half is white, and below it the right is three times as dark as the left.
    draw(&scratch, "density.png", |x, y| {
        if y > 0.5 {
            255.0
        } else if x < 0.5 {
            170.0
        } else {
            0.0
        }
    });
    for target in [WOOD, "synth --spectrum blue", "synth --spectrum pink"] {
        let points = scratch.points(&format!("{target} --density density.png -n 2000 --size 1x1"));
        assert!(points.iter().all(|point| point[1] <= 0.5), "{target}");
        let left = points.iter().filter(|point| point[0] < 0.5).count();
        assert!((450..550).contains(&left), "{target}: {left}");
    }
}

#[test]
fn curves_from_analyze_pools_and_blends_are_matched() {
    let scratch = Scratch::new();
    let read = |csv: &[u8]| Pattern::parse(csv, [1.0, 1.0, 0.0], true).own_correlation();
    scratch.ok("synth --spectrum blue -o blue.csv");
    scratch.ok("synth --spectrum green -o green.csv");
    scratch.ok("analyze green.csv --torus --curves curves");
    let [blue, green] = ["blue.csv", "green.csv"].map(|name| read(&scratch.read(name)));
    for (flags, share) in [
        ("--pcf curves/pcf.csv", 1.0),
        ("--example blue.csv --example green.csv --example-torus", 0.5),
        ("--example blue.csv --example green.csv --example-torus --blend 0.25", 0.25),
        ("--example blue.csv --pcf curves/pcf.csv --example-torus --blend 0.75", 0.75),
    ] {
        let wanted: Vec<f64> = blue.iter().zip(&green).map(|(a, b)| a + share * (b - a)).collect();
        let found = read(&scratch.ok(&format!("synth {flags} -n 1500 --size 1x1")));
        assert!(relative_rms(&found, &wanted) < 0.04, "{flags}");
    }
}

#[test]
fn a_typed_curve_keeps_its_hard_core_in_any_units() {
    let scratch = Scratch::new();
    scratch.write("metres.csv", "r;g\n0;0\n1,2;0\n1,3;1,8\n2,4;1\n");
    let csv = scratch.ok("synth --pcf metres.csv --pcf-spacing 2 --size 60x60");
    let output = Pattern::parse(&csv, [60.0, 60.0, 0.0], true);
    assert!((output.hexagonal_spacing() - 2.0).abs() < 0.01);
    // The closest pairs are on the rise of the curve.
    assert!((1.199..1.3).contains(&output.min_distance(true)));
}

#[test]
fn an_empty_margin_is_pointed_out_and_can_be_levelled() {
    let scratch = Scratch::new();
    scratch.ok("sample -n 100 --window 0.04,0.04,0.96,0.96 -o margin.csv");
    let run = scratch.run("synth --example margin.csv -n 2000 --size 1x1 -o patchy.csv");
    assert!(run.stderr.contains("--even"), "{}", run.stderr);
    scratch.ok("synth --example margin.csv -n 2000 --size 1x1 --even -o even.csv");
    let spread = |name| measure(&scratch, &format!("{name} --torus"), "voronoi_area_deviation");
    assert!(spread("even.csv") < 0.5 * spread("patchy.csv"));
}

#[test]
fn a_class_of_one_point_is_named_and_keeps_its_share() {
    let scratch = Scratch::new();
    let mut example = wood(&scratch);
    example.points[7].1 = "yew".into();
    scratch.write("wood.csv", example.to_csv());
    let run = scratch.run(&format!("{WOOD} -n {}", 4 * example.points.len()));
    assert!(run.status == 0 && run.stderr.contains("\"yew\" (1 point)"), "{}", run.stderr);
    assert_eq!(example.grown(&run.stdout).class("yew").points.len(), 4);
}

#[test]
fn the_report_plots_every_curve() {
    let scratch = Scratch::new();
    wood(&scratch);
    let run = scratch.run(&format!("{WOOD} -o out.csv --report report.html"));
    assert!(run.stderr.contains("the error is"), "{}", run.stderr);
    let page = String::from_utf8(scratch.read("report.html")).unwrap();
    for title in ["all points", "oak in its own spacings", "fern to oak", "target", "result"] {
        assert!(page.contains(title), "{title}");
    }
}

#[test]
fn a_job_that_ends_short_still_writes_its_points() {
    let scratch = Scratch::new();
    for (flags, cause) in
        [("--time-limit 1e-9", "out of time"), ("--min-distance 0.0759", "minimum distance")]
    {
        let run = scratch.run(&format!("synth --spectrum blue -n 200 {flags}"));
        assert!(run.status == 3 && run.stderr.contains(cause), "{}", run.stderr);
        assert_eq!(parse_points(&run.stdout).len(), 200);
    }
    #[cfg(target_os = "linux")]
    {
        assert!(
            scratch.interrupt("synth --spectrum step -n 30000 -o out.csv").contains("interrupted")
        );
        assert_eq!(parse_points(&scratch.read("out.csv")).len(), 30000);
    }
}
