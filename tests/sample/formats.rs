//! The output formats and destinations.

use std::io::Read;

use bluetile::files::{Image, Input, PointFormat, Samples, write_points};
use bluetile::{Classes, PointSet, Window};

use crate::common::{Scratch, parse_points};

const SAMPLE: &str = "sample -n 40000 --window -3,0.1,1,2.1";

fn numbers(text: &[u8]) -> Vec<f64> {
    std::str::from_utf8(text).unwrap().split_whitespace().map(|n| n.parse().unwrap()).collect()
}

fn floats(bytes: &[u8]) -> Vec<f32> {
    bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect()
}

#[test]
fn every_format_holds_the_same_numbers() {
    let scratch = Scratch::new();
    let expected = scratch.points(SAMPLE).into_flattened();
    let file = |name: &str| {
        assert!(scratch.ok(&format!("{SAMPLE} -o {name}")).is_empty());
        scratch.read(name.split(' ').next().unwrap())
    };
    assert_eq!(parse_points(&file("a.CSV")).into_flattened(), expected);
    assert_eq!(numbers(&file("a.dat")), expected);
    assert_eq!(numbers(&file("a.txt")), expected);
    assert_eq!(numbers(&file("a.txt --format psa")), [&[40000.0], &expected[..]].concat());
    let json: Vec<[f64; 2]> = serde_json::from_slice(&file("a.json")).unwrap();
    assert_eq!(json.into_flattened(), expected);

    let npy = file("a.npy");
    let (header, data) = npy.split_at(10 + usize::from(u16::from_le_bytes([npy[8], npy[9]])));
    assert!(String::from_utf8_lossy(header).contains("'shape': (40000, 2)"));
    assert!(data.as_chunks().0.iter().map(|&b| f64::from_le_bytes(b)).eq(expected.iter().copied()));

    let rps = floats(&file("a.rps"));
    assert_eq!(rps.len(), expected.len());
    assert!(rps.iter().zip(&expected).all(|(&a, b)| (f64::from(a) - b).abs() < 3e-7));
    assert_eq!(String::from_utf8(file("a.svg")).unwrap().matches("<circle").count(), 40000);
}

#[test]
fn rounding_to_f32_stays_inside_the_window() {
    // The template's points come as near to the edges of this window as any can.
    let scratch = Scratch::new();
    scratch.ok("bake ldbn --table-size 1 --chunk 1 -o template.table");
    for (min, max) in [(-20.0, 0.0), (-20.0, -1.0), (0.7, 9.1)] {
        let flags =
            format!("--table template.table --spacing 0.7 --window {min},{min},{max},{max}");
        let coordinates = floats(&scratch.ok(&format!("sample {flags} --format rps")));
        assert!(coordinates.iter().all(|&c| (min..max).contains(&f64::from(c))));
    }
    let near_edges = PointSet::new(Window::UNIT, vec![[1f64.next_down(), 1.0]]).unwrap();
    let mut bytes = Vec::new();
    write_points(&near_edges, &mut bytes, &PointFormat::Rps.into()).unwrap();
    assert_eq!(floats(&bytes), [1f32.next_down(), 1.0]);
}

#[test]
fn a_picture_has_the_windows_shape_and_the_dots_ink() {
    let scratch = Scratch::new();
    // Dots of 0.4 spacings cover π/25 of the paper, whether they span pixels or vanish within one.
    for count in [500, 5000, 200_000] {
        let png = scratch.ok(&format!("sample -n {count} --size 2x1 --pixels 400 --format png"));
        let image = Image::read(Input::new("picture", &png[..])).unwrap();
        assert_eq!(image.size(), [400, 200]);
        let Samples::Eight(gray) = image.samples() else { panic!("not 8 bits") };
        let ink = gray.iter().map(|&level| 1.0 - f64::from(level) / 255.0).sum::<f64>() / 80_000.0;
        assert!((ink / (std::f64::consts::PI / 25.0) - 1.0).abs() < 0.04, "{count}: {ink}");
    }
}

#[test]
fn class_names_stay_text() {
    let names = ["a,\"b\"", "=1+1", "-1", "<i>"].map(String::from).to_vec();
    let points = PointSet::new(Window::UNIT, vec![[0.5, 1.0]; 4]).unwrap();
    let points = points.with_classes(Classes::new(names, vec![0, 1, 2, 3]).unwrap()).unwrap();
    let written = |format: PointFormat| {
        let mut bytes = Vec::new();
        write_points(&points, &mut bytes, &format.into())
            .map(|()| String::from_utf8(bytes).unwrap())
    };
    let csv = "x,y,class\n0.5,1.0,\"a,\"\"b\"\"\"\n0.5,1.0,'=1+1\n0.5,1.0,-1\n0.5,1.0,<i>\n";
    assert_eq!(written(PointFormat::Csv).unwrap(), csv);
    assert!(written(PointFormat::Svg).unwrap().contains("<title>&lt;i&gt;</title>"));
    assert!(written(PointFormat::Npy).unwrap_err().to_string().contains("holds no classes"));
}

#[test]
fn a_window_with_no_point_gives_a_valid_empty_file_and_a_note() {
    let run = Scratch::new().run("sample --spacing 1000 --window 1,1,2,2 --format json");
    assert_eq!((run.status, &run.stdout[..]), (0, &b"[\n]\n"[..]));
    assert!(run.stderr.contains("no point"));
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let scratch = Scratch::new();
    let [one, five] = [1, 5].map(|n| scratch.ok(&format!("sample -n 600001 --threads {n} -o -")));
    assert!(one == five);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::new();
    let mut child = scratch.command("sample -n 4294967296").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[cfg(unix)]
#[test]
fn links_devices_and_permissions_are_respected() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::new();
    scratch.write("real.csv", "old");
    fs::set_permissions(scratch.path("real.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.csv", scratch.path("link.csv")).unwrap();
    scratch.ok("sample -n 3 -o link.csv");
    assert!(scratch.path("link.csv").is_symlink());
    assert_eq!(fs::metadata(scratch.path("real.csv")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(scratch.read("real.csv"), scratch.ok("sample -n 3 -o /dev/stdout"));
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_count() {
    let scratch = Scratch::new();
    let mut child = scratch.command("sample -n 1e9 --format rps --threads 8").spawn().unwrap();
    let mut stdout = child.stdout.take().unwrap();
    std::io::copy(&mut stdout.by_ref().take(200 << 20), &mut std::io::sink()).unwrap();
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap();
    drop(stdout);
    child.wait().unwrap();
    assert!(peak.parse::<u64>().unwrap() < 64 << 10, "{peak} kB");
}
