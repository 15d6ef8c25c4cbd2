//! `sample --density`, `--layers` and `--ids`, and `bake scatter`.

use std::collections::HashMap;

use bluetile::bluetile_core::Cells;
use bluetile::bluetile_core::scatter::{ByteMap, Scatter, ScatterTable};
use bluetile::files::{PointFormat, write_points};
use bluetile::sample::{Layer, Method, Sample, ScatterOptions, Scattered};
use bluetile::{Amount, DensityMap, Silent, Window};

use crate::common::{Scratch, fixture};

/// The darkness of 5 × 3 pixels, from the bottom row.
const DARKNESS: [u8; 15] = [255, 0, 128, 3, 60, 0, 200, 17, 0, 254, 90, 90, 0, 255, 1];

fn with_maps() -> Scratch {
    let scratch = Scratch::new();
    for (name, least) in [("map.pgm", 0), ("darker.pgm", 100)] {
        let greys = DARKNESS.chunks(5).rev().flatten().map(|&darkness| 255 - darkness.max(least));
        scratch.write(name, Vec::from_iter(b"P5 5 3 255\n".iter().copied().chain(greys)));
    }
    scratch.write("white.pgm", "P2 1 1 255 255\n");
    scratch.write("plot.wkt", "POLYGON ((0 0, 100 0, 0 60, 0 0))");
    scratch
}

/// The darkness under a point, with the map on 100 × 60.
fn darkness([x, y]: [f64; 2]) -> f64 {
    let [column, row] = [(x / 20.0).min(4.0) as usize, (y / 20.0).min(2.0) as usize];
    f64::from(DARKNESS[5 * row + column]) / 255.0
}

#[derive(Clone, Debug, PartialEq)]
struct Row {
    xy: [f64; 2],
    layer: String,
    rank: f64,
}

/// The rows of `sample --ids`, by their IDs.
fn rows(scratch: &Scratch, flags: &str) -> HashMap<u64, Row> {
    let csv = String::from_utf8(scratch.ok(&format!("sample -q --ids {flags}"))).unwrap();
    let header = if flags.contains("--layers") { "x,y,class,id,rank" } else { "x,y,id,rank" };
    assert_eq!(csv.lines().next(), Some(header));
    let row = |line: &str| {
        let [x, y, layer @ .., id, rank] = &Vec::from_iter(line.split(','))[..] else {
            panic!("{line}")
        };
        let xy = [x, y].map(|number| number.parse().unwrap());
        (id.parse().unwrap(), Row { xy, layer: layer.concat(), rank: rank.parse().unwrap() })
    };
    let rows: HashMap<_, _> = csv.lines().skip(1).map(row).collect();
    assert_eq!(rows.len(), csv.lines().count() - 1);
    rows
}

fn least_distance(points: &[[f64; 2]]) -> f64 {
    let distance = |[x, y]: [f64; 2], [u, v]: [f64; 2]| ((x - u).powi(2) + (y - v).powi(2)).sqrt();
    let pairs = (0..points.len()).flat_map(|i| (0..i).map(move |j| distance(points[i], points[j])));
    pairs.fold(f64::MAX, f64::min)
}

#[test]
fn the_command_gives_cores_points_and_the_maps_edge_goes_on() {
    let flags = "--density map.pgm --density-window 0,0,100,60 --window -20,-10,130,80 --spacing 0.5 --seed 7";
    let found = rows(&with_maps(), flags);
    let map = ByteMap::new(&DARKNESS, [5, 3], Cells::new([0, 0], [200, 120]).unwrap()).unwrap();
    let scatter = Scatter::new(ScatterTable::BLUE, 7).thinned(map);
    let expected: Vec<_> =
        scatter.ranked_points(Cells::new([-40, -20], [300, 180]).unwrap()).collect();
    assert_eq!(found.len(), expected.len());
    for point in expected {
        let Row { xy, rank, .. } = found[&point.id()];
        assert_eq!(xy, point.point.to_f64().map(|cells| cells * 0.5));
        assert_eq!((rank * 65535.0) as u16, point.rank);
    }
}

