//! Surfaces that need more than a cut: smooth ones, walls, and those in uneven light.

use bluetile::files::{Channels, Image};

use super::pictures::{Plane, gravel, gray_gravel, image, load, render, save, white};
use crate::common::Scratch;

/// A sum of long waves, at 16 bits.
fn hills(seed: u64) -> Image {
    let wave = |x: usize, y: usize, wave: usize| {
        let [across, down, phase] = [0, 1, 2].map(|part| white(wave, part, seed) - 0.5);
        (0.3 * (across * x as f64 + down * y as f64) + 7.0 * phase).sin()
    };
    image([200; 2], Channels::Gray, 16, |x, y, _| {
        32768.0 + 3000.0 * (0..10).map(|i| wave(x, y, i)).sum::<f64>()
    })
}

fn largest_step(plane: &Plane) -> f64 {
    let across = |plane: &Plane| {
        let pairs = plane.levels.chunks(plane.width).flat_map(|row| row.windows(2));
        pairs.map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max)
    };
    across(plane).max(across(&plane.transposed()))
}

#[test]
fn a_feather_leaves_no_step_in_the_photograph_or_in_a_companion_map() {
    let scratch = Scratch::new();
    save(&scratch, "color.png", &hills(1));
    save(&scratch, "height.png", &hills(2));
    for flags in ["--colors 2 --tile 64", "--colors 3 --tile 65 --exclude 0,2"] {
        scratch.ok(&format!(
            "texture build color.png --map height=height.png --feather 8 {flags} -o t --force"
        ));
        for map in ["color", "height"] {
            let source = largest_step(&Plane::of(&load(scratch.path(&format!("{map}.png"))), 0));
            let atlas = Plane::of(&load(scratch.path(&format!("t/{map}.png"))), 0);
            // A packed atlas has every border between tiles, and a padded tile goes on past its own.
            let part = if flags.contains("exclude") { atlas.crop([83, 0], [83; 2]) } else { atlas };
            assert!(
                largest_step(&part) <= 2.0 * source,
                "{map}, {flags}: {} for {source}",
                largest_step(&part)
            );
        }
    }
}

/// The height of a course, and for each course in turn its bricks' lengths and its offset.
type Bond = (f64, &'static [(&'static [f64], f64)]);

/// Light joints two pixels wide, between noisy bricks of many tones.
fn wall((course, rows): Bond) -> Image {
    let level = |x: f64, y: f64| {
        let row = (y / course) as usize;
        let (lengths, offset) = rows[row % rows.len()];
        let period: f64 = lengths.iter().sum();
        let (mut within, mut brick) = ((x + offset) % period, 2 * ((x + offset) / period) as usize);
        if within >= lengths[0] {
            (within, brick) = (within - lengths[0], brick + 1);
        }
        if within < 2.0 || y % course < 2.0 { 220.0 } else { 50.0 + 50.0 * white(brick, row, 1) }
    };
    image([220, 200], Channels::Gray, 8, |x, y, _| {
        let part =
            |i: u32| level(x as f64 + f64::from(i % 3) / 3.0, y as f64 + f64::from(i / 3) / 3.0);
        (0..9).map(part).sum::<f64>() / 9.0 + 16.0 * white(x, y, 2)
    })
}

