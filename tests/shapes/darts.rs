//! Darts with a count and a radius, with a map and with classes, and at borders.

use bluetile::optimize::{DartClass, Method, Optimized};
use bluetile::{Boundary, DensityMap, Stop, Window};

use super::meshes::cube;
use super::regions::{depth, field, rings};
use super::*;
use crate::common::Scratch;

fn darts(boundary: Boundary) -> OptimizeOptions<'static> {
    let mut options = OptimizeOptions::from(Method::Darts);
    options.boundary = boundary;
    options
}

fn throw(domain: &Domain, amount: Amount, options: &OptimizeOptions<'_>) -> Optimized {
    optimize(domain, amount, options, &Silent).unwrap()
}

fn apart(a: Point, b: Point, period: Point) -> f64 {
    let along = |k: usize| (a[k] - b[k]).abs().min(period[k] - (a[k] - b[k]).abs());
    (along(0).powi(2) + along(1).powi(2) + along(2).powi(2)).sqrt()
}

/// The least ratio of the distance of two points to the one that is `due` to their indices.
fn tightest(points: &[Point], period: Point, due: &dyn Fn(usize, usize) -> f64) -> f64 {
    let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.map(|(a, b)| apart(points[a], points[b], period) / due(a, b)).fold(f64::MAX, f64::min)
}

/// Each kind of domain, with its edges, its period and a radius at which it holds under 2,000 darts.
fn domains() -> [(Domain, Boundary, Point, f64); 7] {
    let solid = || Domain::cuboid(Window::UNIT, [0.0, 1.0]).unwrap();
    [
        (Window::UNIT.into(), Boundary::Torus, [1.0, 1.0, f64::INFINITY], 0.025),
        (Window::UNIT.into(), Boundary::Bounded, NO_PERIOD, 0.025),
        (field().into(), Boundary::Bounded, NO_PERIOD, 2.0),
        (cube().into(), Boundary::Bounded, NO_PERIOD, 0.06),
        (Domain::sphere(2.0).unwrap(), Boundary::Bounded, NO_PERIOD, 0.18),
        (solid(), Boundary::Torus, [1.0; 3], 0.09),
        (solid(), Boundary::Bounded, NO_PERIOD, 0.09),
    ]
}

#[test]
fn a_count_and_a_radius_both_hold_or_the_count_gives_way() {
    for (domain, boundary, period, radius) in domains() {
        let mut options = darts(boundary);
        options.radius = Some(radius);
        let points = fill(&domain, 600, &options);
        assert!(positions(&points).iter().all(|&point| domain.covers(point)), "{domain}");
        assert!((radius..1.03 * radius).contains(&distances(&positions(&points), period)[0]));
        let Optimized { points, shortfall, .. } = throw(&domain, Amount::Count(5000), &options);
        let said = format!("room for {} of the 5000 points", points.len());
        assert!(shortfall.is_some_and(|short| {
            short.reason() == Stop::Missed && short.to_string().contains(&said)
        }));
        assert!(points.len() > 800 && distances(&positions(&points), period)[0] >= radius);
    }
}

#[test]
fn classes_keep_their_disks_apart_and_the_last_leaves_no_gap() {
    for (domain, boundary, period, radius) in domains() {
        let radii = [radius, 3.0 * radius, 2.0 * radius];
        let classes = [
            DartClass::new("grass", radii[0]),
            DartClass::new("oak", radii[1]).with_count(10),
            DartClass::new("shrub", radii[2]).with_count(25),
        ];
        let mut options = darts(boundary);
        options.classes = &classes;
        let Optimized { points, shortfall, .. } = throw(&domain, Amount::Radius(radius), &options);
        let (kinds, own) = (points.classes().unwrap().indices(), column(&points, "radius"));
        let count = |class: u32| kinds.iter().filter(|&&kind| kind == class).count();
        assert_eq!((shortfall, count(1), count(2)), (None, 10, 25), "{domain}");
        assert!(kinds.iter().zip(&own).all(|(&kind, &own)| own == radii[kind as usize]));
        let places = positions(&points);
        assert!((1.0..1.01).contains(&tightest(&places, period, &|a, b| own[a].midpoint(own[b]))));
        let slack = if domain.dimensions() == 3 { 1.0 / 16.0 } else { 1.0 / 500.0 };
        for probe in positions(&fill(&domain, 1500, &darts(boundary))) {
            let covers = |(&place, own): (&Point, &f64)| {
                apart(probe, place, period) < own.midpoint(radius) + slack * radius
            };
            assert!(places.iter().zip(&own).any(covers), "{domain}: {probe:?}");
        }
    }
}

