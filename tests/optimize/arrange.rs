//! Ranking, partitioning and Latinizing, beside the appendix of Schlömer's thesis.

use bluetile::DensityMap;
use bluetile::arrange::{self, latinize, partition, rank};

use super::*;
use crate::common::Scratch;

fn sorted(points: &PointSet) -> Vec<[f64; 2]> {
    let mut xy = points.xy().to_vec();
    xy.sort_by(|a, b| a.partial_cmp(b).unwrap());
    xy
}

fn awkward() -> Vec<PointSet> {
    let grid = (0..144).map(|k| [f64::from(k % 12) / 11.0, f64::from(k / 12) / 11.0]).collect();
    let line = (0..90).map(|k| [f64::from(k) / 90.0; 2]).collect();
    let cluster = white(200, 1).xy().iter().map(|point| point.map(|at| at.powi(12))).collect();
    let sets = [grid, line, cluster, vec![[1.0; 2]; 20], white(30, 2).xy().repeat(3)].map(unit);
    sets.into_iter().chain([1, 2, 3, 500].map(|count| white(count, 3))).collect()
}

fn parts_of(points: &PointSet, parts: usize) -> Vec<PointSet> {
    let parted = partition(points, parts, &arrange::ArrangeOptions::default(), &Silent).unwrap();
    assert_eq!(parted.xy(), points.xy());
    let mut sets = vec![Vec::new(); parts];
    for (&point, &part) in points.xy().iter().zip(parted.classes().unwrap().indices()) {
        sets[part as usize].push(point);
    }
    let sizes = points.len() / parts..=points.len().div_ceil(parts);
    assert!(sets.iter().all(|set| sizes.contains(&set.len())));
    sets.into_iter().map(unit).collect()
}

#[test]
fn each_ranked_point_is_the_farthest_left() {
    for points in awkward() {
        let ranked = rank(&points, &arrange::ArrangeOptions::default(), &Silent).unwrap();
        assert_eq!(sorted(&ranked), sorted(&points));
        for place in 2..ranked.len() {
            let (chosen, rest) = ranked.xy().split_at(place);
            let best = rest.iter().map(|&point| clearance(chosen, point)).fold(0.0, f64::max);
            assert!(clearance(chosen, rest[0]) >= best - 1e-14, "{place} of {}", ranked.len());
        }
    }
}

#[test]
fn adaptive_ranking_keeps_the_density() {
    let map = DensityMap::new([2, 1], vec![1.0, 4.0]).unwrap();
    let mut options = bounded(Method::Ccvt);
    options.density = Some(&map);
    let points = make(Window::UNIT, 4000, &options);
    for (adaptive, expected) in [(true, 0.2), (false, 0.5)] {
        let mut options = arrange::ArrangeOptions::default();
        (options.adaptive, options.boundary) = (adaptive, Boundary::Bounded);
        let ranked = rank(&points, &options, &Silent).unwrap();
        let left = ranked.xy()[..200].iter().filter(|point| point[0] < 0.5).count() as f64 / 200.0;
        assert!((left - expected).abs() < 0.05, "{left}");
    }
}

#[test]
fn parts_of_random_points_are_as_even_as_the_thesis_has_them() {
    for (count, parts, least) in [(1024, 8, 0.74), (5000, 50, 0.74)] {
        let mean = parts_of(&white(count, 0), parts).iter().map(|set| row(set)[1]).sum::<f64>();
        assert!(mean / parts as f64 > least, "{} in {parts} parts", mean / parts as f64);
    }
}

#[test]
fn any_set_divides_into_any_number_of_parts() {
    for points in awkward() {
        for parts in [1, 2, 7, 17, points.len() - 1, points.len()] {
            if (1..=points.len()).contains(&parts) {
                parts_of(&points, parts);
            }
        }
    }
}

