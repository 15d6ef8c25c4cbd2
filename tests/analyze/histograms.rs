//! Pair counts on the CPU against brute force, and on a GPU against the CPU.

use bluetile::analyze::{PairBins, pair_histogram};
use bluetile::backend::gpu_for_test;
use bluetile::{Backend, Boundary, PointSet, Silent, Window};

use super::{BOUNDARIES, grid, length, offset, plot, white};

fn count(points: &PointSet, boundary: Boundary, bins: PairBins, backend: Backend) -> Vec<u64> {
    pair_histogram(points, boundary, bins, backend, &Silent).unwrap()
}

#[test]
fn counts_are_those_of_a_loop_over_all_pairs() {
    // Positions are multiples of 2⁻¹⁰, so that rounding moves none across the edge of a bin.
    let snap = |point: &[f64; 2]| point.map(|at| (at * 1024.0).round() / 1024.0);
    let mut xy: Vec<_> = white(plot(), 1500, 1).xy().iter().map(snap).collect();
    xy.extend([plot().min(), plot().max(), xy[0]]);
    let points = PointSet::new(plot(), xy.clone()).unwrap();
    for boundary in BOUNDARIES {
        let (mut distances, mut differences) = (vec![0; 128], vec![0; 21 * 21]);
        for (i, j) in
            (0..xy.len()).flat_map(|i| (0..xy.len()).map(move |j| (i, j))).filter(|(i, j)| i != j)
        {
            let offset = offset(xy[i], xy[j], plot().size(), boundary);
            if let Some(bin) = distances.get_mut((64.0 * length(offset)) as usize) {
                *bin += u64::from(i < j);
            }
            let [x, y] = offset.map(|part| (16.0 * part).round() + 10.0);
            if (0.0..21.0).contains(&x) && (0.0..21.0).contains(&y) {
                differences[(21.0 * y + x) as usize] += 1;
            }
        }
        let bins = PairBins::Distance { count: 128, width: 1.0 / 64.0 };
        assert_eq!(count(&points, boundary, bins, Backend::Cpu), distances);
        let bins = PairBins::Difference { radius: 10, width: 1.0 / 16.0 };
        assert_eq!(count(&points, boundary, bins, Backend::Cpu), differences);
    }
}

#[test]
fn a_gpu_counts_the_same() {
    if !gpu_for_test("the pair histograms") {
        return;
    }
    // A grid has many pairs right on the edges of bins. The widest bins overflow 32-bit squares,
    // and the most numerous do not fit into workgroup memory.
    for (points, boundary) in
        [(white(plot(), 3000, 2), Boundary::Bounded), (grid(64), Boundary::Torus)]
    {
        for bins in [
            PairBins::Distance { count: 2, width: 0.25 },
            PairBins::Distance { count: 3200, width: 1.0 / 12_800.0 },
            PairBins::Distance { count: 32_768, width: 1.0 / 65_536.0 },
            PairBins::Difference { radius: 7, width: 1.0 / 32.0 },
            PairBins::Difference { radius: 50, width: 0.003 },
        ] {
            let expected = count(&points, boundary, bins, Backend::Cpu);
            assert!(expected.iter().sum::<u64>() > 10_000);
            assert!(count(&points, boundary, bins, Backend::Gpu) == expected, "{bins:?}");
        }
    }
}

#[test]
fn a_gpu_counts_a_set_that_takes_several_dispatches() {
    if !gpu_for_test("a histogram in several dispatches") {
        return;
    }
    let points = white(Window::UNIT, 300_000, 3);
    let bins = PairBins::Distance { count: 50, width: 1e-4 };
    assert_eq!(
        count(&points, Boundary::Torus, bins, Backend::Gpu),
        count(&points, Boundary::Torus, bins, Backend::Cpu)
    );
}

#[test]
fn a_gpu_loses_no_pair_of_a_dense_cluster() {
    if !gpu_for_test("the histogram of a cluster") {
        return;
    }
    let cluster = white(Window::new([0.5; 2], [0.501; 2]).unwrap(), 9000, 4);
    let points = PointSet::new(Window::UNIT, cluster.xy().to_vec()).unwrap();
    let bins = PairBins::Distance { count: 16, width: 1e-4 };
    assert_eq!(
        count(&points, Boundary::Torus, bins, Backend::Gpu).iter().sum::<u64>(),
        9000 * 8999 / 2
    );
}

#[test]
fn bins_that_do_not_fit_are_refused() {
    for (count, width) in [(0, 0.1), (40_000, 1e-6), (4, f64::NAN), (4, 0.2), (4, 1e-12)] {
        let bins = PairBins::Distance { count, width };
        assert!(pair_histogram(&grid(4), Boundary::Torus, bins, Backend::Cpu, &Silent).is_err());
    }
}
