//! Points on corner tiles (Lagae and Dutré, 2006, section 7; section 4.5 of Schlömer's thesis).

mod fill;
mod pieces;
mod polish;
mod rank;
mod regions;

use bluetile_core::TilePointsTable;
use bluetile_core::tiling::Colors;

use self::pieces::Pieces;
use super::entry;
use crate::files::TableFile;
use crate::optimize::Method;
use crate::{Error, Progress, Result, limits};

/// The shape of a set of corner tiles and how it is filled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TilePointsOptions {
    /// The corner colours, from 2 to 8. There are as many tiles as their fourth power.
    pub colors: Colors,
    /// The points in each tile. With fewer than 16, the seams leave little room for them.
    pub points_per_tile: u32,
    /// What spreads the points of each region: any method but push-pull. Gaussian then also relaxes
    /// all tiles together.
    pub method: Method,
    /// Picks one of many equally good tables.
    pub seed: u64,
}

impl Default for TilePointsOptions {
    fn default() -> Self {
        Self {
            colors: TilePointsTable::BLUE.colors(),
            points_per_tile: 64,
            method: Method::Gaussian,
            seed: 0,
        }
    }
}

impl TilePointsOptions {
    fn check(&self) -> Result<()> {
        let (colors, points_per_tile) = (self.colors.get(), self.points_per_tile);
        let (most_colors, most) =
            (TilePointsTable::MAX_COLORS, TilePointsTable::MAX_POINTS_PER_TILE);
        if colors > most_colors {
            let message = format!("tiles of points have 2 to {most_colors} colours, not {colors}");
            return Err(Error::Limit(message));
        }
        if !(1..=most).contains(&points_per_tile) {
            return Err(Error::Limit(format!(
                "a tile has 1 to {most} points, not {points_per_tile}"
            )));
        }
        if self.method == Method::PushPull {
            let message =
                "push-pull cannot keep to a region; use gaussian, fpo, ccvt, lloyd or darts";
            return Err(Error::Argument(message.into()));
        }
        limits::check_points(u64::from(colors.pow(4) * points_per_tile))
    }
}

/// Fills the complete set of corner tiles with points, and ranks those of each tile.
///
/// ```
/// use bluetile::bake::{self, TilePointsOptions};
///
/// let mut options = TilePointsOptions::default();
/// (options.colors, options.points_per_tile) = (bluetile::tiling::Colors::new(2)?, 25);
/// let file = bake::tile_points(&options, &bluetile::Silent)?;
/// assert!(file.tile_points()?.conflict_radius() > 0.8 / 5.0);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If an option is out of range, or all tiles together have more than [`limits::MAX_POINTS`].
pub fn tile_points(options: &TilePointsOptions, progress: &dyn Progress) -> Result<TableFile> {
    options.check()?;
    let colors = options.colors;
    let mut pieces = Pieces::build(colors, options, progress)?;
    if options.method == Method::Gaussian {
        polish::relax(&mut pieces, progress);
    }
    let mut tiles = pieces.assemble();
    rank::sort(&mut tiles, colors, options.seed, progress);
    let header = [colors.get(), options.points_per_tile].map(|n| (n as u16).to_le_bytes());
    let mut payload = header.concat();
    payload.extend(tiles.into_iter().flatten().flat_map(entry));
    Ok(TilePointsTable::from_payload(&payload)?.into())
}
