//! What to pack, and whether that can be asked.

use std::time::Duration;

use bluetile_core::tiling::Packing;

use super::set::SetKind;
use super::variables::Torus;
use crate::tiling::Colors;
use crate::{Backend, Error, Result};

/// The most colours in a search or a count. Constructions go up to [`Colors::MAX_COUNT`].
pub const MAX_SEARCH_COLORS: u32 = 16;

/// A symmetry to impose, which divides the unknowns of a search by the number of colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symmetry {
    /// A search takes turns among all shifts that fit, and none. A count imposes none.
    #[default]
    Auto,
    /// None.
    None,
    /// Moving by this many columns and rows adds one to the colour, modulo C.
    Shift([i32; 2]),
}

/// What [`pack`](super::pack) and [`count`](super::count) look for, and how.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PackOptions {
    /// The number of colours.
    pub colors: Colors,
    /// The tile set. A search for a compact packing also picks which balanced compact set it is.
    pub set: SetKind,
    /// The width and height in tiles. By default that of the construction, and for a search or a
    /// count the nearest to a square.
    pub size: Option<[u32; 2]>,
    /// Whether to search even where there is a construction.
    pub search: bool,
    /// The symmetry. A shift implies a search.
    pub symmetry: Symmetry,
    /// Whether the south-west corner holds a packing for each smaller number of colours, so that
    /// one atlas serves them all. It implies a search.
    pub recursive: bool,
    /// Picks one of the packings that a search can find.
    pub seed: u64,
    /// Where to search.
    pub backend: Backend,
    /// When to give up.
    pub time_limit: Option<Duration>,
}

impl PackOptions {
    /// The constructed packing of the complete set.
    pub fn new(colors: Colors) -> Self {
        Self {
            colors,
            set: SetKind::default(),
            size: None,
            search: false,
            symmetry: Symmetry::default(),
            recursive: false,
            seed: 0,
            backend: Backend::default(),
            time_limit: None,
        }
    }

    /// The width and height in tiles that [`pack`](super::pack) gives.
    pub fn packing_size(&self) -> [u32; 2] {
        self.construction()
            .map_or(self.search_size(), |packing| self.size.unwrap_or(packing.size()))
    }

    /// The construction that serves, as it is or transposed, if one does.
    pub(super) fn construction(&self) -> Option<Packing> {
        let packing = match self.set {
            SetKind::Complete => Packing::complete(self.colors),
            SetKind::Compact => Packing::compact(self.colors),
        };
        let [width, height] = packing.size();
        let fits = self.size.is_none_or(|size| size == [width, height] || size == [height, width]);
        let searches = self.search || self.recursive || matches!(self.symmetry, Symmetry::Shift(_));
        (fits && !searches).then_some(packing)
    }

    fn squarest(&self) -> [u32; 2] {
        let tiles = self.set.tiles(self.colors);
        let short = (1..=tiles.isqrt()).rfind(|&side| tiles.is_multiple_of(side)).unwrap_or(1);
        [tiles / short, short]
    }

    fn search_size(&self) -> [u32; 2] {
        self.size.unwrap_or(self.squarest())
    }

    /// The torus to search, once the options are known to go together.
    pub(super) fn torus(&self) -> Result<Torus> {
        let (colors, tiles, name) =
            (self.colors.get(), self.set.tiles(self.colors), self.set.name());
        let (size @ [width, height], [long, short]) = (self.search_size(), self.squarest());
        let area = u64::from(width) * u64::from(height);
        if area != u64::from(tiles) {
            return Err(Error::Argument(format!(
                "{width}x{height} has {area} places, and the {name} set of {colors} colours has \
                 {tiles} tiles; give a size with that area, such as {long}x{short}"
            )));
        }
        if colors > MAX_SEARCH_COLORS {
            return Err(Error::Limit(format!(
                "{colors} colours are more than a search's limit of {MAX_SEARCH_COLORS}; the \
                 construction for them has the size {}x{}",
                colors * colors,
                tiles / (colors * colors)
            )));
        }
        let shifted = matches!(self.symmetry, Symmetry::Shift(_));
        if self.recursive && (tiles != colors.pow(4) || width != height || shifted) {
            return Err(Error::Argument(
                "a recursive packing is square, holds the complete set and has no symmetry; leave \
                 out `size`, `set` and `symmetry`"
                    .into(),
            ));
        }
        let torus = Torus { colors: self.colors, set: self.set, size };
        if let Symmetry::Shift(shift) = self.symmetry {
            check_shift(torus, shift)?;
        }
        Ok(torus)
    }
}

/// After C shifts the colours are as they were, so the tiles would repeat anywhere but at the start.
fn check_shift(torus: Torus, shift @ [dx, dy]: [i32; 2]) -> Result<()> {
    if torus.fits(shift) {
        return Ok(());
    }
    let (colors, [width, height]) = (torus.colors.get(), torus.size);
    let way_out = match torus.shifts().first() {
        Some([dx, dy]) => format!("try {dx},{dy} or auto"),
        None => "none fits this size".into(),
    };
    Err(Error::Argument(format!(
        "the symmetry {dx},{dy} does not divide {width}x{height} into {colors} parts: {colors} \
         such shifts, and no fewer, must add up to whole widths and heights; {way_out}"
    )))
}
