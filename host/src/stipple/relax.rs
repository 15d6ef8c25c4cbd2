//! A short relaxation after the lookup. The table's positions suit an even density. Where that
//! changes from one dot to the next they leave gaps and close pairs, which show as grain, and they
//! follow a thin line only on average.
//!
//! As in electrostatic halftoning (Schmaltz et al., 2010), dots push each other and the ink pulls
//! them, so they rest where the two, seen through a blur, are equal. The blur is a narrow bell, as in
//! Gaussian blue noise (Ahmed, Ren and Wonka, 2022). Each leaf of a k-d tree is one vector of dots.

use std::borrow::Cow;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::patches::Patches;
use super::tree::{Bounds, LEAF, Tree};
use crate::density::mass::Mass;
use crate::geometry::vector::{Vector, add, length_squared, scale, sub};
use crate::job::{check_cancelled, parallel};
use crate::{DensityMap, Progress, Result};

/// The steps of each round. Neighbours are found once a round, and dots move fastest at first.
const ROUNDS: [u32; 3] = [6, 8, 12];

/// More dots than this are too small to be seen one by one. They get fewer steps, and to save memory
/// the patches near them are gathered anew each time.
const MANY: usize = 1 << 20;
const ROUNDS_OF_MANY: [u32; 1] = [8];

/// The memory for each dot, if they are few and if they are many.
const BYTES_PER_DOT: [usize; 2] = [600, 340];

/// The pull changes slowly and is most of the work, so one measurement serves so many steps.
const STEPS_PER_PULL: u32 = 2;

/// The radius of the bell (1 − d²/R²)⁸, and how far neighbours are gathered, in local spacings.
const BELL_RADIUS: f64 = 3.0;
const REACH: f64 = 2.3;

/// Keeps the bell's eighth power clear of subnormal numbers, which are slow.
const BELL_FLOOR: f32 = 1e-3;

/// Dots nearer than this, in spacings, push harder, with this strength beside 1 for the bell.
const CONTACT: f64 = 0.97;
const STIFFNESS: f64 = 0.5;

/// The gain in velocity per unit of force, and the part of its velocity that a dot keeps.
const RATE: f32 = 0.65;
const MOMENTUM: f32 = 0.7;

/// Over so many last steps the gain falls to nothing, so that dots on a line stop swinging across it.
const COOLING: f32 = 10.0;

/// The longest step along an axis, in spacings.
const LONGEST_STEP: f64 = 0.2;

/// The widest spacing, in the finest ones: that of a tone 1,024 times lighter than the darkest.
const WIDEST: f64 = 32.0;

/// How far a dot that has left the ink looks for some, in pixels.
const SEARCH_PIXELS: f64 = 6.0;

/// The leaves that a thread takes at once.
const BATCH: usize = 64;

#[derive(Clone, Copy)]
struct Dot {
    place: Vector,
    velocity: [f32; 2],
    /// The square of the distance at which contact begins.
    contact: f32,
    /// The ink's force on it, and the share of the gain that it can bear, as last measured.
    pull: [f32; 2],
    rate: f32,
}

/// The dots of one leaf during a round.
#[derive(Default)]
struct Group {
    /// The place from which its dots are measured, so that `f32` is exact enough.
    origin: Vector,
    spacings: [f32; LEAF],
    /// The slots of the dots that may push them.
    dots: Vec<u32>,
    /// The patches that may pull them, unless dots are too many for these to be kept.
    patches: Option<Vec<[f32; 3]>>,
}

