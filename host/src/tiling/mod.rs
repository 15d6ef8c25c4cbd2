//! Corner tilings of a given size, as grids of colours and as pictures.
//!
//! The methods themselves are in [`bluetile_core::tiling`], which reads them tile by tile anywhere
//! on the plane.
//!
//! ```
//! use bluetile::tiling::{Colors, GridFormat, Method, TilingOptions, tiling};
//!
//! let options = TilingOptions::from(Method::Compact(Colors::new(4)?));
//! let mut json = Vec::new();
//! tiling(&options, [16, 8])?.write(&mut json, &GridFormat::Json.into())?;
//! assert!(json.starts_with(br#"{"colors": 4, "width": 16, "height": 8, "corners": ["#));
//! # Ok::<(), bluetile::Error>(())
//! ```

mod grid;
mod json;
mod output;
mod picture;
mod weights;

use std::fmt;

pub use bluetile_core::tiling::Colors;
use bluetile_core::tiling::{
    ColorFunction, Column, CompactTiling, HaltonTiling, HashTiling, PermutationTiling, Scanline,
    TileSet,
};
pub use grid::CornerGrid;
pub use output::{GridFormat, GridOptions};
pub use weights::Weights;

use crate::core_seed;
use crate::limits::MAX_POINTS;
use crate::{Error, Result};

/// A way to colour the corners.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Method<'a> {
    /// At random: [`HashTiling`].
    Hash(Colors),
    /// At random, with a period of at most 256: [`PermutationTiling`].
    Permutation(Colors),
    /// With few equal neighbours: [`HaltonTiling`]. It does not repeat within this many tiles, and
    /// its colours depend on that number.
    Halton(Colors, [u32; 2]),
    /// At random from 2C³ tiles: [`CompactTiling`].
    Compact(Colors),
    /// At random from any tile set, row by row: [`Scanline`].
    Scanline(&'a (dyn TileSet + Sync)),
    /// At random, with probabilities that vary from place to place.
    SemiStochastic(&'a Weights),
}

impl fmt::Debug for Method<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, colors) = match *self {
            Self::Hash(colors) => ("Hash", colors),
            Self::Permutation(colors) => ("Permutation", colors),
            Self::Halton(colors, _) => ("Halton", colors),
            Self::Compact(colors) => ("Compact", colors),
            Self::Scanline(set) => ("Scanline", set.colors()),
            Self::SemiStochastic(weights) => ("SemiStochastic", weights.colors()),
        };
        f.debug_tuple(name).field(&colors).finish()
    }
}

/// An endless tiling, of which [`tiling`] and [`Texture::render`](crate::texture::Texture::render)
/// give windows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TilingOptions<'a> {
    /// The method.
    pub method: Method<'a>,
    /// The corner of the endless plane at which a window starts. Windows that differ only in this
    /// join exactly. A scanline tiling has none but (0, 0).
    pub origin: [i32; 2],
    /// Picks one of many tilings.
    pub seed: u64,
}

/// At the origin, with seed 0.
impl<'a> From<Method<'a>> for TilingOptions<'a> {
    fn from(method: Method<'a>) -> Self {
        Self { method, origin: [0; 2], seed: 0 }
    }
}

/// The corners of `size` tiles of the tiling that `options` describe, from the south-west.
///
/// # Errors
///
/// If it has no tiles or more than [`MAX_POINTS`], or a scanline tiling meets a dead end.
pub fn tiling(options: &TilingOptions<'_>, size: [u32; 2]) -> Result<CornerGrid> {
    let (method, origin, seed) = (options.method, options.origin, core_seed(options.seed));
    check_size(size)?;
    let window = |function: &(dyn ColorFunction + Sync)| {
        CornerGrid::from_rows(function.colors(), size, false, |y, row| {
            function.fill_row([origin[0], origin[1].wrapping_add(y)], row);
        })
    };
    Ok(match method {
        Method::Hash(colors) => window(&HashTiling::new(colors, seed)),
        Method::Permutation(colors) => window(&PermutationTiling::new(colors, seed)),
        Method::Halton(colors, extent) => window(&HaltonTiling::new(colors, extent, seed)?),
        Method::Compact(colors) => window(&CompactTiling::new(colors, seed)),
        Method::SemiStochastic(weights) => window(&weights.tiling(options.seed)),
        Method::Scanline(set) if origin == [0; 2] => scanline(set, size, seed)?,
        Method::Scanline(_) => {
            let message = "a scanline tiling cannot start elsewhere; leave out `origin`";
            return Err(Error::Argument(message.into()));
        }
    })
}

fn check_size([width, height]: [u32; 2]) -> Result<()> {
    match u64::from(width) * u64::from(height) {
        0 => Err(Error::Argument(format!("{width}x{height} has no tiles; give at least 1x1"))),
        tiles if tiles > MAX_POINTS as u64 => Err(Error::Limit(format!(
            "{width}x{height} is over the limit of {MAX_POINTS} (2^24) tiles; make it in parts with \
             `origin`"
        ))),
        _ => Ok(()),
    }
}

fn scanline(set: &dyn TileSet, size: [u32; 2], seed: u32) -> Result<CornerGrid> {
    let [columns, rows] = size.map(|side| side as usize + 1);
    let mut tiler = Scanline::new(set, vec![Column::default(); columns], seed)?;
    let mut corners = vec![0; columns * rows];
    for y in 0..rows - 1 {
        let (south, north) = corners[y * columns..].split_at_mut(columns);
        for (x, tile) in tiler.next_row()?.enumerate() {
            (south[x], south[x + 1], north[x], north[x + 1]) = (tile.sw, tile.se, tile.nw, tile.ne);
        }
    }
    Ok(CornerGrid::from_corners(set.colors(), size, false, corners))
}
