//! The error of the differential distribution, for a spectrum that depends on direction. It is
//! that of [`fit`](super::fit), with the transforms done by FFT.

use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::bands::Bands;
use super::fit::{taper, weight};
use crate::job::parallel;
use crate::synth::Comparison;
use crate::synth::bins::{Bins, PLANAR_SIDE as SIDE};
use crate::synth::energy::Fit;
use crate::target::Spectrum;

/// The row and the column of the offset zero.
const MIDDLE: usize = SIDE / 2;

/// Frequencies are kept as columns with x from 0 up, since all that is transformed is even.
pub(super) struct PlanarFit<'a> {
    spectrum: &'a Spectrum,
    count: f64,
    fft: Arc<dyn Fft<f64>>,
    columns: usize,
    /// From one frequency to the next.
    step: f64,
    window: Vec<f64>,
    /// For each frequency, as in a ring of the radial fit.
    bases: Vec<f64>,
    targets: Vec<f64>,
    weights: Vec<f64>,
    /// The least value of the target's differential distribution.
    pub(super) least: f64,
}

impl<'a> PlanarFit<'a> {
    pub(super) fn new(spectrum: &'a Spectrum, bins: &Bins, count: usize) -> Self {
        let offsets: Vec<f64> = (0..SIDE).map(|index| bins.planar_offset(index)).collect();
        let wanted = spectrum.differential_distribution(&offsets);
        let (step, highest) = (bins.per_unit / SIDE as f64, spectrum.extent().clamp(3.0, 4.0));
        let mut fit = Self {
            spectrum,
            count: count as f64,
            fft: FftPlanner::new().plan_fft_forward(SIDE),
            columns: ((highest / step) as usize + 1).min(MIDDLE),
            step,
            window: (0..SIDE * SIDE).map(|bin| taper(bins.distance(bin), bins.reach(0))).collect(),
            bases: Vec::new(),
            targets: Vec::new(),
            weights: Vec::new(),
            least: wanted.iter().fold(f64::MAX, |a, &b| a.min(b)),
        };
        let area = bins.area(0);
        fit.bases =
            fit.transform(&vec![1.0; SIDE * SIDE]).iter().map(|sum| 1.0 - area * sum).collect();
        fit.targets = fit.powers(&wanted, area);
        let weigh = |(index, &target): (usize, &f64)| {
            let [x, y] = fit.frequency(index);
            let frequency = (x * x + y * y).sqrt();
            if frequency > highest { 0.0 } else { weight(frequency, target) * fit.area(index) }
        };
        fit.weights = fit.targets.iter().enumerate().map(weigh).collect();
        fit
    }

    fn frequency(&self, index: usize) -> [f64; 2] {
        let row = ((index + MIDDLE) % SIDE) as f64 - MIDDLE as f64;
        [(index / SIDE) as f64 * self.step, row * self.step]
    }

    /// The area that a frequency stands for. Past the first column that includes its opposite's.
    fn area(&self, index: usize) -> f64 {
        self.step * self.step * if index < SIDE { 1.0 } else { 2.0 }
    }

    /// Transforms each row in place.
    fn rows(&self, values: &mut [Complex64]) {
        parallel::map(values.chunks_mut(16 * SIDE), |rows| self.fft.process(rows));
    }

    /// Σ window·value·cos(2π f·offset) at each frequency. The rows above the middle repeat those
    /// below, and row 0 is out of reach.
    fn transform(&self, values: &[f64]) -> Vec<f64> {
        let lower = MIDDLE * SIDE..;
        let seen = values[lower.clone()].iter().zip(&self.window[lower]);
        let mut rows: Vec<Complex64> =
            seen.map(|(value, window)| (value * window).into()).collect();
        rows.chunks_mut(SIDE).for_each(|row| row.rotate_left(MIDDLE));
        self.rows(&mut rows);
        let mut columns = vec![Complex64::ZERO; self.columns * SIDE];
        for (y, row) in rows.chunks(SIDE).enumerate() {
            let copies = if y == 0 { 1.0 } else { 2.0 };
            (0..self.columns).for_each(|x| columns[x * SIDE + y] = row[x] * copies);
        }
        self.rows(&mut columns);
        columns.iter().map(|sum| sum.re).collect()
    }

    fn powers(&self, values: &[f64], factor: f64) -> Vec<f64> {
        self.transform(values)
            .iter()
            .zip(&self.bases)
            .map(|(sum, base)| base + factor * sum)
            .collect()
    }
}

impl Fit for PlanarFit<'_> {
    fn error(&self, pairs: &[f64], potential: &mut [f64]) -> f64 {
        let (powers, mut error) = (self.powers(pairs, self.count.recip()), 0.0);
        let pull = |((power, target), weight): ((&f64, &f64), &f64)| {
            error += weight * (power - target) * (power - target);
            Complex64::from(2.0 * weight * (power - target))
        };
        let mut columns: Vec<_> =
            powers.iter().zip(&self.targets).zip(&self.weights).map(pull).collect();
        // The steps of `transform` in reverse.
        self.rows(&mut columns);
        let mut rows = vec![Complex64::ZERO; MIDDLE * SIDE];
        for (y, row) in rows.chunks_mut(SIDE).enumerate() {
            let copies = if y == 0 { 1.0 } else { 2.0 };
            (0..self.columns).for_each(|x| row[x] = columns[x * SIDE + y] * copies);
        }
        self.rows(&mut rows);
        rows.chunks_mut(SIDE).for_each(|row| row.rotate_left(MIDDLE));
        let lower = MIDDLE * SIDE..;
        let terms = rows.iter().zip(&self.window[lower.clone()]);
        potential[lower].iter_mut().zip(terms).for_each(|(sum, (term, w))| *sum += term.re * w);
        self.count * error
    }

    fn compare(&self, pairs: &[f64]) -> Vec<Comparison> {
        let mut bands = Bands::new(self.spectrum);
        for (index, &power) in self.powers(pairs, self.count.recip()).iter().enumerate() {
            bands.add(self.frequency(index), self.area(index), self.targets[index], power);
        }
        bands.comparisons()
    }
}
