//! Colour functions, against their definitions and the thesis's figures.

use std::collections::HashSet;

use bluetile_core::Error;
use bluetile_core::tiling::*;
use quickcheck::{Gen, QuickCheck};

fn colors(count: u32) -> Colors {
    Colors::new(count).unwrap()
}

fn check(property: impl quickcheck::Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 3)).tests(200).quickcheck(property);
}

fn cells([width, height]: [i32; 2]) -> impl Iterator<Item = [i32; 2]> {
    (0..height).flat_map(move |y| (0..width).map(move |x| [x, y]))
}

fn encode(weights: &[Vec<u32>]) -> Vec<u32> {
    let encode = |cell: &Vec<u32>| {
        let mut entries = vec![0; cell.len()];
        ProbabilityField::encode(cell, &mut entries).unwrap();
        entries
    };
    weights.iter().flat_map(encode).collect()
}

/// Calls `visit` with one colour function of every kind.
fn each_function(count: u32, seed: u32, mut visit: impl FnMut(&dyn ColorFunction)) {
    let (colors, entries) =
        (colors(count), encode(&[(1..=count).collect(), vec![1; count as usize]]));
    let field = ProbabilityField::new(colors, [2, 1], &entries).unwrap();
    visit(&HashTiling::new(colors, seed));
    visit(&PermutationTiling::new(colors, seed));
    visit(&HaltonTiling::new(colors, [1000, 1000], seed).unwrap());
    visit(&CompactTiling::new(colors, seed));
    visit(&SemiStochasticTiling::new(field, [20, 20], seed).unwrap());
    visit(&Packing::complete(colors));
    visit(&Packing::compact(colors));
}

#[test]
fn rows_equal_single_lookups_anywhere() {
    check(
        (|count, seed, x, y, length| {
            each_function(2 + count % 63, seed, |function| {
                for x in [x, i32::MAX - 280, -100] {
                    let mut row = vec![0; length % 700];
                    function.fill_row([x, y], &mut row);
                    for (i, &color) in (0..).zip(&row) {
                        assert_eq!(color, function.color([x.wrapping_add(i), y]));
                        assert!(u32::from(color) < function.colors().get());
                    }
                }
                let corner = function.tile([i32::MAX; 2]).ne;
                assert_eq!(corner, function.tile([i32::MIN; 2]).sw);
            });
        }) as fn(u32, u32, i32, i32, usize),
    );
}

#[test]
fn value_stability() {
    let mut rows = Vec::new();
    each_function(6, 1, |function| {
        let digit = |i: i32| char::from(b'0' + function.color([3 * i - 20, 5 * i - 31]));
        rows.push((0..16).map(digit).collect::<String>());
    });
    let mut tiler = Scanline::new(CompactSet::new(colors(6)), [Column::default(); 17], 1).unwrap();
    assert_eq!(tiler.next_row().unwrap().len(), 16);
    rows.push(tiler.next_row().unwrap().map(|tile| char::from(b'0' + tile.ne)).collect());
    assert_eq!(
        rows,
        [
            "2023350324244101",
            "3443333330005142",
            "1303222040042143",
            "4251445024112504",
            "3324350535545250",
            "0534435201304514",
            "0420332022420420",
            "5102143453523021"
        ]
    );
}

#[test]
fn random_tilings_use_all_tiles_of_their_set_evenly() {
    for count in 2..=8 {
        let colors = colors(count);
        let pairs: [(&dyn ColorFunction, &dyn TileSet); 2] = [
            (&HashTiling::new(colors, count), &CompleteSet::new(colors)),
            (&CompactTiling::new(colors, count), &CompactSet::new(colors)),
        ];
        for (tiling, set) in pairs {
            let mut uses = vec![0u32; set.count() as usize];
            // Scattered cells, since tiles of a compact tiling in one row or column are related.
            for i in 0..200 * set.count() as i32 {
                let tile = tiling.tile([3 * i - 70_000, 5 * i + i / 2 - 90_000]);
                uses[set.dense_index(tile).unwrap() as usize] += 1;
            }
            // Five standard deviations of a Poisson count.
            assert!(uses.iter().all(|&n| n.abs_diff(200) < 71), "{count} colours: {uses:?}");
        }
    }
}

#[test]
fn a_permutation_tiling_follows_its_formula() {
    let table = [3, 6, 0, 5, 1, 4, 2];
    let tiling = PermutationTiling::from_entries(colors(3), &table).unwrap();
    let p = |i: i32| i32::from(table[i.rem_euclid(7) as usize]);
    for [x, y] in cells([30, 30]).map(|cell| cell.map(|c| c - 15)) {
        assert_eq!(i32::from(tiling.color([x, y])), p(p(x) + y) % 3);
    }
    for count in 2..=64 {
        let shuffled = PermutationTiling::new(colors(count), count);
        assert_eq!(shuffled.entries().len() as u32, 256 / count * count);
        assert_eq!(
            PermutationTiling::from_entries(colors(count), shuffled.entries()),
            Ok(shuffled)
        );
    }
    for table in [&[0, 1][..], &[0, 1, 1], &[0, 1, 3], &[0; 257]] {
        assert_eq!(PermutationTiling::from_entries(colors(3), table), Err(Error::NotAPermutation));
    }
}

