//! The squared error of kernel estimates of the pair correlation (Öztireli and Gross 2012, 4.2),
//! summed over the whole, the classes and the pairs of classes.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::domain::shell;
use crate::synth::Comparison;
use crate::synth::bins::Bins;
use crate::synth::energy::{Fit, add_scaled, dot};
use crate::synth::outcome::LEAST_SQUARE;
use crate::synth::space::Space;
use crate::target::Abscissa;
use crate::target::correlation::{
    Correlation, KERNEL_REACH, MAX_RANGE, Part, Subject, bell, radii,
};
use crate::target::knots::end;

/// The distances over which the error is reported, and which count in full.
const MAIN_RANGE: RangeInclusive<f64> = 0.499..=2.501;

/// The weight of greater distances. An example says little there, and what it says is often a
/// trend that no stationary pattern has.
const FAR_WEIGHT: f64 = 0.05;

/// A group of fewer points in the output has no curves.
const MIN_GROUP: usize = 4;

/// The kernel around one radius, over the shell there.
struct Sample {
    /// In the hexagonal spacings of the curve's points.
    radius: f64,
    first_bin: usize,
    kernel: Vec<f64>,
}

/// One curve's part in the error.
struct Term {
    name: String,
    /// Where the channels start whose pairs count.
    channels: Vec<usize>,
    /// The volume over the ordered pairs.
    factor: f64,
    samples: Arc<[Sample]>,
    targets: Vec<f64>,
    weights: Vec<f64>,
}

pub(super) struct CorrelationFit {
    count: f64,
    terms: Vec<Term>,
}

impl Correlation {
    /// The hexagonal spacing of a curve's points in mean spacings, if they are enough to have one.
    fn unit(&self, subject: Subject, space: &Space, sizes: &[usize]) -> Option<f64> {
        let count: usize = sizes.iter().sum();
        let (least, own) = match subject {
            Subject::All => (count, count),
            Subject::Alone(group) => (sizes[group], sizes[group]),
            Subject::Between(a, b) => (sizes[a].min(sizes[b]), count),
        };
        let sparseness = libm::pow(count as f64 / own as f64, 1.0 / space.dimensions() as f64);
        (least >= MIN_GROUP).then(|| space.hexagonal_spacing() * sparseness)
    }

    /// Bins that reach as far as the curves of groups of `sizes` need.
    pub(super) fn bins(&self, space: &Space, sizes: &[usize]) -> Bins {
        // This bounds the rows of cells that a point of a very rare class has to visit.
        let most = space.max_reach().min(if space.axes == 3 { 24.0 } else { 64.0 });
        let mut reaches = vec![space.hexagonal_spacing(); sizes.len()];
        for Part { subject, curve } in &self.parts {
            let range = end(curve).min(MAX_RANGE) + KERNEL_REACH * self.kernel;
            let reach = self.unit(*subject, space, sizes).map_or(0.0, |unit| unit * range + 0.05);
            let groups =
                if let Subject::Alone(one) = *subject { one..one + 1 } else { 0..sizes.len() };
            reaches[groups].iter_mut().for_each(|longest| *longest = longest.max(reach));
        }
        Bins::radial(&Vec::from_iter(reaches.iter().map(|reach| reach.min(most))))
    }

    fn name(&self, subject: Subject) -> String {
        let name = |group| self.classes.iter().find(|c| c.group == group).map_or("", |c| &c.name);
        match subject {
            Subject::All => "all points".into(),
            Subject::Alone(group) => format!("{} in its own spacings", name(group)),
            Subject::Between(a, b) => format!("{} to {}", name(a), name(b)),
        }
    }
}

