//! `sample --method sobol`, against core's single lookups, whose output is pinned.

use bluetile::bluetile_core::sobol::{Sobol, SobolScreen};

use super::{parse_csv, parse_npy};
use crate::common::Scratch;

fn fraction(word: u32) -> f64 {
    f64::from(word) / 2f64.powi(32)
}

fn expected(count: u32, dimensions: u32) -> Vec<f64> {
    let row = |index| (0..dimensions).map(move |d| fraction(Sobol::new(7).sample(index, d)));
    (0..count).flat_map(row).collect()
}

#[test]
fn every_format_holds_the_samples_of_core() {
    let scratch = Scratch::new();
    for (count, dimensions, header) in
        [(20_000, 2, "x,y"), (9, 1, "x"), (100, 3, "x,y,z"), (7000, 5, "x0,x1,x2,x3,x4")]
    {
        let flags = format!("sample --method sobol --seed 7 -n {count} --dimensions {dimensions}");
        let expected = expected(count, dimensions);
        let csv = scratch.ok(&flags);
        let (found, rows) = parse_csv(&csv);
        assert!(found == header && rows.concat() == expected, "{flags}");
        let npy = scratch.ok(&format!("{flags} --format npy"));
        assert!(parse_npy(&npy, &format!("({count}, {dimensions})")) == expected);
        let json = scratch.ok(&format!("{flags} --format json"));
        assert!(serde_json::from_slice::<Vec<Vec<f64>>>(&json).unwrap() == rows);
        let dat = String::from_utf8(scratch.ok(&format!("{flags} --format dat"))).unwrap();
        assert!(dat.replace(' ', ",").as_bytes() == &csv[header.len() + 1..]);
    }
    let wide = scratch.ok("sample --seed 7 -n 3 --dimensions 65536 --format npy");
    assert!(parse_npy(&wide, "(3, 65536)") == expected(3, 65_536));
}

#[test]
fn two_dimensions_stretch_over_a_window() {
    let points = Scratch::new().points("sample --method sobol --seed 7 -n 64 --window -8,0,8,2");
    let unit = expected(64, 2);
    assert!(points.into_iter().eq(unit.chunks(2).map(|p| [16.0 * p[0] - 8.0, 2.0 * p[1]])));
}

#[test]
fn a_screen_is_height_by_width_by_samples_by_dimensions() {
    let scratch = Scratch::new();
    for (width, height, count, dimensions) in [(150, 131, 1, 2), (70, 33, 3, 9), (19, 20, 100, 5)] {
        let flags = format!("--screen {width}x{height} -n {count} --dimensions {dimensions}");
        let run = scratch.run(&format!("sample --seed 7 {flags} -o a.npy"));
        assert_eq!(run.stderr.contains("power of two"), count > 1);
        let shape = format!("({height}, {width}, {count}, {dimensions})");
        let screen = SobolScreen::new(7, count);
        let expected = (0..width * height * count * dimensions).map(|slot| {
            let (pixel, index) = (slot / dimensions / count, slot / dimensions % count);
            let pixel = [pixel % width, pixel / width].map(|c| c as i32);
            fraction(screen.sample(pixel, index, slot % dimensions))
        });
        assert!(parse_npy(&scratch.read("a.npy"), &shape).into_iter().eq(expected), "{flags}");
    }
}

#[test]
fn what_cannot_be_made_is_refused() {
    let scratch = Scratch::new();
    for (flags, cause) in [
        ("--method sobol --spacing 0.1", "take a --count"),
        ("--method sobol --radius 0.1", "no minimum distance"),
        ("--method sobol --profile blue", "use no table"),
        ("--method ldbn --dimensions 3", "--dimensions is for --method sobol"),
        ("--method white --screen 4x4 -o a.npy", "--screen is for --method sobol"),
        ("--dimensions 0", "--dimensions must be at least 1"),
        ("--dimensions 3 -n 0", "--count must be at least 1"),
        ("--dimensions 65537", "limit of 65536"),
        ("--dimensions 3 -n 4294967297", "the limit is 4294967296"),
        ("--dimensions 3 --size 2x2", "for two dimensions"),
        ("--dimensions 3 --spacing 0.1", "takes -n"),
        ("--dimensions 3 -o a.png", "holds no rows of 3 numbers"),
        ("--screen 4x4", "needs the npy format"),
        ("--screen 0x4 -o a.npy", "at least 1x1"),
        ("--screen 99999x99999 -o a.npy", "over the limit"),
        ("--screen 4096x4096 -n 257 -o a.npy", "the limit is 4294967296"),
    ] {
        scratch.refuses(&format!("sample {flags}"), 2, cause);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupt_stops_a_long_array() {
    let scratch = Scratch::new();
    scratch.interrupt("sample --dimensions 900 -n 4e9 -o a.csv");
    assert!(scratch.files().is_empty());
}