#[test]
fn walls_of_any_period_and_bond_stay_in_step() {
    let running: Bond = (12.3, &[(&[35.4], 0.0), (&[35.4], 17.7)]);
    let stack: Bond = (27.6, &[(&[19.7], 0.0)]);
    let flemish: Bond = (10.4, &[(&[25.0, 12.5], 0.0), (&[25.0, 12.5], 18.75)]);
    let raking: Bond = (9.1, &[(&[28.5], 0.0), (&[28.5], 9.5), (&[28.5], 19.0)]);
    let scratch = Scratch::new();
    for (bond, period) in [
        (running, "35.4x24.6"),
        (stack, "19.7x27.6"),
        (flemish, "37.5x20.8"),
        (raking, "28.5x27.3"),
    ] {
        save(&scratch, "wall.png", &wall(bond));
        // The share of the joints, in the worst of the tiles, that is not where the first has joints.
        let out_of_step = |flags: &str, note: &str| {
            let run = scratch
                .run(&format!("texture build wall.png --colors 2 --tile 64 -o t --force {flags}"));
            assert!(run.stderr.contains(period) && run.stderr.contains(note), "{}", run.stderr);
            let result = Plane::of(&render(&scratch, "t --size 320x320"), 0);
            let first = result.crop([0; 2], [64; 2]);
            let strays = |tile: usize| {
                let other = result.crop([tile % 5 * 64, tile / 5 * 64], [64; 2]);
                let joints =
                    other.levels.iter().zip(&first.levels).filter(|(level, _)| **level > 190.0);
                joints.clone().filter(|(_, first)| **first < 120.0).count() as f64
                    / joints.count() as f64
            };
            (1..25).map(strays).fold(0.0, f64::max)
        };
        let (aligned, plain) =
            (out_of_step("--align", "a tile now"), out_of_step("", "give --align"));
        assert!(aligned < 0.03 && plain > 0.1, "{period}: {aligned} against {plain}");
    }
}

#[test]
fn staggered_planks_have_one_period_and_gravel_has_none() {
    let scratch = Scratch::new();
    let plank = |x: usize, y: usize, _| {
        let along = x + (70.0 * white(0, y / 13, 0)) as usize;
        if y % 13 < 2 || along % 70 < 2 {
            20.0
        } else {
            120.0 + 40.0 * white(along / 70, y / 13, 1)
        }
    };
    save(&scratch, "floor.png", &image([200; 2], Channels::Gray, 8, plank));
    save(&scratch, "gravel.png", &gray_gravel(200, 0));
    let notes = |flags: &str| {
        scratch.run(&format!("texture build {flags} --colors 2 --tile 32 -o t --force")).stderr
    };
    assert!(notes("floor.png --align").contains("repeats down with a period of 13.0 pixels"));
    assert!(notes("gravel.png --align").contains("has no period"));
    assert_eq!(notes("gravel.png"), "");
}

#[test]
fn flattening_takes_out_a_vignette_and_leaves_the_grain_and_the_other_maps() {
    let scratch = Scratch::new();
    let lit = |x: usize, y: usize, _| {
        let [u, v] = [x, y].map(|at| at as f64 / 96.0 - 1.0);
        (80.0 + 100.0 * gravel(x, y, 0)) * (1.0 - 0.3 * (u * u + v * v)) * (1.0 + 0.3 * u)
    };
    save(&scratch, "lit.png", &image([192; 2], Channels::Gray, 8, lit));
    save(
        &scratch,
        "step.png",
        &image([192; 2], Channels::Gray, 8, |x, _, _| (x / 96 * 200) as f64),
    );
    let [plain, flat] = ["", "--flatten"].map(|flag| {
        scratch.ok(&format!(
            "texture build lit.png --map step=step.png --colors 2 --tile 48 -o t --force {flag}"
        ));
        Plane::of(&load(scratch.path("t/color.png")), 0)
    });
    let blotches = |plane: &Plane| plane.shrunk(24).contrast() / plane.mean();
    let grain = Plane::from_fn([192; 2], |x, y| 80.0 + 100.0 * gravel(x, y, 0));
    let [own, left, before] = [&grain, &flat, &plain].map(blotches);
    assert!(left < 1.25 * own && before > 2.0 * own, "{own}, {left}, {before}");
    assert!((flat.contrast() / flat.mean() / (grain.contrast() / grain.mean()) - 1.0).abs() < 0.1);
    assert!(
        Plane::of(&load(scratch.path("t/step.png")), 0)
            .levels
            .iter()
            .all(|level| level % 200.0 == 0.0)
    );
}

#[test]
fn the_steps_of_a_gradient_are_no_period() {
    let scratch = Scratch::new();
    let sky = image([256; 2], Channels::Gray, 8, |x, y, _| 60.0 + x as f64 / 5.1 + y as f64 / 7.3);
    save(&scratch, "sky.png", &sky);
    let run = scratch.run("texture build sky.png --colors 2 --tile 32 -o t");
    assert!(run.status == 0 && !run.stderr.contains("period"), "{}", run.stderr);
}