#[test]
fn windows_and_regions_join_and_a_point_appears_above_its_rank() {
    let scratch = with_maps();
    let read = |flags: &str| rows(&scratch, &format!("--radius 0.9 --layers a=1,b=3 {flags}"));
    let mapped = |flags: &str| read(&format!("--density-window 0,0,100,60 --density {flags}"));
    let whole = mapped("map.pgm --size 100x60");
    let (mut joined, east) =
        (mapped("map.pgm --size 47.3x60"), mapped("map.pgm --window 47.3,0,100,60"));
    assert_eq!(joined.len() + east.len(), whole.len());
    joined.extend(east);
    assert!(joined == whole);

    let mut inside = whole.clone();
    inside.retain(|_, row| row.xy[0] / 100.0 + row.xy[1] / 60.0 < 1.0);
    assert!(read("--density map.pgm --region plot.wkt") == inside);

    let mut all = read("--size 100x60");
    let least = least_distance(&Vec::from_iter(all.values().map(|row| row.xy)));
    assert!((0.9..0.92).contains(&least), "{least}");
    all.retain(|_, row| darkness(row.xy).max(100.0 / 255.0) > row.rank);
    assert!(all == mapped("darker.pgm --size 100x60"));
    all.retain(|_, row| darkness(row.xy) > row.rank);
    assert!(all == whole && whole.len() > 1500);
}

#[test]
fn a_count_is_exact_follows_the_map_and_leaves_blank_pixels_empty() {
    let scratch = with_maps();
    for count in [1, 2, 7, 300, 5000, 60_000] {
        for place in [
            "--size 100x60",
            "--region plot.wkt",
            "--window 30,10,170,50 --density-window 0,0,100,60",
        ] {
            let points = scratch.points(&format!("sample --density map.pgm -n {count} {place}"));
            assert_eq!(points.len(), count, "{place}");
            assert!(points.iter().all(|&point| darkness(point) > 0.0));
        }
    }
    let flags = "sample --density map.pgm -n 200000 --size 100x60";
    let mut found = [0.0; 15];
    scratch
        .points(flags)
        .iter()
        .for_each(|[x, y]| found[5 * (y / 20.0) as usize + (x / 20.0) as usize] += 1.0);
    let per_level = 200_000.0 / DARKNESS.iter().map(|&level| f64::from(level)).sum::<f64>();
    for (found, expected) in found.iter().zip(DARKNESS.map(|level| per_level * f64::from(level))) {
        assert!(
            (found - expected).abs() <= 0.01 * expected + expected.sqrt(),
            "{found} {expected}"
        );
    }
    assert_eq!(
        scratch.ok(&format!("{flags} --threads 1")),
        scratch.ok(&format!("{flags} --threads 3"))
    );
    assert_eq!(scratch.points("sample --method scatter -n 999 --size 1000x0.01").len(), 999);
}

#[test]
fn a_map_lies_on_a_region_in_degrees() {
    let scratch = with_maps();
    scratch.write(
        "wood.geojson",
        r#"{"type":"Polygon","coordinates":[[[10,50],[11,50],[11,50.6],[10,50.6],[10,50]]]}"#,
    );
    let points = scratch.points("sample --density map.pgm --region wood.geojson -n 3000");
    assert_eq!(points.len(), 3000);
    assert!(points.iter().all(|[x, y]| darkness([(x - 10.0) * 100.0, (y - 50.0) * 100.0]) > 0.0));
}

#[test]
fn layers_get_their_shares_and_the_distances_that_are_stated() {
    let (scratch, flags) =
        (Scratch::new(), "--size 128x128 --spacing 2 --layers tree=1,shrub=7,grass=56");
    let (found, note) = (rows(&scratch, flags), scratch.run(&format!("sample {flags}")).stderr);
    let mut so_far = Vec::new();
    for (name, count) in [("tree", 64), ("shrub", 448), ("grass", 3584)] {
        let own = Vec::from_iter(found.values().filter(|row| row.layer == name).map(|row| row.xy));
        assert!(own.len().abs_diff(count) <= 8, "{} of {name}", own.len());
        so_far.extend(own);
        let stated = note.split_once(&format!("{name} ")).unwrap().1.split([',', '\n']).next();
        let (stated, least) = (stated.unwrap().parse::<f64>().unwrap(), least_distance(&so_far));
        assert!((stated..1.1 * stated).contains(&least), "{name}: {least}; {note}");
    }
}

