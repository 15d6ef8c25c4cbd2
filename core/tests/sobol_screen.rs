//! The error that `SobolScreen` leaves in an image, beside that of pixels scrambled independently.

use std::f64::consts::PI;

use bluetile_core::sobol::{Sobol, SobolScreen};

const SIDE: usize = 128;
/// How far the blur of σ = 2 reaches.
const REACH: usize = 7;
const BLURRED_SIDE: usize = SIDE - 2 * REACH;

#[derive(Clone, Copy, Debug)]
struct Disk {
    centre: [f32; 2],
    radius: f32,
    /// Its area within the unit square.
    area: f64,
}

const CENTRED: Disk = Disk { centre: [0.5; 2], radius: 0.4, area: PI * 0.16 };
const OFF_CENTRE: Disk = Disk { centre: [0.43, 0.56], radius: 0.35, area: PI * 0.1225 };
const QUARTER: Disk = Disk { centre: [0.0; 2], radius: 0.8, area: PI * 0.16 };

impl Disk {
    /// Each pixel's error, for `count` samples that `fill` gives.
    fn errors(self, count: u32, fill: impl Fn([i32; 2], &mut [[f32; 4]])) -> Vec<f64> {
        let mut samples = vec![[0.0; 4]; count as usize];
        let inside = |s: &&[f32; 4]| {
            (s[0] - self.centre[0]).powi(2) + (s[1] - self.centre[1]).powi(2) < self.radius.powi(2)
        };
        let error = |pixel: usize| {
            fill([pixel % SIDE, pixel / SIDE].map(|c| c as i32 - 40), &mut samples);
            samples.iter().filter(inside).count() as f64 / f64::from(count) - self.area
        };
        (0..SIDE * SIDE).map(error).collect()
    }

    /// The mean square error of independent pixels, before the blur and after it.
    fn independent(self, count: u32) -> [f64; 2] {
        let errors = |round: i32| {
            self.errors(count, |[x, y], out| {
                Sobol::new((round << 20 | (y + 40) << 10 | (x + 40)) as u32).fill_f32(0, 0, out);
            })
        };
        let variance = (0..4).map(|round| mean_square(&errors(round))).sum::<f64>() / 4.0;
        [variance, variance * kernel().iter().map(|w| w * w).sum::<f64>().powi(2)]
    }
}

fn kernel() -> [f64; 2 * REACH + 1] {
    let weights = std::array::from_fn(|i| (-(i as f64 - REACH as f64).powi(2) / 8.0).exp());
    weights.map(|weight| weight / weights.iter().sum::<f64>())
}

/// The part of the blurred image that the edge does not touch.
fn blur(image: &[f64]) -> Vec<f64> {
    let kernel = kernel();
    let turned = |image: &[f64], width: usize| -> Vec<f64> {
        let at = |x: usize, row: &[f64]| kernel.iter().zip(&row[x..]).map(|(w, v)| w * v).sum();
        (0..BLURRED_SIDE).flat_map(|x| image.chunks(width).map(move |row| at(x, row))).collect()
    };
    turned(&turned(image, SIDE), SIDE)
}

fn mean_square(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64
}

#[test]
fn a_blur_leaves_half_the_error_of_independent_pixels() {
    const SEEDS: u32 = 24;
    const GROUPS: [u32; 4] = [0, 1, 2, 1000];
    for (disk, most) in [(CENTRED, 0.56), (OFF_CENTRE, 0.52), (QUARTER, 0.47)] {
        for count in [1, 4, 16] {
            let independent = disk.independent(count);
            let ratios = |group: u32, seed: u32| {
                let screen = SobolScreen::new(seed, count);
                let errors = disk.errors(count, |at, out| screen.fill_f32(at, 0, group, out));
                [
                    mean_square(&errors) / independent[0],
                    mean_square(&blur(&errors)) / independent[1],
                ]
                .map(f64::sqrt)
            };
            let images = GROUPS.iter().flat_map(|&group| (0..SEEDS).map(move |seed| (group, seed)));
            let (raw, blurred): (Vec<_>, Vec<_>) =
                images.map(|(group, seed)| ratios(group, seed).into()).unzip();
            println!("{disk:?}, {count}: {} blurred, {} raw", summary(&blurred), summary(&raw));
            assert!(blurred.chunks(SEEDS as usize).all(|group| mean_square(group).sqrt() < most));
            // The expected ratio is exactly 1. The margin is the chance of 96 images.
            assert!(mean_square(&raw).sqrt() < 1.06);
        }
    }
}

