//! The Fourier transform of points at whole frequencies, by the non-uniform FFT of Barnett, Magland
//! and af Klinteberg (2019): spread each point over a grid that is finer than the frequencies need,
//! transform that, and divide by the transform of the kernel.
//!
//! The grid never exists as a whole. Bands of rows are spread, transformed two rows at a time (they
//! are real), and cut down to the wanted frequencies before the columns are transformed.

use std::f64::consts::PI;
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::job::parallel;

/// The kernel's width in cells. Each adds most of a digit.
const WIDTH: usize = 14;

/// How much finer the grid is than the frequencies need, and the kernel's sharpness that suits it.
#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    fineness: f64,
    beta: f64,
}

impl Accuracy {
    pub(super) const ELEVEN_DIGITS: Self = Self { fineness: 1.5, beta: 2.04 * WIDTH as f64 };
    pub(super) const SIX_DIGITS: Self = Self { fineness: 1.125, beta: 1.7 * WIDTH as f64 };
}

/// The rows in a band, which is even.
const BAND: usize = 32;

/// The "exponential of semicircle" kernel, `offset` cells from its centre.
#[inline]
fn kernel(offset: f64, beta: f64) -> f64 {
    let z = offset * (2.0 / WIDTH as f64);
    (beta * ((1.0 - z * z).max(0.0).sqrt() - 1.0)).exp()
}

/// One axis of the grid.
struct Axis {
    cells: usize,
    beta: f64,
    /// For each frequency from 0 up, what undoes the kernel's effect on the power.
    corrections: Vec<f64>,
}

impl Axis {
    fn new(highest: usize, Accuracy { fineness, beta }: Accuracy) -> Self {
        let is_smooth = |&cells: &usize| {
            let strip = |n: usize, p: usize| {
                std::iter::successors(Some(n), |n| (n % p == 0).then(|| n / p)).last()
            };
            [2, 3, 5].into_iter().try_fold(cells, strip) == Some(1)
        };
        let least =
            ((2.0 * fineness * highest as f64) as usize).next_multiple_of(BAND).max(2 * BAND);
        let cells = (least..).step_by(BAND).find(is_smooth).unwrap_or(least);
        // The kernel dies out smoothly, so the midpoint rule converges very fast.
        let nodes: Vec<_> = (0..2 * WIDTH)
            .map(|k| (k as f64 + 0.5) / 4.0)
            .map(|at| (at, kernel(at, beta)))
            .collect();
        let correction = |frequency: usize| {
            let turn = 2.0 * PI * frequency as f64 / cells as f64;
            (0.5 * nodes.iter().map(|(at, weight)| weight * (turn * at).cos()).sum::<f64>())
                .powi(-2)
        };
        Self { cells, beta, corrections: (0..=highest).map(correction).collect() }
    }

    /// The first cell that a point at `place` in the unit interval touches, and its offset.
    #[inline]
    fn start(&self, place: f64) -> (usize, f64) {
        let at = place * self.cells as f64;
        let first = (at - 0.5 * WIDTH as f64).ceil();
        ((first + self.cells as f64) as usize % self.cells, first - at)
    }
}

/// Points in the unit square, transformed along x.
pub(super) struct Transform {
    axes: [Axis; 2],
    bands: Vec<Vec<Complex64>>,
    along_y: Arc<dyn Fft<f64>>,
}

impl Transform {
    /// The columns that are worth a piece of parallel work.
    pub(super) const COLUMNS: usize = 32;

    pub(super) fn new(points: Vec<[f64; 2]>, highest: [usize; 2], accuracy: Accuracy) -> Self {
        let axes = highest.map(|highest| Axis::new(highest, accuracy));
        let by_row =
            parallel::order_of(points.iter().map(|point| axes[1].start(point[1]).0 as f64));
        let points: Vec<_> = by_row.into_iter().map(move |index| points[index as usize]).collect();
        let mut planner = FftPlanner::new();
        let [along_x, along_y] = [0, 1].map(|axis| planner.plan_fft_forward(axes[axis].cells));
        let band = |top| transform_rows(&spread(&points, &axes, top), &axes[0], &*along_x);
        let bands = parallel::map((0..axes[1].cells).step_by(BAND), band);
        Self { axes, bands, along_y }
    }

