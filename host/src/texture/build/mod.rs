//! Makes tiles from photographs (Lagae and Dutré, 2006, section 5; Schlömer, 2012, section 3.2).
//!
//! Each colour has a patch, centred on every corner of that colour, so tiles that match join as the
//! photograph does. Within a tile, a cover patch of its own hides the lines where the four meet.

mod corners;
mod covers;
mod cut;
mod fourier;
mod paint;
mod patch;
mod search;
mod statistics;

use std::borrow::Cow;

use rayon::prelude::*;

use self::paint::Plan;
use self::patch::{Guide, Stencil, quadrant_colors};
use super::{AtlasSet, COLOR_MAP, Layout, Source, Texture};
use crate::files::Image;
use crate::job::check_cancelled;
use crate::tiling::Colors;
use crate::{Error, Progress, Result};

/// The longest side of a texture that desktop GPUs commonly take.
const COMMON_GPU_LIMIT: u32 = 16384;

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
    /// tile. With the default, 0, every pixel of an atlas is a pixel of a source.
    pub feather: u32,
    /// Picks one of many equally good textures.
    pub seed: u64,
}

impl Default for TextureOptions {
    fn default() -> Self {
        let colors = const { Colors::new(3) }.expect("three is in range");
        Self { colors, tile_side: 128, set: AtlasSet::Complete, feather: 0, seed: 0 }
    }
}

impl Texture {
    /// Cuts tiles from `sources`. Colour c shows source c, counting round.
    ///
    /// # Errors
    ///
    /// If an option is out of range, the atlas would be over the [`limits`](crate::limits), a
    /// source is less than 1.25 tiles each way, the sources have different companion maps, or
    /// `progress` cancels.
    pub fn build(
        sources: &[Source],
        options: &TextureOptions,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let layout = Layout::new(options.colors, options.tile_side, &options.set)?;
        check(sources, &layout, options.feather, progress)?;
        let (stencil, seed) = (Stencil::new(layout.side), options.seed);

        progress.start("corners", None);
        let photographs = in_one_format(sources, COLOR_MAP);
        let guides: Vec<_> = photographs.par_iter().map(|image| Guide::new(image)).collect();
        let corners = corners::choose(&guides, options.colors.get() as usize, layout.side, seed);
        let covers = covers::choose(&guides, &corners, &layout.tiles, &stencil, seed, progress)?;

        progress.start("cuts", Some(covers.len() as u64));
        let cut = |(&tile, &cover)| {
            check_cancelled(progress)?;
            let quadrants = quadrant_colors(tile).map(|color| corners[color]);
            let mask = cut::cover_mask(&guides, quadrants, cover, &stencil);
            progress.advance(1);
            Ok(paint::opacities(&mask, layout.side, options.feather as usize))
        };
        let opacities =
            &layout.tiles.par_iter().zip(&covers).map(cut).collect::<Result<Vec<_>>>()?;

        let plan = Plan {
            layout: &layout,
            stencil: &stencil,
            corners: &corners,
            covers: &covers,
            opacities,
        };
        let paint = |(name, _): &(String, Image)| {
            let images = in_one_format(sources, name);
            Ok((
                name.clone(),
                plan.paint(&images.iter().map(|image| &**image).collect::<Vec<_>>())?,
            ))
        };
        let atlases = sources[0].maps.iter().map(paint).collect::<Result<_>>()?;
        Ok(Self { layout, sources: sources.len(), atlases })
    }
}

/// One map of every source, each with all the channels and the depth that any of them has.
fn in_one_format<'a>(sources: &'a [Source], map: &str) -> Vec<Cow<'a, Image>> {
    let images: Vec<_> = sources.iter().filter_map(|source| source.map(map)).collect();
    images.iter().map(|image| image.widened_to_hold(&images)).collect()
}

fn check(sources: &[Source], layout: &Layout, feather: u32, progress: &dyn Progress) -> Result<()> {
    let (side, colors) = (layout.side, layout.colors.get() as usize);
    if sources.is_empty() {
        return Err(Error::Argument("a texture needs at least one source image".into()));
    }
    if feather as usize > side / 8 {
        let message =
            format!("tiles of {side} pixels take a feather of at most {}, not {feather}", side / 8);
        return Err(Error::Argument(message));
    }
    let needs = |side: usize| side + 2 * corners::margin(side);
    for source in sources {
        let [width, height] = source.size();
        let least = width.min(height) as usize;
        if least < needs(side) {
            let fits = super::TILE_SIDES.rev().find(|&side| needs(side as usize) <= least);
            let way_out =
                fits.map(|side| format!(", or a tile of at most {side}")).unwrap_or_default();
            let cause = format!(
                "it is {width}x{height} pixels, too small for tiles of {side}, which need {0}x{0}; \
                 use a larger image{way_out}",
                needs(side)
            );
            return Err(Error::input(&source.name, cause));
        }
        let mut all_maps = sources.iter().flat_map(|other| &other.maps);
        if let Some((name, _)) = all_maps.find(|(name, _)| source.map(name).is_none()) {
            let message = format!("{} has no {name} map; give one for every source", source.name);
            return Err(Error::Argument(message));
        }
        if least < 2 * side {
            let name = &source.name;
            progress
                .note(&format!("{name} is under two tiles across, so the tiles will look alike"));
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
