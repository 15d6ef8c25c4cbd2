//! Tables for AA patterns (Ahmed, Huang and Deussen, 2015), in the terms of [`bluetile_core::Aa`].

use bluetile_core::AaTable;

use super::check_iterations;
use super::draws::Draws;
use super::relax::{AnchoredPoints, Goal, Place, Rules, Spacing};
use crate::files::TableFile;
use crate::target::Spectrum;
use crate::{Error, Progress, Result};

/// The convergents p/q of γ = 1 + 1/√3. With one in its place, the pattern repeats after q cells,
/// and has the neighbourhoods of the endless one up to a width of q lines. An even q would
/// miss half the pairs of IDs.
const CONVERGENTS: [[u32; 2]; 3] = [[112, 71], [153, 97], [418, 265]];
/// The lines beyond an ID's own window within which the torus has all of its neighbourhoods.
const CONTEXT: u32 = 24;
const MOST_IDS: u32 = CONVERGENTS[2][1] - CONTEXT;
/// The steps of a displacement per cell.
const STEPS: f32 = 4096.0;
/// The longest displacement along an axis, in cells. Lookups read that far beyond a window.
const MOST_REACH: f32 = 7.4;
const SPACING: Spacing =
    Spacing { reach: 2.85, bell: [1.0, 1.0], contact: 0.962, stiffness: [0.05, 3.0] };

/// The shape of an AA table and the effort spent on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AaOptions {
    /// The IDs along each axis: an odd number from 9 to 241. The table has their square of entries.
    pub ids: u32,
    /// The spectrum to match. Without one, the points are spread as evenly as they can be.
    pub spectrum: Option<Spectrum>,
    /// How often each point is moved. Matching a spectrum takes a fifth as many steps.
    pub iterations: u32,
    /// Picks one of many equally good tables.
    pub seed: u64,
}

impl Default for AaOptions {
    fn default() -> Self {
        Self { ids: 63, spectrum: None, iterations: 1000, seed: 0 }
    }
}

/// Finds the thresholds of an AA pattern and optimises its displacement map.
///
/// ```
/// use bluetile::bake::{self, AaOptions};
///
/// let mut options = AaOptions::default();
/// (options.ids, options.iterations) = (15, 100);
/// let file = bake::aa(&options, &bluetile::Silent)?;
/// assert!(file.aa()?.conflict_radius() > 0.7);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If the number of IDs is out of range, or there are no iterations.
pub fn aa(options: &AaOptions, progress: &dyn Progress) -> Result<TableFile> {
    let ids = options.ids;
    if ids.is_multiple_of(2) || !(9..=MOST_IDS).contains(&ids) {
        let message =
            format!("an AA table has an odd number of IDs from 9 to {MOST_IDS}, not {ids}");
        return Err(Error::Argument(message));
    }
    check_iterations(options.iterations)?;
    let lines = lines_by_threshold(ids);
    // Descent can only strengthen long waves that the start already has.
    let has_long_waves = options.spectrum.as_ref().is_some_and(|s| s.power([0.05, 0.0]) > 0.5);
    let mut torus = torus(&lines, if has_long_waves { 4.0 } else { 1.0 }, options.seed);
    let goal = options.spectrum.as_ref().map_or(Goal::Blue(SPACING), Goal::Spectrum);
    let sweeps = options.iterations.div_ceil(if options.spectrum.is_some() { 5 } else { 1 });
    progress.start("iterations", Some(sweeps.into()));
    torus.relax(goal, &mut WithinReach, sweeps, progress);

    let steps = torus.offsets.as_flattened().iter().map(|part| (part * STEPS).round() as i16);
    let reach = steps.clone().map(i16::unsigned_abs).max().unwrap_or(0);
    let mut payload = [(ids as u16).to_le_bytes(), reach.to_le_bytes()].concat();
    payload.extend(lines.iter().flat_map(|&line| threshold(line).to_le_bytes()));
    payload.extend(steps.flat_map(i16::to_le_bytes));
    Ok(AaTable::from_payload(&payload)?.into())
}

