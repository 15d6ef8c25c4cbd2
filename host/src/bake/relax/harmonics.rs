//! A penalty on the power at the frequencies of a grid. Left alone, points that are held in cells
//! favour some places within them, which puts spikes in the spectrum and biases integrals.

use std::f32::consts::TAU;

use super::Place;

/// The lowest frequencies of the grid, up to sign.
const WAVES: [[i32; 2]; 10] =
    [[1, 0], [0, 1], [1, 1], [1, -1], [2, 0], [0, 2], [2, 1], [2, -1], [1, 2], [1, -2]];

const WEIGHT: f32 = 0.3;

/// The penalty for cells of side `cell`.
#[derive(Clone, Copy)]
pub(in crate::bake) struct Harmonics {
    pub(in crate::bake) cell: f32,
}

type Complex = [f32; 2];

fn times(a: Complex, b: Complex) -> Complex {
    [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]]
}

impl Harmonics {
    pub(in crate::bake) fn push(self, points: &[Place], forces: &mut [Place]) {
        let waves = |point: &Place| {
            let [x, y] = point.map(|c| {
                let (sin, cos) = libm::sincosf(TAU * (c / self.cell).fract());
                let twice = times([cos, sin], [cos, sin]);
                [[twice[0], -twice[1]], [cos, -sin], [1.0, 0.0], [cos, sin], twice]
            });
            WAVES.map(|[a, b]| times(x[(a + 2) as usize], y[(b + 2) as usize]))
        };
        let waves: Vec<_> = points.iter().map(waves).collect();
        let mut sums = [[0.0; 2]; WAVES.len()];
        for (sum, wave) in waves.iter().flat_map(|waves| waves.iter().enumerate()) {
            sums[sum] = [sums[sum][0] + wave[0], sums[sum][1] + wave[1]];
        }
        let weight = WEIGHT * self.cell / points.len() as f32;
        for (force, waves) in forces.iter_mut().zip(&waves) {
            for (([a, b], sum), wave) in WAVES.into_iter().zip(sums).zip(waves) {
                // Dividing by the squared frequency makes all the waves equally stiff.
                let slope = weight * (sum[0] * wave[1] - sum[1] * wave[0]) / (a * a + b * b) as f32;
                *force = [force[0] + slope * a as f32, force[1] + slope * b as f32];
            }
        }
    }
}
