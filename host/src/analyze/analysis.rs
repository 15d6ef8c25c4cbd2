//! All the measures of a point set at once.

use super::envelope::Trials;
use super::ground::{DEFAULT_REACH, RADII_PER_SPACING, domain_of};
use super::mean::similar;
use super::measurement::{Measurement, Notes, STAGES};
use super::{
    Aliasing, AnalyzeOptions, ClassCorrelation, Convergence, Curve, DifferentialDistribution,
    Envelopes, Measure, PairCorrelation, Periodogram, Spatial,
};
use crate::domain::Frame;
use crate::{Boundary, Error, PointSet, Progress, Region, Result};

/// The measures of a point set, or their mean over several. One that does not apply or would cost
/// too much is `None`, and [`notes`](Self::notes) says why.
///
/// ```
/// use bluetile::analyze::{Analysis, AnalyzeOptions};
/// use bluetile::sample::{Method, Sample};
/// use bluetile::{Amount, Silent, Window};
///
/// let blue = Sample::new(Method::default(), Window::UNIT, Amount::Count(1024), 0)?;
/// let analysis = Analysis::new(&[blue.to_point_set()?], &AnalyzeOptions::default(), &Silent)?;
/// assert!(analysis.spatial.mean_distance.unwrap() > 0.8);
/// assert!(analysis.low_band_power().unwrap() < 0.1);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// The number of sets.
    pub sets: usize,
    /// The number of points in a set.
    pub count: f64,
    /// The number of points that a [`Survey`](super::Survey) left out, in all sets.
    pub dropped: usize,
    /// The name of the user's unit of length, if it is known.
    pub unit: Option<String>,
    /// The domain's area, or a box's volume, in the user's units.
    pub area: f64,
    /// The [hexagonal spacing](crate::Domain::hexagonal_spacing) in the user's units.
    pub hexagonal_spacing: f64,
    /// Distances, coverage, bond order and Voronoi areas.
    pub spatial: Spatial,
    /// See [`star_discrepancy`](super::star_discrepancy).
    pub star_discrepancy: Option<f64>,
    /// See [`l2_star_discrepancy`](super::l2_star_discrepancy).
    pub l2_star_discrepancy: Option<f64>,
    /// See [`ripley_k`](super::ripley_k).
    pub ripley_k: Option<Curve>,
    /// Besag's L: the radius of the disk, or the ball, whose size is K. White noise has L = r.
    pub ripley_l: Option<Curve>,
    /// K within each class of at least two points, and across each two classes.
    pub class_ripley_k: Vec<ClassCorrelation>,
    /// The same for L.
    pub class_ripley_l: Vec<ClassCorrelation>,
    /// G: the share of the points that have another within r, by the Kaplan–Meier estimate.
    pub nearest_neighbour_g: Option<Curve>,
    /// F: the share of the domain that has a point within r, by the Kaplan–Meier estimate.
    pub empty_space_f: Option<Curve>,
    /// The bands and the tests of [`AnalyzeOptions::envelope`].
    pub envelopes: Option<Envelopes>,
    /// See [`radial_distribution`](super::radial_distribution).
    pub radial_distribution: Option<Curve>,
    /// The pair correlation of all points, and by class.
    pub pcf: Option<PairCorrelation>,
    /// See [`irregularity`](super::irregularity()).
    pub irregularity: Option<Curve>,
    /// The density of the offsets between points.
    pub differential: Option<DifferentialDistribution>,
    /// The spectrum, which gives the radial power and the anisotropy.
    pub periodogram: Option<Periodogram>,
    /// The smooth spectrum, which gives the effective Nyquist frequency and the oscillation.
    pub aliasing: Option<Aliasing>,
    /// The error for each of [`AnalyzeOptions::integrands`].
    pub integration: Vec<Convergence>,
    /// What was left out or assumed, and why.
    pub notes: Vec<String>,
    /// The pair correlation at the default radii, at which sets are plotted and compared.
    pub(super) standard_pcf: Option<PairCorrelation>,
    pub(super) measures: Option<Vec<Measure>>,
    pub(super) dimensions: usize,
    pub(super) follows_density: bool,
    pub(super) has_given_radii: bool,
}

