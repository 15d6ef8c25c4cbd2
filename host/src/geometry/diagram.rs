//! All Voronoi cells at once, in passes over the edges as they lie in memory.
//!
//! A walk round each site waits for every edge in turn, and ends after a number of steps that no
//! processor can predict. These passes do neither, so their cost per site hardly grows with the set.

use super::triangulation::{Edge, Triangulation};
use super::vector::{Vector, add, cross, intersect, length_squared, scale, sub};
use super::{Cell, Side};
use crate::Boundary;
use crate::job::parallel;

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
    /// an order that does not depend on the threads.
    #[inline(always)]
    pub(crate) fn fold_sides<T: Send>(
        &self,
        start: impl Fn(usize) -> T + Sync,
        include: impl Fn(&mut T, usize, Side) + Sync,
    ) -> Vec<T> {
        let (mesh, sites) = (self.mesh, self.mesh.piece_sites());
        let mut sums: Vec<T> = (0..mesh.len()).map(&start).collect();
        // In a sorted triangulation, a piece's edges mostly leave its own sites. The rest wait.
        let piece = |(piece, sums): (usize, &mut [T])| {
            let (mut strays, mut across) = (Vec::new(), [[0.0; 2]; 3 * BATCH]);
            let first = piece * sites;
            let edges = 6 * first..6 * (first + sums.len());
            let batches = mesh.edges[edges.clone()].chunks(3 * BATCH);
            for (start, batch) in edges.step_by(3 * BATCH).zip(batches) {
                // In a loop of their own, many of these reads can miss the cache at once.
                across
                    .iter_mut()
                    .zip(batch)
                    .for_each(|(centre, &edge)| *centre = self.across(edge));
                let triangles = batch.as_chunks().0.iter().zip(across.as_chunks::<3>().0);
                for (edge, (edges, across)) in (start..).step_by(3).zip(triangles) {
                    for (k, &from) in across.iter().enumerate() {
                        let (site, side) = self.side(edges, k, from, self.centres[edge + k]);
                        match sums.get_mut(site.wrapping_sub(first)) {
                            Some(sum) => include(sum, site, side),
                            None => strays.push((edge + k) as u32),
                        }
                    }
                }
            }
            strays
        };
        let strays = parallel::map(sums.chunks_mut(sites).enumerate(), piece);
        for edge in strays.into_iter().flatten().map(|edge| edge as usize) {
            let (edges, from) =
                (&mesh.edges.as_chunks().0[edge / 3], self.across(mesh.edges[edge]));
            let (site, side) = self.side(edges, edge % 3, from, self.centres[edge]);
            include(&mut sums[site], site, side);
        }
        let mut cell = Cell::default();
        for site in self.awkward.iter().map(|&site| site as usize) {
            mesh.cell(site, &mut cell);
            sums[site] = start(site);
            cell.sides().for_each(|side| include(&mut sums[site], site, side));
        }
        sums
    }

    /// The centre of the triangle to the right of `edge`, from its tail.
    #[inline(always)]
    fn across(&self, edge: Edge) -> Vector {
        add(edge.vector, widen(self.centres[edge.twin as usize]))
    }

    /// The tail of edge `k` of a triangle, and the side of its cell that crosses that edge.
    #[inline(always)]
    fn side(&self, edges: &[Edge; 3], k: usize, from: Vector, to: [f32; 2]) -> (usize, Side) {
        let (mesh, back) = (self.mesh, edges[(k + 2) % 3]);
        let after =
            Edge { vector: scale(back.vector, -1.0), head: edges[(k + 1) % 3].head, ..back };
        let side = Side {
            from: mesh.unscaled(from),
            to: mesh.unscaled(widen(to)),
            neighbour: Some(mesh.head(edges[k])),
            after: Some(mesh.head(after)),
        };
        (back.head as usize, side)
    }
}

impl Triangulation {
    /// The sites in a piece of parallel work, which has twice as many triangles. A smaller piece
    /// would not repay the hand-over, and more of them would leave too much between them.
    pub(super) fn piece_sites(&self) -> usize {
        self.len().div_ceil(32).max(4096)
    }

    pub(crate) fn diagram(&self) -> Diagram<'_> {
        let (size, length) = (self.scaled(self.window.size()), 6 * self.piece_sites());
        let piece = |(edges, out): (&[Edge], &mut [[f32; 2]])| {
            let mut awkward = Vec::new();
            for (edges, out) in edges.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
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
                *out = [narrow(a), narrow(b), narrow(c)];
            }
            awkward
        };
        let mut centres = vec![[0.0; 2]; self.edges.len()];
        let pieces = self.edges.chunks(length).zip(centres.chunks_mut(length));
        let mut awkward = parallel::map(pieces, piece).concat();
        awkward.sort_unstable();
        awkward.dedup();
        Diagram { mesh: self, centres, awkward }
    }
}

/// The circumcentre of a triangle, or with `weights` its power centre, from the tail of each edge
/// and in scaled units. It is NaN for a sliver, where it would have few correct digits.
#[inline(always)]
pub(super) fn centres([first, second, third]: &[Edge; 3], weights: &[f64]) -> [Vector; 3] {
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
