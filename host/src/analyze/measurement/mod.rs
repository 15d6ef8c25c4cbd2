//! Takes the wanted measures of one set, and notes why any is missing.

mod of_pairs;

use std::sync::{Mutex, PoisonError};

use super::envelope::{Estimators, Trials};
use super::ground::{Budget, Ground, domain_of};
use super::nearest::{self, KaplanMeier};
use super::pairs::Cloud;
use super::{
    Aliasing, Analysis, AnalyzeOptions, Convergence, Curve, DifferentialDistribution, Integrand,
    Measure, Periodogram, Spatial, cautions, l2_star_discrepancy, star_discrepancy,
};
use crate::backend::Device;
use crate::job::check_cancelled;
use crate::{Domain, Error, PointSet, Progress, Result};

/// The groups of measures in a set, by which progress is counted.
pub(super) const STAGES: u64 = 4;

/// Collects the reasons for measures that are missing, from any thread.
#[derive(Default)]
pub(super) struct Notes(Mutex<Vec<(String, &'static str)>>);

impl Notes {
    fn missing(&self, measure: &'static str, reason: impl Into<String>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((reason.into(), measure));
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
        let mut all = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        all.sort();
        all.dedup();
        let sentence = |group: &[(String, &str)]| {
            let measures: Vec<_> = group.iter().map(|(_, measure)| *measure).collect();
            format!("no {}: {}", measures.join(", "), group[0].0)
        };
        all.chunk_by(|a, b| a.0 == b.0).map(sentence).collect()
    }
}

/// What all the measures of one set share.
pub(super) struct Measurement<'a> {
    pub(super) points: &'a PointSet,
    /// The set's place among the others, which picks its random streams.
    pub(super) number: u64,
    pub(super) options: &'a AnalyzeOptions,
    /// Whether the user has asked for something in particular, and so will wait for it.
    pub(super) is_patient: bool,
    pub(super) device: Option<&'a Device>,
    pub(super) progress: &'a dyn Progress,
    pub(super) notes: Notes,
}

impl Measurement<'_> {
    pub(super) fn run(self) -> Result<(Analysis, Option<Trials>)> {
        let Self { points, options, progress, .. } = self;
        let domain = domain_of(points, options.z_range)?;
        let mut analysis = Analysis {
            sets: 1,
            count: points.len() as f64,
            dimensions: domain.dimensions(),
            area: domain.measure(),
            hexagonal_spacing: domain.hexagonal_spacing(points.len() as u64),
            ..Analysis::default()
        };
        let ground = Ground::new(points, options, progress);
        let ground = self.notes.keep("distances, G, F or pair statistics", ground)?;
        let mut cloud = ground.as_ref().map(|ground| Cloud::of(ground, points));
        let is_crowded = !self.is_patient && cloud.as_ref().is_some_and(Cloud::is_crowded);
        let budget = if is_crowded { Budget::Brisk } else { Budget::Patient };
        cloud.iter_mut().for_each(|cloud| cloud.budget = budget);
        // The given radii come first, so that a wrong one fails at once.
        let radii =
            ground.as_ref().map(|ground| ground.radii(options.radii.as_deref())).transpose();
        let radii = self.notes.keep("G, F or pair statistics", radii)?.flatten();
        if let Some(cloud) = &cloud {
            self.pairs(cloud, radii.as_ref(), &mut analysis)?;
        }
        self.done(1)?;
        let nearest = self.cells(&domain, cloud.as_ref(), &mut analysis)?;
        analysis.notes.extend(cautions::of(
            points,
            options,
            &domain,
            cloud.as_ref(),
            nearest.as_deref(),
        ));
        let trials = match cloud.as_ref().zip(radii.as_ref()) {
            Some((cloud, radii)) => self.shares(cloud, radii, nearest.as_deref(), &mut analysis)?,
            None => None,
        };
        self.done(1)?;
        self.offsets(&domain, cloud.as_ref(), budget, &mut analysis)?;
        drop((cloud, nearest));
        self.done(1)?;
        self.waves(&domain, budget, &mut analysis)?;
        self.done(1)?;
        analysis.notes.extend(self.notes.sentences());
        Ok((analysis, trials))
    }

    fn done(&self, stages: u64) -> Result<()> {
        if self.options.envelope.is_none() {
            self.progress.advance(stages);
        }
        check_cancelled(self.progress)
    }

    /// Why the measures that need a flat set of one density do not apply, or with `needs_rectangle`
    /// those that need it to fill a rectangle too.
    fn obstacle(&self, domain: &Domain, needs_rectangle: bool) -> Option<&'static str> {
        Some(match domain.axes() {
            3 if domain.radius().is_some() => "the points are on a sphere",
            3 if domain.mesh().is_some() => "the points are on a mesh",
            3 => "the points have a z; `columns` can leave it out",
            _ if self.options.density.is_some() => "the points follow a density",
            _ if needs_rectangle && domain.region().is_some() => "a region is no rectangle",
            _ => return None,
        })
    }

    /// Whether any of `measures` is wanted and applies. If only the first, a note says so.
    fn takes(&self, measures: &[Measure], name: &'static str, obstacle: Option<&str>) -> bool {
        let is_wanted = self.options.wants(measures);
        if let Some(cause) = obstacle.filter(|_| is_wanted) {
            self.notes.missing(name, cause);
        }
        is_wanted && obstacle.is_none()
    }

    /// Takes what the Voronoi diagram gives, and meanwhile the discrepancies. Returns the distance
    /// from each slot to the nearest point.
    fn cells(
        &self,
        domain: &Domain,
        cloud: Option<&Cloud<'_>>,
        analysis: &mut Analysis,
    ) -> Result<Option<Vec<f64>>> {
        let Self { points, options, progress, ref notes, .. } = *self;
        let name = "coverage radius, bond order, Voronoi areas, CCVT energy";
        let takes_cells = self.takes(Measure::OF_CELLS, name, self.obstacle(domain, false));
        let discrepancy = |measure, name, take: fn(&PointSet) -> Option<f64>| {
            self.takes(&[measure], name, self.obstacle(domain, true)).then(|| take(points))?
        };
        // Each of these is mostly serial, so they run side by side.
        let (cells, (star, l2_star)) = rayon::join(
            || takes_cells.then(|| Spatial::with_distances(points, options.boundary)),
            || {
                (
                    discrepancy(Measure::StarDiscrepancy, "star discrepancy", star_discrepancy),
                    discrepancy(
                        Measure::L2StarDiscrepancy,
                        "L2-star discrepancy",
                        l2_star_discrepancy,
                    ),
                )
            },
        );
        (analysis.star_discrepancy, analysis.l2_star_discrepancy) = (star, l2_star);
        if let Some((spatial, distances)) = cells {
            analysis.spatial = spatial;
            if spatial.bond_order.is_none() {
                self.takes(
                    &[Measure::BondOrder],
                    "bond order",
                    Some("no point is surrounded by others"),
                );
            }
            let order = cloud.map(|cloud| cloud.grid.order().iter());
            return Ok(order.map(|order| order.map(|&index| distances[index as usize]).collect()));
        }
        let nearest = cloud.map(|cloud| nearest::distances(cloud, progress)).transpose();
        let nearest = notes.keep("nearest-neighbour distances or G", nearest)?.flatten();
        analysis.spatial = nearest.as_deref().map(Spatial::of_distances).unwrap_or_default();
        Ok(nearest)
    }

    /// Takes G and F, and runs the simulations.
    fn shares(
        &self,
        cloud: &Cloud<'_>,
        radii: &Curve,
        nearest: Option<&[f64]>,
        analysis: &mut Analysis,
    ) -> Result<Option<Trials>> {
        let Self { points, options, progress, ref notes, .. } = *self;
        let (shares, mut probes) = (KaplanMeier::new(radii), Vec::new());
        let nearest = nearest.filter(|_| options.wants(&[Measure::NearestNeighbourG]));
        analysis.nearest_neighbour_g =
            nearest.map(|nearest| shares.nearest_neighbour(cloud, nearest));
        if options.wants(&[Measure::EmptySpaceF]) {
            probes = shares.probes(cloud.ground, cloud.len());
            analysis.empty_space_f = Some(shares.empty_space(cloud, &probes, progress)?);
        }
        let Some(simulations) = options.envelope else { return Ok(None) };
        let estimators = Estimators { radii, shares: &shares, probes: &probes, options, progress };
        let trials = estimators.trials(cloud, points.classes(), simulations, self.number);
        let trials = notes.keep("envelopes", trials)?;
        if trials.as_ref().is_some_and(|trials| trials.lacks_classes) {
            notes.missing("envelopes by class", "there are too many classes");
        }
        Ok(trials)
    }

    fn offsets(
        &self,
        domain: &Domain,
        cloud: Option<&Cloud<'_>>,
        budget: Budget,
        analysis: &mut Analysis,
    ) -> Result<()> {
        let Self { points, options, device, progress, ref notes, .. } = *self;
        let name = "differential distribution";
        let obstacle = self.obstacle(domain, false).filter(|_| domain.axes() == 3);
        if self.takes(&[Measure::Differential], name, obstacle) {
            let offsets = match cloud.filter(|_| self.obstacle(domain, true).is_some()) {
                Some(cloud) => DifferentialDistribution::of(cloud, progress),
                None => {
                    DifferentialDistribution::on(points, options.boundary, budget, device, progress)
                }
            };
            analysis.differential = notes.keep(name, offsets)?;
        }
        Ok(())
    }

    /// Takes the spectra and the integration error.
    fn waves(&self, domain: &Domain, budget: Budget, analysis: &mut Analysis) -> Result<()> {
        let Self { points, options, device, progress, ref notes, .. } = *self;
        let (obstacle, name) = (self.obstacle(domain, true), "spectrum, low-band power");
        let curves = [Measure::RadialPower, Measure::Anisotropy];
        if self.takes(&[Measure::LowBandPower, curves[0], curves[1]], name, obstacle) {
            let wanted = if options.wants(&curves) { options.max_frequency } else { 0.5 };
            analysis.periodogram = notes.keep(name, Periodogram::new(points, wanted))?;
            if let Some(periodogram) = &analysis.periodogram {
                if periodogram.low_band_power().is_none() {
                    notes.missing("low-band power", "the window holds no wave that long");
                }
                let extent = periodogram.max_frequency();
                if extent < wanted * (1.0 - 1e-9) {
                    let end = format!("{extent:.2} cycles per mean spacing");
                    analysis.notes.push(format!("to save memory, the spectrum ends at {end}"));
                }
            }
        }
        check_cancelled(progress)?;
        let name = "effective Nyquist, oscillation";
        if self.takes(&[Measure::EffectiveNyquist, Measure::Oscillation], name, obstacle) {
            analysis.aliasing = notes.keep(name, Aliasing::on(points, budget, device, progress))?;
            if analysis.aliasing.as_ref().is_some_and(|aliasing| aliasing.oscillation().is_none()) {
                notes.missing("oscillation", "the power never reaches 1");
            }
        }
        let is_named = options.measures.is_some() && options.wants(&[Measure::IntegrationError]);
        let usual = [Integrand::Disk, Integrand::Gaussian];
        let integrands = if is_named && options.integrands.is_empty() {
            &usual
        } else {
            &options.integrands[..]
        };
        match obstacle {
            Some(cause) if !integrands.is_empty() => notes.missing("integration error", cause),
            _ => {
                let error = |integrand| Convergence::new(points, integrand, options.seed, progress);
                let errors = integrands.iter().map(error).collect();
                analysis.integration = notes.keep("integration error", errors)?.unwrap_or_default();
            }
        }
        Ok(())
    }
}
