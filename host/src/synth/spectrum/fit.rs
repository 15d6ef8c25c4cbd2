//! The error of the differential distribution, for an isotropic spectrum.
//!
//! Zhou et al. take the plain squared difference between the distribution and the target's (Eq. 6),
//! which by Parseval's theorem weighs all frequencies alike. Here the difference is transformed
//! back, and each frequency is weighed by how hard its power is to change. That has the same
//! minimum, and the descent finds it in tens of steps instead of thousands.

use std::f64::consts::TAU;

use super::bands::Bands;
use crate::job::parallel;
use crate::synth::Comparison;
use crate::synth::bins::Bins;
use crate::synth::energy::{Fit, add_scaled, dot};
use crate::target::Spectrum;

/// Power and frequency count as at least these in a weight, which would otherwise have no bound.
const LEAST_POWER: f64 = 0.03;
const LEAST_FREQUENCY: f64 = 0.15;

/// The weight of a unit of area at a `frequency` that should have `power`. Moving the points changes
/// the power there in proportion to the frequency and to the amplitude.
pub(super) fn weight(frequency: f64, power: f64) -> f64 {
    let squared = frequency * frequency + LEAST_FREQUENCY * LEAST_FREQUENCY;
    (squared * (power.max(0.0) + LEAST_POWER)).recip()
}

/// The window through which pairs are seen. It lets forces fade to nothing at the reach.
pub(super) fn taper(distance: f64, reach: f64) -> f64 {
    (1.0 - (distance / reach).powi(2)).max(0.0).powi(2)
}

/// One ring of frequencies.
struct Ring {
    frequency: f64,
    /// What one pair per point, in each bin, adds to the power.
    wave: Vec<f64>,
    /// The power that no pairs at all would give.
    base: f64,
    target: f64,
    weight: f64,
}

pub(super) struct RadialFit<'a> {
    spectrum: &'a Spectrum,
    count: f64,
    rings: Vec<Ring>,
}

impl<'a> RadialFit<'a> {
    pub(super) fn new(spectrum: &'a Spectrum, bins: &Bins, count: usize) -> Self {
        let distances: Vec<f64> = (0..bins.stride).map(|bin| bins.distance(bin)).collect();
        let white: Vec<f64> = (0..bins.stride).map(|bin| bins.area(bin)).collect();
        let correlation =
            parallel::map(distances.chunks(64), |part| spectrum.pair_correlation(part)).concat();
        let wanted: Vec<f64> = correlation.iter().zip(&white).map(|(g, area)| g * area).collect();
        let reach = bins.reach(0);
        let width = 0.25 / reach;
        let ring = |ring: usize| {
            let frequency = (ring as f64 + 0.5) * width;
            let wave = |&r: &f64| taper(r, reach) * libm::j0(TAU * frequency * r);
            let wave: Vec<f64> = distances.iter().map(wave).collect();
            let base = 1.0 - dot(&wave, &white);
            let target = base + dot(&wave, &wanted);
            let weight = weight(frequency, target) * TAU * frequency * width;
            Ring { frequency, wave, base, target, weight }
        };
        let rings = ((spectrum.extent() + 1.0).clamp(3.0, 8.0) / width) as usize;
        Self { spectrum, count: count as f64, rings: parallel::collect(rings, 4, ring) }
    }

    fn power(&self, ring: &Ring, pairs: &[f64]) -> f64 {
        ring.base + dot(&ring.wave, pairs) / self.count
    }
}

impl Fit for RadialFit<'_> {
    fn error(&self, pairs: &[f64], potential: &mut [f64]) -> f64 {
        let term = |ring: &Ring| {
            let miss = self.power(ring, pairs) - ring.target;
            add_scaled(potential, 2.0 * ring.weight * miss, &ring.wave);
            ring.weight * miss * miss
        };
        self.count * self.rings.iter().map(term).sum::<f64>()
    }

    fn compare(&self, pairs: &[f64]) -> Vec<Comparison> {
        let mut bands = Bands::new(self.spectrum);
        for ring in &self.rings {
            bands.add([ring.frequency, 0.0], ring.frequency, ring.target, self.power(ring, pairs));
        }
        bands.comparisons()
    }
}
