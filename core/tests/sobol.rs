//! Sobol samples: their nets, their error beside a full random scramble, and their pinned output.

use std::f64::consts::PI;

use bluetile_core::White;
use bluetile_core::sobol::{DIRECTIONS, Sobol, SobolScreen, unscrambled};
use quickcheck::{Gen, QuickCheck};

/// Whether each of the boxes with these `digits` in each dimension holds equally many points.
fn is_stratified(points: &[[u32; 4]], digits: [u32; 4]) -> bool {
    let mut counts = vec![0; 1 << digits.iter().sum::<u32>()];
    for point in points {
        let leading = |d: usize| (u64::from(point[d]) >> (32 - digits[d])) as usize;
        counts[(0..4).fold(0, |slot, d| slot << digits[d] | leading(d))] += 1;
    }
    counts.iter().all(|&count| count == counts[0])
}

/// Whether 2ᵏ points are a (0, k, 2)-net in the first two dimensions, by the elementary intervals
/// of every shape, and stratified in each of the others.
fn is_net(points: &[[u32; 4]]) -> bool {
    let k = points.len().ilog2();
    let shapes = (0..=k).map(|a| [a, k - a, 0, 0]).chain([[0, 0, k, 0], [0, 0, 0, k]]);
    shapes.into_iter().all(|digits| is_stratified(points, digits))
}

#[test]
fn the_direction_numbers_are_those_of_joe_and_kuo() {
    let odd = |d: usize| (0..8).map(|bit| DIRECTIONS[bit][d] >> (31 - bit)).collect::<Vec<_>>();
    assert_eq!(odd(0), [1; 8]);
    assert_eq!(odd(1), [1, 3, 5, 15, 17, 51, 85, 255]);
    assert_eq!(odd(2), [1, 3, 3, 9, 29, 23, 71, 197]);
    assert_eq!(odd(3), [1, 3, 1, 5, 31, 29, 81, 147]);
    for index in [0, 1, 77, 0x8000_0000, 0xdead_beef, u32::MAX] {
        let bits = (0..32).filter(|bit| index >> bit & 1 == 1);
        let sum = [0, 1, 2, 3].map(|d| bits.clone().fold(0, |sum, bit| sum ^ DIRECTIONS[bit][d]));
        assert_eq!(unscrambled(index), sum);
    }
}

#[test]
fn every_aligned_block_is_a_net() {
    fn property(seed: u32, first: u32, group: u32) -> bool {
        let mut points = vec![[0; 4]; 1 << 12];
        Sobol::new(seed).fill(first & !0xfff, group, &mut points);
        (0..=12).all(|k| points.chunks(1 << k).all(is_net))
    }
    assert!(property(0, 0, 0) && property(1, u32::MAX, u32::MAX));
    let mut check = QuickCheck::new().tests(20).rng(Gen::from_size_and_seed(100, 1));
    check.quickcheck(property as fn(u32, u32, u32) -> bool);

    let mut points = vec![[0; 4]; 1 << 18];
    Sobol::new(5).fill(3 << 30, 9, &mut points);
    assert!(is_net(&points));
    assert!(!is_net(&points[1..257]));
}

#[test]
fn every_aligned_block_of_a_pixel_is_a_net() {
    fn property(seed: u32, x: i32, y: i32, first: u32, group: u32, planned: u16) -> bool {
        let screen = SobolScreen::new(seed, u32::from(planned) % (1 << (seed % 12)));
        let pass = screen.samples_per_pass();
        let mut points = vec![[0; 4]; 2 * pass as usize];
        screen.fill([x, y], first / pass * pass, group, &mut points);
        (0..=pass.ilog2()).all(|k| points.chunks(1 << k).all(is_net))
    }
    let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1));
    check.quickcheck(property as fn(u32, i32, i32, u32, u32, u16) -> bool);
}

