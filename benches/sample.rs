//! Lookup speed on one thread, beside a constant fill, Eq. 4.9 as printed, and other crates; and
//! `Sample` from the request to the bytes.

mod common;

use std::fs::File;
use std::hint::black_box;
use std::io::Write;

use bluetile::files::PointFormat;
use bluetile::sample::{Method, Sample};
use bluetile::{Amount, Silent, Window};
use bluetile_core::{
    Aa, AaTable, Art, ArtTable, Cells, Halton, Jitter, Ldbn, LdbnTable, Sampler, TilePoints,
    TilePointsTable,
};
use criterion::{BatchSize, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};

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

fn for_loop(sampler: &impl Sampler, cells: Cells, out: &mut [[f32; 2]]) {
    let mut slots = out.iter_mut();
    for point in sampler.points(cells) {
        let Some(slot) = slots.next() else { break };
        *slot = point.to_f32(cells.first());
    }
}

fn zipped(sampler: &impl Sampler, cells: Cells, out: &mut [[f32; 2]]) {
    for (slot, point) in out.iter_mut().zip(sampler.points(cells)) {
        *slot = point.to_f32(cells.first());
    }
}

fn fill(criterion: &mut Criterion) {
    // A seed, so that rows do not start at the table's edge.
    let ldbn = Ldbn::new(black_box(LdbnTable::BLUE), black_box(1));
    let aa = Aa::new(black_box(AaTable::BLUE), black_box(1));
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
        bench("ldbn for", &|cells, out| for_loop(&ldbn, cells, out));
        bench("ldbn zip", &|cells, out| zipped(&ldbn, cells, out));
        bench("aa for", &|cells, out| for_loop(&aa, cells, out));
        bench("aa zip", &|cells, out| zipped(&aa, cells, out));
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

/// 2²⁴ points from the request to the bytes on one thread, beside the sampler's own fill; and into a
/// file on all threads, beside writing as many bytes.
fn arrays(criterion: &mut Criterion) {
    const SIDE: u32 = 4096;
    const COUNT: u64 = (SIDE * SIDE) as u64;
    let square = |side| black_box(Cells::new([0, 0], [side, side]).unwrap());
    let (by_count, by_spacing) = (Amount::Count(COUNT), Amount::Spacing(1.0 / f64::from(SIDE)));
    let (ldbn, art) = (Ldbn::new(LdbnTable::BLUE, 1), Art::new(ArtTable::BLUE, 1));
    let (aa, tiles) = (Aa::new(AaTable::BLUE, 1), TilePoints::new(TilePointsTable::BLUE, 1));
    let mut buffer = vec![[1f32; 2]; (COUNT + u64::from(SIDE)) as usize];
    let mut words = vec![[1u32; 2]; COUNT as usize];
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("points");
    let remove_file = || _ = std::fs::remove_file(&path);
    let formats = [(PointFormat::Rps, 8), (PointFormat::Npy, 16)];

    let mut group = criterion.benchmark_group("arrays 16M");
    group.throughput(Throughput::Elements(COUNT)).sampling_mode(SamplingMode::Flat);
    let mut bench = |name: String, run: &mut dyn FnMut()| {
        group.bench_function(name, |b| {
            b.iter_batched(remove_file, |()| run(), BatchSize::PerIteration)
        });
    };
    let mut fill = |name: &str, fill: &dyn Fn(&mut [[f32; 2]])| {
        bench(format!("{name} fill"), &mut || fill(black_box(&mut buffer)));
    };
    fill("ldbn", &|out| _ = ldbn.fill_f32(square(SIDE), 1e-3, out).unwrap());
    fill("flat art", &|out| _ = art.fill_f32(square(SIDE), 1e-3, out).unwrap());
    fill("aa", &|out| _ = aa.fill_f32(square(SIDE), 1e-3, out).unwrap());
    fill("tiles", &|out| _ = tiles.fill_f32(square(SIDE / 8), 1e-3, out).unwrap());
    bench("art fill".into(), &mut || art.sequence([0, 0]).unwrap().fill(black_box(&mut words)));
    for (format, bytes_per_point) in formats {
        let piece = vec![0x3f; 1 << 18];
        bench(format!("bytes {} file", format.name()), &mut || {
            let (mut file, pieces) =
                (File::create(&path).unwrap(), COUNT * bytes_per_point / piece.len() as u64);
            (0..pieces).for_each(|_| file.write_all(&piece).unwrap());
        });
        for (name, method, amount) in [
            ("ldbn", Method::default(), by_count),
            ("art", Method::Art(art.table()), by_count),
            ("flat art", Method::Art(art.table()), by_spacing),
            ("aa", Method::Aa(aa.table()), by_count),
            ("tiles", Method::TilePoints(tiles.table(), Default::default()), by_count),
        ] {
            let write = |out: &mut dyn Write| {
                let sample = Sample::new(method, Window::UNIT, amount, 1).unwrap();
                sample.write(out, &format.into(), &Silent).unwrap();
            };
            let name = format!("{name} {}", format.name());
            bench(format!("{name} sink"), &mut || {
                one_thread.install(|| write(&mut std::io::sink()))
            });
            bench(format!("{name} file"), &mut || write(&mut File::create(&path).unwrap()));
        }
    }
    remove_file();
}

/// From the request to the bytes, on all threads, beside the standard library's formatting.
fn write(criterion: &mut Criterion) {
    const COUNT: u64 = 1_000_000;
    let sample = || Sample::new(Method::default(), Window::UNIT, Amount::Count(COUNT), 1).unwrap();
    let mut group = criterion.benchmark_group("write 1M");
    group.throughput(Throughput::Elements(COUNT)).sampling_mode(SamplingMode::Flat);
    group.bench_function("csv", |b| {
        b.iter(|| sample().write(std::io::sink(), &PointFormat::Csv.into(), &Silent).unwrap());
    });
    group.bench_function("csv by writeln", |b| {
        b.iter(|| {
            let mut out = std::io::BufWriter::new(std::io::sink());
            sample().points().for_each(|[x, y]| writeln!(out, "{x},{y}").unwrap());
        });
    });
}

criterion_group! {
    name = benches;
    config = common::short_runs();
    targets = fill, peers, arrays, write
}
criterion_main!(benches);
