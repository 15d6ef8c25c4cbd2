//! A spectrum beside its target, averaged over bands of frequencies.

use std::f64::consts::PI;

use crate::synth::Comparison;
use crate::target::Spectrum;
use crate::target::{Abscissa, Periodogram};
use crate::{PointSet, Result};

/// The width of a band, in cycles per mean spacing.
const WIDTH: f64 = 0.05;

/// An anisotropic target is also compared in so many directions.
const SECTORS: usize = 4;

/// Sums of the weight, the target and the result, in each ring: whole, and then by sector.
pub(super) struct Bands {
    rings: Vec<[[f64; 3]; 1 + SECTORS]>,
    isotropic: bool,
}

impl Bands {
    pub(super) fn new(target: &Spectrum) -> Self {
        let rings = ((target.extent() + 0.5).clamp(1.5, 3.0) / WIDTH) as usize;
        Self { rings: vec![Default::default(); rings], isotropic: target.is_isotropic() }
    }

    /// The periodogram of `points`, which no part of the descent has seen.
    pub(super) fn of_points(target: &Spectrum, points: &PointSet) -> Result<Self> {
        let mut bands = Self::new(target);
        let periodogram = Periodogram::new(points, bands.rings.len() as f64 * WIDTH)?;
        let spacing = points.window().mean_spacing(points.len() as u64);
        let steps = points.window().size().map(|side| spacing / side);
        let [columns, rows] = periodogram.highest().map(|highest| highest as isize);
        for x in 0..=columns {
            for y in if x == 0 { 1 } else { -rows }..=rows {
                let frequency = [x as f64 * steps[0], y as f64 * steps[1]];
                let power = periodogram.power([x, y]).unwrap_or_default();
                bands.add(frequency, 1.0, target.power(frequency), power);
            }
        }
        Ok(bands)
    }

    pub(super) fn add(&mut self, [x, y]: [f64; 2], weight: f64, target: f64, result: f64) {
        let Some(ring) = self.rings.get_mut(((x * x + y * y).sqrt() / WIDTH) as usize) else {
            return;
        };
        let turn = if self.isotropic { 0.0 } else { y.atan2(x) / PI + 1.0 };
        for part in [0, 1 + (turn * SECTORS as f64).round() as usize % SECTORS] {
            let [weights, targets, results] = ring[part];
            ring[part] = [weights + weight, targets + weight * target, results + weight * result];
        }
    }

    pub(super) fn comparisons(&self) -> Vec<Comparison> {
        let compare = |part: usize| {
            let filled = self.rings.iter().enumerate().filter(|(_, ring)| ring[part][0] > 0.0);
            let row = |(index, ring): (usize, &[[f64; 3]; 1 + SECTORS])| {
                let [weight, target, result] = ring[part];
                [(index as f64 + 0.5) * WIDTH, target / weight, result / weight, weight]
            };
            let name = match part {
                0 => "all directions".into(),
                _ => format!("around {}°", (part - 1) * 180 / SECTORS),
            };
            Comparison::new(&name, Abscissa::Frequency, &filled.map(row).collect::<Vec<_>>())
        };
        (0..=if self.isotropic { 0 } else { SECTORS }).filter_map(compare).collect()
    }
}