#[test]
fn the_pixels_of_each_square_make_up_one_net() {
    for (planned, largest) in [(1, 256), (2, 32), (8, 32), (64, 16), (2048, 4)] {
        let screen = SobolScreen::new(planned, planned);
        let are_nets = |[x, y]: [i32; 2], side: i32| {
            let mut points = vec![[0; 4]; (side * side) as usize * planned as usize];
            for (pixel, out) in (0..).zip(points.chunks_mut(planned as usize)) {
                screen.fill([x + pixel % side, y + pixel / side], 0, 3, out);
            }
            is_net(&points)
        };
        // The seed and the group shift the grid of squares by up to 15 pixels.
        let sides = (1..=8).map(|bits| 1 << bits).filter(|&side| side <= largest);
        let on_grid = |shift: i32| {
            let corner = |side: i32| [-side - shift % 16, 5 * side - shift / 16];
            sides.clone().all(|side| are_nets(corner(side), side))
        };
        assert!((0..256).any(on_grid), "{planned} samples per pixel");
    }
}

#[test]
fn single_dimensions_are_those_of_their_group() {
    let (sobol, screen) = (Sobol::new(3), SobolScreen::new(3, 12));
    for dimension in (0..12).chain([u32::MAX]) {
        let (index, group, lane) = (dimension ^ 0x5555, dimension / 4, dimension as usize % 4);
        assert_eq!(sobol.sample(index, dimension), sobol.sample4(index, group)[lane]);
        assert_eq!(sobol.sample_f32(index, dimension), sobol.sample4_f32(index, group)[lane]);
        let word = screen.sample([-9, 4], index, dimension);
        assert_eq!(word, screen.sample4([-9, 4], index, group)[lane]);
        assert_eq!(screen.sample_f32([-9, 4], index, dimension), (word >> 8) as f32 / 16_777_216.0);
    }
    let passes = [0, 1, 2, 3, 16, 17, u32::MAX].map(|n| SobolScreen::new(0, n).samples_per_pass());
    assert_eq!(passes, [1, 1, 2, 4, 16, 32, 1 << 24]);
}

const MOST_BITS: u32 = 14;

/// Scrambles 2¹⁴ points of Sobol's sequence with a coin of its own for every node of Owen's tree.
fn scramble_fully(seed: u32, plain: &[[u32; 4]], out: &mut [[u32; 4]]) {
    for d in 0..4 {
        let coins = White::new(4 * seed + d as u32);
        // Where each node goes. A leaf holds one point, so its further digits are simply random.
        let mut image = vec![0; 2 << MOST_BITS];
        for node in 1..1 << MOST_BITS {
            let flip = coins.sample(node as u32)[0] >> 31;
            (image[2 * node], image[2 * node + 1]) =
                (2 * image[node] + flip, 2 * image[node] + 1 - flip);
        }
        for (slot, point) in out.iter_mut().zip(plain) {
            let leaf = 1 << MOST_BITS | point[d] >> (32 - MOST_BITS);
            slot[d] = image[leaf as usize] << (32 - MOST_BITS) | coins.sample(leaf)[1] >> MOST_BITS;
        }
    }
}

