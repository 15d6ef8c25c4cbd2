//! What a patch looks like, in a few numbers.

use std::ops::Range;

use super::patch::{Guide, INNER_RADIUS};

/// A patch is measured in so many cells each way.
const CELLS: usize = 24;

/// The most rows of a cell that are read.
const CELL_ROWS: usize = 6;

/// The weight in a thumbnail of a whole row or column of cells. The eye is quick to see lines.
const LINES: f32 = 0.5;

/// The means of the level, of its square, and of the steps across and down.
type Moments = [f32; 4];

pub(super) struct Statistics {
    /// Mean, contrast and roughness: of the whole, of the middle (which always shows) and of parts.
    pub(super) features: Vec<f32>,
    /// The mean step across its middle column and its middle row, which become tile borders.
    pub(super) middle_steps: [f32; 2],
    /// What shows of its brightness from afar.
    pub(super) thumbnail: Vec<f32>,
}

impl Statistics {
    /// Measures the patch at `origin`, which must have a pixel above it and one to its left.
    pub(super) fn of(guide: &Guide<'_>, origin: [usize; 2], side: usize) -> Self {
        let (mut features, mut middle_steps) = (Vec::new(), [0.0; 2]);
        let (mut blocks, mut lines) = ([0.0; CELLS * CELLS / 4], [0.0; 2 * CELLS]);
        for channel in 0..guide.channels {
            let cells = cell_moments(guide, channel, origin, side);
            // Places and spans are in sixths of the patch.
            let summary = |first: [usize; 2], span: usize| {
                let [columns, rows] =
                    first.map(|first| first * CELLS / 6..(first + span) * CELLS / 6);
                let block = cells[rows].iter().flat_map(|row| &row[columns.clone()]);
                let mut sums = [0.0; 4];
                block.for_each(|cell| add(&mut sums, cell, cell, |moment, _| moment));
                let [mean, square, across, down] =
                    sums.map(|sum| sum / columns.len().pow(2) as f32);
                [mean, (square - mean * mean).max(0.0).sqrt(), across, down]
            };
            for inset in 0..3 {
                features.extend(summary([inset; 2], 6 - 2 * inset));
            }
            for first in [[1, 1], [3, 1], [1, 3], [3, 3], [0, 2], [4, 2], [2, 0], [2, 4]] {
                features.extend(&summary(first, 2)[..2]);
            }
            for (y, row) in cells.iter().enumerate() {
                for (x, [mean, ..]) in row.iter().enumerate() {
                    let shown = mean * visibility([x, y]);
                    blocks[y / 2 * CELLS / 2 + x / 2] += shown;
                    lines[x] += LINES * shown;
                    lines[CELLS + y] += LINES * shown;
                }
            }
            let ([x, y], at) =
                (origin.map(|first| first + side - side / 2), |x, y| guide.at(channel, [x, y]));
            for (column, row) in (origin[0]..).zip(origin[1]..origin[1] + side) {
                middle_steps[0] += (at(x, row) - at(x - 1, row)).abs() / side as f32;
                middle_steps[1] += (at(column, y) - at(column, y - 1)).abs() / side as f32;
            }
        }
        Self { features, middle_steps, thumbnail: [&blocks[..], &lines].concat() }
    }
}

/// How far the patch at `origin` is from the source's mean seen from afar, as a sum of squares.
pub(super) fn blotchiness(guide: &Guide<'_>, origin: [usize; 2], side: usize) -> f32 {
    const BLOCKS: usize = 8;
    let (block, mut row, mut sum) = (side / BLOCKS, vec![0.0; side], 0.0);
    for (channel, band) in (0..guide.channels * BLOCKS).map(|i| (i / BLOCKS, i % BLOCKS)) {
        let (rows, mut means) = ((0..block).step_by(block.div_ceil(CELL_ROWS)), [0.0; BLOCKS]);
        for y in rows.clone() {
            guide.row(
                channel,
                [origin[0], origin[1] + band * block + y],
                &mut row,
                guide.mean[channel],
            );
            for (mean, levels) in means.iter_mut().zip(row.chunks(block)) {
                *mean += levels.iter().sum::<f32>() / (block * rows.len()) as f32;
            }
        }
        sum += means.iter().map(|mean| mean * mean).sum::<f32>();
    }
    sum
}

fn cell_moments(
    guide: &Guide<'_>,
    channel: usize,
    [left, top]: [usize; 2],
    side: usize,
) -> [[Moments; CELLS]; CELLS] {
    // In a tiny patch, cells share pixels.
    let pixels = |cell: usize| -> Range<usize> {
        let first = cell * side / CELLS;
        first..((cell + 1) * side / CELLS).max(first + 1)
    };
    let (mut row, mut above) = (vec![0.0; side + 1], vec![0.0; side]);
    let mut cells = [[[0.0; 4]; CELLS]; CELLS];
    // Each moment is summed down the columns of a band of cells, which suits the vector unit.
    let mut columns = [(); 4].map(|()| vec![0f32; side]);
    for (band, cells) in cells.iter_mut().enumerate() {
        columns.iter_mut().for_each(|sums| sums.fill(0.0));
        let [levels, squares, across, down] = &mut columns;
        let rows = pixels(band).step_by(pixels(band).len().div_ceil(CELL_ROWS));
        for y in rows.clone() {
            guide.row(channel, [left - 1, top + y], &mut row, guide.mean[channel]);
            guide.row(channel, [left, top + y - 1], &mut above, guide.mean[channel]);
            add(levels, &row[1..], &row, |level, _| level);
            add(squares, &row[1..], &row, |level, _| level * level);
            add(across, &row[1..], &row, |level, before| (level - before).abs());
            add(down, &row[1..], &above, |level, before| (level - before).abs());
        }
        for (cell, moments) in cells.iter_mut().enumerate() {
            let scale = 1.0 / (pixels(cell).len() * rows.len()) as f32;
            for (moment, sums) in moments.iter_mut().zip(&columns) {
                *moment = sums[pixels(cell)].iter().sum::<f32>() * scale;
            }
        }
    }
    cells
}

#[inline(always)]
fn add(sums: &mut [f32], these: &[f32], those: &[f32], term: impl Fn(f32, f32) -> f32) {
    sums.iter_mut().zip(these).zip(those).for_each(|((sum, &a), &b)| *sum += term(a, b));
}

/// Roughly the share of tiles in which a cell shows. The patch's own corners lie under the middles
/// of the covers.
fn visibility(cell: [usize; 2]) -> f32 {
    let from_edge = |c: usize| (2 * c.min(CELLS - 1 - c) + 1) as f32 / CELLS as f32;
    let (x, y) = (from_edge(cell[0]), from_edge(cell[1]));
    (((x * x + y * y).sqrt() - INNER_RADIUS) / (1.0 - INNER_RADIUS)).clamp(0.0, 1.0)
}
