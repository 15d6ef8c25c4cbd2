//! Colour functions beside a constant fill, and packing search beside plain backtracking.

mod common;

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bluetile::pack::{PackOptions, SetKind, Shard, Symmetry, count, pack};
use bluetile::{Backend, Progress, Silent};
use bluetile_core::tiling::*;
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

fn colors(count: u32) -> Colors {
    Colors::new(count).unwrap()
}

fn corners(criterion: &mut Criterion) {
    const SIDE: usize = 1024;
    let mut group = criterion.benchmark_group("corners");
    group.throughput(Throughput::Elements((SIDE * SIDE) as u64));
    let mut grid = vec![0; SIDE * SIDE];
    group.bench_function("constant", |b| b.iter(|| black_box(&mut grid).fill(black_box(1))));

    let (colors, size, mut cell) = (colors(6), [SIDE as u32; 2], [0; 6]);
    ProbabilityField::encode(&[1, 2, 3, 4, 5, 6], &mut cell).unwrap();
    let entries = cell.repeat(64 * 64);
    let field = ProbabilityField::new(colors, [64, 64], &entries).unwrap();
    let functions: [(&str, &dyn ColorFunction); 5] = [
        ("hash", &HashTiling::new(colors, 0)),
        ("permutation", &PermutationTiling::new(colors, 0)),
        ("halton", &HaltonTiling::new(colors, size, 0).unwrap()),
        ("compact", &CompactTiling::new(colors, 0)),
        ("semi-stochastic", &SemiStochasticTiling::new(field, size, 0).unwrap()),
    ];
    for (name, function) in functions {
        let mut fill =
            || (0..).zip(grid.chunks_mut(SIDE)).for_each(|(y, row)| function.fill_row([0, y], row));
        group.bench_function(name, |b| b.iter(&mut fill));
    }
    let row = [Column::default(); SIDE + 1];
    let mut tiler = Scanline::new(CompactSet::new(colors), row, 0).unwrap();
    let mut lay = || (0..SIDE).filter_map(|_| tiler.next_row().unwrap().last()).max();
    group.bench_function("scanline", |b| b.iter(&mut lay));
}

/// Counts the complete 9×9 packings of three colours with the symmetry 3,0, a corner at a time with
/// nothing but a table of used tiles. It starts from a given tile, as the library does.
struct Plain {
    grid: [[usize; 3]; 9],
    used: [bool; 27],
}

impl Plain {
    fn count(&mut self, place: usize) -> u64 {
        if place == 27 {
            return 81;
        }
        let (x, y) = (place % 3, place / 3);
        // The tiles, by their south-west corners, of which this is the last corner.
        let columns = if x == 2 { 1..3 } else { 0..x };
        let rows = if y == 8 { 7..9 } else { y.saturating_sub(1)..y };
        let mut total = 0;
        for color in 0..if x < 2 && y < 2 { 1 } else { 3 } {
            self.grid[y][x] = color;
            let (mut claimed, mut claims) = ([0; 4], 0);
            let fits =
                rows.clone().flat_map(|y| columns.clone().map(move |x| (x, y))).all(|(x, y)| {
                    let at =
                        |dx: usize, dy: usize| self.grid[(y + dy) % 9][(x + dx) % 3] + (x + dx) / 3;
                    let from_sw = |dx, dy| (at(dx, dy) + 3 - at(0, 0)) % 3;
                    let tile = 9 * from_sw(1, 0) + 3 * from_sw(0, 1) + from_sw(1, 1);
                    let free = !std::mem::replace(&mut self.used[tile], true);
                    claimed[claims] = tile;
                    claims += usize::from(free);
                    free
                });
            total += if fits { self.count(place + 1) } else { 0 };
            claimed[..claims].iter().for_each(|&tile| self.used[tile] = false);
        }
        total
    }
}

#[derive(Default)]
struct Nodes(AtomicU64);

impl Progress for Nodes {
    fn advance(&self, nodes: u64) {
        self.0.fetch_add(nodes, Relaxed);
    }
}

/// Elements are nodes. `plain` visits more of them, so compare its time.
fn counting(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("count");
    let plain = || Plain { grid: [[0; 3]; 9], used: [false; 27] }.count(black_box(0));
    group.bench_function("plain", |b| b.iter(|| assert_eq!(plain(), 303_264)));

    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let all_threads = rayon::ThreadPoolBuilder::new().build().unwrap();
    for (name, backend, pool) in [
        ("cpu, one thread", Backend::Cpu, &one_thread),
        ("cpu", Backend::Cpu, &all_threads),
        ("gpu", Backend::Gpu, &all_threads),
    ] {
        let (mut options, nodes) = (PackOptions::new(colors(3)), Nodes::default());
        (options.symmetry, options.backend) = (Symmetry::Shift([3, 0]), backend);
        if let Err(error) = count(&options, Shard::ALL, &nodes) {
            eprintln!("skipped {name}: {error}");
            continue;
        }
        group.throughput(Throughput::Elements(nodes.0.into_inner()));
        let run = || pool.install(|| count(&options, Shard::ALL, &Silent).unwrap());
        group.bench_function(name, |b| b.iter(|| assert_eq!(run(), 303_264)));
    }
}

/// Each iteration has another seed, so the time is the mean over seeds.
fn searching(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("search");
    for (set, count) in [
        (SetKind::Compact, 4),
        (SetKind::Compact, 6),
        (SetKind::Complete, 4),
        (SetKind::Complete, 5),
    ] {
        let mut options = PackOptions::new(colors(count));
        (options.set, options.search, options.backend) = (set, true, Backend::Cpu);
        group.bench_function(format!("{set:?} {count}").to_lowercase(), |b| {
            b.iter(|| {
                options.seed += 1;
                pack(&options, &Silent).unwrap()
            });
        });
    }
}

criterion_group! {
    name = benches;
    config = common::short_runs();
    targets = corners, counting, searching
}
criterion_main!(benches);