/// Moves `places`, which lie on the ink of `map`, and leaves them on it even if it is cancelled.
pub(super) fn relax(
    places: &mut Vec<Vector>,
    map: &DensityMap,
    mass: &Mass,
    progress: &dyn Progress,
) -> Result<()> {
    let size = map.size().map(f64::from);
    let patches = Patches::new(mass, size, progress)?;
    let mut velocities = vec![[0.0; 2]; places.len()];
    let (level, mut steps_left) = (Level::new(), steps(places.len()));
    for &steps in rounds(places.len()) {
        let tree = Tree::new(places.iter().copied(), progress)?;
        let groups = parallel::collect(tree.leaf_count(), BATCH, |leaf| {
            let is_wanted = !progress.is_cancelled();
            if is_wanted { Group::new(leaf, &tree, &patches, mass) } else { Group::default() }
        });
        let spacing = |slot: usize| groups[slot / LEAF].spacings[slot % LEAF];
        let dot = |(slot, &(place, index)): (usize, &(Vector, u32))| {
            let contact = (CONTACT as f32 * spacing(slot)).powi(2);
            Dot { place, velocity: velocities[index as usize], contact, pull: [0.0; 2], rate: 0.0 }
        };
        let mut dots: Vec<Dot> = tree.slots.iter().enumerate().map(dot).collect();
        let mut moved = dots.clone();
        for step in 0..steps {
            let gain = RATE * (steps_left as f32 / COOLING).min(1.0);
            steps_left -= 1;
            let batches = moved.chunks_mut(BATCH * LEAF).enumerate();
            let done = parallel::map(batches, |(batch, moved)| {
                check_cancelled(progress)?;
                for (leaf, moved) in (batch * BATCH..).zip(moved.chunks_mut(LEAF)) {
                    let (group, own) = (&groups[leaf], &dots[leaf * LEAF..][..moved.len()]);
                    moved.copy_from_slice(own);
                    if step % STEPS_PER_PULL == 0 {
                        let gather = || Cow::Owned(group.gather(tree.leaf(leaf).1, &patches));
                        let near = group.patches.as_deref().map_or_else(gather, Cow::Borrowed);
                        dispatch!(level, simd => group.measure_pull(simd, moved, &near));
                    }
                    dispatch!(level, simd => group.step(simd, moved, &dots, gain));
                    group.keep_on_ink(map, own, moved);
                }
                Ok(())
            });
            done.into_iter().collect::<Result<()>>()?;
            std::mem::swap(&mut dots, &mut moved);
            progress.advance(1);
        }
        (*places, velocities) = dots.iter().map(|dot| (dot.place, dot.velocity)).unzip();
    }
    Ok(())
}

fn rounds(count: usize) -> &'static [u32] {
    if count > MANY { &ROUNDS_OF_MANY } else { &ROUNDS }
}

/// The steps that [`relax`] takes for `count` dots.
pub(super) fn steps(count: usize) -> u32 {
    rounds(count).iter().sum()
}

/// The memory that it takes for them.
pub(super) fn bytes(count: usize) -> usize {
    count * BYTES_PER_DOT[usize::from(count > MANY)]
}

impl Group {
    fn new(leaf: usize, tree: &Tree, patches: &Patches, mass: &Mass) -> Self {
        let ((slots, bounds), mut spacings) = (tree.leaf(leaf), [mass.finest as f32; LEAF]);
        for (spacing, &(place, _)) in spacings.iter_mut().zip(&tree.slots[slots]) {
            *spacing = mass.spacing(place).min(WIDEST * mass.finest) as f32;
        }
        let mut group = Self { origin: bounds.0[0], spacings, dots: Vec::new(), patches: None };
        group.dots = tree.near(bounds, group.reach()).as_slice().into();
        group.patches = (tree.slots.len() <= MANY).then(|| group.gather(bounds, patches));
        group
    }

    fn reach(&self) -> f64 {
        REACH * f64::from(self.spacings.into_iter().fold(0.0, f32::max))
    }

    /// The place and the mass of each patch within reach of its `bounds`.
    fn gather(&self, bounds: Bounds, patches: &Patches) -> Vec<[f32; 3]> {
        let patch = |&slot: &u32| {
            let [x, y] = sub(patches.centres.slots[slot as usize].0, self.origin);
            [x as f32, y as f32, patches.masses[slot as usize]]
        };
        patches.centres.near(bounds, self.reach()).iter().map(patch).collect()
    }

    /// Brings back those of its `moved` dots that have left the ink, on which they were `before`.
    fn keep_on_ink(&self, map: &DensityMap, before: &[Dot], moved: &mut [Dot]) {
        for ((dot, old), spacing) in moved.iter_mut().zip(before).zip(self.spacings) {
            if !is_inked(map, dot.place) {
                dot.place = onto_ink(map, old.place, dot.place, spacing.into());
                dot.velocity = sub(dot.place, old.place).map(|part| part as f32);
            }
        }
    }

    /// The places of its `own` dots, and one over the squares of their spacings.
    #[inline(always)]
    fn frame<S: Simd>(&self, simd: S, own: &[Dot]) -> [f32x16<S>; 3] {
        let spacing = f32x16::from_slice(simd, &self.spacings);
        [
            lanes(simd, own, |dot| (dot.place[0] - self.origin[0]) as f32),
            lanes(simd, own, |dot| (dot.place[1] - self.origin[1]) as f32),
            f32x16::splat(simd, 1.0) / (spacing * spacing),
        ]
    }

