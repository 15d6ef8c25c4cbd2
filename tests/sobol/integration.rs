//! When Sobol samples integrate better than LDBN, and when worse.

use std::f64::consts::PI;

use bluetile::sample::{Method, Sample};
use bluetile::{Amount, Window};

use crate::common::Scratch;

/// The root mean square error over the seeds, on a disk, on a bell that vanishes at the edges of
/// the square, and on a smooth slope that does not.
fn errors(method: Method<'_>, count: u64) -> [f64; 3] {
    const SEEDS: u64 = 100;
    let exact =
        [PI * 0.16, PI / 32.0 * libm::erf(8f64.sqrt()).powi(2), PI / 4.0 * libm::erf(1.0).powi(2)];
    let mut squares = [0.0; 3];
    for seed in 0..SEEDS {
        let sample = Sample::new(method, Window::UNIT, Amount::Count(count), seed).unwrap();
        let sums = sample.points().fold([0.0; 3], |[disk, bell, slope], [x, y]| {
            let squared = (x - 0.5) * (x - 0.5) + (y - 0.5) * (y - 0.5);
            [
                disk + f64::from(squared < 0.16),
                bell + (-32.0 * squared).exp(),
                slope + (-x * x - y * y).exp(),
            ]
        });
        (0..3).for_each(|i| squares[i] += (sums[i] / count as f64 - exact[i]).powi(2));
    }
    squares.map(|sum| (sum / SEEDS as f64).sqrt())
}

#[test]
fn sobol_wins_on_a_smooth_integrand_and_ldbn_on_an_edge() {
    for count in [256, 1024, 4096, 16_384] {
        let [ldbn, sobol] = [Method::default(), Method::Sobol].map(|method| errors(method, count));
        let cells = [0, 1, 2].map(|i| format!("{:.1e} | {:.1e}", ldbn[i], sobol[i]));
        println!("| {count} | {} |", cells.join(" | "));
        assert!(ldbn[0] < sobol[0]);
        assert_eq!(ldbn[1] < sobol[1], count <= 1024);
        assert!(ldbn[2] > 5.0 * sobol[2]);
    }
}

#[test]
fn analyze_has_sobol_among_its_baselines() {
    let scratch = Scratch::new();
    scratch.ok("sample --method sobol -n 1024 -o a.csv");
    let json = scratch.ok("analyze a.csv --torus --integration --json");
    let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
    for curves in [0, 1].map(|integrand| &json["integration_error"][integrand]) {
        assert_eq!(curves["sobol"], curves["points"]);
        assert!(curves["sobol"][6].as_f64().unwrap() < 0.4 * curves["white"][6].as_f64().unwrap());
    }
}
