//! The vector loops of the relaxation in space. Each lane is one point of a tile, and all lanes meet
//! the same sources in the same order, whatever the number of threads.
//!
//! Positions are wrapping 32-bit integers, of which only differences are used. So a periodic box
//! wraps by itself, and the precision is the same everywhere.

use fearless_simd::{f32x16, i32x16, prelude::*};

use super::ground::{Form, Ground};
use crate::domain::box_tree::{BoxTree, PointTree, split_order};
use crate::domain::vector3::{Vector3, add, add_scaled, length, scale, sub};
use crate::geometry::{Place, Surface};
use crate::job::parallel;

/// The points in a tile.
pub(super) const LANES: usize = PointTree::LEAF;

/// Keeps the contact force finite between points that coincide. It is a squared distance.
const SOFTENING: f32 = 0.1;

/// A turn of the surface counts as this much of an open edge for each unit that its cosine is below 1.
const FOLD: f64 = 0.7;

/// A turn with a higher cosine counts as none.
const STRAIGHT: f64 = 0.8;

/// The length of rim that one [`RimSource`] stands for, in mean spacings.
const RIM_STEP: f64 = 0.7;

/// A point as it pushes others.
#[derive(Clone, Copy, Default)]
pub(super) struct Source {
    at: [i32; 3],
    /// The local density over the mean: the factor from squared distances to local ones.
    density: f32,
    normal: [f32; 3],
}

/// A stretch of an edge beyond which points are missing. By the divergence theorem, their push would
/// be the integral of the pair energy along it, pointing inward.
#[derive(Clone, Copy)]
pub(super) struct RimSource {
    source: Source,
    /// The inward direction times the length.
    push: [f32; 3],
}

/// The forces between two points, with lengths in local spacings.
#[derive(Clone, Copy)]
pub(super) struct Law {
    /// The bell (1 − d²/R²)⁵ ends at R, and has this weight.
    pub(super) reach: f32,
    pub(super) bell: f32,
    /// Where contact begins, and its strength.
    pub(super) contact: f32,
    pub(super) stiffness: f32,
}

/// The way between positions and their integers.
#[derive(Clone, Copy)]
pub(super) struct Quanta {
    per_unit: Vector3,
    lengths: [f32; 3],
}

impl Quanta {
    pub(super) fn new(ground: &Ground) -> Self {
        let size = ground.frame.size();
        // Where nothing repeats, the integers span so much that no offset wraps.
        let spans = [0, 1, 2].map(|axis| ground.period[axis].min(2.0 * size[axis] + 1.0));
        let per_unit = spans.map(|span| 4_294_967_296.0 / span);
        Self { per_unit, lengths: per_unit.map(|per_unit| per_unit.recip() as f32) }
    }

    #[inline(always)]
    pub(super) fn source(&self, at: Vector3, normal: Vector3, density: f32) -> Source {
        /// After this is added, the lowest bits of a number are those of the nearest integer.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let along = |axis: usize| (at[axis] * self.per_unit[axis] + ROUNDER).to_bits() as i32;
        let normal = [normal[0] as f32, normal[1] as f32, normal[2] as f32];
        Source { at: [along(0), along(1), along(2)], density, normal }
    }

    #[inline(always)]
    pub(super) fn source_at(&self, ground: &Ground, place: Place, density: f32) -> Source {
        self.source(place.at, ground.normal(place), density)
    }
}

/// Up to 16 points, one in each lane. The last fills the spare lanes.
pub(super) struct Tile<S: Simd> {
    at: [i32x16<S>; 3],
    density: f32x16<S>,
    normal: [f32x16<S>; 3],
    lengths: [f32; 3],
}