    /// Fills `columns` with |Σ exp(−2πi f·x)|², for fx from `first` on and, within each, fy from
    /// `-highest[1]` to `highest[1]`.
    pub(super) fn power(&self, first: usize, columns: &mut [f64]) {
        let Self { axes: [x_axis, y_axis], bands, along_y } = self;
        let (highest, mut column) = (y_axis.corrections.len() - 1, Vec::new());
        let mut scratch = vec![Complex64::ZERO; along_y.get_inplace_scratch_len()];
        for (fx, out) in (first..).zip(columns.chunks_mut(2 * highest + 1)) {
            column.clear();
            bands.iter().for_each(|band| column.extend_from_slice(&band[fx * BAND..][..BAND]));
            along_y.process_with_scratch(&mut column, &mut scratch);
            let power = |(out, (value, correction)): (&mut f64, (&Complex64, &f64))| {
                *out = value.norm_sqr() * (x_axis.corrections[fx] * correction);
            };
            let (below, above) = out.split_at_mut(highest);
            above.iter_mut().zip(column.iter().zip(&y_axis.corrections)).for_each(power);
            let negative = column.iter().rev().zip(&y_axis.corrections[1..]);
            below.iter_mut().rev().zip(negative).for_each(power);
        }
    }
}

/// The band of rows from `top`. Each row has [`WIDTH`] more cells, which wrap around.
fn spread(points: &[[f64; 2]], [x_axis, y_axis]: &[Axis; 2], top: usize) -> Vec<f64> {
    let stride = x_axis.cells + WIDTH;
    let mut rows = vec![0.0; BAND * stride];
    let before = |row: usize| points.partition_point(|point| y_axis.start(point[1]).0 < row);
    let wrapped = if top == 0 { &points[before(y_axis.cells + 1 - WIDTH)..] } else { &[] };
    let own = &points[before(top.saturating_sub(WIDTH - 1))..before(top + BAND)];
    for point in wrapped.iter().chain(own) {
        let ((left, dx), (first, dy)) = (x_axis.start(point[0]), y_axis.start(point[1]));
        let weights: [f64; WIDTH] = std::array::from_fn(|k| kernel(dx + k as f64, x_axis.beta));
        for k in 0..WIDTH {
            let row = if first + k >= y_axis.cells { first + k - y_axis.cells } else { first + k };
            if (top..top + BAND).contains(&row) {
                let height = kernel(dy + k as f64, y_axis.beta);
                let cells = &mut rows[(row - top) * stride + left..][..WIDTH];
                cells.iter_mut().zip(weights).for_each(|(cell, weight)| *cell += height * weight);
            }
        }
    }
    rows
}

/// For each wanted fx, its coefficient in each of the band's rows.
fn transform_rows(rows: &[f64], axis: &Axis, fft: &dyn Fft<f64>) -> Vec<Complex64> {
    let (cells, stride) = (axis.cells, axis.cells + WIDTH);
    let mut band = vec![Complex64::ZERO; axis.corrections.len() * BAND];
    let mut scratch = vec![Complex64::ZERO; fft.get_inplace_scratch_len()];
    let mut line = Vec::with_capacity(stride);
    for (pair, two_rows) in rows.chunks_exact(2 * stride).enumerate() {
        let (even, odd) = two_rows.split_at(stride);
        line.clear();
        line.extend(even.iter().zip(odd).map(|(&re, &im)| Complex64::new(re, im)));
        let (line, overhang) = line.split_at_mut(cells);
        line.iter_mut().zip(overhang).for_each(|(cell, extra)| *cell += *extra);
        fft.process_with_scratch(line, &mut scratch);
        for (fx, out) in band.chunks_exact_mut(BAND).enumerate() {
            let (plus, minus) = (line[fx], line[if fx == 0 { 0 } else { cells - fx }].conj());
            out[2 * pair] = 0.5 * (plus + minus);
            out[2 * pair + 1] = Complex64::new(0.0, -0.5) * (plus - minus);
        }
    }
    band
}
