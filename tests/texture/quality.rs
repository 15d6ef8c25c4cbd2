//! What a finished texture looks like, beside its source.

use bluetile::files::{Channels, Image};

use super::pictures::{Plane, gray_gravel, image, load, render, save, white};
use crate::common::{Scratch, reference_data};

/// Builds three colours and renders 32 × 32 tiles.
fn synthesize(source: &Image, tile: usize) -> Plane {
    let scratch = Scratch::new();
    save(&scratch, "source.png", source);
    scratch.ok(&format!("texture build source.png --colors 3 --tile {tile} -o t"));
    Plane::of(&render(&scratch, &format!("t --size {0}x{0}", 32 * tile)), 0)
}

fn check(name: &str, source: &Image, tile: usize) {
    let (result, source) = (synthesize(source, tile), Plane::of(source, 0));
    let (mean, contrast) = (result.mean() / source.mean(), result.contrast() / source.contrast());
    let both_ways = [result.transposed(), result];
    let steps = both_ways.each_ref().map(|plane| plane.border_step(tile));
    // A texture that repeats has a correlation of 1 at its period, and bare corner patches 1/3.
    let repeats = both_ways.iter().flat_map(|plane| {
        let variance = plane.covariance(0);
        (1..=6).map(move |tiles| plane.covariance(tiles * tile) / variance)
    });
    let repeat = repeats.fold(0.0, f64::max);
    let figures = format!(
        "{name}: steps {steps:.2?}, mean {mean:.3}, contrast {contrast:.3}, correlation {repeat:.2}"
    );
    println!("{figures}");
    assert!(steps.iter().all(|step| (step - 1.0).abs() < 0.15), "{figures}");
    assert!((mean - 1.0).abs() < 0.1 && (contrast - 1.0).abs() < 0.1, "{figures}");
    assert!(repeat < 0.2, "{figures}");
}

#[test]
fn noise_keeps_its_look_and_shows_no_borders_and_no_period() {
    check("noise", &gray_gravel(256, 1), 64);
}

#[test]
fn photographs_keep_their_look_and_show_no_borders_and_no_period() {
    for name in ["images/grass.png", "images/brick.png"] {
        let Some(path) = reference_data(name) else { return };
        check(name, &load(path), 128);
    }
}

#[test]
fn a_pattern_whose_period_divides_the_tile_stays_in_step() {
    let is_mortar = |x: usize, y: usize| y % 16 < 3 || (x + y / 16 * 16) % 32 < 3;
    let wall = |x, y, _| 30.0 * white(x, y, 0) + if is_mortar(x, y) { 200.0 } else { 60.0 };
    let result = synthesize(&image([256; 2], Channels::Gray, 8, wall), 64);
    let mortar = Plane::from_fn([1024; 2], |x, y| f64::from(result.at(x, y) > 150.0));
    for plane in [mortar.transposed(), mortar] {
        let correlation = plane.covariance(32) / plane.covariance(0);
        assert!(correlation > 0.97, "{correlation}");
    }
}

#[test]
fn corner_patches_avoid_what_is_unusual() {
    let plain = Plane::of(&gray_gravel(192, 2), 0);
    // White spots, so placed that most patches hold one.
    let spotted = |x, y, _| if x % 64 < 10 && y % 64 < 10 { 255.0 } else { plain.at(x, y) / 2.0 };
    let result = synthesize(&image([192; 2], Channels::Gray, 8, spotted), 48);
    for (x, y) in (1..16 * 15).map(|i| (1 + i % 15, 1 + i / 16)) {
        let round_corner = result.crop([48 * x - 8, 48 * y - 8], [16; 2]);
        assert!(!round_corner.levels.contains(&255.0), "at corner {x}, {y}");
    }
}
