//! Points in a box and on a sphere.

use std::f64::consts::PI;

use bluetile::analyze::{Analysis, AnalyzeOptions};
use bluetile::synth::{self, Correlation, ExampleOptions, SynthOptions};
use bluetile::{Domain, PointSet, Silent, Window};

use super::{assert_near, json, number, white};
use crate::common::Scratch;

/// By Archimedes' theorem, these are as likely anywhere on the sphere.
pub(super) fn random_on_sphere(count: u64, radius: f64) -> PointSet {
    let place = |&[u, v]: &[f64; 2]| {
        let (z, (sin, cos)) = (2.0 * u - 1.0, (2.0 * PI * v).sin_cos());
        ([cos, sin].map(|part| radius * part * (1.0 - z * z).sqrt()), radius * z)
    };
    let (xy, z) = white(Window::UNIT, count, 5).xy().iter().map(place).unzip();
    let sphere = Domain::sphere(radius).unwrap();
    PointSet::new(sphere.window(), xy).unwrap().with_z(z).unwrap().with_domain(sphere).unwrap()
}

#[test]
fn random_points_on_a_sphere_have_the_planes_closed_forms() {
    let mut options = AnalyzeOptions::default();
    options.radii = Some(vec![0.5, 2.0, 5.5]);
    let analysis = Analysis::new(&[random_on_sphere(3000, 3.0)], &options, &Silent).unwrap();
    let k = analysis.ripley_k.as_ref().unwrap();
    for (r, value) in k.x.iter().zip(&k.value) {
        assert_near(value / (PI * r * r), 1.0, 0.02);
    }
    assert_near(analysis.spatial.mean_distance.unwrap(), 0.465, 0.015);
    assert_near(analysis.mean_irregularity().unwrap(), 1.0, 0.1);
    assert!(analysis.periodogram.is_none());
}

#[test]
fn a_synthesised_sphere_is_measured_on_its_surface() {
    let scratch = Scratch::new();
    scratch.ok("optimize -n 512 -o blue.csv");
    scratch.ok("synth --example blue.csv --example-torus --sphere 2 -n 1000 -o globe.csv");
    for arguments in ["globe.csv --sphere", "--sphere globe.csv", "--sphere 2 globe.csv"] {
        assert_near(number(&json(&scratch, arguments)["mean_distance"]), 0.89, 0.02);
    }
    assert!(scratch.run("analyze globe.csv").stderr.contains("--sphere measures them"));
    scratch.refuses("analyze globe.csv --sphere 3", 1, "not on the sphere of radius 3");
    scratch.refuses("analyze blue.csv --sphere", 1, "has no z");
    scratch.refuses("analyze globe.csv --sphere -1", 2, "above 0");
    scratch.refuses("analyze --sphere", 2, "FILE");
}

#[test]
fn a_point_set_carries_its_domain_from_job_to_job() {
    let mut options = SynthOptions::default();
    options.domain = Some(synth::Domain::Box { depth: Some(0.5) });
    (options.count, options.iterations) = (Some(200), Some(1));
    let learnt = Correlation::from_examples(
        &[random_on_sphere(400, 1.0)],
        &ExampleOptions::default(),
        &Silent,
    );
    options.window = Some(Window::UNIT);
    let points = synth::match_correlation(&learnt.unwrap(), &options, &Silent).unwrap().points;
    assert_eq!(points.domain(), &Domain::cuboid(Window::UNIT, [0.0, 0.5]).unwrap());
    let analysis =
        Analysis::new(std::slice::from_ref(&points), &AnalyzeOptions::default(), &Silent).unwrap();
    assert_near(analysis.ripley_k.unwrap().unit, (0.5 / 200.0 * 2f64.sqrt()).cbrt(), 1e-12);
    let error = points.with_domain(Domain::cuboid(Window::UNIT, [0.0, 0.1]).unwrap()).unwrap_err();
    assert!(error.to_string().contains("is not in the box"), "{error}");
}
