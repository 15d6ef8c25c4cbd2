//! The two-dimensional FFT of a square, for correlation.

use std::sync::Arc;

use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

/// Spectra are left transposed, which no product of them minds, and the inverse is not scaled.
pub(super) struct Fourier {
    pub(super) side: usize,
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
}

impl Fourier {
    /// For the least quick side of at least `least`: a power of two times 1, 3, 5 or 9.
    pub(super) fn new(least: usize) -> Self {
        let multiple = |odd: usize| odd * least.div_ceil(odd).next_power_of_two();
        let side = [3, 5, 9].map(multiple).into_iter().fold(multiple(1), usize::min);
        let mut planner = FftPlanner::new();
        Self {
            side,
            forward: planner.plan_fft_forward(side),
            inverse: planner.plan_fft_inverse(side),
        }
    }

    pub(super) fn zeros(&self) -> Vec<Complex32> {
        vec![Complex32::ZERO; self.side * self.side]
    }

    /// Transforms `values`, which are zero after their first `rows` rows.
    pub(super) fn forward(&self, values: &mut [Complex32], rows: usize) {
        self.forward.process(&mut values[..rows * self.side]);
        self.transpose(values);
        self.forward.process(values);
    }

    /// Transforms back, but finishes only the first `rows` rows.
    pub(super) fn inverse(&self, spectrum: &mut [Complex32], rows: usize) {
        self.inverse.process(spectrum);
        self.transpose(spectrum);
        self.inverse.process(&mut spectrum[..rows * self.side]);
    }

    fn transpose(&self, values: &mut [Complex32]) {
        /// One cache line of values.
        const BLOCK: usize = 8;
        let side = self.side;
        for top in (0..side).step_by(BLOCK) {
            for left in (top..side).step_by(BLOCK) {
                for y in top..side.min(top + BLOCK) {
                    for x in left.max(y + 1)..side.min(left + BLOCK) {
                        values.swap(y * side + x, x * side + y);
                    }
                }
            }
        }
    }
}