#[test]
fn the_radius_follows_a_map() {
    let weights = [1.0, 0.25, 0.0, 1.0 / 16.0];
    let map = DensityMap::new([4, 1], weights.into()).unwrap();
    let window = Window::new([0.0; 2], [4.0, 1.0]).unwrap();
    let mut options = darts(Boundary::Bounded);
    options.density = Some(&map);
    let due = |x: f64| 0.02 / f64::from(weights[x as usize]).sqrt();
    let points = throw(&window.into(), Amount::Radius(0.02), &options).points;
    let (places, own) = (positions(&points), column(&points, "radius"));
    assert!(places.iter().zip(&own).all(|(place, &own)| own == due(place[0]) && own.is_finite()));
    assert!((1.0..1.01).contains(&tightest(&places, NO_PERIOD, &|a, b| own[a].min(own[b]))));
    for probe in positions(&fill(&window.into(), 4000, &darts(Boundary::Bounded))) {
        let covers = |(&place, &own): (&Point, &f64)| {
            apart(probe, place, NO_PERIOD) < 1.002 * due(probe[0]).min(own)
        };
        assert!(probe[0] as usize == 2 || places.iter().zip(&own).any(covers), "{probe:?}");
    }
    // A count is shared as the weights are, with a radius or without.
    for radius in [None, Some(0.01)] {
        options.radius = radius;
        let points = fill(&window.into(), 2100, &options);
        let own = column(&points, "radius");
        assert!(tightest(&positions(&points), NO_PERIOD, &|a, b| own[a].min(own[b])) >= 1.0);
        for (strip, weight) in weights.into_iter().enumerate() {
            let found = points.xy().iter().filter(|[x, _]| *x as usize == strip).count() as f32;
            assert!((found - 1600.0 * weight).abs() <= 2.5 * (1600.0 * weight).sqrt(), "{found}");
        }
    }
}

#[test]
fn the_radius_follows_a_map_in_a_region_and_weights_on_a_mesh() {
    let map = DensityMap::new([1, 2], vec![1.0, 0.25]).unwrap();
    let weights = cube().vertices().iter().map(|vertex| 1.0 + 3.0 * vertex[2] as f32).collect();
    let weighted = cube().with_weights(weights).unwrap();
    type Weight = fn(Point) -> f64;
    let cases: [(Domain, _, f64, Weight); 2] = [
        (field().into(), Some(&map), 1.5, |[_, y, _]| if y < 6e6 + 40.0 { 1.0 } else { 0.25 }),
        (weighted.into(), None, 0.1, |[_, _, z]| 1.0 + 3.0 * z),
    ];
    for (domain, map, radius, weight) in cases {
        let mut options = darts(Boundary::Bounded);
        options.density = map;
        let points = throw(&domain, Amount::Radius(radius), &options).points;
        let places = positions(&points);
        let due = Vec::from_iter(places.iter().map(|&place| radius / weight(place).sqrt()));
        assert!(column(&points, "radius").iter().zip(&due).all(|(a, b)| (a - b).abs() < 1e-9));
        assert!((1.0..1.01).contains(&tightest(&places, NO_PERIOD, &|a, b| due[a].min(due[b]))));
        // Jammed disks cover 0.547 of the plane, and a little more at a step of the map.
        let covered: f64 = due.iter().map(|own| std::f64::consts::FRAC_PI_4 * own * own).sum();
        assert!((covered / domain.measure() - 0.547).abs() < 0.04, "{domain}: {covered}");
    }
}

#[test]
fn a_border_is_as_dense_as_the_interior() {
    let strip = Window::new([0.0; 2], [2000.0, 8.0]).unwrap();
    let corners = [[0.0, 0.0], [2000.0, 0.0], [2000.0, 8.0], [0.0, 8.0]];
    let region = bluetile::Region::new(vec![vec![corners.into()]]).unwrap();
    let sheet =
        bluetile::Mesh::new(corners.map(|[x, y]| [x, y, 0.0]).into(), vec![[0, 1, 2], [0, 2, 3]]);
    let slab = Domain::cuboid(Window::new([0.0; 2], [45.0, 8.0]).unwrap(), [0.0, 45.0]).unwrap();
    let class = [DartClass::new("all", 1.0)];
    let flat = [strip.into(), region.into(), sheet.unwrap().into()];
    let cases = flat.iter().flat_map(|domain| [(domain, &class[..0]), (domain, &class[..])]);
    for (domain, classes) in cases.chain([(&slab, &class[..0])]) {
        let mut options = darts(Boundary::Bounded);
        options.classes = classes;
        let amount = if *domain == slab { Amount::Count(12_000) } else { Amount::Radius(1.0) };
        let points = throw(domain, amount, &options).points;
        let density = |from: f64, to: f64| {
            let is_in = |[_, y]: &&[f64; 2]| (from..to).contains(&y.min(8.0 - y));
            points.xy().iter().filter(is_in).count() as f64 / (to - from)
        };
        for (width, tolerance) in [(0.1, 0.25), (0.25, 0.15), (0.5, 0.12), (1.0, 0.1), (2.0, 0.05)]
        {
            let ratio = density(0.0, width) / density(2.0, 4.0);
            assert!((ratio - 1.0).abs() < tolerance, "{domain}, within {width}: {ratio}");
        }
    }
}

