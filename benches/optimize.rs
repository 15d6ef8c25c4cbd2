//! The six methods at two sizes, and beside a plain loop and another crate.

mod common;

use std::hint::black_box;

use bluetile::optimize::{Method, OptimizeOptions, optimize};
use bluetile::{
    Amount, Backend, DensityMap, Domain, Mesh, PointSet, Region, Silent, Window, arrange,
};
use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};

const SIZES: [u64; 2] = [4096, 40960];

fn make(count: u64, options: &OptimizeOptions<'_>) -> PointSet {
    optimize(Window::UNIT, Amount::Count(count), options, &Silent).unwrap().points
}

fn on_cpu(method: Method) -> OptimizeOptions<'static> {
    let mut options = OptimizeOptions::from(method);
    options.backend = Backend::Cpu;
    options
}

fn methods(criterion: &mut Criterion) {
    use Method::{Ccvt, Darts, Fpo, Gaussian, Lloyd, PushPull};
    let mut group = criterion.benchmark_group("optimize");
    group.sampling_mode(SamplingMode::Flat);
    for method in [Gaussian, Fpo, Ccvt, PushPull, Lloyd, Darts] {
        for count in SIZES {
            let id = BenchmarkId::new(method.to_string(), count);
            group.bench_function(id, |b| b.iter(|| make(count, &on_cpu(method))));
        }
    }
    let ramp = (0..512 * 512).map(|pixel| (pixel % 512) as f32).collect();
    let ramp = DensityMap::new([512; 2], ramp).unwrap();
    for method in [Gaussian, Ccvt] {
        let mut options = on_cpu(method);
        options.density = Some(&ramp);
        let id = BenchmarkId::new(format!("{method} on a ramp"), 20_000);
        group.bench_function(id, |b| b.iter(|| make(20_000, &options)));
    }
}

/// One step of Gaussian blue noise on a 64×64 torus, as one would first write it: a grid of lists,
/// and an exponential for each pair within 5.5 spacings.
fn plain_step(points: &mut [[f32; 2]]) {
    let cell = |at: f32| (at / 64.0 * 11.0) as usize % 11;
    let mut cells = vec![Vec::new(); 11 * 11];
    points.iter().for_each(|&point| cells[cell(point[1]) * 11 + cell(point[0])].push(point));
    for point in points {
        let mut force = [0.0; 2];
        for near in 0..9 {
            let [x, y] = [cell(point[0]) + 10 + near % 3, cell(point[1]) + 10 + near / 3];
            for other in &cells[y % 11 * 11 + x % 11] {
                let wrap = |d: f32| if d.abs() > 32.0 { d - 64f32.copysign(d) } else { d };
                let [dx, dy] = [wrap(point[0] - other[0]), wrap(point[1] - other[1])];
                if dx * dx + dy * dy < 5.5 * 5.5 {
                    let weight = (-0.5 * (dx * dx + dy * dy)).exp();
                    force = [force[0] + weight * dx, force[1] + weight * dy];
                }
            }
        }
        *point = [0, 1].map(|axis| (point[axis] + 0.25 * force[axis]).rem_euclid(64.0));
    }
}

/// On one thread.
fn baselines(criterion: &mut Criterion) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut group = criterion.benchmark_group("baselines");
    group.sampling_mode(SamplingMode::Flat);
    let mut options = on_cpu(Method::Gaussian);
    options.iterations = Some(100);
    group
        .bench_function("100 gaussian steps", |b| b.iter(|| pool.install(|| make(4096, &options))));
    let start = make(4096, &on_cpu(Method::Darts));
    let mut points: Vec<_> =
        start.xy().iter().map(|point| point.map(|at| 64.0 * at as f32)).collect();
    group.bench_function("100 plain steps", |b| {
        b.iter(|| (0..100).for_each(|_| plain_step(black_box(&mut points))));
    });
    let darts = || optimize(Window::UNIT, Amount::Radius(0.004), &on_cpu(Method::Darts), &Silent);
    group.bench_function("maximal darts", |b| b.iter(|| pool.install(darts).unwrap()));
    let ramp = bluetile::DensityMap::new([256, 1], (1..=256).map(|x| x as f32 / 128.0).collect());
    let mut mapped = on_cpu(Method::Darts);
    mapped.density = ramp.as_ref().ok();
    let darts = || optimize(Window::UNIT, Amount::Radius(0.004), &mapped, &Silent);
    group.bench_function("maximal darts on a ramp", |b| b.iter(|| pool.install(darts).unwrap()));
    let bridson = fast_poisson::Poisson2D::new().with_dimensions([1.0; 2], 0.004).with_seed(0);
    group.bench_function("fast_poisson", |b| b.iter(|| bridson.generate()));
}

/// A hilly square of twice `side`² faces.
fn terrain(side: u32) -> Domain {
    let vertex = |index: u32| {
        let [x, y] =
            [index % (side + 1), index / (side + 1)].map(|at| f64::from(at) / f64::from(side));
        [x, y, 0.1 * (9.0 * x).sin() * (7.0 * y).cos()]
    };
    let corners = (0..side * side).map(|cell| cell + cell / side);
    let faces =
        corners.flat_map(|at| [[at, at + 1, at + side + 2], [at, at + side + 2, at + side + 1]]);
    Mesh::new((0..(side + 1).pow(2)).map(vertex).collect(), faces.collect()).unwrap().into()
}

/// A wavy disk.
fn island(vertices: u32) -> Domain {
    let vertex = |index: u32| {
        let angle = std::f64::consts::TAU * f64::from(index) / f64::from(vertices);
        let radius = 1.0 + 0.2 * (7.0 * angle).sin() + 0.02 * (501.0 * angle).sin();
        [radius * angle.cos(), radius * angle.sin()]
    };
    Region::new(vec![vec![(0..vertices).map(vertex).collect()]]).unwrap().into()
}

fn domains(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("domains");
    group.sampling_mode(SamplingMode::Flat);
    for (name, domain) in [
        ("square", Window::UNIT.into()),
        ("outline of 100,000", island(100_000)),
        ("mesh of 5,000", terrain(50)),
        ("mesh of 50,000", terrain(158)),
        ("sphere", Domain::sphere(1.0).unwrap()),
        ("box", Domain::cuboid(Window::UNIT, [0.0, 1.0]).unwrap()),
    ] {
        for count in SIZES {
            let run =
                || optimize(&domain, Amount::Count(count), &on_cpu(Method::Gaussian), &Silent);
            group.bench_function(BenchmarkId::new(name, count), |b| b.iter(|| run().unwrap()));
        }
    }
}

fn arranging(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("points");
    group.sampling_mode(SamplingMode::Flat);
    let options = arrange::ArrangeOptions::default();
    for count in SIZES {
        let points = make(count, &on_cpu(Method::Darts));
        group.bench_function(BenchmarkId::new("rank", count), |b| {
            b.iter(|| arrange::rank(&points, &options, &Silent).unwrap());
        });
        group.bench_function(BenchmarkId::new("partition", count), |b| {
            b.iter(|| arrange::partition(&points, 8, &options, &Silent).unwrap());
        });
        group.bench_function(BenchmarkId::new("latinize", count), |b| {
            b.iter(|| arrange::latinize(&points, 0).unwrap());
        });
    }
}

criterion_group! {
    name = benches;
    config = common::short_runs();
    targets = methods, baselines, domains, arranging
}
criterion_main!(benches);
