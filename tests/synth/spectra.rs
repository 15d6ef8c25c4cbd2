//! Synthesis from spectra, checked by the direct Fourier sum.

use std::f64::consts::TAU;

use super::pattern::{draw, relative_rms};
use crate::common::{Scratch, parse_points};

/// The power of points in the unit square on half the plane, by cycles per mean spacing.
struct Powers(Vec<([f64; 2], f64)>);

impl Powers {
    fn new(points: &[[f64; 2]], extent: f64) -> Self {
        let root = (points.len() as f64).sqrt();
        let highest = (extent * root) as i32;
        let waves = |axis: usize, frequency: i32| -> Vec<(f64, f64)> {
            points.iter().map(|p| (TAU * f64::from(frequency) * p[axis]).sin_cos()).collect()
        };
        let rows: Vec<_> = (-highest..=highest).map(|y| (y, waves(1, y))).collect();
        let mut powers = Vec::new();
        for x in 0..=highest {
            let column = waves(0, x);
            for (y, row) in rows.iter().filter(|(y, _)| x > 0 || *y > 0) {
                let (sin, cos) = column.iter().zip(row).fold((0.0, 0.0), |sum, (a, b)| {
                    (sum.0 + a.0 * b.1 + a.1 * b.0, sum.1 + a.1 * b.1 - a.0 * b.0)
                });
                let frequency = [x, *y].map(|part| f64::from(part) / root);
                powers.push((frequency, (sin * sin + cos * cos) / (root * root)));
            }
        }
        Self(powers)
    }

    /// The mean of `value(magnitude, power)` over the frequencies that are `inside`.
    fn mean_of(&self, inside: impl Fn(f64, f64) -> bool, value: impl Fn(f64, f64) -> f64) -> f64 {
        let chosen = self.0.iter().filter(|([x, y], _)| inside(*x, *y));
        let values: Vec<f64> = chosen.map(|([x, y], power)| value(x.hypot(*y), *power)).collect();
        values.iter().sum::<f64>() / values.len() as f64
    }

    fn mean(&self, inside: impl Fn(f64, f64) -> bool) -> f64 {
        self.mean_of(inside, |_, power| power)
    }

    fn band(&self, from: f64, to: f64) -> f64 {
        self.mean(|x, y| x.hypot(y) > from && x.hypot(y) <= to)
    }

    /// The relative error over rings 0.1 wide, up to 1.2.
    fn error(&self, target: impl Fn(f64) -> f64) -> f64 {
        let ring = |ring: u32| move |x: f64, y: f64| (10.0 * x.hypot(y)) as u32 == ring;
        let found: Vec<f64> = (0..12).map(|i| self.mean(ring(i))).collect();
        let wanted: Vec<f64> = (0..12).map(|i| self.mean_of(ring(i), |f, _| target(f))).collect();
        relative_rms(&found, &wanted)
    }
}

fn bell(at: f64, centre: f64, width: f64) -> f64 {
    (-0.5 * ((at - centre) / width).powi(2)).exp()
}

fn check_step(flags: &str) {
    let powers =
        Powers::new(&Scratch::new().points(&format!("synth --spectrum step {flags}")), 1.5);
    assert!(powers.band(0.0, 0.5) <= 0.013, "{}", powers.band(0.0, 0.5));
    for [from, to] in [[0.6, 0.8], [0.8, 1.1], [1.1, 1.5]] {
        assert!((powers.band(from, to) - 1.0).abs() < 0.05, "{from}: {}", powers.band(from, to));
    }
}

#[test]
fn step_is_empty_below_and_flat_above() {
    check_step("-n 4096");
}

#[test]
fn step_is_as_good_on_a_gpu() {
    if bluetile::backend::gpu_for_test("the step spectrum") {
        check_step("-n 1024 --backend gpu");
    }
}

