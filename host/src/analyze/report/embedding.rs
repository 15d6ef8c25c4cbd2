//! Pair-correlation space, after Öztireli and Gross (2012), 3.4: each set's pair correlation is a
//! vector, and their two principal components show which sets are alike.

use std::f64::consts::PI;

use super::Report;
use crate::analyze::Curve;

/// The vectors sample the curves at so many radii, from 0.5 to 2.5 hexagonal spacings.
const RADII: usize = 41;

type Sample = [f64; RADII];

fn radius(index: usize) -> f64 {
    0.5 + 2.0 * index as f64 / (RADII - 1) as f64
}

/// Places in the plane. White noise is at the origin, and the lattice to its right. A distance is
/// about the root mean square difference between two pair correlations.
pub(super) struct Places {
    /// `None` for a set whose window is too small for the largest radius.
    pub(super) subjects: Vec<Option<[f64; 2]>>,
    pub(super) lattice: [f64; 2],
}

/// The pair correlation of the hexagonal lattice, with the default kernel.
fn lattice() -> Sample {
    let kernel = crate::analyze::AnalyzeOptions::default().kernel;
    let steps =
        || (-5..=5).flat_map(|i| (-5..=5).map(move |j| f64::from(i * i + i * j + j * j).sqrt()));
    std::array::from_fn(|index| {
        let r = radius(index);
        let sum: f64 =
            steps().filter(|&d| d > 0.0).map(|d| (-((r - d) / kernel).powi(2)).exp()).sum();
        sum / (PI.sqrt() * kernel) * 0.75f64.sqrt() / (2.0 * PI * r)
    })
}

fn sample(curve: &Curve) -> Option<Sample> {
    let [reach, _] = curve.natural().last()?;
    (reach > radius(RADII - 1) - 1e-9)
        .then(|| std::array::from_fn(|index| curve.at_natural(radius(index))))
}

fn dot(a: &Sample, b: &Sample) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn plus(a: &Sample, factor: f64, b: &Sample) -> Sample {
    std::array::from_fn(|index| a[index] + factor * b[index])
}

/// The direction in which `centred` vary most, by power iteration, which is then taken out of them.
fn take_component(centred: &mut [Sample]) -> Sample {
    let longest = centred.iter().max_by(|a, b| dot(a, a).total_cmp(&dot(b, b)));
    let mut direction = longest.copied().unwrap_or([0.0; RADII]);
    for _ in 0..200 {
        let next =
            centred.iter().fold([0.0; RADII], |sum, row| plus(&sum, dot(row, &direction), row));
        let length = dot(&next, &next).sqrt();
        direction = next.map(|part| if length > 1e-24 { part / length } else { 0.0 });
    }
    centred.iter_mut().for_each(|row| *row = plus(row, -dot(row, &direction), &direction));
    direction
}

pub(super) fn places(report: &Report) -> Places {
    let curves =
        report.subjects.iter().map(|subject| sample(&subject.analysis.standard_pcf.as_ref()?.all));
    let (samples, white, lattice): (Vec<_>, _, _) = (curves.collect(), [1.0; RADII], lattice());
    let mut all: Vec<_> = samples.iter().flatten().copied().chain([white, lattice]).collect();
    let mean = all.iter().fold([0.0; RADII], |sum, row| plus(&sum, 1.0 / all.len() as f64, row));
    all.iter_mut().for_each(|row| *row = plus(row, -1.0, &mean));
    let components = [(); 2].map(|()| take_component(&mut all));
    let along =
        |row: &Sample, component| dot(&plus(row, -1.0, &white), component) / (RADII as f64).sqrt();
    let place =
        |row: &Sample| components.each_ref().map(|c| along(row, c) * along(&lattice, c).signum());
    Places {
        subjects: samples.iter().map(|row| row.as_ref().map(place)).collect(),
        lattice: place(&lattice),
    }
}
