//! What an example has in some directions and not in others: its offsets, and its waves.

use std::f64::consts::TAU;

use super::examples::{ExampleOptions, thinned};
use super::offset_fit::{OffsetFit, SHORT_OFFSET, Smoothing};
use crate::domain::{Frame, HEXAGONAL};
use crate::geometry::Grid;
use crate::geometry::vector::{Vector, cross, dot, length, scale, sub};
use crate::job::check_cancelled;
use crate::synth::bins::{Bins, PLANAR_SIDE};
use crate::target::Periodogram;
use crate::target::offsets::{Channel, Offsets, Wave};
use crate::{Classes, PointSet, Progress, Result};

/// The grid of offsets has at most so many steps on either side. The kernel widens to suit.
const MAX_STEPS: f64 = 64.0;

/// The frequencies at which waves are looked for, in cycles per mean spacing, and the fewest cycles
/// across the example. Slower ones are trends, or the outline's own.
const FREQUENCIES: [f64; 2] = [0.1, 2.0];
const FEWEST_CYCLES: f64 = 3.0;

/// A wave needs this coherence, and a power that chance gives once in e to this.
const LEAST_COHERENCE: f64 = 0.35;
const LEAST_POWER: f64 = 20.0;

/// Of the waves with this share of the highest power, the slowest is the fundamental one. Between two
/// frequencies of the periodogram, a wave shows with as little as 0.4 of its power along each axis.
const FUNDAMENTAL: f64 = 0.15;

/// Among the offsets of N unrelated points, a hole with a radius of this over √N is very rare.
const SLACK: f64 = 1.5;

/// The most points on which a wave's frequency is refined.
const REFINING_POINTS: usize = 2048;

/// The most groups of classes. Each ordered pair of them has a megabyte of bins.
pub(super) const MAX_GROUPS: usize = 4;

fn groups_of(example: &PointSet) -> &[u32] {
    example.classes().map_or(&[], Classes::indices)
}

/// The offsets of `examples`, pooled by their points, and the waves of the first. The classes of the
/// examples are their `groups`.
pub(super) fn learn(
    examples: &[PointSet],
    groups: usize,
    options: &ExampleOptions,
    progress: &dyn Progress,
) -> Result<Offsets> {
    let room =
        |example: &PointSet| 0.5 * Frame::new(example.domain(), spacing(example)).shortest_side();
    let range = examples.iter().map(room).fold(options.range * HEXAGONAL, f64::min);
    let kernel = (options.kernel * HEXAGONAL).max(range / MAX_STEPS / 0.7);
    let (step, total) = (0.7 * kernel, examples.iter().map(PointSet::len).sum::<usize>() as f64);
    let noise = (total * TAU * kernel * kernel).sqrt().recip();
    let (steps, waves) = ((range / step) as usize, waves_of_groups(&examples[0], groups));
    let mut shares = vec![0.0; groups];
    examples.iter().flat_map(groups_of).for_each(|&group| shares[group as usize] += total.recip());
    let mut offsets = Offsets { step, steps, kernel, noise, shares, channels: Vec::new(), waves };
    let bins = Bins::planar(OffsetFit::reach(&offsets), groups);
    let (mut pairs, mut measured) = (vec![0.0; bins.len()], 0.0);
    for example in examples {
        let frame = Frame::new(example.domain(), spacing(example));
        let kept = thinned(example, bins.reach(0) * frame.unit(), kernel * frame.unit());
        let places = Vec::from_iter((0..kept.len()).map(|index| frame.enter(kept.position(index))));
        let boundary = frame.boundary_of_bounds(options.boundary);
        let weights = frame.edge_weights(boundary, bins.reach(0));
        let grid = Grid::new(&places, [0.0; 3], frame.size(), boundary, 0.5 * bins.reach(0));
        let group = |slot: usize| groups_of(&kept)[grid.order()[slot] as usize] as usize;
        let ordered = (places.len() * (places.len() - 1)).max(1) as f64;
        let each = frame.measure() / ordered * example.len() as f64 / total;
        measured += ordered / example.len() as f64;
        for slot in 0..places.len() {
            check_cancelled(progress)?;
            grid.for_each_within(grid.point(slot), bins.reach(0), |other, offset, _| {
                // The kernels take an offset from the other point to this one.
                let line = |axis: usize| {
                    (0.5 * PLANAR_SIDE as f64 + 0.5 - offset[axis] * bins.per_unit) as usize
                };
                let first = bins.channel([group(slot), group(other)]).start;
                pairs[first + line(1) * PLANAR_SIDE + line(0)] +=
                    if other == slot { 0.0 } else { each * weights.of(offset) };
            });
        }
    }
    let smoothing = Smoothing::new(&offsets, &bins);
    let offset =
        |bin: usize| [bin % PLANAR_SIDE, bin / PLANAR_SIDE].map(|at| bins.planar_offset(at));
    let channel = |[a, b]: [usize; 2]| {
        let pairs = &pairs[bins.channel([a, b])];
        let seen = (0..pairs.len()).filter(|&bin| pairs[bin] > 0.0).map(offset);
        let seen = seen.filter(|&offset| length(offset) < 1.5 * SHORT_OFFSET).collect();
        let slack = SLACK / (measured * offsets.shares[a] * offsets.shares[b]).sqrt();
        Channel { values: smoothing.apply(pairs, 1.0), seen, slack: slack + 0.5 / bins.per_unit }
    };
    offsets.channels = bins.channels().map(channel).collect();
    Ok(offsets)
}

