//! Tile-based texture mapping in a shader (Wei, 2004; Schlömer, 2012, section 3.4).

use super::shader::Shader;
use super::tiling::add_corner_color;
use super::{ShaderOptions, pieces};
use crate::Result;
use crate::texture::{AtlasSet, Layout, Texture};
use crate::tiling::TilingOptions;

/// Shader functions that draw what [`Texture::render`] does for `tiling`, with one fetch from any
/// of the texture's atlases. They bind nothing, so they can be pasted or included anywhere.
///
/// The main one is `bluetile_texture(atlas, sampler, uv)`, without the sampler in GLSL. A tile is
/// one unit of `uv`.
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
/// assert!(glsl.contains("vec4 bluetile_texture(sampler2D atlas, vec2 uv)"));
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
    texture.lattice(tiling)?;
    let layout = &texture.layout;
    let (colors, [width, height]) = (layout.colors.get(), layout.atlas_size());
    let heading = format!(
        "An endless texture of {} corner tiles, written by `bluetile export texture`.\n\
         Call bluetile_texture with an atlas of {width}x{height} that has mipmaps and repeats.",
        layout.tiles.len()
    );
    let mut shader = Shader::new(options, &heading)?;
    shader.portable(&format!(
        "// In pixels.\n\
         const BLUETILE_TILE: f32 = {}.0;\n\
         const BLUETILE_PADDING: f32 = {}.0;\n\
         const BLUETILE_ATLAS_SIZE: vec2f = vec2f({width}.0, {height}.0);",
        layout.side, layout.padding
    ));
    add_corner_color(&mut shader, tiling)?;

    let (piece, call) = match layout.set {
        AtlasSet::Complete if colors % 2 == 1 => {
            (&pieces::ODD_POSITION, format!("odd_position({colors}u"))
        }
        AtlasSet::Complete => (&pieces::EVEN_POSITION, format!("even_position({colors}u")),
        AtlasSet::Compact => (&pieces::COMPACT_POSITION, format!("compact_position({colors}u")),
        AtlasSet::Pruned(_) => {
            shader.table("pair", &pair_table(layout));
            (&pieces::LISTED_POSITION, format!("listed_position({colors}u, {}u", layout.grid[0]))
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
    shader.include(if layout.padding == 0 {
        &pieces::PACKED_GRADIENT
    } else {
        &pieces::PADDED_GRADIENT
    });
    shader.native([
        include_str!("shaders/fetch.wgsl"),
        include_str!("shaders/fetch.glsl"),
        include_str!("shaders/fetch.hlsl"),
    ]);
    Ok(shader.finish())
}

/// The C² entries from which a shader counts its way to a tile's slot. A table of all C⁴ slots
/// would take some drivers minutes to compile.
fn pair_table(layout: &Layout) -> Vec<u32> {
    let colors = layout.colors.get() as usize;
    let mut entries = vec![0; colors * colors];
    for (slot, tile) in layout.tiles.iter().enumerate().rev() {
        let entry = &mut entries[usize::from(tile.ne) * colors + usize::from(tile.se)];
        *entry = (slot as u32) << 8 | *entry & 0xff | 1 << tile.sw;
    }
    entries
}
