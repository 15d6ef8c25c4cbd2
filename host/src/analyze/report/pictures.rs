//! The pictures of one analysis: points, periodogram, differential distribution and zone plate.

use super::{Subject, charts};
use crate::analyze::{DifferentialDistribution, zone_plate};
use crate::plot::pictures::{dots, framed, shaded, spectrum};
use crate::plot::{Axis, Chart};
use crate::{Classes, Result};

pub(super) fn of(Subject { points, analysis, .. }: &Subject) -> Result<Vec<Chart>> {
    let mut charts = vec![dots(points)?];
    charts.extend(analysis.periodogram.as_ref().map(spectrum).transpose()?);
    charts.extend(analysis.differential.as_ref().map(offsets).transpose()?);
    // A set with no spectrum is not planar, and a very thin one has no zone plate.
    if let Some(image) = analysis.periodogram.as_ref().and_then(|_| zone_plate(points).ok()) {
        let axis = || Axis::new("frequency (cycles per mean spacing)").range(0.0, 1.0);
        charts.push(framed("Zone plate, one point per pixel", axis(), axis(), image));
    }
    charts.extend(charts::by_class(analysis, points.classes().map_or(&[], Classes::names)));
    Ok(charts)
}

fn offsets(offsets: &DifferentialDistribution) -> Result<Chart> {
    let reach = 0.5 * offsets.side as f64 * offsets.bin_width / offsets.spacing;
    let axis = |name: &str| Axis::new(format!("{name} (hexagonal spacings)")).range(-reach, reach);
    let image = shaded(offsets.side, |x, y| offsets.values[y * offsets.side + x])?;
    Ok(framed("Differential distribution", axis("dx"), axis("dy"), image))
}
