//! A short way through all dots, for a pen: a Hilbert curve, improved by 2-opt and Or-opt moves
//! between Delaunay neighbours.

use std::collections::VecDeque;

use crate::geometry::vector::{Vector, length, sub};
use crate::geometry::{Triangulation, hilbert_order};
use crate::job::parallel;
use crate::{Boundary, PointSet, Progress, Silent, Window};

/// The most dots that one move may reorder, which keeps the time in proportion to their number.
const LONGEST_MOVE: usize = 20_000;

/// A longer way is improved in stretches of so many dots, which threads share.
const STRETCH: usize = 1 << 17;

/// A move must save this share of the links that it breaks, which rounding cannot.
const LEAST_SAVING: f64 = 1e-9;

/// The same points, in an order that makes the way from the first to the last short. Classes and a
/// third coordinate stay with their points.
///
/// ```
/// use bluetile::{PointSet, Window, stipple};
///
/// let zigzag = PointSet::new(Window::UNIT, vec![[0.1, 0.5], [0.9, 0.5], [0.2, 0.5], [0.8, 0.5]])?;
/// let tour = stipple::short_tour(&zigzag);
/// assert_eq!(tour.xy().iter().map(|dot| dot[0]).collect::<Vec<_>>(), [0.1, 0.2, 0.8, 0.9]);
/// # Ok::<(), bluetile::Error>(())
/// ```
pub fn short_tour(points: &PointSet) -> PointSet {
    points.select(&way(points, hilbert_order(points.xy()), &Silent))
}

/// The same points in the order for a plotter: class by class, and each by a [`short_tour`]. If
/// `progress` cancels it, the ways are only longer.
pub fn plot_order(points: &PointSet, progress: &dyn Progress) -> PointSet {
    let mut classes = vec![Vec::new(); points.classes().map_or(1, |classes| classes.names().len())];
    for dot in hilbert_order(points.xy()) {
        let class = points.classes().map_or(0, |classes| classes.indices()[dot as usize]);
        classes[class as usize].push(dot);
    }
    points.select(&Vec::from_iter(classes.into_iter().flat_map(|dots| way(points, dots, progress))))
}

/// A short way through the points at `indices`, which follow a Hilbert curve.
fn way(points: &PointSet, mut indices: Vec<u32>, progress: &dyn Progress) -> Vec<u32> {
    parallel::map(indices.chunks_mut(STRETCH), |stretch| {
        let dots: Vec<Vector> = stretch.iter().map(|&index| points.xy()[index as usize]).collect();
        if let Some(order) = improved(&dots, points.window(), progress) {
            stretch.copy_from_slice(&Vec::from_iter(order.into_iter().map(|dot| stretch[dot])));
        }
    });
    indices
}

/// A better order than the one that `dots` are in, unless they are too few or it is cancelled at once.
fn improved(dots: &[Vector], window: Window, progress: &dyn Progress) -> Option<Vec<usize>> {
    if dots.len() < 3 || progress.is_cancelled() {
        return None;
    }
    let mesh = Triangulation::until(dots, window, Boundary::Bounded, &|| progress.is_cancelled())?;
    let mut tour =
        Tour { dots, order: (0..dots.len()).collect(), places: (0..dots.len()).collect() };
    let (mut waiting, mut is_waiting) =
        (VecDeque::from(tour.order.clone()), vec![true; dots.len()]);
    while let Some(dot) = waiting.pop_front().filter(|_| !progress.is_cancelled()) {
        is_waiting[dot] = false;
        let changed = mesh.neighbours(dot).find_map(|other| tour.join(dot, other.site));
        for dot in changed.into_iter().flatten().flatten() {
            if !std::mem::replace(&mut is_waiting[dot], true) {
                waiting.push_back(dot);
            }
        }
    }
    Some(tour.order)
}

struct Tour<'a> {
    dots: &'a [Vector],
    /// The dot at each place, and the place of each dot.
    order: Vec<usize>,
    places: Vec<usize>,
}

impl Tour<'_> {
    /// The length between two places. The ends of the tour are free, so beyond them it is 0.
    fn gap(&self, a: usize, b: usize) -> f64 {
        let ends = self.order.get(a).zip(self.order.get(b));
        ends.map_or(0.0, |(&a, &b)| length(sub(self.dots[a], self.dots[b])))
    }

    /// Makes `a` and `b` consecutive if a move that does so shortens the tour, and gives the dots
    /// whose links have changed.
    fn join(&mut self, a: usize, b: usize) -> Option<[Option<usize>; 6]> {
        let (from, to) = (self.places[a], self.places[b]);
        let (low, high) = (from.min(to), from.max(to));
        if high - low < 2 || high - low > LONGEST_MOVE {
            return None;
        }
        let gap = |a, b| self.gap(a, b);
        let shortens = |new: f64, old: f64| new < old * (1.0 - LEAST_SAVING);
        let around =
            |at: usize| [at.wrapping_sub(1), at, at + 1].map(|i| self.order.get(i).copied());
        let ([p, q, r], [s, t, u]) = (around(low), around(high));

        for (first, last) in [(low + 1, high), (low, high - 1)] {
            let (before, after) = (first.wrapping_sub(1), last + 1);
            if shortens(
                gap(before, last) + gap(first, after),
                gap(before, first) + gap(last, after),
            ) {
                self.reorder(first, last, <[usize]>::reverse);
                return Some([p, q, r, s, t, u]);
            }
        }
        // Take `a` out, and put it on either side of `b`.
        let (before, after) = (from.wrapping_sub(1), from + 1);
        for (left, right) in [(to.wrapping_sub(1), to), (to, to + 1)] {
            let new = gap(before, after) + gap(left, from) + gap(from, right);
            if shortens(new, gap(before, from) + gap(from, after) + gap(left, right)) {
                if from < to {
                    self.reorder(from, left, |part| part.rotate_left(1));
                } else {
                    self.reorder(right, from, |part| part.rotate_right(1));
                }
                return Some([p, q, r, s, t, u]);
            }
        }
        None
    }

    fn reorder(&mut self, first: usize, last: usize, change: impl FnOnce(&mut [usize])) {
        change(&mut self.order[first..=last]);
        (first..=last).for_each(|place| self.places[self.order[place]] = place);
    }
}
