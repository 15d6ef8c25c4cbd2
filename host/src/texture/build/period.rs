//! Finds how far a pattern, such as a wall, must be shifted along each axis to lie on itself.
//!
//! It correlates the image's slopes and not its levels, since bricks differ in tone but not in their
//! joints, and the slopes across and down apart, since a wall shifted by one course has its beds in
//! place and not its upright joints.

use rustfft::FftPlanner;
use rustfft::num_complex::Complex32;

use crate::files::Image;
use crate::job::{check_cancelled, memory};
use crate::{Progress, Result};

/// An image is shrunk by a whole factor to at most so many pixels each way.
const MOST_PIXELS: usize = 640;

/// A period has at least so many of those pixels, and at most this share of the image.
const SHORTEST: usize = 4;
const LONGEST: f64 = 0.55;

/// A slope counts as periodic if its correlation rises by this much to a peak.
const LEAST_RISE: f32 = 0.25;

/// The period is the first shift at which each periodic slope has this share of its best correlation.
/// The slope across the shift is held to less, since it also shows the bricks' chance tones.
const NEARLY_BEST: [f32; 2] = [0.8, 0.4];

/// Joints that have a lower correlation with those one period along them are staggered at random.
const IN_LINE: f32 = 0.12;

/// A slope with less than this share of the two's energy is only noise.
const LEAST_ENERGY: f32 = 0.01;

/// Rounding to 8 bits bends a straight slope by one level.
const ROUNDING_BEND: f32 = 1.5 / 255.0;

/// The independent samples that a correlation needs before it is believed.
const LEAST_SAMPLES: f32 = 200.0;

/// The brightness of an image, row by row.
pub(super) struct Brightness {
    pub(super) size: [usize; 2],
    pub(super) levels: Vec<f32>,
}

impl Brightness {
    /// The means over blocks of `block` pixels, of the colour channels.
    pub(super) fn of(image: &Image, block: [usize; 2], progress: &dyn Progress) -> Result<Self> {
        let (full, channels) = (image.size().map(|side| side as usize), image.channels().count());
        let (size, colors) =
            ([full[0] / block[0], full[1] / block[1]], if channels > 2 { 3 } else { 1 });
        let mut levels = memory::reserved(size[0] * size[1], "the photograph")?;
        let (mut row, mut sums) = (vec![0.0; full[0]], vec![0.0; full[0]]);
        let scale = 1.0 / (block[0] * block[1] * colors) as f32;
        for top in (0..size[1]).map(|y| y * block[1]) {
            check_cancelled(progress)?;
            for (y, color) in (top..top + block[1]).flat_map(|y| (0..colors).map(move |c| (y, c))) {
                image.read_channel(color, y * full[0], &mut row);
                sums.iter_mut().zip(&row).for_each(|(sum, level)| *sum += level);
            }
            levels.extend(sums.chunks_exact(block[0]).map(|sums| scale * sums.iter().sum::<f32>()));
            sums.fill(0.0);
        }
        Ok(Self { size, levels })
    }

    /// Whether it bends nowhere by more than rounding does. The steps of a gradient recur too.
    fn is_smooth(&self) -> bool {
        let (levels, width) = (&self.levels, self.size[0]);
        let bend = |at: usize, step: usize| {
            (levels[at - step] - 2.0 * levels[at] + levels[at + step]).abs()
        };
        let mut inner =
            (width..levels.len() - width).filter(|at| (1..width - 1).contains(&(at % width)));
        inner.all(|at| bend(at, 1).max(bend(at, width)) <= ROUNDING_BEND)
    }

    /// Whether the slopes along its rows recur so many rows further down.
    fn joints_line_up(&self, rows: f64) -> bool {
        let slopes = |from: usize| {
            self.levels[from..]
                .chunks_exact(self.size[0])
                .step_by(2)
                .flat_map(|row| row.windows(2).map(|pair| pair[1] - pair[0]))
        };
        let pairs = slopes(0).zip(slopes(rows.round() as usize * self.size[0]));
        let (product, energy) =
            pairs.fold((0.0, 0.0), |sums, (a, b)| (sums.0 + a * b, sums.1 + a * a));
        product > IN_LINE * energy
    }

    /// Blurred along its rows by a binomial of five pixels, and transposed.
    fn blurred_and_transposed(&self) -> Self {
        let size = [self.size[1], self.size[0] - 4];
        let mut levels = vec![0.0; size[0] * size[1]];
        for (y, row) in self.levels.chunks_exact(self.size[0]).enumerate() {
            for (x, near) in row.windows(5).enumerate() {
                levels[x * size[0] + y] =
                    near[0] + near[4] + 4.0 * (near[1] + near[3]) + 6.0 * near[2];
            }
        }
        Self { size, levels }
    }
}

/// The period across and down, in pixels, where there is one.
pub(super) fn periods(image: &Image, progress: &dyn Progress) -> Result<[Option<f64>; 2]> {
    let block = image.size().map(|side| (side as usize).div_ceil(MOST_PIXELS));
    let small = Brightness::of(image, block, progress)?;
    if small.size.iter().any(|&side| side < 4 * SHORTEST) || small.is_smooth() {
        return Ok([None; 2]);
    }
    // The blur lets sharp joints agree at a shift that is up to half a pixel off.
    let upright = small.blurred_and_transposed().blurred_and_transposed();
    let [width, height] = upright.size;
    let turned = (0..width).flat_map(|x| upright.levels[x..].iter().step_by(width)).copied();
    let turned = Brightness { size: [height, width], levels: turned.collect() };
    let mut found = [&upright, &turned].map(|image| period(&correlations(image), image.size[1]));
    // Planks of one length repeat along each row, but if the rows are staggered the floor does not.
    if let [Some(across), Some(down)] = found {
        match [upright.joints_line_up(down), turned.joints_line_up(across)] {
            [false, true] => found[0] = None,
            [true, false] => found[1] = None,
            _ => {}
        }
    }
    Ok([0, 1].map(|axis| found[axis].map(|period| period * block[axis] as f64)))
}

