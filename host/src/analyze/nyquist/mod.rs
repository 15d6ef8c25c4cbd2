//! The effective Nyquist frequency and the oscillation of Heck, Schlömer and Deussen (2013).
//!
//! Both are read from a smooth radial power spectrum: the Hankel transform of the binned distances
//! on the torus. Bins, window and thresholds are those of their tool, PSA, so figures compare.
//!
//! The bins take a fifth of all pairs. In a large set only the near ones are counted, and the rest
//! come from the periodogram, as in Ewald's sum: the two parts fade into each other so gently that the
//! far one needs hardly a frequency beyond those that are read.

mod bessel;

use std::f64::consts::{PI, TAU};

use super::ground::Budget;
use super::histogram::{self, PairBins};
use super::unfit;
use crate::backend::Device;
use crate::job::{check_cancelled, parallel};
use crate::target::periodogram::{excess_by_ring, relative_sides};
use crate::{Backend, Boundary, Error, PointSet, Progress, Result};
use bessel::Bessel;

/// With fewer points, the spectrum ends before the oscillation has begun. With more, it would take
/// over half a gigabyte.
const MIN_POINTS: usize = 16;
const MAX_POINTS: usize = 300_000;

/// The highest frequency that is computed, in cycles per mean spacing. The oscillation spans five
/// from the first peak, which even a lattice has below two, and a large set nearly always near one.
const EXTENT: f64 = 7.5;
const USUAL_EXTENT: f64 = 6.1;

/// How much further the periodogram goes, and fades out.
const MARGIN: f64 = 0.5;

/// All pairs are counted if the bins reach no more mean spacings than this: 16,384 points in a square.
const ALL_COUNTED: f64 = 32.0;

/// Otherwise the counted ones fade out between these distances, in mean spacings.
const FADE: [f64; 2] = [1.0, 8.0];

/// The bins between which J₀ is interpolated.
const NODES: usize = 16;

/// So many far bins are taken as one, which still samples the highest frequency three times a cycle.
const FAR_BINS: u32 = 11;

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
    /// If there are fewer than 16 points or over 300,000, they are in a region or on a mesh, too
    /// many pairs are in reach, or the GPU fails.
    pub fn new(points: &PointSet, backend: Backend, progress: &dyn Progress) -> Result<Self> {
        points.check_fills_window("the spectrum")?;
        Self::on(points, Budget::Patient, backend.device(false, progress)?.as_ref(), progress)
    }

    pub(super) fn on(
        points: &PointSet,
        budget: Budget,
        device: Option<&Device>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let bins = Bins::new(points)?;
        let is_split = bins.widest * bins.root > ALL_COUNTED;
        if is_split && points.len() > MAX_POINTS {
            return Err(Error::Limit(format!("too costly for over {MAX_POINTS} points")));
        }
        let near = bins.counted(points, is_split, budget, device, progress)?;
        if !is_split {
            return Ok(bins.transform(&near, &bins.bessel(EXTENT), EXTENT));
        }
        let up_to = |extent: f64| -> Result<Self> {
            let bessel = bins.bessel(extent + MARGIN);
            let far = bins.far(points, &bessel, extent, progress)?;
            Ok(bins.transform(&[&near[..], &far].concat(), &bessel, extent))
        };
        let usual = up_to(USUAL_EXTENT)?;
        let is_whole =
            usual.first_peak().is_some_and(|first| first as f64 * usual.step + 5.0 <= USUAL_EXTENT);
        if is_whole { Ok(usual) } else { up_to(EXTENT) }
    }

    fn first_peak(&self) -> Option<usize> {
        self.power.iter().position(|&power| power >= 0.98)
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
        let first = self.first_peak()?;
        let end = (first + (5.0 / self.step) as usize).min(self.power.len());
        let weighted = |bin: usize| (self.power[bin] - 1.0).powi(2) * bin as f64;
        let sum: f64 = (first..end).map(weighted).sum();
        Some(10.0 * (2.0 * sum / (end * end - first * first) as f64).sqrt())
    }
}

/// 0 up to `from` and 1 from `to` on, with no kink and no jump in curvature.
fn rise(at: f64, [from, to]: [f64; 2]) -> f64 {
    let t = ((at - from) / (to - from)).clamp(0.0, 1.0);
    t * t * t * (10.0 + t * (6.0 * t - 15.0))
}

