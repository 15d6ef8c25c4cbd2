//! The `optimize` command: its flags, its exit status and its refusals.

use bluetile::files::{Channels, Image, Samples};

use super::*;
use crate::common::{Scratch, parse_points};

/// Writes an image of one column.
fn write_image(scratch: &Scratch, name: &str, top_down: &[u8]) {
    let image =
        Image::new([1, top_down.len() as u32], Channels::Gray, Samples::Eight(top_down.into()));
    let mut png = Vec::new();
    image.unwrap().write_png(&mut png).unwrap();
    scratch.write(name, png);
}

#[test]
fn one_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let scratch = Scratch::new();
    write_image(&scratch, "ramp.png", &[0, 100, 200]);
    scratch.ok("sample -n 1500 --method white -o in.csv");
    let methods = METHODS.map(|method| format!("optimize -n 1500 --method {method}"));
    let others = [
        "optimize in.csv --density ramp.png --iterations 20",
        // Large enough to be cut into pieces.
        "optimize -n 9000 --method ccvt --bounded --iterations 4",
        "points partition in.csv --parts 20",
    ];
    for job in methods.iter().map(String::as_str).chain(others) {
        let once = scratch.ok(&format!("{job} --threads 1"));
        assert!(once == scratch.ok(&format!("{job} --threads 3")), "{job}");
        assert!(once != scratch.ok(&format!("{job} --threads 1 --seed 1")), "{job}");
    }
}

#[test]
fn a_target_out_of_reach_ends_with_the_best_result() {
    let scratch = Scratch::new();
    for (method, least) in [("push-pull", 0.85), ("fpo", 0.925), ("darts", 0.6)] {
        let run = scratch.run(&format!("optimize -n 300 --method {method} --conflict-radius 0.99"));
        let reached = row(&unit(parse_points(&run.stdout)))[0];
        let report = format!("conflict radius {:.4} (target 0.99)", (reached * 1e4).floor() / 1e4);
        assert!(run.status == 3 && run.stderr.contains(&report), "{}", run.stderr);
        assert!(reached > least, "{method}: {reached}");
    }
}

#[test]
fn a_time_limit_writes_the_points_so_far() {
    let run = Scratch::new().run("optimize -n 200 --iterations 4000000000 --time-limit 0.05");
    assert!(run.status == 3 && run.stderr.contains("out of time"), "{}", run.stderr);
    assert_eq!(parse_points(&run.stdout).len(), 200);
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_writes_the_points_so_far() {
    let scratch = Scratch::new();
    for method in ["gaussian", "ccvt", "lloyd", "push-pull --conflict-radius 1"] {
        let job = format!("optimize -n 300 --iterations 4000000000 --method {method} -o out.csv");
        assert!(scratch.interrupt(&job).contains("interrupted"));
        assert_eq!(parse_points(&scratch.read("out.csv")).len(), 300);
    }
}

#[test]
fn images_stand_upright_in_the_window() {
    let scratch = Scratch::new();
    write_image(&scratch, "top.png", &[0, 255]);
    let inked = scratch.points("optimize -n 50 --size 4x2 --density top.png");
    assert!(inked.iter().all(|point| point[1] >= 1.0));
    let barred =
        scratch.points("optimize --method darts --radius 0.2 --size 4x2 --disallow top.png");
    assert!(barred.len() > 60 && barred.iter().all(|point| point[1] < 1.0));
}

#[test]
fn fixed_points_and_classes_stay() {
    let scratch = Scratch::new();
    scratch.write("in.csv", "x,y,class\n0.5,0.5,well\n0.51,0.5,tree\n");
    for (flag, second_stays) in [("--fixed", true), ("--fixed 1", false)] {
        let csv = scratch.ok(&format!("optimize in.csv {flag} -n 9 --method fpo"));
        let lines: Vec<&str> = std::str::from_utf8(&csv).unwrap().lines().collect();
        assert_eq!((lines[1], lines[2] == "0.51,0.5,tree"), ("0.5,0.5,well", second_stays));
        assert!(lines[2].ends_with(",tree") && lines[9].ends_with(",added"));
    }
}

#[test]
fn wrong_usage_is_refused_with_the_way_out() {
    let scratch = Scratch::new();
    scratch.write("in.csv", "x,y\n0.5,0.5\n0.1,0.2\n");
    scratch.write("solid.csv", "x,y,z\n0.5,0.5,1\n");
    write_image(&scratch, "white.png", &[255]);
    write_image(&scratch, "black.png", &[0]);
    for (flags, status, cause) in [
        ("-n 2e7", 2, "limit of 16777216"),
        ("--method darts --radius 1e-9", 2, "limit of 16777216"),
        ("--spacing 1e-300", 2, "limit of 16777216"),
        ("--radius 0.1", 2, "use --method darts"),
        ("--method darts --radius -1", 2, "above 0"),
        ("--method fpo --conflict-radius nan", 2, "from 0 to 1"),
        ("--method push-pull --capacity -1", 2, "from 0 up"),
        ("--method fpo --backend gpu", 2, "use --method gaussian"),
        ("--method fpo --density black.png", 2, "gaussian or ccvt"),
        ("--time-limit -3", 2, "seconds above 0"),
        ("in.csv --fixed 3 --method fpo", 2, "cannot fix 3 of 2"),
        ("in.csv -n 1", 2, "points rank"),
        ("solid.csv", 1, "--columns"),
        ("--density white.png", 1, "all white"),
        ("--method darts --radius 0.1 --disallow black.png", 1, "leaves too little"),
    ] {
        scratch.refuses(&format!("optimize {flags} -o out.csv"), status, cause);
    }
}
