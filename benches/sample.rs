//! Lookup speed on one thread, beside a constant fill, Eq. 4.9 as printed, and other crates.

mod common;

use std::hint::black_box;

use bluetile::files::PointFormat;
use bluetile::sample::{Method, Sample};
use bluetile::{Amount, Silent, Window};
use bluetile_core::{Cells, Halton, Jitter, Ldbn, LdbnTable, Sampler};
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};

/// Eq. 4.9 point by point, from the (L_X, L_Y) that the thesis stores.
fn plain_equation(table: &[[u8; 2]], side: u32, out: &mut [[f32; 2]]) {
    let phi = |index: u32| (index.reverse_bits() >> 8) as f32 / (1 << 24) as f32;
    let scale = 1.0 / side as f32;
    for (y, row) in (0u32..).zip(out.chunks_exact_mut(side as usize)) {
        for (x, point) in (0u32..).zip(row) {
            let [l_x, l_y] = table[(y % 128 * 128 + x % 128) as usize].map(u32::from);
            let offset = [phi(y - y % 16 + l_y), phi(x - x % 16 + l_x)];
            *point = [(x as f32 + offset[0]) * scale, (y as f32 + offset[1]) * scale];
        }
    }
}

fn fill(criterion: &mut Criterion) {
    // A seed, so that rows do not start at the table's edge.
    let ldbn = Ldbn::new(black_box(LdbnTable::BLUE), black_box(1));
    let unpack = |entry: &u8| [entry.reverse_bits() >> 4, entry.reverse_bits() & 15];
    let table: Vec<_> = LdbnTable::BLUE.payload()[4..].iter().map(unpack).collect();
    for (name, side) in [("4k", 64), ("1M", 1024), ("16M", 4096)] {
        let (cells, scale) = (Cells::new([0, 0], [side, side]).unwrap(), 1.0 / side as f32);
        let mut floats = vec![[1f32; 2]; cells.count() as usize];
        let mut words = vec![[1u32; 2]; cells.count() as usize];
        let mut group = criterion.benchmark_group(format!("fill {name}"));
        group.throughput(Throughput::Elements(cells.count())).sampling_mode(SamplingMode::Flat);
        group.bench_function("ldbn fixed", |b| {
            b.iter(|| ldbn.fill_fixed(black_box(cells), black_box(&mut words)).unwrap().len());
        });
        let mut bench = |name: &str, fill: &dyn Fn(Cells, &mut [[f32; 2]])| {
            group.bench_function(name, |b| {
                b.iter(|| fill(black_box(cells), black_box(&mut floats)))
            });
        };
        // Constants of equal bytes go through memset, and some processors have a short cut for zero.
        bench("constant", &|_, out| out.fill([0.5; 2]));
        bench("memset", &|_, out| out.fill([f32::from_bits(0x3f3f_3f3f); 2]));
        bench("memset zero", &|_, out| out.fill([0.0; 2]));
        bench("ldbn f32", &|cells, out| ldbn.fill_f32(cells, scale, out).map(drop).unwrap());
        bench("plain equation", &|_, out| plain_equation(&table, black_box(side), out));
        bench("ldbn iterator", &|cells, out| {
            out.iter_mut().zip(ldbn.points(cells)).for_each(|(o, p)| *o = p.to_f32([0, 0]));
        });
        bench("jitter", &|cells, out| {
            Jitter::new(1).fill_f32(cells, scale, out).map(drop).unwrap()
        });
        bench("halton", &|cells, out| {
            Halton::new(1).fill_f32(cells, scale, out).map(drop).unwrap()
        });
    }
}

/// About 65,536 points, which is the most that sobol_burley gives.
fn peers(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("peers");
    let mut bench = |name: &str, generate: &dyn Fn() -> usize| {
        group.throughput(Throughput::Elements(generate() as u64));
        group.bench_function(name, |b| b.iter(generate));
    };
    bench("ldbn", &|| {
        let (mut out, cells) = (vec![[0.0; 2]; 65536], Cells::new([0, 0], [256, 256]).unwrap());
        Ldbn::new(LdbnTable::BLUE, black_box(1)).fill_f32(cells, 1.0, &mut out).unwrap();
        black_box(out).len()
    });
    bench("sobol_burley", &|| {
        let seed = black_box(1);
        let point = |index| sobol_burley::sample_4d(index, 0, seed);
        black_box((0..65536).map(point).map(|[x, y, ..]| [x, y]).collect::<Vec<_>>()).len()
    });
    bench("bluenoise", &|| {
        let noise = bluenoise::BlueNoise::<rand_pcg::Pcg64Mcg>::from_seed(256.0, 256.0, 0.8, 1);
        black_box(noise.collect::<Vec<_>>()).len()
    });
    bench("fast_poisson", &|| {
        let noise = fast_poisson::Poisson2D::new().with_dimensions([256.0; 2], 0.8).with_seed(1);
        black_box(noise.generate()).len()
    });
}

/// From the request to the bytes, on all threads, beside the standard library's formatting.
fn write(criterion: &mut Criterion) {
    const COUNT: u64 = 1_000_000;
    let sample = || Sample::new(Method::default(), Window::UNIT, Amount::Count(COUNT), 1).unwrap();
    let mut group = criterion.benchmark_group("write 1M");
    group.throughput(Throughput::Elements(COUNT)).sampling_mode(SamplingMode::Flat);
    for format in [PointFormat::Csv, PointFormat::Rps, PointFormat::Npy] {
        group.bench_function(format.name(), |b| {
            b.iter(|| sample().write(std::io::sink(), &format.into(), &Silent).unwrap());
        });
    }
    group.bench_function("csv by writeln", |b| {
        use std::io::Write;
        b.iter(|| {
            let mut out = std::io::BufWriter::new(std::io::sink());
            sample().points().for_each(|[x, y]| writeln!(out, "{x},{y}").unwrap());
        });
    });
}

criterion_group! {
    name = benches;
    config = common::short_runs();
    targets = fill, peers, write
}
criterion_main!(benches);
