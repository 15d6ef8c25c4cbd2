//! The figures of PSA, UTK and spatstat for other people's points.

use super::{assert_near, json, number};
use crate::common::{Scratch, reference_data};

/// A folder with a copy of the reference file at `path`, and the copy's name.
fn with_copy(path: &str) -> Option<(Scratch, &str)> {
    let (source, scratch, name) = (reference_data(path)?, Scratch::new(), path.rsplit('/').next()?);
    scratch.write(name, std::fs::read(source).unwrap());
    Some((scratch, name))
}

#[test]
fn the_measures_are_those_of_psa_and_utk() {
    for (name, [min, mean, bond, nyquist, oscillation, star, l2_star]) in [
        ("white-4096.dat", [0.014, 0.469, 0.362, 0.000, 0.166, 0.0154749072, 0.00391444242]),
        ("sobol-4096.dat", [0.041, 0.529, 0.493, 0.300, 3.383, 0.00132918358, 0.000234268668]),
        ("ldbn-1024.dat", [0.186, 0.840, 0.421, 0.815, 1.689, 0.00451278687, 0.00103412144]),
        ("ldbn-1024.txt", [0.186, 0.840, 0.421, 0.815, 1.689, 0.00451278687, 0.00103412144]),
        ("ldbn-1024.bin", [0.186, 0.840, 0.421, 0.815, 1.689, 0.00451278687, 0.00103412144]),
        ("ldbn-4096.dat", [0.244, 0.847, 0.433, 0.845, 1.932, 0.0014193058, 0.000320767512]),
        ("step-4096.dat", [0.113, 0.642, 0.363, 0.585, 0.032, 0.00503733504, 0.00131712804]),
        ("ccvt-4096.dat", [0.699, 0.856, 0.406, 0.845, 1.762, 0.00349691101, 0.000652084027]),
        ("bnot-4096.dat", [0.764, 0.896, 0.517, 0.915, 2.925, 0.00464626657, 0.000934524642]),
        ("fpo-4096.dat", [0.925, 0.932, 0.420, 0.895, 4.619, 0.00424388882, 0.000768152844]),
    ] {
        let path = format!("point-sets/{name}");
        let Some((scratch, name)) = with_copy(&path) else { return };
        let found = json(&scratch, &format!("{name} --torus"));
        println!("{name}");
        assert_near(number(&found["min_distance"]), min, 0.002);
        assert_near(number(&found["mean_distance"]), mean, 0.002);
        assert_near(number(&found["bond_order"]), bond, 0.002);
        assert_near(number(&found["effective_nyquist"]), nyquist, 0.01);
        assert_near(number(&found["oscillation"]), oscillation, 0.01);
        assert_near(number(&found["star_discrepancy"]), star, 1e-6 * star);
        assert_near(number(&found["l2_star_discrepancy"]), l2_star, 1e-6 * l2_star);
    }
}

#[test]
fn ripleys_k_is_that_of_spatstat() {
    for (name, window, [near, at_near, far, at_far]) in [
        ("cells", "0,0,1,1", [0.16587108985, 0.08127516831, 0.33174217971, 0.37551649134]),
        ("redwood", "0,-1,1,0", [0.13652101190, 0.10990475746, 0.27304202381, 0.25624587441]),
        (
            "amacrine",
            "0,0,1.60120845921,1",
            [0.07933149088, 0.013289475820, 0.15866298177, 0.074952890774],
        ),
        ("longleaf", "0,0,200,200", [8.896494518, 480.8644558, 17.792989037, 1376.0099415]),
        ("lansing", "0,0,1,1", [0.02265727083, 0.0016222131705, 0.04531454165, 0.0065902941998]),
    ] {
        let path = format!("patterns/{name}.csv");
        let Some((scratch, name)) = with_copy(&path) else { return };
        let found = json(&scratch, &format!("{name} --window {window} --radii {near},{far}"));
        assert_near(number(&found["ripley_k"]["value"][0]), at_near, 1e-6 * at_near);
        assert_near(number(&found["ripley_k"]["value"][1]), at_far, 1e-6 * at_far);
    }
}

#[test]
fn k_in_the_outline_of_a_survey_is_the_exact_one() {
    for (name, radii, exact, cross) in [
        ("urkiola", "3.900195,7.80039", &[56.130, 215.879][..], &[47.113, 196.113][..]),
        (
            "ants",
            "66.0033,130.0065,270.0135",
            &[13_348.0, 54_126.7, 241_249.2],
            &[14_658.5, 55_520.3, 237_874.6],
        ),
    ] {
        let [points, outline] = ["csv", "geojson"].map(|ending| format!("regions/{name}.{ending}"));
        let Some((scratch, name)) = with_copy(&points) else { return };
        scratch.write("outline.geojson", std::fs::read(reference_data(&outline).unwrap()).unwrap());
        let found = json(&scratch, &format!("{name} --region outline.geojson --radii {radii}"));
        for (at, (exact, cross)) in exact.iter().zip(cross).enumerate() {
            assert_near(number(&found["ripley_k"]["value"][at]) / exact, 1.0, 0.001);
            assert_near(number(&found["class_ripley_k"][1]["value"][at]) / cross, 1.0, 0.005);
        }
    }
}

#[test]
fn the_test_finds_redwoods_clustered_and_cells_regular() {
    for (name, window, verdict) in
        [("redwood", "0,-1,1,0", "more clustered"), ("cells", "0,0,1,1", "more evenly")]
    {
        let path = format!("patterns/{name}.csv");
        let Some((scratch, name)) = with_copy(&path) else { return };
        let found =
            &json(&scratch, &format!("{name} --window {window} --envelope 199"))["envelopes"];
        assert_eq!(found["ripley_l"]["p_value"], 0.005);
        assert!(
            found["findings"][0]
                .as_str()
                .unwrap()
                .starts_with(&format!("The points are {verdict}"))
        );
    }
}