/// The root mean square error at N = 256, 512, … 16,384 on a Gaussian and on a ball, in 2
/// dimensions and then in 4.
fn errors(seeds: u32, fill: impl Fn(u32, &mut [[u32; 4]])) -> [[f64; 4]; 7] {
    const WIDTH: f64 = 0.25;
    const RADIUS: f64 = 0.4;
    let line = WIDTH * (2.0 * PI).sqrt() * libm::erf(0.5 / WIDTH / 2f64.sqrt());
    let disk = PI * RADIUS * RADIUS;
    let exact = [line.powi(2), disk, line.powi(4), disk * disk / 2.0];
    let (mut squares, mut points) = ([[0.0; 4]; 7], vec![[0; 4]; 1 << MOST_BITS]);
    for seed in 0..seeds {
        fill(seed, &mut points);
        let mut sums = [0.0; 4];
        for (count, point) in (1u32..).zip(&points) {
            let [a, b, c, d] = point.map(|word| (f64::from(word) / 2f64.powi(32) - 0.5).powi(2));
            for (sums, squared) in sums.chunks_mut(2).zip([a + b, a + b + c + d]) {
                sums[0] += (-0.5 * squared / (WIDTH * WIDTH)).exp();
                sums[1] += f64::from(squared < RADIUS * RADIUS);
            }
            if count >= 256 && count.is_power_of_two() {
                for (i, square) in squares[count.ilog2() as usize - 8].iter_mut().enumerate() {
                    *square += (sums[i] / f64::from(count) - exact[i]).powi(2);
                }
            }
        }
    }
    squares.map(|row| row.map(|sum| (sum / f64::from(seeds)).sqrt()))
}

#[test]
fn the_error_is_that_of_a_full_random_scramble() {
    // With 100 seeds, chance alone would part two equal samplers by 10%, and somewhere by 25%.
    const SEEDS: u32 = 800;
    let plain: Vec<_> = (0..1 << MOST_BITS).map(unscrambled).collect();
    let full = errors(SEEDS, |seed, out| scramble_fully(seed, &plain, out));
    for group in [0, 1000] {
        let ours = errors(SEEDS, |seed, out| Sobol::new(seed).fill(0, group, out));
        let ratios = ours.as_flattened().iter().zip(full.as_flattened()).map(|(a, b)| a / b);
        let ratios: Vec<_> = ratios.collect();
        println!("group {group}: {ratios:.2?}");
        assert!(ratios.iter().all(|ratio| (0.8..1.2).contains(ratio)), "{ratios:.2?}");
    }
}

#[test]
fn groups_and_seeds_are_unrelated() {
    // The variance of the product of two centred uniform numbers is 1/144.
    let (count, mut squares) = (1024, [0.0; 2]);
    for seed in 0..400 {
        let centred = |seed, index, d| f64::from(Sobol::new(seed).sample_f32(index, d)) - 0.5;
        for (square, (other, d)) in squares.iter_mut().zip([(seed, 4), (seed + 1, 0)]) {
            let sum: f64 = (0..count).map(|i| centred(seed, i, 0) * centred(other, i, d)).sum();
            *square += sum * sum * 144.0 / f64::from(count) / 400.0;
        }
    }
    // A random pairing would give 1, and equal dimensions 1,024. A nested shuffle pairs blocks with
    // blocks, which adds a half.
    assert!(squares.iter().all(|&square| square < 2.0), "{squares:?}");
}

/// Output that must never change.
#[test]
fn the_samples_are_pinned() {
    let (sobol, screen) = (Sobol::new(7), SobolScreen::new(7, 16));
    let samples = [
        sobol.sample4(0, 0),
        sobol.sample4(0xdead_beef, 1000),
        screen.sample4([0, 0], 0, 0),
        screen.sample4([-1234, 5678], 37, 3),
    ];
    let mut checksum = 0u32;
    for step in 0..20_000 {
        let [a, b] = White::new(1).sample(step);
        let screen = SobolScreen::new(a, 1 << (step % 26));
        let pixel = [a as i32 >> (step % 31), b as i32 >> (step % 29)];
        let index = b >> (step % 32);
        for word in
            [Sobol::new(a).sample4(index, step), screen.sample4(pixel, index, step)].concat()
        {
            checksum = (checksum.rotate_left(5) ^ word).wrapping_mul(0x0100_0193);
        }
    }
    let pinned = [
        [1340267587, 3597492896, 2582893422, 1965741858],
        [381068474, 2040010997, 3546045210, 1943674558],
        [51880458, 344392401, 1521390699, 2367168769],
        [3614474054, 4032197936, 3538481200, 114276362],
    ];
    assert_eq!((samples, checksum), (pinned, 4193224142));
}
