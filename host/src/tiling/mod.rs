//! Corner tilings of a given size, as grids of colours and as pictures.
//!
//! The methods themselves are in [`bluetile_core::tiling`], which reads them tile by tile anywhere
//! on the plane.
//!
//! ```
//! use bluetile::tiling::{Colors, GridFormat, Method, TilingOptions, tiling};
//!
//! let options = TilingOptions::new(Method::Halton(Colors::new(4)?), [16, 8]);
//! let mut json = Vec::new();
//! tiling(&options)?.write(&mut json, GridFormat::Json, None)?;
//! assert!(json.starts_with(br#"{"colors": 4, "width": 16, "height": 8, "corners": ["#));
//! # Ok::<(), bluetile::Error>(())
//! ```

mod grid;
mod json;
mod picture;
mod weights;

use std::fmt;

pub use bluetile_core::tiling::Colors;
use bluetile_core::tiling::{
    ColorFunction, Column, CompactTiling, HaltonTiling, HashTiling, PermutationTiling, Scanline,
    TileSet,
};
pub use grid::{CornerGrid, GridFormat};
pub use weights::Weights;

use crate::limits::MAX_POINTS;
use crate::random::core_seed;
use crate::{Error, Result};

/// A way to colour the corners.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Method<'a> {
    /// At random: [`HashTiling`].
    Hash(Colors),
    /// At random, with a period of at most 256: [`PermutationTiling`].
    Permutation(Colors),
    /// With few equal neighbours: [`HaltonTiling`].
    Halton(Colors),
    /// At random from 2C³ tiles: [`CompactTiling`].
    Compact(Colors),
    /// At random from any tile set, row by row: [`Scanline`].
    Scanline(&'a dyn TileSet),
    /// At random, with probabilities that vary from place to place.
    SemiStochastic(&'a Weights),
}

impl fmt::Debug for Method<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, colors) = match *self {
            Self::Hash(colors) => ("Hash", colors),
            Self::Permutation(colors) => ("Permutation", colors),
            Self::Halton(colors) => ("Halton", colors),
            Self::Compact(colors) => ("Compact", colors),
            Self::Scanline(set) => ("Scanline", set.colors()),
            Self::SemiStochastic(weights) => ("SemiStochastic", weights.colors()),
        };
        f.debug_tuple(name).field(&colors).finish()
    }
}

/// Which tiling to make.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TilingOptions<'a> {
    /// The method.
    pub method: Method<'a>,
    /// The width and height in tiles.
    pub size: [u32; 2],
    /// The south-west corner on the endless plane. Tilings of one size that differ only in this
    /// join exactly. A scanline tiling has none but (0, 0).
    pub origin: [i32; 2],
    /// Picks one of many tilings.
    pub seed: u64,
}

impl<'a> TilingOptions<'a> {
    /// At the origin, with seed 0.
    pub fn new(method: Method<'a>, size: [u32; 2]) -> Self {
        Self { method, size, origin: [0; 2], seed: 0 }
    }
}

/// The corners of the tiling that `options` describe.
///
/// # Errors
///
/// If it has no tiles or more than [`MAX_POINTS`], or a scanline tiling meets a dead end.
pub fn tiling(options: &TilingOptions<'_>) -> Result<CornerGrid> {
    let (TilingOptions { method, size, origin, .. }, seed) = (*options, core_seed(options.seed));
    check_size(size)?;
    let window = |function: &(dyn ColorFunction + Sync)| {
        CornerGrid::from_rows(function.colors(), size, false, |y, row| {
            function.fill_row([origin[0], origin[1].wrapping_add(y)], row);
        })
    };
    Ok(match method {
        Method::Hash(colors) => window(&HashTiling::new(colors, seed)),
        Method::Permutation(colors) => window(&PermutationTiling::new(colors, seed)),
        Method::Halton(colors) => window(&HaltonTiling::new(colors, size, seed)?),
        Method::Compact(colors) => window(&CompactTiling::new(colors, seed)),
        Method::SemiStochastic(weights) => window(&weights.tiling(options.seed)?),
        Method::Scanline(set) if origin == [0; 2] => scanline(set, size, seed)?,
        Method::Scanline(_) => {
            let message = "a scanline tiling cannot start elsewhere; leave out --origin";
            return Err(Error::Argument(message.into()));
        }
    })
}

fn check_size([width, height]: [u32; 2]) -> Result<()> {
    match u64::from(width) * u64::from(height) {
        0 => Err(Error::Argument(format!("{width}x{height} has no tiles; give at least 1x1"))),
        tiles if tiles > MAX_POINTS as u64 => Err(Error::Limit(format!(
            "{width}x{height} is over the limit of {MAX_POINTS} (2^24) tiles; make it in parts with \
             --origin"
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
