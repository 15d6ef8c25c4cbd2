//! Takes uneven light out of a photograph.
//!
//! Light multiplies what it falls on, so each colour channel is divided by its own blur. The blur is
//! a local linear regression, which unlike a plain mean follows a slope right up to the image's edge,
//! and it is applied again to what it leaves (Tukey's twicing), which follows a vignette's curve too.

use crate::files::Image;
use crate::job::check_cancelled;
use crate::{Progress, Result};

/// The light is measured in so many cells along a tile, of at least so many pixels.
const CELLS_PER_TILE: usize = 8;
const LEAST_CELL: usize = 4;

/// The blur's standard deviation in cells, and how many of those it reaches.
const DEVIATION: f32 = 3.0;
const REACH: f32 = 3.0;

/// Added to a level before its logarithm is taken, so that black does not count as infinitely dark.
const BLACK: f32 = 0.01;

/// No pixel gets lighter or darker by a larger factor.
const MOST_GAIN: f32 = 8.0;

/// `image` with the same mean colour everywhere, on the scale of a tile of `side`.
pub(super) fn flattened(image: &Image, side: usize, progress: &dyn Progress) -> Result<Image> {
    let (size, channels) = (image.size().map(|side| side as usize), image.channels().count());
    let grid = size.map(|length| length.div_ceil((side / CELLS_PER_TILE).max(LEAST_CELL)));
    let (colors, has_alpha) = (if channels > 2 { 3 } else { 1 }, channels % 2 == 0);
    // For each cell, the sum of each colour weighted by opacity, and last that of the weights.
    let (mut sums, mut row) = (vec![[0.0f64; 4]; grid[0] * grid[1]], vec![0.0; size[0] * channels]);
    let columns = Vec::from_iter((0..size[0]).map(|x| x * grid[0] / size[0]));
    for y in 0..size[1] {
        check_cancelled(progress)?;
        image.read_levels(y * size[0], &mut row);
        let cells = &mut sums[y * grid[1] / size[1] * grid[0]..];
        for (pixel, &column) in row.chunks_exact(channels).zip(&columns) {
            let opacity = if has_alpha { pixel[channels - 1] } else { 1.0 };
            (0..colors).for_each(|color| cells[column][color] += f64::from(opacity * pixel[color]));
            cells[column][3] += f64::from(opacity);
        }
    }
    let gains = |color: usize| {
        let total = |index: usize| sums.iter().map(|cell| cell[index]).sum::<f64>();
        let mean = (total(color) / total(3).max(f64::MIN_POSITIVE)) as f32;
        let level =
            |cell: &[f64; 4]| if cell[3] > 0.0 { (cell[color] / cell[3]) as f32 } else { mean };
        let excess =
            Vec::from_iter(sums.iter().map(|cell| ((level(cell) + BLACK) / (mean + BLACK)).ln()));
        let light = smoothed(&excess, grid);
        let rest = Vec::from_iter(excess.iter().zip(&light).map(|(excess, light)| excess - light));
        let gain =
            |(light, more): (&f32, f32)| (-light - more).exp().clamp(1.0 / MOST_GAIN, MOST_GAIN);
        check_cancelled(progress)
            .map(|()| Vec::from_iter(light.iter().zip(smoothed(&rest, grid)).map(gain)))
    };
    let gains: Vec<_> = (0..colors).map(gains).collect::<Result<_>>()?;

    // The two cells whose centres a pixel lies between, or beyond, and its share of the way.
    let between = |axis: usize, pixel: usize| {
        let at = (pixel as f32 + 0.5) * grid[axis] as f32 / size[axis] as f32 - 0.5;
        let first = (at as usize).min(grid[axis].saturating_sub(2));
        (first, (first + 1).min(grid[axis] - 1), at - first as f32)
    };
    let columns = Vec::from_iter((0..size[0]).map(|x| between(0, x)));
    let mut flat = image.blank(image.size())?;
    flat.fill_rows(progress, &|y, levels| {
        image.read_levels(y * size[0], levels);
        let (top, bottom, down) = between(1, y);
        for (color, gains) in gains.iter().enumerate() {
            let pairs = gains[top * grid[0]..][..grid[0]].iter().zip(&gains[bottom * grid[0]..]);
            let gains = Vec::from_iter(pairs.map(|(top, bottom)| top + down * (bottom - top)));
            for (pixel, &(left, right, across)) in levels.chunks_exact_mut(channels).zip(&columns) {
                let gain = gains[left] + across * (gains[right] - gains[left]);
                pixel[color] = (pixel[color] + BLACK) * gain - BLACK;
            }
        }
    })?;
    Ok(flat)
}

/// The local linear regression of a grid of `values`, along each axis in turn.
fn smoothed(values: &[f32], grid: [usize; 2]) -> Vec<f32> {
    let reach = (REACH * DEVIATION) as usize;
    let mut values = values.to_vec();
    for [length, lines] in [grid, [grid[1], grid[0]]] {
        let mut transposed = vec![0.0; values.len()];
        for at in 0..length {
            let near = at.saturating_sub(reach)..length.min(at + reach + 1);
            let offsets = near.clone().map(|other| other as f32 - at as f32);
            let bell = |offset: f32| (-0.5 * (offset / DEVIATION).powi(2)).exp();
            let moment = |power| offsets.clone().map(|u| bell(u) * u.powi(power)).sum::<f32>();
            // The small term keeps a line of one cell from dividing by 0.
            let [zeroth, first, second] = [moment(0), moment(1), moment(2) + f32::EPSILON];
            let weight =
                |u: f32| bell(u) * (second - first * u) / (zeroth * second - first * first);
            let weights = Vec::from_iter(offsets.clone().map(weight));
            for (line, values) in values.chunks_exact(length).enumerate() {
                let terms = values[near.clone()].iter().zip(&weights);
                transposed[at * lines + line] = terms.map(|(value, weight)| value * weight).sum();
            }
        }
        values = transposed;
    }
    values
}
