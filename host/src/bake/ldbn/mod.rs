//! Tables for low-discrepancy blue noise (Ahmed et al., 2016).

mod anneal;
mod energy;
mod evenness;
mod ranks;
mod reference;
mod spectrum;

use self::ranks::Ranks;
use crate::files::TableFile;
use crate::target::Spectrum;
use crate::{Error, PointSet, Progress, Result};

/// The shape of an LDBN table and the effort spent on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LdbnOptions {
    /// The cells along each side: a power of two up to 4,096. The points nearly repeat after it.
    pub size: u32,
    /// The cells whose offsets are permuted among themselves: a power of two up to the size.
    /// Larger chunks give a cleaner spectrum and a higher discrepancy.
    pub chunk: u32,
    /// The spectrum to match. Without one, the points are spread as evenly as they can be.
    pub spectrum: Option<Spectrum>,
    /// How often each offset is offered a swap. Matching a spectrum takes an eighth as many steps.
    pub iterations: u32,
    /// Picks one of many equally good tables.
    pub seed: u64,
}

impl Default for LdbnOptions {
    fn default() -> Self {
        Self { size: 128, chunk: 16, spectrum: None, iterations: 6000, seed: 0 }
    }
}

/// Anneals the permutations of an LDBN table directly, with no reference set.
///
/// ```
/// use bluetile::bake::{self, LdbnOptions};
///
/// let mut options = LdbnOptions::default();
/// (options.size, options.iterations) = (16, 500);
/// let file = bake::ldbn(&options, &bluetile::Silent)?;
/// assert!(file.ldbn()?.conflict_radius() > 0.6);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If the size or the chunk size is out of range, or there are no iterations.
pub fn ldbn(options: &LdbnOptions, progress: &dyn Progress) -> Result<TableFile> {
    super::check_iterations(options.iterations)?;
    if options.spectrum.is_some() && options.size > spectrum::MAX_SIZE {
        let (size, most) = (options.size, spectrum::MAX_SIZE);
        return Err(Error::Limit(format!(
            "a table for a spectrum has a size up to {most}, not {size}"
        )));
    }
    let ranks = Ranks::template(options.size, options.chunk)?;
    let &LdbnOptions { iterations: sweeps, seed, .. } = options;
    match &options.spectrum {
        None => anneal::anneal(ranks, sweeps, seed, progress),
        Some(target) => spectrum::matching(ranks, target, sweeps.div_ceil(8), seed, progress),
    }
    .to_table()
}

/// The LDBN table that comes nearest to `reference` (Algorithm 4.2 of Ahmed's thesis).
///
/// The reference has one point in each cell of a square grid over its window, in any order, and
/// should wrap around. The side of that grid, a power of two, becomes the table's size.
///
/// # Errors
///
/// If the reference is not stratified in this way, or `chunk` is out of range.
pub fn ldbn_from_reference(reference: &PointSet, chunk: u32) -> Result<TableFile> {
    reference::matching(reference, chunk)?.to_table()
}
