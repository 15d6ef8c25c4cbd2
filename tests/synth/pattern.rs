//! Point patterns as the tests read, make and measure them.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use bluetile::files::{Channels, Image, Samples};

use crate::common::Scratch;

#[derive(Clone)]
pub(super) struct Pattern {
    pub(super) points: Vec<([f64; 3], String)>,
    /// The box, with no depth in the plane.
    pub(super) size: [f64; 3],
    pub(super) torus: bool,
}

impl Pattern {
    /// A CSV of x, y, and perhaps z and class.
    pub(super) fn parse(csv: &[u8], size: [f64; 3], torus: bool) -> Self {
        let text = std::str::from_utf8(csv).unwrap().replace('"', "");
        let axes = if text.starts_with("x,y,z") { 3 } else { 2 };
        let point = |line: &str| {
            let fields: Vec<_> = line.split(',').collect();
            let place = [0, 1, 2].map(|i| if i < axes { fields[i].parse().unwrap() } else { 0.0 });
            (place, fields.get(axes).copied().unwrap_or_default().to_owned())
        };
        Self { points: text.lines().skip(1).map(point).collect(), size, torus }
    }

    /// The output for this example without `--size`: a torus of its density and proportions.
    pub(super) fn grown(&self, csv: &[u8]) -> Self {
        let output = Self::parse(csv, self.size, true);
        let growth = (output.points.len() as f64 / self.points.len() as f64).sqrt();
        Self { size: self.size.map(|side| side * growth), ..output }
    }

    /// The points of one class, or all for the empty name.
    pub(super) fn class(&self, name: &str) -> Self {
        let points = self.points.iter().filter(|point| name.is_empty() || point.1 == name);
        Self { points: points.cloned().collect(), ..*self }
    }

    pub(super) fn class_names(&self) -> Vec<&str> {
        let names =
            self.points.iter().map(|point| point.1.as_str()).filter(|name| !name.is_empty());
        names.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    fn volume(&self) -> f64 {
        self.size.iter().filter(|&&side| side > 0.0).product()
    }

    pub(super) fn hexagonal_spacing(&self) -> f64 {
        let room = self.volume() / self.points.len() as f64;
        if self.size[2] > 0.0 {
            (room * 2f64.sqrt()).cbrt()
        } else {
            (room * 2.0 / 3f64.sqrt()).sqrt()
        }
    }

    /// Calls `visit(distance, edge weight)` for each ordered pair within `reach`.
    fn for_each_pair(&self, other: &Self, reach: f64, mut visit: impl FnMut(f64, f64)) {
        let apart = |a: f64, b: f64, side: f64| {
            if self.torus && side > 0.0 {
                (a - b).abs().min(side - (a - b).abs())
            } else {
                (a - b).abs()
            }
        };
        for a in &self.points {
            for b in other.points.iter().filter(|b| apart(a.0[0], b.0[0], self.size[0]) < reach) {
                let [x, y, z] = [0, 1, 2].map(|axis| apart(a.0[axis], b.0[axis], self.size[axis]));
                let squared = x * x + y * y + z * z;
                if squared < reach * reach && !std::ptr::eq(a, b) {
                    let overlap = (1.0 - x / self.size[0]) * (1.0 - y / self.size[1]);
                    visit(squared.sqrt(), if self.torus { 1.0 } else { overlap.recip() });
                }
            }
        }
    }

    /// The least distance other than 0, or with `coincident` the least of all.
    pub(super) fn min_distance(&self, coincident: bool) -> f64 {
        let mut least = f64::MAX;
        self.for_each_pair(self, self.hexagonal_spacing(), |distance, _| {
            least = if distance > 0.0 || coincident { least.min(distance) } else { least };
        });
        least
    }

    /// The pair correlation with `other`, or itself, with kernel 0.25 at 0.5, 0.6 … 2.5 `spacing`s.
    pub(super) fn correlation(&self, other: &Self, spacing: f64) -> Vec<f64> {
        let radius = |step: usize| (0.5 + 0.1 * step as f64) * spacing;
        let (width, mut sums) = (0.25 * spacing, [0.0; 21]);
        self.for_each_pair(other, 3.4 * spacing, |distance, weight| {
            for (step, sum) in sums.iter_mut().enumerate() {
                let away = (distance - radius(step)) / width;
                *sum += if away.abs() < 3.6 { weight * (-away * away).exp() } else { 0.0 };
            }
        });
        let pairs =
            self.points.len() * (other.points.len() - usize::from(std::ptr::eq(self, other)));
        let shell = |r: f64| if self.size[2] > 0.0 { 4.0 * PI * r * r } else { TAU * r };
        let scale = self.volume() / (PI.sqrt() * width * pairs as f64);
        (0..21).map(|step| sums[step] * scale / shell(radius(step))).collect()
    }

    pub(super) fn own_correlation(&self) -> Vec<f64> {
        self.correlation(self, self.hexagonal_spacing())
    }

    pub(super) fn to_csv(&self) -> String {
        let classed = !self.class_names().is_empty();
        let mut csv = String::from(if classed { "x,y,class\n" } else { "x,y\n" });
        for ([x, y, _], class) in &self.points {
            writeln!(csv, "{x},{y}{}{class}", if classed { "," } else { "" }).unwrap();
        }
        csv
    }
}

pub(super) fn relative_rms(found: &[f64], expected: &[f64]) -> f64 {
    let missed: f64 = found.iter().zip(expected).map(|(a, b)| (a - b).powi(2)).sum();
    (missed / expected.iter().map(|b| b * b).sum::<f64>()).sqrt()
}

/// Evenly spaced oaks in 30 by 20, with up to three ferns around each, saved as `wood.csv`.
pub(super) fn wood(scratch: &Scratch) -> Pattern {
    let oaks = scratch.points("sample -n 100 --size 30x20");
    let mut noise = scratch.points("sample --method white -n 300").into_iter();
    let mut points = Vec::new();
    for (index, [x, y]) in oaks.into_iter().enumerate() {
        points.push(([x, y, 0.0], "oak".to_owned()));
        for (fern, [turn, away]) in noise.by_ref().take(index % 4).enumerate() {
            let (angle, radius) = (index as f64 + 2.1 * fern as f64 + turn, 0.4 + 0.4 * away);
            let place = [
                (x + radius * angle.cos()).rem_euclid(30.0),
                (y + radius * angle.sin()).rem_euclid(20.0),
                0.0,
            ];
            points.push((place, "fern".to_owned()));
        }
    }
    let wood = Pattern { points, size: [30.0, 20.0, 0.0], torus: false };
    scratch.write("wood.csv", wood.to_csv());
    wood
}

/// The flags for the example that [`wood`] saves.
pub(super) const WOOD: &str = "synth --example wood.csv --example-window 0,0,30,20";

/// Saves a square picture of `gray(x, y)` over the unit square, with y up.
pub(super) fn draw(scratch: &Scratch, name: &str, gray: impl Fn(f64, f64) -> f64) {
    let at = |index: u32| (f64::from(index) + 0.5) / 128.0;
    let pixels =
        (0..128 * 128).map(|i| gray(at(i % 128), 1.0 - at(i / 128)).round() as u8).collect();
    let mut png = Vec::new();
    Image::new([128; 2], Channels::Gray, Samples::Eight(pixels))
        .unwrap()
        .write_png(&mut png)
        .unwrap();
    scratch.write(name, png);
}
