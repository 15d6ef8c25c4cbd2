//! The pictures of one analysis: points, periodogram, differential distribution and zone plate.

use super::{Subject, charts, patterns};
use crate::analyze::{DifferentialDistribution, Measure, zone_plate};
use crate::plot::pictures::{dots_in, framed, shaded, spectrum};
use crate::plot::{Axis, Chart};
use crate::{Classes, Result};

pub(super) fn dots(Subject { points, analysis, .. }: &Subject) -> Result<Chart> {
    dots_in(&points.in_plane(), analysis.unit.as_deref())
}

pub(super) fn by_class(subject: &Subject) -> Vec<Chart> {
    let mut charts = patterns::by_class(subject);
    charts.extend(charts::by_class(
        &subject.analysis,
        subject.points.classes().map_or(&[], Classes::names),
    ));
    charts
}

pub(super) fn of(Subject { points, analysis, .. }: &Subject) -> Result<Vec<Chart>> {
    let periodogram =
        analysis.periodogram.as_ref().filter(|_| analysis.wants(Measure::RadialPower));
    let mut charts = Vec::from_iter(periodogram.map(spectrum).transpose()?);
    charts.extend(analysis.differential.as_ref().map(offsets).transpose()?);
    // A set with no spectrum is not planar, and a very thin one has no zone plate.
    if let Some(image) = periodogram.and_then(|_| zone_plate(points).ok()) {
        let axis = || Axis::new("frequency (cycles per mean spacing)").range(0.0, 1.0);
        charts.push(framed("Zone plate, one point per pixel", axis(), axis(), image));
    }
    Ok(charts)
}

fn offsets(offsets: &DifferentialDistribution) -> Result<Chart> {
    let reach = 0.5 * offsets.side as f64 * offsets.bin_width / offsets.spacing;
    let axis = |name: &str| Axis::new(format!("{name} (hexagonal spacings)")).range(-reach, reach);
    let image = shaded(offsets.side, |x, y| offsets.values[y * offsets.side + x])?;
    Ok(framed("Differential distribution", axis("dx"), axis("dy"), image))
}
