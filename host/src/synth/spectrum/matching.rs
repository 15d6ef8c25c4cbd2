//! Synthesis from a spectrum.

use super::bands::Bands;
use super::fit::RadialFit;
use super::planar::PlanarFit;
use crate::synth::bins::Bins;
use crate::synth::energy::{Energy, Fit};
use crate::synth::job::Synthesis;
use crate::synth::options::DomainRequest;
use crate::synth::{SynthOptions, Synthesized, darts, region, start};
use crate::target::Spectrum;
use crate::target::correlation::Origin;
use crate::{Error, Progress, Result};

/// The default reach in mean spacings. A density should change little within it.
const REACH: f64 = 10.0;
const REACH_WITH_DENSITY: f64 = 6.0;

/// The weighted squared error at which the descent ends.
const TOLERANCE: f64 = 1e-4;

/// A pair correlation may be this far below zero from the sampling of a curve or an image alone.
const ROUNDING: f64 = 0.02;

/// An error this far above a periodogram's own noise, which falls with √N, gets a warning.
const POOR_FIT: f64 = 0.1;
const NOISE: f64 = 3.0;

/// Makes points in the plane whose power spectrum is `target`.
///
/// If no point set has that spectrum, this says so to [`Progress::note`] and returns the nearest
/// that it finds. If it is cancelled, it returns the best so far.
///
/// ```
/// use bluetile::Silent;
/// use bluetile::analyze::Periodogram;
/// use bluetile::synth::{Spectrum, SynthOptions, match_spectrum};
///
/// let step = match_spectrum(&Spectrum::STEP, &SynthOptions::default(), &Silent)?;
/// assert!(Periodogram::new(&step.points, 1.0)?.low_band_power() < Some(0.013));
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If an option is out of range or the domain is not the plane, the density map is blank, or a GPU
/// is asked for and fails.
pub fn match_spectrum(
    target: &Spectrum,
    options: &SynthOptions<'_>,
    progress: &dyn Progress,
) -> Result<Synthesized> {
    if options.mesh.is_some() || options.domain.is_some_and(|domain| domain != DomainRequest::Plane)
    {
        let message = "a spectrum is matched in the plane only; for a box, a sphere or a mesh, make points \
                       in the plane first and give them as the example";
        return Err(Error::Argument(message.into()));
    }
    if let Some(region) = options.region {
        return region::fill(region, options, Origin::default(), &|inner| {
            match_spectrum(target, inner, progress)
        });
    }
    let job = Synthesis::new(options, Origin::default(), progress)?;
    let min_distances = [job.min_distance()?.unwrap_or(0.0)];
    let (bins, fit, least) = prepare(target, &job);
    if least < -ROUNDING {
        progress.note(&format!(
            "warning: no point set has this spectrum, since its pair correlation would fall to \
             {least:.2}; the result is the nearest found. Narrow its gaps or soften its peaks"
        ));
    }
    let energy = Energy::new(&job.space, &bins, &*fit, &min_distances, &|| job.must_stop());
    let groups = vec![0; job.count];
    // Waves longer than the reach stay as they start, so they must start right.
    let given = job.given_start(&groups)?;
    let sites = if target.radial_power(0.05) < 0.5 {
        start::completed(&job.space, given, job.count, options.seed)
    } else {
        // More darts than the clusters need would gather the power in a few dense patches.
        let each = (target.pair_correlation(&[0.0])[0].ceil() as usize).clamp(3, 16);
        let darts = darts::Darts { each, hole: None, waves: &[] };
        darts::throw(&energy, (given, &groups), darts, options.seed, &|| job.must_stop())
    };
    let mut result = job.solve(&energy, sites, &min_distances, TOLERANCE)?;
    if job.count == 1 {
        result.comparisons.clear();
    } else if options.density.is_none() && !(result.comparisons.is_empty() && job.must_stop()) {
        result.comparisons = Bands::of_points(target, &result.points)?.comparisons();
    }
    let poor = result.error() > POOR_FIT + NOISE / (job.count as f64).sqrt();
    if poor && least >= -ROUNDING {
        let cause = "very narrow features need a larger `reach`, and very high peaks more points";
        job.warn_of_poor_fit(&result, cause);
    }
    Ok(result)
}

/// The bins, the fit, and the least value of the target's pair correlation.
pub(in crate::synth) fn prepare<'a>(
    target: &'a Spectrum,
    job: &Synthesis<'_>,
) -> (Bins, Box<dyn Fit + 'a>, f64) {
    let usual = if job.space.field.is_some() { REACH_WITH_DENSITY } else { REACH };
    let reach = job.options.reach.unwrap_or(usual).min(job.space.max_reach());
    if !target.is_isotropic() {
        let bins = Bins::planar(reach, 1);
        let fit = PlanarFit::new(target, &bins, job.count);
        let least = fit.least;
        return (bins, Box::new(fit), least);
    }
    let bins = Bins::radial(&[reach]);
    let distances: Vec<f64> = (0..200).map(|step| f64::from(step) / 200.0 * reach).collect();
    let least = target.pair_correlation(&distances).into_iter().fold(f64::MAX, f64::min);
    let fit = RadialFit::new(target, &bins, job.count);
    (bins, Box::new(fit), least)
}