/// The index at which the parity of the site `line` steps back flips.
fn threshold(line: i32) -> u32 {
    AaTable::INDEX_STEP.wrapping_mul(line as u32)
}

/// Algorithm 3.1: the lines of a window of width `ids`, in the order of their thresholds.
fn lines_by_threshold(ids: u32) -> Vec<i32> {
    let mut lines: Vec<i32> = (-(ids as i32) / 2..=ids as i32 / 2).collect();
    lines.sort_by_key(|&line| threshold(line));
    lines
}

/// One period of a rational pattern that has the same IDs, with each point moved at random within
/// a square of side `shake`.
fn torus(lines: &[i32], shake: f32, seed: u64) -> AnchoredPoints {
    let ids = lines.len() as u32;
    let [p, q] = *CONVERGENTS.iter().find(|[_, q]| *q >= ids + CONTEXT).expect("ids are in range");
    // Phases are in steps of 1/q here, and run to 2.
    let phase = |line: i32| (-line * p as i32).rem_euclid(2 * q as i32) as u32;
    let thresholds: Vec<u32> = lines.iter().map(|&line| phase(line) % q).collect();
    let id = |line: u32| thresholds.partition_point(|&start| start <= phase(line as i32) % q) - 1;
    let exists = |&[m, n]: &[u32; 2]| {
        m % 2 == n % 2 && (phase(m as i32) / q + phase(n as i32) / q) % 2 == m % 2
    };
    let sites = (0..4 * q * q).map(|index| [index % (2 * q), index / (2 * q)]).filter(exists);
    let anchor =
        |[m, n]: [u32; 2]| ([m as f32 / 2.0, n as f32 / 2.0], id(n) as u32 * ids + id(m) as u32);
    let mut draws = Draws::new(seed, 0);
    let offsets = (0..ids * ids).map(|_| draws.point().map(|c| shake * (c - 0.5))).collect();
    AnchoredPoints { side: q as f32, anchors: sites.map(anchor).collect(), offsets }
}

struct WithinReach;

impl Rules for WithinReach {
    fn confine(&self, _: usize, _: Place, to: Place) -> Place {
        to.map(|part| part.clamp(-MOST_REACH, MOST_REACH))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_published_period_has_5041_points_and_63_ids() {
        let torus = torus(&lines_by_threshold(47), 0.0, 0);
        assert_eq!((torus.side, torus.anchors.len()), (71.0, 5041));
        // Algorithm 3.1 as printed, on the window of 49 steps each way.
        let alpha = (5.0 - 3f64.sqrt()) / 2.0;
        let t = (alpha - 1.0) / 2.0;
        let mut printed = vec![0.0];
        for index in
            (-49..=49).filter(|&x| x != 0).map(|x| (alpha * x as f64 / 2.0).rem_euclid(1.0))
        {
            printed.extend((index < t).then_some((t - index) / t));
            printed.extend((index > 1.0 - t).then_some((1.0 - index) / t));
        }
        printed.sort_by(f64::total_cmp);
        let ours = lines_by_threshold(63).into_iter().map(|line| f64::from(threshold(line)));
        assert_eq!(printed.len(), 63);
        assert!(
            ours.zip(printed).all(|(ours, printed)| (ours / 2f64.powi(32) - printed).abs() < 1e-6)
        );
    }

    #[test]
    fn every_torus_uses_every_entry_and_has_one_point_per_cell() {
        for ids in [9, 47, 49, 73, 75, 241] {
            let torus = torus(&lines_by_threshold(ids), 0.0, 0);
            let mut used = vec![false; torus.offsets.len()];
            torus.anchors.iter().for_each(|&(_, index)| used[index as usize] = true);
            assert!(!used.contains(&false), "{ids} IDs");
            assert_eq!(torus.anchors.len() as f32, torus.side * torus.side, "{ids} IDs");
        }
    }
}
