//! All the measures of a point set at once.

use std::sync::Mutex;

use super::nyquist::GPU_POINTS;
use super::pairs::{self, Cloud};
use super::{
    Aliasing, Convergence, Curve, DifferentialDistribution, Integrand, PairCorrelation,
    Periodogram, Spatial, l2_star_discrepancy, star_discrepancy,
};
use crate::backend::Device;
use crate::domain::Number;
use crate::job::check_cancelled;
use crate::{Backend, Boundary, Domain, Error, PointSet, Progress, Result};

/// The groups of measures in a set, by which progress is counted.
const STAGES: u64 = 4;

/// How to measure. A function that takes one measure reads only the settings that concern it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AnalyzeOptions {
    /// Whether distances wrap around. The spectrum always takes the window as one period.
    pub boundary: Boundary,
    /// Where to evaluate Ripley's K and the pair correlation, in the user's units. By default that
    /// is every 0.05 hexagonal spacings up to 5, or to half the window's shorter side.
    pub radii: Option<Vec<f64>>,
    /// The width σ of the pair correlation's kernel, from 0.01 to 2 hexagonal spacings.
    pub kernel: f64,
    /// How far the periodogram reaches, in cycles per mean spacing.
    pub max_frequency: f64,
    /// The extent in z of a three-dimensional set. By default it is that of the set's
    /// [domain](PointSet::domain), or else of the unit cube if the points fit, or else their own.
    pub z_range: Option<[f64; 2]>,
    /// The functions for which to measure the integration error. By default there are none.
    pub integrands: Vec<Integrand>,
    /// Picks the random places of the integrands.
    pub seed: u64,
    /// Where to count pairs for [`Aliasing`] and [`DifferentialDistribution`]. The result is the same everywhere.
    pub backend: Backend,
}

impl Default for AnalyzeOptions {
    fn default() -> Self {
        Self {
            boundary: Boundary::Bounded,
            radii: None,
            kernel: 0.25,
            max_frequency: 4.0,
            z_range: None,
            integrands: Vec::new(),
            seed: 0,
            backend: Backend::Auto,
        }
    }
}

impl AnalyzeOptions {
    pub(super) fn check(&self) -> Result<()> {
        let cause = if !(0.01..=2.0).contains(&self.kernel) {
            format!("the kernel {} must be from 0.01 to 2 hexagonal spacings", Number(self.kernel))
        } else if !(0.5..=1e6).contains(&self.max_frequency) {
            let highest = Number(self.max_frequency);
            format!(
                "the highest frequency {highest} must be from 0.5 to 1e6 cycles per mean spacing"
            )
        } else {
            return Ok(());
        };
        Err(Error::Argument(cause))
    }
}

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
    /// Distances, coverage, bond order and Voronoi areas.
    pub spatial: Spatial,
    /// See [`star_discrepancy`].
    pub star_discrepancy: Option<f64>,
    /// See [`l2_star_discrepancy`].
    pub l2_star_discrepancy: Option<f64>,
    /// See [`ripley_k`](super::ripley_k).
    pub ripley_k: Option<Curve>,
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
}

/// Collects the reasons for measures that are missing, from any thread.
#[derive(Default)]
struct Notes(Mutex<Vec<(String, &'static str)>>);

impl Notes {
    fn missing(&self, measure: &'static str, reason: impl Into<String>) {
        self.0
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner())
            .push((reason.into(), measure));
    }

    /// The measure, unless the points are unfit for it or it costs too much.
    fn keep<T>(&self, measure: &'static str, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(Error::Input { cause, .. } | Error::Limit(cause)) => self.missing(measure, cause),
            other => return other.map(Some),
        }
        Ok(None)
    }

    /// One sentence for each reason, in an order that does not depend on the threads.
    fn sentences(self) -> Vec<String> {
        let mut all = self.0.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
        all.sort();
        let sentence = |group: &[(String, &str)]| {
            let measures: Vec<_> = group.iter().map(|(_, measure)| *measure).collect();
            format!("no {}: {}", measures.join(", "), group[0].0)
        };
        all.chunk_by(|a, b| a.0 == b.0).map(sentence).collect()
    }
}

/// What all the measures of one set share.
struct Measurement<'a> {
    points: &'a PointSet,
    options: &'a AnalyzeOptions,
    device: Option<&'a Device>,
    progress: &'a dyn Progress,
    notes: Notes,
}

impl Analysis {
    /// Measures each of `sets`, and takes the mean as [`mean_with`](Self::mean_with) does.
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
        let large = sets.iter().any(|points| GPU_POINTS.contains(&points.len()));
        let device = options.backend.device(large, progress)?;
        progress.start("measures", Some(STAGES * sets.len() as u64));
        sets.iter().try_fold(Self::default(), |mean, points| {
            let measurement = Measurement {
                points,
                options,
                device: device.as_ref(),
                progress,
                notes: Notes::default(),
            };
            let one = measurement.run()?;
            Ok(if mean.sets == 0 { one } else { mean.mean_with(&one) })
        })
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

impl Measurement<'_> {
    fn run(self) -> Result<Analysis> {
        self.points.check_fills_window("analysis")?;
        let domain = self.points.filled_domain(self.options.z_range)?;
        let mut analysis =
            Analysis { sets: 1, count: self.points.len() as f64, ..Analysis::default() };
        let cloud = Cloud::new(self.points, self.options);
        let cloud = self.notes.keep("distances or pair statistics", cloud)?;
        if let Some(cloud) = &cloud {
            self.pairs(cloud, &mut analysis)?;
        }
        self.done(1)?;
        if domain.axes() == 3 {
            let cause = match domain.radius() {
                Some(_) => "the points are on a sphere",
                None => "the points have a z; `columns` can leave it out",
            };
            self.notes.missing("planar measures", cause);
            let nearest = cloud.map(|cloud| cloud.nearest_distances(self.progress)).transpose();
            let nearest = self.notes.keep("distances", nearest)?.flatten();
            analysis.spatial.min_distance = nearest.map(|[min, _]| min);
            analysis.spatial.mean_distance = nearest.map(|[_, mean]| mean);
            if self.options.z_range.is_none() && domain != *self.points.domain() {
                analysis.notes.extend(self.guesses(&domain));
            }
            self.done(STAGES - 1)?;
        } else {
            drop(cloud);
            self.planar(&mut analysis)?;
        }
        analysis.notes.extend(self.notes.sentences());
        Ok(analysis)
    }

