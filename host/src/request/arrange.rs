//! What rearranging does with a point's other values.

use crate::{ColumnValues, PointSet, Progress, Result};

/// Says so if `points` differ in a z that is not measured in so many `dimensions`.
pub fn note_unmeasured_z(points: &PointSet, dimensions: Option<usize>, progress: &dyn Progress) {
    let is_flat = dimensions != Some(3) && points.domain().mesh().is_none();
    if is_flat && points.z().is_some_and(|z| z.iter().any(|other| *other != z[0])) {
        let way_out = if dimensions.is_none() { "; `dimensions = 3` measures it" } else { "" };
        progress.note(&format!("z stays with its point and is not measured{way_out}"));
    }
}

/// `points` with their classes, if they have any, in a column too.
pub fn with_former_classes(points: PointSet) -> Result<PointSet> {
    let Some(classes) = points.classes() else { return Ok(points) };
    let names = classes.indices().iter().map(|&class| classes.names()[class as usize].clone());
    let column = ColumnValues::Text(names.collect());
    points.with_column("former_class", column)
}
