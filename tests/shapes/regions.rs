//! Every job in a region.

use bluetile::analyze::{AnalyzeOptions, PairCorrelation};
use bluetile::files::{Input, read_region};
use bluetile::optimize::{Method, OptimizeOptions, optimize};
use bluetile::{Amount, Boundary, DensityMap, Domain, PointSet, Region, Silent, Window};

use super::*;
use crate::common::{Scratch, reference_data};

type Ring = Vec<[f64; 2]>;

/// A field with a bay and a pond, and an island, far from the origin.
pub(super) fn rings() -> [Ring; 3] {
    [
        vec![[0., 0.], [90., 10.], [100., 70.], [55., 40.], [40., 80.], [-5., 60.]],
        vec![[20., 20.], [40., 22.], [25., 42.]],
        vec![[110., 0.], [135., 5.], [120., 35.]],
    ]
    .map(|ring| ring.iter().map(|[x, y]| [x + 5e5, y + 6e6]).collect())
}

pub(super) fn field() -> Region {
    let [outer, pond, island] = rings();
    Region::new(vec![vec![outer, pond], vec![island]]).unwrap()
}

pub(super) fn scratch_with_field() -> Scratch {
    let text = |ring: Ring| Vec::from_iter(ring.iter().map(|[x, y]| format!("{x} {y}"))).join(",");
    let ([outer, pond, island], scratch) = (rings().map(text), Scratch::new());
    scratch.write("field.wkt", format!("MULTIPOLYGON ((({outer}), ({pond})), (({island})))"));
    scratch
}

/// The distance to the nearest edge, which is negative outside.
pub(super) fn depth(rings: &[Ring], [x, y]: [f64; 2]) -> f64 {
    let (mut least, mut sign) = (f64::INFINITY, -1.0);
    for (a, b) in rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1))) {
        let (dx, dy, px, py) = (b[0] - a[0], b[1] - a[1], x - a[0], y - a[1]);
        let share = ((px * dx + py * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
        least = least.min((px - share * dx).powi(2) + (py - share * dy).powi(2));
        sign *= if (a[1] > y) != (b[1] > y) && px < py / dy * dx { -1.0 } else { 1.0 };
    }
    sign * least.sqrt()
}

/// Checks that all points are inside, and returns their density within two spacings of a border over
/// that of the whole.
#[track_caller]
fn border_density(rings: &[Ring], region: &Region, points: &[[f64; 2]]) -> f64 {
    let band = 2.0 * Domain::from(region.clone()).hexagonal_spacing(points.len() as u64);
    assert!(points.iter().all(|&point| depth(rings, point) > -1e-6));
    let (low, size) = (region.window().min(), region.window().size());
    let probe = |k: u32| {
        [
            low[0] + size[0] * f64::from(k) / 3e4,
            low[1] + size[1] * (f64::from(k) * 0.618_033_988_75).fract(),
        ]
    };
    let share = |depths: Vec<f64>| {
        depths.iter().filter(|&&depth| depth < band).count() as f64 / depths.len() as f64
    };
    share(points.iter().map(|&point| depth(rings, point)).collect())
        / share((0..30_000).map(|k| depth(rings, probe(k))).filter(|&depth| depth > 0.0).collect())
}

#[test]
fn every_method_fills_a_region_up_to_its_borders() {
    use Method::*;
    for (method, least, mean) in [
        (Gaussian, 0.8, 0.86),
        (Fpo, 0.8, 0.9),
        (Ccvt, 0.7, 0.87),
        (Lloyd, 0.7, 0.9),
        (Darts, 0.7, 0.79),
    ] {
        let points = fill(&field().into(), 1000, &method.into());
        let (found, border) = (
            quality(&positions(&points), field().area()),
            border_density(&rings(), &field(), points.xy()),
        );
        assert!(found[0] >= least && found[1] >= mean, "{method}: {found:?}");
        assert!((border - 1.0).abs() < 0.07, "{method}: {border}");
    }
}

#[test]
fn push_pull_meets_its_targets_in_a_region() {
    let points = fill(&field().into(), 500, &Method::PushPull.into());
    assert!(quality(&positions(&points), field().area())[0] >= 0.85);
    assert!((border_density(&rings(), &field(), points.xy()) - 1.0).abs() < 0.07);
}

#[test]
fn push_pull_follows_a_density() {
    let ramp = DensityMap::new([256, 1], (0..256).map(|x| 1.0 + (x as f32 + 0.5) / 64.0).collect())
        .unwrap();
    let mut options = OptimizeOptions::from(Method::PushPull);
    (options.density, options.boundary) = (Some(&ramp), Boundary::Bounded);
    let points = fill(&Window::UNIT.into(), 900, &options);
    let left = points.xy().iter().filter(|[x, _]| *x < 0.5).count();
    assert!(left.abs_diff(300) <= 12, "{left}");
    let spacing = |x: f64| Window::UNIT.hexagonal_spacing(900) * (3.0 / (1.0 + 4.0 * x)).sqrt();
    for (index, a) in points.xy().iter().enumerate() {
        let is_clear =
            |b: &[f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]) > 0.83 * spacing(a[0].midpoint(b[0]));
        assert!(points.xy()[..index].iter().all(is_clear));
    }
}

