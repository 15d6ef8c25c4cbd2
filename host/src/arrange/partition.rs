//! Partitioning into equal, well-spread parts.
//!
//! The thesis tries every swap between two parts. Here only near neighbours swap, by simulated
//! annealing on an energy that pairs in one part pay for being close. More parts than
//! [`MOST_GROUPS`] come from dividing again, so time grows only with their logarithm.

use super::ArrangeOptions;
use crate::domain::box_tree::PointTree;
use crate::domain::vector3::Vector3;
use crate::error::counted;
use crate::geometry::vector::{Vector, add, length_squared, sub};
use crate::geometry::{Triangulation, hilbert_order};
use crate::job::{Random, parallel};
use crate::{Boundary, Classes, Error, PointSet, Progress, Result, Window};

/// The most groups into which one step divides.
const MOST_GROUPS: usize = 16;

/// The neighbours of each point that count, per group.
const NEIGHBOURS_PER_GROUP: usize = 4;

const SWEEPS: u32 = 120;

/// Whether to stop is asked after so many sites.
const SITES_PER_LOOK: usize = 1024;

/// Further sweeps, which judge by the mean distance the swaps that cost less than a threshold.
const POLISHING_SWEEPS: u32 = 6;
const POLISHING_THRESHOLD: f32 = 0.25;

/// The most that a swap may cost in the first sweep. Two points in one place cost 1.
const FIRST_THRESHOLD: f32 = 0.1;

/// Puts the points into `parts` classes named `0`, `1` and so on, in place of any that they had.
/// Each class is well spread, and their sizes differ by at most one.
///
/// If `progress` cancels it, the annealing ends early, and the parts are less well spread.
///
/// ```
/// use bluetile::{PointSet, Silent, Window, arrange};
///
/// let pairs = vec![[0.1, 0.1], [0.11, 0.1], [0.6, 0.6], [0.61, 0.6]];
/// let points = PointSet::new(Window::UNIT, pairs)?;
/// let halves = arrange::partition(&points, 2, &Default::default(), &Silent)?;
/// let part = halves.classes().unwrap().indices();
/// assert!(part[0] != part[1] && part[2] != part[3]);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// Unless `parts` is from 1 to the number of points.
pub fn partition(
    points: &PointSet,
    parts: usize,
    options: &ArrangeOptions,
    progress: &dyn Progress,
) -> Result<PointSet> {
    let count = points.len();
    if !(1..=count).contains(&parts) {
        return Err(Error::Argument(format!(
            "cannot make {parts} parts of {}; give 1 to {count}",
            counted(count, "point")
        )));
    }
    let (in_space, flat) = (options.in_space(points)?, points.in_plane());
    let (window, size) = (flat.window(), flat.window().size());
    let longest = size[0].max(size[1]);
    let frame = size.map(|side| (side / longest).max(1e-100));
    let mut random = Random::new(options.seed, 0);
    let mut member = |index: u32| {
        let offset = sub(flat.xy()[index as usize], window.min());
        // A hair of noise parts duplicates, which the triangulation would merge.
        let at = [0, 1].map(|axis| {
            (offset[axis] / size[axis] * (1.0 - 1e-10) + 1e-10 * random.unit()) * frame[axis]
        });
        Member { at, index, part: 0 }
    };
    let mut members: Vec<Member> = hilbert_order(flat.xy()).into_iter().map(&mut member).collect();
    let sizes: Vec<usize> =
        (0..parts).map(|part| count / parts + usize::from(part < count % parts)).collect();
    progress.start("iterations", None);
    let division = Division {
        window: Window::new([0.0; 2], frame)?,
        boundary: options.boundary_of(points),
        in_space,
        progress,
    };
    division.divide(&mut members, &sizes, 0, random);
    let mut indices = vec![0; count];
    members.iter().for_each(|member| indices[member.index as usize] = member.part);
    let names = (0..parts).map(|part| part.to_string()).collect();
    points.clone().with_classes(Classes::new(names, indices)?)
}

#[derive(Clone, Copy)]
struct Member {
    at: Vector,
    index: u32,
    part: u32,
}

struct Division<'a> {
    window: Window,
    boundary: Boundary,
    /// The position of each point and the period, if they are measured in space.
    in_space: Option<(Vec<Vector3>, Vector3)>,
    progress: &'a dyn Progress,
}

/// A neighbour, and what it costs to share a group with it.
#[derive(Clone, Copy)]
struct Bond {
    other: u32,
    /// From 1 in the same place to 0 at the end of the range.
    closeness: f32,
    cost: f32,
}