impl CorrelationFit {
    pub(super) fn new(target: &Correlation, space: &Space, bins: &Bins, sizes: &[usize]) -> Self {
        let count = sizes.iter().sum::<usize>() as f64;
        let (dimensions, mut terms) = (space.dimensions(), Vec::<Term>::new());
        let same_dimensions = target.origin.depth.is_some() == (dimensions == 3);
        let step = if target.kernel >= 0.2 { 0.1 } else { 0.05 };
        let crossed =
            target.parts.iter().filter(|p| matches!(p.subject, Subject::Between(..))).count();
        for Part { subject, curve } in &target.parts {
            let Some(unit) = target.unit(*subject, space, sizes) else { continue };
            let ordered =
                |a: usize, b: usize| sizes[a] as f64 * (sizes[b] - usize::from(a == b)) as f64;
            let (groups, pairs, reach) = match *subject {
                Subject::All => {
                    (bins.channels().collect(), count * (count - 1.0), bins.shortest_reach())
                }
                Subject::Alone(a) => (vec![[a, a]], ordered(a, a), bins.reach(a)),
                Subject::Between(a, b) => (vec![[a, b]], ordered(a, b), bins.shortest_reach()),
            };
            let range = end(curve).min(reach / unit - KERNEL_REACH * target.kernel);
            let samples = match (subject, terms.first()) {
                (Subject::Between(..), Some(all)) => Arc::clone(&all.samples),
                _ => radii(range, step)
                    .map(|r| Sample::new(r, unit, target.kernel, dimensions, bins))
                    .collect(),
            };
            let targets: Vec<f64> =
                samples.iter().map(|sample| curve.at_natural(sample.radius)).collect();
            let emphasis = |sample: &Sample| match sample.radius {
                radius if MAIN_RANGE.contains(&radius) => 1.0,
                radius if radius > *MAIN_RANGE.end() => FAR_WEIGHT,
                // The estimate divides by the shell, and so grows without bound towards 0, in a
                // way that depends on the dimension.
                radius if same_dimensions => (2.0 * radius).powi(2 * dimensions as i32 - 2),
                _ => 0.0,
            };
            let mut weights: Vec<f64> = samples.iter().map(emphasis).collect();
            let total: f64 = weights.iter().sum();
            let squares: f64 = weights.iter().zip(&targets).map(|(w, t)| w * t * t).sum();
            // A curve of few pairs is easy to move, and would make the problem stiff at full weight.
            let importance = match subject {
                Subject::Between(..) => (pairs / (count * count)).sqrt().max(0.5 / crossed as f64),
                _ => 1.0,
            };
            weights.iter_mut().for_each(|w| *w *= importance / squares.max(LEAST_SQUARE * total));
            if total > 0.0 {
                let channels =
                    groups.into_iter().map(|groups| bins.channel(groups).start).collect();
                let (name, factor) = (target.name(*subject), count / pairs);
                terms.push(Term { name, channels, factor, samples, targets, weights });
            }
        }
        Self { count, terms }
    }
}

impl Sample {
    /// `unit` is the hexagonal spacing in mean spacings.
    fn new(radius: f64, unit: f64, kernel: f64, dimensions: usize, bins: &Bins) -> Self {
        let (centre, width) = (radius * unit, kernel * unit);
        let bin = |side: f64| ((centre + side * KERNEL_REACH * width) * bins.per_unit) as usize;
        let height = |bin| bell(bins.distance(bin) - centre, width) / shell(dimensions, centre);
        Self { radius, first_bin: bin(-1.0), kernel: (bin(-1.0)..bin(1.0)).map(height).collect() }
    }
}

impl Term {
    /// The bins of a channel that the samples cover.
    fn bins(&self) -> usize {
        self.samples.last().map_or(0, |last| last.first_bin + last.kernel.len())
    }

    fn estimates(&self, pairs: &[f64]) -> impl Iterator<Item = f64> {
        let mut pooled = vec![0.0; self.bins()];
        self.channels
            .iter()
            .for_each(|&start| add_scaled(&mut pooled, self.factor, &pairs[start..]));
        self.samples.iter().map(move |sample| dot(&sample.kernel, &pooled[sample.first_bin..]))
    }
}

impl Fit for CorrelationFit {
    fn error(&self, pairs: &[f64], potential: &mut [f64]) -> f64 {
        let mut error = 0.0;
        for term in &self.terms {
            let mut pull = vec![0.0; term.bins()];
            for (index, estimate) in term.estimates(pairs).enumerate() {
                let (miss, weight) = (estimate - term.targets[index], term.weights[index]);
                let sample = &term.samples[index];
                add_scaled(&mut pull[sample.first_bin..], 2.0 * weight * miss, &sample.kernel);
                error += weight * miss * miss;
            }
            for &start in &term.channels {
                add_scaled(&mut potential[start..], self.count * term.factor, &pull);
            }
        }
        self.count * error
    }

    fn compare(&self, pairs: &[f64]) -> Vec<Comparison> {
        let compare = |term: &Term| {
            let row = |((sample, &target), estimate): ((&Sample, &f64), f64)| {
                [sample.radius, target, estimate, f64::from(MAIN_RANGE.contains(&sample.radius))]
            };
            let rows = term.samples.iter().zip(&term.targets).zip(term.estimates(pairs)).map(row);
            Comparison::new(&term.name, Abscissa::Distance, &rows.collect::<Vec<_>>())
        };
        self.terms.iter().filter_map(compare).collect()
    }
}
