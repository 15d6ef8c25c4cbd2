//! The curves of random patterns, taken by the very code that takes those of the points.

use super::{ClassEnvelope, Envelope, Envelopes};
use crate::analyze::mean::similar;
use crate::analyze::nearest::{self, KaplanMeier, Probe};
use crate::analyze::pairs::{Cloud, Labels, Listed, Metric, RipleyK, radius_of_ball};
use crate::analyze::{AnalyzeOptions, Curve, Measure};
use crate::job::{Random, check_cancelled, parallel, streams};
use crate::{Classes, Error, Progress, Result};

/// The most values of all simulated curves together.
const MAX_VALUES: usize = 1 << 25;

/// The most places that are tried for one random point, on average.
const MAX_TRIES: f64 = 1e5;

#[derive(Clone, PartialEq)]
enum Subject {
    K,
    G,
    F,
    ClassK([String; 2]),
    ShuffledK([String; 2]),
}

/// One curve of the points and then of each simulation.
struct Trial {
    subject: Subject,
    radii: Curve,
    rows: Vec<f64>,
}

/// The trials of one set, or their mean over several.
pub(in crate::analyze) struct Trials {
    all: Vec<Trial>,
    sets: usize,
    /// Whether classes were wanted, but too many.
    pub(in crate::analyze) lacks_classes: bool,
}

/// What is needed to take the curves of a cloud.
pub(in crate::analyze) struct Estimators<'a> {
    pub(in crate::analyze) radii: &'a Curve,
    pub(in crate::analyze) shares: &'a KaplanMeier,
    pub(in crate::analyze) probes: &'a [Probe],
    pub(in crate::analyze) options: &'a AnalyzeOptions,
    pub(in crate::analyze) progress: &'a dyn Progress,
}

impl Estimators<'_> {
    fn of_cloud(
        &self,
        cloud: &Cloud<'_>,
        ripley: &RipleyK,
        labels: &Labels<'_>,
    ) -> Result<Vec<(Subject, Curve)>> {
        let (options, mut curves) = (self.options, Vec::new());
        if options.wants(Measure::OF_K) {
            let sums = cloud.tally(&[ripley], labels, Metric::Straight, self.progress)?;
            let (all, classes) = ripley.curves(cloud, labels, Metric::Straight, &sums[0]);
            curves.push((Subject::K, all));
            curves.extend(classes.into_iter().map(|own| (Subject::ClassK(own.classes), own.curve)));
        }
        if options.wants(&[Measure::NearestNeighbourG]) {
            let distances = nearest::distances(cloud, self.progress)?;
            curves.push((Subject::G, self.shares.nearest_neighbour(cloud, &distances)));
        }
        if options.wants(&[Measure::EmptySpaceF]) {
            curves.push((Subject::F, self.shares.empty_space(cloud, self.probes, self.progress)?));
        }
        Ok(curves)
    }

    fn of_labelling(
        &self,
        cloud: &Cloud<'_>,
        (ripley, listed): (&RipleyK, Option<&[Listed]>),
        labels: &Labels<'_>,
    ) -> Result<Vec<(Subject, Curve)>> {
        let sums = match listed {
            _ if !ripley.is_by_class() => return Ok(Vec::new()),
            Some(pairs) => vec![ripley.sums(pairs, labels)],
            None => cloud.tally(&[ripley], labels, Metric::Straight, self.progress)?,
        };
        let classes = ripley.curves(cloud, labels, Metric::Straight, &sums[0]).1.into_iter();
        Ok(classes.map(|own| (Subject::ShuffledK(own.classes), own.curve)).collect())
    }

    /// Runs `simulations` for `cloud`, which is the set with this `number`.
    pub(in crate::analyze) fn trials(
        &self,
        cloud: &Cloud<'_>,
        classes: Option<&Classes>,
        simulations: u32,
        number: u64,
    ) -> Result<Trials> {
        let (ground, progress) = (cloud.ground, self.progress);
        let values = (simulations as usize + 1) * self.radii.x.len();
        if 3 * values > MAX_VALUES {
            return Err(Error::Limit("there are too many radii for so many simulations".into()));
        }
        let peak = ground.intensity.as_ref().map_or(1.0, |own| own.peak());
        if peak / ground.scatter.hit_rate() > MAX_TRIES {
            return Err(Error::Limit(
                "random points would hardly ever hit so thin a domain".into(),
            ));
        }
        let wanted =
            classes.filter(|own| own.names().len() > 1 && self.options.wants(Measure::OF_CLASS_K));
        let fits =
            |own: &&Classes| (own.names().len() + 1).pow(2).saturating_mul(values) <= MAX_VALUES;
        let classes = wanted.filter(fits);
        let labels = Labels::new(cloud, classes);
        let ripley = RipleyK::new(self.radii.clone(), &labels);
        let mut observed = self.of_cloud(cloud, &ripley, &labels)?;
        let listed = ripley.is_by_class().then(|| ripley.list(cloud)).flatten();
        let kept = (&ripley, listed.as_deref());
        observed.extend(self.of_labelling(cloud, kept, &labels)?);
        let lacks_classes = wanted.is_some() && !ripley.is_by_class();
        let simulate = |index: u64| {
            check_cancelled(progress)?;
            let mut random =
                Random::new(self.options.seed, streams::FIRST_OWN + (number << 32) + index);
            let other = Cloud::new(ground, &ground.random(cloud.len(), &mut random, progress)?);
            let mut curves = self.of_cloud(&other, &ripley, &Labels::new(&other, classes))?;
            let mut shuffled = labels.clone();
            random.shuffle(&mut shuffled.of_slots);
            curves.extend(self.of_labelling(cloud, kept, &shuffled)?);
            progress.advance(1);
            Ok(Vec::from_iter(curves.into_iter().map(|(_, curve)| curve.value)))
        };
        let trial = |(subject, radii): (Subject, Curve)| Trial {
            subject,
            rows: radii.value.clone(),
            radii,
        };
        let mut all = Vec::from_iter(observed.into_iter().map(trial));
        for curves in parallel::map(0..u64::from(simulations), simulate) {
            let curves: Result<Vec<Vec<f64>>> = curves;
            all.iter_mut().zip(curves?).for_each(|(trial, values)| trial.rows.extend(values));
        }
        Ok(Trials { all, sets: 1, lacks_classes })
    }
}

