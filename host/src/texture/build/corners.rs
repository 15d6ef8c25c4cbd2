//! The choice of one patch for each corner colour.
//!
//! Schlömer (2012, section 3.2) takes them at random. But they are what repeats, so here they are
//! chosen together, to be typical of their source, apart from each other, featureless from afar,
//! and in phase where they meet, which is what keeps the courses of a wall straight.

use std::collections::VecDeque;

use super::patch::{Guide, Patch};
use super::statistics::Statistics;
use crate::job::{Random, check_cancelled, parallel};
use crate::{Progress, Result};

/// The random places tried in each source. The more typical half go on.
const TRIED: usize = 2048;

/// Of no more places than this, all go on.
const FEW: usize = 64;

/// A source's places come from the random stream of its number, and each restart has one from here on.
const FIRST_RESTART_STREAM: u64 = 1 << 32;
const RESTARTS: u64 = 12;
const SWEEPS: usize = 3;

/// The most samples along and across the strip in which two patches would overlap.
const STRIP: [usize; 2] = [32, 16];

/// The weights of the set's virtue and of its faults, where an average patch's strangeness is 1.
const AGREEMENT: f32 = 40.0;
const OVERLAP: f32 = 2.0;
const BORDER_STEP: f32 = 40.0;
const GRID: f32 = 3.0;

/// The price of overlap has its pole at this share of a patch, just beyond the whole.
const OVERLAP_POLE: f32 = 1.02;

/// Agreement counts in proportion below the root of this correlation, and by its cube above.
const CHANCE_AGREEMENT: f32 = 0.04;

/// The distance from a strip's middle, in its lengths, at which a fault matters half as much.
const STRIP_FOCUS: f32 = 0.25;

/// Keep a flat source from dividing by 0: the least variance, step and length, in levels from 0 to 1.
const LEAST_VARIANCE: f32 = 1e-10;
const LEAST_STEP: f32 = 1e-4;
const LEAST_LENGTH: f32 = 1e-6;

/// The pixels that a corner patch needs around it.
pub(super) fn margin(side: usize) -> usize {
    side.div_ceil(8)
}

struct Candidate {
    patch: Patch,
    /// How far its statistics are from the source's, as a mean of squared standard scores.
    strangeness: f32,
    /// The step across its middle column and its middle row, which become tile borders, relative
    /// to the source's, less 1.
    excess_steps: [f32; 2],
    /// For each axis, the strips round its near and its far edge, of unit length.
    edges: [[Vec<f32>; 2]; 2],
    /// What shows of it from afar, scaled so that an average patch's has unit length.
    thumbnail: Vec<f32>,
}

