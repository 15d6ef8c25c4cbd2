//! Keeping a border as dense as the interior.
//!
//! A dart at a border has rivals on one side only, so darts that leave no gap would be 2.4 times as
//! dense in the last quarter of a radius. Darts beyond the border would even that out, but leave gaps
//! once they are taken away.
//!
//! So a set that is to be full begins with a *hem*: a row at depths that are evenly spread, in which
//! each dart covers the border from where the one before left off. No later dart fits in front of it.
//! In a set that is far from full, darts keep back from the border by a [`Setback`] instead.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_1_SQRT_2 as SLANT;

use crate::domain::vector3::{Vector3, add_scaled, length, normalized, scale, sub};
use crate::geometry::Place;
use crate::job::Random;

/// A set gets a hem if it is to have this share of the darts that would leave no gap.
pub(super) const HEMMED_FULLNESS: f64 = 0.82;

/// A border is looked at in steps of this share of the radius, and a dart of the hem overlaps the one
/// before by a little more.
pub(super) const HEM_STEP: f64 = 1.0 / 64.0;
const HEM_REACH: f64 = 0.983;

/// The deepest that such a dart lies, as a share of its reach.
const HEM_DEPTH: f64 = 0.95;

/// Near fullness, this share of a border has a setback. Each block of so many radii has its own,
/// which is at most so many radii, and mostly less by this power of a random share.
const SET_BACK: f64 = 0.7;
const BLOCK: f64 = 3.0;
const DEEPEST: f64 = 0.7;
const SKEW: f64 = 1.3;

/// The ways in which a border is looked for on a surface.
pub(in crate::optimize) const COMPASS: [[f64; 2]; 8] = [
    [1.0, 0.0],
    [-1.0, 0.0],
    [0.0, 1.0],
    [0.0, -1.0],
    [SLANT, SLANT],
    [-SLANT, -SLANT],
    [SLANT, -SLANT],
    [-SLANT, SLANT],
];

/// A straight edge of a surface.
#[derive(Clone, Copy)]
pub(in crate::optimize) struct Line {
    pub(in crate::optimize) ends: [Vector3; 2],
    pub(in crate::optimize) facet: u32,
    /// The unit vector into the domain.
    pub(in crate::optimize) inward: Vector3,
}

impl Line {
    pub(in crate::optimize) fn length(&self) -> f64 {
        length(sub(self.ends[1], self.ends[0]))
    }

    /// The place at this `share` of the line, and `depth` inward.
    pub(in crate::optimize) fn place(&self, share: f64, depth: f64) -> Place {
        let at = add_scaled(self.ends[0], share, sub(self.ends[1], self.ends[0]));
        Place { at: add_scaled(at, depth, self.inward), facet: self.facet }
    }

    /// The step from a bare place on the line to a dart with this `radius` that just covers it.
    pub(super) fn step_to_dart(&self, radius: f64, random: &mut Random) -> Vector3 {
        let (depth, ahead) =
            (HEM_DEPTH * random.unit(), normalized(sub(self.ends[1], self.ends[0])));
        let way = add_scaled(scale(self.inward, depth), (1.0 - depth * depth).sqrt(), ahead);
        scale(way, HEM_REACH * radius)
    }
}

/// Calls `visit` with `lines`, each after the one that ends where it begins, until that returns false.
pub(super) fn follow(lines: &[Line], visit: &mut dyn FnMut(Line) -> bool) {
    let key = |at: Vector3| wyhash::wyhash(bytemuck::bytes_of(&at), 0);
    let mut starts = BTreeMap::new();
    lines.iter().enumerate().for_each(|(index, line)| _ = starts.insert(key(line.ends[0]), index));
    let mut is_done = vec![false; lines.len()];
    for mut index in 0..lines.len() {
        while !std::mem::replace(&mut is_done[index], true) {
            if !visit(lines[index]) {
                return;
            }
            index = starts.get(&key(lines[index].ends[1])).copied().unwrap_or(index);
        }
    }
}

/// How far darts keep from a border. It changes at random along it, so that they form no row.
#[derive(Clone, Copy)]
pub(super) struct Setback {
    pub(super) seed: u64,
    /// The darts that are wanted, over those that would leave no gap. Few darts hardly crowd.
    pub(super) fullness: f64,
}

impl Setback {
    /// The distance around `at`, for darts whose radius is `radius` times `stretch`.
    pub(super) fn at(self, at: Vector3, radius: f64, stretch: f64) -> f64 {
        // Blocks whose size followed a smooth map would be no blocks.
        let side = BLOCK * radius * libm::exp2(libm::log2(stretch).round());
        let block = at.map(|at| (at / side + 0.5).floor() as i64);
        let draw = wyhash::wyhash(bytemuck::bytes_of(&block), self.seed) as f64 / u64::MAX as f64;
        let share = draw / (SET_BACK * self.fullness);
        if share < 1.0 { DEEPEST * libm::pow(share, SKEW) * radius * stretch } else { 0.0 }
    }
}
