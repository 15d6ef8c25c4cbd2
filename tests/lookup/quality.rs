//! What the built-in tables promise.

use std::f64::consts::TAU;

use bluetile::analyze::Periodogram;
use bluetile::bluetile_core::TableKind;
use bluetile::sample::Profile;
use bluetile::synth::Spectrum;
use bluetile::{PointSet, Window};

use super::{assert_spaced, points};
use crate::common::Scratch;

#[test]
fn progressive_art_is_even_at_and_between_its_rounds() {
    let table = Profile::Blue.table(TableKind::Art).unwrap();
    assert_spaced(&points(&table, 65_536, 0), [0.70, 0.85]);
    for seed in 0..4 {
        assert_spaced(&points(&table, 4096, seed), [0.70, 0.85]);
        for count in [1024, 10_000, 16_384] {
            assert_spaced(&points(&table, count, seed), [0.40, 0.74]);
        }
    }
}

#[test]
fn art_points_are_a_prefix_of_twice_as_many_in_any_window() {
    let scratch = Scratch::new();
    for (count, window) in [(1, "1x1"), (1000, "1x1"), (30_000, "16x9"), (777, "1x50")] {
        let run =
            |count| scratch.points(&format!("sample --method art -n {count} --size {window}"));
        let (fewer, more) = (run(count), run(2 * count));
        assert_eq!((fewer.len(), more.len()), (count, 2 * count));
        assert!(fewer == more[..count], "{count} in {window}");
    }
}

#[test]
fn post_optimised_art_is_even_at_every_density() {
    let table = Profile::Adaptive.table(TableKind::Art).unwrap();
    for step in 0..60 {
        let count = 500.0 * 1.06f64.powi(step);
        assert_spaced(&points(&table, count as u64, step as u64), [0.0, 0.82]);
    }
}

#[test]
fn the_aa_pattern_is_even_and_has_little_low_frequency_power() {
    for seed in 0..3 {
        let points = points(&Profile::Blue.table(TableKind::Aa).unwrap(), 16_384, seed);
        assert_spaced(&points, [0.86, 0.885]);
        assert!(Periodogram::new(&points, 0.6).unwrap().low_band_power().unwrap() <= 4e-3);
    }
}

#[test]
fn every_layout_and_every_rank_of_the_built_in_tiles_is_spread() {
    let scratch = Scratch::new();
    let mut sets = Vec::new();
    for tiling in ["hash", "permutation", "halton", "compact"] {
        let xy = scratch.points(&format!("sample --method tiles --tiling {tiling} -n 16384"));
        assert!(!sets.contains(&xy));
        assert_spaced(&PointSet::new(Window::UNIT, xy.clone()).unwrap(), [0.87, 0.88]);
        sets.push(xy);
    }
    for rank in [2, 8, 16, 32] {
        let thinned = sets[0].chunks(64).flat_map(|tile| &tile[..rank]).copied().collect();
        assert_spaced(&PointSet::new(Window::UNIT, thinned).unwrap(), [0.40, 0.70]);
    }
}

/// Checks the mean power of rings 0.1 wide, from 0.1 to 1.2 cycles per spacing.
pub(super) fn assert_matches(points: &PointSet, target: &Spectrum, tolerance: f64) {
    let (periodogram, side) =
        (Periodogram::new(points, 1.3).unwrap(), (points.len() as f64).sqrt());
    for ring in 1..12 {
        let (mut found, mut wanted) = (0.0, 0.0);
        for step in 0..4000 {
            let radius = side * 0.1 * (f64::from(ring) + f64::from(step) / 4000.0);
            let (sin, cos) = (TAU * 0.618_034 * f64::from(step)).sin_cos();
            let wave = [cos, sin].map(|part| (part * radius).round());
            found += periodogram.power(wave.map(|c| c as _)).unwrap() / 4000.0;
            wanted += target.power(wave.map(|c| c / side)) / 4000.0;
        }
        assert!(
            (found - wanted).abs() < 0.02 + tolerance * wanted,
            "ring {ring}: {found}, {wanted}"
        );
    }
}

#[test]
fn the_coloured_profiles_have_their_spectra() {
    for (profile, target) in [
        (Profile::Step, Spectrum::STEP),
        (Profile::Green, Spectrum::GREEN),
        (Profile::Pink, Spectrum::PINK),
        (Profile::PinkLarge, Spectrum::PINK),
    ] {
        let table = profile.table(profile.usual_kind()).unwrap();
        assert_matches(&points(&table, 16_384, 0), &target, 0.12);
    }
}