/// One patch for each colour. Colour c takes source c, counting round.
pub(super) fn choose(
    guides: &[Guide<'_>],
    colors: usize,
    side: usize,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<Patch>> {
    let pool = |(source, guide)| candidates(source, guide, side, seed, progress);
    let pools: Vec<_> = guides.iter().take(colors).enumerate().map(pool).collect::<Result<_>>()?;
    let descend = |restart: u64| {
        let mut random = Random::new(seed, FIRST_RESTART_STREAM + restart);
        // The first patch is drawn at random, and the others fall in with it. Then each in turn
        // makes way for the best that its pool has.
        let mut set = VecDeque::from([&pools[0][random.below(pools[0].len())]]);
        for color in (1..SWEEPS * colors).map(|turn| turn % colors) {
            if set.len() == colors {
                set.pop_front();
            }
            let (others, pool) = (Faults::of(&set, side), &pools[color % pools.len()]);
            let costs = pool.iter().map(|new| (others.with(new, set.iter(), side).cost(), new));
            set.extend(costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1));
        }
        (Faults::of(&set, side).cost(), set.iter().map(|candidate| candidate.patch).collect())
    };
    let sets: Vec<(f32, Vec<_>)> = parallel::map(0..RESTARTS, descend);
    Ok(sets.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default())
}

/// Sums over a set of patches, or over its pairs.
#[derive(Clone, Copy, Default)]
struct Faults {
    count: f32,
    strangeness: f32,
    excess_steps: [f32; 2],
    overlap: f32,
    /// The squared length of the sum of each source's thumbnails. What its colours have in common
    /// lies on every corner where that source shows, and is seen from afar as a grid.
    grid: f32,
    /// Along each axis, the correlation of one patch's far edge with the next one's near edge.
    agreement: [f32; 2],
}

impl Faults {
    fn of(set: &VecDeque<&Candidate>, side: usize) -> Self {
        (0..set.len()).fold(Self::default(), |sums, i| sums.with(set[i], set.range(..i), side))
    }

    /// These sums, which are those of `others`, once `new` has joined them.
    fn with<'a>(
        mut self,
        new: &Candidate,
        others: impl Iterator<Item = &'a &'a Candidate>,
        side: usize,
    ) -> Self {
        self.count += 1.0;
        self.strangeness += new.strangeness;
        self.grid += dot(&new.thumbnail, &new.thumbnail);
        for (axis, [near, far]) in new.edges.iter().enumerate() {
            self.excess_steps[axis] += new.excess_steps[axis];
            self.agreement[axis] += dot(far, near);
        }
        for other in others {
            for (axis, [near, far]) in new.edges.iter().enumerate() {
                self.agreement[axis] +=
                    dot(far, &other.edges[axis][0]) + dot(&other.edges[axis][1], near);
            }
            if other.patch.source == new.patch.source {
                self.grid += 2.0 * dot(&new.thumbnail, &other.thumbnail);
                let apart = |axis: usize| new.patch.origin[axis].abs_diff(other.patch.origin[axis]);
                let shared = |axis| (1.0 - apart(axis) as f32 / side as f32).max(0.0);
                // Sharing a little is harmless, but two colours must never be one.
                self.overlap += shared(0) * shared(1) / (OVERLAP_POLE - shared(0) * shared(1));
            }
        }
        self
    }

    fn cost(self) -> f32 {
        let excess = self.excess_steps.map(|sum| sum / self.count);
        // Chance agreement counts for little, and that of a true pattern for most.
        let agreement = self.agreement.map(|sum| sum / (self.count * self.count));
        let agreement = agreement.map(|mean| mean * (CHANCE_AGREEMENT + mean * mean));
        (self.strangeness + OVERLAP * self.overlap + GRID * self.grid) / self.count
            + BORDER_STEP * dot(&excess, &excess)
            - AGREEMENT * (agreement[0] + agreement[1])
    }
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    // Separate sums let the compiler use the vector unit.
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        (0..16).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

fn candidates(
    source: usize,
    guide: &Guide<'_>,
    side: usize,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<Candidate>> {
    let mut random = Random::new(seed, source as u64);
    let mut place =
        |length: usize| margin(side) + random.below(length - side - 2 * margin(side) + 1);
    let origins = match guide.phase {
        Some(phase) => phase.corners.clone(),
        None => (0..TRIED).map(|_| guide.size.map(&mut place)).collect(),
    };
    let measure = |&at| check_cancelled(progress).map(|()| Statistics::of(guide, at, side));
    let measured: Vec<_> = parallel::map(&origins, measure).into_iter().collect::<Result<_>>()?;

    let tried = origins.len();
    let mut strangeness = vec![0.0; tried];
    let features = measured[0].features.len();
    for feature in 0..features {
        let values = || measured.iter().map(|statistics| statistics.features[feature]);
        let mean = values().sum::<f32>() / tried as f32;
        let variance =
            values().map(|value| (value - mean) * (value - mean)).sum::<f32>() / tried as f32;
        for (sum, value) in strangeness.iter_mut().zip(values()) {
            *sum += (value - mean) * (value - mean) / (variance + LEAST_VARIANCE) / features as f32;
        }
    }
    let usual_step =
        |axis| measured.iter().map(|m| m.middle_steps[axis]).sum::<f32>() / tried as f32;
    let usual_steps = [0, 1].map(usual_step);

    let energies = measured.iter().map(|m| dot(&m.thumbnail, &m.thumbnail));
    let usual_length = (energies.sum::<f32>() / tried as f32).sqrt() + LEAST_LENGTH;

    let order = parallel::order_of(strangeness.iter().map(|&value| value.into()));
    let candidate = |index: usize| Candidate {
        patch: Patch { source, origin: origins[index] },
        strangeness: strangeness[index],
        excess_steps: [0, 1].map(|axis| {
            (measured[index].middle_steps[axis] - usual_steps[axis])
                / (usual_steps[axis] + LEAST_STEP)
        }),
        thumbnail: measured[index].thumbnail.iter().map(|level| level / usual_length).collect(),
        edges: [0, 1].map(|axis| [0, side].map(|at| strip(guide, origins[index], side, axis, at))),
    };
    Ok(parallel::collect((tried / 2).max(tried.min(FEW)), 1, |rank| {
        candidate(order[rank] as usize)
    }))
}

/// The brightness round the line that lies `distance` from a patch's origin along `axis`.
fn strip(
    guide: &Guide<'_>,
    origin: [usize; 2],
    side: usize,
    axis: usize,
    distance: usize,
) -> Vec<f32> {
    let (along, across) = (STRIP[0].min(side), STRIP[1].min(2 * margin(side)));
    let sample = |index: usize| {
        let mut at = origin;
        at[axis] += distance + index % across * 2 * margin(side) / across;
        at[axis] -= margin(side);
        at[1 - axis] += index / across * side / along;
        (0..guide.channels).map(|channel| guide.at(channel, at)).sum()
    };
    let mut levels: Vec<f32> = (0..along * across).map(sample).collect();
    // Two strips that are merely both bright do not agree.
    let mean = levels.iter().sum::<f32>() / levels.len() as f32;
    for (index, level) in levels.iter_mut().enumerate() {
        // The middle lies on a tile border, where no cover can mend a fault.
        let from_middle = ((index / across) as f32 / along as f32 - 0.5).abs();
        *level = (*level - mean) / (STRIP_FOCUS + from_middle);
    }
    let length = dot(&levels, &levels).sqrt() + LEAST_LENGTH;
    levels.iter().map(|level| level / length).collect()
}
