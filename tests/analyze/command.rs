//! `bluetile analyze`: its outputs and its refusals.

use bluetile::Silent;
use bluetile::analyze::{Abscissa, Curve};
use bluetile::backend::gpu_for_test;
use bluetile::files::{Image, Input, ReadOptions};

use super::{assert_near, json, number};
use crate::common::{Run, Scratch, fixture};

fn with_samples() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok("sample -n 400 -o blue.dat");
    scratch.ok("sample -n 400 --seed 1 -o other.dat");
    scratch.ok("sample -n 400 --method white -o white.dat");
    scratch
}

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_table_shows_the_figures_of_the_json() {
    let scratch = with_samples();
    let table = text(Run::of(scratch.command("analyze -"), &scratch.read("blue.dat")).stdout);
    let found = json(&scratch, "blue.dat");
    assert_eq!(found["count"], 400);
    for (label, key) in [
        ("minimum distance", "min_distance"),
        ("oscillation", "oscillation"),
        ("star", "star_discrepancy"),
    ] {
        let row = table.lines().find(|row| row.starts_with(label)).unwrap();
        let shown: f64 = row.split_whitespace().last().unwrap().parse().unwrap();
        assert_near(shown / number(&found[key]), 1.0, 0.005);
    }
    scratch.ok("analyze blue.dat -o out.json");
    assert_eq!(scratch.read("out.json"), scratch.ok("analyze blue.dat --json"));
}

#[test]
fn several_sets_give_their_mean() {
    let scratch = with_samples();
    scratch.write(
        "both.dat",
        [scratch.read("blue.dat"), b"#\n".to_vec(), scratch.read("white.dat")].concat(),
    );
    let [blue, white, both] =
        ["blue.dat", "white.dat", "both.dat"].map(|name| json(&scratch, name));
    assert_eq!(both["sets"], 2);
    for path in [
        "/min_distance",
        "/low_band_power",
        "/star_discrepancy",
        "/pcf/value/20",
        "/radial_power/value/3",
    ] {
        let [blue, white, both] =
            [&blue, &white, &both].map(|found| number(found.pointer(path).unwrap()));
        assert_near(both, 0.5 * (blue + white), 1e-12);
    }
    assert_eq!(json(&scratch, "blue.dat white.dat --average"), both);
    let mut apart = json(&scratch, "blue.dat white.dat");
    let files = apart.as_object_mut().unwrap().remove("files").unwrap();
    assert_eq!(
        (apart, &files[1]["name"], &files[1]["pcf"]),
        (both, &"white.dat".into(), &white["pcf"])
    );
}

#[test]
fn unlike_sets_have_no_mean_curve() {
    let scratch = with_samples();
    scratch.ok("sample -n 100 -o few.dat");
    let found = json(&scratch, "blue.dat few.dat");
    assert!(found["pcf"].is_null() && found["notes"].to_string().contains("no mean"));
    assert!(json(&scratch, "blue.dat few.dat --radii 0.1")["pcf"].is_object());
}

#[test]
fn like_sets_are_close_in_pair_correlation_space() {
    let found = json(&with_samples(), "blue.dat other.dat white.dat");
    let [blue, other, white] =
        [0, 1, 2].map(|file| [0, 1].map(|axis| number(&found["files"][file]["pcf_space"][axis])));
    let apart = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    assert!(
        apart(blue, other) < 0.03 && apart(white, [0.0; 2]) < 0.06 && blue[0] > 0.2,
        "{blue:?} {other:?} {white:?}"
    );
}

#[test]
fn threads_and_back_ends_give_the_same_bytes() {
    let scratch = Scratch::new();
    scratch.ok("sample -n 3000 --method jitter -o a.npy");
    let run = |flags: &str| {
        let printed = scratch.ok(&format!("analyze a.npy --json --integration --curves . {flags}"));
        (printed, scratch.read("differential.csv"))
    };
    let expected = run("--threads 1");
    assert!(run("--threads 5") == expected);
    assert!(!gpu_for_test("analyze on a GPU") || run("--backend gpu") == expected);
}

fn read_curve(bytes: &[u8], abscissa: Abscissa) -> Result<Curve, String> {
    Curve::read(Input::new("curve", bytes), abscissa, &ReadOptions::default(), &Silent)
        .map_err(|error| error.to_string())
}

