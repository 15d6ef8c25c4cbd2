//! Exports that together reach every piece of shader source, with what core gives for them.

mod masks;
mod points;
mod scatter;
mod sobol;
mod textures;
mod tilings;

use bluetile::files::{Input, TableFile};

pub(super) use self::masks::masks;
pub(super) use self::points::{aa, art, ldbn, tile_points};
pub(super) use self::scatter::scatter;
pub(super) use self::sobol::sobol;
pub(super) use self::textures::textures;
pub(super) use self::tilings::tilings;
use super::twin::Twin;
use crate::common::Scratch;

pub(super) fn all() -> Vec<Twin> {
    [ldbn, art, aa, tile_points, scatter, masks, sobol, tilings, textures]
        .iter()
        .flat_map(|group| group())
        .collect()
}

/// The table that `bake` writes to `a.table`.
fn baked(scratch: &Scratch, flags: &str) -> TableFile {
    scratch.ok(&format!("bake {flags} -o a.table"));
    TableFile::read(Input::open(scratch.path("a.table")).unwrap()).unwrap()
}
