//! The photographs that a texture is cut from, with their companion maps.

use crate::files::Image;
use crate::{Error, Result};

/// The name of the map that the photographs themselves make.
pub const COLOR_MAP: &str = "color";

/// A photograph, and maps of the same surface that are to be cut along the same seams.
///
/// ```
/// use bluetile::files::{Channels, Image, Samples};
/// use bluetile::texture::Source;
///
/// let photo = Image::new([64, 64], Channels::Rgb, Samples::Eight(vec![90; 64 * 64 * 3]))?;
/// let height = Image::new([64, 64], Channels::Gray, Samples::Sixteen(vec![500; 64 * 64]))?;
/// let source = Source::new("sand", photo).with_map("height", height)?;
/// # Ok::<(), bluetile::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) name: String,
    /// The photograph comes first.
    pub(super) maps: Vec<(String, Image)>,
}

impl Source {
    /// A photograph, with the name that messages should call it.
    pub fn new(name: impl Into<String>, image: Image) -> Self {
        Self { name: name.into(), maps: vec![(COLOR_MAP.into(), image)] }
    }

    /// Adds a companion map, which keeps its own channels and depth. `name` also names its file.
    ///
    /// # Errors
    ///
    /// If its size is not the photograph's, or the name is taken or has more than lower-case
    /// letters, digits, `-` and `_`.
    pub fn with_map(mut self, name: &str, image: Image) -> Result<Self> {
        check_map_name(name).map_err(Error::Argument)?;
        if self.map(name).is_some() {
            let message = format!("{} already has a map called {name}; rename one", self.name);
            return Err(Error::Argument(message));
        }
        if image.size() != self.size() {
            let ([width, height], [map_width, map_height]) = (self.size(), image.size());
            let cause = format!(
                "it is {width}x{height} pixels, but its {name} map is {map_width}x{map_height}; \
                 give them the same size"
            );
            return Err(Error::input(&self.name, cause));
        }
        self.maps.push((name.into(), image));
        Ok(self)
    }

    pub(super) fn size(&self) -> [u32; 2] {
        self.maps[0].1.size()
    }

    pub(super) fn map(&self, name: &str) -> Option<&Image> {
        self.maps.iter().find(|map| map.0 == name).map(|map| &map.1)
    }
}

/// Passes the names that make one plain file name on any system, whatever its rules for case.
pub(super) fn check_map_name(name: &str) -> Result<(), String> {
    let plain = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_');
    if (1..=64).contains(&name.len()) && name.bytes().all(plain) {
        return Ok(());
    }
    Err(format!("{name:?} cannot name a map; use up to 64 lower-case letters, digits, - and _"))
}
