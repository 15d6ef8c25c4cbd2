//! Gives each dot of one stipple a pen, so that each pen's dots follow its own density and are well
//! spread among themselves. Being one stipple, the pens' dots keep clear of each other.
//!
//! Error diffusion along a Hilbert curve gets the numbers right. Neighbours then swap pens wherever
//! that brings the blurred layers nearer to their densities, as in direct binary search (Analoui and
//! Allebach, 1992).

use super::pens::{MAX_PENS, Mixture};
use super::tree::{LEAF, Tree};
use crate::geometry::hilbert_order;
use crate::geometry::vector::{Vector, length, length_squared, sub};
use crate::job::{check_cancelled, parallel};
use crate::{Progress, Result};

/// The neighbours within a dot's blur, and the nearest of them, with which it may swap.
const NEIGHBOURS: usize = 20;
const PARTNERS: usize = 6;

const SWEEPS: u32 = 6;

/// The dots handled between two looks at whether the job is cancelled.
const BATCH: usize = 4096;

/// The pen of each dot, given the chance of each pen at each. If the job is cancelled, they are only
/// less even.
pub(super) fn pens_of(dots: &[Vector], chances: &[Mixture], progress: &dyn Progress) -> Vec<u32> {
    let (mut pens, mut owed) = (vec![0; dots.len()], Mixture::default());
    for dot in hilbert_order(dots) {
        let chances = &chances[dot as usize];
        (0..MAX_PENS).for_each(|pen| owed[pen] += chances[pen]);
        let allowed = (0..MAX_PENS).filter(|&pen| chances[pen] > 0.0);
        let pen = allowed.max_by(|&a, &b| owed[a].total_cmp(&owed[b])).unwrap_or(0);
        owed[pen] -= 1.0;
        pens[dot as usize] = pen as u32;
    }
    _ = swap_pens(dots, chances, &mut pens, progress);
    pens
}

/// What one dot sees.
#[derive(Clone, Copy, Default)]
struct Blur {
    /// Its neighbours and their weights, nearest first. Missing ones weigh nothing.
    neighbours: [(u32, f32); NEIGHBOURS],
    /// For each pen, the weighted sum of its chances here and at those.
    due: Mixture,
}

fn swap_pens(
    dots: &[Vector],
    chances: &[Mixture],
    pens: &mut [u32],
    progress: &dyn Progress,
) -> Result<()> {
    let tree = Tree::new(dots.iter().copied(), progress)?;
    let mut blurs = vec![Blur::default(); dots.len()];
    let leaves = Vec::from_iter(0..tree.leaf_count());
    for leaves in leaves.chunks(BATCH) {
        check_cancelled(progress)?;
        let found = parallel::collect(leaves.len(), LEAF, |i| blurs_of(leaves[i], &tree, chances));
        found.into_iter().flatten().for_each(|(dot, blur)| blurs[dot as usize] = blur);
    }
    for _ in 0..SWEEPS {
        for (turn, dot) in tree.slots.iter().map(|slot| slot.1 as usize).enumerate() {
            if turn % BATCH == 0 {
                check_cancelled(progress)?;
            }
            // How much less crowded `dot` would be with the pen of `other`, who takes its own.
            let relief = |dot: usize, other: usize| {
                let (Blur { neighbours, due }, old, new) = (&blurs[dot], pens[dot], pens[other]);
                let crowding = |&(near, weight): &(u32, f32)| {
                    let pen = pens[near as usize];
                    let after = pen == new && near as usize != other;
                    weight * (f32::from(pen == old) - f32::from(after))
                };
                neighbours.iter().map(crowding).sum::<f32>() - due[old as usize] + due[new as usize]
            };
            let takes = |dot: usize, other: usize| chances[dot][pens[other] as usize] > 0.0;
            let partners = blurs[dot].neighbours[..PARTNERS].iter().map(|near| near.0 as usize);
            let best = partners
                .filter(|&other| pens[other] != pens[dot] && takes(dot, other) && takes(other, dot))
                .map(|other| (relief(dot, other) + relief(other, dot), other))
                .max_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, other)) = best.filter(|best| best.0 > 0.0) {
                pens.swap(dot, other);
            }
        }
    }
    Ok(())
}

/// Each dot of `leaf`, with what it sees.
fn blurs_of(leaf: usize, tree: &Tree, chances: &[Mixture]) -> Vec<(u32, Blur)> {
    let (slots, bounds) = tree.leaf(leaf);
    // A leaf is about four spacings across, and the blur two and a half in radius.
    let around = tree.near(bounds, 0.6 * length(sub(bounds.0[1], bounds.0[0])));
    let blur = |&(place, dot): &(Vector, u32)| {
        let mut nearest = [(f64::MAX, dot); NEIGHBOURS + 1];
        for (other_place, other) in around.iter().map(|&slot| tree.slots[slot as usize]) {
            let squared = length_squared(sub(other_place, place));
            if other != dot && squared < nearest[NEIGHBOURS].0 {
                let rank = nearest.partition_point(|near| near.0 <= squared);
                nearest.copy_within(rank..NEIGHBOURS, rank + 1);
                nearest[rank] = (squared, other);
            }
        }
        let found = nearest.partition_point(|near| near.0 < f64::MAX);
        let radius = nearest[found.max(1) - 1].0.max(f64::MIN_POSITIVE);
        let mut blur = Blur { neighbours: [(dot, 0.0); NEIGHBOURS], due: chances[dot as usize] };
        for (slot, &(squared, other)) in blur.neighbours.iter_mut().zip(&nearest[..found]) {
            *slot = (other, (1.0 - squared / radius).powi(3) as f32);
            (0..MAX_PENS).for_each(|pen| blur.due[pen] += slot.1 * chances[other as usize][pen]);
        }
        (dot, blur)
    };
    tree.slots[slots].iter().map(blur).collect()
}
