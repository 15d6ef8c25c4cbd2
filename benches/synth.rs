//! Synthesis to convergence on all cores, beside one thread, a GPU adapter, and the time that one
//! plain sum over the pairs takes, of which the papers' methods need several in each step.

mod common;

use std::f64::consts::PI;
use std::hint::black_box;

use bluetile::synth::{
    Correlation, ExampleOptions, Spectrum, SynthOptions, Synthesized, match_correlation,
    match_spectrum,
};
use bluetile::{Backend, Classes, PointSet, Silent};
use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};

type Job<'a> = &'a (dyn Fn(&SynthOptions<'_>) -> Synthesized + Sync);

fn options(count: u64, backend: Backend) -> SynthOptions<'static> {
    let mut options = SynthOptions::default();
    (options.count, options.backend) = (Some(count), backend);
    options
}

/// Eq. 2 of Öztireli and Gross as printed, at their 50 radii, on the unit torus.
fn plain_estimate(points: &PointSet) -> [f64; 50] {
    let (xy, spacing) = (points.xy(), points.window().hexagonal_spacing(points.len() as u64));
    let apart = |a: f64, b: f64| (a - b).abs().min(1.0 - (a - b).abs()) / spacing;
    let mut sums = [0.0; 50];
    for (a, b) in (0..xy.len()).flat_map(|i| xy[..i].iter().map(move |b| (xy[i], b))) {
        let squared = apart(a[0], b[0]).powi(2) + apart(a[1], b[1]).powi(2);
        if squared < 3.25 * 3.25 {
            for (step, sum) in (1..).zip(&mut sums) {
                let away = (0.05 * f64::from(step) - squared.sqrt()) / 0.25;
                *sum += (-away * away).exp() / (PI.sqrt() * 0.25);
            }
        }
    }
    sums
}

fn synthesis(criterion: &mut Criterion) {
    let made = |spectrum, count| match_spectrum(spectrum, &options(count, Backend::Cpu), &Silent);
    let learn =
        |example| Correlation::from_examples(&[example], &ExampleOptions::default(), &Silent);
    let (green, blue) = (Spectrum::GREEN, Spectrum::BLUE);
    let clustered = learn(made(&green, 300).unwrap().points).unwrap();
    let names = ["a", "b", "c", "d", "e", "f"].map(String::from).into();
    let classes = Classes::new(names, (0..1200).map(|point| point % 6).collect()).unwrap();
    let classed = learn(made(&blue, 1200).unwrap().points.with_classes(classes).unwrap()).unwrap();
    let like =
        |target, options: &SynthOptions<'_>| match_correlation(target, options, &Silent).unwrap();
    let jobs: [(&str, u64, Job<'_>); 4] = [
        ("example 4096", 4096, &|options| like(&clustered, options)),
        ("six classes 4096", 4096, &|options| like(&classed, options)),
        ("step 4096", 4096, &|options| match_spectrum(&Spectrum::STEP, options, &Silent).unwrap()),
        ("example 100000", 100_000, &|options| like(&clustered, options)),
    ];
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let has_gpu = bluetile::backend::gpu_for_test("the GPU benchmarks");
    for (name, count, job) in jobs {
        let mut group = criterion.benchmark_group(format!("synth {name}"));
        group.sampling_mode(SamplingMode::Flat);
        let (cpu, gpu) = (options(count, Backend::Cpu), options(count, Backend::Gpu));
        group.bench_function("cpu", |b| b.iter(|| job(&cpu)));
        group.bench_function("one thread", |b| b.iter(|| one_thread.install(|| job(&cpu))));
        // The others would take minutes on a software adapter.
        if has_gpu && ["example 4096", "step 4096"].contains(&name) {
            group.bench_function("gpu", |b| b.iter(|| job(&gpu)));
        }
    }
    let points = made(&green, 4096).unwrap().points;
    criterion.bench_function("synth baseline 4096/one plain estimate", |b| {
        b.iter(|| plain_estimate(black_box(&points)));
    });
}

criterion_group! {
    name = benches;
    config = common::short_runs();
    targets = synthesis
}
criterion_main!(benches);