#[test]
fn latinized_points_fill_every_row_and_column() {
    for points in awkward() {
        let latin = latinize(&points, 0).unwrap();
        for axis in 0..2 {
            let stratum = |point: &[f64; 2]| (point[axis] * latin.len() as f64) as usize;
            let mut strata: Vec<usize> = latin.xy().iter().map(stratum).collect();
            strata.sort_unstable();
            assert!(strata.into_iter().eq(0..latin.len()));
        }
        assert_eq!(latinize(&latin, 1).unwrap(), latin);
    }
}

#[test]
fn latinizing_matches_table_a_1() {
    let optimized = |method: Method| make(&white(4096, 0), 4096, &method.into());
    let rows = [
        (white(4096, 0), [0.018, 0.469, 0.364]),
        (optimized(Method::Fpo), [0.772, 0.895, 0.423]),
        (optimized(Method::Ccvt), [0.692, 0.879, 0.511]),
    ];
    for (points, published) in rows {
        let found = row(&latinize(&points, 0).unwrap());
        // A minimum is one pair's luck, so it varies more than the means.
        let tolerances = [0.05, 0.015, 0.02];
        assert!((0..3).all(|k| (found[k] - published[k]).abs() < tolerances[k]), "{found:?}");
    }
}

#[test]
fn the_commands_keep_each_point_with_its_columns() {
    let scratch = Scratch::new();
    let rows = ["0.1,0.1,7.5,oak", "0.12,0.1,8.5,elm", "0.6,0.6,9.5,ash", "0.62,0.6,5.5,oak"];
    scratch.write("in.csv", format!("x,y,z,class\n{}\n", rows.join("\n")));
    let lines = |arguments| -> Vec<String> {
        String::from_utf8(scratch.ok(arguments)).unwrap().lines().skip(1).map(Into::into).collect()
    };
    let mut ranked = lines("points rank in.csv");
    ranked.sort();
    assert_eq!(ranked, rows);
    for (line, row) in lines("points latinize in.csv").iter().zip(rows) {
        assert!(line.ends_with(&row[row.len() - 8..]));
    }
    let parts = lines("points partition in.csv --parts 2 --bounded");
    let parts: Vec<_> = parts.iter().map(|line| line.rsplit_once(',').unwrap().1).collect();
    assert!(parts[0] != parts[1] && parts[2] != parts[3]);
    scratch.refuses("points partition in.csv --parts 5 -o out.csv", 2, "give 1 to 4");
    scratch.refuses("points partition in.csv --parts 0", 2, "give 1 to 4");
}

#[test]
fn ties_on_a_grid_are_ranked_evenly() {
    for (seed, pitch, corner) in [(0, 1.0, 0.0), (1, 0.1, 0.0), (2, 0.3, 5e5), (3, 1.0, -7.0)] {
        let cells =
            (0..4096).map(|k| [k % 64, k / 64].map(|at| corner + (f64::from(at) + 0.5) * pitch));
        let window = Window::new([corner; 2], [corner + 64.0 * pitch; 2]).unwrap();
        let mut options = arrange::ArrangeOptions::default();
        options.seed = seed;
        let ranked =
            rank(&PointSet::new(window, cells.collect()).unwrap(), &options, &Silent).unwrap();
        for share in [0.5, 0.75] {
            let mut blocks = [0.0; 16];
            for point in &ranked.xy()[..(share * 4096.0) as usize] {
                let [x, y] = point.map(|at| ((at - corner) / pitch / 16.0) as usize);
                blocks[4 * y + x] += 1.0 / 256.0;
            }
            assert!(
                blocks.iter().all(|&filled: &f64| (filled - share).abs() <= 0.05),
                "{blocks:?}"
            );
        }
    }
}

#[test]
fn a_partition_that_is_out_of_time_still_has_equal_parts() {
    let scratch = Scratch::new();
    scratch.ok("sample --method white -n 4000 -o in.npy");
    let run = scratch.run("points partition in.npy --parts 40 --time-limit 0.001");
    assert!(
        run.status == 3 && run.stderr.contains("out of time; the parts are equal"),
        "{}",
        run.stderr
    );
    let csv = String::from_utf8(run.stdout).unwrap();
    assert!((0..40).all(|part| csv.matches(&format!(",{part}\n")).count() == 100));
}
