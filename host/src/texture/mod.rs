//! Endless non-repeating textures, cut from photographs.
//!
//! A [`Texture`] is a set of corner tiles in an atlas (Lagae and Dutré, 2006; Schlömer, 2012,
//! chapter 3). Any tiling lays them over the plane: here by [`Texture::render`], and on a GPU by
//! the shader from [`export`](crate::export).

mod build;
mod folder;
mod lattice;
mod layout;
mod manifest;
mod render;
mod source;

use bluetile_core::tiling::Colors;

pub use self::build::TextureOptions;
pub use self::folder::FolderOutput;
use self::layout::AtlasGrid;
pub use self::layout::{AtlasSet, MAX_COLORS, TILE_SIDES};
pub use self::source::{COLOR_MAP, Source};
use crate::files::Image;

/// The tiles of an endless texture, in one atlas for each map.
///
/// ```
/// use bluetile::files::{Channels, Image, Samples};
/// use bluetile::texture::{TextureOptions, COLOR_MAP, FolderOutput, Source, Texture};
/// use bluetile::tiling::{Method, TilingOptions};
///
/// # let scratch = tempfile::tempdir()?;
/// # let folder = scratch.path().join("sand");
/// let grains = (0..96 * 96u32).map(|i| (i * i % 251) as u8).collect();
/// let photo = Image::new([96, 96], Channels::Gray, Samples::Eight(grains))?;
/// let mut options = TextureOptions::default();
/// options.tile_side = 32;
///
/// let output = FolderOutput::create(&folder)?;
/// output.commit(&Texture::build(&[Source::new("sand", photo)], &options, &bluetile::Silent)?)?;
///
/// let texture = Texture::read(&folder)?;
/// let tiling = TilingOptions::from(Method::Hash(texture.colors()));
/// let ground = texture.render(COLOR_MAP, &tiling, [-5000, 70], [640, 480])?;
/// assert_eq!(ground.size(), [640, 480]);
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Texture {
    layout: AtlasGrid,
    sources: usize,
    atlases: Vec<(String, Image)>,
}

impl Texture {
    /// The number of corner colours.
    pub fn colors(&self) -> Colors {
        self.layout.colors
    }

    /// The side of a tile in pixels.
    pub fn tile_side(&self) -> u32 {
        self.layout.side as u32
    }

    /// The margin on each side of a tile in the atlases, in pixels. Only a pruned set has one.
    pub fn padding(&self) -> u32 {
        self.layout.padding as u32
    }

    /// The tiles that it holds. A set that lacks none is called complete, however it was asked for.
    pub fn set(&self) -> &AtlasSet {
        &self.layout.set
    }

    /// The number of photographs that it was cut from.
    pub fn source_count(&self) -> usize {
        self.sources
    }

    /// The names of its maps, from [`COLOR_MAP`] on.
    pub fn maps(&self) -> impl Iterator<Item = &str> {
        self.atlases.iter().map(|(name, _)| name.as_str())
    }

    /// The atlas of `map`, if there is such a map.
    pub fn atlas(&self, map: &str) -> Option<&Image> {
        self.atlases.iter().find(|(name, _)| name == map).map(|(_, atlas)| atlas)
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (tiles, side) = (self.layout.tiles.len(), self.layout.side);
        write!(f, "Texture({tiles} tiles of {side} pixels, {:?})", self.maps().collect::<Vec<_>>())
    }
}