impl Division<'_> {
    /// Gives `members`, which are in Hilbert order, the parts from `first` on, of these `sizes`.
    fn divide(&self, members: &mut [Member], sizes: &[usize], first: usize, mut random: Random) {
        if sizes.len() == 1 || sizes.len() == members.len() {
            for (place, member) in members.iter_mut().enumerate() {
                member.part = (first + place % sizes.len()) as u32;
            }
            return;
        }
        // Fewer groups at a time bound the memory that the neighbours of a huge set take.
        let most = ((1 << 24) / members.len()).clamp(4, MOST_GROUPS);
        let count =
            if sizes.len() <= most { sizes.len() } else { sizes.len().div_ceil(most).min(most) };
        let starts: Vec<usize> = (0..=count).map(|group| group * sizes.len() / count).collect();
        let quotas: Vec<usize> =
            starts.windows(2).map(|ends| sizes[ends[0]..ends[1]].iter().sum()).collect();
        let mut groups = deal(&quotas, &mut random);
        if let Some(bonds) = self.bonds(members, count) {
            self.anneal(Grouping::new(&bonds, &mut groups, count), &mut random);
        }
        members.iter_mut().zip(groups).for_each(|(member, group)| member.part = group.into());
        members.sort_by_key(|member| member.part);
        let seed = random.word();
        let pieces = members.chunk_by_mut(|a, b| a.part == b.part).enumerate();
        parallel::map(pieces, |(group, piece)| {
            let (from, to) = (starts[group], starts[group + 1]);
            self.divide(piece, &sizes[from..to], first + from, Random::new(seed, group as u64));
        });
    }

    /// The bonds of each member, nearest first, unless the job is cancelled. Their range follows the
    /// local density.
    fn bonds(&self, members: &[Member], groups: usize) -> Option<Vec<Vec<Bond>>> {
        let goes_on = || (!self.progress.is_cancelled()).then_some(());
        goes_on()?;
        let wanted = (NEIGHBOURS_PER_GROUP * groups + 4).min(members.len() - 1);
        let all = |of: &(dyn Fn(usize) -> Vec<Bond> + Sync)| {
            parallel::collect(members.len(), 256, |site| goes_on().map(|()| of(site)))
        };
        let bonds = if let Some((positions, period)) = &self.in_space {
            let own = Vec::from_iter(members.iter().map(|member| positions[member.index as usize]));
            let (tree, mut slots) = (PointTree::new(&own, *period), vec![0; own.len()]);
            tree.order.iter().enumerate().for_each(|(slot, &site)| slots[site as usize] = slot);
            let bond = |(squared, slot): (f64, usize)| Bond {
                other: tree.order[slot],
                closeness: 0.0,
                cost: squared.sqrt() as f32,
            };
            all(&|site| tree.nearest(slots[site], wanted).into_iter().map(bond).collect())
        } else {
            let places: Vec<Vector> = members.iter().map(|member| member.at).collect();
            let mesh =
                Triangulation::until(&places, self.window, self.boundary, &|| goes_on().is_none())?
                    .sorted();
            all(&|site| nearest(&mesh, site, wanted))
        };
        let mut bonds: Vec<Vec<Bond>> = bonds.into_iter().collect::<Option<_>>()?;
        // Until now a cost is a distance.
        let farthest = |site: usize| bonds[site].last().map_or(0.0, |bond| bond.cost);
        let range = |site: usize| {
            let sum: f32 = bonds[site].iter().map(|bond| farthest(bond.other as usize)).sum();
            let all = wanted == members.len() - 1;
            if all { 1.5 * farthest(site) } else { farthest(site).min(sum / wanted as f32) }
        };
        let ranges = parallel::collect(members.len(), 256, range);
        parallel::map(
            bonds.chunks_mut(SITES_PER_LOOK).zip(ranges.chunks(SITES_PER_LOOK)),
            |(bonds, own)| {
                for (bonds, range) in bonds.iter_mut().zip(own) {
                    bonds.retain_mut(|bond| {
                        let closeness = 1.0 - bond.cost / range.min(ranges[bond.other as usize]);
                        (bond.closeness, bond.cost) = (closeness, closeness.powi(3));
                        closeness > 0.0
                    });
                }
            },
        );
        goes_on().map(|()| bonds)
    }

    fn anneal(&self, mut state: Grouping<'_>, random: &mut Random) {
        for sweep in 1..=SWEEPS + POLISHING_SWEEPS {
            let heat = FIRST_THRESHOLD * (1.0 - sweep as f32 / SWEEPS as f32);
            for (site, bonds) in state.bonds.iter().enumerate() {
                if site.is_multiple_of(SITES_PER_LOOK) && self.progress.is_cancelled() {
                    return;
                }
                // Threshold accepting (Dueck and Scheuer, 1990), with a threshold that varies.
                let threshold = if sweep <= SWEEPS {
                    heat * random.unit() as f32 - 1e-6
                } else {
                    POLISHING_THRESHOLD
                };
                for bond in bonds {
                    let other = bond.other as usize;
                    if state.swap_cost(site, bond) < threshold
                        && state.groups[site] != state.groups[other]
                        && (sweep <= SWEEPS || state.swap_adds_distance(site, other))
                    {
                        state.swap(site, other);
                        break;
                    }
                }
            }
            self.progress.advance(1);
        }
    }
}

