//! The measures, each beside the plain sum that defines it.

mod common;

use std::f64::consts::TAU;
use std::hint::black_box;

use bluetile::analyze::{self, Analysis, AnalyzeOptions, PairBins, PairCorrelation, Periodogram};
use bluetile::files::{Input, PointFormat, ReadOptions, read_points, write_points};
use bluetile::sample::{Method, Sample};
use bluetile::{Amount, Backend, Boundary, PointSet, Silent, Window};
use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};

fn blue(count: u64) -> PointSet {
    Sample::new(Method::default(), Window::UNIT, Amount::Count(count), 0)
        .unwrap()
        .to_point_set()
        .unwrap()
}

fn on_torus() -> AnalyzeOptions {
    let mut options = AnalyzeOptions::default();
    (options.boundary, options.backend) = (Boundary::Torus, Backend::Cpu);
    options
}

/// Times each of `jobs` under `name`.
fn compare(criterion: &mut Criterion, name: &str, jobs: &[(&str, &dyn Fn())]) {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    for (name, job) in jobs {
        group.bench_function(*name, |bencher| bencher.iter(job));
    }
}

fn keep<T>(result: T) {
    black_box(result);
}

/// Calls `visit` with the distance on the unit torus of each pair.
fn all_distances(points: &[[f64; 2]], mut visit: impl FnMut(f64)) {
    for (index, a) in points.iter().enumerate() {
        for b in &points[..index] {
            let [dx, dy] = [0, 1].map(|axis| 0.5 - (0.5 - (a[axis] - b[axis]).abs()).abs());
            visit((dx * dx + dy * dy).sqrt());
        }
    }
}

/// Where a point of some kind of set is, given random places and its index.
type Place = fn(&[[f64; 2]], usize) -> [f64; 2];

const KINDS: [(&str, Place); 4] = [
    ("uniform", |random, index| random[index]),
    ("20 clusters", |random, index| {
        let centre = random[index % 20 * (random.len() / 20)];
        [0, 1].map(|axis| 0.995 * centre[axis] + 0.005 * random[index][axis])
    }),
    ("each ten times", |random, index| random[index / 10 * 10]),
    ("on a line", |random, index| [random[index][0], 0.5]),
];

fn whole(criterion: &mut Criterion) {
    let run = |sets: &[PointSet]| keep(Analysis::new(sets, &on_torus(), &Silent).unwrap());
    let (small, large) = ([blue(4096)], [blue(1_000_000)]);
    compare(criterion, "whole analysis", &[("4096", &|| run(&small)), ("1M", &|| run(&large))]);
    for (kind, place) in KINDS {
        let [few, many] = [20_000, 200_000].map(|count| {
            let white = Sample::new(Method::White, Window::UNIT, Amount::Count(count), 0).unwrap();
            let white = white.to_point_set().unwrap();
            let xy = (0..white.len()).map(|index| place(white.xy(), index)).collect();
            [PointSet::new(Window::UNIT, xy).unwrap()]
        });
        compare(
            criterion,
            &format!("growth, {kind}"),
            &[("20k", &|| run(&few)), ("200k", &|| run(&many))],
        );
    }
}

/// The star discrepancy of points with distinct coordinates, in O(N²).
fn star_by_sweep(points: &[[f64; 2]]) -> f64 {
    let (mut points, mut ys, mut worst) = (points.to_vec(), vec![1.0], 0f64);
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let share = 1.0 / points.len() as f64;
    for &[x, y] in points.iter().chain(&[[1.0; 2]]) {
        let too_few = ys.iter().zip(0..).map(|(y, below)| x * y - f64::from(below) * share);
        worst = too_few.fold(worst, f64::max);
        ys.insert(ys.partition_point(|&other| other < y), y);
        let too_many =
            ys[..ys.len() - 1].iter().zip(1..).map(|(y, up_to)| f64::from(up_to) * share - x * y);
        worst = too_many.filter(|_| x < 1.0).fold(worst, f64::max);
    }
    worst
}

