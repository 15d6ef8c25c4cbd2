//! What `synth` refuses, and how it says so.

use super::pattern::{WOOD, draw, wood};
use crate::common::Scratch;

#[test]
fn unfit_files_are_refused_with_the_cause() {
    let scratch = Scratch::new();
    wood(&scratch);
    scratch.ok("sample -n 5 -o few.csv");
    scratch.ok("sample -n 50 -o plain.csv");
    scratch.ok("sample -n 50 --size 100x1 -o strip.csv");
    scratch.write("negative.csv", "r,value\n0,0\n1,-0.5\n2,1\n");
    scratch.write("unsorted.csv", "0,0\n2,1\n1,1\n");
    scratch.write("huge.csv", "0,1e300\n2,1\n");
    scratch.write("short.csv", "0,0\n0.05,1\n");
    scratch.write("lone.csv", "1,1\n");
    scratch.write("pixels.csv", "0,0\n30,0\n100,1\n");
    draw(&scratch, "white.png", |_, _| 255.0);
    draw(&scratch, "black.png", |_, _| 0.0);
    for (flags, cause) in [
        ("--example few.csv", "few.csv: it has 5 points"),
        ("--example strip.csv", "too thin"),
        ("--example plain.csv --example wood.csv", "all or none must have classes"),
        ("--example missing.csv", "missing.csv"),
        ("--pcf negative.csv", "line 3: -0.5 is negative"),
        ("--pcf unsorted.csv", "sort the rows"),
        ("--pcf huge.csv", "huge.csv: 1e300"),
        ("--pcf lone.csv", "lone.csv: a curve needs at least two rows"),
        ("--pcf short.csv", "--pcf-spacing"),
        ("--pcf pixels.csv", "--pcf-spacing"),
        ("--spectrum negative.csv", "is negative"),
        ("--spectrum unsorted.csv", "sort the rows"),
        ("--spectrum pixels.csv", "cycles per mean spacing"),
        ("--spectrum black.png", "border is black"),
        ("--spectrum blue --density white.png", "all white"),
        ("--example wood.csv --density white.png", "all white"),
    ] {
        scratch.refuses(&format!("synth {flags} -o out.csv --report report.html"), 1, cause);
    }
}

#[test]
fn wrong_flags_are_refused_with_the_way_out() {
    let scratch = Scratch::new();
    wood(&scratch);
    draw(&scratch, "gray.png", |_, _| 128.0);
    for (flags, cause) in [
        ("", "--example"),
        ("--spectrum purple", "blue, step, green, pink, magenta"),
        ("--spectrum green:mu=1", "green:frequency=0.4,width=0.07,peak=4"),
        ("--spectrum pink:width=-1", "width from 0.01 to 1"),
        ("--spectrum blue -n 0", "at least 1 point"),
        ("--spectrum blue -n 1e9", "16777216"),
        ("--spectrum blue --sphere", "in the plane only"),
        ("--spectrum blue --reach 100", "from 2 to 32"),
        ("--spectrum blue --size 1e6x1", "too thin"),
        ("--spectrum blue --min-distance 0.5", "densest packing"),
        ("--spectrum blue --report report.pdf", ".html or .png"),
    ] {
        scratch.refuses(&format!("synth {flags} -o out.csv"), 2, cause);
    }
    for (flags, cause) in [
        ("--spectrum blue", "cannot be used with"),
        ("--blend 0.5", "exactly two"),
        ("--example wood.csv --blend 2", "from 0 to 1"),
        ("--kernel 0", "from 0.05 to 1"),
        ("--range nan", "from 1 to 16"),
        ("--size 1e9x1e9", "16777216"),
        ("--sphere -1", "above 0"),
        ("--sphere --size 1x1", "not a window"),
        ("--depth 5 --density gray.png", "in the plane"),
    ] {
        scratch.refuses(&format!("{WOOD} {flags} -o out.csv"), 2, cause);
    }
}
