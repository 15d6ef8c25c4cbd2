//! Building a texture, and rendering one beside a plain copy of the result.

mod common;

use std::hint::black_box;

use bluetile::Silent;
use bluetile::files::{Channels, Image, Samples};
use bluetile::texture::{COLOR_MAP, Source, Texture, TextureOptions};
use bluetile::tiling::{Method, TilingOptions};
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};

/// Noise with some grain, so that the cuts have something to avoid.
fn source(side: u32, channels: Channels) -> Source {
    let (mut state, mut level) = (1u32, 0);
    let sample = |_| {
        state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
        level = (3 * level + (state >> 24)) / 4;
        level as u8
    };
    let samples = (0..(side * side) as usize * channels.count()).map(sample).collect();
    Source::new("noise", Image::new([side; 2], channels, Samples::Eight(samples)).unwrap())
}

fn build(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("build");
    group.sampling_mode(SamplingMode::Flat);
    for (name, side, channels, colors, tile) in [
        ("512 grey, 3 colours of 128", 512, Channels::Gray, 3, 128),
        ("512 rgb, 3 colours of 128", 512, Channels::Rgb, 3, 128),
        ("1024 rgb, 4 colours of 256", 1024, Channels::Rgb, 4, 256),
    ] {
        let (sources, mut options) = ([source(side, channels)], TextureOptions::default());
        (options.colors, options.tile_side) =
            (bluetile::tiling::Colors::new(colors).unwrap(), tile);
        group.bench_function(name, |b| {
            b.iter(|| Texture::build(&sources, &options, &Silent).unwrap())
        });
    }
}

/// Both sides allocate their result, and the copy has one thread.
fn render(criterion: &mut Criterion) {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for (name, channels) in [("grey", Channels::Gray), ("rgb", Channels::Rgb)] {
        let texture =
            Texture::build(&[source(512, channels)], &TextureOptions::default(), &Silent).unwrap();
        let tiling = || TilingOptions::from(Method::Hash(texture.colors()));
        for side in [2048, 8192] {
            let render =
                || texture.render(COLOR_MAP, &tiling(), black_box([-77, 13]), [side; 2]).unwrap();
            let image = render();
            let mut group = criterion.benchmark_group(format!("render {side} {name}"));
            group.throughput(Throughput::Bytes(u64::from(side * side) * channels.count() as u64));
            group.sampling_mode(SamplingMode::Flat);
            group.bench_function("copy", |b| b.iter(|| black_box(&image).clone()));
            group.bench_function("one thread", |b| b.iter(|| one_thread.install(render)));
            group.bench_function("all threads", |b| b.iter(render));
        }
    }
}

criterion_group! {
    name = benches;
    config = common::short_runs();
    targets = build, render
}
criterion_main!(benches);
