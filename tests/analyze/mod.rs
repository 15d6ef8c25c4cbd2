//! The point reader, the measures and the reports.

mod closed_forms;
mod command;
mod degenerate;
mod domains;
mod envelopes;
mod histograms;
mod oracles;
mod reading;
mod reference;
mod regions;
mod surveys;

use bluetile::analyze::{Analysis, AnalyzeOptions};
use bluetile::sample::{Method, Sample};
use bluetile::{Amount, Boundary, Domain, PointSet, Region, Silent, Window};
use serde_json::Value;

use crate::common::Scratch;

const BOUNDARIES: [Boundary; 2] = [Boundary::Torus, Boundary::Bounded];

fn sample(method: Method<'_>, window: Window, count: u64, seed: u64) -> PointSet {
    Sample::new(method, window, Amount::Count(count), seed).unwrap().to_point_set().unwrap()
}

fn white(window: Window, count: u64, seed: u64) -> PointSet {
    sample(Method::White, window, count, seed)
}

/// A window that is neither square nor at the origin.
fn plot() -> Window {
    Window::new([-3.0, 10.0], [4.5, 14.0]).unwrap()
}

/// The centres of the cells of a square grid.
fn grid(side: u32) -> PointSet {
    let centre =
        |cell: u32| [cell % side, cell / side].map(|i| (f64::from(i) + 0.5) / f64::from(side));
    PointSet::new(Window::UNIT, (0..side * side).map(centre).collect()).unwrap()
}

/// A pentagon with a triangular hole.
fn field() -> Region {
    let outer = vec![[0.0, 0.0], [10.0, 0.0], [10.0, 4.0], [6.0, 8.0], [0.0, 7.0]];
    Region::new(vec![vec![outer, vec![[2.0, 2.0], [5.0, 2.0], [4.0, 4.5]]]]).unwrap()
}

/// Park and Miller's generator, which takes one line in R too.
struct Dice(u64);

impl Dice {
    fn roll(&mut self) -> f64 {
        self.0 = self.0 * 48_271 % 2_147_483_647;
        self.0 as f64 / 2_147_483_647.0
    }
}

/// Independent points in a flat domain whose window begins at the origin.
fn random_in(domain: &Domain, count: usize, dice: &mut Dice) -> PointSet {
    let places = std::iter::repeat_with(|| domain.window().max().map(|side| side * dice.roll()));
    let xy = places.filter(|&[x, y]| domain.covers([x, y, 0.0])).take(count).collect();
    PointSet::new(domain.window(), xy).unwrap().with_domain(domain.clone()).unwrap()
}

#[track_caller]
fn analyse(points: &PointSet, options: &AnalyzeOptions) -> Analysis {
    Analysis::new(std::slice::from_ref(points), options, &Silent).unwrap()
}

fn options(boundary: Boundary) -> AnalyzeOptions {
    let mut options = AnalyzeOptions::default();
    options.boundary = boundary;
    options
}

/// The offset from `a` to `b` in a box, the short way round on a torus.
fn offset<const D: usize>(
    a: [f64; D],
    b: [f64; D],
    size: [f64; D],
    boundary: Boundary,
) -> [f64; D] {
    std::array::from_fn(|axis| {
        let turns = ((b[axis] - a[axis]) / size[axis]).round();
        b[axis] - a[axis] - if boundary == Boundary::Torus { turns * size[axis] } else { 0.0 }
    })
}

fn length<const D: usize>(offset: [f64; D]) -> f64 {
    offset.iter().map(|part| part * part).sum::<f64>().sqrt()
}

fn csv(points: &[[f64; 2]]) -> String {
    points.iter().fold("x,y\n".into(), |text, [x, y]| text + &format!("{x},{y}\n"))
}

/// What `analyze --json` prints for these arguments.
#[track_caller]
fn json(scratch: &Scratch, arguments: &str) -> Value {
    serde_json::from_slice(&scratch.ok(&format!("analyze --json {arguments}"))).unwrap()
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
fn assert_near(found: impl Into<Option<f64>>, expected: f64, tolerance: f64) {
    let found = found.into().expect("a value");
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected} ± {tolerance}");
}