impl Analysis {
    /// Measures each of `sets`, and takes the mean as [`mean_with`](Self::mean_with) does. Sets in
    /// one domain get the same radii if their own would differ too much for that. An envelope tests
    /// the mean curve.
    ///
    /// # Errors
    ///
    /// If there is no set or an empty one, an option is out of range, or the GPU fails.
    pub fn new(
        sets: &[PointSet],
        options: &AnalyzeOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        options.check()?;
        if sets.is_empty() || sets.iter().any(PointSet::is_empty) {
            return Err(super::unfit("there are no points to measure"));
        }
        let has_border = |set: &&PointSet| set.check_fills_window("").is_err();
        if let Some(set) =
            sets.iter().find(has_border).filter(|_| options.boundary == Boundary::Torus)
        {
            return Err(Error::Argument(format!("the edges of {} cannot be joined", set.domain())));
        }
        let device = options.backend.device(false, progress)?;
        let is_patient =
            options.measures.is_some() || options.radii.is_some() || options.envelope.is_some();
        let has_given_radii = options.radii.is_some();
        let common = common_radii(sets, options)
            .map(|radii| AnalyzeOptions { radii: Some(radii), ..options.clone() });
        let options = common.as_ref().unwrap_or(options);
        let (unit, steps) =
            options.envelope.map_or(("measures", STAGES), |count| ("simulations", count.into()));
        progress.start(unit, Some(steps * sets.len() as u64));
        let (mut mean, mut all_trials) = (Self::default(), None::<Trials>);
        for (points, number) in sets.iter().zip(0..) {
            let (device, notes) = (device.as_ref(), Notes::default());
            let (one, trials) =
                Measurement { points, number, options, is_patient, device, progress, notes }
                    .run()?;
            if number == 0 {
                (mean, all_trials) = (one, trials);
            } else {
                mean = mean.mean_with(&one);
                all_trials = all_trials.zip(trials).map(|(mut all, trials)| {
                    all.include(&trials);
                    all
                });
            }
        }
        let dimensions = mean.dimensions;
        mean.envelopes = all_trials
            .zip(options.envelope)
            .and_then(|(all, count)| all.envelopes(count, dimensions));
        let is_in_degrees =
            |set: &PointSet| set.domain().region().is_some_and(Region::is_in_degrees);
        mean.unit = sets.iter().all(is_in_degrees).then(|| "m".into());
        (mean.follows_density, mean.has_given_radii) = (options.density.is_some(), has_given_radii);
        mean.measures.clone_from(&options.measures);
        mean.forget_unwanted();
        Ok(mean)
    }

    /// Whether `measure` was to be taken.
    pub(super) fn wants(&self, measure: Measure) -> bool {
        self.measures.as_ref().is_none_or(|own| own.contains(&measure))
    }

    /// Leaves out what only came along with a measure that was wanted.
    fn forget_unwanted(&mut self) {
        let Some(wanted) = &self.measures else { return };
        let spatial = &mut self.spatial;
        for &measure in Measure::ALL.iter().filter(|measure| !wanted.contains(measure)) {
            match measure {
                Measure::MinDistance => spatial.min_distance = None,
                Measure::MeanDistance => spatial.mean_distance = None,
                Measure::CoverageRadius => spatial.coverage_radius = None,
                Measure::BondOrder => spatial.bond_order = None,
                Measure::VoronoiAreaDeviation => spatial.voronoi_area_deviation = None,
                Measure::CcvtEnergy => spatial.ccvt_energy = None,
                Measure::RipleyK => self.ripley_k = None,
                Measure::RipleyL => self.ripley_l = None,
                Measure::RadialDistribution => self.radial_distribution = None,
                Measure::ClassRipleyK => self.class_ripley_k.clear(),
                Measure::ClassRipleyL => self.class_ripley_l.clear(),
                Measure::ClassPcf => {
                    self.pcf
                        .iter_mut()
                        .chain(&mut self.standard_pcf)
                        .for_each(|own| own.classes.clear());
                }
                _ => {}
            }
        }
    }

    /// See [`Periodogram::low_band_power`].
    pub fn low_band_power(&self) -> Option<f64> {
        self.periodogram.as_ref()?.low_band_power()
    }

    /// The mean of [`irregularity`](Self::irregularity) from half a hexagonal spacing on, below
    /// which few points have any neighbour.
    pub fn mean_irregularity(&self) -> Option<f64> {
        let samples = self.irregularity.as_ref()?.natural().filter(|[radius, _]| *radius > 0.499);
        let (sum, count) =
            samples.fold((0.0, 0.0), |(sum, count), [_, value]| (sum + value, count + 1.0));
        (count > 0.0).then(|| sum / count)
    }
}

/// Radii for sets in one domain whose own default ones differ too much to have a mean.
fn common_radii(sets: &[PointSet], options: &AnalyzeOptions) -> Option<Vec<f64>> {
    if options.radii.is_some() || sets[1..].iter().any(|set| set.domain() != sets[0].domain()) {
        return None;
    }
    let (mut mean, mut is_alike, mut widest) = (0.0, true, f64::INFINITY);
    for (set, number) in sets.iter().zip(1u32..).filter(|_| sets.len() > 1) {
        let domain = domain_of(set, options.z_range).ok()?;
        let spacing = domain.hexagonal_spacing(set.len() as u64);
        is_alike &= number == 1 || similar(mean, spacing);
        mean += (spacing - mean) / f64::from(number);
        widest = widest.min(0.5 * Frame::new(&domain, 1.0).shortest_side());
    }
    let steps = (DEFAULT_REACH.min(widest / mean) * RADII_PER_SPACING) as u32;
    let radius = |step: u32| f64::from(step) / RADII_PER_SPACING * mean;
    (!is_alike && steps > 0).then(|| (1..=steps).map(radius).collect())
}
