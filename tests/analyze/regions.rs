//! Points in a region, on a mesh and under a density.

use std::f64::consts::PI;

use bluetile::analyze::{Analysis, AnalyzeOptions, Curve, Measure};
use bluetile::files::{Channels, Image, Samples};
use bluetile::{Classes, DensityMap, Domain, Mesh, PointSet, Region, Silent, Window};

use super::{Dice, analyse, assert_near, field, json, number, plot, random_in, white};
use crate::common::Scratch;

/// 400 points in the field, whose density rises along x in 16 steps. Every third is of class a.
fn ramp() -> (PointSet, DensityMap) {
    let (mut dice, region, mut xy) = (Dice(1), field(), Vec::new());
    while xy.len() < 400 {
        let [x, y, chance] = [10.0, 8.0, 20.0].map(|most| most * dice.roll());
        xy.extend((region.covers([x, y]) && chance < (1.6 * x).floor() + 5.0).then_some([x, y]));
    }
    let classes = (0..400).map(|index| u32::from(index % 3 > 0)).collect();
    let classes = Classes::new(vec!["a".into(), "b".into()], classes).unwrap();
    let points = PointSet::new(region.window(), xy).unwrap().with_classes(classes).unwrap();
    let map = DensityMap::new([16, 1], (5..21u8).map(f32::from).collect()).unwrap();
    (points.with_domain(region.into()).unwrap(), map)
}

fn at_radii(radii: &[f64]) -> AnalyzeOptions {
    let mut options = AnalyzeOptions::default();
    options.radii = Some(radii.to_vec());
    options
}

#[track_caller]
fn assert_ratios(found: &Curve, expected: &[f64], tolerance: f64) {
    assert_eq!(found.value.len(), expected.len());
    found
        .value
        .iter()
        .zip(expected)
        .for_each(|(own, other)| assert_near(own / other, 1.0, tolerance));
}

/// The expected values are those of spatstat.explore 3.0.6 for the same points, on 1,024² pixels:
/// `Kest`, `Kcross` and `Kinhom` with `correction = "translate"`.
#[test]
fn k_in_a_region_is_spatstats_also_by_class_and_under_a_density() {
    let ((points, map), mut options) = (ramp(), at_radii(&[0.4, 0.8, 1.5]));
    let found = analyse(&points, &options);
    let k = [0.523109, 2.21882, 7.9525];
    assert_ratios(found.ripley_k.as_ref().unwrap(), &k, 0.002);
    assert_ratios(found.ripley_l.as_ref().unwrap(), &k.map(|k| (k / PI).sqrt()), 0.001);
    assert_eq!(found.class_ripley_k[1].classes, ["a", "b"]);
    assert_ratios(&found.class_ripley_k[0].curve, &[0.505551, 2.39763, 8.78194], 0.002);
    assert_ratios(&found.class_ripley_k[1].curve, &[0.540137, 2.36425, 8.24125], 0.002);
    options.density = Some(map);
    let inhomogeneous = analyse(&points, &options).ripley_k.unwrap();
    assert_ratios(&inhomogeneous, &[0.488406, 2.1148, 7.58915], 0.002);
}

/// From `Gest` and `Fest` with `correction = "km"`, in steps of 0.001 and on pixels of 0.01, and from
/// `dirichlet` and `distfun`.
#[test]
fn g_f_and_the_cells_are_spatstats() {
    let in_region = ramp().0;
    let in_box = in_region.clone().with_domain(in_region.window().into()).unwrap();
    for (points, g, f) in [
        (
            &in_region,
            [0.158753, 0.546954, 0.833329, 0.96537],
            [0.176537, 0.541682, 0.8181, 0.940103],
        ),
        (
            &in_box,
            [0.155782, 0.52916, 0.815562, 0.949127],
            [0.145114, 0.451163, 0.695207, 0.820496],
        ),
    ] {
        let found = analyse(points, &at_radii(&[0.1, 0.2, 0.3, 0.4]));
        for (curve, expected, tolerance) in
            [(found.nearest_neighbour_g, g, 0.001), (found.empty_space_f, f, 0.006)]
        {
            curve
                .unwrap()
                .value
                .iter()
                .zip(expected)
                .for_each(|(&own, other)| assert_near(own, other, tolerance));
        }
    }
    let found = analyse(&in_region, &AnalyzeOptions::default());
    assert_near(found.spatial.voronoi_area_deviation, 0.6654829, 1e-5);
    // That is the largest of 800,000 places, none of which is right on the border.
    assert_near(
        found.spatial.coverage_radius.unwrap() * found.hexagonal_spacing,
        0.951683 + 0.005,
        0.005,
    );
    assert!(found.periodogram.is_none() && found.star_discrepancy.is_none());
    assert!(
        found.notes.iter().any(|note| note.contains("spectrum") && note.contains("no rectangle"))
    );
}

