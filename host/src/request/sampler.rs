//! Which lookup or formula gives the points.

use bluetile_core::TableKind;

use super::refuse;
use crate::files::{Input, TableFile};
use crate::sample::{Layer, Method, Profile, Scattered, TilingKind};
use crate::{Progress, Result};

/// The kinds of points.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum SamplerName {
    /// Low-discrepancy blue noise
    Ldbn,
    /// Adaptive regular tiles: by count, a sequence of which every prefix is well spread
    Art,
    /// An AA pattern: the most even spacing, or another spectrum
    Aa,
    /// Points on corner tiles
    Tiles,
    /// Ranked points, which a density map can thin
    Scatter,
    /// The Halton sequence in bases 2 and 3
    Halton,
    /// One random point in each cell of a grid
    Jitter,
    /// Independent random points
    White,
    /// Owen-scrambled Sobol samples: for integration, in any number of dimensions
    Sobol,
}

/// The table in a `file`, or else a built-in one, checked to be of `kind` if that is given.
pub fn find_table(
    file: Option<Input<'_>>,
    profile: Option<Profile>,
    kind: Option<TableKind>,
) -> Result<TableFile> {
    let Some(file) = file else {
        let profile = profile.unwrap_or_default();
        return profile.table(kind.unwrap_or(profile.usual_kind()));
    };
    let name = file.name().to_owned();
    let table = TableFile::read(file)?;
    if let Some(kind) = kind.filter(|&kind| kind != table.kind()) {
        let (found, kind) = (table.kind().name(), kind.name());
        return refuse(&format!(
            "{name} is a table for {found}, not for {kind}; leave out `method`"
        ));
    }
    Ok(table)
}

/// The settings that choose a sampler.
#[derive(Clone, Copy, Debug)]
pub struct SamplerRequest {
    pub method: Option<SamplerName>,
    pub profile: Option<Profile>,
    pub tiling: Option<TilingKind>,
    /// Whether other settings ask for a renderer's samples, which are Sobol's by default.
    pub is_for_rendering: bool,
}

impl SamplerRequest {
    /// The table that the settings or a `file` name, unless the method is a formula.
    pub fn table(&self, file: Option<Input<'_>>) -> Result<Option<TableFile>> {
        let is_named = file.is_some() || self.profile.is_some();
        let kind = match self.method {
            None if !is_named && self.is_for_rendering => return Ok(None),
            None => None,
            Some(SamplerName::Ldbn) => Some(TableKind::Ldbn),
            Some(SamplerName::Art) => Some(TableKind::Art),
            Some(SamplerName::Aa) => Some(TableKind::Aa),
            Some(SamplerName::Tiles) => Some(TableKind::TilePoints),
            Some(SamplerName::Scatter) => Some(TableKind::Scatter),
            Some(_) if !is_named => return Ok(None),
            Some(_) => {
                return refuse(
                    "sobol, halton, jitter and white use no table; leave out `table` and `profile`",
                );
            }
        };
        find_table(file, self.profile, kind).map(Some)
    }

    /// [`table`](Self::table) where a `setting` was given that only a scatter has.
    pub fn scatter_table(&self, file: Option<Input<'_>>, setting: &str) -> Result<TableFile> {
        let kind = file.is_none().then_some(TableKind::Scatter);
        let table = find_table(file, self.profile, kind)?;
        let is_other = self.method.is_some_and(|method| method != SamplerName::Scatter);
        if is_other || table.kind() != TableKind::Scatter {
            return refuse(&format!("`{setting}` is for `method = scatter`, and a table for it"));
        }
        Ok(table)
    }

    /// The method, given its [`table`](Self::table).
    pub fn method<'a>(&self, table: Option<&'a TableFile>) -> Result<Method<'a>> {
        let method = match (table, self.method) {
            (Some(table), _) => Method::from(table),
            (None, Some(SamplerName::Halton)) => Method::Halton,
            (None, Some(SamplerName::Jitter)) => Method::Jitter,
            (None, Some(SamplerName::White)) => Method::White,
            (None, _) => Method::Sobol,
        };
        match (method, self.tiling) {
            (Method::TilePoints(table, _), Some(tiling)) => Ok(Method::TilePoints(table, tiling)),
            (_, Some(_)) => refuse("`tiling` is for `method = tiles`"),
            (_, None) => Ok(method),
        }
    }
}

/// Says how far apart the points of each of the `layers` are, or that there are none.
pub fn note_scattered(points: &Scattered<'_>, layers: &[Layer], progress: &dyn Progress) {
    if points.count() == 0 {
        progress.note("no point falls here");
    } else if !layers.is_empty() {
        let describe =
            |(layer, radius): (&Layer, f64)| format!("{} {}", layer.name, four_digits_down(radius));
        let radii = Vec::from_iter(layers.iter().zip(points.conflict_radii()).map(describe));
        progress.note(&format!(
            "the least distance within each layer, and to the earlier ones: {}",
            radii.join(", ")
        ));
    }
}

/// A guarantee must not be rounded up.
fn four_digits_down(length: f64) -> f32 {
    let unit = 10f64.powf(length.log10().floor() - 3.0);
    ((length / unit).floor() * unit) as f32
}