    #[inline(always)]
    fn measure_pull<S: Simd>(&self, simd: S, own: &mut [Dot], patches: &[[f32; 3]]) {
        let ([x, y, per_area], zero) = (self.frame(simd, own), f32x16::splat(simd, 0.0));
        let falloff = per_area * (-1.0 / (BELL_RADIUS * BELL_RADIUS)) as f32;
        let (mut force, mut held) = ([zero; 2], zero);
        for &[patch_x, patch_y, mass] in patches {
            let (dx, dy) = (x - patch_x, y - patch_y);
            let pull = bell(dx.mul_add(dx, dy * dy), falloff) * mass;
            (force, held) = ([dx.mul_add(pull, force[0]), dy.mul_add(pull, force[1])], held + pull);
        }
        // Beside a darker area the bell holds more than its volume, and the forces are stiffer.
        let volume = (std::f64::consts::PI * BELL_RADIUS * BELL_RADIUS / 9.0) as f32;
        let rate = (zero + volume) / held.max(volume);
        for (lane, dot) in own.iter_mut().enumerate() {
            (dot.pull, dot.rate) = ([-force[0][lane], -force[1][lane]], rate[lane]);
        }
    }

    /// Moves its `own` dots by one step among `all`.
    #[inline(always)]
    fn step<S: Simd>(&self, simd: S, own: &mut [Dot], all: &[Dot], gain: f32) {
        let ([x, y, per_area], contact) =
            (self.frame(simd, own), lanes(simd, own, |dot| dot.contact));
        let falloff = per_area * (-1.0 / (BELL_RADIUS * BELL_RADIUS)) as f32;
        let stiffness = per_area * STIFFNESS as f32;
        let mut force = [lanes(simd, own, |dot| dot.pull[0]), lanes(simd, own, |dot| dot.pull[1])];
        for &slot in &self.dots {
            let other = &all[slot as usize];
            let [other_x, other_y] = sub(other.place, self.origin);
            let (dx, dy) = (x - other_x as f32, y - other_y as f32);
            let squared = dx.mul_add(dx, dy * dy);
            let overlap = (contact.min(other.contact) - squared).max(0.0);
            let push = overlap.mul_add(stiffness, bell(squared, falloff));
            force = [dx.mul_add(push, force[0]), dy.mul_add(push, force[1])];
        }
        for (lane, dot) in own.iter_mut().enumerate() {
            let longest = LONGEST_STEP as f32 * self.spacings[lane];
            for (axis, force) in force.iter().enumerate() {
                let velocity = MOMENTUM * dot.velocity[axis] + gain * dot.rate * force[lane];
                dot.velocity[axis] = velocity.clamp(-longest, longest);
                dot.place[axis] += f64::from(dot.velocity[axis]);
            }
        }
    }
}

/// One `value` of each dot, and zeros after the last.
#[inline(always)]
fn lanes<S: Simd>(simd: S, dots: &[Dot], value: impl Fn(&Dot) -> f32) -> f32x16<S> {
    let mut lanes = [0.0; LEAF];
    lanes.iter_mut().zip(dots).for_each(|(lane, dot)| *lane = value(dot));
    f32x16::from_slice(simd, &lanes)
}

#[inline(always)]
fn bell<S: Simd>(squared: f32x16<S>, falloff: f32x16<S>) -> f32x16<S> {
    let base = squared.mul_add(falloff, 1.0).max(BELL_FLOOR);
    let fourth = (base * base) * (base * base);
    fourth * fourth
}

#[inline]
fn is_inked(map: &DensityMap, [x, y]: Vector) -> bool {
    let [width, height] = map.size();
    (0.0..f64::from(width)).contains(&x)
        && (0.0..f64::from(height)).contains(&y)
        && map.pixel(x as u32 as usize, y as u32 as usize) > 0.0
}

/// The place on ink that is nearest to `to`, which is blank, for a dot that came `from` ink.
fn onto_ink(map: &DensityMap, from: Vector, to: Vector, spacing: f64) -> Vector {
    let size = map.size().map(f64::from);
    // As much of the way as ends on ink, by bisection.
    let mut best = from;
    for share in [0.5, 0.25, 0.125, 0.0625] {
        let further = add(best, scale(sub(to, from), share));
        best = if is_inked(map, further) { further } else { best };
    }
    let reach = length_squared(sub(best, to)).sqrt().min(SEARCH_PIXELS);
    let span = |axis: usize| {
        (to[axis] - reach) as usize..((to[axis] + reach + 1.0).min(size[axis])) as usize
    };
    // It bounces a little way in, so that no two dots meet in the corner of a pixel.
    let depth = |beyond: f64| 0.1 * spacing.min(1.0) * (0.01 + beyond / (beyond + spacing));
    let within = |at: f64, pixel: usize| match at - pixel as f64 {
        offset if offset < 0.0 => pixel as f64 + depth(-offset),
        offset if offset >= 1.0 => pixel as f64 + 1.0 - depth(offset - 1.0),
        _ => at,
    };
    for (x, y) in
        span(1).flat_map(|y| span(0).map(move |x| (x, y))).filter(|&(x, y)| map.pixel(x, y) > 0.0)
    {
        let place = [within(to[0], x), within(to[1], y)];
        if length_squared(sub(place, to)) < length_squared(sub(best, to)) && is_inked(map, place) {
            best = place;
        }
    }
    best
}