/// A bin, and what it adds to the power at the frequency zero.
type Term = (u32, f64);

/// The terms moved to every fourth bin, if they are fewer then. J₀ is smooth enough to be interpolated
/// between those, so sharing each term out by Lagrange's weights changes a sum less than the table does.
fn coarsened(terms: Vec<Term>) -> Vec<Term> {
    const STRIDE: usize = 4;
    let below = (NODES / 2 - 1) as isize;
    let mut sums = vec![0.0; terms.last().map_or(0, |last| last.0 as usize) / STRIDE + NODES];
    if sums.len() >= terms.len() {
        return terms;
    }
    let weight = |at: usize, node: usize| -> f64 {
        let at = at as f64 / STRIDE as f64 + below as f64;
        let others = (0..NODES).filter(|&other| other != node).map(|other| other as f64);
        others.map(|other| (at - other) / (node as f64 - other)).product()
    };
    let weights = Vec::from_iter((0..STRIDE * NODES).map(|at| weight(at / NODES, at % NODES)));
    for (bin, term) in terms.into_iter().map(|(bin, term)| (bin as usize, term)) {
        for (node, weight) in (-below..).zip(&weights[bin % STRIDE * NODES..][..NODES]) {
            // J₀ is even.
            sums[((bin / STRIDE) as isize + node).unsigned_abs()] += weight * term;
        }
    }
    sums.truncate(sums.len() - below as usize);
    (0..).step_by(STRIDE).zip(sums).collect()
}

/// PSA's bins of distance. Lengths are in a window scaled to area 1.
struct Bins {
    /// The number of points, and its root: the mean spacings in a unit.
    count: f64,
    root: f64,
    width: f64,
    /// How far they reach, and their number.
    widest: f64,
    used: u32,
}

impl Bins {
    fn new(points: &PointSet) -> Result<Self> {
        if points.len() < MIN_POINTS {
            return Err(unfit(format!("there are fewer than {MIN_POINTS} points")));
        }
        let (count, sides) = (points.len() as f64, relative_sides(points.window().size()));
        let (root, widest) = (count.sqrt(), (0.5 * sides[0].min(sides[1])).min(0.25));
        if widest * root < 1.0 {
            return Err(unfit("the window is less than two mean spacings across"));
        }
        let width = 0.5 / (100.0 * root).floor();
        Ok(Self { count, root, width, widest, used: (widest / width + 1e-9) as u32 })
    }

    fn bessel(&self, extent: f64) -> Bessel {
        Bessel::new(TAU * extent * self.root * self.widest + NODES as f64)
    }

    /// The term of a bin in which the pair correlation is 1 plus `excess`.
    fn term(&self, bin: u32, excess: f64) -> Term {
        (bin, TAU * self.count * excess * f64::from(bin) * self.width * self.width)
    }

    /// The share of a bin that comes from the periodogram.
    fn far_share(&self, bin: u32) -> f64 {
        rise(f64::from(bin) * self.width * self.root, FADE)
    }

    fn counted(
        &self,
        points: &PointSet,
        is_split: bool,
        budget: Budget,
        device: Option<&Device>,
        progress: &dyn Progress,
    ) -> Result<Vec<Term>> {
        let count = if is_split { (FADE[1] / self.root / self.width) as u32 } else { self.used };
        let bins = PairBins::Distance { count, width: self.width * points.window().area().sqrt() };
        let counts = histogram::count(points, Boundary::Torus, bins, budget, device, progress)?;
        let pairs = 0.5 * self.count * (self.count - 1.0);
        let term = |(&found, bin): (&u64, u32)| {
            let expected = pairs * PI * self.width * self.width * f64::from(2 * bin + 1);
            let share = if is_split { 1.0 - self.far_share(bin) } else { 1.0 };
            self.term(bin, share * (found as f64 / expected - 1.0))
        };
        Ok(counts.iter().zip(0..).map(term).collect())
    }