#[test]
fn the_points_in_memory_are_those_that_are_streamed() {
    let map = DensityMap::new([5, 3], DARKNESS.map(f32::from).into()).unwrap();
    let mut options = ScatterOptions::default();
    (options.density, options.ids) = (Some(&map), true);
    let window = Window::new([-5.0, 0.0], [400.0, 300.0]).unwrap();
    for (format, layers) in [
        (PointFormat::Csv, 2),
        (PointFormat::Ply, 2),
        (PointFormat::GeoJson, 2),
        (PointFormat::Npy, 0),
        (PointFormat::Json, 0),
    ] {
        options.layers = [Layer::new("a", 1.0), Layer::new("b", 2.5)][..layers].into();
        let points = Scattered::new(window, Amount::Count(20_000), &options, &Silent).unwrap();
        let (mut streamed, mut whole) = (Vec::new(), Vec::new());
        points.write(&mut streamed, &format.into(), &Silent).unwrap();
        write_points(&points.to_point_set(&Silent).unwrap(), &mut whole, &format.into()).unwrap();
        assert!(streamed == whole && whole.len() > 20_000 * 32, "{format:?}");
    }
    let error = Scattered::new(window, Amount::Spacing(1.0), &options, &Silent).unwrap_err();
    assert!(error.to_string().contains("reaches 255"), "{error}");

    let sorted =
        |mut points: Vec<[f64; 2]>| (points.sort_by(|a, b| a.partial_cmp(b).unwrap()), points).1;
    let plain =
        Sample::new(Method::Scatter(ScatterTable::BLUE), window, Amount::Radius(3.0), 0).unwrap();
    let scattered =
        Scattered::new(window, Amount::Radius(3.0), &Default::default(), &Silent).unwrap();
    assert_eq!(plain.count(), scattered.count());
    let scattered = scattered.to_point_set(&Silent).unwrap();
    assert!(sorted(plain.points().collect()) == sorted(scattered.xy().into()));
}

#[test]
fn wrong_usage_is_refused() {
    let scratch = with_maps();
    for (flags, status, cause) in [
        ("--density map.pgm --method art", 2, "--density is for --method scatter"),
        ("--ids --method white", 2, "--ids is for --method scatter"),
        ("--ids --profile green", 2, "scatter has no built-in profile green"),
        ("--ids --dimensions 3", 2, "cannot be used with"),
        ("--density-window 0,0,1,1", 2, "--density"),
        ("--density map.pgm --size 5x3 -n 0", 2, "at least 1"),
        ("--layers tree", 2, "a name and a share"),
        ("--layers a=1,a=2", 2, "two layers are named a"),
        ("--layers a=1,=2", 2, "needs a name"),
        ("--layers a=1,b=-2", 2, "must be a positive number"),
        ("--layers a=1,b=nan", 2, "must be a positive number"),
        ("--layers a=1,b=1e9", 2, "the layer a would be empty"),
        ("--layers a=1,b=2 --format npy", 2, "holds no classes"),
        ("--ids --format rps", 2, "holds no further columns"),
        ("--ids --format svg", 2, "leave out --ids"),
        ("--ids --spacing 1 --window 4e7,0,40000001,1", 2, "beyond 2^25 spacings"),
        ("--ids --spacing 1e-300", 2, "the limit is 2^34"),
        ("--ids --radius 0", 2, "must be a positive number"),
        ("--density white.pgm", 1, "all white"),
        (
            "--density map.pgm --density-window 0,0,100,60 --window 22,2,38,18",
            1,
            "it is blank where",
        ),
        ("--density plot.wkt", 1, "plot.wkt"),
    ] {
        scratch.refuses(&format!("sample {flags} -o out.csv"), status, cause);
    }
    scratch.refuses("export sampler --density-function --lang wgsl", 2, "is for scatter");
    scratch.refuses("bake scatter --iterations 0 -o a.table", 2, "at least 1");
    assert_eq!(scratch.ok("sample -q --density white.pgm --spacing 0.01"), b"x,y\n");
}

#[test]
fn a_short_bake_has_each_rank_once_in_a_tile_and_keeps_its_points_apart() {
    let scratch = Scratch::new();
    let file = scratch.ok("bake scatter --iterations 60 --seed 3");
    let (high, places) = file[20..file.len() - 4].split_at(16 * 1024);
    let rank = |(&high, place): (&u8, &[u8])| {
        4 * usize::from(high) + usize::from((place[0] & 1) + 2 * (place[1] & 1))
    };
    for tile in Vec::from_iter(high.iter().zip(places.chunks(2)).map(rank)).chunks_mut(1024) {
        tile.sort_unstable();
        assert!(tile.iter().copied().eq(0..1024));
    }
    let table = ScatterTable::from_bytes(&file).unwrap();
    assert!(table.conflict_radius(u16::MAX) > 0.7 && table.conflict_radius(4096) > 2.0);
}

/// These values are a promise to users.
#[test]
fn the_stored_table_and_the_profile_keep_their_points() {
    let scratch = with_maps();
    scratch.write("v1.table", std::fs::read(fixture("tables/scatter-v1.table")).unwrap());
    let digest = |flags: &str| {
        let csv = scratch
            .ok(&format!("sample -q --density map.pgm --size 100x60 --ids --seed 5 {flags}"));
        csv.iter().fold(0u64, |sum, &byte| sum.wrapping_mul(1_000_003) ^ u64::from(byte))
    };
    let found =
        ["--table v1.table --spacing 0.7", "--radius 0.3 --layers a=1,b=9", "-n 30000"].map(digest);
    assert_eq!(found, [2655435300042497190, 6327323055847411811, 480753301196669654]);
}
