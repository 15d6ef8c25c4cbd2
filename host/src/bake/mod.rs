//! Optimises the tables that core's samplers and masks read.
//!
//! Within a release, a table depends on its options alone, not on the processor or the number of
//! threads: the bakes use IEEE operations in a fixed order, libm, and core's hash. If a bake is cancelled it returns
//! the table as far as it has got, which is sound but less even.
//!
//! In this release, the default options of each bake give its built-in `blue`.

mod aa;
mod art;
mod draws;
mod ldbn;
mod mask;
mod relax;
mod scatter;
mod sobol;
mod tile_points;

pub use aa::{AaOptions, aa};
pub use art::{ArtOptions, art};
pub use ldbn::{LdbnOptions, ldbn, ldbn_from_reference};
pub use mask::{MaskOptions, mask};
pub use scatter::{ScatterOptions, scatter};
pub use sobol::sobol;
pub use tile_points::{TilePointsOptions, tile_points};

use crate::{Error, Result};

fn check_iterations(iterations: u32) -> Result<()> {
    if iterations == 0 {
        return Err(Error::Argument("the number of iterations must be at least 1".into()));
    }
    Ok(())
}

/// The value a share `done` of the way from the first to the last, by equal factors.
fn blend([first, last]: [f64; 2], done: f64) -> f32 {
    (first * libm::pow(last / first, done)) as f32
}

/// The table entry for a place in the unit square.
fn entry(place: [f32; 2]) -> [u8; 4] {
    let [x, y] = place.map(|c| ((c * 65536.0) as u16).to_le_bytes());
    [x[0], x[1], y[0], y[1]]
}
