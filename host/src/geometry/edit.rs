//! Moving the sites of a triangulation, and weighting them.
//!
//! Moves and weights need sites without duplicates, and never make any.

use super::triangulation::{Edge, Place, Triangulation, next, previous, turn};
use super::vector::{Vector, add, cross, length_squared, scale, sub};

#[inline(always)]
fn is_upright([a, b, _]: &[Edge; 3]) -> bool {
    let (a, b) = (a.vector, b.vector);
    // The exact predicate is needed only for a flat triangle.
    cross(a, b) > 1e-9 * (length_squared(a) + length_squared(b)) || turn(a, b) > 0.0
}

impl Triangulation {
    /// Stores the triangles in the order of the sites. If those follow a curve, a sweep over them
    /// then reads memory from front to back.
    #[must_use]
    pub(crate) fn sorted(mut self) -> Self {
        let mut places = vec![u32::MAX; self.edges.len() / 3];
        let mut edges = Vec::with_capacity(self.edges.len());
        for site in (0..self.len()).filter(|&site| self.original(site) == site) {
            for triangle in self.spokes(site).map(|edge| edge / 3) {
                if places[triangle] == u32::MAX {
                    places[triangle] = edges.len() as u32;
                    edges.extend_from_slice(&self.edges[3 * triangle..][..3]);
                }
            }
        }
        let links = edges.iter_mut().map(|edge| &mut edge.twin).chain(&mut self.leaving);
        links.for_each(|edge| *edge = places[*edge as usize / 3] + *edge % 3);
        Self { edges, ..self }
    }

    /// Where `site` is, from the window's lower corner.
    #[inline(always)]
    pub(crate) fn position(&self, site: usize) -> Vector {
        self.unscaled(self.positions[site])
    }

    /// Moves `site` by `offset`, unless another site is there. In a bounded window it must stay
    /// inside.
    pub(crate) fn shift(&mut self, site: usize, offset: Vector) {
        let mut rest = self.scaled(offset);
        if self.slide(site, rest) {
            return;
        }
        if !self.meets_itself(site) {
            let Edge { vector, head, .. } = self.edges[self.leaving[site] as usize];
            return self.reinsert(site, head as usize, sub(rest, vector));
        }
        // It cannot be taken out, so it goes in steps, between which flips clear the way.
        let mut share = 0.5;
        for _ in 0..64 {
            let step = self.round(scale(rest, share));
            if !self.slide(site, step) {
                share *= 0.5;
            } else if step == rest {
                break;
            } else {
                (rest, share) = (sub(rest, step), (2.0 * share).min(1.0));
            }
        }
    }

    /// [`shift`](Self::shift) for every site, by its offset, several times faster than in turn.
    pub(crate) fn shift_all(&mut self, offsets: &[Vector]) {
        let mut steps: Vec<Vector> = offsets.iter().map(|&offset| self.scaled(offset)).collect();
        let mut doubtful = self.edit_and_suspect(
            #[inline(always)]
            |edges| {
                for k in 0..3 {
                    let [head, tail] = [edges[k].head as usize, edges[(k + 2) % 3].head as usize];
                    edges[k].vector = add(edges[k].vector, sub(steps[head], steps[tail]));
                }
                is_upright(edges)
            },
            |site| steps[site] != [0.0; 2],
        );
        // The corners of a triangle that has turned over go back and wait, which can turn others.
        let (mut waiting, mut spokes) = (Vec::new(), Vec::new());
        while let Some(triangle) = doubtful.pop() {
            for corner in 3 * triangle..3 * triangle + 3 {
                let site = self.edges[corner].head as usize;
                if is_upright(&self.edges.as_chunks().0[triangle]) || steps[site] == [0.0; 2] {
                    continue;
                }
                let back = scale(std::mem::take(&mut steps[site]), -1.0);
                spokes.extend(self.spokes(site));
                for spoke in spokes.drain(..) {
                    self.drag(spoke, back);
                    self.suspects.extend([spoke as u32, next(spoke) as u32]);
                    doubtful.push(spoke / 3);
                }
                waiting.push(site);
            }
        }
        for (site, &step) in steps.iter().enumerate() {
            self.positions[site] = self.wrap(add(self.positions[site], step));
        }
        self.restore();
        waiting.into_iter().for_each(|site| self.shift(site, offsets[site]));
    }

    /// Moves `site` to `offset` from `anchor`, another site, at a cost that does not depend on how
    /// far that is. Says whether it could: a site that is its own neighbour cannot jump.
    pub(crate) fn jump(&mut self, site: usize, anchor: usize, offset: Vector) -> bool {
        let free = anchor != site && !self.meets_itself(site);
        if free {
            self.reinsert(site, anchor, self.scaled(offset));
        }
        free
    }

    fn meets_itself(&self, site: usize) -> bool {
        self.spokes(site).any(|edge| self.edges[edge].head as usize == site)
    }

