//! Farthest-point ranking (Eldar, Lindenbaum, Porat and Zeevi, 1997).
//!
//! A heap holds each point's distance from those ranked so far. Ranking the farthest, at distance d,
//! changes only points within d of it, and a flood through the triangulation finds just those.

use std::collections::BinaryHeap;

use super::ArrangeOptions;
use crate::geometry::vector::{Vector, length_squared, shortest, sub};
use crate::geometry::{Triangulation, hilbert_order};
use crate::progress::check_cancelled;
use crate::random::Random;
use crate::{Boundary, PointSet, Progress, Result};

/// Reorders points so that every prefix is well spread: after two random ones, each is the farthest
/// from all before it. Duplicates come last.
///
/// ```
/// use bluetile::{PointSet, Silent, Window, arrange};
///
/// let row = (0..100).map(|step| [f64::from(step) / 100.0, 0.5]).collect();
/// let ranked = arrange::rank(&PointSet::new(Window::UNIT, row)?, &Default::default(), &Silent)?;
/// let first_ten = &ranked.xy()[..10];
/// assert!(first_ten.iter().any(|point| point[0] < 0.25));
/// assert!(first_ten.iter().any(|point| point[0] > 0.75));
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If `progress` cancels it.
pub fn rank(
    points: &PointSet,
    options: &ArrangeOptions,
    progress: &dyn Progress,
) -> Result<PointSet> {
    progress.start("points", Some(points.len() as u64));
    let indices = hilbert_order(points.xy());
    let xy: Vec<Vector> = indices.iter().map(|&index| points.xy()[index as usize]).collect();
    let mesh = Triangulation::new(&xy, points.window(), options.boundary).sorted();
    let (distinct, duplicates): (Vec<usize>, Vec<usize>) =
        (0..xy.len()).partition(|&site| mesh.original(site) == site);
    let scales = if options.adaptive { local_areas(&mesh) } else { vec![1.0; xy.len()] };
    let period = match options.boundary {
        Boundary::Torus => points.window().size(),
        Boundary::Bounded => [f64::INFINITY; 2],
    };
    let mut gaps = Gaps {
        squared: vec![f64::INFINITY; xy.len()],
        seen_from: vec![u32::MAX; xy.len()],
        pending: Vec::new(),
        xy: &xy,
        period,
        mesh: &mesh,
    };

    // After one random point only, the next ones would form a lattice.
    let mut order = distinct.clone();
    Random::new(options.seed, 0).shuffle(&mut order);
    order.truncate(2);
    order.iter().for_each(|&site| gaps.fill(site, f64::INFINITY));
    let key =
        |gaps: &Gaps<'_>, site: usize| ((gaps.squared[site] / scales[site]).to_bits(), site as u32);
    let waiting = distinct.iter().filter(|site| !order.contains(site));
    let mut heap: BinaryHeap<_> = waiting.map(|&site| key(&gaps, site)).collect();
    while let Some(&top) = heap.peek() {
        let site = top.1 as usize;
        if top != key(&gaps, site) {
            heap.peek_mut().into_iter().for_each(|mut top| *top = key(&gaps, site));
            continue;
        }
        heap.pop();
        order.push(site);
        // Where points are sparser, a gap can be wider than this one and still rank lower.
        gaps.fill(site, gaps.squared[site] * if options.adaptive { 2.25 } else { 1.0 });
        if order.len() % 1024 == 0 {
            progress.advance(1024);
            check_cancelled(progress)?;
        }
    }
    order.extend(duplicates);
    let ranked = order.iter().map(|&site| xy[site]).collect();
    super::rebuild(points, ranked, |place| indices[order[place]] as usize)
}

/// Each site's squared distance from the nearest ranked one.
struct Gaps<'a> {
    squared: Vec<f64>,
    seen_from: Vec<u32>,
    pending: Vec<usize>,
    xy: &'a [Vector],
    period: Vector,
    mesh: &'a Triangulation,
}

impl Gaps<'_> {
    /// Takes `centre` into account for the sites within a squared distance of `reach`. Each of them
    /// has a Delaunay neighbour nearer to `centre`, so the flood misses none.
    fn fill(&mut self, centre: usize, reach: f64) {
        self.seen_from[centre] = centre as u32;
        self.pending.push(centre);
        while let Some(site) = self.pending.pop() {
            for other in self.mesh.neighbours(site).map(|neighbour| neighbour.site) {
                if std::mem::replace(&mut self.seen_from[other], centre as u32) != centre as u32 {
                    let squared =
                        length_squared(shortest(sub(self.xy[other], self.xy[centre]), self.period));
                    if squared <= reach {
                        self.squared[other] = self.squared[other].min(squared);
                        self.pending.push(other);
                    }
                }
            }
        }
    }
}

/// The area per point around each site, up to a factor. The median distance to its neighbours
/// ignores those across an empty area.
fn local_areas(mesh: &Triangulation) -> Vec<f64> {
    let mut lengths = Vec::new();
    let median = |site: usize| {
        lengths.clear();
        if mesh.original(site) == site {
            lengths.extend(mesh.neighbours(site).map(|neighbour| length_squared(neighbour.offset)));
        }
        lengths.sort_unstable_by(f64::total_cmp);
        lengths.get(lengths.len() / 3).map_or(0.0, |squared| libm::log(*squared))
    };
    let mut logs: Vec<f64> = (0..mesh.len()).map(median).collect();
    for _ in 0..2 {
        let smooth = |site: usize| {
            let others = mesh.neighbours(site).take(32).map(|neighbour| logs[neighbour.site]);
            let (sum, count) = others.fold((logs[site], 1.0), |(sum, n), log| (sum + log, n + 1.0));
            sum / count
        };
        logs = (0..mesh.len()).map(smooth).collect();
    }
    logs.into_iter().map(libm::exp).collect()
}