impl<S: Simd> Tile<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, quanta: &Quanta, members: &[Source]) -> Self {
        let (mut at, mut rest) = ([[0; LANES]; 3], [[0.0; LANES]; 4]);
        for lane in 0..LANES {
            let member = members[lane.min(members.len() - 1)];
            for axis in 0..3 {
                (at[axis][lane], rest[axis][lane]) = (member.at[axis], member.normal[axis]);
            }
            rest[3][lane] = member.density;
        }
        macro_rules! triple {
            ($kind:ident, $lanes:ident) => {
                [
                    $kind::load_array(simd, $lanes[0]),
                    $kind::load_array(simd, $lanes[1]),
                    $kind::load_array(simd, $lanes[2]),
                ]
            };
        }
        let (density, lengths) = (f32x16::load_array(simd, rest[3]), quanta.lengths);
        Self { at: triple!(i32x16, at), density, normal: triple!(f32x16, rest), lengths }
    }

    /// The offset from `source`, and the squared distance in the shorter of the two local spacings.
    #[inline(always)]
    fn offset(&self, source: &Source) -> ([f32x16<S>; 3], f32x16<S>) {
        let x = (self.at[0] - source.at[0]).to_float::<f32x16<S>>() * self.lengths[0];
        let y = (self.at[1] - source.at[1]).to_float::<f32x16<S>>() * self.lengths[1];
        let z = (self.at[2] - source.at[2]).to_float::<f32x16<S>>() * self.lengths[2];
        ([x, y, z], x.mul_add(x, y.mul_add(y, z * z)) * self.density.max(source.density))
    }

    /// From 1 to 0 as the normals come to oppose, so that the sides of a sheet do not empty each other.
    #[inline(always)]
    fn facing(&self, source: &Source) -> f32x16<S> {
        let ([x, y, z], [a, b, c]) = (self.normal, source.normal);
        x.mul_add(a, y.mul_add(b, z.mul_add(c, 1.0))).min(1.0)
    }

    /// The force on each lane, as a step in mean spacings.
    #[inline(always)]
    pub(super) fn forces(&self, law: Law, near: &Near, sources: &[Source]) -> [[f32; LANES]; 3] {
        let (falloff, zero) = (-(law.reach * law.reach).recip(), self.density * 0.0);
        let (touching, mut sum) = (law.stiffness * law.contact * law.contact, [zero; 3]);
        for &slot in &near.slots {
            let source = &sources[slot as usize];
            let ([x, y, z], squared) = self.offset(source);
            let bell = squared.mul_add(falloff, 1.0).max(0.0);
            let (twice, weight) = (bell * bell, bell * law.bell * self.facing(source));
            let contact =
                squared.mul_add(-law.stiffness, touching).max(0.0) / (squared + SOFTENING);
            let push = (twice * twice).mul_add(weight, contact);
            sum = [x.mul_add(push, sum[0]), y.mul_add(push, sum[1]), z.mul_add(push, sum[2])];
        }
        for RimSource { source, push: [x, y, z] } in &near.rims {
            let bell = self.offset(source).1.mul_add(falloff, 1.0).max(0.0);
            let thrice = bell * bell * bell;
            let energy = thrice * thrice * self.facing(source) * (law.bell / (-12.0 * falloff));
            sum = [
                energy.mul_add(*x, sum[0]),
                energy.mul_add(*y, sum[1]),
                energy.mul_add(*z, sum[2]),
            ];
        }
        [sum[0].to_array(), sum[1].to_array(), sum[2].to_array()]
    }

    /// The squared local distance from each lane to the nearest source. If the lanes are the sources
    /// from `own` on, each passes over itself.
    #[inline(always)]
    pub(super) fn clearances(
        &self,
        near: &Near,
        sources: &[Source],
        own: Option<usize>,
    ) -> [f32; LANES] {
        let simd = self.density.simd;
        let slots = std::array::from_fn(|lane| own.map_or(-1, |first| (first + lane) as i32));
        let (slots, mut least) = (i32x16::load_array(simd, slots), f32x16::splat(simd, f32::MAX));
        for &slot in &near.slots {
            let squared = self.offset(&sources[slot as usize]).1;
            least = slots.simd_eq(slot as i32).select(least, least.min(squared));
        }
        least.to_array()
    }

    #[inline(always)]
    fn reaches(&self, source: &Source, reach: f32) -> bool {
        self.offset(source).1.simd_lt(reach * reach).any_true()
    }

    /// What is within `reach` of any of the tile's points, whose bounds are `leaf`.
    #[inline(always)]
    pub(super) fn near(
        &self,
        (tree, leaf): (&BoxTree, &[Vector3; 2]),
        (sources, rims): (&[Source], &Rims),
        period: Vector3,
        reach: f32,
    ) -> Near {
        let limit = f64::from(reach * reach / self.density.reduce_min());
        let leaves_of = |tree: &BoxTree| {
            let mut leaves = Vec::with_capacity(32);
            tree.search(leaf, period, limit, &mut |found| (leaves.push(found), limit).1);
            leaves
        };
        let mut near = Near { slots: Vec::with_capacity(8 * LANES), rims: Vec::new() };
        for first in leaves_of(tree).into_iter().map(|found| found * LANES) {
            let mut count = near.slots.len();
            near.slots.resize(count + LANES, 0);
            // Hits cannot be predicted, so they are packed without a branch.
            for (source, slot) in sources[first..].iter().take(LANES).zip(first as u32..) {
                near.slots[count] = slot;
                count += usize::from(self.reaches(source, reach));
            }
            near.slots.truncate(count);
        }
        for found in leaves_of(&rims.tree) {
            for rim in rims.sources[found * LANES..].iter().take(LANES) {
                if self.reaches(&rim.source, reach) {
                    near.rims.push(*rim);
                }
            }
        }
        near
    }
}

