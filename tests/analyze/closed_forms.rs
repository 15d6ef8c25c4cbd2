//! Lattices and white noise, whose measures are known.

use std::f64::consts::PI;

use bluetile::analyze::{Analysis, Convergence, Curve, Integrand, Periodogram, zone_plate};
use bluetile::files::Samples;
use bluetile::sample::Method;
use bluetile::{Boundary, DensityMap, PointSet, Silent, Window};

use super::{BOUNDARIES, assert_near, grid, options, plot, sample, white};

/// The mean of a curve over a range of its natural unit.
fn mean(curve: &Curve, from: f64, to: f64) -> f64 {
    let within = || curve.natural().filter(|[x, _]| (from..=to).contains(x));
    within().map(|[_, value]| value).sum::<f64>() / within().count() as f64
}

#[test]
fn the_hexagonal_lattice_is_perfect() {
    let rise = 0.75f64.sqrt();
    let place =
        |i: u32| [f64::from(i % 26) + 0.5 * f64::from(i / 26 % 2), f64::from(i / 26) * rise];
    let window = Window::new([0.0; 2], [26.0, 30.0 * rise]).unwrap();
    let lattice = [PointSet::new(window, (0..780).map(place).collect()).unwrap()];
    let found = Analysis::new(&lattice, &options(Boundary::Torus), &Silent).unwrap();
    assert_near(found.spatial.min_distance, 1.0, 1e-12);
    assert_near(found.spatial.mean_distance, 1.0, 1e-12);
    assert_near(found.spatial.coverage_radius, 1.0 / 3f64.sqrt(), 1e-12);
    assert_near(found.spatial.bond_order, 1.0, 1e-12);
    assert_near(found.spatial.voronoi_area_deviation, 0.0, 1e-12);
    assert_near(found.mean_irregularity(), 0.0, 1e-4);
    assert_near(found.low_band_power(), 0.0, 1e-18);
    // The first peaks are at √(2/√3) cycles per mean spacing, and the window blurs them.
    assert_near(found.aliasing.unwrap().effective_nyquist(), 1.0, 0.075);
    let (k, per_neighbour) = (found.ripley_k.unwrap(), window.area() / 779.0);
    for (radius, neighbours) in [(0.95, 0.0), (1.0, 6.0), (1.7, 6.0), (1.75, 12.0), (2.0, 18.0)] {
        assert_near(k.at_natural(radius), neighbours * per_neighbour, 1e-9);
    }
    let bounded = Analysis::new(&lattice, &options(Boundary::Bounded), &Silent).unwrap();
    assert_near(bounded.spatial.bond_order, 1.0, 1e-12);
    assert_near(bounded.mean_irregularity(), 0.0, 1e-4);
}

#[test]
fn the_square_grid_has_its_known_measures() {
    for boundary in BOUNDARIES {
        let found = Analysis::new(&[grid(20)], &options(boundary), &Silent).unwrap();
        let side = 0.75f64.powf(0.25);
        assert_near(found.spatial.min_distance, side, 1e-12);
        assert_near(found.spatial.coverage_radius, side * 0.5f64.sqrt(), 1e-12);
        assert_near(found.spatial.ccvt_energy, 0.0, 1e-20);
        assert_near(found.star_discrepancy, 1.0 / 20.0 - 1.0 / 1600.0, 1e-14);
        let spectrum = found.periodogram.unwrap();
        assert_near(spectrum.power([20, -40]), 400.0, 1e-6);
        assert_near(spectrum.power([20, 1]), 0.0, 1e-16);
        assert!(mean(&spectrum.anisotropy(), 0.0, 4.0) > 10.0);
    }
}

