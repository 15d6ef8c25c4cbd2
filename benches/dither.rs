//! Dithering a 4K frame on one thread, beside a copy of it and the `image` crate's Floyd–Steinberg.

mod common;

use std::hint::black_box;

use bluetile::Silent;
use bluetile::dither::{DitherOptions, Tones, dither};
use bluetile::files::{Channels, Image, Samples};
use bluetile_core::mask::{BitOrder, Levels, Mask, MaskTable, PackedFormat};
use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};

const WIDTH: usize = 3840;
const HEIGHT: usize = 2160;

/// Ramps with some grain, `channels` bytes to a pixel.
fn frame(channels: usize) -> Vec<u8> {
    let sample = |i: usize| {
        let (x, y, grain) = (
            i / channels % WIDTH,
            i / channels / WIDTH,
            (i as u32).wrapping_mul(0x9e37_79b9) >> 29,
        );
        ([(x + y) / 25, x / 16, y / 9][i % channels] + grain as usize) as u8
    };
    (0..WIDTH * HEIGHT * channels).map(sample).collect()
}

/// Makes the row that starts at a pixel from its values.
type Row<'a> = dyn Fn([i32; 2], &[u8], &mut [u8]) + 'a;

fn rows(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("4K grey");
    group.throughput(Throughput::Elements((WIDTH * HEIGHT) as u64));
    let (values, mut out) = (frame(1), vec![1; WIDTH * HEIGHT]);
    group.bench_function("copy", |b| b.iter(|| black_box(&mut out).copy_from_slice(&values)));
    let picture = image::GrayImage::from_raw(WIDTH as u32, HEIGHT as u32, values.clone()).unwrap();
    group.bench_function("image, Floyd-Steinberg", |b| {
        let diffuse = |picture: &mut _| image::imageops::dither(picture, &image::imageops::BiLevel);
        b.iter_batched_ref(|| picture.clone(), diffuse, BatchSize::PerIteration)
    });
    for (profile, table) in [("blue", MaskTable::BLUE), ("small", MaskTable::SMALL)] {
        let mask = black_box(Mask::new(table, 7));
        let mut time = |name: &str, stride: usize, row: &Row<'_>| {
            group.bench_function(format!("{profile}, {name}"), |b| {
                b.iter(|| {
                    let rows = values.chunks(WIDTH).zip(black_box(&mut out).chunks_mut(stride));
                    (0..).zip(rows).for_each(|(y, (values, out))| row([0, y], values, out));
                })
            });
        };
        time("thresholds", WIDTH, &|first, _, out| mask.fill_row(first, out));
        for bits in [1, 2, 4] {
            let levels = Levels::new(1 << bits).unwrap();
            let format = PackedFormat::new(levels, bits, BitOrder::MsbFirst).unwrap();
            if bits < 4 {
                time(&format!("{} levels", levels.get()), WIDTH, &|first, values, out| {
                    mask.dither_row(first, values, levels, out).unwrap();
                });
            }
            time(&format!("packed {bits}-bit"), format.bytes(WIDTH), &|first, values, out| {
                mask.dither_row_packed(first, values, format, out).unwrap();
            });
        }
    }
}

/// The library's job, which allocates its result.
fn images(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("4K colour");
    group.throughput(Throughput::Elements((WIDTH * HEIGHT) as u64));
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let image =
        Image::new([WIDTH as u32, HEIGHT as u32], Channels::Rgb, Samples::Eight(frame(3))).unwrap();
    let inks = "000000,ffffff,00ff00,0000ff,ff0000,ffff00,ff8000".parse().unwrap();
    for (name, tones, linear) in [
        ("black and white", Tones::default(), false),
        ("4 greys, linear", Tones::Gray(Levels::new(4).unwrap()), true),
        ("RGB565", Tones::Rgb([32, 64, 32].map(|count| Levels::new(count).unwrap())), false),
        ("7 inks", Tones::Palette(inks), false),
    ] {
        let mut options = DitherOptions::default();
        (options.tones, options.linear) = (tones, linear);
        group.bench_function(name, |b| {
            b.iter(|| {
                one_thread.install(|| dither(&image, MaskTable::BLUE, &options, &Silent).unwrap())
            })
        });
    }
}

criterion_group! {
    name = benches;
    config = common::short_runs();
    targets = rows, images
}
criterion_main!(benches);
