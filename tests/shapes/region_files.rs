//! Reading regions.

use bluetile::files::{Coordinates, Input, RegionOptions, read_region};
use bluetile::{Region, Result, Silent};

use super::*;
use crate::common::Scratch;

fn read(name: &str, bytes: &[u8]) -> Result<Region> {
    read_region(Input::new(name, bytes), &RegionOptions::default(), &Silent)
}

/// A square of side 4 with a hole of side 2, in every form.
const FRAMES: [(&str, &str); 7] = [
    (
        "a.geojson",
        r#"{"type":"Polygon","coordinates":[[[0,0],[4,0],[4,4],[0,4],[0,0]],[[1,1],[3,1],[3,3],[1,3]]]}"#,
    ),
    (
        "b.json",
        r#"{"type":"FeatureCollection","features":[{"type":"Feature","geometry":null},{"type":"Feature","geometry":{"type":"MultiPolygon","coordinates":[[[[0,0,9],[0,4,9],[4,4,9],[4,0,9]],[[1,1],[1,3],[3,3],[3,1]]]]}}]}"#,
    ),
    ("c.wkt", "polygon z((0 0 1, 4 0 1, 4 4 1, 0 4 1),(1 1 1, 3 1 1, 3 3 1, 1 3 1))"),
    (
        "shared-borders.csv",
        "id,WKT\n1,\"POLYGON ((0 0,4 0,4 1,0 1))\"\n2,\"MULTIPOLYGON (((0 1,1 1,1 3,0 3)),((3 1,4 1,4 3,3 3)),((0 3,4 3,4 4,0 4)))\"\n",
    ),
    ("closed.csv", "x,y\n0,0\n4,0\n4,4\n0,4\n0,0\n1,1\n3,1\n3,3\n1,3\n1,1\n"),
    ("rings.csv", "ring;x;y\na;1;1\na;3;1\na;3;3\na;1;3\nb;0;0\nb;0;4\nb;4;4\nb;4;0\n"),
    ("sets.dat", "0 0\n4 0\n4 4\n0 4\n#\n1 1\n3 1\n3 3\n1 3\n"),
];

#[test]
fn every_form_gives_the_same_region() {
    for (name, text) in FRAMES {
        let region = read(name, text.as_bytes()).unwrap();
        assert_eq!(region.area(), 12.0, "{name}");
        assert!(
            region.covers([0.5, 1.0]) && region.covers([4.0, 4.0]) && !region.covers([2.0, 2.0]),
            "{name}"
        );
    }
}

#[test]
fn a_mask_is_upright_and_keeps_its_proportions() {
    let region = read("mask.png", &picture([4, 2], vec![0, 255, 0, 255, 0, 0, 255, 100])).unwrap();
    assert_eq!((region.area(), region.window().size()), (5.0 / 16.0, [1.0, 0.5]));
    assert!(region.covers([0.3, 0.1]) && !region.covers([0.3, 0.4]) && region.covers([0.6, 0.4]));
}

#[test]
fn areas_on_the_globe_are_true() {
    // A square degree at the equator has 12,308.5 km², also when it is cut at 180°.
    let cut = "SRID=4326;MULTIPOLYGON (((179.5 0,180 0,180 1,179.5 1)),((-180 0,-179.5 0,-179.5 1,-180 1)))";
    let mut options = RegionOptions::default();
    options.coordinates = Some(Coordinates::Degrees);
    for text in [cut, "lat,lon\n0,30\n0,31\n1,31\n1,30\n"] {
        let region = read_region(Input::new("globe", text.as_bytes()), &options, &Silent).unwrap();
        assert!((region.area() / 1e6 - 12_308.5).abs() < 0.5, "{}", region.area());
        let points = fill(&region.clone().into(), 50, &bluetile::optimize::Method::Darts.into());
        assert!(points.xy().iter().all(|&point| region.covers(point)));
    }
}

#[test]
fn faulty_regions_get_one_clear_message() {
    let scratch = Scratch::new();
    for (text, cause) in [
        ("POLYGON ((0 0, 2 2, 2 0, 0 2))", "crosses itself at (1, 1)"),
        ("POLYGON ((0 0, 1 1, 3 3, 3 -1, 1 1, 0 2))", "crosses itself"),
        ("POLYGON EMPTY", "empty"),
        ("POLYGON ((0 0, 1 1, 2 2))", "empty"),
        ("POLYGON ((0 0, 1 0, 0 1), (5 5, 6 5, 5 6))", "hole is outside"),
        ("MULTIPOLYGON (((0 0, 9 0, 0 9)), ((1 1, 2 1, 1 2)))", "overlap"),
        ("POLYGON ((0 0, 1 0, 0 nan))", "not finite"),
        ("POLYGON ((0 0, 1 0, 0", "cut short"),
        (r#"{"type":"Polygon","coordinates":[[[0,0],[1"#, "cut short"),
        (r#"{"type":"Point","coordinates":[0,0]}"#, "no polygon"),
    ] {
        scratch.write("outline", text);
        scratch.refuses("optimize --region outline -o out.csv", 1, cause);
    }
}

#[test]
fn damaged_regions_never_panic() {
    let mut outcomes = [0; 2];
    for (name, text) in FRAMES {
        for bytes in mutations(text.as_bytes(), 600) {
            let region = read(name, &bytes);
            assert!(region.iter().all(|region| region.area() > 0.0 && region.area().is_finite()));
            outcomes[usize::from(region.is_ok())] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}
