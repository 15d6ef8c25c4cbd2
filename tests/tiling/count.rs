//! Exact counts of packings.

use bluetile::backend::gpu_for_test;

use crate::common::Scratch;

/// The first is Schlömer's (2012, section 3.3). Unreduced backtracking gives the others.
const COUNTS: [(&str, u64); 3] = [
    ("--colors 2 --symmetry none", 32),
    ("--colors 3 --set compact --size 9x6 --symmetry 3,0", 27_702),
    ("--colors 3 --symmetry 3,0", 303_264),
];

#[track_caller]
fn count(flags: &str) -> u64 {
    let printed = String::from_utf8(Scratch::new().ok(&format!("pack --count {flags}"))).unwrap();
    printed.strip_suffix('\n').unwrap().parse().unwrap()
}

#[test]
fn known_counts_on_the_cpu_whole_and_in_shards() {
    for (flags, expected) in COUNTS {
        assert_eq!(count(&format!("{flags} --backend cpu")), expected);
        let shards: Vec<_> =
            (1..=5).map(|part| count(&format!("{flags} --shard {part}/5"))).collect();
        assert_eq!(shards.iter().sum::<u64>(), expected);
        assert!(!shards.contains(&expected));
    }
}

#[test]
fn known_counts_on_the_gpu_whole_and_in_mixed_shards() {
    if gpu_for_test("counting on the GPU") {
        for (flags, expected) in &COUNTS[..2] {
            assert_eq!(count(&format!("{flags} --backend gpu")), *expected);
            let shard =
                |(part, backend)| count(&format!("{flags} --shard {part}/3 --backend {backend}"));
            assert_eq!((1..).zip(["gpu", "cpu", "gpu"]).map(shard).sum::<u64>(), *expected);
        }
    }
}

/// Tries all 2¹⁶ grids of two colours, in each shape and with each symmetry that fits.
#[test]
fn two_colours_equal_brute_force() {
    for (width, height) in [(16, 1), (8, 2), (4, 4), (2, 8)] {
        let at = |grid: u32, x: u32, y: u32| grid >> (y % height * width + x % width) & 1;
        let cells = || (0..16).map(|i| (i % width, i / width));
        let tile = |g, (x, y)| {
            at(g, x, y) | at(g, x + 1, y) << 1 | at(g, x, y + 1) << 2 | at(g, x + 1, y + 1) << 3
        };
        let packs =
            |&grid: &u32| cells().fold(0, |seen, cell| seen | 1 << tile(grid, cell)) == 0xffff;
        let packings: Vec<_> = (0..1 << 16).filter(packs).collect();
        let flags = format!("--colors 2 --size {width}x{height}");
        assert_eq!(count(&flags), packings.len() as u64);
        for (dx, dy) in [(width / 2, 0), (width / 2, height / 2)] {
            let symmetric =
                |g: &&u32| cells().all(|(x, y)| at(**g, x + dx, y + dy) != at(**g, x, y));
            let expected = packings.iter().filter(symmetric).count() as u64;
            assert_eq!(count(&format!("{flags} --symmetry {dx},{dy}")), expected);
        }
    }
}

/// Transposing a packing gives another, which the search reaches in a different order.
#[test]
fn transposed_problems_have_equal_counts() {
    assert_eq!(count("--colors 3 --set compact --size 6x9 --symmetry 0,3"), 27_702);
    assert_eq!(count("--colors 3 --set compact --size 6x9 --symmetry 0,-3"), 27_702);
    let skew = count("--colors 3 --set compact --size 9x6 --symmetry 3,2");
    assert_eq!(count("--colors 3 --set compact --size 6x9 --symmetry 2,3"), skew);
}
