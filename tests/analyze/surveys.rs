//! From a surveyor's files to the measures: outlines, sets, degrees, duplicates and a choice of measures.

use std::f64::consts::PI;

use bluetile::Window;
use bluetile::analyze::Measure;

use super::{Dice, assert_near, csv, json, number, white};
use crate::common::Scratch;

const TRIANGLE: &str = "POLYGON ((0 0, 100 0, 0 100, 0 0))";

fn notes(scratch: &Scratch, arguments: &str) -> String {
    json(scratch, arguments)["notes"].to_string()
}

#[test]
fn a_point_outside_is_refused_by_its_line_or_dropped_and_counted() {
    let scratch = Scratch::new();
    scratch.write("plot.wkt", TRIANGLE);
    scratch.write("a.csv", "# trees\nx,y\n10,10\n50,50\n60,60\n20,5\n-1,3\n");
    let cause = "a.csv, line 5: (60, 60) is outside the region, by 14";
    scratch.refuses("analyze a.csv --region plot.wkt", 1, cause);
    scratch.refuses("analyze a.csv --size 70x70", 1, "--drop-outside");
    let found = json(&scratch, "a.csv --region plot.wkt --drop-outside");
    assert_eq!(
        (&found["count"], &found["dropped"], &found["area"]),
        (&3.into(), &2.into(), &5000.0.into())
    );
    assert!(found["notes"].to_string().contains("dropped 2 of 5 points"));
    assert_eq!(json(&scratch, "a.csv --size 55x55 --drop-outside")["count"], 3);
    for (flags, status, cause) in [
        ("--drop-outside", 2, "needs a --region or a --window"),
        ("--size 1x1 --drop-outside", 1, "no point is in the window"),
        ("--region plot.wkt --torus", 2, "cannot be used with"),
        ("--region plot.wkt --drop-outside --z-range 0,1", 2, "the region is no box"),
        ("--region plot.wkt --drop-outside --zone-plate z.png", 1, "does not work in the region"),
        ("--envelope 0", 2, "1 to 99999 simulations"),
        ("--envelope 99 --measures pcf", 2, "needs ripley_l"),
        ("--measures ripley", 2, "there is no measure \"ripley\"; there are min_distance"),
    ] {
        scratch.refuses(&format!("analyze a.csv {flags}"), status, cause);
    }
}

#[test]
fn without_its_outline_an_empty_part_of_the_box_gets_a_note() {
    let (scratch, all) =
        (Scratch::new(), white(Window::new([0.0; 2], [100.0; 2]).unwrap(), 2000, 1));
    scratch.write("plot.wkt", TRIANGLE);
    scratch.write("all.csv", csv(all.xy()));
    scratch.write(
        "half.csv",
        csv(&Vec::from_iter(all.xy().iter().copied().filter(|[x, y]| x + y < 100.0))),
    );
    assert!(notes(&scratch, "half.csv").contains("much of the window is empty"));
    assert!(!notes(&scratch, "all.csv").contains("empty"));
    let found = json(&scratch, "half.csv --region plot.wkt --radii 10");
    assert_near(number(&found["ripley_k"]["value"][0]) / (100.0 * PI), 1.0, 0.03);
}

#[test]
fn a_column_parts_the_rows_into_sets() {
    let scratch = Scratch::new();
    let sets = [1, 2].map(|seed| white(Window::UNIT, 50, seed));
    let row = |at: usize| (["left", "right"][at % 2], sets[at % 2].xy()[at / 2]);
    let rows =
        |form: fn((&str, [f64; 2])) -> String| (0..100).map(row).map(form).collect::<String>();
    scratch.write(
        "mixed.csv",
        "Image,x,y\n".to_owned() + &rows(|(name, [x, y])| format!("{name},{x},{y}\n")),
    );
    scratch.write(
        "mixed.json",
        rows(|(name, [x, y])| format!("{{\"Image\":\"{name}\",\"x\":{x},\"y\":{y}}}\n")),
    );
    scratch.write("1.csv", csv(sets[0].xy()));
    scratch.write("2.csv", csv(sets[1].xy()));
    let expected = json(&scratch, "1.csv 2.csv --average");
    for name in ["mixed.csv", "mixed.json"] {
        let found = json(&scratch, &format!("{name} --columns x,y,set=Image"));
        assert_eq!((&found["sets"], &found["ripley_k"]), (&2.into(), &expected["ripley_k"]));
    }
    assert!(notes(&scratch, "mixed.csv").contains("set=Image"));
    scratch.refuses("points convert mixed.csv --columns x,y,set=1", 1, "holds 2 point sets");
    scratch.write("gap.csv", "x,y,plot\n1,2,a\n2,1,\n");
    scratch.refuses(
        "analyze gap.csv --columns x,y,set=plot",
        1,
        "line 3: the cell that names its set",
    );
}