#[test]
fn surveyed_outlines_are_filled_well() {
    for name in ["ants", "urkiola"] {
        let Some(path) = reference_data(&format!("regions/{name}.geojson")) else { return };
        let json: serde_json::Value =
            serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        let mut rings: Vec<Ring> = serde_json::from_value(json["coordinates"].clone()).unwrap();
        rings[0].pop();
        let region = read_region(Input::open(path).unwrap(), &Default::default(), &Silent).unwrap();
        let points = fill(&region.clone().into(), 5000, &OptimizeOptions::default());
        let (found, border) = (
            quality(&positions(&points), region.area()),
            border_density(&rings, &region, points.xy()),
        );
        println!("{name}: {found:?}, border {border}");
        assert!(found[0] >= 0.8 && found[1] >= 0.86 && (border - 1.0).abs() < 0.07);
    }
}

#[test]
fn gaussian_keeps_fixed_points_and_stays_off_a_disallowed_part() {
    let pond = |[x, y]: [f64; 2]| (x - 5e5 - 70.0).hypot(y - 6e6 - 30.0) < 12.0;
    let first = fill(&field().into(), 20, &Method::Darts.into());
    let mut options = OptimizeOptions::default();
    options.fixed = 20;
    options.disallowed = Some(&pond);
    let all = optimize(&first, Amount::Count(400), &options, &Silent).unwrap().points;
    assert_eq!((all.len(), &all.xy()[..20]), (400, first.xy()));
    assert!(all.xy()[20..].iter().all(|&point| !pond(point) && depth(&rings(), point) > 0.0));
    let found = quality(&positions(&all), field().area() - 452.0);
    assert!(found[0] > 0.75, "{found:?}");
}

#[test]
fn a_density_is_stretched_over_the_region() {
    let scratch = Scratch::new();
    scratch.write("diamond.csv", "x,y\n0,1\n1,0\n2,1\n1,2\n");
    scratch.write("halves.png", strip(&[0, 255]));
    scratch.ok("sample -n 200 -o example.csv");
    for job in
        ["optimize", "optimize --method ccvt", "synth --example example.csv --min-distance 0.03"]
    {
        let points =
            scratch.points(&format!("{job} --region diamond.csv --density halves.png -n 200"));
        assert_eq!(points.len(), 200);
        assert!(
            points.iter().all(|[x, y]| *x <= 1.001 && (x - 1.0).abs() + (y - 1.0).abs() <= 1.0),
            "{job}"
        );
    }
}

#[test]
fn degrees_are_spaced_in_metres() {
    let scratch = Scratch::new();
    scratch.write(
        "plot.geojson",
        r#"{"type":"Polygon","coordinates":[[[10,60],[10.02,60],[10.02,60.01],[10,60.01]]]}"#,
    );
    let metres = |csv: &[u8]| {
        Vec::from_iter(rows(csv).iter().map(|row| [row[0] * 55_791.5, row[1] * 111_412.4, 0.0]))
    };
    let run = scratch.run("optimize --region plot.geojson -n 300");
    assert!(run.stderr.contains("--coordinates planar"), "{}", run.stderr);
    assert!(quality(&metres(&run.stdout), 1115.83 * 1114.12)[0] > 0.8);
    for job in ["optimize --method darts", "sample"] {
        let [least, _] = distances(
            &metres(&scratch.ok(&format!("{job} --region plot.geojson --radius 50"))),
            NO_PERIOD,
        );
        assert!((49.98..54.0).contains(&least), "{job}: {least}");
    }
    scratch.ok("optimize --region plot.geojson -n 50 -o points.geojson");
    assert_eq!(
        scratch.ok("points convert points.geojson"),
        scratch.ok("optimize --region plot.geojson -n 50")
    );
    assert_eq!(scratch.points("points rank points.geojson --region plot.geojson").len(), 50);
}

