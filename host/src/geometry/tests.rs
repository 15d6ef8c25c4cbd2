//! The grid and the triangulation against brute force and another crate.

use std::collections::BTreeSet;

use super::triangulation::Neighbour;
use super::vector::{Vector, add, cross, length, scale, shortest, sub};
use super::{Grid, Side, Triangulation, hilbert_order};
use crate::job::Random;
use crate::{Boundary, Window};

const BOUNDARIES: [Boundary; 2] = [Boundary::Torus, Boundary::Bounded];

fn white<const D: usize>(count: usize, seed: u64) -> Vec<[f64; D]> {
    let mut random = Random::new(seed, 0);
    (0..count).map(|_| std::array::from_fn(|_| random.unit())).collect()
}

/// Awkward sets in the unit square.
fn shapes() -> Vec<Vec<Vector>> {
    let lattice = |side: usize, cells: f64| {
        (0..side * side).map(|k| [(k % side) as f64 / cells, (k / side) as f64 / cells]).collect()
    };
    let line = |to: Vector| (0..=40).map(|k| to.map(|end| end * f64::from(k) / 40.0)).collect();
    let circle = |k: i32| [f64::from(k).cos(), f64::from(k).sin()].map(|at| 0.5 + 0.4 * at);
    let mut cluster: Vec<Vector> =
        white(150, 1).into_iter().map(|point| point.map(|at| 0.3 + 1e-7 * at)).collect();
    cluster.push([0.9, 0.8]);
    let mut shapes = vec![
        white(200, 0),
        lattice(8, 8.0),
        lattice(11, 10.0),
        line([1.0, 0.0]),
        line([1.0, 1.0]),
        line([0.3, 0.7]),
        (0..60).map(circle).collect(),
        cluster,
        white(20, 2).repeat(3),
        vec![[0.5; 2]; 5],
    ];
    shapes.extend((0..40).map(|seed| white(1 + seed as usize % 5, seed)));
    shapes
}

fn cases() -> impl Iterator<Item = (Vec<Vector>, Window, Boundary)> {
    let windows = [
        ([0.0, 0.0], [1.0, 1.0]),
        ([500000.25, 4649776.5], [500100.25, 4649846.5]),
        ([-3.0, 0.0], [997.0, 0.001]),
        ([0.0, 0.0], [3e-90, 1e-89]),
    ];
    windows.into_iter().flat_map(|(min, max)| {
        let window = Window::new(min, max).unwrap();
        let place = move |point: Vector| {
            [0, 1].map(|axis| (min[axis] + point[axis] * window.size()[axis]).min(max[axis]))
        };
        shapes().into_iter().flat_map(move |shape| {
            BOUNDARIES
                .map(|boundary| (shape.iter().copied().map(place).collect(), window, boundary))
        })
    })
}

fn distance(offset: Vector, window: Window, boundary: Boundary) -> f64 {
    length(if boundary == Boundary::Torus { shortest(offset, window.size()) } else { offset })
}

/// Checks that the diagram's cells have these `areas`, and the neighbours that a walk finds.
fn check_diagram(mesh: &Triangulation, areas: &[f64], window: Window) {
    let found =
        mesh.diagram().fold_sides(|_| 0.0, |sum, _, side| *sum += cross(side.from, side.to));
    let slack = 1e-5 * window.area() / areas.len() as f64;
    assert!(found.iter().zip(areas).all(|(a, b)| (0.5 * a - b).abs() < slack));
    let who = |side: Side| {
        let number = |across: Option<Neighbour>| across.map_or(0, |other| other.site + 1);
        let [first, second] = [side.neighbour, side.after].map(number);
        first * first * second
    };
    let found = mesh.diagram().fold_sides(|_| 0, |sum, _, side| *sum += who(side));
    assert_eq!(found, mesh.map_cells(|_, cell| cell.sides().map(who).sum::<usize>()));
}