fn spacing(example: &PointSet) -> f64 {
    example.domain().mean_spacing(example.len() as u64)
}

/// Some of `points`, in the mean spacings of `example` from its lower corner.
fn sample_of(points: &PointSet, example: &PointSet) -> Vec<Vector> {
    let (corner, spacing) = (example.window().min(), spacing(example));
    let sample = points.xy().iter().step_by(points.len().div_ceil(REFINING_POINTS).max(1));
    sample.map(|&point| scale(sub(point, corner), spacing.recip())).collect()
}

/// The waves of each group, or for one that has none those of all points. Their phases count from a
/// place where the waves of all points have a trough, so that no row lies on the output's seam.
fn waves_of_groups(example: &PointSet, groups: usize) -> Vec<Vec<Wave>> {
    let all = waves(example);
    let trough = match all[..] {
        [one] => scale(one.frequency, (one.phase - 0.5) / dot(one.frequency, one.frequency)),
        [a, b] => {
            let ([ax, ay], [bx, by], p, q) =
                (a.frequency, b.frequency, a.phase - 0.5, b.phase - 0.5);
            scale([p * by - q * ay, q * ax - p * bx], cross(a.frequency, b.frequency).recip())
        }
        _ => [0.0; 2],
    };
    let (mut known, resolution) = (all.clone(), 0.5 / (example.len() as f64).sqrt());
    let mut of_group = |group: u32| {
        let members = (0..).zip(groups_of(example)).filter(|&(_, &own)| own == group);
        let own = example.select(&Vec::from_iter(members.map(|(index, _)| index)));
        let mut found = if groups > 1 && own.len() > 1 { waves(&own) } else { Vec::new() };
        for wave in &mut found {
            // Groups that share a wave must get the same number of its cycles.
            let frequency = scale(wave.frequency, spacing(example) / spacing(&own));
            let earlier =
                known.iter().flat_map(|other| [other.frequency, scale(other.frequency, -1.0)]);
            let same =
                earlier.into_iter().find(|&other| length(sub(other, frequency)) < resolution);
            *wave = wave_at(&sample_of(&own, example), same.unwrap_or(frequency));
            known.push(*wave);
        }
        let shifted =
            |wave: &Wave| Wave { phase: wave.phase - dot(wave.frequency, trough), ..*wave };
        if found.is_empty() { &all } else { &found }.iter().map(shifted).collect()
    };
    (0..groups as u32).map(&mut of_group).collect()
}