#[test]
fn sample_clips_its_endless_set() {
    let scratch = scratch_with_field();
    let mut all = scratch.points("sample --radius 2 --window 499000,5999990,500200,6000100");
    all.retain(|&point| depth(&rings(), point) > 0.0);
    let mut clipped = scratch.points("sample --radius 2 --region field.wkt");
    for points in [&mut all, &mut clipped] {
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    }
    assert!(all == clipped && all.len() > 500);
    for (method, count) in
        [("ldbn", 1), ("ldbn", 777), ("aa", 500), ("art", 333), ("tiles", 250), ("white", 99)]
    {
        let points =
            scratch.points(&format!("sample --method {method} -n {count} --region field.wkt"));
        assert!(points.len() == count && points.iter().all(|&point| depth(&rings(), point) > 0.0));
    }
}

#[test]
fn synth_fills_a_region_and_learns_in_one() {
    let scratch = scratch_with_field();
    scratch.ok("optimize --method darts --region field.wkt -n 400 -o survey.csv");
    let learn = "synth --example survey.csv --example-region field.wkt";
    let points = scratch.points(&format!("{learn} --region field.wkt"));
    assert_eq!(points.len(), 400);
    assert!((border_density(&rings(), &field(), &points) - 1.0).abs() < 0.07);
    // Were the example taken to fill its bounding box, the output would have patches.
    let square = csv_positions(&scratch.ok(&format!("{learn} --size 100x100")));
    assert!((square.len() as f64 - 4e6 / field().area()).abs() < 1.0);
    assert!(quality(&square, 1e4)[1] > 0.76);
    assert_eq!(scratch.points("synth --spectrum blue --region field.wkt -n 123").len(), 123);
    assert_eq!(
        scratch
            .points(&format!("{learn} --region field.wkt --start survey.csv --min-distance 1"))
            .len(),
        400
    );
}

#[test]
fn random_points_in_a_region_have_no_correlation() {
    let (window, mut random) = (field().window(), unit_random(1));
    let anywhere = std::iter::repeat_with(|| {
        [0, 1].map(|axis| window.min()[axis] + random() * window.size()[axis])
    });
    let xy = anywhere.filter(|&point| depth(&rings(), point) > 0.0).take(2000).collect();
    let points = PointSet::new(window, xy).unwrap().with_domain(field().into()).unwrap();
    let pcf = PairCorrelation::new(&points, &AnalyzeOptions::default(), &Silent).unwrap();
    assert!([1.0, 2.5, 4.5].iter().all(|&radius| (pcf.all.at_natural(radius) - 1.0).abs() < 0.05));
}

#[test]
fn what_does_not_go_with_a_region_is_refused() {
    let scratch = scratch_with_field();
    scratch.write("pond.csv", "x,y\n500028,6000028\n");
    for (arguments, status, cause) in [
        (
            "optimize pond.csv --region field.wkt",
            1,
            "pond.csv: point 1: (500028, 6000028) is not in the region",
        ),
        ("points partition pond.csv --parts 1 --region field.wkt", 1, "is not in the region"),
        ("optimize --region field.wkt --torus", 2, "--torus"),
        ("optimize --region field.wkt --size 1x1", 2, "does not hold"),
        ("optimize --region field.wkt --coordinates degrees", 1, "no longitude and latitude"),
        ("optimize --coordinates degrees", 2, "give --region"),
        ("synth --spectrum blue --region field.wkt --dimensions 3", 2, "in the plane only"),
        ("sample --region field.wkt -o field.wkt --format csv", 2, "field.wkt"),
    ] {
        scratch.refuses(arguments, status, cause);
    }
}
