//! Sobol samples beside sobol_burley, on one thread.

mod common;

use std::hint::black_box;

use bluetile_core::sobol::{Sobol, SobolScreen};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

/// All the samples that sobol_burley has.
const COUNT: u32 = 1 << 16;

/// A buffer of samples in four dimensions.
fn fill(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("fill 4D");
    group.throughput(Throughput::Elements(COUNT.into()));
    let mut buffer = vec![[0.0; 4]; COUNT as usize];
    let mut bench = |name: &str, fill: &dyn Fn(u32, &mut [[f32; 4]])| {
        group.bench_function(name, |b| b.iter(|| fill(black_box(1), black_box(&mut buffer))));
    };
    bench("sobol_burley", &|seed, out| {
        out.iter_mut().zip(0..).for_each(|(slot, i)| *slot = sobol_burley::sample_4d(i, 0, seed));
    });
    bench("Sobol", &|seed, out| Sobol::new(seed).fill_f32(0, 0, out));
    bench("SobolScreen, 256 for each pixel", &|seed, out| {
        let screen = SobolScreen::new(seed, black_box(256));
        out.chunks_mut(256).zip(0..).for_each(|(out, x)| screen.fill_f32([x, 0], 0, 0, out));
    });
    bench("SobolScreen, rows of pixels", &|seed, out| {
        let screen = SobolScreen::new(seed, black_box(4));
        out.chunks_mut(1024).zip(0..).for_each(|(out, y)| screen.fill_row_f32([0, y], 0, 0, out));
    });
}

/// One call for each sample. The compiler sees no argument, so no work is shared between calls.
fn lookups(criterion: &mut Criterion) {
    fn bench<T>(
        criterion: &mut Criterion,
        [group, name]: [&str; 2],
        lookup: impl Fn(u32, u32, u32) -> T,
    ) {
        let one = |index| drop(black_box(lookup(black_box(1), black_box(index), black_box(5))));
        let mut group = criterion.benchmark_group(group);
        group.throughput(Throughput::Elements(COUNT.into()));
        group.bench_function(name, |b| b.iter(|| (0..COUNT).for_each(one)));
    }
    let screen = SobolScreen::new(1, 16);
    let pixel = |index: u32| [(index >> 4 & 63) as i32, (index >> 10) as i32];
    bench(criterion, ["lookup 1D", "sobol_burley"], |seed, i, d| sobol_burley::sample(i, d, seed));
    bench(criterion, ["lookup 1D", "Sobol"], |seed, i, d| Sobol::new(seed).sample_f32(i, d));
    bench(criterion, ["lookup 1D", "SobolScreen"], |_, i, d| {
        black_box(screen).sample_f32(pixel(i), i % 16, d)
    });
    bench(criterion, ["lookup 4D", "sobol_burley"], |seed, i, g| {
        sobol_burley::sample_4d(i, g, seed)
    });
    bench(criterion, ["lookup 4D", "Sobol"], |seed, i, g| Sobol::new(seed).sample4_f32(i, g));
    bench(criterion, ["lookup 4D", "SobolScreen"], |_, i, g| {
        black_box(screen).sample4_f32(pixel(i), i % 16, g)
    });
}

criterion_group! {
    name = benches;
    config = common::short_runs();
    targets = fill, lookups
}
criterion_main!(benches);
