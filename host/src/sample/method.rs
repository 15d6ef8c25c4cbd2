//! The kinds of points, and the endless set of each.

use bluetile_core::scatter::{Scatter, ScatterTable};
use bluetile_core::tiling::{
    ColorFunction, CompactTiling, HaltonTiling, HashTiling, PermutationTiling,
};
use bluetile_core::{
    Aa, AaTable, Art, ArtTable, Halton, Jitter, Ldbn, LdbnTable, PointTable, TableKind, TilePoints,
    TilePointsTable, White,
};

use super::endless::EndlessSet;
use super::samplers::{AaPattern, Classed, Stratified, Tiled};
use crate::files::TableFile;
use crate::{Error, Result, Window};

/// The share of a radius that is kept in hand for rounding.
pub(super) const RADIUS_MARGIN: f64 = 1.0 / 1024.0;

/// The size of the Halton tiling, which must not depend on the window if windows are to join.
const HALTON_SIZE: [u32; 2] = [(1 << 16) - 1, 3u32.pow(10) - 1];

/// The kind of points. The default is LDBN with the `blue` table.
///
/// ```
/// use bluetile::bluetile_core::TableKind;
/// use bluetile::sample::{Method, Profile};
///
/// let table = Profile::Blue.table(TableKind::Aa)?;
/// assert!(Method::from(&table).conflict_radius() > 0.86);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Method<'a> {
    /// Low-discrepancy blue noise.
    Ldbn(LdbnTable<'a>),
    /// Adaptive regular tiles: the start of the progressive sequence for a count, and otherwise a
    /// window on the flat tiling. A flat table, or a window over 256 times as long as it is wide,
    /// always gives the flat tiling.
    Art(ArtTable<'a>),
    /// An AA pattern.
    Aa(AaTable<'a>),
    /// Points on corner tiles.
    TilePoints(TilePointsTable<'a>, TilingKind),
    /// The Halton sequence for a count in a square, and otherwise a window on its endless form.
    Halton,
    /// The jittered grid.
    Jitter,
    /// Independent uniform points.
    White,
    /// The first two dimensions of Owen-scrambled Sobol samples, stretched over the window. It takes
    /// a count, best a power of two, and has no endless form.
    Sobol,
    /// All the points of a scatter. [`Scattered`](super::Scattered) thins them by a map.
    Scatter(ScatterTable<'a>),
    /// What a table of another kind, such as a mask, converts to. Sampling refuses it.
    #[doc(hidden)]
    NoPoints(TableKind),
}

/// The colour function that lays out [`Method::TilePoints`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "request", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum TilingKind {
    /// Independent random colours
    #[default]
    Hash,
    /// Random colours that repeat within 256 tiles
    Permutation,
    /// Few equal neighbours
    Halton,
    /// Random, from the compact tile set
    Compact,
}

impl Default for Method<'_> {
    fn default() -> Self {
        Self::Ldbn(LdbnTable::BLUE)
    }
}

/// The method that a table file is for, with that table. If the table holds no points, as a mask
/// does not, [`Sample::new`](super::Sample::new) refuses the method.
impl<'a> From<&'a TableFile> for Method<'a> {
    fn from(file: &'a TableFile) -> Self {
        match file.point_table() {
            Ok(PointTable::Ldbn(table)) => Self::Ldbn(table),
            Ok(PointTable::Art(table)) => Self::Art(table),
            Ok(PointTable::Aa(table)) => Self::Aa(table),
            Ok(PointTable::TilePoints(table)) => Self::TilePoints(table, TilingKind::default()),
            Ok(PointTable::Scatter(table)) => Self::Scatter(table),
            Err(_) => Self::NoPoints(file.kind()),
        }
    }
}

impl<'a> Method<'a> {
    /// A distance in [hexagonal spacings](crate::Window::hexagonal_spacing) that no two points of
    /// the endless set fall short of.
    pub fn conflict_radius(self) -> f64 {
        self.least_distance() / Window::UNIT.hexagonal_spacing(1)
    }

    /// The conflict radius in mean spacings.
    fn least_distance(self) -> f64 {
        let in_cells = match self {
            Self::Ldbn(table) => table.conflict_radius(),
            Self::Art(table) => table.conflict_radius(),
            Self::Aa(table) => table.conflict_radius(),
            Self::TilePoints(table, _) => table.conflict_radius(),
            Self::Scatter(table) => table.conflict_radius(u16::MAX),
            Self::Halton | Self::Jitter | Self::White | Self::Sobol | Self::NoPoints(_) => 0.0,
        };
        in_cells * f64::from(self.points_per_cell()).sqrt()
    }

    pub(super) fn points_per_cell(self) -> u32 {
        match self {
            Self::Art(table) => table.class_count(),
            Self::TilePoints(table, _) => table.points_per_tile(),
            _ => 1,
        }
    }

    pub(super) fn endless_set(self, seed: u32) -> Result<Box<dyn EndlessSet + 'a>> {
        Ok(match self {
            Self::Ldbn(table) => Box::new(Stratified(Ldbn::new(table, seed))),
            Self::Art(table) if table.class_count() == 1 => {
                Box::new(Stratified(Art::new(table, seed)))
            }
            Self::Art(table) => {
                let class = |class| Art::new(table, seed).class(class).map(Stratified);
                Box::new(Classed((0..table.class_count()).map(class).collect::<Result<_, _>>()?))
            }
            Self::Aa(table) => Box::new(AaPattern::new(Aa::new(table, seed))),
            Self::TilePoints(table, tiling) => {
                let colors = table.colors();
                match tiling {
                    TilingKind::Hash => tiled(table, HashTiling::new(colors, seed)),
                    TilingKind::Permutation => tiled(table, PermutationTiling::new(colors, seed)),
                    TilingKind::Halton => {
                        tiled(table, HaltonTiling::new(colors, HALTON_SIZE, seed)?)
                    }
                    TilingKind::Compact => tiled(table, CompactTiling::new(colors, seed)),
                }?
            }
            Self::Scatter(table) => {
                Box::new(Tiled { points: Scatter::new(table, seed), per_tile: 1 })
            }
            Self::Halton => Box::new(Stratified(Halton::new(seed))),
            Self::Jitter => Box::new(Stratified(Jitter::new(seed))),
            Self::White => Box::new(White::new(seed)),
            Self::Sobol => {
                let message =
                    "Sobol samples fill one window, so they take a `count` and no `spacing`";
                return Err(Error::Argument(message.into()));
            }
            Self::NoPoints(kind) => return Err(no_points(kind)),
        })
    }

    /// The mean spacing at which no two points are closer than `radius`.
    pub(super) fn spacing_for(self, radius: f64) -> Result<f64> {
        // Clustered tables have a least distance too, but one that no user means.
        const LEAST_USEFUL: f64 = 0.1;
        if let Self::NoPoints(kind) = self {
            return Err(no_points(kind));
        }
        let least = self.least_distance();
        if least < LEAST_USEFUL {
            return Err(Error::Argument(
                "these points keep no minimum distance, so they cannot keep a radius; give a \
                 spacing or a count, or use blue noise"
                    .into(),
            ));
        }
        Ok(radius / least * (1.0 + RADIUS_MARGIN))
    }
}

fn no_points(kind: TableKind) -> Error {
    let kind = kind.name();
    Error::Argument(format!(
        "a {kind} table holds no points; use one for ldbn, art, aa, tiles or scatter"
    ))
}

fn tiled<'a>(
    table: TilePointsTable<'a>,
    tiling: impl ColorFunction + Clone + Send + Sync + 'a,
) -> Result<Box<dyn EndlessSet + 'a>> {
    let per_tile = table.points_per_tile();
    Ok(Box::new(Tiled { points: TilePoints::with_tiling(table, tiling)?, per_tile }))
}