/// What acts on a tile during one round.
pub(super) struct Near {
    slots: Vec<u32>,
    rims: Vec<RimSource>,
}

/// The open edges and the sharp folds of a mesh.
pub(super) struct Rims {
    sources: Vec<RimSource>,
    tree: BoxTree,
}

impl Rims {
    pub(super) fn new(ground: &Ground, quanta: &Quanta, count: usize) -> Self {
        let merged = match &ground.form {
            Form::Mesh(surface) => merged_rims(surface, count),
            Form::Box(_) | Form::Sphere { .. } => Vec::new(),
        };
        let order = split_order(&Vec::from_iter(merged.iter().map(|[at, ..]| *at)), LANES);
        let sorted = || order.iter().map(|&index| merged[index as usize]);
        let source = |[at, normal, push]: [Vector3; 3]| RimSource {
            source: quanta.source(at, normal, 0.0),
            push: push.map(|part| part as f32),
        };
        let tree = BoxTree::of_points(&Vec::from_iter(sorted().map(|[at, ..]| at)), LANES);
        Self { sources: sorted().map(source).collect(), tree }
    }
}

/// The position, the normal and the push of the rims in each cell of a grid. The two sides of a crack
/// cancel.
fn merged_rims(surface: &Surface, count: usize) -> Vec<[Vector3; 3]> {
    /// A shorter push, as a share of a step, changes nothing.
    const NEGLIGIBLE: f64 = 0.05;
    let rims = surface.rims(STRAIGHT);
    let way: f64 = rims.iter().map(|rim| length(sub(rim.ends[1], rim.ends[0]))).sum();
    let step = RIM_STEP.max(way / (4 * (count + rims.len())) as f64);
    let (mut parts, mut keyed) = (Vec::new(), Vec::new());
    for rim in rims {
        let edge = sub(rim.ends[1], rim.ends[0]);
        let pieces = (length(edge) / step).ceil().max(1.0);
        let weight = (FOLD * (1.0 - rim.straightness)).min(1.0) * length(edge) / pieces;
        for piece in 0..pieces as u32 {
            let at = add_scaled(rim.ends[0], (f64::from(piece) + 0.5) / pieces, edge);
            let cell =
                [at.map(|at| (at / step) as i64), rim.normal.map(|part| part.round() as i64)];
            keyed.push((wyhash::wyhash(bytemuck::bytes_of(&cell), 0), parts.len() as u32));
            parts.push((weight, [at, rim.normal, rim.inward]));
        }
    }
    parallel::sort(&mut keyed);
    let merge = |same: &[(u64, u32)]| {
        let (mut total, mut sums) = (0.0, [[0.0; 3]; 3]);
        for &(weight, vectors) in same.iter().map(|&(_, index)| &parts[index as usize]) {
            total += weight;
            sums = [0, 1, 2].map(|k| add(sums[k], scale(vectors[k], weight)));
        }
        let [at, normal, push] = sums;
        (length(push) > NEGLIGIBLE * RIM_STEP)
            .then(|| [scale(at, total.recip()), scale(normal, total.recip()), push])
    };
    keyed.chunk_by(|a, b| a.0 == b.0).filter_map(merge).collect()
}