    /// The far bins, as far as frequencies up to `extent` can tell.
    fn far(
        &self,
        points: &PointSet,
        bessel: &Bessel,
        extent: f64,
        progress: &dyn Progress,
    ) -> Result<Vec<Term>> {
        let sinc = |angle: f64| if angle > 0.0 { angle.sin() / angle } else { 1.0 };
        let (step, end) = (1.0 / (16.0 * self.widest), extent + MARGIN);
        let rings = excess_by_ring(points, end * self.root, step, progress)?;
        let ring = |(excess, ring): (f64, u32)| {
            let frequency = f64::from(ring) * step;
            let share = 1.0 - rise(frequency / self.root, [end - 0.25 * MARGIN, end]);
            // A bin holds the mean over its width.
            (ring, excess * share * sinc(PI * frequency * self.width) / (self.count - 1.0))
        };
        let rings = Vec::from_iter(rings.into_iter().zip(0..).map(ring));
        check_cancelled(progress)?;
        let first = self.used % FAR_BINS + FAR_BINS / 2;
        let term = |index: usize| {
            let bin = first + FAR_BINS * index as u32;
            let radius = (f64::from(bin) + 0.5) * self.width;
            // Sharing each frequency between two rings has damped the far distances.
            let excess = bessel.sum(&rings, TAU * step * radius) / sinc(PI * step * radius).powi(2);
            self.term(bin, f64::from(FAR_BINS) * self.far_share(bin) * excess)
        };
        Ok(parallel::collect((self.used / FAR_BINS) as usize, 16, term))
    }

    /// |1 + Σ term·w·J₀| up to `extent` cycles per mean spacing, where w is a Blackman window.
    fn transform(&self, terms: &[Term], bessel: &Bessel, extent: f64) -> Aliasing {
        let step = self.root * self.width;
        let windowed = |reach: f64| -> Vec<Term> {
            // This is 0.43 + 0.5·cos(πt) + 0.08·cos(2πt).
            let blackman = |cosine: f64| 0.35 + cosine * (0.5 + 0.16 * cosine);
            let within = terms.iter().filter(|(bin, _)| f64::from(*bin) <= reach);
            within
                .map(|&(bin, term)| (bin, term * blackman((PI * f64::from(bin) / reach).cos())))
                .collect()
        };
        let widest = self.widest / self.width;
        let usual = coarsened(windowed(widest));
        let power = |frequency: usize| {
            // The lowest frequencies get a narrower window, which hides the noise of the far bins.
            let share = (8.0 * frequency as f64 * step).max(0.4);
            let narrow = (share < 1.0).then(|| windowed(share * widest));
            (1.0 + bessel
                .sum(narrow.as_ref().unwrap_or(&usual), frequency as f64 * step * TAU * step))
            .abs()
        };
        let frequencies = (extent / step).min((0.5 / self.width).round()) as usize;
        Aliasing { power: parallel::collect(frequencies, 16, power), step }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Random;
    use crate::{Silent, Window};

    #[test]
    fn far_pairs_from_the_periodogram_give_the_figures_of_counted_ones() {
        const SIDE: u32 = 140;
        let mut random = Random::new(5, 0);
        let window = Window::new([0.0; 2], [1.5, 1.0]).unwrap();
        // How far points stray from a grid, in its steps, and how many share a node of it.
        for (stray, crowd) in [(0.0, 1), (0.3, 1), (1.0, 1), (140.0, 1), (3.0, 40), (0.0, 2)] {
            let mut point = |index: u32| {
                let node = index / crowd * crowd;
                let place =
                    [node % SIDE, node / SIDE].map(|at| f64::from(at) + stray * random.unit());
                [0, 1].map(|axis| (place[axis] / f64::from(SIDE)).fract() * window.size()[axis])
            };
            let points = PointSet::new(window, (0..SIDE * SIDE).map(&mut point).collect()).unwrap();
            let bins = Bins::new(&points).unwrap();
            assert!(bins.widest * bins.root > ALL_COUNTED);
            let terms = bins.counted(&points, false, Budget::Patient, None, &Silent).unwrap();
            let all = bins.transform(&terms, &bins.bessel(EXTENT), EXTENT);
            let split = Aliasing::new(&points, Backend::Cpu, &Silent).unwrap();
            let figures =
                [&all, &split].map(|own| [own.effective_nyquist(), own.oscillation().unwrap()]);
            // A flawless grid of duplicates has peaks so high that those out of range still leak in.
            let slack = if stray == 0.0 && crowd > 1 { 1e-3 * figures[0][1] } else { 0.01 };
            let is_near = |at: usize| (figures[0][at] - figures[1][at]).abs() < [0.01, slack][at];
            assert!(is_near(0) && is_near(1), "{stray} {crowd}: {figures:?}");
        }
    }
}
