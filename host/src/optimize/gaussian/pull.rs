//! What a density means for one point: the width of its bell, and the pull that balances the push
//! of the other points when they follow the density.

use std::f64::consts::{PI, SQRT_2};
use std::sync::LazyLock;

use crate::Boundary;
use crate::density::mass::Mass;
use crate::geometry::vector::Vector;
use crate::optimize::workspace::Workspace;

/// The squared radius of the bell, in squared widths. With it, the bell's variance is 0.8.
pub(super) const BELL_RADIUS_SQUARED: f64 = 30.0;

/// The power of 1 − d²/R² in the bell's energy.
const BELL_POWER: f64 = 17.0;

/// The bell's width in local spacings. A little narrower than without a density, it keeps edges
/// crisp, and the points on a thin line from buckling.
const WIDTH: f64 = 0.85;

/// The widest spacing, in the finest ones: that of a tone 1,024 times lighter than the darkest.
const WIDEST: f64 = 32.0;

/// How far the density is summed, in standard deviations.
const REACH: f64 = 4.0;

/// Lengths are in the domain's units.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    /// The width of the bell.
    pub(super) width: f64,
    /// The mean spacing right here.
    pub(super) spacing: f64,
    /// How many more points the bell covers than in an even density, and at least 1.
    pub(super) crowding: f64,
    pub(super) pull: Vector,
    /// The pull's derivatives: xx, xy and yy.
    pub(super) slope: [f64; 3],
}

impl Surroundings {
    pub(super) const EVEN: Self =
        Self { width: 1.0, spacing: 1.0, crowding: 1.0, pull: [0.0; 2], slope: [0.0; 3] };

    pub(super) fn new(mass: &Mass, boundary: Boundary, point: Vector) -> Self {
        let spacing = mass.spacing(point).min(WIDEST * mass.finest);
        Self::with_bell(mass, boundary, point, spacing, WIDTH * spacing)
    }

    /// For a mass that is even up to a border. Far from that, nothing pulls.
    pub(super) fn near_border(mass: &Mass, space: &Workspace<'_>, point: Vector) -> Self {
        let spacing = mass.finest;
        let corner = |side: f64| {
            [0, 1].map(|axis| (point[axis] + side * REACH * spacing).clamp(0.0, space.size[axis]))
        };
        if mass.of_box(corner(-1.0), corner(1.0)) > 4.0 * REACH * REACH - 1e-3 {
            return Self { width: spacing, spacing, ..Self::EVEN };
        }
        Self::with_bell(mass, space.boundary, point, spacing, spacing)
    }

    fn with_bell(mass: &Mass, boundary: Boundary, point: Vector, spacing: f64, width: f64) -> Self {
        // The Gaussian with the variance and the volume of the bell's energy.
        let radius_squared = BELL_RADIUS_SQUARED * width * width;
        let deviation = (radius_squared / (2.0 * (BELL_POWER + 2.0))).sqrt();
        let volume = radius_squared / (2.0 * BELL_POWER) * PI * radius_squared / (BELL_POWER + 1.0);
        let [columns, rows] = [0, 1].map(|axis| taps(mass, boundary, axis, point[axis], deviation));
        // The blurred density's derivatives: `sums[i][j]` is taken i times along x and j along y.
        let mut sums = [[0.0; 3]; 3];
        for row in &rows {
            let line = mass.sums(row.index);
            let mut along = [0.0; 3];
            for column in &columns {
                for (along, weight) in along.iter_mut().zip(column.weights) {
                    *along += weight * line.at(column.index);
                }
            }
            for (sums, along) in sums.iter_mut().zip(along) {
                for (sum, weight) in sums.iter_mut().zip(row.weights) {
                    *sum += along * weight;
                }
            }
        }
        Self {
            width,
            spacing,
            crowding: (sums[0][0] * width * width).max(1.0),
            pull: [sums[1][0], sums[0][1]].map(|sum| volume * sum),
            slope: [sums[2][0], sums[1][1], sums[0][2]].map(|sum| volume * sum),
        }
    }
}

/// A line of the running sums, and its weight in the blurred density and its first two derivatives.
struct Tap {
    index: usize,
    weights: [f64; 3],
}

/// Blurring along one axis, with the density taken as even within strips half a deviation wide.
fn taps(mass: &Mass, boundary: Boundary, axis: usize, centre: f64, deviation: f64) -> Vec<Tap> {
    let (pitch, count) = (mass.pitch[axis], mass.pixels[axis] as isize);
    let stride = ((0.5 * deviation / pitch + 0.5) as isize).max(1);
    let first = ((centre - REACH * deviation) / pitch).floor() as isize;
    let strips =
        (((centre + REACH * deviation) / pitch - first as f64) / stride as f64).ceil() as isize;
    // The share of the Gaussian below an edge, and how that changes as the centre moves.
    let below = |strip: isize| {
        let z = ((first + strip * stride) as f64 * pitch - centre) / deviation;
        let (share, height) = normal(z);
        [share, -height / deviation, -z * height / (deviation * deviation)]
    };
    let mut taps = Vec::with_capacity(strips as usize + 2);
    let mut whole = [0.0; 3];
    let (mut lower, mut before) = (below(0), [0.0; 3]);
    for edge in 0..=strips {
        let upper = if edge < strips { below(edge + 1) } else { lower };
        let after = [0, 1, 2].map(|i| (upper[i] - lower[i]) / (stride as f64 * pitch));
        let weights = [0, 1, 2].map(|i| before[i] - after[i]);
        // Beyond the map, a running sum is so many whole ones, plus or minus one from within it.
        let at = first + edge * stride;
        let copy = if (0..count).contains(&at) { 0 } else { at.div_euclid(count) };
        let (index, sign, wholes) = if boundary == Boundary::Bounded && copy % 2 != 0 {
            ((copy + 1) * count - at, -1.0, copy + 1)
        } else {
            (at - copy * count, 1.0, copy)
        };
        taps.push(Tap { index: index as usize, weights: weights.map(|weight| sign * weight) });
        whole = [0, 1, 2].map(|i| whole[i] + wholes as f64 * weights[i]);
        (lower, before) = (upper, after);
    }
    if whole != [0.0; 3] {
        taps.push(Tap { index: count as usize, weights: whole });
    }
    taps
}

/// The standard normal distribution and density at `z`, from a table.
#[inline]
fn normal(z: f64) -> (f64, f64) {
    /// The entries for each standard deviation, and the deviations on either side.
    const STEPS: f64 = 128.0;
    const EXTENT: f64 = 6.0;
    static TABLE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
        let entry =
            |z: f64| (0.5 * libm::erfc(-z / SQRT_2), libm::exp(-0.5 * z * z) / (2.0 * PI).sqrt());
        (0..=(2.0 * EXTENT * STEPS) as u32 + 1)
            .map(|step| entry(f64::from(step) / STEPS - EXTENT))
            .collect()
    });
    let at = (z.clamp(-EXTENT, EXTENT) + EXTENT) * STEPS;
    let (index, part) = (at as u32 as usize, at - f64::from(at as u32));
    let (low, high) = (TABLE[index], TABLE[index + 1]);
    (low.0 + part * (high.0 - low.0), low.1 + part * (high.1 - low.1))
}