    /// Moves `site` if that turns no triangle over.
    #[inline]
    fn slide(&mut self, site: usize, step: Vector) -> bool {
        let first = self.leaving[site] as usize;
        let mut edge = first;
        let mut upright = true;
        while upright {
            let (out, back) = (self.edges[edge], self.edges[previous(edge)]);
            // An edge from the site to a copy of it moves as a whole.
            let moved = |vector, end| if end as usize == site { vector } else { sub(vector, step) };
            let left = moved(scale(back.vector, -1.0), self.edges[next(edge)].head);
            upright = turn(moved(out.vector, out.head), left) > 0.0;
            self.suspects.extend([edge as u32, next(edge) as u32]);
            edge = back.twin as usize;
            if edge == first {
                break;
            }
        }
        if !upright {
            self.suspects.clear();
            return false;
        }
        for pair in 0..self.suspects.len() / 2 {
            self.drag(self.suspects[2 * pair] as usize, step);
        }
        self.positions[site] = self.wrap(add(self.positions[site], step));
        self.restore();
        true
    }

    /// Moves the tail of `spoke` by `step`, within its triangle alone.
    #[inline(always)]
    fn drag(&mut self, spoke: usize, step: Vector) {
        self.edges[spoke].vector = sub(self.edges[spoke].vector, step);
        self.edges[previous(spoke)].vector = add(self.edges[previous(spoke)].vector, step);
    }

    fn reinsert(&mut self, site: usize, anchor: usize, offset: Vector) {
        let Edge { vector, head, .. } = self.edges[self.leaving[site] as usize];
        let spare = self.remove(site);
        for (anchor, offset) in [(anchor, offset), (head as usize, scale(vector, -1.0))] {
            if let Place::Triangle(edge, at) = self.locate(self.leaving[anchor] as usize, offset) {
                self.positions[site] = self.wrap(add(self.positions[anchor], offset));
                return self.split(edge, at, site, spare);
            }
        }
    }

    /// Takes `site` out, and returns the first edges of the two triangles that this frees.
    fn remove(&mut self, site: usize) -> [usize; 2] {
        let mut degree = self.spokes(site).count();
        let mut edge = self.leaving[site] as usize;
        // A star-shaped polygon of four or more corners has an ear that leaves out its centre.
        while degree > 3 {
            let [right, ahead, left] = self.quadrilateral(edge);
            if turn(right, left) >= 0.0 && turn(sub(ahead, right), sub(left, ahead)) > 0.0 {
                self.flip(edge);
                degree -= 1;
                edge = self.leaving[site] as usize;
            } else {
                edge = self.edges[previous(edge)].twin as usize;
            }
        }
        let second = self.edges[previous(edge)].twin as usize;
        let third = self.edges[previous(second)].twin as usize;
        let rim = [edge, second, third].map(|spoke| self.edges[next(spoke)]);
        let spare = [second, third].map(|spoke| spoke - spoke % 3);
        self.suspects.retain(|&suspect| !spare.contains(&(suspect as usize / 3 * 3)));
        for (k, slot) in [next(edge), previous(edge), edge].into_iter().enumerate() {
            self.place(slot, rim[k]);
            self.leaving[rim[(k + 2) % 3].head as usize] = slot as u32;
            self.suspects.push(slot as u32);
        }
        self.restore();
        spare
    }

    /// Makes `self` the dual of the power diagram of the sites of `plain`, whose cells are where
    /// the squared distance to a site, less its weight, is least.
    ///
    /// The weights, in the window's units squared, should leave each site in its own cell. The
    /// result is only for reading cells.
    pub(crate) fn weigh(&mut self, plain: &Self, weights: &[f64]) {
        self.edges.clone_from(&plain.edges);
        self.leaving.clone_from(&plain.leaving);
        self.positions.clone_from(&plain.positions);
        self.weights.clear();
        self.weights.extend(weights.iter().map(|weight| weight / (plain.unit[0] * plain.unit[1])));
        self.edit_and_suspect(|_| true, |_| true);
        while let Some(edge) = self.suspects.pop() {
            if self.lowers_the_lift(edge as usize) {
                self.flip(edge as usize);
            }
        }
    }

    /// Whether flipping `edge` is possible, and lowers the sites' hull on the weighted paraboloid.
    #[inline(always)]
    fn lowers_the_lift(&self, edge: usize) -> bool {
        let [right, ahead, left] = self.quadrilateral(edge);
        let weight = |edge: usize| self.weights[self.edges[edge].head as usize];
        let lift = |corner, to| length_squared(corner) + weight(previous(edge)) - weight(to);
        let terms = [
            lift(right, next(self.edges[edge].twin as usize)) * cross(ahead, left),
            lift(ahead, edge) * cross(left, right),
            lift(left, next(edge)) * cross(right, ahead),
        ];
        // The margin keeps rounding from flipping an edge to and fro.
        terms.iter().sum::<f64>() < -1e-9 * terms.iter().map(|term| term.abs()).sum::<f64>()
            && turn(right, left) > 0.0
            && turn(sub(ahead, right), sub(left, ahead)) > 0.0
    }
}
