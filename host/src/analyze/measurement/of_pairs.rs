//! Takes the measures that are sums over pairs, in as few walks over them as can be.

use super::Measurement;
use crate::analyze::pairs::{self, Cloud, Labels, Metric, Moments, RipleyK, Tally};
use crate::analyze::{Analysis, ClassCorrelation, Curve, Measure, PairCorrelation};
use crate::{Error, Result};

/// K for all points and by class, and the pair correlation.
type OfPairs = (Option<(Curve, Vec<ClassCorrelation>)>, Option<PairCorrelation>);

impl Measurement<'_> {
    /// K and the pair correlation from one walk over the pairs. Each is taken if it has a name, by
    /// which a note would call it.
    fn walk(
        &self,
        cloud: &Cloud<'_>,
        radii: &Curve,
        metric: Metric,
        [of_k, of_pcf]: [Option<&'static str>; 2],
    ) -> Result<OfPairs> {
        let Self { points, options, progress, ref notes, .. } = *self;
        let by_class = options.wants(Measure::OF_CLASS_K) || options.wants(&[Measure::ClassPcf]);
        let labels = Labels::new(cloud, points.classes().filter(|_| by_class));
        let ripley = of_k.map(|_| RipleyK::new(radii.clone(), &labels));
        let moments =
            |name| notes.keep(name, Moments::new(cloud, radii.clone(), options.kernel, &labels));
        let moments = of_pcf.map(moments).transpose()?.flatten();
        let mut tallies: Vec<&dyn Tally> = Vec::new();
        tallies.extend(ripley.iter().map(|own| own as &dyn Tally));
        tallies.extend(moments.iter().map(|own| own as &dyn Tally));
        if tallies.is_empty() {
            return Ok((None, None));
        }
        let sums = match cloud.tally(&tallies, &labels, metric, progress) {
            Err(Error::Limit(cause)) => {
                of_k.into_iter().chain(of_pcf).for_each(|name| notes.missing(name, &cause));
                return Ok((None, None));
            }
            sums => sums?,
        };
        Ok((
            ripley.map(|own| own.curves(cloud, &labels, metric, &sums[0])),
            moments.map(|own| own.correlation(cloud, &labels, &sums[sums.len() - 1])),
        ))
    }

    pub(super) fn pairs(
        &self,
        cloud: &Cloud<'_>,
        radii: Option<&Curve>,
        analysis: &mut Analysis,
    ) -> Result<()> {
        let Self { points, options, progress, ref notes, .. } = *self;
        let named = |measures: &[Measure], name| options.wants(measures).then_some(name);
        let of_k = named(Measure::OF_K, "Ripley's K and L");
        let of_pcf = named(&[Measure::Pcf, Measure::ClassPcf], "pair correlation");
        let of_rings = named(&[Measure::RadialDistribution], "radial distribution");
        let (mut ripley, mut standard_k) = (None, None);
        if let Some(radii) = radii {
            let (is_given, is_even) = (options.radii.is_some(), options.density.is_none());
            if is_even && !is_given {
                let of_both = of_k.and(of_rings).and(Some("Ripley's K and L, radial distribution"));
                (ripley, analysis.pcf) = self.walk(
                    cloud,
                    radii,
                    Metric::Straight,
                    [of_both.or(of_k).or(of_rings), of_pcf],
                )?;
                standard_k = ripley.as_ref().map(|(all, _)| all.clone());
                analysis.standard_pcf.clone_from(&analysis.pcf);
            } else {
                let names = [of_k, of_pcf.filter(|_| is_even)];
                (ripley, analysis.pcf) = self.walk(cloud, radii, Metric::Straight, names)?;
                if is_given && !is_even {
                    analysis.pcf = self.walk(cloud, radii, Metric::Unwarped, [None, of_pcf])?.1;
                }
                let of_plot = if is_given {
                    of_pcf.and(Some("plot of the pair correlation"))
                } else {
                    of_pcf
                };
                let usual =
                    of_rings.or(of_plot).map(|name| notes.keep(name, cloud.ground.radii(None)));
                if let Some(usual) = usual.transpose()?.flatten() {
                    let (k, pcf) =
                        self.walk(cloud, &usual, Metric::Unwarped, [of_rings, of_plot])?;
                    (standard_k, analysis.standard_pcf) = (k.map(|(all, _)| all), pcf);
                }
                if !is_given {
                    analysis.pcf.clone_from(&analysis.standard_pcf);
                }
            }
        }
        let dimensions = analysis.dimensions;
        analysis.radial_distribution = standard_k.map(|k| pairs::ring_densities(dimensions, &k));
        if let Some((all, classes)) = ripley {
            let in_lengths = |own: &ClassCorrelation| ClassCorrelation {
                classes: own.classes.clone(),
                curve: pairs::besag_l(dimensions, &own.curve),
            };
            analysis.ripley_l = Some(pairs::besag_l(dimensions, &all));
            analysis.class_ripley_l = classes.iter().map(in_lengths).collect();
            (analysis.ripley_k, analysis.class_ripley_k) = (Some(all), classes);
        }
        let lacks_k = analysis.ripley_k.is_some() && analysis.class_ripley_k.is_empty();
        let lacks_pcf = analysis.pcf.as_ref().is_some_and(|pcf| pcf.classes.is_empty());
        let cause = if points.classes().is_some() {
            "there are too many classes"
        } else {
            "the points have no classes"
        };
        for (lacks, measures, name) in [
            (lacks_k, Measure::OF_CLASS_K, "K and L by class"),
            (lacks_pcf, &[Measure::ClassPcf], "pair correlation by class"),
        ] {
            if lacks && (points.classes().is_some() || options.measures.is_some()) {
                self.takes(measures, name, Some(cause));
            }
        }
        if options.wants(&[Measure::Irregularity, Measure::IrregularityCurve]) {
            let irregularity = pairs::irregularity_of(cloud, options.kernel, progress);
            analysis.irregularity = notes.keep("irregularity", irregularity)?;
            if analysis.irregularity.is_some() && analysis.mean_irregularity().is_none() {
                notes.missing("mean irregularity", "too few points are clear of the edge");
            }
        }
        Ok(())
    }
}
