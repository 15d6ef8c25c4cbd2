//! Farthest-point ranking (Eldar, Lindenbaum, Porat and Zeevi, 1997).
//!
//! A queue holds each point's distance from those ranked so far. Ranking the farthest, at distance d,
//! changes only points within d of it, and a flood through the triangulation finds just those.

use std::collections::{BTreeMap, BinaryHeap};

use super::{ArrangeOptions, rank_in_space};
use crate::domain::box_tree::PointTree;
use crate::geometry::vector::{Vector, length_squared, shortest, sub};
use crate::geometry::{Triangulation, hilbert_order};
use crate::job::{Random, check_cancelled};
use crate::{Boundary, Error, PointSet, Progress, Result};

/// Distances that differ by less than this share of the largest coordinate are equal but for rounding.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// In an adaptive ranking, a point can change gaps up to 1.5 times its own. This is the square.
const ADAPTIVE_REACH: f64 = 2.25;

const POINTS_PER_REPORT: usize = 1024;

/// Reorders points so that every prefix is well spread: after two random ones, each is the farthest
/// from all before it. Points that are equally far, as on a grid, come in an order that is well spread
/// too. Duplicates come last.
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
/// If the points lack the z that is to be measured, or `progress` cancels it.
pub fn rank(
    points: &PointSet,
    options: &ArrangeOptions,
    progress: &dyn Progress,
) -> Result<PointSet> {
    progress.start("points", Some(points.len() as u64));
    let order = match options.in_space(points)? {
        Some((positions, period)) => rank_in_space::order(
            &PointTree::new(&positions, period),
            options.adaptive,
            options.seed,
            progress,
        )?,
        None => {
            let options =
                ArrangeOptions { boundary: options.boundary_of(points), ..options.clone() };
            order_in_plane(&points.in_plane(), &options, progress)?
        }
    };
    Ok(points.select(&order))
}

fn order_in_plane(
    points: &PointSet,
    options: &ArrangeOptions,
    progress: &dyn Progress,
) -> Result<Vec<u32>> {
    let indices = hilbert_order(points.xy());
    let xy: Vec<Vector> = indices.iter().map(|&index| points.xy()[index as usize]).collect();
    let mesh =
        Triangulation::until(&xy, points.window(), options.boundary, &|| progress.is_cancelled());
    let mesh = mesh.ok_or(Error::Cancelled)?.sorted();
    let (distinct, mut duplicates): (Vec<usize>, Vec<usize>) =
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
    let (mut order, mut random) = (distinct.clone(), Random::new(options.seed, 0));
    random.shuffle(&mut order);
    order.truncate(2);
    order.iter().for_each(|&site| gaps.fill(site, f64::INFINITY));
    let key = |gaps: &Gaps<'_>, site: usize| (gaps.squared[site] / scales[site]).to_bits();
    let waiting = distinct.iter().filter(|site| !order.contains(site));
    let mut queue = Queue::new(waiting.map(|&site| (key(&gaps, site), site as u32)).collect());
    let corners = points.window().min().into_iter().chain(points.window().max());
    let rounding = ROUNDING * corners.fold(0.0, |largest, corner| corner.abs().max(largest));
    let mut ties = Vec::new();
    while let Some(farthest) = queue.pop(0, |site| key(&gaps, site)) {
        let share = (1.0 - rounding / gaps.squared[farthest].sqrt()).max(0.5);
        let least = (f64::from_bits(key(&gaps, farthest)) * share * share).to_bits();
        ties.clear();
        ties.push(farthest);
        ties.extend(std::iter::from_fn(|| queue.pop(least, |site| key(&gaps, site))));
        for site in well_spread(&mut ties, &mut random) {
            if key(&gaps, site) < least {
                queue.push(key(&gaps, site), site as u32);
                continue;
            }
            order.push(site);
            // Where points are sparser, a gap can be wider than this one and still rank lower.
            gaps.fill(
                site,
                gaps.squared[site] * if options.adaptive { ADAPTIVE_REACH } else { 1.0 },
            );
            if order.len().is_multiple_of(POINTS_PER_REPORT) {
                progress.advance(POINTS_PER_REPORT as u64);
                check_cancelled(progress)?;
            }
        }
    }
    order.extend(well_spread(&mut duplicates, &mut random));
    Ok(order.into_iter().map(|site| indices[site]).collect())
}

/// `sites`, which are numbered along a Hilbert curve, in an order of which every prefix takes as
/// many from each stretch of it: that of van der Corput, with a random scramble.
fn well_spread<'a>(
    sites: &'a mut [usize],
    random: &mut Random,
) -> impl Iterator<Item = usize> + use<'a> {
    sites.sort_unstable();
    let bits = sites.len().next_power_of_two().ilog2();
    let scramble = if bits > 0 { random.word() } else { 0 };
    let place = move |turn: u32| {
        // Each bit is flipped or not by a hash of those before it, as in Owen's scramble.
        let flip = |place: usize, bit: u32| {
            let coin = Random::new(scramble, (place | 1 << bit) as u64).word() as usize;
            place << 1 | ((turn >> bit) as usize ^ coin) & 1
        };
        (0..bits).fold(0, flip)
    };
    (0..1 << bits).filter_map(move |turn| sites.get(place(turn)).copied())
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

    /// Takes out the site whose present `key` is the largest, unless that is below `least`.
    fn pop(&mut self, least: u64, key: impl Fn(usize) -> u64) -> Option<usize> {
        loop {
            if let Some(&(stored, site)) = self.heap.peek() {
                if stored < least {
                    return None;
                }
                self.heap.pop();
                match key(site as usize) {
                    present if present == stored => return Some(site as usize),
                    present => self.push(present, site),
                }
            } else {
                let highest =
                    self.lower.last_entry().filter(|band| *band.key() >= least >> Self::BAND_SHIFT);
                let (band, sites) = highest?.remove_entry();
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
