//! Starting points by generalised dart throwing (Öztireli and Gross 2012, 4.1).
//!
//! The paper keeps a dart unless it lifts the pair correlation over the target, which cannot make
//! clusters. Here each point is the best of a few darts, judged by the change in the error, and
//! points are thrown in rounds, each in parallel.

use std::f64::consts::TAU;

use super::energy::Energy;
use super::pairs::Pairs;
use super::site::{Site, group_of, with_group};
use super::space::Space;
use super::start::{stratified, vacant};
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
    /// The darts of each group favour the crests of its waves, so that rows start in step everywhere.
    pub(super) waves: &'a [Vec<Wave>],
}

/// The most that a wave's crests are favoured, as the concentration of a von Mises distribution.
const MAX_CONCENTRATION: f64 = 30.0;

/// A wave, laid over the output.
struct Crests {
    /// The cycles across the box. Whole numbers let the wave wrap.
    cycles: [f64; 2],
    /// The phase of the crests, in cycles.
    phase: f64,
    concentration: f64,
}

impl Crests {
    /// The crests run through the `given` sites, if there are any.
    fn new(space: &Space, Wave { frequency, coherence, phase }: Wave, given: &[Site]) -> Self {
        let concentration =
            coherence * (2.0 - coherence * coherence) / (1.0 - coherence * coherence).max(0.0);
        let cycles = [0, 1].map(|axis| (frequency[axis] * space.size[axis]).round());
        let level =
            Self { cycles, phase: 0.0, concentration: concentration.min(MAX_CONCENTRATION) };
        let angles = given.iter().map(|&site| libm::sincos(level.angle(site)));
        let (sin, cos) = angles.fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
        Self { phase: if given.is_empty() { phase } else { libm::atan2(sin, cos) / TAU }, ..level }
    }

    fn angle(&self, site: Site) -> f64 {
        let [x, y, _] = Space::fractions(site);
        TAU * (self.cycles[0] * x + self.cycles[1] * y - self.phase)
    }
}

/// A random site whose phase in each wave has that wave's coherence (Banerjee et al., 2005).
fn site_on_waves(space: &Space, waves: &[Crests], random: &mut Random) -> Site {
    loop {
        let site = space.random_site(random);
        let off_crest = |wave: &Crests| wave.concentration * (libm::cos(wave.angle(site)) - 1.0);
        if waves.is_empty() || random.unit() < libm::exp(waves.iter().map(off_crest).sum()) {
            return site;
        }
    }
}

/// With a density map, the darts of a point come from strata this far apart. So it can choose a
/// place among its neighbours, but not a lighter part of the picture.
const STRATA_APART: usize = 2;

/// The given `sites`, and one more in each further one of `groups`, which are in random order. Once `must_stop` says so, the rest are
/// placed without a look at the others.
pub(super) fn throw(
    energy: &Energy<'_>,
    (mut sites, groups): (Vec<Site>, &[u32]),
    Darts { each, hole, waves }: Darts<'_>,
    seed: u64,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Vec<Site> {
    let (space, bins, count) = (energy.space, energy.bins, groups.len());
    let (mut random, given) = (Random::new(seed, DARTS), sites.len());
    if given == count {
        return sites;
    }
    let crests = |(group, waves): (usize, &Vec<Wave>)| {
        let own = Vec::from_iter(sites.iter().copied().filter(|&site| group_of(site) == group));
        Vec::from_iter(waves.iter().map(|&wave| Crests::new(space, wave, &own)))
    };
    let crests = Vec::from_iter(waves.iter().enumerate().map(crests));
    let pools: Vec<_> = match space.is_warped() {
        true => (0..each).map(|_| stratified(space, count, random.word())).collect(),
        false => Vec::new(),
    };
    let strata = pools.first().map_or(Vec::new(), |pool| vacant(space, pool, &sites, &mut random));
    let darts = |point: usize| {
        let (mut random, pools, strata, crests) = (
            Random::new(seed, FIRST_OWN + point as u64),
            &pools,
            &strata,
            crests.get(groups[point] as usize).map_or(&[][..], Vec::as_slice),
        );
        (0..each).map(move |dart| {
            let site = match pools.get(dart) {
                Some(pool) => pool[(strata[point - given] + dart * STRATA_APART) % count],
                None => site_on_waves(space, crests, &mut random),
            };
            with_group(site, groups[point])
        })
    };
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