/// The root mean square, the least and the most.
fn summary(ratios: &[f64]) -> String {
    let [least, most] =
        [f64::min, f64::max].map(|pick| ratios.iter().copied().reduce(pick).unwrap());
    format!("{:.2} ({least:.2} to {most:.2})", mean_square(ratios).sqrt())
}

#[test]
fn a_count_between_powers_of_two_is_less_blue_but_no_worse_than_independent_pixels() {
    for count in [3, 5, 6, 12] {
        let variance = |seed: u32| {
            let screen = SobolScreen::new(seed, count);
            mean_square(&blur(&OFF_CENTRE.errors(count, |at, out| screen.fill_f32(at, 0, 0, out))))
        };
        let mean = (0..12).map(variance).sum::<f64>() / 12.0;
        let ratio = (mean / OFF_CENTRE.independent(count)[1]).sqrt();
        println!("{count} samples: {ratio:.2}");
        assert!(ratio < 0.95);
    }
}

#[test]
fn further_passes_are_as_blue_and_unrelated() {
    let (screen, independent) = (SobolScreen::new(1, 4), OFF_CENTRE.independent(4));
    let errors = OFF_CENTRE.errors(64, |at, out| screen.fill_f32(at, 0, 0, out));
    let ratios =
        [mean_square(&errors) / independent[0], mean_square(&blur(&errors)) / independent[1]];
    let [raw, blurred] = ratios.map(|ratio| (16.0 * ratio).sqrt());
    assert!((0.9..1.1).contains(&raw) && blurred < 0.56, "{raw}, {blurred}");
}

#[test]
fn no_blocks_no_stripes_and_no_period_show() {
    const SEEDS: u32 = 32;
    for count in [1, 4, 16] {
        let (mut correlations, mut unevenness) = ([0.0; 8], 0.0);
        for seed in 0..SEEDS {
            let screen = SobolScreen::new(seed, count);
            let errors = OFF_CENTRE.errors(count, |at, out| screen.fill_f32(at, 0, 0, out));
            let shifts = [8, 16, 32, 64].map(|shift| [shift, shift * SIDE]);
            for (sum, &shift) in correlations.iter_mut().zip(shifts.as_flattened()) {
                let products = errors.iter().zip(&errors[shift..]).map(|(a, b)| a * b);
                let mean = products.sum::<f64>() / (errors.len() - shift) as f64;
                *sum += (mean / mean_square(&errors)).abs() / f64::from(SEEDS);
            }
            // Blocks would make the blurred error stronger in some columns of every 16 than in
            // others.
            let mut columns = [0.0; 16];
            for row in blur(&errors).chunks(BLURRED_SIDE) {
                (0..112).for_each(|x| columns[x % 16] += row[x] * row[x]);
            }
            let strongest = columns.into_iter().fold(0.0, f64::max);
            unevenness +=
                (16.0 * strongest / columns.iter().sum::<f64>()).sqrt() / f64::from(SEEDS);
        }
        println!("{count} samples: {correlations:.3?}, {unevenness:.3}");
        // One time in 16, two places hold the same tile.
        assert!(correlations.iter().all(|&correlation| correlation < 1.0 / 16.0));
        assert!(unevenness < 1.2);
    }
}

#[test]
fn two_groups_do_not_make_a_pattern_together() {
    // Each pixel's error is ±1. Independent pixels keep 1 / (4πσ²) of that variance.
    for (first, second) in [(0, 4), (1, 5), (0, 9), (4, 68)] {
        let image = |seed: u32| -> Vec<f64> {
            let sign = |pixel: usize, dimension: u32| {
                let pixel = [pixel % SIDE, pixel / SIDE].map(|c| c as i32);
                f64::from(SobolScreen::new(seed, 1).sample(pixel, 0, dimension) >> 31) * 2.0 - 1.0
            };
            (0..SIDE * SIDE).map(|pixel| sign(pixel, first) * sign(pixel, second)).collect()
        };
        let variance = (0..8).map(|seed| mean_square(&blur(&image(seed)))).sum::<f64>() / 8.0;
        let ratio = (variance * 16.0 * PI).sqrt();
        assert!(ratio < 1.2, "dimensions {first} and {second}: {ratio}");
    }
}
