//! A threshold mask as shader functions, with core's exact thresholds.

use bluetile_core::mask::MaskTable;

use super::shader::Shader;
use super::{ShaderOptions, pieces};
use crate::Result;
use crate::files::{Channels, Image, Samples};

/// The functions that [`sampler_shader`](super::sampler_shader) gives for a mask, with a texture as
/// their first parameter, and the grey image that this texture must hold.
///
/// The image is the table's bytes, row by row, and no mask by itself. Upload it as it is: linear,
/// uncompressed, and with its first row at y = 0.
///
/// ```
/// use bluetile::bluetile_core::mask::MaskTable;
/// use bluetile::export::{ShaderLanguage, mask_texture_shader};
///
/// let (wgsl, image) = mask_texture_shader(MaskTable::BLUE, &ShaderLanguage::Wgsl.into())?;
/// assert!(wgsl.contains("fn bluetile_mask_threshold(table: texture_2d<f32>, seed: u32"));
/// assert_eq!(image.size(), [128, 128]);
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If the prefix is no name.
pub fn mask_texture_shader(
    table: MaskTable<'_>,
    options: &ShaderOptions,
) -> Result<(String, Image)> {
    let side = table.colors().pow(2) * table.side();
    let heading = format!(
        "Lookups in a table for mask, written by `bluetile export sampler`.\n\
         Pass the texture of {side}x{side} that came with it: linear, uncompressed and not flipped."
    );
    let mut shader = Shader::new(options, &heading)?;
    shader.constants(&[("COLORS", table.colors()), ("SIDE", table.side()), ("TEXTURE_SIDE", side)]);
    shader.native([
        include_str!("shaders/mask_texel.wgsl"),
        include_str!("shaders/mask_texel.glsl"),
        include_str!("shaders/mask_texel.hlsl"),
    ]);
    shader.include(&pieces::MASK);
    let image = Image::new([side; 2], Channels::Gray, Samples::Eight(table.thresholds().into()))?;
    Ok((shader.finish()?, image))
}

/// Adds the mask's functions without their texture, for a table that is read word by word.
pub(super) fn add_mask_functions(shader: &mut Shader<'_>) {
    pieces::MASK.needs.iter().for_each(|needed| shader.include(needed));
    let source = pieces::MASK.source;
    shader.portable(&source.replace("(table: texture_2d<f32>, ", "(").replace("(table, ", "("));
}
