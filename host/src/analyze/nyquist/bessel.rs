//! Sums over the Bessel function J₀, from a table.

use std::f64::consts::{FRAC_PI_4, PI};

use crate::job::parallel;

/// The samples per radian, between which J₀ is taken to be straight.
const STEPS: usize = 64;

/// From this argument on, Hankel's expansion is good to about 10⁻¹¹.
const FAR: usize = 32;

/// The value and the slope at each sample.
pub(super) struct Bessel(Vec<[f64; 2]>);

impl Bessel {
    /// For arguments up to `most`.
    pub(super) fn new(most: f64) -> Self {
        let turns: [_; STEPS] =
            std::array::from_fn(|step| libm::sincos(step as f64 / STEPS as f64));
        let radian = |whole: usize| -> [f64; STEPS] {
            let (sine, cosine) = libm::sincos(whole as f64 - FRAC_PI_4);
            std::array::from_fn(|step| {
                let x = whole as f64 + step as f64 / STEPS as f64;
                if whole < FAR {
                    return libm::j0(x);
                }
                let (u, (sin, cos)) = (x.recip(), turns[step]);
                let v = u * u;
                let even = 1.0 + v * (-9.0 / 128.0 + v * (3675.0 / 32768.0 - v * 0.572_501_421));
                let odd = u * (0.125 + v * (-75.0 / 1024.0 + v * 0.227_108_002));
                let waves = even * (cosine * cos - sine * sin) + odd * (sine * cos + cosine * sin);
                (2.0 / PI * u).sqrt() * waves
            })
        };
        let values = parallel::collect(most as usize + 2, 256, radian).into_flattened();
        Self(values.windows(2).map(|pair| [pair[0], pair[1] - pair[0]]).collect())
    }

    /// Σ weight·J₀(index·`turn`) over the `terms`.
    pub(super) fn sum(&self, terms: &[(u32, f64)], turn: f64) -> f64 {
        // Places in the table have 32 bits of fraction.
        let stride = (turn * STEPS as f64 * 2f64.powi(32)) as u64;
        // Sums that do not wait for each other.
        let [mut values, mut slopes] = [[0.0; 2]; 2];
        let mut add = |lane: usize, (index, weight): (u32, f64)| {
            let place = u64::from(index) * stride;
            let [value, slope] = self.0[(place >> 32) as usize];
            values[lane] += weight * value;
            slopes[lane] += weight * slope * f64::from(place as u32);
        };
        let (pairs, rest) = terms.as_chunks();
        for &[first, second] in pairs {
            add(0, first);
            add(1, second);
        }
        rest.iter().for_each(|&last| add(0, last));
        values[0] + values[1] + (slopes[0] + slopes[1]) / 2f64.powi(32)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_table_holds_the_function() {
        for (step, [value, _]) in super::Bessel::new(200.0).0.iter().enumerate() {
            assert!((value - libm::j0(step as f64 / 64.0)).abs() < 1e-10, "{step}");
        }
    }
}
