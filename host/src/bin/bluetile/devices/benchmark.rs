//! Times a whole job for each kernel on both back ends, as a user would run it.

use std::time::{Duration, Instant};

use bluetile::analyze::{PairBins, pair_histogram};
use bluetile::optimize::{self, OptimizeOptions, optimize};
use bluetile::pack::{PackOptions, SetKind, Shard, Symmetry, count};
use bluetile::synth::{Spectrum, SynthOptions, match_spectrum};
use bluetile::tiling::Colors;
use bluetile::{Amount, Backend, Boundary, Error, PointSet, Progress, Result, Window};
use serde_json::{Value, json};

/// How far the histograms reach in the unit square, which takes in about a fifth of all pairs.
const REACH: f64 = 0.25;
const DISTANCE_BINS: u32 = 1024;
const DIFFERENCE_RADIUS: u32 = 24;

/// Enough steps to outweigh the start, and too few for rounding to lead the back ends apart.
const GAUSSIAN_STEPS: u32 = 32;
const DESCENT_STEPS: u32 = 8;

/// The back ends round differently. Their points agree if they are this near in the mean, in mean
/// spacings. Lavapipe comes within 0.003, and in the steps above a point moves 0.2 or more.
const POINT_TOLERANCE: f64 = 0.02;

/// A job that one kernel does most of.
struct Workload {
    kernel: &'static str,
    /// What [`Answer::amount`] counts.
    unit: &'static str,
    /// The first size is so small that its time is that of opening the device and compiling. Each
    /// later one is four to ten times the work of the last.
    sizes: &'static [u64],
    run: fn(Trial<'_>) -> Result<Answer>,
}

const HISTOGRAM_SIZES: &[u64] = &[16, 4096, 8192, 16_384, 32_768, 65_536, 131_072];

/// The counts that the sizes of the search stand for: colours, set, symmetry, and the number of
/// shards, of which one is counted.
const COUNTS: [(u32, SetKind, Symmetry, u32); 6] = [
    (2, SetKind::Complete, Symmetry::None, 1),
    (3, SetKind::Compact, Symmetry::Shift([3, 0]), 1),
    (3, SetKind::Complete, Symmetry::Shift([3, 0]), 1),
    (4, SetKind::Compact, Symmetry::Shift([4, 0]), 1 << 16),
    (4, SetKind::Compact, Symmetry::Shift([4, 0]), 1 << 14),
    (4, SetKind::Compact, Symmetry::Shift([4, 0]), 1 << 12),
];

const WORKLOADS: [Workload; 5] = [
    Workload { kernel: "distances", unit: "pairs", sizes: HISTOGRAM_SIZES, run: distances },
    Workload { kernel: "differences", unit: "pairs", sizes: HISTOGRAM_SIZES, run: differences },
    Workload { kernel: "search", unit: "packings", sizes: &[0, 1, 2, 3, 4, 5], run: search },
    Workload {
        kernel: "gaussian",
        unit: "points",
        sizes: &[16, 1024, 4096, 16_384, 65_536, 262_144, 1_048_576],
        run: gaussian,
    },
    Workload {
        kernel: "descent",
        unit: "points",
        sizes: &[64, 1024, 4096, 16_384, 65_536, 262_144],
        run: descent,
    },
];

/// One run of a workload.
#[derive(Clone, Copy)]
struct Trial<'a> {
    size: u64,
    seed: u64,
    backend: Backend,
    progress: &'a dyn Progress,
}

/// What the back ends have to agree on.
enum Answer {
    Counts(Vec<u64>),
    /// In the unit torus.
    Points(PointSet),
}

impl Answer {
    fn amount(&self) -> u64 {
        match self {
            Self::Counts(counts) => counts.iter().sum(),
            Self::Points(points) => points.len() as u64,
        }
    }

    fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Counts(own), Self::Counts(other)) => own == other,
            (Self::Points(own), Self::Points(other)) if own.len() == other.len() => {
                let apart = |(a, b): (&[f64; 2], &[f64; 2])| {
                    let [x, y] = [0, 1].map(|axis| a[axis] - b[axis]);
                    (x - x.round()).hypot(y - y.round())
                };
                let total: f64 = own.xy().iter().zip(other.xy()).map(apart).sum();
                total / (own.len() as f64).sqrt() < POINT_TOLERANCE
            }
            _ => false,
        }
    }
}

fn distances(trial: Trial<'_>) -> Result<Answer> {
    let width = REACH / f64::from(DISTANCE_BINS);
    histogram(trial, PairBins::Distance { count: DISTANCE_BINS, width })
}

fn differences(trial: Trial<'_>) -> Result<Answer> {
    let width = REACH / f64::from(DIFFERENCE_RADIUS);
    histogram(trial, PairBins::Difference { radius: DIFFERENCE_RADIUS, width })
}

fn histogram(Trial { size, backend, progress, .. }: Trial<'_>, bins: PairBins) -> Result<Answer> {
    // Multiples of two irrational numbers cover the square, and cost nothing to make.
    let point = |index: u64| [2.0, 3.0].map(|square: f64| (index as f64 * square.sqrt()).fract());
    let points = PointSet::new(Window::UNIT, (0..size).map(point).collect())?;
    pair_histogram(&points, Boundary::Torus, bins, backend, progress).map(Answer::Counts)
}

