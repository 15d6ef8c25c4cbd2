//! Points in regions, on meshes, on the sphere and in boxes.

mod darts;
mod directions;
mod fixed;
mod mesh_files;
mod meshes;
mod region_files;
mod regions;
mod space;

use bluetile::optimize::{OptimizeOptions, optimize};
use bluetile::{Amount, ColumnValues, Domain, PointSet, Silent};

type Point = [f64; 3];

const NO_PERIOD: Point = [f64::INFINITY; 3];

#[track_caller]
fn fill(domain: &Domain, count: usize, options: &OptimizeOptions<'_>) -> PointSet {
    let result = optimize(domain, Amount::Count(count as u64), options, &Silent).unwrap();
    assert_eq!((result.points.len(), result.shortfall), (count, None));
    result.points
}

fn positions(points: &PointSet) -> Vec<Point> {
    let z = |index: usize| points.z().map_or(0.0, |z| z[index]);
    points.xy().iter().enumerate().map(|(index, &[x, y])| [x, y, z(index)]).collect()
}

fn column(points: &PointSet, name: &str) -> Vec<f64> {
    match points.columns().iter().find(|column| column.name() == name).unwrap().values() {
        ColumnValues::Numbers(numbers) => numbers.clone(),
        ColumnValues::Indices(indices) => indices.iter().map(|&index| index.into()).collect(),
        other => panic!("{other:?}"),
    }
}

/// The rows of a CSV of numbers with a header.
fn rows(csv: &[u8]) -> Vec<Vec<f64>> {
    let row = |line: &str| line.split(',').map(|field| field.parse().unwrap()).collect();
    std::str::from_utf8(csv).unwrap().lines().skip(1).map(row).collect()
}

fn csv_positions(csv: &[u8]) -> Vec<Point> {
    rows(csv).iter().map(|row| [row[0], row[1], row.get(2).copied().unwrap_or(0.0)]).collect()
}

/// The least and the mean distance to the nearest point, by brute force.
fn distances(points: &[Point], period: Point) -> [f64; 2] {
    let mut nearest = vec![f64::INFINITY; points.len()];
    for (a, from) in points.iter().enumerate() {
        for (b, to) in points[..a].iter().enumerate() {
            let along = |axis: usize| {
                let apart = (from[axis] - to[axis]).abs();
                if 2.0 * apart > period[axis] { period[axis] - apart } else { apart }
            };
            let squared = along(0) * along(0) + along(1) * along(1) + along(2) * along(2);
            if squared < nearest[a] {
                nearest[a] = squared;
            }
            if squared < nearest[b] {
                nearest[b] = squared;
            }
        }
    }
    let lengths = nearest.iter().map(|squared| squared.sqrt());
    [lengths.clone().fold(f64::INFINITY, f64::min), lengths.sum::<f64>() / points.len() as f64]
}

/// The same in spacings of the densest packing of a surface with this `area`.
fn quality(points: &[Point], area: f64) -> [f64; 2] {
    let spacing = (2.0 * area / (3f64.sqrt() * points.len() as f64)).sqrt();
    distances(points, NO_PERIOD).map(|distance| distance / spacing)
}

fn unit_random(seed: u64) -> impl FnMut() -> f64 {
    let mut state = seed;
    move || (wyhash::wyrng(&mut state) >> 11) as f64 / (1u64 << 53) as f64
}

/// Copies of `file` that are cut short, or have a few bytes changed, dropped or doubled.
fn mutations(file: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut random = unit_random(file.len() as u64);
    (0..count).map(move |turn| {
        let mut bytes = file.to_vec();
        for _ in 0..=turn % 3 {
            let mut below = |bound: usize| (random() * bound as f64) as usize;
            let at = below(bytes.len());
            match below(6) {
                _ if bytes.is_empty() => {}
                0 => bytes.truncate(at),
                1 => bytes[at] = below(256) as u8,
                2 => bytes[at] = b"0123456789-e. \n"[below(15)],
                3 => drop(bytes.remove(at)),
                4 => drop(bytes.splice(at..at, *b"99999999999")),
                _ => drop(bytes.splice(at..at, file[below(file.len())..].iter().copied().take(12))),
            }
        }
        bytes
    })
}

/// A grey PNG of one row.
fn strip(levels: &[u8]) -> Vec<u8> {
    picture([levels.len() as u32, 1], levels.to_vec())
}

fn picture(size: [u32; 2], levels: Vec<u8>) -> Vec<u8> {
    use bluetile::files::{Channels, Image, Samples};
    let mut png = Vec::new();
    Image::new(size, Channels::Gray, Samples::Eight(levels)).unwrap().write_png(&mut png).unwrap();
    png
}
