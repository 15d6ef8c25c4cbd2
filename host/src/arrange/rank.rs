//! Farthest-point ranking (Eldar, Lindenbaum, Porat and Zeevi, 1997).
//!
//! A queue holds each point's distance from those ranked so far. Ranking the farthest, at distance d,
//! changes only points within d of it, and a flood through the triangulation finds just those.

use std::collections::{BTreeMap, BinaryHeap};

use super::ArrangeOptions;
use crate::geometry::vector::{Vector, length_squared, shortest, sub};
use crate::geometry::{Triangulation, hilbert_order};
use crate::job::Random;
use crate::job::check_cancelled;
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
    let (mut starts, mut neighbours) = (vec![0], Vec::with_capacity(6 * xy.len()));
    for site in 0..xy.len() {
        if mesh.original(site) == site {
            neighbours.extend(mesh.neighbours(site).map(|neighbour| neighbour.site as u32));
        }
        starts.push(neighbours.len());
    }
    let mut gaps = Gaps {
        squared: vec![f64::INFINITY; xy.len()],
        seen_from: vec![u32::MAX; xy.len()],
        pending: Vec::new(),
        xy: &xy,
        period,
        starts,
        neighbours,
    };

    // After one random point only, the next ones would form a lattice.
    let mut order = distinct.clone();
    Random::new(options.seed, 0).shuffle(&mut order);
    order.truncate(2);
    order.iter().for_each(|&site| gaps.fill(site, f64::INFINITY));
    let key = |gaps: &Gaps<'_>, site: usize| (gaps.squared[site] / scales[site]).to_bits();
    let waiting = distinct.iter().filter(|site| !order.contains(site));
    let mut queue = Queue::new(waiting.map(|&site| (key(&gaps, site), site as u32)).collect());
    while let Some(site) = queue.pop(|site| key(&gaps, site)) {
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

/// Sites by keys that only fall. Most fall many times before their turn, so only those near the top
/// are in a heap, which stays small. The others wait unsorted in bands of keys.
struct Queue {
    heap: BinaryHeap<(u64, u32)>,
    /// The band of the keys in the heap.
    band: u64,
    lower: BTreeMap<u64, Vec<u32>>,
}

impl Queue {
    /// A band is the exponent of a key and the three bits after it.
    const BAND_SHIFT: u32 = 49;

    fn new(entries: Vec<(u64, u32)>) -> Self {
        let mut queue = Self { heap: BinaryHeap::new(), band: u64::MAX, lower: BTreeMap::new() };
        entries.into_iter().for_each(|(key, site)| queue.push(key, site));
        queue
    }

    fn push(&mut self, key: u64, site: u32) {
        match key >> Self::BAND_SHIFT {
            band if band < self.band => self.lower.entry(band).or_default().push(site),
            _ => self.heap.push((key, site)),
        }
    }

    /// Takes out the site whose present `key` is the largest.
    fn pop(&mut self, key: impl Fn(usize) -> u64) -> Option<usize> {
        loop {
            if let Some((stored, site)) = self.heap.pop() {
                match key(site as usize) {
                    present if present == stored => return Some(site as usize),
                    present => self.push(present, site),
                }
            } else {
                let (band, sites) = self.lower.pop_last()?;
                self.band = band;
                sites.into_iter().for_each(|site| self.push(key(site as usize), site));
            }
        }
    }
}

/// Each site's squared distance from the nearest ranked one.
struct Gaps<'a> {
    squared: Vec<f64>,
    seen_from: Vec<u32>,
    pending: Vec<usize>,
    xy: &'a [Vector],
    period: Vector,
    /// Where each site's run of `neighbours` begins. Floods land anywhere, and these lists stay in
    /// the cache for far larger sets than the triangles do.
    starts: Vec<usize>,
    neighbours: Vec<u32>,
}

impl Gaps<'_> {
    /// Takes `centre` into account for the sites within a squared distance of `reach`. Each of them
    /// has a Delaunay neighbour nearer to `centre`, so the flood misses none.
    fn fill(&mut self, centre: usize, reach: f64) {
        self.seen_from[centre] = centre as u32;
        self.pending.push(centre);
        while let Some(site) = self.pending.pop() {
            for &other in &self.neighbours[self.starts[site]..self.starts[site + 1]] {
                let other = other as usize;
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
