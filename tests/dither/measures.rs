//! The measures of `docs/dither.md`, straight from their definitions.

use bluetile::bluetile_core::mask::Mask;

/// The side of the window that is measured.
pub(super) const SIDE: usize = 512;

/// The pixels along the window's edge whose surroundings are not all known.
const RIM: usize = 16;

/// 512 × 512 thresholds.
pub(super) struct Thresholds(pub(super) Vec<u8>);

/// The mean over some greys of the squared error at each pixel.
pub(super) struct Errors(Vec<f32>);

fn inner() -> impl Iterator<Item = [usize; 2]> {
    (RIM..SIDE - RIM).flat_map(|y| (RIM..SIDE - RIM).map(move |x| [x, y]))
}

impl Errors {
    pub(super) fn root_mean(&self, counts: impl Fn([usize; 2]) -> bool) -> f64 {
        let squares =
            inner().filter(|&at| counts(at)).map(|[x, y]| f64::from(self.0[y * SIDE + x]));
        let (sum, count) =
            squares.fold((0.0, 0.0), |(sum, count), square| (sum + square, count + 1.0));
        (sum / count).sqrt()
    }
}

impl Thresholds {
    pub(super) fn of(mask: Mask, [x, y]: [i32; 2]) -> Self {
        let mut all = vec![0; SIDE * SIDE];
        (y..).zip(all.chunks_mut(SIDE)).for_each(|(y, row)| mask.fill_row([x, y], row));
        Self(all)
    }

    /// For the 32 greys (`first` + 8k)/256, after a Gaussian blur.
    pub(super) fn errors(&self, sigma: f32, first: u8) -> Errors {
        let reach = (4.0 * sigma) as i32;
        let bell = (-reach..=reach).map(|d| (-(d * d) as f32 / (2.0 * sigma * sigma)).exp());
        let total: f32 = bell.clone().sum();
        let weights: Vec<f32> = bell.map(|weight| weight / total).collect();
        let blur = |from: &[f32], step: usize| {
            let (mut to, skipped) = (vec![0.0; from.len()], reach as usize * step);
            for (start, part) in
                (0..).step_by(SIDE).zip(to[skipped..from.len() - skipped].chunks_mut(SIDE))
            {
                for (tap, weight) in weights.iter().enumerate() {
                    let values = &from[start + tap * step..];
                    part.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
                }
            }
            to
        };
        let mut squares = vec![0.0; SIDE * SIDE];
        for grey in (first..=255).step_by(8) {
            let error = |&threshold: &u8| f32::from(threshold < grey) - f32::from(grey) / 256.0;
            let blurred = blur(&blur(&self.0.iter().map(error).collect::<Vec<_>>(), 1), SIDE);
            squares.iter_mut().zip(blurred).for_each(|(sum, error)| *sum += error * error / 32.0);
        }
        Errors(squares)
    }

    /// The mean distance to the nearest dot at 1/64 or 63/64, whichever is less, in hexagonal spacings.
    pub(super) fn sparse(&self) -> f64 {
        let mean = |dots: std::ops::RangeInclusive<u8>| {
            let is_dot = |&[x, y]: &[usize; 2]| dots.contains(&self.0[y * SIDE + x]);
            let nearest = |[x, y]: [usize; 2]| {
                let near =
                    (y - RIM..=y + RIM).flat_map(|j| (x - RIM..=x + RIM).map(move |i| [i, j]));
                let squared = |[i, j]: [usize; 2]| i.abs_diff(x).pow(2) + j.abs_diff(y).pow(2);
                (near.filter(is_dot).map(squared).filter(|&d| d > 0).min().unwrap() as f64).sqrt()
            };
            let distances: Vec<f64> = inner().filter(is_dot).map(nearest).collect();
            distances.iter().sum::<f64>() / distances.len() as f64
        };
        mean(0..=3).min(mean(252..=255)) / (64.0 * 2.0 / 3f64.sqrt()).sqrt()
    }

    /// The highest autocorrelation at a shift of over 8 pixels that is short or a whole number of
    /// `step`s. The window wraps round.
    pub(super) fn repeat(&self, step: usize) -> f64 {
        let values: Vec<i16> =
            self.0.iter().map(|&threshold| 2 * i16::from(threshold) - 255).collect();
        let dot = |a: &[i16], b: &[i16]| {
            let product = |(&a, &b): (&i16, &i16)| i32::from(a).wrapping_mul(b.into());
            f64::from(a.iter().zip(b).map(product).fold(0, i32::wrapping_add))
        };
        let at = |[x, y]: [usize; 2]| -> f64 {
            let rows = values.chunks(SIDE).zip(values.chunks(SIDE).cycle().skip(y));
            rows.map(|(a, b)| dot(a, &b[x..]) + dot(&a[SIDE - x..], b)).sum()
        };
        let square = |count: usize| (1..count * count).map(move |i| [i % count, i / count]);
        let short = square(13).filter(|[x, y]| x * x + y * y > 64);
        let whole = square(SIDE / step).map(|shift| shift.map(|steps| steps * step));
        short.chain(whole).map(at).fold(0.0, f64::max) / at([0, 0])
    }

    /// The share of 4 × 4 blocks that are a checkerboard at mid-grey.
    pub(super) fn checkered(&self) -> f64 {
        let parity = |x: usize, y: usize| (self.0[y * SIDE + x] < 128) ^ ((x + y) % 2 == 1);
        let is_board =
            |&[x, y]: &[usize; 2]| (1..16).all(|i| parity(x + i % 4, y + i / 4) == parity(x, y));
        inner().filter(is_board).count() as f64 / inner().count() as f64
    }
}
