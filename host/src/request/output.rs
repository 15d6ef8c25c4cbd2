//! Refuses, before the work, a format that could not hold its result.

use crate::files::{PointFormat, WriteOptions};
use crate::optimize::OptimizeOptions;
use crate::synth::{self, SynthOptions};
use crate::{Amount, Classes, Domain, PointSet, Result, limits};

/// For `amount` points in `domain`, of which some may be `given`.
pub fn check_optimized(
    format: &WriteOptions,
    (domain, given): (&Domain, Option<&PointSet>),
    amount: Amount,
    options: &OptimizeOptions<'_>,
) -> Result<()> {
    check_domain(format, domain)?;
    let count = match amount {
        Amount::Radius(_) if options.density.is_some() || !options.classes.is_empty() => 1,
        // Darts at a radius are the sparsest, so this refuses nothing that could be written.
        Amount::Radius(side) | Amount::Spacing(side) => {
            (0.5 * domain.measure() / side.powi(domain.dimensions() as i32)) as u64
        }
        Amount::Count(count) => count,
    };
    let plain = PointSet::new(domain.window(), Vec::new())?;
    check_like(format, given.unwrap_or(&plain), count)?;
    let Some(class) = options.classes.first() else { return Ok(()) };
    format.check(&plain.with_classes(Classes::new(vec![class.name.clone()], Vec::new())?)?, 1)
}

/// For the points that `options` describe, in any `shape` and like any `example`.
pub fn check_synthesized(
    format: &WriteOptions,
    shape: Option<&Domain>,
    example: Option<&PointSet>,
    options: &SynthOptions<'_>,
) -> Result<()> {
    shape.map_or(Ok(()), |shape| check_domain(format, shape))?;
    let mut like = PointSet::new(options.window.unwrap_or_default(), Vec::new())?;
    let is_solid = shape.is_none() && example.is_some_and(|example| example.z().is_some());
    if options.domain.map_or(is_solid, |domain| domain != synth::Domain::Plane) {
        like = like.with_z(Vec::new())?;
    }
    if let Some(classes) = example.and_then(PointSet::classes) {
        like = like.with_classes(Classes::new(classes.names().into(), Vec::new())?)?;
    }
    // Without a window, the output's shape and so the picture's are not known yet.
    let known = if options.window.is_some() { format.clone() } else { format.format.into() };
    check_like(&known, &like, options.count.unwrap_or(1))
}

/// A count that is out of range is left for the job to refuse.
pub(super) fn check_like(format: &WriteOptions, like: &PointSet, count: u64) -> Result<()> {
    if (1..=limits::MAX_POINTS as u64).contains(&count) {
        format.check(like, count)
    } else {
        Ok(())
    }
}

fn check_domain(format: &WriteOptions, domain: &Domain) -> Result<()> {
    let is_in_space = domain.region().is_none() && *domain != domain.window().into();
    if is_in_space && matches!(format.format, PointFormat::Psa | PointFormat::Rps) {
        return format.check(&PointSet::new(domain.window(), Vec::new())?.with_z(Vec::new())?, 1);
    }
    Ok(())
}
