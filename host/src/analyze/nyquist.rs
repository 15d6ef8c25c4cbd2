//! The effective Nyquist frequency and the oscillation of Heck, Schlömer and Deussen (2013).
//!
//! Both are read from a smooth radial power spectrum: the Hankel transform of the binned distances
//! on the torus. Bins, window and thresholds are those of their tool, PSA, so figures compare.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use super::histogram::{self, PairBins};
use super::{too_costly, unfit};
use crate::backend::Device;
use crate::job::parallel;
use crate::target::periodogram::relative_sides;
use crate::{Backend, Boundary, PointSet, Progress, Result};

/// With fewer points, the spectrum ends before the oscillation has begun.
const MIN_POINTS: usize = 16;

/// The sets whose pairs are many enough to start a hardware GPU for, and not too many to count.
pub(super) const GPU_POINTS: Range<usize> = 100_000..250_000;

/// The highest frequency that is computed, in cycles per mean spacing. The oscillation spans five
/// from the first peak, which even a lattice has below two.
const EXTENT: f64 = 7.5;

/// The samples of J₀ per radian, between which it is taken to be straight.
const BESSEL_STEPS: f64 = 64.0;

/// A smooth radial power spectrum, and what it says about aliasing.
///
/// ```
/// use bluetile::analyze::Aliasing;
/// use bluetile::sample::{Method, Sample};
/// use bluetile::{Amount, Backend, Silent, Window};
///
/// let blue = Sample::new(Method::default(), Window::UNIT, Amount::Count(1024), 0)?;
/// let aliasing = Aliasing::new(&blue.to_point_set()?, Backend::Cpu, &Silent)?;
/// assert!(aliasing.effective_nyquist() > 0.75);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Aliasing {
    pub(super) power: Vec<f64>,
    /// The frequency step, in cycles per mean spacing.
    pub(super) step: f64,
}

impl Aliasing {
    /// Measures `points` as on a torus, leaving z aside.
    ///
    /// # Errors
    ///
    /// If there are fewer than 16 points, or so many that their pairs cost too much (past about
    /// 250,000), or the GPU fails.
    pub fn new(points: &PointSet, backend: Backend, progress: &dyn Progress) -> Result<Self> {
        Self::on(
            points,
            backend.device(GPU_POINTS.contains(&points.len()), progress)?.as_ref(),
            progress,
        )
    }

    pub(super) fn on(
        points: &PointSet,
        device: Option<&Device>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        if points.len() < MIN_POINTS {
            return Err(unfit(format!("there are fewer than {MIN_POINTS} points")));
        }
        // Lengths here are in a window scaled to area 1.
        let (count, window) = (points.len() as f64, points.window());
        let steps = (100.0 * count.sqrt()).floor();
        let width = 0.5 / steps;
        let sides = relative_sides(window.size());
        let widest = (0.5 * sides[0].min(sides[1])).min(0.25);
        if widest * count.sqrt() < 1.0 {
            return Err(unfit("the window is less than two mean spacings across"));
        }
        let used = (widest / width + 1e-9) as u32;
        if used > 1 << 15 {
            return Err(too_costly((0.5 * count * count * PI * widest * widest) as u64));
        }
        let bins = PairBins::Distance { count: used, width: width * window.area().sqrt() };
        let counts = histogram::count(points, Boundary::Torus, bins, device, progress)?;
        let pairs = 0.5 * count * (count - 1.0);
        let integrand = |(bin, &found): (usize, &u64)| {
            let expected = pairs * PI * width * width * (2 * bin + 1) as f64;
            TAU * count * (found as f64 / expected - 1.0) * bin as f64 * width * width
        };
        let terms: Vec<_> = counts.iter().enumerate().map(integrand).collect();
        let step = 0.5 * count.sqrt() / steps;
        let frequencies = (EXTENT / step).min(steps) as usize;
        let power = hankel(&terms, widest / width, step, TAU * count.sqrt() * width, frequencies);
        Ok(Self { power, step })
    }

    /// The frequency below which there is next to no power, in cycles per mean spacing. It is 0 for
    /// white noise, and about 1 at best.
    pub fn effective_nyquist(&self) -> f64 {
        let mut sum = 0.0;
        let mut mean_over_disk = |(bin, power): (usize, &f64)| {
            sum += power * (2 * bin) as f64;
            sum / (bin * bin).max(1) as f64
        };
        let means: Vec<_> = self.power.iter().enumerate().map(&mut mean_over_disk).collect();
        let start = (0.5 / self.step) as usize;
        let top = (start..means.len()).find(|&bin| means[bin] > 0.5).unwrap_or(means.len());
        means[..top].iter().rposition(|&mean| mean < 0.1).unwrap_or(0) as f64 * self.step
    }

    /// Ten times the standard deviation of the power from 1, from where it first gets there to five
    /// cycles per mean spacing beyond. It is `None` if the power does not get there.
    pub fn oscillation(&self) -> Option<f64> {
        let first = self.power.iter().position(|&power| power >= 0.98)?;
        let end = (first + (5.0 / self.step) as usize).min(self.power.len());
        let weighted = |bin: usize| (self.power[bin] - 1.0).powi(2) * bin as f64;
        let sum: f64 = (first..end).map(weighted).sum();
        Some(10.0 * (2.0 * sum / (end * end - first * first) as f64).sqrt())
    }
}

/// |1 + Σ term·w·J₀| at each multiple of `step`. The Blackman window w is at most `widest` bins
/// wide, and one cycle per mean spacing turns by `turn` radians per bin.
fn hankel(terms: &[f64], widest: f64, step: f64, turn: f64, frequencies: usize) -> Vec<f64> {
    let per_bin = |frequency: usize| frequency as f64 * step * turn * BESSEL_STEPS;
    let samples = (per_bin(frequencies) * terms.len() as f64) as usize + 2;
    let bessel = parallel::collect(samples, 1024, |k| libm::j0(k as f64 / BESSEL_STEPS));
    let windowed = |reach: f64| -> Vec<f64> {
        let blackman = |at: f64| 0.43 + 0.5 * (PI * at).cos() + 0.08 * (TAU * at).cos();
        let within = terms.iter().enumerate().take(reach as usize + 1);
        within.map(|(bin, term)| term * blackman(bin as f64 / reach)).collect()
    };
    let usual = windowed(widest);
    let power = |frequency: usize| {
        // The lowest frequencies get a narrower window, which hides the noise of the far bins.
        let share = (8.0 * frequency as f64 * step).max(0.4);
        let narrow = (share < 1.0).then(|| windowed(share * widest));
        // The place in the table, with 32 bits of fraction.
        let (stride, mut place) = ((per_bin(frequency) * 2f64.powi(32)) as u64, 0u64);
        let mut sum = 1.0;
        for term in narrow.as_ref().unwrap_or(&usual) {
            let (index, fraction) =
                ((place >> 32) as usize, f64::from(place as u32) / 2f64.powi(32));
            sum += term * (bessel[index] + fraction * (bessel[index + 1] - bessel[index]));
            place += stride;
        }
        f64::abs(sum)
    };
    parallel::collect(frequencies, 16, power)
}
