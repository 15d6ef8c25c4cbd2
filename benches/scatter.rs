//! Scattering by a density on one thread, beside LDBN's plain fill and ART's importance sampling.
//! Every rate is of the 2²⁰ cells. With a mean of ½, half as many points are kept.

mod common;

use std::hint::black_box;

use bluetile_core::scatter::{ByteMap, Density, Scatter, ScatterTable};
use bluetile_core::{Art, ArtTable, Cells, Ldbn, LdbnTable, Point, Region, Sampler};
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};

const SIDE: u32 = 1024;

fn square() -> Cells {
    black_box(Cells::new([0, 0], [SIDE; 2]).unwrap())
}

fn picture(level: impl Fn(f32, f32) -> f32) -> Vec<u8> {
    let pixel = |i: u32| (255.0 * level((i % SIDE) as f32, (i / SIDE) as f32)).round() as u8;
    (0..SIDE * SIDE).map(pixel).collect()
}

fn all() -> Scatter<'static> {
    Scatter::new(black_box(ScatterTable::BLUE), 1)
}

fn fill(density: impl Density + Clone, out: &mut [[f32; 2]]) {
    all().thinned(density).fill_f32(square(), 1e-3, out).unwrap();
}

fn scatter(criterion: &mut Criterion) {
    let turn = std::f32::consts::TAU / SIDE as f32;
    let hills = picture(|x, y| 0.5 + 0.5 * (turn * x).sin() * (turn * y).sin());
    let noise = picture(|x, y| all().random_f32(x as u64, y as u32));
    let blank = vec![0; hills.len()];
    let map = |pixels| ByteMap::new(pixels, black_box([SIDE; 2]), square()).unwrap();

    let mut buffer = vec![[1f32; 2]; hills.len()];
    let mut group = criterion.benchmark_group("scatter 1M cells");
    group.throughput(Throughput::Elements(buffer.len() as u64)).sampling_mode(SamplingMode::Flat);
    let mut bench = |name: &str, fill: &dyn Fn(&mut [[f32; 2]])| {
        group.bench_function(name, |b| b.iter(|| fill(black_box(&mut buffer))));
    };
    let ldbn = Ldbn::new(black_box(LdbnTable::BLUE), 1);
    bench("ldbn fill", &|out| _ = ldbn.fill_f32(square(), 1e-3, out).unwrap());
    bench("constant half", &|out| fill(black_box(0x8000), out));
    bench("smooth map", &|out| fill(map(&hills), out));
    bench("noisy map", &|out| fill(map(&noise), out));
    bench("unaligned map", &|out| {
        let over = Region::new([-0.3, -0.6], [1400.0, 1500.0]).unwrap();
        fill(ByteMap::new(&noise, black_box([SIDE; 2]), over).unwrap(), out);
    });
    let fine = noise.repeat(16);
    bench("fine map", &|out| {
        fill(ByteMap::new(&fine, black_box([4 * SIDE; 2]), square()).unwrap(), out)
    });
    bench("blank map", &|out| fill(map(&blank), out));
    bench("closure", &|out| fill(|point: Point| (point.cell[0] << 6) as u16, out));
    bench("smooth map, iterator", &|out| {
        let points = all().thinned(map(&hills)).points(square());
        out.iter_mut().zip(points).for_each(|(slot, point)| *slot = point.to_f32([0, 0]));
    });
    let sequence = Art::new(black_box(ArtTable::BLUE), 1).sequence([0, 0]).unwrap();
    bench("smooth map, art importance", &|out| {
        let at =
            |[x, y]: [u32; 2]| u32::from(hills[((y >> 22) * SIDE + (x >> 22)) as usize]) * 4112;
        // The map changes by less than a level from one pixel to the next, along either axis.
        let bound = |min: [u32; 2], max: [u32; 2]| {
            (at(min) + 2 * 4112 * ((max[0] - min[0]) >> 22)).min(SIDE * SIDE)
        };
        let samples = sequence.importance(at, bound);
        out.iter_mut().zip(samples).for_each(|(slot, (_, xy))| *slot = xy.map(|c| c as f32));
    });
}

criterion_group! {
    name = benches;
    config = common::short_runs();
    targets = scatter
}
criterion_main!(benches);
