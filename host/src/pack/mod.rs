//! Tile packings: every tile of a set exactly once on a torus, which makes a seamless atlas.
//!
//! [`pack`] constructs one at once for any number of colours. It searches for other shapes, for
//! variety and for recursive packings, and [`count`] counts them all. The problem is that of Lagae
//! and Dutré (2006, section 6.2) and Schlömer (2012, section 3.3).
//!
//! ```
//! use bluetile::Silent;
//! use bluetile::pack::{PackOptions, SetKind, pack};
//! use bluetile::tiling::Colors;
//!
//! let mut options = PackOptions::new(Colors::new(6)?);
//! options.set = SetKind::Compact;
//! assert_eq!(pack(&options, &Silent)?.grid().size(), [36, 12]);
//!
//! // No construction has this shape, so it is searched for.
//! options.size = Some([24, 18]);
//! assert_eq!(pack(&options, &Silent)?.grid().size(), [24, 18]);
//! # Ok::<(), bluetile::Error>(())
//! ```

mod attempt;
mod backtrack;
mod beam;
mod count;
mod cpu;
#[cfg(feature = "gpu")]
mod gpu;
mod options;
mod packing;
mod plan;
mod search;
mod set;
mod subtrees;
mod variables;
mod watch;

use bluetile_core::tiling::{ColorFunction, Packing};
pub use count::{Shard, count};
pub use options::{MAX_SEARCH_COLORS, PackOptions, Symmetry};
pub use packing::PackingGrid;
pub use set::SetKind;

use crate::job::check_cancelled;
use crate::tiling::CornerGrid;
use crate::{Backend, Error, Progress, Result};

/// A packing as `options` describe it, checked tile by tile.
///
/// Unless they ask for a search or for a size that has no construction, it is core's
/// [`Packing`] or the transpose of that, whatever the seed.
///
/// # Errors
///
/// [`Error::Argument`] if the size cannot hold the set or the symmetry does not fit it, and
/// [`Error::Unreached`] if the search is exhausted, out of time or cancelled. A construction that
/// is cancelled gives [`Error::Cancelled`].
pub fn pack(options: &PackOptions, progress: &dyn Progress) -> Result<PackingGrid> {
    let Some(packing) = options.construction() else { return search::search(options, progress) };
    if options.backend == Backend::Gpu {
        let message =
            "a construction runs on the CPU only; add `search` or leave out `backend = gpu`";
        return Err(Error::Argument(message.into()));
    }
    if options.seed != 0 {
        progress.note("the construction is the same for every seed; `search` varies it");
    }
    let grid = construct(options, &packing);
    check_cancelled(progress)?;
    PackingGrid::checked(grid, options)
}

fn construct(options: &PackOptions, packing: &Packing) -> CornerGrid {
    let size = options.packing_size();
    // Transposing swaps se and nw, which leaves either set as it is.
    let transposed = size != packing.size();
    CornerGrid::from_rows(options.colors, size, true, |y, row| {
        for (x, corner) in (0..).zip(row) {
            *corner = packing.color(if transposed { [y, x] } else { [x, y] });
        }
    })
}