    /// What the user should know of the box that was taken for the points' domain.
    fn guesses(&self, domain: &Domain) -> impl Iterator<Item = String> {
        /// Fewer points can lie on a sphere by design, as the corners of a cube do.
        const LEAST_ON_SPHERE: usize = 16;
        let [[.., low], [.., high]] = domain.bounds();
        let range = ([low, high] != [0.0, 1.0]).then(|| {
            let [low, high] = [low, high].map(Number);
            format!("z is taken to run from {low} to {high}; `z_range` sets another range")
        });
        let is_round =
            self.points.len() >= LEAST_ON_SPHERE && self.points.clone().on_sphere(None).is_ok();
        let sphere = "the points lie on a sphere, but are measured as filling a box; \
                      `PointSet::on_sphere` measures them on its surface";
        range.into_iter().chain(is_round.then(|| sphere.to_owned()))
    }

    fn done(&self, stages: u64) -> Result<()> {
        self.progress.advance(stages);
        check_cancelled(self.progress)
    }

    fn pairs(&self, cloud: &Cloud, analysis: &mut Analysis) -> Result<()> {
        let Self { points, options, progress, notes, .. } = self;
        let pcf =
            |radii| PairCorrelation::of(cloud, points.classes(), radii, options.kernel, *progress);
        // The given radii come first, so that a wrong one fails at once.
        let given = options.radii.as_deref();
        analysis.ripley_k = notes.keep("Ripley's K", cloud.ripley_k(given, *progress))?;
        analysis.pcf = notes.keep("pair correlation", pcf(given))?;
        let mut standard_k = analysis.ripley_k.clone();
        analysis.standard_pcf.clone_from(&analysis.pcf);
        if given.is_some() {
            standard_k = notes.keep("radial distribution", cloud.ripley_k(None, *progress))?;
            analysis.standard_pcf = notes.keep("plot of the pair correlation", pcf(None))?;
        }
        analysis.radial_distribution = standard_k.map(|k| pairs::ring_densities(cloud, &k));
        if points.classes().is_some()
            && analysis.pcf.as_ref().is_some_and(|pcf| pcf.classes.is_empty())
        {
            notes.missing("pair correlation by class", "there are too many classes");
        }
        let irregularity = pairs::irregularity_of(cloud, options.kernel, *progress);
        analysis.irregularity = notes.keep("irregularity", irregularity)?;
        if analysis.irregularity.is_some() && analysis.mean_irregularity().is_none() {
            notes.missing("mean irregularity", "too few points are clear of the edge");
        }
        Ok(())
    }

    fn planar(&self, analysis: &mut Analysis) -> Result<()> {
        let Self { points, options, device, progress, ref notes } = *self;
        // Each of these is mostly serial, so they run side by side.
        let discrepancies = || (star_discrepancy(points), l2_star_discrepancy(points));
        let (spatial, (star, l2_star)) =
            rayon::join(|| Spatial::new(points, options.boundary), discrepancies);
        (analysis.spatial, analysis.star_discrepancy, analysis.l2_star_discrepancy) =
            (spatial, star, l2_star);
        if analysis.spatial.bond_order.is_none() {
            notes.missing("bond order", "no point is surrounded by others");
        }
        self.done(1)?;
        let periodogram = Periodogram::new(points, options.max_frequency);
        analysis.periodogram = notes.keep("spectrum, low-band power", periodogram)?;
        if let Some(periodogram) = &analysis.periodogram {
            if periodogram.low_band_power().is_none() {
                notes.missing("low-band power", "the window holds no wave that long");
            }
            let extent = periodogram.max_frequency();
            if extent < options.max_frequency * (1.0 - 1e-9) {
                let end = format!("{extent:.2} cycles per mean spacing");
                analysis.notes.push(format!("to save memory, the spectrum ends at {end}"));
            }
        }
        self.done(1)?;
        let differential = DifferentialDistribution::on(points, options.boundary, device, progress);
        analysis.differential = notes.keep("differential distribution", differential)?;
        analysis.aliasing =
            notes.keep("effective Nyquist, oscillation", Aliasing::on(points, device, progress))?;
        if analysis.aliasing.as_ref().is_some_and(|aliasing| aliasing.oscillation().is_none()) {
            notes.missing("oscillation", "the power never reaches 1");
        }
        let error = |integrand| Convergence::new(points, integrand, options.seed, progress);
        let errors = options.integrands.iter().map(error).collect();
        analysis.integration = notes.keep("integration error", errors)?.unwrap_or_default();
        self.done(1)
    }
}
