//! The mean of the measures of several sets.

use super::pairs::besag_l;
use super::{
    Aliasing, Analysis, ClassCorrelation, Convergence, Curve, DifferentialDistribution,
    PairCorrelation, Spatial,
};
use crate::domain::ball;

/// Sets whose spacings differ by more than this factor have no common curves.
const SIMILAR: f64 = 1.1;

/// The share of the second of two values in their mean.
#[derive(Clone, Copy)]
struct Share(f64);

pub(super) fn similar(a: f64, b: f64) -> bool {
    a.max(b) <= SIMILAR * a.min(b)
}

impl Share {
    fn number(self, a: f64, b: f64) -> f64 {
        a + self.0 * (b - a)
    }

    fn optional(self, a: Option<f64>, b: Option<f64>) -> Option<f64> {
        Some(self.number(a?, b?))
    }

    /// As long as the shorter of the two.
    fn list(self, a: &[f64], b: &[f64]) -> Vec<f64> {
        a.iter().zip(b).map(|(&a, &b)| self.number(a, b)).collect()
    }

    fn curve(self, a: &Curve, b: &Curve) -> Option<Curve> {
        a.x.iter().zip(&b.x).all(|(&a, &b)| similar(a, b)).then(|| Curve {
            abscissa: a.abscissa,
            unit: self.number(a.unit, b.unit),
            x: self.list(&a.x, &b.x),
            value: self.list(&a.value, &b.value),
        })
    }

    /// The mean of two curves of L, by way of their K.
    fn lengths(self, dimensions: usize, a: &Curve, b: &Curve) -> Option<Curve> {
        let to_k = |l: &Curve| Curve {
            value: l.value.iter().map(|&l| ball(dimensions, l)).collect(),
            ..l.clone()
        };
        Some(besag_l(dimensions, &self.curve(&to_k(a), &to_k(b))?))
    }

    fn pcf(self, a: &PairCorrelation, b: &PairCorrelation) -> Option<PairCorrelation> {
        let classes = by_class(&a.classes, &b.classes, &|a, b| self.curve(a, b));
        Some(PairCorrelation { all: self.curve(&a.all, &b.all)?, classes })
    }

    fn differential(
        self,
        a: &DifferentialDistribution,
        b: &DifferentialDistribution,
    ) -> Option<DifferentialDistribution> {
        similar(a.bin_width, b.bin_width).then(|| DifferentialDistribution {
            side: a.side,
            bin_width: self.number(a.bin_width, b.bin_width),
            spacing: self.number(a.spacing, b.spacing),
            values: self.list(&a.values, &b.values),
        })
    }

    fn aliasing(self, a: &Aliasing, b: &Aliasing) -> Option<Aliasing> {
        Some(Aliasing { power: self.list(&a.power, &b.power), step: self.number(a.step, b.step) })
    }

    fn integration(self, a: &Convergence, b: &Convergence) -> Option<Convergence> {
        let rms = |a: &[f64], b: &[f64]| {
            a.iter().zip(b).map(|(a, b)| self.number(a * a, b * b).sqrt()).collect()
        };
        let counts = || a.counts.iter().zip(&b.counts).map(|(&a, &b)| (a as f64, b as f64));
        (a.integrand == b.integrand && counts().all(|(a, b)| similar(a, b))).then(|| Convergence {
            integrand: a.integrand,
            counts: counts().map(|(a, b)| self.number(a, b).round() as usize).collect(),
            points: rms(&a.points, &b.points),
            white: rms(&a.white, &b.white),
            jitter: rms(&a.jitter, &b.jitter),
            halton: rms(&a.halton, &b.halton),
            sobol: rms(&a.sobol, &b.sobol),
        })
    }

    fn spatial(self, a: Spatial, b: Spatial) -> Spatial {
        Spatial {
            min_distance: self.optional(a.min_distance, b.min_distance),
            mean_distance: self.optional(a.mean_distance, b.mean_distance),
            coverage_radius: self.optional(a.coverage_radius, b.coverage_radius),
            bond_order: self.optional(a.bond_order, b.bond_order),
            voronoi_area_deviation: self
                .optional(a.voronoi_area_deviation, b.voronoi_area_deviation),
            ccvt_energy: self.optional(a.ccvt_energy, b.ccvt_energy),
        }
    }
}

