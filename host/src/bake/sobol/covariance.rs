//! How alike the errors of two pixels are, on average over all scrambles.
//!
//! Under Owen's scramble, the covariance of an integrand at two points depends only on how many
//! leading digits they share in each dimension (Owen, 1997). In Sobol's sequence that depends only
//! on the exclusive or of their indices. So one number for each exclusive or of two table entries
//! says how well those entries suit each other, for every seed.

use bluetile_core::sobol::{Sobol, SobolScreen, unscrambled};

/// The integrands are drawn on a grid of 2 to this power cells each way.
const DIGITS: usize = 9;

/// Pairs of dimensions, and how much each counts.
const PAIRS: [([usize; 2], f64); 6] = [
    ([0, 1], 1.0),
    ([2, 3], 0.25),
    ([0, 2], 0.025),
    ([0, 3], 0.025),
    ([1, 2], 0.025),
    ([1, 3], 0.025),
];

/// How much 1, 2, 4, … samples per pixel count. Noise shows most where samples are few.
const PASSES: [f64; 7] = [4.0, 1.0, 2.5, 1.0, 1.0, 0.7, 0.7];

/// The other tile's numbers over which a pair in two tiles is averaged.
const OTHER_TILES: u32 = 64;

/// The correlation of two pixels' errors, by the exclusive or of their entries.
pub(super) struct Correlations {
    pub(super) in_one_tile: [f32; 256],
    pub(super) in_two_tiles: [f32; 256],
}

impl Correlations {
    /// The weighted mean over [`PAIRS`], [`PASSES`] and two kinds of integrand, both with edges, as
    /// shadows have: disks anywhere, and disks at the centre, like a lens or a round light.
    pub(super) fn new() -> Self {
        let sobol = Sobol::new(0);
        let anywhere = (0..32).map(|index| {
            let [x, y, size, _] = sobol.sample4_f32(index, 0).map(f64::from);
            ([x, y], 0.2 + 0.4 * size)
        });
        let centred = (0..8).map(|step| ([0.5; 2], 0.29 + 0.03 * f64::from(step)));
        let kinds = [Covariance::of_disks(anywhere), Covariance::of_disks(centred)];

        let total = kinds.len() as f64
            * PAIRS.iter().map(|pair| pair.1).sum::<f64>()
            * PASSES.iter().sum::<f64>();
        let mut by_difference = vec![0.0; 256 * OTHER_TILES as usize];
        for (bits, pass_weight) in PASSES.into_iter().enumerate() {
            let screen = SobolScreen::new(0, 1 << bits);
            let pass: Vec<_> = (0..1 << bits).map(unscrambled).collect();
            for (kind, (pair, weight)) in kinds.iter().flat_map(|k| PAIRS.map(|pair| (k, pair))) {
                let between_blocks = |difference: u32| {
                    let shift = unscrambled(screen.block(difference.reverse_bits()).reverse_bits());
                    let at = |point: &[u32; 4]| kind.at(pair.map(|d| point[d] ^ shift[d]));
                    pass.iter().map(at).sum::<f64>()
                };
                let scale = pass_weight * weight / total / between_blocks(0);
                for (slot, sum) in by_difference.iter_mut().enumerate() {
                    let (tile, entry) = (slot as u32 / 256, slot as u32 % 256);
                    *sum += scale * between_blocks(tile << 8 ^ tile << 4 ^ entry);
                }
            }
        }
        let in_two_tiles = |entry: usize| {
            let others = by_difference[entry..].iter().step_by(256).skip(1);
            (others.sum::<f64>() / f64::from(OTHER_TILES - 1)) as f32
        };
        Self {
            in_one_tile: std::array::from_fn(|entry| by_difference[entry] as f32),
            in_two_tiles: std::array::from_fn(in_two_tiles),
        }
    }
}

/// The covariance of integrands at two points, by the leading digits that they share in x and in y.
struct Covariance([[f64; DIGITS + 1]; DIGITS + 1]);

impl Covariance {
    /// The sum for the disks with these centres and radii.
    fn of_disks(disks: impl Iterator<Item = ([f64; 2], f64)>) -> Self {
        const SIDE: usize = 1 << DIGITS;
        // The variance of the means over 2ᵃ × 2ᵇ boxes: the covariance of two points in one box.
        let mut in_one_box = [[0.0; DIGITS + 1]; DIGITS + 1];
        for (centre, radius) in disks {
            let inside = |cell: usize| {
                let [x, y] = [cell % SIDE, cell / SIDE].map(|at| (at as f64 + 0.5) / SIDE as f64);
                let [x, y] = [x - centre[0], y - centre[1]];
                f64::from(x * x + y * y < radius * radius)
            };
            let mut columns: Vec<_> = (0..SIDE * SIDE).map(inside).collect();
            let mean = columns.iter().sum::<f64>() / columns.len() as f64;
            for (a, variances) in in_one_box.iter_mut().enumerate().rev() {
                let mut boxes = columns.clone();
                for variance in variances.iter_mut().rev() {
                    let squares = boxes.iter().map(|value| (value - mean) * (value - mean));
                    *variance += squares.sum::<f64>() / boxes.len() as f64;
                    boxes = halve(&boxes, 1 << a);
                }
                columns = halve(&columns, 1);
            }
        }
        // Of the pairs that share at least k digits, half share more, and the others exactly k.
        let exactly = |k: usize| [(k, 2.0), ((k + 1).min(DIGITS), -1.0)];
        Self(std::array::from_fn(|a| {
            std::array::from_fn(|b| {
                let row = |(i, u): (usize, f64)| exactly(b).map(|(j, v)| u * v * in_one_box[i][j]);
                exactly(a).into_iter().flat_map(row).sum()
            })
        }))
    }

    /// For two points whose coordinates have these exclusive ors.
    fn at(&self, difference: [u32; 2]) -> f64 {
        let [a, b] = difference.map(|word| (word.leading_zeros() as usize).min(DIGITS));
        self.0[a][b]
    }
}

/// The means of each two successive runs of `run` values.
fn halve(values: &[f64], run: usize) -> Vec<f64> {
    let pairs = values.chunks_exact(2 * run).flat_map(|both| both.iter().zip(&both[run..]));
    pairs.map(|(a, b)| 0.5 * (a + b)).collect()
}
