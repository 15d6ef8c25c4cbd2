//! Makes tiles from photographs (Lagae and Dutré, 2006, section 5; Schlömer, 2012, section 3.2).
//!
//! Each colour has a patch, centred on every corner of that colour, so tiles that match join as the
//! photograph does. Within a tile, a cover patch of its own hides the lines where the four meet.

mod corners;
mod covers;
mod cut;
mod feather;
mod flatten;
mod fourier;
mod paint;
mod patch;
mod period;
mod phase;
mod prepare;
mod rescale;
mod search;
mod statistics;

use std::borrow::Cow;

use self::paint::Collage;
use self::patch::{Guide, Stencil, quadrant_colors};
use self::prepare::{Prepared, prepare};
use super::{AtlasGrid, AtlasSet, COLOR_MAP, Source, Texture};
use crate::files::Image;
use crate::job::{check_cancelled, memory, parallel};
use crate::tiling::Colors;
use crate::{Error, Progress, Result};

/// The longest side of a texture that desktop GPUs commonly take.
const COMMON_GPU_LIMIT: u32 = 16384;

/// The memory that a thread takes for each pixel of the tile that it cuts.
const CUT_BYTES: usize = 24;

/// What [`Texture::build`] makes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TextureOptions {
    /// The number of corner colours, from 2 to [`MAX_COLORS`](super::MAX_COLORS). The default is 3.
    pub colors: Colors,
    /// The side of a tile in pixels, within [`TILE_SIDES`](super::TILE_SIDES). The default is 128.
    /// A power of two keeps tiles apart in every mipmap.
    pub tile_side: u32,
    /// The tiles to make.
    pub set: AtlasSet,
    /// The pixels on each side of a cut over which the patches are blended, up to an eighth of the
    /// tile. With the default, 0, the cuts are hard, and no pixel is a mixture.
    pub feather: u32,
    /// Whether to find each source's period, rescale it so that the period divides the tile, and cut
    /// it in step and along its joints. It suits walls, tiles and planks that are seen square on.
    pub align: bool,
    /// Whether to take uneven light out of the photographs first. Companion maps stay as they are.
    pub flatten: bool,
    /// Picks one of many equally good textures.
    pub seed: u64,
}

impl Default for TextureOptions {
    fn default() -> Self {
        let colors = const { Colors::new(3) }.expect("three is in range");
        Self {
            colors,
            tile_side: 128,
            set: AtlasSet::Complete,
            feather: 0,
            align: false,
            flatten: false,
            seed: 0,
        }
    }
}

impl Texture {
    /// Cuts tiles from `sources`. Colour c shows source c, counting round.
    ///
    /// # Errors
    ///
    /// If an option is out of range, the atlas would be over the [`limits`](crate::limits), a
    /// source is less than 1.25 tiles each way, the sources have different companion maps,
    /// memory runs out, or `progress` cancels.
    pub fn build(
        sources: &[Source],
        options: &TextureOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let layout = AtlasGrid::new(options.colors, options.tile_side, &options.set)?;
        check(sources, &layout, options.feather, progress)?;
        progress.start("corners", None);
        let prepared: Vec<_> = sources
            .iter()
            .map(|source| prepare(source, options, progress))
            .collect::<Result<_>>()?;
        let phases = Vec::from_iter(prepared.iter().map(|source| source.phase.as_ref()));
        let (side, seed) = (layout.side, options.seed);
        let stencil = if phases.iter().any(Option::is_some) {
            Stencil::open(side)
        } else {
            Stencil::new(side)
        };

        let photographs = in_one_format(&prepared, COLOR_MAP, progress)?;
        let guide =
            |(image, &phase)| Ok(Guide { phase, ..Guide::new(Cow::as_ref(image), progress)? });
        let guides: Vec<_> = photographs.iter().zip(&phases).map(guide).collect::<Result<_>>()?;
        let corners =
            corners::choose(&guides, options.colors.get() as usize, side, seed, progress)?;
        let covers = covers::choose(&guides, &corners, &layout.tiles, &stencil, seed, progress)?;

        progress.start("cuts", Some(covers.len() as u64));
        memory::check(
            (covers.len() + CUT_BYTES * rayon::current_num_threads()) * side * side,
            "the cuts",
        )?;
        let cut = |(&tile, &cover)| {
            check_cancelled(progress)?;
            let quadrants = quadrant_colors(tile).map(|color| corners[color]);
            let mask = cut::cover_mask(&guides, quadrants, cover, &stencil);
            progress.advance(1);
            Ok(mask)
        };
        let masks: Vec<_> = parallel::map(layout.tiles.iter().zip(&covers), cut)
            .into_iter()
            .collect::<Result<_>>()?;

        let collage = Collage {
            layout: &layout,
            stencil: &stencil,
            corners: &corners,
            covers: &covers,
            masks: &masks,
            feather: options.feather as usize,
        };
        let paint = |(name, _): &(String, Image)| {
            let images = in_one_format(&prepared, name, progress)?;
            Ok((
                name.clone(),
                collage.paint(&Vec::from_iter(images.iter().map(Cow::as_ref)), progress)?,
            ))
        };
        let atlases = sources[0].maps.iter().map(paint).collect::<Result<_>>()?;
        Ok(Self { layout, sources: sources.len(), atlases })
    }
}

/// One map of every source, each with all the channels and the depth that any of them has.
fn in_one_format<'a>(
    sources: &'a [Prepared<'_>],
    map: &str,
    progress: &dyn Progress,
) -> Result<Vec<Cow<'a, Image>>> {
    let images: Vec<_> = sources.iter().filter_map(|prepared| prepared.source.map(map)).collect();
    images.iter().map(|image| image.widened_to_hold(&images, progress)).collect()
}

fn check(
    sources: &[Source],
    layout: &AtlasGrid,
    feather: u32,
    progress: &dyn Progress,
) -> Result<()> {
    let (side, colors) = (layout.side, layout.colors.get() as usize);
    if sources.is_empty() {
        return Err(Error::Argument("a texture needs at least one source image".into()));
    }
    if feather as usize > side / 8 {
        let message =
            format!("tiles of {side} pixels take a feather of at most {}, not {feather}", side / 8);
        return Err(Error::Argument(message));
    }
    for source in sources {
        let mut all_maps = sources.iter().flat_map(|other| &other.maps);
        if let Some((name, _)) = all_maps.find(|(name, _)| source.map(name).is_none()) {
            let message = format!("{} has no {name} map; give one for every source", source.name);
            return Err(Error::Argument(message));
        }
    }
    if colors > sources.len() && !colors.is_multiple_of(sources.len()) {
        let count = sources.len();
        progress.note(&format!(
            "{colors} colours do not divide among {count} sources, so the first will show most"
        ));
    }
    let [width, height] = layout.atlas_size();
    if width.max(height) > COMMON_GPU_LIMIT {
        progress.note(&format!(
            "the atlas is {width}x{height}; many GPUs take at most {COMMON_GPU_LIMIT} a side"
        ));
    }
    Ok(())
}
