//! Large images and many dots: memory, Ctrl-C and the time limit.
#![cfg(target_os = "linux")]

use std::process::Command;

use super::save;
use crate::common::{Run, Scratch, parse_points};

/// A white square of one bit a pixel, with a black diagonal.
fn save_diagonal(scratch: &Scratch, side: usize) {
    let (mut bits, mut file) = (vec![u8::MAX; side * side / 8], Vec::new());
    (0..side).for_each(|y| bits[(y * side + y) / 8] ^= 0x80 >> (y % 8));
    let mut encoder = png::Encoder::new(&mut file, side as u32, side as u32);
    encoder.set_depth(png::BitDepth::One);
    encoder.set_compression(png::Compression::Fast);
    encoder.write_header().unwrap().write_image_data(&bits).unwrap();
    scratch.write("line.png", file);
}

/// Runs `stipple` with at most so many megabytes of data.
fn run_within(scratch: &Scratch, megabytes: u32, arguments: &str) -> Run {
    let script =
        format!("ulimit -d {}; exec \"$0\" stipple --threads 2 {arguments}", megabytes * 1000);
    let mut shell = Command::new("sh");
    let output = shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_bluetile")])
        .current_dir(scratch.path(""))
        .output()
        .unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    Run { status: output.status.code().expect(&stderr), stdout: output.stdout, stderr }
}

#[test]
fn a_line_drawing_takes_memory_for_its_ink_alone() {
    let scratch = Scratch::new();
    // Its weights alone would take 144 MB.
    save_diagonal(&scratch, 6000);
    for method in ["art", "gaussian --iterations 8 --backend cpu", "ccvt --iterations 4"] {
        let run = run_within(&scratch, 120, &format!("line.png -n 1000 --method {method}"));
        assert_eq!(run.status, 0, "{method}: {}", run.stderr);
        let dots = parse_points(&run.stdout);
        assert!(dots.len() == 1000 && dots.iter().all(|dot| dot[0].floor() == dot[1].floor()));
    }
}

#[test]
fn memory_that_cannot_be_had_is_an_error() {
    let scratch = Scratch::new();
    save_diagonal(&scratch, 6000);
    save(&scratch, "small.png", [2, 2], |_, _| [0]);
    for (megabytes, arguments) in [
        (30, "line.png"),
        (120, "line.png --invert"),
        (120, "small.png -n 1e7"),
        (120, "small.png -n 9 --pixels 16000 -o out.png"),
    ] {
        let run = run_within(&scratch, megabytes, arguments);
        assert!(
            run.status == 1 && run.stderr.contains("out of memory"),
            "{arguments}: {}",
            run.stderr
        );
    }
    assert_eq!(scratch.files(), ["line.png", "small.png"]);
}

#[test]
fn ctrl_c_and_the_time_limit_end_a_long_stipple() {
    let scratch = Scratch::new();
    save(&scratch, "in.png", [2, 2], |_, _| [0]);
    scratch.signal("stipple in.png -n 1e6 -o none.csv", "INT", 3);
    let run = scratch.run(
        "stipple in.png -n 500 --method ccvt --iterations 99999999 --time-limit 0.1 --plotter",
    );
    assert!(run.status == 3 && run.stderr.contains("out of time"), "{}", run.stderr);
    assert_eq!(parse_points(&run.stdout).len(), 500);
}
