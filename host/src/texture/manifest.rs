//! The versioned description of a texture folder.

use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::source::check_map_name;
use super::{AtlasGrid, AtlasSet, Texture};
use crate::files::Input;
use crate::tiling::Colors;
use crate::{Error, Result};

pub(super) const FILE: &str = "manifest.json";
const FORMAT: &str = "bluetile-texture";
const VERSION: u64 = 1;

/// More than any manifest takes, so that a wrong file is not read whole.
const MAX_BYTES: u64 = 1 << 20;

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    format: String,
    version: u64,
    colors: u32,
    pub(super) sources: usize,
    set: String,
    excluded: Vec<[u8; 2]>,
    tile: u32,
    padding: usize,
    pub(super) maps: Vec<String>,
    /// The index of the tile in each slot, row by row from the top.
    tiles: Vec<Vec<u32>>,
}

/// The file that holds the atlas of `map`.
pub(super) fn atlas_file(map: &str) -> String {
    format!("{map}.png")
}

/// The manifest in `folder`, of any version, if it is one of ours.
fn read_any(folder: &Path) -> Result<Value> {
    let (path, mut bytes) = (folder.join(FILE), Vec::new());
    if !path.is_file() {
        let cause = match (folder.is_dir(), folder.exists()) {
            (true, _) => "it has no manifest.json, so it is not a texture folder",
            (_, true) => "it is a file, not a texture folder",
            _ => "there is no such folder",
        };
        return Err(Error::input(
            folder.display(),
            format!("{cause}; `bluetile texture build` makes one"),
        ));
    }
    Input::open(&path)?.take(MAX_BYTES).read_to_end(&mut bytes)?;
    // An editor may have saved it with a byte-order mark, or as UTF-16.
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    let value: Value = serde_json::from_str(&text).map_err(|error| damaged(folder, error))?;
    if value["format"] != FORMAT {
        return Err(Error::input(path.display(), "it does not describe a bluetile texture"));
    }
    Ok(value)
}

/// The files that make up the texture in `folder`, or `None` if it holds none.
pub(super) fn own_files(folder: &Path) -> Option<Vec<String>> {
    let value = read_any(folder).ok()?;
    let maps = value["maps"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let atlases = maps.filter(|map| check_map_name(map).is_ok()).map(atlas_file);
    Some(atlases.chain([FILE.into()]).collect())
}

fn damaged(folder: &Path, cause: impl std::fmt::Display) -> Error {
    let cause = format!("the manifest is damaged: {cause}; build the texture again");
    Error::input(folder.join(FILE).display(), cause)
}

fn tile_rows(layout: &AtlasGrid) -> Vec<Vec<u32>> {
    let indices = |row: &[_]| {
        row.iter().map(|&tile: &bluetile_core::tiling::Tile| tile.index(layout.colors)).collect()
    };
    layout.tiles.chunks(layout.grid[0]).map(indices).collect()
}

impl Manifest {
    pub(super) fn of(texture: &Texture) -> Self {
        let layout = &texture.layout;
        Self {
            format: FORMAT.into(),
            version: VERSION,
            colors: layout.colors.get(),
            sources: texture.sources,
            set: layout.set.name().into(),
            excluded: if let AtlasSet::Pruned(pairs) = &layout.set {
                pairs.clone()
            } else {
                Vec::new()
            },
            tile: layout.side as u32,
            padding: layout.padding,
            maps: texture.maps().map(Into::into).collect(),
            tiles: tile_rows(layout),
        }
    }

    /// JSON with one field to a line.
    pub(super) fn to_text(&self) -> String {
        let value = serde_json::json!(self);
        let fields = value.as_object().into_iter().flatten();
        let lines: Vec<_> = fields.map(|(name, value)| format!("  \"{name}\": {value}")).collect();
        format!("{{\n{}\n}}\n", lines.join(",\n"))
    }

    /// The manifest in `folder`, and the layout that it describes.
    pub(super) fn read(folder: &Path) -> Result<(Self, AtlasGrid)> {
        let value = read_any(folder)?;
        if let Some(version) = value["version"].as_u64().filter(|&version| version > VERSION) {
            let cause = format!(
                "it has format version {version}, and this bluetile reads up to {VERSION}; \
                 update bluetile, or build the texture again"
            );
            return Err(Error::input(folder.join(FILE).display(), cause));
        }
        let manifest = Self::deserialize(value).map_err(|error| damaged(folder, error))?;
        let layout = manifest.layout().map_err(|cause| damaged(folder, cause))?;
        Ok((manifest, layout))
    }

    fn layout(&self) -> Result<AtlasGrid, String> {
        let sets = [AtlasSet::Complete, AtlasSet::Compact, AtlasSet::Pruned(self.excluded.clone())];
        let set = sets.iter().find(|set| set.name() == self.set);
        let set = set.ok_or_else(|| format!("there is no set called {:?}", self.set))?;
        let colors = Colors::new(self.colors).map_err(|error| error.to_string())?;
        let layout = AtlasGrid::new(colors, self.tile, set).map_err(|error| error.to_string())?;
        self.maps.iter().try_for_each(|map| check_map_name(map))?;
        if self.version == 0 || self.sources == 0 || self.maps.is_empty() {
            return Err("its version, its sources or its maps are missing".into());
        }
        if self.padding != layout.padding || self.tiles != tile_rows(&layout) {
            return Err(format!("its tiles are not laid out as those of a {} set are", self.set));
        }
        Ok(layout)
    }
}