/// For the slope along the rows and for that across them, the mean product at each shift along them.
fn correlations(image: &Brightness) -> [Vec<f32>; 2] {
    let (width, length) = (image.size[0], image.size[0] - 1);
    let (padded, mut planner) = ((2 * length).next_power_of_two(), FftPlanner::new());
    let forward = planner.plan_fft_forward(padded);
    let (mut values, mut powers) = (vec![Complex32::ZERO; padded], vec![Complex32::ZERO; padded]);
    // After the blur, every second row says as much as all.
    for top in (0..image.size[1] - 1).step_by(2) {
        let (row, below) = image.levels[top * width..].split_at(width);
        let slopes = (0..length).map(|x| Complex32::new(row[x + 1] - row[x], below[x] - row[x]));
        // Less what the whole row shares, such as a bed joint or a slope of the light.
        let mean = slopes.clone().sum::<Complex32>() / length as f32;
        values.fill(Complex32::ZERO);
        values.iter_mut().zip(slopes).for_each(|(value, slope)| *value = slope - mean);
        forward.process(&mut values);
        // The spectra of the real and of the imaginary part, from that of both.
        for (index, power) in powers.iter_mut().enumerate() {
            let (own, mirrored) = (values[index], values[(padded - index) % padded].conj());
            *power += Complex32::new((own + mirrored).norm_sqr(), (own - mirrored).norm_sqr());
        }
    }
    // Both powers are even, so a second forward transform undoes the first, and keeps them apart.
    forward.process(&mut powers);
    let products =
        powers[..length].iter().zip((1..=length).rev()).map(|(sum, pairs)| sum / pairs as f32);
    [products.clone().map(|both| both.re).collect(), products.map(|both| both.im).collect()]
}

/// The period, from [`correlations`] of an image of so many `rows`.
fn period(slopes: &[Vec<f32>; 2], rows: usize) -> Option<f64> {
    let length = slopes[0].len();
    let shifts = SHORTEST..(LONGEST * length as f64) as usize;
    // Each periodic slope's correlation, and the least that it has at the period.
    let mut periodic = Vec::new();
    for (products, nearly) in slopes.iter().zip(NEARLY_BEST) {
        if products[0] <= LEAST_ENERGY * (slopes[0][0] + slopes[1][0]) {
            continue;
        }
        let curve = Vec::from_iter(products.iter().map(|product| product / products[0]));
        let (mut lowest, mut best) = (curve[..SHORTEST].iter().copied().fold(1.0, f32::min), None);
        for shift in shifts.clone() {
            lowest = lowest.min(curve[shift]);
            let height = peak(&curve, shift).map(|peak| peak.1);
            if let Some(height) = height.filter(|height| height - lowest.max(0.0) > LEAST_RISE) {
                best = Some(height.max(best.unwrap_or(0.0)));
            }
        }
        // A few smooth blobs may agree by chance, though hardly as well as a true pattern does.
        let grain = slopes[0].iter().take_while(|&&product| product > 0.0).count().max(1);
        let samples = (length * rows) as f32 / (4 * grain * grain) as f32;
        let least = LEAST_RISE * (LEAST_SAMPLES / samples).sqrt();
        let believed = best.filter(|&best| best > least.min(NEARLY_BEST[0]));
        periodic.extend(believed.map(|best| (curve, nearly * best)));
    }
    let sum =
        Vec::from_iter((0..length).map(|at| periodic.iter().map(|own| own.0[at]).sum::<f32>()));
    let agrees = |shift: usize| {
        let height = |curve: &[f32]| peak(curve, shift).map_or(curve[shift], |peak| peak.1);
        !periodic.is_empty() && periodic.iter().all(|(curve, least)| height(curve) >= *least)
    };
    let has_dipped =
        |shift: usize| sum[..shift].iter().any(|&before| before < sum[shift] - LEAST_RISE);
    let mut candidates = shifts.filter(|&shift| agrees(shift) && has_dipped(shift));
    let (mut period, height) = candidates.find_map(|shift| peak(&sum, shift))?;

    // The peaks at its multiples tell it more exactly: a line through them and 0, by least squares.
    let (mut moment, mut weight) = (period, 1.0);
    for multiple in (2..).map(f64::from) {
        let expected = (multiple * period).round() as usize;
        if expected + 3 > length * 7 / 8 {
            break;
        }
        let found =
            [expected, expected - 1, expected + 1].into_iter().find_map(|at| peak(&sum, at));
        if let Some((at, _)) = found.filter(|found| found.1 > 0.5 * height) {
            (moment, weight) = (moment + multiple * at, weight + multiple * multiple);
            period = moment / weight;
        }
    }
    Some(period)
}

/// The place and the height of the peak at `index`, if there is one, by a parabola.
fn peak(curve: &[f32], index: usize) -> Option<(f64, f32)> {
    let [before, here, after] = [curve[index - 1], curve[index], curve[index + 1]];
    (here > before && here >= after).then(|| {
        let offset = 0.5 * (before - after) / (before - 2.0 * here + after);
        (index as f64 + f64::from(offset), here - 0.25 * (before - after) * offset)
    })
}
