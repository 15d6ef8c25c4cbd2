//! `optimize`, and `points rank`, `partition` and `latinize`.

mod arrange;
mod command;
mod constraints;
mod degenerate;
mod quality;

use bluetile::analyze::Spatial;
use bluetile::optimize::{Method, OptimizeOptions, Optimized, Start, optimize};
use bluetile::{Amount, Boundary, PointSet, Silent, Window};

const METHODS: [Method; 6] =
    [Method::Gaussian, Method::Fpo, Method::Ccvt, Method::PushPull, Method::Lloyd, Method::Darts];

fn run<'a>(start: impl Into<Start<'a>>, count: usize, options: &OptimizeOptions<'_>) -> Optimized {
    let result = optimize(start, Amount::Count(count as u64), options, &Silent).unwrap();
    assert_eq!(result.points.len(), count);
    result
}

/// The points of a job that must reach its targets.
#[track_caller]
fn make<'a>(start: impl Into<Start<'a>>, count: usize, options: &OptimizeOptions<'_>) -> PointSet {
    let result = run(start, count, options);
    assert_eq!(result.shortfall, None);
    result.points
}

fn bounded(method: Method) -> OptimizeOptions<'static> {
    let mut options = OptimizeOptions::from(method);
    options.boundary = Boundary::Bounded;
    options
}

fn unit(xy: Vec<[f64; 2]>) -> PointSet {
    PointSet::new(Window::UNIT, xy).unwrap()
}

/// Independent uniform points.
fn white(count: usize, seed: u64) -> PointSet {
    let mut state = seed;
    let mut next = || (wyhash::wyrng(&mut state) >> 11) as f64 / (1u64 << 53) as f64;
    unit((0..count).map(|_| [next(), next()]).collect())
}

/// The minimum distance, the mean distance and the bond order on the torus.
fn row(points: &PointSet) -> [f64; 3] {
    let spatial = Spatial::new(points, Boundary::Torus);
    [spatial.min_distance, spatial.mean_distance, spatial.bond_order].map(Option::unwrap)
}

/// The distance from `place` to the nearest of `points` on the unit torus, by brute force.
fn clearance(points: &[[f64; 2]], place: [f64; 2]) -> f64 {
    let squared = |point: &[f64; 2]| {
        let [x, y] = [0, 1].map(|axis| (point[axis] - place[axis]).abs());
        x.min(1.0 - x).powi(2) + y.min(1.0 - y).powi(2)
    };
    points.iter().map(squared).fold(f64::INFINITY, f64::min).sqrt()
}