#[test]
fn a_rectangle_is_measured_alike_as_a_window_as_two_polygons_and_as_a_mesh() {
    let ([x0, y0], [x1, y1]) = (plot().min(), plot().max());
    let mut xy = white(plot(), 1500, 3).xy().to_vec();
    xy.extend([[x0, y0], [x1, 12.0], [0.5, 11.0]]);
    let points = PointSet::new(plot(), xy).unwrap();
    let part = |from: f64, to: f64| vec![vec![[from, y0], [to, y0], [to, y1], [from, y1]]];
    let region = Region::new(vec![part(x0, 0.5), part(0.5, x1)]).unwrap();
    let corners = vec![[x0, y0, 2.0], [x1, y0, 2.0], [x1, y1, 2.0], [x0, y1, 2.0]];
    let mesh = Mesh::new(corners, vec![[0, 1, 2], [0, 2, 3]]).unwrap();
    let raised = points.clone().with_z(vec![2.0; points.len()]).unwrap();
    let [plain, in_region, on_mesh] = [
        points.clone(),
        points.with_domain(region.into()).unwrap(),
        raised.on_mesh(&mesh).unwrap(),
    ]
    .map(|points| analyse(&points, &AnalyzeOptions::default()));
    let numbers = |own: &Analysis| {
        let shares = [&own.nearest_neighbour_g, &own.empty_space_f]
            .map(|curve| curve.as_ref().unwrap().at_natural(0.5));
        let [k, pcf] = [own.ripley_k.as_ref().unwrap(), &own.pcf.as_ref().unwrap().all];
        let figures = [own.spatial.mean_distance, own.mean_irregularity()].map(Option::unwrap);
        [
            figures[0],
            figures[1],
            shares[0],
            shares[1],
            k.at_natural(1.0),
            k.at_natural(5.0),
            pcf.at_natural(3.0),
        ]
    };
    for (other, tolerance) in [(&in_region, 1e-3), (&on_mesh, 0.01)] {
        let tolerances = [1e-9, 1e-5, 1e-9, 0.02, tolerance, tolerance, tolerance];
        for ((own, plain), tolerance) in
            numbers(other).into_iter().zip(numbers(&plain)).zip(tolerances)
        {
            assert_near(own / plain, 1.0, tolerance);
        }
    }
    assert_near(in_region.spatial.coverage_radius, plain.spatial.coverage_radius.unwrap(), 1e-6);
    assert_near(in_region.spatial.ccvt_energy, plain.spatial.ccvt_energy.unwrap(), 1e-6);
    assert_near(in_region.spatial.bond_order, plain.spatial.bond_order.unwrap(), 1e-9);
    let [own, counted] = [in_region, plain].map(|own| own.differential.unwrap().values);
    own.iter().zip(counted).for_each(|(&own, counted)| assert_near(own, counted, 0.01));
}

#[test]
fn k_in_small_plots_far_apart_is_the_plain_sum() {
    let corner = |index: u32| [700.0 * f64::from(index % 5), 900.0 * f64::from(index / 5)];
    let square =
        |[x, y]: [f64; 2]| vec![vec![[x, y], [x + 2.0, y], [x + 2.0, y + 2.0], [x, y + 2.0]]];
    let (region, mut dice) =
        (Region::new((0..20).map(corner).map(square).collect()).unwrap(), Dice(2));
    let xy = (0..3000)
        .map(|_| corner((20.0 * dice.roll()) as u32).map(|at| at + 2.0 * dice.roll()))
        .collect();
    let points = PointSet::new(region.window(), xy).unwrap().with_domain(region.into()).unwrap();
    let found = analyse(&points, &at_radii(&[0.5, 1.0, 600.0]));
    let mut sum = 0.0;
    for (index, a) in points.xy().iter().enumerate() {
        let offsets =
            points.xy()[..index].iter().map(|b| [0, 1].map(|axis| (a[axis] - b[axis]).abs()));
        let near = offsets.filter(|[dx, dy]| dx.hypot(*dy) <= 1.0);
        sum += near.map(|[dx, dy]| 4.0 / ((2.0 - dx) * (2.0 - dy))).sum::<f64>();
    }
    assert_near(found.ripley_k.unwrap().value[1] / (80.0 * sum / (1500.0 * 2999.0)), 1.0, 0.002);
    assert!(found.notes.iter().any(|note| note.contains("hides nearly all pairs")));
}

