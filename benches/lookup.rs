//! ART, AA patterns and corner tiles on one thread, beside a constant fill and Algorithm 5.2 as
//! printed; and stippling.

mod common;

use std::hint::black_box;

use bluetile::{DensityMap, Silent, stipple};
use bluetile_core::{Aa, AaTable, Art, ArtTable, Cells, Sampler, TilePoints, TilePointsTable};
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};

const COUNT: usize = 1 << 20;

fn fill(criterion: &mut Criterion) {
    let mut buffer = vec![[1f32; 2]; COUNT + 1024];
    let mut group = criterion.benchmark_group("lookup 1M");
    group.throughput(Throughput::Elements(COUNT as u64)).sampling_mode(SamplingMode::Flat);
    let mut bench = |name: &str, fill: &dyn Fn(&mut [[f32; 2]])| {
        group.bench_function(name, |b| b.iter(|| fill(black_box(&mut buffer))));
    };
    let square = |side| black_box(Cells::new([0, 0], [side, side]).unwrap());
    let art = Art::new(black_box(ArtTable::BLUE), 1);
    let aa = Aa::new(black_box(AaTable::BLUE), 1);
    let tiles = TilePoints::new(black_box(TilePointsTable::BLUE), 1);
    // Constants of equal bytes go through memset, and some processors have a short cut for zero.
    bench("memset", &|out| out[..COUNT].fill([f32::from_bits(0x3f3f_3f3f); 2]));
    bench("memset zero", &|out| out[..COUNT].fill([0.0; 2]));
    bench("constant", &|out| out[..COUNT].fill([0.5; 2]));
    bench("flat art", &|out| _ = art.fill_f32(square(1024), 1e-3, out).unwrap());
    bench("aa", &|out| _ = aa.fill_f32(square(1024), 1e-3, out).unwrap());
    bench("tiles", &|out| _ = tiles.fill_f32(square(128), 1e-3, out).unwrap());
}

/// A tile's record as the thesis describes it.
struct Tile {
    point: [f32; 2],
    order: [u8; 16],
    children: [u16; 16],
}

fn printed_tiles(table: ArtTable) -> Vec<Tile> {
    let ids = table.id_count() as usize;
    let (children, rest) = table.payload()[132..].split_at(4 * ids);
    let (points, orders) = rest.split_at(4 * ids * ids);
    let coordinate = |at: usize| f32::from(u16::from_le_bytes([points[at], points[at + 1]]));
    let child = |id: usize, place: usize| u16::from(children[4 * id + place]);
    let tile = |t: usize| Tile {
        point: [0, 2].map(|part| coordinate(4 * t + part) / 65536.0),
        order: std::array::from_fn(|rank| orders[8 * t + rank / 2] >> (rank % 2 * 4) & 15),
        children: std::array::from_fn(|i| {
            child(t / ids, i / 4) * ids as u16 + child(t % ids, i % 4)
        }),
    };
    (0..ids * ids).map(tile).collect()
}

/// Algorithm 5.2, with the subdivision known to the compiler.
fn printed_sample(tiles: &[Tile], mut id: usize, mut index: usize) -> [f32; 2] {
    let (mut corner, mut scale) = ([0.0; 2], 1.0);
    while index > 0 {
        let child = tiles[id].order[index % 16];
        id = tiles[id].children[usize::from(child)].into();
        scale /= 4.0;
        corner =
            [corner[0] + scale * f32::from(child % 4), corner[1] + scale * f32::from(child / 4)];
        index /= 16;
    }
    [0, 1].map(|axis| corner[axis] + scale * tiles[id].point[axis])
}

fn progressive(criterion: &mut Criterion) {
    let sequence = Art::new(black_box(ArtTable::BLUE), 1).sequence([0, 0]).unwrap();
    let tiles = printed_tiles(ArtTable::BLUE);
    let (mut floats, mut words) = (vec![[1f32; 2]; COUNT], vec![[1u32; 2]; COUNT]);
    let mut group = criterion.benchmark_group("progressive 1M");
    group.throughput(Throughput::Elements(COUNT as u64)).sampling_mode(SamplingMode::Flat);
    group.bench_function("algorithm 5.2", |b| {
        b.iter(|| {
            let slots = black_box(&mut floats).iter_mut().enumerate();
            slots.for_each(|(i, slot)| *slot = printed_sample(&tiles, 0, i));
        });
    });
    group.bench_function("sample", |b| {
        b.iter(|| {
            (0..).zip(black_box(&mut words)).for_each(|(i, slot)| *slot = sequence.sample(i))
        });
    });
    group.bench_function("fill", |b| b.iter(|| sequence.fill(black_box(&mut words))));
}

fn stippling(criterion: &mut Criterion) {
    let weights = (0..512 * 512).map(|pixel| (pixel % 512) as f32 / 511.0).collect();
    let (ramp, options) = (DensityMap::new([512, 512], weights).unwrap(), Default::default());
    let dots = || stipple::stipple(&ramp, 100_000, &options, &Silent).unwrap().points;
    let mut group = criterion.benchmark_group("stipple 100k");
    group.throughput(Throughput::Elements(100_000)).sampling_mode(SamplingMode::Flat);
    group.bench_function("art", |b| b.iter(dots));
    let dots = dots();
    group.bench_function("tour", |b| b.iter(|| stipple::short_tour(&dots)));
}

criterion_group! {
    name = benches;
    config = common::short_runs();
    targets = fill, progressive, stippling
}
criterion_main!(benches);
