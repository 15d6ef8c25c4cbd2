//! All Voronoi cells at once, in passes over the edges as they lie in memory.
//!
//! A walk round each site waits for every edge in turn, and ends after a number of steps that no
//! processor can predict. These passes do neither, so their cost per site hardly grows with the set.

use super::triangulation::{Edge, Triangulation};
use super::vector::{Vector, add, cross, intersect, length_squared, scale, sub};
use super::{Cell, Side};
use crate::Boundary;

/// The triangles whose neighbours' centres are fetched together.
const BATCH: usize = 128;

/// The cells of a triangulation whose sites have no duplicates.
pub(crate) struct Diagram<'a> {
    mesh: &'a Triangulation,
    /// Seven digits are plenty for a step, and halve what has to stay in the cache.
    centres: Vec<[f32; 2]>,
    /// The sites whose cells need [`Triangulation::cell`]: those at an edge, or at a sliver.
    awkward: Vec<u32>,
}

impl Diagram<'_> {
    /// For each site, `start(site)` after `include(.., site, side)` for each side of its cell, in
    /// no particular order.
    #[inline(always)]
    pub(crate) fn fold_sides<T>(
        &self,
        start: impl Fn(usize) -> T,
        include: impl Fn(&mut T, usize, Side),
    ) -> Vec<T> {
        let mesh = self.mesh;
        let mut sums: Vec<T> = (0..mesh.len()).map(&start).collect();
        let mut across = [[0.0; 2]; 3 * BATCH];
        for (edges, centres) in mesh.edges.chunks(3 * BATCH).zip(self.centres.chunks(3 * BATCH)) {
            // In a loop of their own, many of these reads can miss the cache at once.
            for (centre, edge) in across.iter_mut().zip(edges) {
                *centre = add(edge.vector, widen(self.centres[edge.twin as usize]));
            }
            let centres = across.as_chunks::<3>().0.iter().zip(centres.as_chunks::<3>().0);
            for (edges, (from, to)) in edges.as_chunks::<3>().0.iter().zip(centres) {
                for k in 0..3 {
                    let (back, head) = (edges[(k + 2) % 3], edges[(k + 1) % 3].head);
                    let after = Edge { vector: scale(back.vector, -1.0), head, ..back };
                    let side = Side {
                        from: mesh.unscaled(from[k]),
                        to: mesh.unscaled(widen(to[k])),
                        neighbour: Some(mesh.head(edges[k])),
                        after: Some(mesh.head(after)),
                    };
                    include(&mut sums[back.head as usize], back.head as usize, side);
                }
            }
        }
        let mut cell = Cell::default();
        for site in self.awkward.iter().map(|&site| site as usize) {
            mesh.cell(site, &mut cell);
            sums[site] = start(site);
            cell.sides().for_each(|side| include(&mut sums[site], site, side));
        }
        sums
    }
}

impl Triangulation {
    pub(crate) fn diagram(&self) -> Diagram<'_> {
        let (mut all, mut awkward) = (Vec::with_capacity(self.edges.len()), Vec::new());
        let size = self.scaled(self.window.size());
        for edges in self.edges.as_chunks().0 {
            let [a, b, c] = centres(edges, &self.weights);
            let plain = if self.boundary == Boundary::Torus {
                a[0].abs() + a[1].abs() < 0.25 * size[0].min(size[1])
            } else {
                let [x, y] = add(self.positions[edges[2].head as usize], a);
                let inside = (0.0..size[0]).contains(&x) && (0.0..size[1]).contains(&y);
                inside && self.is_real(edges[0]) && self.is_real(edges[2])
            };
            if !plain {
                awkward.extend(edges.map(|edge| edge.head));
            }
            all.extend([narrow(a), narrow(b), narrow(c)]);
        }
        awkward.sort_unstable();
        awkward.dedup();
        Diagram { mesh: self, centres: all, awkward }
    }

    /// Suspects every edge whose side of the diagram does not plainly run forwards, given the
    /// [`leads`] of all triangles. The others need no flip.
    pub(super) fn suspect_by(&mut self, leads: &[[Lead; 3]]) {
        let leads = leads.as_flattened();
        for (edge, lead) in (0..).zip(leads) {
            let forwards = lead.least + leads[lead.twin as usize].least > 0.0;
            if !forwards {
                self.suspects.push(edge);
            }
        }
    }
}

/// How far to the left of an edge the centre of its triangle lies, times the edge's length.
#[derive(Clone, Copy)]
pub(super) struct Lead {
    /// Less than that by more than any rounding.
    least: f32,
    twin: u32,
}

#[inline(always)]
pub(super) fn leads(edges: &[Edge; 3], weights: &[f64]) -> [Lead; 3] {
    let centres = centres(edges, weights);
    let lead = |k: usize| {
        let (Edge { vector, twin, .. }, centre) = (edges[k], centres[k]);
        let rounding = 1e-6 * (length_squared(vector) + length_squared(centre));
        Lead { least: (cross(vector, centre) - rounding) as f32, twin }
    };
    [lead(0), lead(1), lead(2)]
}

/// The circumcentre of a triangle, or with `weights` its power centre, from the tail of each edge
/// and in scaled units. It is NaN for a sliver, where it would have few correct digits.
#[inline(always)]
fn centres([first, second, third]: &[Edge; 3], weights: &[f64]) -> [Vector; 3] {
    let (a, b) = (first.vector, scale(third.vector, -1.0));
    let (mut along_a, mut along_b) = (length_squared(a), length_squared(b));
    let sound = cross(a, b) > 1e-6 * (along_a + along_b);
    if !weights.is_empty() {
        let weight = |edge: &Edge| weights[edge.head as usize];
        along_a += weight(third) - weight(first);
        along_b += weight(third) - weight(second);
    }
    let centre = if sound { intersect(a, 0.5 * along_a, b, 0.5 * along_b) } else { [f64::NAN; 2] };
    [centre, sub(centre, a), sub(centre, b)]
}

#[inline(always)]
fn narrow([x, y]: Vector) -> [f32; 2] {
    [x as f32, y as f32]
}

#[inline(always)]
fn widen([x, y]: [f32; 2]) -> Vector {
    [x.into(), y.into()]
}