/// The lattice point of Halton point `index`, by the sequence's definition.
fn halton_corner(index: u64, period: [u32; 2]) -> [i32; 2] {
    [(2, period[0]), (3, period[1])].map(|(base, period)| {
        let (mut rest, mut weight, mut sum) = (index, u64::from(period), 0);
        while weight > 1 {
            weight /= base;
            sum += rest % base * weight;
            rest /= base;
        }
        sum as i32
    })
}

#[test]
fn halton_colours_split_the_sequence_exactly_at_every_size() {
    let sizes = [[1, 1], [7, 8], [8, 9], [300, 5], [46_341, 46_341], HaltonTiling::MAX_SIZE];
    for (size, count) in sizes.into_iter().flat_map(|size| [2, 3, 7, 63, 64].map(|c| (size, c))) {
        let tiling = HaltonTiling::new(colors(count), size, 0).unwrap();
        let period @ [p1, p2] = tiling.period();
        assert!(p1 > size[0] && p1 / 2 <= size[0] && p2 > size[1] && p2 / 3 <= size[1]);
        let (total, count) = (u64::from(p1) * u64::from(p2), u64::from(count));
        let spread = (0..2000u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let boundaries =
            (1..=count).flat_map(|c| [0, 1, 2].map(|d| c * total / count + total + d - 1));
        for index in spread.chain(boundaries).map(|index| index % total) {
            let [x, y] = halton_corner(index, period);
            assert_eq!(u64::from(tiling.color([x, y])), index * count / total);
            assert_eq!(tiling.color([x - p1 as i32, y - p2 as i32]), tiling.color([x, y]));
        }
    }
    let too_large = Err(Error::TilingTooLarge { max: HaltonTiling::MAX_SIZE });
    assert_eq!(HaltonTiling::new(colors(2), [1 << 26, 1], 0), too_large);
    assert_eq!(HaltonTiling::new(colors(2), [1, 3u32.pow(16)], 0), too_large);
    assert_eq!(HaltonTiling::new(colors(2), [0, 1], 0), Err(Error::EmptyRegion));
}

#[test]
fn a_halton_seed_starts_elsewhere_in_the_sequence() {
    let tiling = HaltonTiling::new(colors(8), [7, 8], 5).unwrap();
    let in_order: Vec<_> = (0..72).map(|i| tiling.color(halton_corner(i, [8, 9]))).collect();
    let starts = |&start: &usize| (0..72).all(|i| usize::from(in_order[(start + i) % 72]) == i / 9);
    assert!((1..72).any(|start| starts(&start)));
}

/// The mean number of a corner's eight neighbours that have its colour, from 200 of the rows.
fn equal_neighbours(tiling: &dyn ColorFunction, [width, height]: [u32; 2]) -> f64 {
    let (mut equal, mut rows) = (0, [(); 3].map(|()| vec![0; width as usize + 1]));
    for sample in 0..200u32 {
        let y = (sample.wrapping_mul(0x9e37_79b9) >> 8) % (height - 1);
        (y as i32..).zip(&mut rows).for_each(|(y, row)| tiling.fill_row([0, y], row));
        for (row, dx) in rows.iter().flat_map(|row| [0, 1, 2].map(|dx| (row, dx))) {
            let centres = &rows[1][1..width as usize];
            equal += centres.iter().zip(&row[dx..]).map(|(a, b)| u32::from(a == b)).sum::<u32>();
        }
    }
    f64::from(equal) / f64::from(200 * (width - 1)) - 1.0
}

/// Schlömer (2012), section 2.4: means over 100 tilings of random sizes up to 4096².
#[test]
fn equal_neighbours_match_the_thesis() {
    let stochastic = [3.9970, 2.6653, 1.9981, 1.5981, 1.3328, 1.1421, 0.9993];
    let deterministic = [3.4967, 2.1548, 1.5566, 1.1536, 0.8032, 0.6968, 0.6058];
    // A Kronecker sequence covers the sizes more evenly than 100 random draws would.
    let size = |i: u32| {
        [0.754_877_666, 0.569_840_291].map(|a| 2 + ((f64::from(i) * a).fract() * 4095.0) as u32)
    };
    for ((count, stochastic), deterministic) in (2..).zip(stochastic).zip(deterministic) {
        let mean = |one: &dyn Fn(u32) -> f64| (1..=100).map(one).sum::<f64>() / 100.0;
        let hash = mean(&|i| equal_neighbours(&HashTiling::new(colors(count), i), size(i)));
        let halton = mean(&|i| {
            equal_neighbours(&HaltonTiling::new(colors(count), size(i), 0).unwrap(), size(i))
        });
        println!("{count} colours: hash {hash:.4}, halton {halton:.4}");
        assert!((hash - stochastic).abs() < 0.01, "{count} colours: {hash}");
        assert!((halton - deterministic).abs() < 0.1, "{count} colours: {halton}");
    }
}

#[test]
fn alias_tables_hold_the_weights() {
    check(
        (|mut weights, scale| {
            weights.truncate(64);
            weights.iter_mut().for_each(|w| *w = if *w % 3 == 0 { 0 } else { *w >> (scale % 32) });
            weights.extend(if weights.len() < 63 { &[0, 1][..] } else { &[] });
            let total: f64 = weights.iter().map(|&w| f64::from(w)).sum();
            let mut entries = vec![0; weights.len()];
            if ProbabilityField::encode(&weights, &mut entries).is_err() {
                return assert_eq!(total, 0.0);
            }
            let mut chances = vec![0.0; weights.len()];
            for (color, entry) in entries.iter().enumerate() {
                let kept = f64::from(entry >> 8) / f64::from(1 << 24);
                chances[color] += kept / weights.len() as f64;
                chances[(entry & 0xff) as usize] += (1.0 - kept) / weights.len() as f64;
            }
            for (&weight, chance) in weights.iter().zip(chances) {
                assert!((chance - f64::from(weight) / total).abs() <= 0.5f64.powi(24));
                assert!(weight > 0 || chance == 0.0);
            }
        }) as fn(Vec<u32>, u32),
    );
}

#[test]
fn semi_stochastic_colours_follow_the_field() {
    let weights = [vec![1, 2, 7], vec![0, 5, 5], vec![9, 0, 1], vec![0, 0, 3]];
    let entries = encode(&weights);
    let field = ProbabilityField::new(colors(3), [2, 2], &entries).unwrap();
    let tiling = SemiStochasticTiling::new(field, [399, 399], 0).unwrap();
    let mut seen = [[0.0; 3]; 4];
    for [x, y] in cells([400, 400]) {
        seen[(y / 200 * 2 + x / 200) as usize][usize::from(tiling.color([x, y]))] += 1.0 / 40_000.0;
    }
    for (weights, seen) in weights.iter().zip(seen) {
        for (&weight, share) in weights.iter().zip(seen) {
            let expected = f64::from(weight) / f64::from(weights.iter().sum::<u32>());
            assert!((share - expected).abs() < 0.01 && (weight > 0 || share == 0.0));
        }
    }
    assert_eq!(tiling.color([i32::MAX, 5000]), 2);

    assert_eq!(ProbabilityField::encode(&[0, 0], &mut [0; 2]), Err(Error::NoWeight));
    assert_eq!(ProbabilityField::new(colors(2), [1, 1], &[0, 2]), Err(Error::FieldEntries));
    assert!(matches!(ProbabilityField::new(colors(2), [2, 1], &[0; 2]), Err(Error::Length { .. })));
    let huge = SemiStochasticTiling::new(field, [1 << 30, 1], 0);
    assert!(matches!(huge, Err(Error::TilingTooLarge { .. })));
}

#[test]
fn a_field_excludes_exactly_the_pairs_that_never_meet() {
    check(
        (|seed, [columns, rows, width, height]| {
            let (grid, size) = ([columns % 5 + 1, rows % 3 + 1], [width % 9 + 1, height % 4 + 1]);
            let sparse = HashTiling::new(colors(12), seed);
            let cell = |i: u32| {
                let chosen = [0, 1].map(|j| sparse.color([i as i32, j]));
                (0..12).map(|color| chosen.contains(&color).into()).collect()
            };
            let entries = encode(&(0..grid[0] * grid[1]).map(cell).collect::<Vec<_>>());
            let field = ProbabilityField::new(colors(12), grid, &entries).unwrap();
            let mut met = HashSet::new();
            for tiling in (0..80).map(|seed| SemiStochasticTiling::new(field, size, seed).unwrap())
            {
                for cell in cells(size.map(|side| side as i32 + 2)) {
                    let Tile { ne, se, sw, nw } = tiling.tile(cell.map(|c| c - 1));
                    let pairs = [[ne, se], [ne, sw], [ne, nw], [se, sw], [se, nw], [sw, nw]];
                    met.extend(pairs.map(|[a, b]| [a.min(b), a.max(b)]));
                }
            }
            let unmet =
                (0..12).flat_map(|a| (a + 1..12).map(move |b| [a, b])).filter(|p| !met.contains(p));
            let set = SemiStochasticTiling::new(field, size, 0).unwrap().pruned_set();
            assert!(set.excluded().eq(unmet));
        }) as fn(u32, [u32; 4]),
    );
}