#[test]
fn longitude_and_latitude_are_measured_in_metres() {
    let (scratch, metres) =
        (Scratch::new(), white(Window::new([0.0; 2], [200.0; 2]).unwrap(), 300, 1));
    scratch.write("metres.csv", csv(metres.xy()).replacen("x,y", "x (m),y (m)", 1));
    let expected = json(&scratch, "metres.csv");
    // At 60°, a degree of longitude is 55,800 m and one of latitude 111,412 m.
    for west in [10.0, 179.999] {
        let place = |[x, y]: &[f64; 2]| {
            [60.0 + y / 111_412.0, (west + x / 55_800.0 + 180.0) % 360.0 - 180.0]
        };
        scratch.write(
            "a.csv",
            csv(&Vec::from_iter(metres.xy().iter().map(place))).replacen("x,y", "Lat,Long", 1),
        );
        let found = json(&scratch, "a.csv");
        for key in ["min_distance", "mean_distance", "hexagonal_spacing", "l2_star_discrepancy"] {
            assert_near(number(&found[key]) / number(&expected[key]), 1.0, 2e-3);
        }
        assert_eq!((&found["length_unit"], &expected["length_unit"]), (&"m".into(), &"m".into()));
        assert!(found["notes"].to_string().contains("--coordinates planar"));
        assert!(number(&json(&scratch, "a.csv --coordinates planar")["area"]) < 1.0);
    }
    scratch.refuses("analyze a.csv --unit km", 2, "are in m");
    // The cell from 40° to 50° north is 10° wide, and has this many square metres on WGS 84.
    scratch.write("wide.csv", "lon,lat\n0,40\n10,50\n5,45\n");
    assert_near(number(&json(&scratch, "wide.csv")["area"]) / 8.751e11, 1.0, 1e-3);
    scratch.write("world.csv", "lon,lat\n-170,-60\n0,0\n100,70\n");
    assert!(notes(&scratch, "world.csv").contains("too much of the globe"));
    scratch.refuses("analyze world.csv --coordinates degrees", 1, "too much of the globe");
}

#[test]
fn duplicates_are_counted_in_a_note() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "x,y\n0.1,0.2\n0.7,0.7\n0.1,0.2\n0.3,0.9\n0.1,0.2\n");
    for flags in ["", "--measures ripley_k"] {
        assert!(notes(&scratch, &format!("a.csv {flags}")).contains("3 points are duplicates"));
    }
}

#[test]
fn each_measure_alone_is_what_it_is_among_all() {
    let (scratch, mut dice) = (Scratch::new(), Dice(1));
    let row = |index: usize| format!("{},{},{}\n", dice.roll(), dice.roll(), ["a", "b"][index % 2]);
    scratch.write("a.dat", (0..300).map(row).collect::<String>());
    let all = json(&scratch, "a.dat --integration");
    let numbers = |value: &serde_json::Value| {
        let text = value.to_string();
        Vec::from_iter(
            text.split([',', ':', '[', ']', '}']).filter_map(|word| word.parse::<f64>().ok()),
        )
    };
    for wanted in Measure::ALL.iter().map(|measure| measure.key()) {
        let found = json(&scratch, &format!("a.dat --measures {wanted}"));
        for key in Measure::ALL.iter().map(|measure| measure.key()) {
            let (own, expected) = (numbers(&found[key]), numbers(&all[key]));
            assert_eq!(
                own.len(),
                if key == wanted { expected.len() } else { 0 },
                "{key} for {wanted}"
            );
            own.iter().zip(expected).for_each(|(&own, expected)| assert_near(own, expected, 1e-8));
        }
    }
}