/// Checks that the cells tile the window, and that no site is nearer to a corner than its own.
fn check_cells(mesh: &Triangulation, points: &[Vector], window: Window, boundary: Boundary) {
    let areas = mesh.map_cells(|site, cell| {
        for corner in cell.corners() {
            for &other in points {
                let offset = add(sub(points[site], other), corner);
                let slack = 1e-9 * length(window.size());
                assert!(distance(offset, window, boundary) > length(corner) - slack, "{window}");
            }
        }
        if mesh.original(site) == site { cell.area() } else { 0.0 }
    });
    if (0..mesh.len()).all(|site| mesh.original(site) == site) {
        check_diagram(mesh, &areas, window);
    }
    let share = areas.iter().sum::<f64>() / window.area();
    assert!((share - 1.0).abs() < 1e-7, "{share} of {window}, {boundary:?}: {points:?}");
}

#[test]
fn cells_are_voronoi_cells() {
    for (points, window, boundary) in cases() {
        check_cells(&Triangulation::new(&points, window, boundary), &points, window, boundary);
    }
}

#[test]
fn moved_sites_keep_their_voronoi_cells() {
    let mut random = Random::new(9, 0);
    for (count, size) in [(1, 1.0), (2, 1.0), (3, 1.0), (7, 1.0), (60, 1.0), (12, 50.0)] {
        let window = Window::new([0.0; 2], [size, 1.0]).unwrap();
        for boundary in BOUNDARIES {
            // Places on a lattice make for ties and collisions.
            let mut place = || [size, 1.0].map(|side| side * random.below(16) as f64 / 16.0);
            let mut points: Vec<Vector> = white(count, 4);
            let mut mesh = Triangulation::new(&points, window, boundary);
            for step in 0..400 {
                let (site, anchor, target) = (step % count, step / 3 % count, place());
                let taken = points.contains(&target);
                if step % 2 == 0 || !mesh.jump(site, anchor, sub(target, points[anchor])) {
                    mesh.shift(site, sub(target, points[site]));
                }
                points[site] = mesh.position(site);
                assert!(taken || count < 60 || points[site] == target);
                check_cells(&mesh, &points, window, boundary);
            }
        }
    }
}

#[test]
fn sites_that_move_together_keep_their_voronoi_cells() {
    let mut random = Random::new(10, 0);
    for (count, size) in [(1, 1.0), (2, 1.0), (3, 1.0), (7, 1.0), (90, 1.0), (12, 50.0)] {
        let window = Window::new([0.0; 2], [size, 1.0]).unwrap();
        for boundary in BOUNDARIES {
            let mut points: Vec<Vector> = white(count, 4);
            let mut mesh = Triangulation::new(&points, window, boundary);
            for round in 0..60 {
                // From small steps to places anywhere, and those on a lattice for ties and collisions.
                let share = [0.01, 0.1, 1.0][round % 3];
                let mut place = || [size, 1.0].map(|side| side * random.below(16) as f64 / 16.0);
                let steps: Vec<_> =
                    points.iter().map(|&at| scale(sub(place(), at), share)).collect();
                mesh.shift_all(&steps);
                for (site, point) in points.iter_mut().enumerate() {
                    let error = distance(
                        sub(add(*point, steps[site]), mesh.position(site)),
                        window,
                        boundary,
                    );
                    // A long step may end on another site, or on a tiny torus be cut short.
                    assert!(error < 1e-12 || share == 1.0 || (share > 0.01 && count < 90));
                    *point = mesh.position(site);
                }
                check_cells(&mesh, &points, window, boundary);
            }
        }
    }
}

#[test]
fn a_set_of_several_pieces_moves_and_sums_as_a_small_one_does() {
    let mut random = Random::new(11, 0);
    for boundary in BOUNDARIES {
        // Half in the order of a curve, as the pieces expect, and half in none.
        let mut points = white(9000, 7);
        let order = hilbert_order(&points[..4500]);
        points.splice(..4500, order.iter().map(|&site| points[site as usize]).collect::<Vec<_>>());
        let mut mesh = Triangulation::new(&points, Window::UNIT, boundary).sorted();
        let mut step = |at: Vector| at.map(|at| 0.02 * at * (1.0 - at) * (random.unit() - 0.5));
        let steps: Vec<_> = points.iter().map(|&point| step(point)).collect();
        mesh.shift_all(&steps);
        let moved: Vec<_> =
            points.iter().zip(&steps).map(|(&point, &step)| add(point, step)).collect();
        let fresh = Triangulation::new(&moved, Window::UNIT, boundary);
        check_diagram(&mesh, &fresh.map_cells(|_, cell| cell.area()), Window::UNIT);
    }
}