#[test]
fn an_even_border_has_no_gap() {
    let points = throw(&field().into(), Amount::Radius(2.0), &darts(Boundary::Bounded)).points;
    assert!(points.xy().iter().all(|&point| depth(&rings(), point) > 0.0));
    for ring in rings() {
        for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            for share in (0..200).map(|step| f64::from(step) / 200.0) {
                let [x, y] = [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]));
                assert!(points.xy().iter().any(|at| (at[0] - x).hypot(at[1] - y) < 2.1));
            }
        }
    }
}

#[test]
fn the_command_shares_a_count_and_builds_on_starting_points() {
    let scratch = Scratch::new();
    let job = "optimize --method darts --size 100x100";
    let lines = |flags: &str| String::from_utf8(scratch.ok(&format!("{job} {flags}"))).unwrap();
    let csv = lines("--classes fern:2,oak:6 -n 500");
    assert!(csv.starts_with("x,y,class,radius\n"));
    assert_eq!([",oak,6", ",fern,2"].map(|end| csv.matches(end).count()), [50, 450]);
    assert!(lines("-n 5 --radius 2").starts_with("x,y\n"));
    scratch.write("old.csv", "x,y,class\n50,50,pond\n10,10,oak\n");
    let csv = lines("old.csv --radius 40 --classes oak:6:3,fern:2");
    assert!(csv.starts_with("x,y,class,radius\n50.0,50.0,pond,40.0\n10.0,10.0,oak,6.0\n"), "{csv}");
    assert_eq!(csv.matches("oak").count(), 3);
    let from_pond = |line: &str| {
        let [x, y] = [0, 1].map(|k| line.split(',').nth(k).unwrap().parse::<f64>().unwrap());
        (x - 50.0).hypot(y - 50.0)
    };
    assert!((21.0..21.2).contains(&csv.lines().skip(2).map(from_pond).fold(f64::MAX, f64::min)));
    let run = scratch.run(&format!("{job} --classes oak:30:50,fern:2:10"));
    assert!(run.status == 3 && run.stderr.contains("of the 50 points of oak at a radius of 30"));
}

#[test]
fn what_does_not_go_with_darts_is_refused() {
    let scratch = Scratch::new();
    scratch.write("grey.png", strip(&[0, 128]));
    for (flags, cause) in [
        ("-n 5 --radius 0.1", "use --method darts"),
        ("--sphere -n 5 --radius 0.1", "use --method darts"),
        ("--classes a:0.1", "use --method darts"),
        ("--method darts -n 5 --spacing 0.1", "cannot be used with"),
        ("--method darts -n 5 --radius 0", "above 0"),
        ("--method darts -n 5 --radius 0.1 --conflict-radius 0.5", "not both"),
        ("--method darts --density grey.png --conflict-radius 0.5", "take a --radius"),
        ("--method darts --sphere --density grey.png", "does not go with the sphere"),
        ("--method darts --density grey.png --radius 1e-9", "limit of 16777216"),
        ("--method darts --classes a", "as in oak:8"),
        ("--method darts --classes a:-1", "radius of a must be a number above 0"),
        ("--method darts --classes a:1,a:2", "a name of its own"),
        ("--method darts --classes a:0.1,b:0.1", "a would leave no room for b"),
        ("--method darts --classes a:0.1:5 -n 9", "come to 5, and not to 9"),
        ("--method darts --classes a:0.1 --radius 0.2", "--radius is for the starting points"),
    ] {
        scratch.refuses(&format!("optimize {flags} -o out.csv"), 2, cause);
    }
}

#[test]
fn extreme_radii_and_windows_end() {
    for size in [[1.0, 1.0], [1000.0, 0.001], [1e-150, 1e100]] {
        let domain = Domain::from(Window::new([0.0; 2], size).unwrap());
        for boundary in [Boundary::Torus, Boundary::Bounded] {
            let mut options = darts(boundary);
            for (radius, count) in [(1e-300, 40), (1e300, 1)] {
                options.radius = Some(radius);
                assert_eq!(throw(&domain, Amount::Count(40), &options).points.len(), count);
            }
        }
    }
}
