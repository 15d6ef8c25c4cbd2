//! Starting points by generalised dart throwing (Öztireli and Gross 2012, 4.1).
//!
//! The paper keeps a dart unless it lifts the pair correlation over the target, which cannot make
//! clusters. Here each point is the best of a few darts, judged by the change in the error, and
//! points are thrown in rounds, each in parallel.

use std::f64::consts::TAU;

use super::energy::Energy;
use super::pairs::Pairs;
use super::site::{Site, with_group};
use super::space::Space;
use super::start::stratified;
use crate::job::streams::{DARTS, FIRST_OWN};
use crate::job::{Random, parallel};
use crate::target::offsets::Wave;

const ROUNDS: usize = 48;

/// How darts are thrown.
#[derive(Clone, Copy)]
pub(super) struct Darts<'a> {
    /// The darts for one point. No place can become more than so many times as dense as the mean.
    pub(super) each: usize,
    /// A dart with no point within this radius, in the mean spacings of the points so far, is taken
    /// before any other. Pairs alone cannot tell a pattern with holes from one that is only uneven.
    pub(super) hole: Option<f64>,
    /// Darts favour the crests of these, so that rows start in step everywhere.
    pub(super) waves: &'a [Wave],
}

/// The most that a wave's crests are favoured, as the concentration of a von Mises distribution.
const MAX_CONCENTRATION: f64 = 30.0;

/// A random site whose phase in each wave has that wave's coherence (Banerjee et al., 2005).
fn site_on_waves(space: &Space, waves: &[Wave], random: &mut Random) -> Site {
    loop {
        let site = space.random_site(random);
        let off_crest = |&Wave { frequency, coherence }: &Wave| {
            // A whole number of cycles lets the wave wrap, with a trough on the seam.
            let phase = |axis: usize| {
                (frequency[axis] * space.size[axis]).round() * Space::fractions(site)[axis]
            };
            let concentration =
                coherence * (2.0 - coherence * coherence) / (1.0 - coherence * coherence).max(0.0);
            concentration.min(MAX_CONCENTRATION) * (-libm::cos(TAU * (phase(0) + phase(1))) - 1.0)
        };
        if waves.is_empty() || random.unit() < libm::exp(waves.iter().map(off_crest).sum()) {
            return site;
        }
    }
}

/// With a density map, the darts of a point come from strata this far apart. So it can choose a
/// place among its neighbours, but not a lighter part of the picture.
const STRATA_APART: usize = 2;

/// A site in each of `groups`, which are in random order. Once `must_stop` says so, the rest are
/// placed without a look at the others.
pub(super) fn throw(
    energy: &Energy<'_>,
    groups: &[u32],
    Darts { each, hole, waves }: Darts<'_>,
    seed: u64,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Vec<Site> {
    let (space, bins, count) = (energy.space, energy.bins, groups.len());
    let mut random = Random::new(seed, DARTS);
    let pools: Vec<_> = match space.is_warped() {
        true => (0..each).map(|_| stratified(space, count, random.word())).collect(),
        false => Vec::new(),
    };
    let mut strata: Vec<usize> = (0..pools.first().map_or(0, Vec::len)).collect();
    random.shuffle(&mut strata);
    let darts = |point: usize| {
        let (mut random, pools, strata) =
            (Random::new(seed, FIRST_OWN + point as u64), &pools, &strata);
        (0..each).map(move |dart| {
            let site = match pools.get(dart) {
                Some(pool) => pool[(strata[point] + dart * STRATA_APART) % count],
                None => site_on_waves(space, waves, &mut random),
            };
            with_group(site, groups[point])
        })
    };
    let mut sites = Vec::with_capacity(count);
    while sites.len() < count {
        let thrown = sites.len();
        let pairs = Pairs::new(space, bins, &sites);
        let Some(counts) = pairs.count_until(must_stop).filter(|_| !must_stop()) else {
            sites.extend((thrown..count).filter_map(|point| darts(point).next()));
            break;
        };
        // The pairs so far stand for those of the whole set.
        let fullness = thrown.max(1) as f64 / count as f64;
        let (_, potential) = energy.evaluate(&counts, (fullness * fullness).recip());
        let potential: Vec<f32> = potential.iter().map(|&value| value as f32).collect();
        let radius = hole.map(|hole| hole / libm::pow(fullness, 1.0 / space.dimensions() as f64));
        let radius = radius.filter(|&radius| radius < bins.shortest_reach());
        let best = |point: usize| {
            if must_stop() {
                return darts(point).next();
            }
            let judge = |dart| {
                let (change, nearest) = pairs.potential(dart, &potential);
                (radius.is_some_and(|radius| f64::from(nearest) < radius), change, dart)
            };
            let judged = darts(point).map(judge);
            judged.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(.., dart)| dart)
        };
        let round = count.div_ceil(ROUNDS).min(count - thrown);
        sites.extend(
            parallel::collect(round, 16, |index| best(thrown + index)).into_iter().flatten(),
        );
    }
    sites
}