impl Subject {
    /// Whether both are about the same, in either order of the classes.
    fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::ClassK([a, b]), Self::ClassK([c, d]))
            | (Self::ShuffledK([a, b]), Self::ShuffledK([c, d])) => {
                [a, b] == [c, d] || [a, b] == [d, c]
            }
            _ => self == other,
        }
    }
}

impl Trials {
    /// Takes one more set into the mean of the observed curves, and of each simulation's.
    pub(in crate::analyze) fn include(&mut self, other: &Self) {
        self.sets += 1;
        let share = 1.0 / self.sets as f64;
        let mix = |own: &[f64], others: &[f64]| {
            Vec::from_iter(own.iter().zip(others).map(|(own, other)| own + share * (other - own)))
        };
        self.all.retain_mut(|own| {
            let other = other.all.iter().find(|other| other.subject.matches(&own.subject));
            let Some(other) = other else { return false };
            let is_alike = own.radii.x.iter().zip(&other.radii.x).all(|(&a, &b)| similar(a, b));
            let rows =
                own.rows.chunks(own.radii.x.len()).zip(other.rows.chunks(other.radii.x.len()));
            own.rows = rows.flat_map(|(own, others)| mix(own, others)).collect();
            own.radii.x = mix(&own.radii.x, &other.radii.x);
            own.radii.unit += share * (other.radii.unit - own.radii.unit);
            is_alike
        });
    }

    /// It is `None` if the sets have no curve in common.
    pub(in crate::analyze) fn envelopes(
        self,
        simulations: u32,
        dimensions: usize,
    ) -> Option<Envelopes> {
        let mut found =
            (!self.all.is_empty()).then(|| Envelopes { simulations, ..Envelopes::default() })?;
        for Trial { subject, radii, mut rows } in self.all {
            let is_share = matches!(subject, Subject::G | Subject::F);
            if !is_share {
                rows.iter_mut().for_each(|k| *k = radius_of_ball(dimensions, *k));
            }
            let envelope = Envelope::new(&radii, &rows, is_share);
            match subject {
                Subject::K => found.ripley_l = Some(envelope),
                Subject::G => found.nearest_neighbour_g = Some(envelope),
                Subject::F => found.empty_space_f = Some(envelope),
                Subject::ClassK(classes) => {
                    found.class_ripley_l.push(ClassEnvelope { classes, envelope })
                }
                Subject::ShuffledK(classes) => {
                    found.random_labelling.push(ClassEnvelope { classes, envelope });
                }
            }
        }
        Some(found)
    }
}
