//! Beam search for complete packings, guided by an estimate of the number of ways to finish.
//!
//! Backtracking leaves a random handful of tiles for the last places, and they seldom fit. Tiles
//! that have only a few different sides among them fit in far more ways. If u pairs of some two
//! colours are still to be laid along rows, and the unused tiles have that pair s times as their
//! south side and n times as their north side, then the Bethe approximation to the number of ways
//! to finish has the factor s! n! / u!, and likewise along columns. Each step keeps the partial
//! packings for which the product is largest.

use super::backtrack::{Outcome, Visitor};
use super::plan::{NE, NW, Plan, SE, SW, Term};
use crate::job::Random;

/// The most memory for the partial packings of one step.
const MEMORY_BYTES: usize = 32 << 20;

/// Scores are natural logarithms in units of 1 / this.
const SCALE: f64 = 1024.0;

/// Each step adds a random score below this, to break ties.
const NOISE: u64 = 16;

/// One in so many of the free steps belongs to the opening, in which a single partial packing grows
/// at random. Without it the estimate leads nearly every seed to the same packing.
const OPENING: usize = 8;

/// A term, and the power to which the uses that its entry has left enter the estimate.
#[derive(Clone, Copy, Debug)]
struct Factor {
    term: Term,
    power: i32,
}

/// The factors of each step of a plan.
///
/// A partial packing is a run of bytes: the colour of each variable, then the uses of each entry.
#[derive(Debug)]
pub(super) struct Beam {
    colors: u32,
    symmetric: bool,
    allowed: Vec<u32>,
    factors: Vec<Vec<Factor>>,
    entries: usize,
    logarithms: [i32; 256],
}

/// A partial packing that is one colour longer than its parent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Child {
    /// The estimate, negated so that the best come first.
    cost: i32,
    parent: u32,
    color: u8,
}

impl Beam {
    /// `None` for a compact set, whose unused tiles are not known, and where a count could pass a
    /// byte.
    pub(super) fn new(plan: &Plan) -> Option<Self> {
        let (variables, colors) = (&plan.variables, plan.colors());
        if plan.compact || colors * colors > u8::MAX.into() {
            return None;
        }
        // Tiles first, as they rule out the most.
        let of_step = |step: &super::plan::Step| {
            let terms = step.leads.iter().rev().flatten().chain(&step.checks);
            let mut factors: Vec<_> = terms.map(|&term| Factor { term, power: 1 }).collect();
            factors.sort_by_key(|factor| factor.term.capacity);
            factors
        };
        let mut factors: Vec<_> = plan.steps.iter().map(of_step).collect();
        let mut rows = plan.rows;
        for side in [[SW, SE], [NW, NE], [SW, NW], [SE, NE]] {
            for &place in &variables.order {
                let step = Term::new(variables, place, &[SW, SE, NW, NE], 0, 1).step();
                let term = Term::new(variables, place, &side, rows, colors * colors);
                factors[step].push(Factor { term, power: -1 });
            }
            rows += Term::rows(variables, side.len());
        }
        Some(Self {
            colors,
            symmetric: variables.shift.is_some(),
            allowed: plan.steps.iter().map(|step| step.allowed).collect(),
            factors,
            entries: (rows * colors) as usize,
            logarithms: std::array::from_fn(|n| (libm::log(n.max(1) as f64) * SCALE) as i32),
        })
    }

    /// One pass that keeps up to `width` partial packings. It never claims to be exhausted.
    pub(super) fn run(
        &self,
        prefix: &[u8],
        width: u64,
        random: Random,
        visitor: &mut dyn Visitor,
    ) -> Outcome {
        let deepest = match self.symmetric {
            true => self.pass::<true>(prefix, width, random, visitor),
            false => self.pass::<false>(prefix, width, random, visitor),
        };
        Outcome { exhausted: false, deepest }
    }

    fn pass<const SYMMETRIC: bool>(
        &self,
        prefix: &[u8],
        width: u64,
        mut random: Random,
        visitor: &mut dyn Visitor,
    ) -> usize {
        let variables = self.factors.len() + 1;
        let bytes = variables + self.entries;
        let width = width.min((MEMORY_BYTES / bytes) as u64).max(1) as usize;
        let (mut parents, mut costs) = (vec![0; bytes], vec![0]);
        let (mut children, mut next) = (Vec::new(), Vec::new());
        // From four colours on, an inner packing is a random opening already.
        let varied = !prefix.is_empty() && self.colors > 3;
        let free = self.factors.len() - prefix.len();
        let opening = if varied { 0 } else { prefix.len() + free / OPENING };
        for (depth, factors) in self.factors.iter().enumerate() {
            let (width, guided) = if depth < opening { (1, 0) } else { (width, 1) };
            let allowed = self.allowed[depth] & prefix.get(depth).map_or(!0, |color| 1 << color);
            children.clear();
            for ((parent, state), &cost) in (0..).zip(parents.chunks_mut(bytes)).zip(&costs) {
                let (values, uses) = state.split_at_mut(variables);
                for color in (0..self.colors as u8).filter(|color| allowed >> color & 1 == 1) {
                    values[depth + 1] = color;
                    if let Some(gain) = self.gain::<SYMMETRIC>(factors, values, uses) {
                        let cost = cost - guided * gain + (random.word() % NOISE) as i32;
                        children.push(Child { cost, parent, color });
                    }
                }
            }
            let nodes = children.len() as u64;
            if children.len() > width {
                // The order in which selection leaves its input may change with the library.
                let worst = *children.clone().select_nth_unstable(width - 1).1;
                children.retain(|child| *child <= worst);
            }

            next.clear();
            costs.clear();
            let base = children.first().map_or(0, |child| child.cost);
            for child in &children {
                let start = next.len();
                next.extend_from_slice(&parents[child.parent as usize * bytes..][..bytes]);
                let (values, uses) = next[start..].split_at_mut(variables);
                values[depth + 1] = child.color;
                if self.claim::<SYMMETRIC>(factors, values, uses) {
                    costs.push(child.cost - base);
                } else {
                    next.truncate(start);
                }
            }
            std::mem::swap(&mut parents, &mut next);
            if !visitor.go_on(nodes) || parents.is_empty() {
                return depth;
            }
        }
        let _ = visitor.solution(&parents[1..variables]);
        self.factors.len()
    }

    #[inline(always)]
    fn entry<const SYMMETRIC: bool>(&self, term: &Term, values: &[u8]) -> usize {
        let [row, entry] = term.entry::<SYMMETRIC>(values, self.colors);
        (row * self.colors + entry) as usize
    }

    /// What a step adds to the estimate, if each of its terms by itself has room.
    #[inline(always)]
    fn gain<const SYMMETRIC: bool>(
        &self,
        factors: &[Factor],
        values: &[u8],
        uses: &[u8],
    ) -> Option<i32> {
        factors.iter().try_fold(0, |gain, Factor { term, power }| {
            let left = term.capacity as u8 - uses[self.entry::<SYMMETRIC>(term, values)];
            (left > 0).then(|| gain + power * self.logarithms[usize::from(left)])
        })
    }

    /// Uses up a step's entries, and says whether they had room for all of its terms together.
    #[inline(always)]
    fn claim<const SYMMETRIC: bool>(
        &self,
        factors: &[Factor],
        values: &[u8],
        uses: &mut [u8],
    ) -> bool {
        factors.iter().all(|Factor { term, .. }| {
            let uses = &mut uses[self.entry::<SYMMETRIC>(term, values)];
            *uses += 1;
            u32::from(*uses) <= term.capacity
        })
    }
}