fn discrepancy(criterion: &mut Criterion) {
    let points = blue(16_384);
    assert!(
        (analyze::star_discrepancy(&points).unwrap() - star_by_sweep(points.xy())).abs() < 1e-12
    );
    compare(
        criterion,
        "star discrepancy 16384",
        &[
            ("kinetic tournament", &|| keep(analyze::star_discrepancy(&points))),
            ("quadratic sweep", &|| keep(star_by_sweep(points.xy()))),
        ],
    );
}

fn spectrum(criterion: &mut Criterion) {
    let points = blue(4096);
    let power = |(fx, fy): (i32, i32)| {
        let waves = points
            .xy()
            .iter()
            .map(|[x, y]| (TAU * (f64::from(fx) * x + f64::from(fy) * y)).sin_cos());
        let (sine, cosine) = waves.fold((0.0, 0.0), |sum, wave| (sum.0 + wave.0, sum.1 + wave.1));
        sine * sine + cosine * cosine
    };
    let half_plane = || (0..=32).flat_map(|fx| (-32..=32).map(move |fy| (fx, fy)));
    compare(
        criterion,
        "periodogram 4096",
        &[
            ("to 4 cycles per spacing", &|| keep(Periodogram::new(&points, 4.0).unwrap())),
            ("low band", &|| keep(Periodogram::new(&points, 0.5).unwrap())),
            ("low band by direct sum", &|| keep(half_plane().map(power).sum::<f64>())),
        ],
    );
}

fn pairs(criterion: &mut Criterion) {
    let points = blue(4096);
    let spacing = Window::UNIT.hexagonal_spacing(4096);
    let every_pair = || {
        let mut sums = [0.0; 100];
        all_distances(points.xy(), |distance| {
            if distance < 6.0 * spacing {
                for (sum, step) in sums.iter_mut().zip(1..) {
                    *sum += (-(0.2 * f64::from(step) - 4.0 * distance / spacing).powi(2)).exp();
                }
            }
        });
        keep(sums);
    };
    compare(
        criterion,
        "pair correlation 4096",
        &[
            ("grid and moments", &|| {
                keep(PairCorrelation::new(&points, &on_torus(), &Silent).unwrap())
            }),
            ("every pair", &every_pair),
        ],
    );
    let points = blue(16_384);
    let bins = PairBins::Distance { count: 6400, width: 0.25 / 6400.0 };
    let every_pair = || {
        let mut counts = vec![0u64; 1 << 15];
        all_distances(points.xy(), |distance| counts[(distance * 25_600.0) as usize] += 1);
        keep(counts);
    };
    compare(
        criterion,
        "distance histogram 16384",
        &[
            ("blocks", &|| {
                keep(
                    analyze::pair_histogram(&points, Boundary::Torus, bins, Backend::Cpu, &Silent)
                        .unwrap(),
                )
            }),
            ("every pair", &every_pair),
        ],
    );
}

fn reading(criterion: &mut Criterion) {
    let mut csv = Vec::new();
    write_points(&blue(100_000), &mut csv, &PointFormat::Csv.into()).unwrap();
    let split = || {
        let rows = std::str::from_utf8(&csv)
            .unwrap()
            .lines()
            .skip(1)
            .filter_map(|row| row.split_once(','));
        keep(
            rows.map(|(x, y)| [x, y].map(|field| field.parse::<f64>().unwrap()))
                .collect::<Vec<_>>(),
        );
    };
    compare(
        criterion,
        "read csv 100k",
        &[
            ("reader", &|| {
                keep(
                    read_points(Input::new("csv", &csv[..]), &ReadOptions::default(), &Silent)
                        .unwrap(),
                )
            }),
            ("split and parse, unchecked", &split),
        ],
    );
}

criterion_group! {
    name = benches;
    config = common::short_runs();
    targets = whole, discrepancy, spectrum, pairs, reading
}
criterion_main!(benches);