#[test]
fn white_noise_has_the_measures_of_a_poisson_process() {
    let sets: Vec<_> = (0..10).map(|seed| white(plot(), 2000, seed)).collect();
    for boundary in BOUNDARIES {
        let found = Analysis::new(&sets, &options(boundary), &Silent).unwrap();
        assert_near(found.spatial.mean_distance, 0.5 * 0.75f64.powf(0.25), 0.008);
        assert_near(found.spatial.bond_order, 0.365, 0.005);
        // Gilbert (1962) gives the variance of the area of a cell.
        assert_near(found.spatial.ccvt_energy, 0.280, 0.02);
        assert_near(found.low_band_power(), 1.0, 0.04);
        assert_near(found.mean_irregularity(), 1.0, 0.04);
        assert_near(found.aliasing.unwrap().effective_nyquist(), 0.0, 0.0);
        let k = found.ripley_k.unwrap();
        assert_near(k.at_natural(5.0) / (PI * (5.0 * k.unit).powi(2)), 1.0, 0.01);
        assert_near(mean(&found.pcf.unwrap().all, 0.5, 5.0), 1.0, 0.01);
        assert_near(mean(&found.radial_distribution.unwrap(), 0.5, 5.0), 1.0, 0.01);
        let offsets = found.differential.unwrap().values;
        assert_near(offsets.iter().sum::<f64>() / offsets.len() as f64, 1.0, 0.01);
        let spectrum = found.periodogram.unwrap();
        assert_near(mean(&spectrum.radial_power(), 0.5, 4.0), 1.0, 0.01);
        assert_near(mean(&spectrum.anisotropy(), 0.5, 4.0), -10.0, 0.15);
    }
}

#[test]
fn a_jittered_grid_has_its_known_spectrum() {
    let periodograms = (0..40)
        .map(|seed| Periodogram::new(&sample(Method::Jitter, Window::UNIT, 1024, seed), 0.9));
    let spectrum =
        periodograms.map(Result::unwrap).reduce(|a, b| a.mean_with(&b).unwrap()).unwrap();
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    for [frequency, power] in spectrum.radial_power().natural().skip(7) {
        let at = |step: u32| f64::from(step).sin_cos();
        let expected =
            (0..44).map(at).map(|(s, c)| 1.0 - (sinc(frequency * s) * sinc(frequency * c)).powi(2));
        assert_near(power / (expected.sum::<f64>() / 44.0), 1.0, 0.1);
    }
}

#[test]
fn integration_errors_fall_at_the_known_rates() {
    let points = sample(Method::default(), Window::UNIT, 4096, 0);
    let error = |integrand| Convergence::new(&points, &integrand, 0, &Silent).unwrap();
    let slope = |errors: &[f64]| (errors[7] / errors[1]).log2() / 6.0;
    let (disk, gaussian) = (error(Integrand::Disk), error(Integrand::Gaussian));
    assert_eq!(disk.counts[..3], [16, 32, 64]);
    // The count in a disk is a Poisson variable.
    assert_near(disk.white[1] / (PI * 0.16 / 32.0).sqrt(), 1.0, 0.15);
    assert_near(slope(&disk.jitter), -0.75, 0.07);
    assert_near(slope(&gaussian.jitter), -1.0, 0.1);
    assert!(disk.points[7] < 0.25 * disk.white[7] && disk.halton[7] < 0.25 * disk.white[7]);
    let checker =
        error(Integrand::Image(DensityMap::new([2, 2], vec![0.0, 1.0, 1.0, 0.0]).unwrap()));
    assert_near(checker.white[1] / (0.25f64 / 32.0).sqrt(), 1.0, 0.15);
    assert_near(slope(&checker.jitter), -0.75, 0.1);
}

#[test]
fn a_grid_shows_false_rings_in_the_zone_plate_and_blue_noise_does_not() {
    // The mean of the corner where the frequency is one cycle per pixel along x, and 0 along y.
    let corner = |points: &PointSet| {
        let image = zone_plate(points).unwrap();
        let Samples::Eight(gray) = image.samples() else { panic!("not 8 bits") };
        assert!(gray[511 * 512] > 250, "the centre of the rings is white");
        (506..512).flat_map(|y| (506..512).map(move |x| f64::from(gray[y * 512 + x]))).sum::<f64>()
            / 36.0
    };
    // There a grid samples every crest at the same phase: a trough, at its half-pixel offset.
    assert!(corner(&grid(64)) < 20.0);
    assert_near(corner(&sample(Method::default(), Window::UNIT, 4096, 0)), 128.0, 45.0);
}
