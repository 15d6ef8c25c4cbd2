//! Ranked points on corner tiles, by simulated annealing.
//!
//! Each cell of the 16 tiles has one point, and each tile has every rank once. A move shifts a point
//! within its cell, or swaps two ranks within a tile. Two points repel on the scale of the density at
//! which both are first kept. Tiles share nothing: near a border, a point feels every tile that can
//! lie beyond it, and so the borders learn to fit.

mod anneal;
mod overlay;
mod tiles;

use bluetile_core::scatter::ScatterTable;

use self::anneal::Annealer;
use super::check_iterations;
use crate::files::TableFile;
use crate::{Progress, Result};

/// The effort spent on a scatter's table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ScatterOptions {
    /// How often each point is offered a move.
    pub iterations: u32,
    /// Picks one of many equally good tables.
    pub seed: u64,
}

impl Default for ScatterOptions {
    fn default() -> Self {
        Self { iterations: 2000, seed: 0 }
    }
}

/// Places and ranks the points of a [`ScatterTable`], so that those below any rank are evenly spread.
///
/// ```
/// use bluetile::bake::{self, ScatterOptions};
///
/// let mut options = ScatterOptions::default();
/// options.iterations = 20;
/// let file = bake::scatter(&options, &bluetile::Silent)?;
/// assert!(file.scatter()?.conflict_radius(u16::MAX) > 0.3);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If there are no iterations.
pub fn scatter(options: &ScatterOptions, progress: &dyn Progress) -> Result<TableFile> {
    check_iterations(options.iterations)?;
    let mut annealer = Annealer::new(options.seed);
    progress.start("iterations", Some(options.iterations.into()));
    for sweep in (0..options.iterations).take_while(|_| !progress.is_cancelled()) {
        annealer.sweep(sweep, options.iterations);
        progress.advance(1);
    }
    Ok(ScatterTable::from_payload(&annealer.tiles.payload())?.into())
}