#[test]
fn the_colours_and_a_typed_curve_are_matched() {
    let scratch = Scratch::new();
    scratch.write("ramp.txt", "0 0\n0.2 0\n0.7 1.5\n1 1\n");
    let band = |f: f64, centre: f64, width: f64, peak: f64| {
        let height = bell(f, centre, width);
        if f < centre { peak * height } else { 1.0 + (peak - 1.0) * height }
    };
    let targets: [(&str, &dyn Fn(f64) -> f64); 6] = [
        ("blue", &|f| band(f, 0.87, 0.1, 1.7)),
        ("green", &|f| band(f, 0.4, 0.07, 4.0)),
        ("Green:frequency=0.3,peak=8", &|f| band(f, 0.3, 0.07, 8.0)),
        ("pink", &|f| 1.0 + 5.0 * bell(f, 0.0, 0.2)),
        ("magenta", &|f| (1.0 + 3.0 * bell(f, 0.0, 0.12)) * (1.0 - bell(f, 0.45, 0.12))),
        ("ramp.txt", &|f| (3.0 * (f - 0.2)).min((1.5 - (f - 0.7) / 0.6).max(1.0)).max(0.0)),
    ];
    for (name, target) in targets {
        let run = scratch.run(&format!("synth --spectrum {name} -n 3000"));
        assert!(!run.stderr.contains("warning"), "{name}: {}", run.stderr);
        let error = Powers::new(&parse_points(&run.stdout), 1.2).error(target);
        assert!(error < 0.05, "{name}: {error}");
    }
}

#[test]
fn an_image_gives_an_anisotropic_spectrum() {
    let scratch = Scratch::new();
    // An empty ellipse along the rising diagonal, in a picture that spans frequencies -2 to 2.
    let ellipse = |x: f64, y: f64| ((x + y) / 1.1).hypot((x - y) / 0.45);
    draw(&scratch, "ellipse.png", |x, y| {
        90.0 * f64::from(ellipse(4.0 * x - 2.0, 4.0 * y - 2.0) > 1.0)
    });
    let powers = Powers::new(&scratch.points("synth --spectrum ellipse.png -n 2000"), 1.2);
    assert!(powers.mean(|x, y| ellipse(x, y) < 0.8) < 0.02);
    let mirrored = powers.mean(|x, y| ellipse(x, y) > 1.2 && ellipse(x, -y) < 1.0);
    assert!((mirrored - 1.0).abs() < 0.1, "{mirrored}");
    assert!((powers.mean(|x, y| ellipse(x, y) > 1.2) - 1.0).abs() < 0.05);
}

#[test]
fn an_impossible_spectrum_gets_a_warning_and_the_nearest_points() {
    let run = Scratch::new().run("synth --spectrum step:cutoff=0.8");
    assert!(run.status == 0 && run.stderr.contains("no point set has this"), "{}", run.stderr);
    assert!(Powers::new(&parse_points(&run.stdout), 0.8).band(0.0, 0.7) < 0.05);
}

#[test]
fn starting_points_keep_their_order_even_on_a_lattice() {
    let scratch = Scratch::new();
    let lattice: Vec<[f64; 2]> =
        (0..900).map(|i| [i % 30, i / 30].map(|k| f64::from(k) / 30.0)).collect();
    scratch
        .write("lattice.dat", String::from_iter(lattice.iter().map(|[x, y]| format!("{x} {y}\n"))));
    let points = scratch.points("synth --spectrum step --start lattice.dat");
    let apart = |a: f64, b: f64| (a - b).abs().min(1.0 - (a - b).abs());
    let near = |(a, b): (&[f64; 2], &[f64; 2])| apart(a[0], b[0]).hypot(apart(a[1], b[1])) < 0.15;
    assert!(points.len() == 900 && points.iter().zip(&lattice).all(near));
    assert!((Powers::new(&points, 1.2).band(0.6, 1.2) - 1.0).abs() < 0.05);
}
