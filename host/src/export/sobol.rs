//! Sobol samples and the warps as shader functions.

use bluetile_core::sobol::{DIRECTIONS, SobolScreen};

use super::shader::Shader;
use super::table::little_endian_words;
use super::{ShaderOptions, pieces};
use crate::Result;

/// Shader functions that give the very samples of [`Sobol`](bluetile_core::sobol::Sobol) and
/// [`SobolScreen`], such as `bluetile_sobol_sample4_f32(seed, index, group)`, and the
/// [warps](bluetile_core::warp), such as `bluetile_warp_cone(square, cos_max)`.
///
/// The screen's functions read a table of 4 KB. With [`ShaderOptions::external_table`] that is the
/// [`sobol_words`], through a `bluetile_table_entry(index)` that you define.
///
/// ```
/// use bluetile::export::{ShaderLanguage, sobol_shader};
///
/// let hlsl = sobol_shader(&ShaderLanguage::Hlsl.into())?;
/// assert!(hlsl.contains("uint4 bluetile_sobol_sample4(uint seed, uint index, uint group)"));
/// # Ok::<(), bluetile::Error>(())
/// ```
///
/// # Errors
///
/// If the prefix is no name.
pub fn sobol_shader(options: &ShaderOptions) -> Result<String> {
    let heading = "Samples for a renderer, written by `bluetile export sampler`.";
    let mut shader = Shader::with_table(options, heading)?;
    shader.portable(&later_dimensions());
    shader.include(&pieces::SOBOL);
    shader.table_part("screen", 0, &sobol_words());
    shader.include(&pieces::SOBOL_SCREEN);
    shader.include(&pieces::WARPS);
    shader.finish()
}

/// The table that [`sobol_shader`] reads. Upload it to a buffer for an
/// [external table](ShaderOptions::external_table).
pub fn sobol_words() -> Vec<u32> {
    little_endian_words(SobolScreen::TILES)
}

/// Dimensions 2 and 3 of Sobol's sequence, one line for each bit of the index. That needs no table,
/// and a compiler drops it all where only the first two dimensions are used.
fn later_dimensions() -> String {
    let line = |(bit, numbers): (usize, [u32; 4])| {
        let [.., z, w] = numbers.map(u32::reverse_bits);
        format!("    sum ^= vec2u({z:#010x}u, {w:#010x}u) * ((index >> {bit}u) & 1u);\n")
    };
    format!(
        "// Dimensions 2 and 3 of Sobol's own sequence, with their bits in reverse order.\n\
         fn bluetile_sobol_later_dimensions(index: u32) -> vec2u {{\n    \
             var sum: vec2u = vec2u(0u, 0u);\n{}    \
             return sum;\n\
         }}",
        DIRECTIONS.into_iter().enumerate().map(line).collect::<String>()
    )
}