/// The wave that `points` have at `frequency`.
fn wave_at(points: &[Vector], frequency: Vector) -> Wave {
    let phases = points.iter().map(|&point| libm::sincos(TAU * dot(point, frequency)));
    let [x, y] = phases.fold([0.0; 2], |[x, y], (sin, cos)| [x + cos, y + sin]);
    Wave {
        frequency,
        coherence: length([x, y]) / points.len() as f64,
        phase: libm::atan2(y, x) / TAU,
    }
}

/// The fundamental waves of `example`: one for rows, and two for a lattice.
fn waves(example: &PointSet) -> Vec<Wave> {
    let (count, window) = (example.len() as f64, example.window());
    let Ok(periodogram) = Periodogram::new(example, FREQUENCIES[1]) else { return Vec::new() };
    let steps = window.size().map(|side| spacing(example) / side);
    let ([columns, rows], mut peaks) =
        (periodogram.highest().map(|highest| highest as isize), Vec::new());
    for cycles in (0..=columns).flat_map(|x| (-rows..=rows).map(move |y| [x, y])) {
        let (power, cycles) =
            (periodogram.power(cycles).unwrap_or_default(), cycles.map(|at| at as f64));
        let frequency = [cycles[0] * steps[0], cycles[1] * steps[1]];
        let is_fast = length(frequency) >= FREQUENCIES[0] && length(cycles) >= FEWEST_CYCLES;
        if is_fast && power > FUNDAMENTAL * LEAST_POWER.max(count * LEAST_COHERENCE.powi(2)) {
            peaks.push((power, frequency));
        }
    }
    let sample = sample_of(example, example);
    let mut waves = Vec::new();
    for _ in 0..2 {
        let highest = peaks.iter().map(|peak| peak.0).fold(0.0, f64::max);
        let strong = peaks.iter().filter(|peak| peak.0 >= FUNDAMENTAL * highest).map(|peak| peak.1);
        let Some(slowest) = strong.min_by(|a, b| length(*a).total_cmp(&length(*b))) else { break };
        let wave = refined(&sample, slowest, steps);
        if wave.coherence < LEAST_COHERENCE || count * wave.coherence.powi(2) < LEAST_POWER {
            break;
        }
        waves.push(wave);
        peaks.retain(|peak| {
            cross(peak.1, wave.frequency).abs() > 0.4 * length(peak.1) * length(wave.frequency)
        });
    }
    waves
}

/// The most coherent wave near `frequency`, by a search in ever shorter `steps`.
fn refined(points: &[Vector], frequency: Vector, mut steps: Vector) -> Wave {
    let wave = |frequency: Vector| wave_at(points, frequency);
    let mut best = wave(frequency);
    for _ in 0..8 {
        let [x, y] = best.frequency;
        let near = (0..25).map(|k| {
            wave([x + f64::from(k % 5 - 2) * steps[0], y + f64::from(k / 5 - 2) * steps[1]])
        });
        best = near
            .fold(best, |best, other| if other.coherence > best.coherence { other } else { best });
        steps = scale(steps, 0.5);
    }
    best
}

/// Whether the `ways` from points to their nearest neighbours favour some directions.
pub(super) fn has_direction(ways: &[Vector]) -> bool {
    /// The least mean of cos(m·angle), and the least of its square times the number of ways.
    const LEAST: [f64; 2] = [0.2, 25.0];
    let count = ways.len() as f64;
    [1.0, 2.0, 3.0].into_iter().any(|fold| {
        let phases = ways.iter().map(|&[x, y]| libm::sincos(2.0 * fold * libm::atan2(y, x)));
        let mean = length(phases.fold([0.0; 2], |[x, y], (sin, cos)| [x + cos, y + sin])) / count;
        mean > LEAST[0] && count * mean * mean > LEAST[1]
    })
}