/// The group of each member, and what it would pay in every group. Most swaps are refused, and so
/// cost only four look-ups.
struct Grouping<'a> {
    bonds: &'a [Vec<Bond>],
    groups: &'a mut [u8],
    count: usize,
    prices: Vec<f32>,
    affected: Vec<usize>,
}

impl<'a> Grouping<'a> {
    fn new(bonds: &'a [Vec<Bond>], groups: &'a mut [u8], count: usize) -> Self {
        let mut prices = vec![0.0; groups.len() * count];
        for (site, bonds) in bonds.iter().enumerate() {
            for bond in bonds {
                prices[site * count + usize::from(groups[bond.other as usize])] += bond.cost;
            }
        }
        Self { bonds, groups, count, prices, affected: Vec::new() }
    }

    /// The change in energy if `site` and its neighbour, of another group, changed places.
    #[inline(always)]
    fn swap_cost(&self, site: usize, bond: &Bond) -> f32 {
        let other = bond.other as usize;
        let price =
            |at: usize, like: usize| self.prices[at * self.count + usize::from(self.groups[like])];
        price(site, other) - price(site, site) + price(other, site)
            - price(other, other)
            - 2.0 * bond.cost
    }

    fn swap(&mut self, site: usize, other: usize) {
        let (a, b) = (usize::from(self.groups[site]), usize::from(self.groups[other]));
        self.groups.swap(site, other);
        for (moved, from, to) in [(site, a, b), (other, b, a)] {
            for bond in &self.bonds[moved] {
                self.prices[bond.other as usize * self.count + from] -= bond.cost;
                self.prices[bond.other as usize * self.count + to] += bond.cost;
            }
        }
    }

    /// The thesis's own test: whether a swap raises the mean distance to the nearest of one's group.
    fn swap_adds_distance(&mut self, site: usize, other: usize) -> bool {
        let pair = [self.groups[site], self.groups[other]];
        self.affected.clear();
        for bond in self.bonds[site].iter().chain(&self.bonds[other]) {
            let member = bond.other as usize;
            if pair.contains(&self.groups[member]) && !self.affected.contains(&member) {
                self.affected.push(member);
            }
        }
        let mut crowding = || {
            let closeness = |&member: &usize| {
                let alike = |bond: &&Bond| self.groups[bond.other as usize] == self.groups[member];
                self.bonds[member].iter().find(alike).map_or(0.0, |bond| bond.closeness)
            };
            let sum: f32 = self.affected.iter().map(closeness).sum();
            self.groups.swap(site, other);
            sum
        };
        let (before, after) = (crowding(), crowding());
        after < before - 1e-6
    }
}

/// A sequence that holds each group as often as its quota says, evenly spread.
fn deal(quotas: &[usize], random: &mut Random) -> Vec<u8> {
    let mut turns = Vec::new();
    for (group, &quota) in quotas.iter().enumerate() {
        turns.extend(
            (0..quota).map(|turn| ((turn as f64 + random.unit()) / quota as f64, group as u8)),
        );
    }
    turns.sort_by(|a, b| a.0.total_cmp(&b.0));
    turns.into_iter().map(|(_, group)| group).collect()
}

/// The `wanted` sites nearest to `site`, with their distances. The next nearest is always a Delaunay
/// neighbour of one found so far.
fn nearest(mesh: &Triangulation, site: usize, wanted: usize) -> Vec<Bond> {
    let mut found: Vec<Bond> = Vec::with_capacity(wanted);
    // Sorted so that the nearest is last.
    let mut frontier: Vec<(f64, usize, Vector)> = Vec::with_capacity(wanted);
    let (mut current, mut offset) = (mesh.original(site), [0.0; 2]);
    while found.len() < wanted {
        for neighbour in mesh.neighbours(current).take(256) {
            let (other, way) = (neighbour.site, add(offset, neighbour.offset));
            if other == site
                || found.iter().fold(false, |seen, bond| seen | (bond.other == other as u32))
            {
                continue;
            }
            // On a small torus, this may be a nearer copy of one that is waiting.
            let squared = length_squared(way);
            match frontier.iter().position(|waiting| waiting.1 == other) {
                Some(place) if frontier[place].0 <= squared => continue,
                Some(place) => drop(frontier.remove(place)),
                None => {}
            }
            let place = frontier.partition_point(|waiting| waiting.0 > squared);
            frontier.insert(place, (squared, other, way));
        }
        let Some((squared, other, way)) = frontier.pop() else { break };
        found.push(Bond { other: other as u32, closeness: 0.0, cost: squared.sqrt() as f32 });
        (current, offset) = (other, way);
    }
    found
}
