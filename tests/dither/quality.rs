//! The built-in masks against void and cluster. With `--nocapture` these print the manual's figures.

use bluetile::bluetile_core::mask::{Mask, MaskTable};
use bluetile::files::Samples;

use super::measures::{SIDE, Thresholds};
use super::{bytes, read};
use crate::common::reference_data;

const SIGMAS: [f32; 3] = [1.0, 2.0, 4.0];

/// The errors of Peters's void-and-cluster mask of 128², and how sparse it and that of 64² are.
const PEER_ERRORS: [f64; 3] = [0.0445, 0.0088, 0.0034];
const PEER_SPARSE: [f64; 2] = [0.754, 0.738];

/// The error at σ = 2 over all 256 greys, which shows whether the usual 32 were favoured.
fn error_of_all_greys(window: &Thresholds) -> f64 {
    let square = |first| window.errors(2.0, first).root_mean(|_| true).powi(2);
    ((0..8).map(square).sum::<f64>() / 8.0).sqrt()
}

#[test]
fn the_measures_give_the_known_figures_of_void_and_cluster() {
    for (side, known_sparse) in [128, 64].into_iter().zip(PEER_SPARSE) {
        let Some(path) = reference_data(&format!("masks/void-and-cluster-{side}.png")) else {
            return;
        };
        let peer = read(&std::fs::read(path).unwrap());
        let tile: Vec<u8> = match peer.samples() {
            Samples::Sixteen(samples) => samples.iter().map(|sample| (sample >> 8) as u8).collect(),
            _ => bytes(&peer),
        };
        let step = peer.channels().count();
        let threshold = |i: usize| tile[(i / SIDE % side * side + i % side) * step];
        let window = Thresholds((0..SIDE * SIDE).map(threshold).collect());
        let errors = SIGMAS.map(|sigma| window.errors(sigma, 4).root_mean(|_| true));
        let (all, sparse, checkered) =
            (error_of_all_greys(&window), window.sparse(), window.checkered());
        println!(
            "{side}²: {errors:.5?}, all greys {all:.5}, sparse {sparse:.3}, checkered {checkered:.4}"
        );
        assert!(
            errors
                .iter()
                .zip(PEER_ERRORS)
                .all(|(found, known)| (found / known - 1.0).abs() < 0.012)
        );
        assert!((sparse - known_sparse).abs() < 0.002);
        assert_eq!(window.repeat(side), 1.0);
    }
}

#[test]
fn built_in_masks_beat_void_and_cluster_and_hide_their_tiles() {
    for (table, peer_sparse) in [MaskTable::BLUE, MaskTable::SMALL].into_iter().zip(PEER_SPARSE) {
        // With seed 0 the tiles start at multiples of their side.
        for (seed, offset) in [(0, [-1024, 4096]), (77, [1_000_000_007, -333])] {
            let (window, side) =
                (Thresholds::of(Mask::new(table, seed), offset), table.side() as usize);
            let (sparse, repeat, checkered) =
                (window.sparse(), window.repeat(side), window.checkered());
            println!(
                "{table:?}, seed {seed}: sparse {sparse:.3}, repeat {repeat:.2}, checkered {checkered:.4}"
            );
            assert!(sparse > peer_sparse && repeat <= 0.2 && checkered < 0.003);
            for (sigma, peer) in SIGMAS.into_iter().zip(PEER_ERRORS) {
                let errors = window.errors(sigma, 4);
                println!("  σ = {sigma}: error {:.5}", errors.root_mean(|_| true));
                assert!(errors.root_mean(|_| true) < peer);
                for width in [1, 2, 4].into_iter().filter(|_| seed == 0) {
                    let on_border =
                        |at: [usize; 2]| at.iter().any(|c| (c + width) % side < 2 * width);
                    let ratio = errors.root_mean(on_border) / errors.root_mean(|at| !on_border(at));
                    println!("    {ratio:.3} times as much within {width} of a border");
                    assert!((0.95..=1.05).contains(&ratio));
                }
            }
            if seed == 0 {
                let all = error_of_all_greys(&window);
                println!("  σ = 2, all greys: error {all:.5}");
                assert!(all < 1.01 * PEER_ERRORS[1]);
            }
        }
    }
}

#[test]
fn every_grey_keeps_its_mean_in_any_window() {
    for (table, seed) in [MaskTable::BLUE, MaskTable::SMALL].into_iter().cycle().zip(0..40) {
        let window = Thresholds::of(Mask::new(table, seed), [seed as i32 * -7919, 13]);
        let mut counts = [0.0; 256];
        window.0.iter().for_each(|&threshold| counts[usize::from(threshold)] += 1.0);
        for value in 0..=255 {
            let grey = f64::from(value) / 255.0;
            let on = (0..).zip(counts).filter(|&(t, _)| grey > (f64::from(t) + 0.5) / 256.0);
            let mean = on.map(|(_, count)| count).sum::<f64>() / (SIDE * SIDE) as f64;
            assert!((mean - grey).abs() < 0.75 / 255.0, "{table:?}, seed {seed}, {value}: {mean}");
        }
    }
}