fn search(Trial { size, backend, progress, .. }: Trial<'_>) -> Result<Answer> {
    let (colors, set, symmetry, shards) = COUNTS[size as usize];
    let mut options = PackOptions::new(Colors::new(colors)?);
    (options.set, options.symmetry, options.backend) = (set, symmetry, backend);
    Ok(Answer::Counts(vec![count(&options, Shard::new(1, shards)?, progress)? as u64]))
}

fn gaussian(Trial { size, seed, backend, progress }: Trial<'_>) -> Result<Answer> {
    let mut options = OptimizeOptions::from(optimize::Method::Gaussian);
    (options.iterations, options.seed, options.backend) = (Some(GAUSSIAN_STEPS), seed, backend);
    Ok(Answer::Points(optimize(Window::UNIT, Amount::Count(size), &options, progress)?.points))
}

fn descent(Trial { size, seed, backend, progress }: Trial<'_>) -> Result<Answer> {
    let mut options = SynthOptions::default();
    (options.count, options.iterations) = (Some(size), Some(DESCENT_STEPS));
    (options.seed, options.backend) = (seed, backend);
    Ok(Answer::Points(match_spectrum(&Spectrum::STEP, &options, progress)?.points))
}

/// The largest job of one workload. Times are in seconds on the wall clock.
pub(super) struct Timing {
    pub(super) kernel: &'static str,
    job: String,
    cpu: f64,
    gpu: f64,
    /// The part of `gpu` that the smallest job takes too.
    start: f64,
    /// Whether the back ends agreed at every size.
    pub(super) agree: bool,
}

/// Passes on a request to stop, and keeps the jobs' own bars and notes off the terminal.
struct Muted<'a>(&'a dyn Progress);

impl Progress for Muted<'_> {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

/// Enlarges each workload until the slower side takes about `enough`, apart from the start.
pub(super) fn run(enough: Duration, seed: u64, progress: &dyn Progress) -> Result<Vec<Timing>> {
    progress.start("kernels", Some(WORKLOADS.len() as u64));
    let measure = |workload: &Workload| {
        let time = |size: u64, backend: Backend| {
            let started = Instant::now();
            let answer = (workload.run)(Trial { size, seed, backend, progress: &Muted(progress) });
            let seconds = started.elapsed().as_secs_f64();
            // A job that was stopped may still have an answer.
            if progress.is_cancelled() { Err(Error::Cancelled) } else { Ok((answer?, seconds)) }
        };
        // The first run also fills the driver's cache of compiled kernels.
        time(workload.sizes[0], Backend::Gpu)?;
        let (kernel, start) = (workload.kernel, time(workload.sizes[0], Backend::Gpu)?.1);
        let mut timing =
            Timing { kernel, job: String::new(), cpu: 0.0, gpu: 0.0, start, agree: true };
        for &size in &workload.sizes[1..] {
            let ((on_cpu, cpu), (on_gpu, gpu)) =
                (time(size, Backend::Cpu)?, time(size, Backend::Gpu)?);
            let agree = timing.agree && on_cpu.agrees_with(&on_gpu);
            let job = format!("{} {}", on_cpu.amount(), workload.unit);
            timing = Timing { job, cpu, gpu, agree, ..timing };
            // The next size would be further above `enough` than this one is below.
            if 2.0 * cpu.max(gpu - start) >= enough.as_secs_f64() {
                break;
            }
        }
        progress.advance(1);
        Ok(timing)
    };
    WORKLOADS.iter().map(measure).collect()
}

impl Timing {
    pub(super) fn to_json(&self) -> Value {
        let Self { kernel, job, cpu, gpu, start, agree } = self;
        json!({
            "kernel": kernel,
            "job": job,
            "cpu_seconds": cpu,
            "gpu_seconds": gpu,
            "start_seconds": start,
            "agree": agree,
        })
    }
}

/// A heading, and one line for each timing.
pub(super) fn table(timings: &[Timing]) -> String {
    let line = |[kernel, job, cpu, gpu, start, ratio, results]: [&str; 7]| {
        format!("{kernel:<13}{job:<18}{cpu:>9}{gpu:>9}{start:>10}{ratio:>10}  {results}\n")
    };
    let row = |timing: &Timing| {
        let [cpu, gpu, start] = [timing.cpu, timing.gpu, timing.start].map(|s| format!("{s:.3} s"));
        let ratio = format!("{:.2}", timing.cpu / timing.gpu);
        let results = if timing.agree { "agree" } else { "DIFFER" };
        line([timing.kernel, &timing.job, &cpu, &gpu, &start, &ratio, results])
    };
    let heading = line(["kernel", "job", "CPU", "GPU", "its start", "speed-up", "results"]);
    heading + &timings.iter().map(row).collect::<String>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_that_differ_are_told_apart() {
        let points = |x: f64| Answer::Points(PointSet::new(Window::UNIT, vec![[x, 0.5]]).unwrap());
        assert!(points(0.001).agrees_with(&points(0.999)));
        assert!(!points(0.001).agrees_with(&points(0.001 + 1.1 * POINT_TOLERANCE)));
        assert!(!Answer::Counts(vec![1, 2]).agrees_with(&Answer::Counts(vec![1, 3])));
    }
}