#[test]
fn random_points_on_a_folded_sheet_have_the_k_of_the_plane() {
    // Its two halves open by a tenth of their length, so each point is near the other half too.
    let ends = [[0.0, 0.0], [1.0, 0.05], [1.0, -0.05]];
    let vertices = ends.iter().flat_map(|&[x, z]| [[x, 0.0, z], [x, 1.0, z]]).collect();
    let mesh = Mesh::new(vertices, vec![[0, 2, 3], [0, 3, 1], [0, 4, 5], [0, 5, 1]]).unwrap();
    let (flat, mut dice) = (white(Window::UNIT, 3000, 8), Dice(3));
    let z = flat.xy().iter().map(|[x, _]| x * 0.05f64.copysign(dice.roll() - 0.5)).collect();
    let k = analyse(&flat.with_z(z).unwrap().on_mesh(&mesh).unwrap(), &AnalyzeOptions::default())
        .ripley_k
        .unwrap();
    (1..=5).for_each(|r| {
        assert_near(k.at_natural(r.into()) / (PI * (f64::from(r) * k.unit).powi(2)), 1.0, 0.04)
    });
}

#[test]
fn g_and_f_of_random_points_have_their_closed_form_in_every_domain() {
    let solid = white(Window::UNIT, 4000, 1)
        .with_z(white(Window::UNIT, 4000, 2).xy().iter().map(|at| at[0]).collect());
    let mut options = AnalyzeOptions::default();
    options.measures = Some(vec![Measure::NearestNeighbourG, Measure::EmptySpaceF]);
    let sphere = super::domains::random_on_sphere(4000, 2.0);
    let in_field = random_in(&Domain::from(field()), 4000, &mut Dice(4));
    for (points, is_solid) in [(in_field, false), (sphere, false), (solid.unwrap(), true)] {
        let found = analyse(&points, &options);
        for curve in [found.nearest_neighbour_g.unwrap(), found.empty_space_f.unwrap()] {
            for (r, &share) in curve.x.iter().zip(&curve.value) {
                let ball = PI * r * r * if is_solid { 4.0 / 3.0 * r } else { 1.0 };
                assert_near(share, 1.0 - (-4000.0 / found.area * ball).exp(), 0.025);
            }
        }
    }
}

#[test]
fn an_adaptive_set_under_its_density_measures_as_a_uniform_one() {
    let scratch = Scratch::new();
    let write = |name: &str, level: fn(usize) -> u8| {
        let (levels, mut png) = (Samples::Eight((0..256 * 256).map(level).collect()), Vec::new());
        Image::new([256; 2], Channels::Gray, levels).unwrap().write_png(&mut png).unwrap();
        scratch.write(name, png);
    };
    write("ramp.png", |pixel| (pixel % 256) as u8);
    write("grey.png", |_| 128);
    // Any density, even a flat one, makes `gaussian` descend on another energy, with less irregularity.
    for (method, evenly) in [("gaussian", "--density grey.png"), ("ccvt", "")] {
        scratch
            .ok(&format!("optimize -n 2000 --method {method} --density ramp.png -o adaptive.csv"));
        scratch.ok(&format!("optimize -n 2000 --method {method} {evenly} -o uniform.csv"));
        let [uniform, unwarped, plain] =
            ["uniform.csv", "adaptive.csv --density ramp.png", "adaptive.csv"]
                .map(|flags| json(&scratch, flags));
        for key in ["mean_distance", "irregularity"] {
            assert_near(number(&unwarped[key]) / number(&uniform[key]), 1.0, 0.1);
        }
        assert!(number(&plain["irregularity"]) > 3.0 * number(&uniform["irregularity"]));
        assert!(
            unwarped["ccvt_energy"].is_null()
                && unwarped["notes"].to_string().contains("follow a density")
        );
    }
}

#[test]
fn edges_of_a_region_are_not_joined() {
    let mut options = AnalyzeOptions::default();
    options.boundary = bluetile::Boundary::Torus;
    let error = Analysis::new(&[ramp().0], &options, &Silent).unwrap_err();
    assert!(error.to_string().contains("cannot be joined"), "{error}");
}
