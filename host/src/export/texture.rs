//! Tile-based texture mapping in a shader (Wei, 2004; Schlömer, 2012, section 3.4).

use bluetile_core::tiling::{PrunedSet, TileSet};

use super::shader::Shader;
use super::tiling::add_corner_color;
use super::{ShaderOptions, pieces};
use crate::Result;
use crate::texture::{AtlasSet, COLOR_MAP, Texture};
use crate::tiling::TilingOptions;

/// Shader functions that draw what [`Texture::render`] does for `tiling`, with one fetch from any
/// of the texture's atlases. They bind nothing, so they can be pasted or included anywhere.
///
/// The main one is `bluetile_texture(atlas, sampler, uv)`, without the sampler in GLSL. A tile is
/// one unit of `uv`. `bluetile_triplanar` and `bluetile_triplanar_normal` cover a surface that has
/// no `uv`, with three fetches.
///
/// ```
/// use bluetile::export::{ShaderLanguage, texture_shader};
/// use bluetile::tiling::{Method, TilingOptions};
/// # use bluetile::{files::*, texture::*};
/// # let photo = Image::new([16, 16], Channels::Gray, Samples::Eight((0..=255).collect()))?;
/// # let mut options = TextureOptions::default();
/// # options.tile_side = 8;
/// # let texture = Texture::build(&[Source::new("ramp", photo)], &options, &bluetile::Silent)?;
///
/// let tiling = TilingOptions::from(Method::Hash(texture.colors()));
/// let glsl = texture_shader(&texture, &tiling, &ShaderLanguage::Glsl.into())?;
/// assert!(glsl.contains("vec4 bluetile_texture(sampler2D atlas_, vec2 uv_)"));
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If `tiling` cannot lay this texture, its weights are too fine for a constant array, or the
/// prefix is no name.
pub fn texture_shader(
    texture: &Texture,
    tiling: &TilingOptions<'_>,
    options: &ShaderOptions,
) -> Result<String> {
    // A tiling that cannot be rendered cannot be drawn either.
    texture.render(COLOR_MAP, tiling, [0; 2], [1; 2])?;
    let (colors, side, padding) = (texture.colors(), texture.tile_side(), texture.padding());
    let [width, height] = texture.atlas(COLOR_MAP).expect("it was just rendered").size();
    let heading = format!(
        "An endless texture of corner tiles, written by `bluetile export texture`.\n\
         Call bluetile_texture with an atlas of {width}x{height} that has mipmaps and repeats."
    );
    let mut shader = Shader::new(options, &heading)?;
    shader.portable(&format!(
        "// In pixels.\n\
         const BLUETILE_TILE: f32 = {side}.0;\n\
         const BLUETILE_PADDING: f32 = {padding}.0;\n\
         const BLUETILE_ATLAS_SIZE: vec2f = vec2f({width}.0, {height}.0);"
    ));
    add_corner_color(&mut shader, tiling)?;

    let (piece, call) = match texture.set() {
        AtlasSet::Complete if colors.get() % 2 == 1 => {
            (&pieces::ODD_POSITION, format!("odd_position({colors}u"))
        }
        AtlasSet::Complete => (&pieces::EVEN_POSITION, format!("even_position({colors}u")),
        AtlasSet::Compact => (&pieces::COMPACT_POSITION, format!("compact_position({colors}u")),
        AtlasSet::Pruned(excluded) => {
            shader.table("pair", &pair_table(&PrunedSet::new(colors, excluded)?));
            let columns = width / (side + 2 * padding);
            (&pieces::LISTED_POSITION, format!("listed_position({colors}u, {columns}u"))
        }
    };
    shader.include(piece);
    shader.portable(&format!(
        "// The column and the row of a tile in the atlas.\n\
         fn bluetile_position(ne: u32, se: u32, sw: u32, nw: u32) -> vec2u {{\n    \
             return bluetile_{call}, ne, se, sw, nw);\n\
         }}"
    ));
    shader.include(&pieces::ATLAS);
    shader.include(if padding == 0 { &pieces::PACKED_GRADIENT } else { &pieces::PADDED_GRADIENT });
    shader.native([
        include_str!("shaders/fetch.wgsl"),
        include_str!("shaders/fetch.glsl"),
        include_str!("shaders/fetch.hlsl"),
    ]);
    shader.glsl_only(
        "// Only fragment shaders have dFdx and dFdy, and others may refuse them even unused. For a\n\
         // vertex, compute or particle shader, put #define BLUETILE_NO_DERIVATIVES before this file.\n\
         #ifndef BLUETILE_NO_DERIVATIVES\n",
    );
    shader.include(&pieces::TEXTURE);
    shader.include(&pieces::TRIPLANAR);
    shader.glsl_only("#endif\n");
    shader.finish()
}

/// The C² entries from which a shader counts its way to a tile's slot. A table of all C⁴ slots
/// would take some drivers minutes to compile.
fn pair_table(set: &PrunedSet) -> Vec<u32> {
    let colors = set.colors().get() as usize;
    let mut entries = vec![0; colors * colors];
    for (slot, tile) in (0..set.count()).rev().filter_map(|slot| Some((slot, set.get(slot)?))) {
        let entry = &mut entries[usize::from(tile.ne) * colors + usize::from(tile.se)];
        *entry = slot << 8 | *entry & 0xff | 1 << tile.sw;
    }
    entries
}
