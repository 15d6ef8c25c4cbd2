//! Finds, in two passes over a whole triangulation, the few edges that may have to be flipped.

use super::diagram::centres;
use super::triangulation::{Edge, Triangulation, next};
use super::vector::{cross, length_squared};
use crate::job::parallel;

impl Triangulation {
    /// Calls `edit` on each triangle, and returns those for which it gave false. Suspects every edge
    /// of a triangle with a `changed` site whose side of the diagram does not plainly run forwards,
    /// since the others need no flip.
    #[inline(always)]
    pub(super) fn edit_and_suspect(
        &mut self,
        edit: impl Fn(&mut [Edge; 3]) -> bool + Sync,
        changed: impl Fn(usize) -> bool + Sync,
    ) -> Vec<usize> {
        let (length, weights) = (6 * self.piece_sites(), &self.weights);
        let edit_piece = |(piece, (edges, out)): (usize, (&mut [Edge], &mut [Lead]))| {
            let (mut refused, first) = (Vec::new(), piece * length / 3);
            for (triangle, (edges, out)) in
                (first..).zip(edges.as_chunks_mut().0.iter_mut().zip(out.as_chunks_mut().0))
            {
                if !edit(edges) {
                    refused.push(triangle);
                }
                *out = leads(edges, weights);
            }
            refused
        };
        let mut leads = vec![Lead::default(); self.edges.len()];
        let pieces = self.edges.chunks_mut(length).zip(leads.chunks_mut(length));
        let refused = parallel::map(pieces.enumerate(), edit_piece);
        // Fixed points on a grid are all ties, which only the slow, exact predicate can decide.
        let in_doubt = |edge: usize, twin: usize| {
            let corners = [edge, twin, next(edge), next(twin)];
            edge < twin && corners.into_iter().any(|to| changed(self.edges[to].head as usize))
        };
        let suspect_piece = |(piece, own): (usize, &[Lead])| {
            let mut suspects = Vec::new();
            for (edge, lead) in (piece * length..).zip(own) {
                let forwards = lead.least + leads[lead.twin as usize].least > 0.0;
                if !forwards && in_doubt(edge, lead.twin as usize) {
                    suspects.push(edge as u32);
                }
            }
            suspects
        };
        let suspects = parallel::map(leads.chunks(length).enumerate(), suspect_piece);
        self.suspects.extend(suspects.into_iter().flatten());
        refused.concat()
    }
}

/// How far to the left of an edge the centre of its triangle lies, times the edge's length.
#[derive(Clone, Copy, Default)]
struct Lead {
    /// Less than that by more than any rounding.
    least: f32,
    twin: u32,
}

#[inline(always)]
fn leads(edges: &[Edge; 3], weights: &[f64]) -> [Lead; 3] {
    let centres = centres(edges, weights);
    let lead = |k: usize| {
        let (Edge { vector, twin, .. }, centre) = (edges[k], centres[k]);
        let rounding = 1e-6 * (length_squared(vector) + length_squared(centre));
        Lead { least: (cross(vector, centre) - rounding) as f32, twin }
    };
    [lead(0), lead(1), lead(2)]
}
