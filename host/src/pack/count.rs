//! Counting all packings, by splitting the search tree into subtrees.

use super::cpu;
use super::options::{PackOptions, Symmetry};
use super::plan::Plan;
use super::subtrees::{Subtrees, Tally};
use super::variables::Variables;
use super::watch::Watch;
use crate::{Error, Progress, Result};

/// The least number of subtrees to deal out among shards, and then among threads.
const SUBTREES: usize = 4096;

/// With more unknowns than this, a count is long enough for a hardware GPU to gain.
const GPU_UNKNOWNS: usize = 30;

/// The least number of subtrees in a shard, which evens out the shards' sizes.
const SUBTREES_PER_SHARD: usize = 4;

/// One of several parts of a count, which add up to the whole.
///
/// The parts depend only on the problem and their number, so they can run on different machines and
/// back ends, given one version of this crate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    part: u32,
    parts: u32,
}

impl Shard {
    /// The whole count.
    pub const ALL: Self = Self { part: 1, parts: 1 };

    /// The most parts.
    pub const MAX_PARTS: u32 = 1 << 16;

    /// Part `part` of `parts`, counted from 1.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ `part` ≤ `parts` ≤ [`MAX_PARTS`](Self::MAX_PARTS).
    pub fn new(part: u32, parts: u32) -> Result<Self> {
        if part == 0 || part > parts || parts > Self::MAX_PARTS {
            return Err(Error::Argument(format!(
                "there is no shard {part}/{parts}: shards run from 1/N to N/N, with N up to {}",
                Self::MAX_PARTS
            )));
        }
        Ok(Self { part, parts })
    }
}

/// The number of distinct corner grids that are packings as `options` describe, shifted copies
/// included, or one [`Shard`]'s share of that number.
///
/// ```
/// use bluetile::pack::{PackOptions, Shard, count};
///
/// let options = PackOptions::new(bluetile::tiling::Colors::new(2)?);
/// assert_eq!(count(&options, Shard::ALL, &bluetile::Silent)?, 32);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// As for [`pack`](super::pack), but no packing at all is a count of 0. A count that is out of time
/// or cancelled gives a lower bound in its [`Error::Unreached`].
pub fn count(options: &PackOptions, shard: Shard, progress: &dyn Progress) -> Result<u128> {
    if options.recursive {
        return Err(Error::Argument(
            "recursive packings cannot be counted; leave out `recursive`".into(),
        ));
    }
    let shift = match options.symmetry {
        Symmetry::Shift(shift) => Some(shift),
        Symmetry::Auto | Symmetry::None => None,
    };
    let plan = Plan::new(Variables::new(options.torus()?, shift));
    let watch = Watch::start(options.time_limit, progress);
    let device = options.backend.device(plan.steps.len() > GPU_UNKNOWNS, progress)?;
    let wanted = SUBTREES.max(SUBTREES_PER_SHARD * shard.parts as usize);
    let own = Subtrees::new(&plan).split(&plan, wanted, &watch)?.deal(shard.part, shard.parts);
    let on_gpu = match &device {
        #[cfg(feature = "gpu")]
        Some(device) => {
            device.attempt(progress, |gpu| super::gpu::count(gpu, &plan, own.clone(), &watch))?
        }
        _ => None,
    };
    let Tally { solutions, subtrees: [done, all] } = match on_gpu {
        Some(tally) => tally,
        None => cpu::count(&plan, &own.split(&plan, SUBTREES / 2, &watch)?, &watch),
    };
    let packings = u128::from(solutions) * u128::from(plan.multiplicity);
    if done < all {
        let reached = format!("at least {packings} packings, with {done} of {all} subtrees done");
        return Err(watch.unreached(&reached));
    }
    progress.note(&format!("counted after {}", watch.effort()));
    Ok(packings)
}
