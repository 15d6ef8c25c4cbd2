//! A few steps of relaxation after the lookup. The table's positions suit an even density. Where it
//! changes from one dot to the next, they leave gaps and close pairs, which show as grain.

use rayon::prelude::*;

use super::ink::Ink;
use crate::Boundary;
use crate::geometry::Grid;
use crate::geometry::vector::{Vector, add, length, scale, sub};

const STEPS: usize = 4;
/// Dots push each other up to this many spacings apart.
const REACH: f64 = 1.3;
/// The share of an overlap by which a dot gives way in one step.
const RATE: f64 = 0.28;
/// The neighbours that count, at most.
const NEIGHBOURS: usize = 10;

pub(super) fn relax(dots: &mut Vec<Vector>, ink: &Ink) {
    let spacing_at = |place| 1.0 / (f64::from(ink.at(place)) * ink.dots_per_weight).sqrt();
    let densest = 1.0 / (f64::from(ink.most([0.0; 2], ink.size())) * ink.dots_per_weight).sqrt();
    // A grid that is too coarse for specks of ink would make the search take quadratic time.
    if ink.size()[0] * ink.size()[1] > 1000.0 * dots.len() as f64 * densest * densest {
        return;
    }
    let grid = Grid::new(dots, [0.0; 2], ink.size(), Boundary::Bounded, 1.5 * densest);
    *dots = (0..dots.len()).map(|slot| grid.point(slot)).collect();
    // Far wider spacings are in all but blank areas, where there is no pattern to keep.
    let spacings: Vec<f64> = dots.iter().map(|&dot| spacing_at(dot).min(8.0 * densest)).collect();
    let reach = |a: usize, b: usize| REACH * spacings[a].min(spacings[b]);
    let near = |dot: usize| {
        let (mut found, mut count) = ([dot as u32; NEIGHBOURS], 0);
        grid.for_each_within(dots[dot], 1.15 * reach(dot, dot), |other, _, squared| {
            let limit = 1.15 * reach(dot, other);
            if other != dot && count < NEIGHBOURS && squared < limit * limit {
                found[count] = other as u32;
                count += 1;
            }
        });
        (found, count)
    };
    let lists: Vec<_> = (0..dots.len()).into_par_iter().with_min_len(1024).map(near).collect();
    for _ in 0..STEPS {
        let step = |dot: usize| {
            let ((found, count), from) = (&lists[dot], dots[dot]);
            let push = found[..*count].iter().fold([0.0; 2], |push, &other| {
                let away = sub(from, dots[other as usize]);
                let overlap = reach(dot, other as usize) / length(away).max(1e-9 * densest) - 1.0;
                add(push, scale(away, overlap.max(0.0)))
            });
            // Nothing pushes back from beyond an edge, so a dot stops half a spacing short of it.
            let (to, strength) = (add(from, scale(push, RATE)), length(push));
            let ahead = add(to, scale(push, 0.5 * spacings[dot] / strength));
            let stays_on_ink = |place| ink.at(place) > 0.4 * ink.at(from);
            if strength > 0.0 && stays_on_ink(to) && stays_on_ink(ahead) { to } else { from }
        };
        *dots = (0..dots.len()).into_par_iter().with_min_len(1024).map(step).collect();
    }
}
