//! Synthesis from a pair correlation.

use super::fit::CorrelationFit;
use super::offset_fit::OffsetFit;
use crate::job::{Random, streams};
use crate::synth::bins::Bins;
use crate::synth::energy::{Energy, Fit};
use crate::synth::job::Synthesis;
use crate::synth::{SynthOptions, Synthesized, darts, region};
use crate::target::correlation::{Class, Correlation, far_level};
use crate::{Classes, Error, PointSet, Progress, Result};

/// A larger set has larger holes, so the output's may be so many times the example's.
const HOLE_ROOM: f64 = 1.3;

/// Offsets are fitted to this share of their own noise.
const NOISE_SHARE: f64 = 0.2;

/// An error above this gets a warning.
const POOR_FIT: f64 = 0.1;

/// Makes points whose pair correlations, classes and minimum distances are those of `target`.
///
/// If no point set comes near the target, this says so to [`Progress::note`] and returns the
/// nearest that it finds. If it is cancelled, it returns the best so far. The
/// [module](crate::synth) has an example.
///
/// # Errors
///
/// If an option is out of range or for spectra, the density map is blank, or a GPU is asked for and fails.
pub fn match_correlation(
    target: &Correlation,
    options: &SynthOptions<'_>,
    progress: &dyn Progress,
) -> Result<Synthesized> {
    if options.reach.is_some() {
        let message = "a reach is for spectra; a pair correlation has its own range";
        return Err(Error::Argument(message.into()));
    }
    if let Some(region) = options.region {
        return region::fill(region, options, target.origin, &|inner| {
            match_correlation(target, inner, progress)
        });
    }
    let job = Synthesis::new(options, target.origin, progress)?;
    if target.offsets.is_some() && job.space.axes == 3 {
        return Err(Error::Argument("a `directional` target needs output in the plane".into()));
    }
    let min_distances: Vec<f64> = match job.min_distance()? {
        Some(least) => vec![least; target.min_distances.len()],
        None => target.min_distances.iter().map(|d| d * job.space.hexagonal_spacing()).collect(),
    };
    let level = far_level(&target.parts[0].curve);
    if target.is_even() && level > 1.05 {
        progress.note(&format!(
            "the target is evenly spaced, yet its pair correlation stays at {level:.2} far out, as \
             when a window has an empty margin; the output's density varies to match, unless you \
             ask for `Correlation::levelled`"
        ));
    }
    let classes = deal(&target.classes, fixed_classes(target, options)?, job.count, options.seed);
    let group = |&class: &u32| target.classes.get(class as usize).map_or(0, |c| c.group as u32);
    let groups: Vec<u32> = classes.iter().map(group).collect();
    let (bins, fit) = prepare(target, &job, &groups);
    let energy = Energy::new(&job.space, &bins, &*fit, &min_distances, &|| job.must_stop());
    let hole = target.hole.map(|hole| HOLE_ROOM * hole * job.space.hexagonal_spacing());
    // Where the room left for a point is small, it takes more darts to hit.
    let waves = target.offsets.as_ref().map_or(&[][..], |own| &own.waves);
    let each = if target.is_even() || waves.iter().any(|own| !own.is_empty()) { 16 } else { 8 };
    let (given, darts) = (job.given_start(&groups)?, darts::Darts { each, hole, waves });
    let sites = darts::throw(&energy, (given, &groups), darts, options.seed, &|| job.must_stop());
    // Each class adds a curve, and the more there are, the fewer points each was estimated from.
    let curves = target.groups() as f64;
    let tolerance = target.tolerance.powi(2) * curves * (0.25 * curves).max(1.0);
    let tolerance =
        target.offsets.as_ref().map_or(tolerance, |own| (NOISE_SHARE * own.noise * curves).powi(2));
    let mut result = job.solve(&energy, sites, &min_distances, tolerance)?;
    if result.error() > POOR_FIT + target.offsets.as_ref().map_or(0.0, |own| own.noise) {
        job.warn_of_poor_fit(
            &result,
            "it may be that no point set of this size has this pair correlation",
        );
    }
    if !target.classes.is_empty() {
        let names = target.classes.iter().map(|class| class.name.clone()).collect();
        result.points = result.points.with_classes(Classes::new(names, classes)?)?;
    }
    Ok(result)
}

/// The bins and the fit for points in `groups`.
pub(in crate::synth) fn prepare<'a>(
    target: &'a Correlation,
    job: &Synthesis<'_>,
    groups: &[u32],
) -> (Bins, Box<dyn Fit + 'a>) {
    if let Some(offsets) = &target.offsets {
        let bins =
            Bins::planar(OffsetFit::reach(offsets).min(job.space.max_reach()), target.groups());
        let fit = OffsetFit::new(offsets, &target.classes, &bins, job.count);
        return (bins, Box::new(fit));
    }
    let mut sizes = vec![0; target.groups()];
    groups.iter().for_each(|&group| sizes[group as usize] += 1);
    let bins = target.bins(&job.space, &sizes);
    let fit = CorrelationFit::new(target, &job.space, &bins, &sizes);
    (bins, Box::new(fit))
}

/// The target's class for each fixed point, if both have classes.
fn fixed_classes(target: &Correlation, options: &SynthOptions<'_>) -> Result<Vec<u32>> {
    let own = options.start.and_then(PointSet::classes).filter(|_| !target.classes.is_empty());
    let Some(own) = own else { return Ok(Vec::new()) };
    let class = |&index: &u32| {
        let name = &own.names()[index as usize];
        let found = target.classes.iter().position(|class| class.name == *name);
        let cause = || format!("their class {name} is not among the example's");
        found.map(|class| class as u32).ok_or_else(|| Error::input("the fixed points", cause()))
    };
    own.indices()[..options.fixed].iter().map(class).collect()
}

/// The class of each of `count` points: those that are `kept`, and then the rest in random order.
/// Each class gets its share to within one point, by largest remainders, unless too many are kept.
fn deal(classes: &[Class], mut kept: Vec<u32>, count: usize, seed: u64) -> Vec<u32> {
    let mut lacks = Vec::from_iter(classes.iter().map(|class| class.share * count as f64));
    kept.iter().for_each(|&class| lacks[class as usize] = (lacks[class as usize] - 1.0).max(0.0));
    let open = count - kept.len();
    let share = if kept.is_empty() { 1.0 } else { open as f64 / lacks.iter().sum::<f64>() };
    let due = |class: u32| lacks[class as usize] * share;
    let mut order: Vec<u32> = (0..classes.len() as u32).collect();
    let whole = |&class: &u32| std::iter::repeat_n(class, due(class) as usize);
    let mut dealt: Vec<u32> = order.iter().flat_map(whole).collect();
    order.sort_by(|&a, &b| due(b).fract().total_cmp(&due(a).fract()));
    dealt.extend(order);
    dealt.resize(open, 0);
    Random::new(seed, streams::CLASSES).shuffle(&mut dealt);
    kept.append(&mut dealt);
    kept
}