#[test]
fn weighted_cells_are_power_cells() {
    let points = white(300, 6);
    for boundary in BOUNDARIES {
        let plain = Triangulation::new(&points, Window::UNIT, boundary);
        let weights: Vec<f64> = plain.nearest_distances().iter().map(|d| 0.9 * d * d).collect();
        let mut power = plain.clone();
        power.weigh(&plain, &weights);
        power.map_cells(|site, cell| {
            for corner in cell.corners() {
                let power_of = |other: usize| {
                    let offset = add(sub(points[site], points[other]), corner);
                    distance(offset, Window::UNIT, boundary).powi(2) - weights[other]
                };
                assert!((0..points.len()).all(|other| power_of(other) > power_of(site) - 1e-12));
            }
        });
        let areas = power.map_cells(|_, cell| cell.area());
        assert!((areas.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        check_diagram(&power, &areas, Window::UNIT);
    }
}

#[test]
fn nearest_distances_match_brute_force() {
    for (points, window, boundary) in cases() {
        let nearest = Triangulation::new(&points, window, boundary).nearest_distances();
        for (site, &found) in nearest.iter().enumerate() {
            let others = (0..points.len()).filter(|&other| other != site);
            let expected = others
                .map(|other| distance(sub(points[other], points[site]), window, boundary))
                .fold(f64::INFINITY, f64::min);
            let close = (found - expected).abs() < 2e-14 * length(window.size());
            assert!(close || points.len() == 1, "{found} for {expected} in {window}");
        }
    }
}

#[test]
fn neighbours_match_delaunator() {
    let points = white(3000, 5);
    let theirs: Vec<_> = points.iter().map(|&[x, y]| delaunator::Point { x, y }).collect();
    let mut expected = vec![BTreeSet::new(); points.len()];
    for triangle in delaunator::triangulate(&theirs).triangles.chunks(3) {
        for k in 0..3 {
            expected[triangle[k]].extend([triangle[(k + 1) % 3], triangle[(k + 2) % 3]]);
        }
    }
    for boundary in BOUNDARIES {
        let mesh = Triangulation::new(&points, Window::UNIT, boundary);
        for (site, expected) in expected.iter().enumerate() {
            let found: BTreeSet<_> = mesh.neighbours(site).map(|other| other.site).collect();
            if points[site].iter().all(|at| (0.1..0.9).contains(at)) {
                assert_eq!(&found, expected);
            } else if boundary == Boundary::Bounded {
                assert!(found.is_subset(expected));
            }
        }
    }
}

#[test]
fn hilbert_order_takes_unit_steps() {
    let points: Vec<Vector> = (0..256).map(|k| [f64::from(k % 16), f64::from(k / 16)]).collect();
    for pair in hilbert_order(&points).windows(2) {
        assert_eq!(length(sub(points[pair[0] as usize], points[pair[1] as usize])), 1.0);
    }
}

fn check_grid<const D: usize>() {
    let mut points = white::<D>(120, 3);
    points.extend([[0.0; D], [1.0; D]]);
    for (boundary, copies) in [(Boundary::Torus, 3usize), (Boundary::Bounded, 1)] {
        for (side, radius) in [(0.0, 0.0), (0.1, 0.2), (0.3, 0.11), (5.0, 0.45), (0.2, 0.9)] {
            let grid = Grid::new(&points, [0.0; D], [1.0; D], boundary, side);
            for &centre in &points {
                let mut found = Vec::new();
                grid.for_each_within(centre, radius, |slot, _, _| found.push(grid.order()[slot]));
                found.sort_unstable();
                let mut expected = Vec::new();
                for (index, point) in points.iter().enumerate() {
                    for copy in 0..copies.pow(D as u32) {
                        let part = |axis: usize| {
                            let shift = copy / copies.pow(axis as u32) % copies;
                            point[axis] - centre[axis] + (shift as f64 - (copies / 2) as f64)
                        };
                        if (0..D).map(|axis| part(axis).powi(2)).sum::<f64>() <= radius * radius {
                            expected.push(index as u32);
                        }
                    }
                }
                assert_eq!(found, expected, "{boundary:?}, radius {radius}");
            }
        }
    }
}

#[test]
fn grid_matches_brute_force() {
    check_grid::<2>();
    check_grid::<3>();
}
