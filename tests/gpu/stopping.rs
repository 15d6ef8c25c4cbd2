//! Jobs that are cancelled in the middle of their first long piece of work, on either back end.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bluetile::analyze::{PairBins, pair_histogram};
use bluetile::backend::gpu_for_test;
use bluetile::optimize::{Method, OptimizeOptions, optimize};
use bluetile::pack::{PackOptions, Shard, count};
use bluetile::tiling::Colors;
use bluetile::{Amount, Backend, Boundary, Error, PointSet, Progress, Stop, Window};

/// Cancels when it is asked for the fourth time after the job has reported `steps`.
struct Impatient {
    steps: AtomicU64,
    questions: AtomicU64,
}

impl Impatient {
    fn after(steps: u64) -> Self {
        Self { steps: steps.into(), questions: 0.into() }
    }
}

impl Progress for Impatient {
    fn advance(&self, steps: u64) {
        self.steps.store(self.steps.load(Relaxed).saturating_sub(steps), Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.steps.load(Relaxed) == 0 && self.questions.fetch_add(1, Relaxed) >= 3
    }
}

fn backends() -> impl Iterator<Item = Backend> {
    [Backend::Cpu].into_iter().chain(gpu_for_test("stopping a GPU").then_some(Backend::Gpu))
}

#[test]
fn a_round_of_gaussian_steps_that_is_cut_short_does_not_count() {
    for backend in backends() {
        let mut options = OptimizeOptions::from(Method::Gaussian);
        options.backend = backend;
        let result = optimize(Window::UNIT, Amount::Count(500), &options, &Impatient::after(8));
        let result = result.unwrap();
        assert_eq!(result.shortfall.map(|shortfall| shortfall.reason()), Some(Stop::Cancelled));
        assert_eq!((result.iterations, result.points.len()), (4, 500));
    }
}

#[test]
fn the_histogram_of_a_pile_stops() {
    let points = PointSet::new(Window::UNIT, vec![[0.5; 2]; 100_000]).unwrap();
    let bins = PairBins::Distance { count: 4, width: 0.01 };
    for backend in backends() {
        let counts = pair_histogram(&points, Boundary::Torus, bins, backend, &Impatient::after(0));
        assert!(matches!(counts, Err(Error::Cancelled)));
    }
}

#[test]
fn a_count_stops_while_it_cuts_the_tree() {
    let (options, shard) = (PackOptions::new(Colors::new(16).unwrap()), Shard::new(1, 1 << 16));
    let error = count(&options, shard.unwrap(), &Impatient::after(0)).unwrap_err();
    assert!(error.to_string().contains("with no subtrees done"), "{error}");
}
