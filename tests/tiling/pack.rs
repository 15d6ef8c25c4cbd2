//! Constructed and searched packings.

use bluetile::backend::gpu_for_test;

use super::Grid;
use crate::common::Scratch;

#[track_caller]
fn packed(colors: usize, set: &str, flags: &str) -> Grid {
    let grid =
        Grid::parse(&Scratch::new().ok(&format!("pack --colors {colors} --set {set} {flags}")));
    assert_eq!(grid.colors, colors);
    grid.assert_packs(set);
    grid
}

#[test]
fn constructions_are_packings() {
    for colors in (2..=13).chain([20]) {
        assert_eq!(packed(colors, "complete", "").width, colors * colors);
        assert_eq!(packed(colors, "compact", "").width, colors * colors);
    }
    assert_eq!(packed(64, "compact", "--size 128x4096").width, 128);
}

#[test]
fn searches_find_the_open_cases() {
    for (colors, set, size) in [
        (3, "compact", [9, 6]),
        (4, "compact", [16, 8]),
        (5, "compact", [25, 10]),
        (6, "compact", [24, 18]),
        (2, "complete", [4, 4]),
        (3, "complete", [9, 9]),
        (4, "complete", [16, 16]),
        (5, "complete", [25, 25]),
    ] {
        let grid = packed(colors, set, "--search");
        assert_eq!([grid.width, grid.height], size);
    }
}

#[test]
fn a_size_without_a_construction_is_searched_for() {
    assert_eq!(packed(3, "complete", "--size 3x27").height, 27);
    assert_eq!(packed(4, "complete", "--size 32x8").height, 8);
    assert_eq!(packed(6, "compact", "--size 18x24").height, 24);
}

#[test]
fn a_symmetry_is_kept() {
    for (shift, [dx, dy]) in [("3,0", [3, 0]), ("0,-3", [0, 6]), ("3,6", [3, 6])] {
        let grid = packed(3, "complete", &format!("--symmetry {shift}"));
        assert!(
            (0..81).all(|i| grid.at(i % 9 + dx, i / 9 + dy) == (grid.at(i % 9, i / 9) + 1) % 3)
        );
    }
    packed(3, "complete", "--search --symmetry none");
}

#[test]
fn the_seed_and_not_the_threads_picks_the_packing() {
    for (colors, set, flag) in
        [(4, "complete", "--search"), (7, "compact", "--search"), (3, "complete", "--recursive")]
    {
        let run = |flags: &str| packed(colors, set, &format!("{flag} {flags}"));
        let first = run("--seed 1 --threads 1");
        assert_eq!(first, run("--seed 1 --threads 5"));
        assert_ne!(first, run("--seed 2"));
    }
}

#[test]
fn seeds_give_packings_that_are_not_shifts_of_each_other() {
    let from_tile_zero = |seed| {
        let grid = packed(4, "complete", &format!("--search --seed {seed}"));
        let zero = grid.tiles().position(|tile| tile == [0; 4]).unwrap();
        (0..256).map(|i| grid.at(zero + i % 16, zero / 16 + i / 16)).collect::<Vec<_>>()
    };
    assert!((0..12).map(from_tile_zero).collect::<std::collections::HashSet<_>>().len() >= 10);
}

#[track_caller]
fn assert_recursive(grid: &Grid) {
    for colors in 1..grid.colors {
        let side = colors * colors;
        let corners = grid.corners[..side].iter().map(|row| row[..side].to_vec()).collect();
        let inner = Grid { colors, width: side, height: side, corners };
        inner.assert_packs("complete");
        assert!((0..=side).all(|x| (0..=side).all(|y| inner.at(x, y) == grid.at(x, y))));
    }
}

#[test]
fn recursive_packings_hold_the_smaller_ones() {
    (2..=4).for_each(|colors| assert_recursive(&packed(colors, "complete", "--recursive")));
}

#[test]
fn the_gpu_finds_packings() {
    if gpu_for_test("packing on the GPU") {
        let compact = packed(4, "compact", "--search --backend gpu");
        assert_eq!(compact, packed(4, "compact", "--search --backend gpu"));
        packed(4, "complete", "--search --backend gpu");
        assert_recursive(&packed(3, "complete", "--recursive --backend gpu"));
        let run = Scratch::new().run("pack --colors 2 --size 8x2 --backend gpu");
        assert!(run.status == 3 && run.stderr.contains("exhausted"), "{}", run.stderr);
    }
}

#[test]
fn impossible_requests_are_refused_with_the_reason() {
    let scratch = Scratch::new();
    for (flags, cause) in [
        ("--colors 1", "2 to 64"),
        ("--colors 65", "2 to 64"),
        ("--colors 3 --size 9x8", "72 places, and the complete set of 3 colours has 81"),
        ("--colors 3 --size 0x0", "0 places"),
        ("--colors 3 --set compact --size 4294967295x4294967295", "such as 9x6"),
        ("--colors 3 --symmetry 2,0", "does not divide 9x9"),
        ("--colors 3 --symmetry 0,0", "try 3,0"),
        ("--colors 4 --symmetry 8,0", "no fewer"),
        ("--colors 3 --symmetry -2147483648,1", "does not divide"),
        ("--colors 3 --symmetry up", "auto, none or a shift"),
        ("--colors 17 --search", "limit of 16"),
        ("--colors 3 --recursive --set compact", "complete set"),
        ("--colors 3 --backend gpu", "--search"),
        ("--colors 3 --search --time-limit -1", "seconds"),
        ("--colors 3 --shard 1/2", "--count"),
        ("--colors 3 --count --shard 0/2", "from 1/N to N/N"),
        ("--colors 3 --count --shard 3/2", "from 1/N to N/N"),
    ] {
        scratch.refuses(&format!("pack {flags} -o packing.json"), 2, cause);
    }
    scratch.refuses("pack --colors 2 -o packing.gif", 2, "--format");
    scratch.refuses("pack --colors 9 --search -o missing/packing.json", 1, "missing");
}

#[test]
fn a_search_without_a_result_says_what_it_reached() {
    let scratch = Scratch::new();
    for (flags, reached) in [
        ("--colors 2 --size 8x2", "there is no 8x2 packing"),
        ("--colors 5 --size 1x625", "there is no 1x625 packing"),
        ("--colors 2 --symmetry 2,0", "with symmetry 2,0"),
        ("--colors 12 --search --time-limit 0.1", "of 20736 corners"),
        ("--colors 4 --count --time-limit 0.1", "at least 0 packings"),
    ] {
        let run = scratch.run(&format!("pack {flags} -o packing.json"));
        assert!(run.status == 3 && run.stderr.contains(reached), "{flags}: {}", run.stderr);
        assert!(scratch.files().is_empty());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_stops_a_search_and_a_count() {
    let scratch = Scratch::new();
    assert!(scratch.interrupt("pack --colors 12 --search -o out.json").contains("interrupted"));
    assert!(scratch.interrupt("pack --colors 4 --count -o out.txt").contains("subtrees done"));
    assert!(scratch.files().is_empty());
}
