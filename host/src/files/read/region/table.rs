//! A region from a table of its vertices.

use super::Coordinates;
use crate::files::{Input, ReadOptions, read_point_sets};
use crate::{ColumnValues, Progress, Region, Result, Window};

/// Columns whose value changes from one ring to the next. The last three are those of R's sf.
const RING_COLUMNS: [&str; 9] =
    ["ring", "part", "piece", "polygon", "group", "hole", "l1", "l2", "l3"];

/// A ring ends with its set, when it is back at its first vertex, or when a ring column changes.
pub(super) fn read(
    name: &str,
    text: &str,
    progress: &dyn Progress,
) -> Result<(Region, Option<Coordinates>)> {
    let anywhere = Some(Window::new([-1e150; 2], [1e150; 2])?);
    let options = ReadOptions { window: anywhere, keep: true, ..ReadOptions::default() };
    let mut rings = Vec::new();
    for set in read_point_sets(Input::new(name, text.as_bytes()), &options, progress)? {
        let labels = set
            .columns()
            .iter()
            .filter(|column| RING_COLUMNS.contains(&&*column.name().to_lowercase()));
        let labels = Vec::from_iter(labels.filter_map(|column| match column.values() {
            ColumnValues::Text(labels) => Some(labels),
            _ => None,
        }));
        let mut ring = Vec::new();
        for (row, &vertex) in set.xy().iter().enumerate() {
            let is_closed = ring.len() > 3 && ring.first() == ring.last();
            if is_closed || (row > 0 && labels.iter().any(|labels| labels[row] != labels[row - 1]))
            {
                rings.push(std::mem::take(&mut ring));
            }
            ring.push(vertex);
        }
        rings.push(ring);
    }
    let header = Vec::from_iter(text.lines().take(8)).join(" ").to_lowercase();
    let has = |names: &[&str]| {
        header.split(|letter: char| !letter.is_alphabetic()).any(|word| names.contains(&word))
    };
    let is_on_globe = has(&["lon", "long", "lng", "longitude"]) && has(&["lat", "latitude"]);
    Ok((Region::from_rings(&rings, progress)?, is_on_globe.then_some(Coordinates::Degrees)))
}