/// The `mean` of the curves for each two classes that both have.
fn by_class(
    a: &[ClassCorrelation],
    b: &[ClassCorrelation],
    mean: &dyn Fn(&Curve, &Curve) -> Option<Curve>,
) -> Vec<ClassCorrelation> {
    let class = |own: &ClassCorrelation| {
        let [first, second] = &own.classes;
        let same = |other: &&ClassCorrelation| {
            other.classes.each_ref() == [first, second]
                || other.classes.each_ref() == [second, first]
        };
        let curve = mean(&own.curve, &b.iter().find(same)?.curve)?;
        Some(ClassCorrelation { classes: own.classes.clone(), curve })
    };
    a.iter().filter_map(class).collect()
}

/// `mean(a, b)` if both are there. `lost` records that they were, and had no mean.
fn both<T>(
    a: &Option<T>,
    b: &Option<T>,
    lost: &mut bool,
    mean: impl Fn(&T, &T) -> Option<T>,
) -> Option<T> {
    let mean = mean(a.as_ref()?, b.as_ref()?);
    *lost |= mean.is_none();
    mean
}

impl Analysis {
    /// The mean over the sets of this analysis and those of `other`. Spectra are averaged before
    /// anything is read from them, as in Bartlett's method. A measure that either lacks is `None`,
    /// and so is a curve of sets whose spacings differ by over a tenth. Envelopes have no mean.
    #[must_use]
    pub fn mean_with(&self, other: &Self) -> Self {
        let (a, b, lost) = (self, other, &mut false);
        let share = Share(b.sets as f64 / (a.sets + b.sets).max(1) as f64);
        let errors = a.integration.iter().zip(&b.integration);
        let curve: &dyn Fn(&Curve, &Curve) -> _ = &|a, b| share.curve(a, b);
        let lengths: &dyn Fn(&Curve, &Curve) -> _ = &|a, b| share.lengths(self.dimensions, a, b);
        let mut mean = Self {
            sets: a.sets + b.sets,
            count: share.number(a.count, b.count),
            dropped: a.dropped + b.dropped,
            unit: a.unit.clone().filter(|_| a.unit == b.unit),
            area: share.number(a.area, b.area),
            hexagonal_spacing: share.number(a.hexagonal_spacing, b.hexagonal_spacing),
            spatial: share.spatial(a.spatial, b.spatial),
            star_discrepancy: share.optional(a.star_discrepancy, b.star_discrepancy),
            l2_star_discrepancy: share.optional(a.l2_star_discrepancy, b.l2_star_discrepancy),
            ripley_k: both(&a.ripley_k, &b.ripley_k, lost, curve),
            ripley_l: both(&a.ripley_l, &b.ripley_l, lost, lengths),
            class_ripley_k: by_class(&a.class_ripley_k, &b.class_ripley_k, curve),
            class_ripley_l: by_class(&a.class_ripley_l, &b.class_ripley_l, lengths),
            nearest_neighbour_g: both(&a.nearest_neighbour_g, &b.nearest_neighbour_g, lost, curve),
            empty_space_f: both(&a.empty_space_f, &b.empty_space_f, lost, curve),
            envelopes: None,
            radial_distribution: both(&a.radial_distribution, &b.radial_distribution, lost, curve),
            pcf: both(&a.pcf, &b.pcf, lost, |a, b| share.pcf(a, b)),
            standard_pcf: both(&a.standard_pcf, &b.standard_pcf, lost, |a, b| share.pcf(a, b)),
            irregularity: both(&a.irregularity, &b.irregularity, lost, curve),
            differential: both(&a.differential, &b.differential, lost, |a, b| {
                share.differential(a, b)
            }),
            periodogram: both(&a.periodogram, &b.periodogram, lost, |a, b| a.mean_with(b)),
            aliasing: both(&a.aliasing, &b.aliasing, lost, |a, b| share.aliasing(a, b)),
            integration: errors.filter_map(|(a, b)| share.integration(a, b)).collect(),
            notes: a.notes.clone(),
            measures: a.measures.clone(),
            ..*a
        };
        let unlike = "some measures have no mean: the sets differ too much in spacing or window";
        let has_all = |kept: usize, a: usize, b: usize| kept == a.max(b) || mean.ripley_k.is_none();
        let has_all =
            has_all(mean.class_ripley_k.len(), a.class_ripley_k.len(), b.class_ripley_k.len());
        let rare = (!has_all)
            .then_some("some classes have no mean curves: a set has too few of their points");
        for note in b.notes.iter().map(String::as_str).chain(lost.then_some(unlike)).chain(rare) {
            if !mean.notes.iter().any(|known| known == note) {
                mean.notes.push(note.to_owned());
            }
        }
        mean
    }
}
