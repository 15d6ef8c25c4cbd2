//! What the descent lowers: a target's error, plus a penalty on pairs that are too close.

use super::bins::Bins;
use super::outcome::Comparison;
use super::pairs::Pairs;
use super::site::{Site, with_group};
use super::space::Space;
use super::start;

/// The penalty on a pair for the square of each mean spacing by which it is too close.
const STIFFNESS: f64 = 12.0;

/// A penalty yields a little, so it begins this much further out than the distance that it guards.
const MARGIN: f64 = 0.012;

/// The width of the rings in which exposure is measured, and the fewest points to measure it with.
const EXPOSURE_RING: f64 = 0.5;
const EXPOSURE_POINTS: usize = 1 << 15;

/// A target's view of the histogram of ordered pairs.
pub(super) trait Fit: Sync {
    /// The squared error times the number of points. Adds its derivative by each bin to `potential`.
    fn error(&self, pairs: &[f64], potential: &mut [f64]) -> f64;

    /// The bins of pairs that should not be, beyond the minimum distances, and how far each is from
    /// one that may.
    fn overlaps(&self, _bins: &Bins) -> Vec<(usize, f64)> {
        Vec::new()
    }

    /// The target's curves, each with what these pairs give.
    fn compare(&self, pairs: &[f64]) -> Vec<Comparison>;
}

pub(super) struct Energy<'a> {
    pub(super) space: &'a Space,
    pub(super) bins: &'a Bins,
    fit: &'a dyn Fit,
    /// For each channel, the bins that are too close and the penalty on an ordered pair in each.
    penalties: Vec<(usize, f64)>,
    /// With a density map or on a mesh, the factor for each bin that makes up for the pairs that edges
    /// hide and folds add.
    corrections: Option<Vec<f64>>,
}

impl<'a> Energy<'a> {
    /// `min_distances` has one length for each channel.
    pub(super) fn new(
        space: &'a Space,
        bins: &'a Bins,
        fit: &'a dyn Fit,
        min_distances: &[f64],
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Self {
        let mut penalties = fit.overlaps(bins);
        for (groups, &least) in
            bins.channels().zip(min_distances).filter(|(_, least)| **least > 0.0)
        {
            let guard = least + MARGIN.max(bins.per_unit.recip());
            let overlaps =
                bins.channel(groups).zip(0..).map(|(at, i)| (at, guard - bins.distance(i)));
            penalties.extend(overlaps.filter(|(_, overlap)| *overlap > 0.0));
        }
        penalties.iter_mut().for_each(|(_, overlap)| *overlap = 0.5 * STIFFNESS * overlap.powi(2));
        let corrections = (space.field.is_some() || space.mesh.is_some())
            .then(|| corrections(space, bins, must_stop));
        Self { space, bins, fit, penalties, corrections }
    }

    fn correct(&self, values: &mut [f64]) {
        if let Some(corrections) = &self.corrections {
            values.iter_mut().zip(corrections.iter().cycle()).for_each(|(value, c)| *value *= c);
        }
    }

    /// The energy of `weight` times so many pairs, and what one more pair in each bin would add.
    pub(super) fn evaluate(&self, counts: &[u32], weight: f64) -> (f64, Vec<f64>) {
        let mut pairs = self.bins.fold(counts);
        let penalty: f64 = self.penalties.iter().map(|&(bin, each)| pairs[bin] * each).sum();
        pairs.iter_mut().for_each(|pairs| *pairs *= weight);
        self.correct(&mut pairs);
        let mut potential = vec![0.0; pairs.len()];
        let error = self.fit.error(&pairs, &mut potential);
        self.correct(&mut potential);
        self.penalties.iter().for_each(|&(bin, each)| potential[bin] += each);
        (error + weight * penalty, self.bins.fold(&potential))
    }

    /// The target's curves beside those of `sites`, unless `must_stop` says so first.
    pub(super) fn compare(
        &self,
        sites: &[Site],
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Comparison>> {
        let mut pairs =
            self.bins.fold(&Pairs::new(self.space, self.bins, sites).count_until(must_stop)?);
        self.correct(&mut pairs);
        Some(self.fit.compare(&pairs))
    }
}

/// The area of each bin over the pairs that unrelated points of this density put there. Those are
/// counted between two stratified sets, which have far less noise than random ones.
fn corrections(space: &Space, bins: &Bins, must_stop: &(dyn Fn() -> bool + Sync)) -> Vec<f64> {
    let count = space.frame.measure().round() as usize;
    let reach = (0..bins.groups()).map(|group| bins.reach(group)).fold(0.0, f64::max);
    let fine = Bins::radial(&[reach; 2]);
    let rings = (reach / EXPOSURE_RING).ceil() as usize;
    let (mut found, mut expected) = (vec![1.0; rings], vec![1.0; rings]);
    for trial in 0..EXPOSURE_POINTS.div_ceil(count).min(64) as u64 {
        let set = |group: u32| {
            let sites = start::stratified(space, count, !(2 * trial + u64::from(group)));
            sites.into_iter().map(move |site| with_group(site, group))
        };
        let sites: Vec<Site> = set(0).chain(set(1)).collect();
        let Some(counts) = Pairs::new(space, &fine, &sites).count_until(must_stop) else { break };
        let pairs = fine.fold(&counts);
        for (bin, pairs) in pairs[fine.channel([0, 1])].iter().enumerate() {
            let ring = bin * rings / fine.stride;
            found[ring] += pairs;
            expected[ring] += count as f64 * fine.area(bin);
        }
    }
    let correction = |bin: usize| {
        let place =
            (bins.distance(bin) / reach * rings as f64 - 0.5).clamp(0.0, (rings - 1) as f64);
        let ratio = |ring: usize| (expected[ring] / found[ring]).min(16.0);
        let (ring, part) = (place as usize, place.fract());
        (1.0 - part) * ratio(ring) + part * ratio((ring + 1).min(rings - 1))
    };
    (0..bins.stride).map(correction).collect()
}

/// Σ aᵢ·bᵢ, in an order that vectorises and is the same on every processor.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Adds `factor` times `terms` to `sums`.
pub(super) fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}
