//! The curvature that the last steps have shown, and the next step that follows from it.

use std::array::from_fn;

use super::engine::{MEMORY, Products, RING, VECTORS};
use crate::synth::energy::{add_scaled, dot};

/// The root mean square of a step that has no curvature to go by, in spacings.
const FIRST_STEP: f64 = 0.05;

/// A sum of the engine's vectors, by their weights.
type Combination = [f64; VECTORS];

#[derive(Default)]
pub(super) struct History {
    /// The dot product of each two vectors.
    products: [Combination; VECTORS],
    pub(super) steps: usize,
    /// How many of the last steps tell the curvature.
    pub(super) kept: usize,
}

impl History {
    pub(super) fn record(&mut self, vectors: [usize; 2], products: Products) {
        for (other, products) in products.into_iter().enumerate() {
            for (one, product) in vectors.into_iter().zip(products) {
                (self.products[one][other], self.products[other][one]) = (product, product);
            }
        }
    }

    fn dot(&self, a: &Combination, b: &Combination) -> f64 {
        a.iter().zip(&self.products).map(|(weight, row)| weight * dot(row, b)).sum()
    }

    /// Step number `step`, and the change in the gradient over it.
    fn pair(step: usize) -> [Combination; 2] {
        let is = |vector: usize, wanted: usize| f64::from(vector == wanted);
        let change = from_fn(|vector| is(vector, (step + 1) % RING) - is(vector, step % RING));
        [from_fn(|vector| is(vector, RING + step % RING)), change]
    }

    pub(super) fn advance(&mut self) {
        let [step, change] = Self::pair(self.steps);
        let convex = self.dot(&step, &change) > 0.0;
        self.kept = if convex { MEMORY.min(self.kept + 1) } else { 0 };
        self.steps += 1;
    }

    /// The next step for `count` points, by the two-loop recursion.
    pub(super) fn direction(&self, count: usize) -> Combination {
        let gradient = self.steps % RING;
        let mut way: Combination = from_fn(|vector| -f64::from(vector == gradient));
        let pairs: Vec<_> = (self.steps - self.kept..self.steps).map(Self::pair).collect();
        let mut shares = Vec::new();
        for [step, change] in pairs.iter().rev() {
            let share = self.dot(step, &way) / self.dot(step, change);
            add_scaled(&mut way, -share, change);
            shares.push(share);
        }
        let scale = match pairs.last() {
            Some([step, change]) => self.dot(step, change) / self.dot(change, change),
            None => FIRST_STEP * (count as f64 / self.products[gradient][gradient]).sqrt(),
        };
        way = way.map(|weight| weight * scale);
        for ([step, change], share) in pairs.iter().zip(shares.into_iter().rev()) {
            let back = self.dot(change, &way) / self.dot(step, change);
            add_scaled(&mut way, share - back, step);
        }
        way
    }
}