#[test]
fn curve_files_read_back_with_their_unit() {
    let scratch = Scratch::new();
    scratch.ok("sample -n 400 --size 200x50 -o a.csv");
    let found = json(&scratch, "a.csv --size 200x50 --curves curves");
    for (key, abscissa, unit) in [
        ("pcf", Abscissa::Distance, 5.0 * (4.0f64 / 3.0).powf(0.25)),
        ("radial_power", Abscissa::Frequency, 0.2),
    ] {
        let curve = read_curve(&scratch.read(&format!("curves/{key}.csv")), abscissa).unwrap();
        assert_eq!(serde_json::json!(curve.value), found[key]["value"]);
        assert_near(curve.unit, unit, 1e-9);
    }
    let stored =
        read_curve(&std::fs::read(fixture("curves/pcf.csv")).unwrap(), Abscissa::Distance).unwrap();
    assert_eq!((stored.unit, stored.at_natural(0.75)), (4.0, 1.0));
    let typed = read_curve(b"My curve\n;g;r\n1;0;0\n2;2,5;1\n", Abscissa::Distance).unwrap();
    assert_eq!((typed.at_natural(0.5), typed.at_natural(9.0)), (1.25, 2.5));
    let retitled = b"R,Value,R in hexagonal spacings\n0.5,1,2\n";
    assert_eq!(read_curve(retitled, Abscissa::Distance).unwrap().unit, 0.25);
    for (content, cause) in [
        (&b"r,value\n0,1\n1,-2\n"[..], "line 3: -2 is negative"),
        (b"r,value\n1,1\n0.5,2\n", "line 3: 0.5 is not above the row before"),
        (b"r,value\n", "has no rows"),
        (&scratch.read("curves/radial_power.csv"), "is a curve over frequency"),
    ] {
        let message = read_curve(content, Abscissa::Distance).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_page_has_every_plot_needs_no_other_file_and_keeps_names_as_text() {
    let scratch = with_samples();
    let rows = text(scratch.read("white.dat"));
    let row = |(index, row): (usize, &str)| format!("{row} {}\n", ["<script>", "=elm"][index % 2]);
    scratch.write("a&b.dat", rows.lines().enumerate().map(row).collect::<String>());
    scratch.ok("sample -n 50 --pixels 16 -o image.png");
    scratch.ok("analyze blue.dat a&b.dat --report r.html --integrand image.png --curves .");
    let page = text(scratch.read("r.html"));
    for words in [
        "Points",
        "Power spectrum",
        "Radial power",
        "Anisotropy",
        "Pair correlation",
        "Pair-correlation space",
        "Pair correlation across classes",
        "Differential distribution",
        "Integration error: image",
        "anisotropy (dB)",
        "distance (hexagonal spacings)",
        "&lt;script&gt;",
        "a&amp;b.dat",
    ] {
        assert!(page.contains(&format!(">{words}</text>")), "{words}");
    }
    assert!(!page.contains("<script") && !page.contains("src="));
    assert_eq!(page.matches("href=").count(), page.matches("href=\"data:").count());
    assert!(text(scratch.read("class_pcf-2.csv")).contains("\n<script>,'=elm,"));
}

#[test]
fn pictures_are_written() {
    let scratch = with_samples();
    scratch.ok("analyze blue.dat --report sheet.PNG --zone-plate zone.png");
    let open = |name: &str| Image::read(Input::open(scratch.path(name)).unwrap()).unwrap();
    assert_eq!(open("zone.png").size(), [512, 512]);
    let bluetile::files::Samples::Eight(bytes) = open("sheet.PNG").samples().clone() else {
        panic!("not 8 bits")
    };
    let of_curves = bytes.chunks(3).filter(|pixel| pixel == &[0x00, 0x72, 0xb2]).count();
    assert!(of_curves > 3000, "{of_curves} pixels have the colour of the curves");
}

#[test]
fn wrong_usage_is_refused_and_leaves_nothing() {
    let scratch = with_samples();
    scratch.write("deep.csv", "x,y,z\n0,0,0\n1,1,2\n");
    for (arguments, status, cause) in [
        ("blue.dat --report r.pdf", 2, "must end in .html or .png"),
        ("blue.dat --zone-plate z.jpg", 2, "must end in .png"),
        ("blue.dat --report r.html --radii 0.1,-1", 2, "the radius -1 must be above 0"),
        ("blue.dat --radii nan", 2, "the radius NaN"),
        ("blue.dat --torus --radii 0.6", 2, "at most half the window's shortest side, 1"),
        ("blue.dat --radii 1", 2, "less than the window's shortest side"),
        ("blue.dat --kernel 0", 2, "the kernel 0 must be from"),
        ("blue.dat --max-frequency inf", 2, "the highest frequency"),
        ("deep.csv --z-range 0,1", 2, "z runs from 0 to 2"),
        ("blue.dat --size 0.5x1 --report r.png", 1, "is outside the window"),
        ("blue.dat none.dat", 1, "cannot read none.dat"),
        ("blue.dat --report no/r.html", 1, "cannot write no/r.html"),
        ("blue.dat --report r.html --curves white.dat", 1, "cannot make the folder white.dat"),
    ] {
        scratch.refuses(&format!("analyze {arguments}"), status, cause);
    }
}
