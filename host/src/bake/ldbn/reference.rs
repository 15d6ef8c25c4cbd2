//! Algorithm 4.2 of Ahmed's thesis: in each chunk, the template's smallest offset goes where the
//! reference has its smallest, and so on. So the table is just the ranks of the reference's offsets.

use super::ranks::Ranks;
use crate::{Error, PointSet, Result};

const NAME: &str = "the reference set";

pub(super) fn matching(reference: &PointSet, chunk: u32) -> Result<Ranks> {
    let size = reference.len().isqrt();
    if size * size != reference.len() || !size.is_power_of_two() || reference.z().is_some() {
        let cause = format!(
            "it needs 4, 16, 64, 256, 1024, 4096, … points in the plane, one for each cell of a \
             square grid, and has {}",
            reference.len()
        );
        return Err(Error::input(NAME, cause));
    }
    let mut ranks = Ranks::template(size as u32, chunk)?;
    sort_chunks(&mut ranks, &by_cell(reference, size)?);
    Ok(ranks)
}

/// Gives each cell the ranks of its point in `positions`, which go row by row.
pub(super) fn sort_chunks<T: Copy + Into<f64>>(ranks: &mut Ranks, positions: &[[T; 2]]) {
    let size = ranks.size;
    let mut places: Vec<usize> = Vec::new();
    for chunk in ranks.chunks() {
        let coordinate = |place| -> f64 {
            let [x, y] = chunk.cell(place);
            positions[y * size + x][chunk.axis].into()
        };
        places.clear();
        places.extend(0..ranks.chunk);
        places.sort_by(|&a, &b| coordinate(a).total_cmp(&coordinate(b)));
        for (rank, &place) in places.iter().enumerate() {
            ranks.set(chunk, place, rank);
        }
    }
}

/// The position of each cell's point, in cells, row by row.
fn by_cell(reference: &PointSet, size: usize) -> Result<Vec<[f64; 2]>> {
    // A point on a cell's lower edge belongs to it even if rounding took it just across.
    const ROUNDING: f64 = 1e-9;
    let window = reference.window();
    let mut positions = vec![None; size * size];
    for (index, point) in reference.xy().iter().enumerate() {
        let position =
            [0, 1].map(|i| (point[i] - window.min()[i]) / window.size()[i] * size as f64);
        let [x, y] = position.map(|c| ((c + ROUNDING) as usize).min(size - 1));
        if let Some((other, _)) = positions[y * size + x].replace((index, position)) {
            let (first, second) = (other + 1, index + 1);
            let cause = format!(
                "it is not stratified: points {first} and {second} share cell ({x}, {y}) of the \
                 {size}x{size} grid over the window {window}"
            );
            return Err(Error::input(NAME, cause));
        }
    }
    // As many points as cells, and no two in one: every cell has its point.
    Ok(positions.into_iter().flatten().map(|(_, position)| position).collect())
}
